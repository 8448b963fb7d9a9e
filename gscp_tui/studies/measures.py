"""What a figure can plot, and which trials count toward it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from gscp_tui.model.result import relative_gap

Record = dict[str, Any]
"""A finished trial, as stored: its place in the plan and its outcome."""


@dataclass
class Truth:
    """What all the trials on one instance have proven between them."""

    optimum: float | None = None
    feasible: bool | None = None


def instance_key(record: Record) -> tuple[Any, ...]:
    """The fingerprint keeps instances apart if an upgrade changed the generator midway."""
    return record["experiment"], record["instance"], record.get("fingerprint")


def truths(records: Iterable[Record]) -> dict[tuple[Any, ...], Truth]:
    known: dict[tuple[Any, ...], Truth] = {}
    for record in records:
        truth = known.setdefault(instance_key(record), Truth())
        if record["status"] == "optimal":
            truth.optimum = record["cost"]
        if record["status"] in ("optimal", "feasible", "infeasible"):
            truth.feasible = record["status"] != "infeasible"
    return known


def deviation(record: Record, truth: Truth) -> float | None:
    """Relative to the proven optimum, and so undefined where that is 0."""
    if record.get("cost") is None or not truth.optimum:
        return None
    return max(0.0, (record["cost"] - truth.optimum) / truth.optimum)


def _if_searched(field: str) -> Callable[[Record, Truth], float | None]:
    """An instance that counting settles never reaches the solver, so it says nothing of its effort."""
    return lambda record, _: record[field] if record["searched"] else None


def _false_no_solution(record: Record, truth: Truth) -> float | None:
    return float(record["cost"] is None) if truth.feasible else None


def _at_optimum(record: Record, truth: Truth) -> float | None:
    return None if truth.optimum is None else float(record["cost"] == truth.optimum)


@dataclass(frozen=True)
class Measure:
    label: str
    value: Callable[[Record, Truth], float | None]
    """None keeps the trial out of the sample."""
    unit: str = ""
    """``s``, ``%`` (stored as a fraction), or nothing."""
    is_share: bool = False
    needs_proof: bool = False


MEASURES = {
    "seconds": Measure("mean time", _if_searched("seconds"), "s"),
    "deviation": Measure("mean deviation", deviation, "%", needs_proof=True),
    "false_no_solutions": Measure("false no-solutions", _false_no_solution, "%", is_share=True),
    "at_optimum": Measure("at the optimum", _at_optimum, "%", is_share=True, needs_proof=True),
    "cost": Measure("mean cost", lambda record, _: record["cost"]),
    "gap": Measure("mean gap", lambda record, _: relative_gap(record["cost"], record["bound"]), "%"),
    "steps": Measure("mean generations or nodes", _if_searched("steps")),
}
