"""What a figure can plot, and which trials count toward it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gscp_tui.model.result import relative_gap

Record = dict[str, Any]
"""A finished trial, as stored: its place in the plan and its outcome."""
TARGETS = np.array([0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1])
"""Each instance's targets lie this far above its best known cost."""


@dataclass
class Truth:
    """What all the trials on one instance have found between them."""

    optimum: float | None = None
    feasible: bool | None = None
    best_known: float | None = None


def instance_key(record: Record) -> tuple[Any, ...]:
    """The fingerprint keeps instances apart if an upgrade changed the generator midway."""
    return record["experiment"], record["instance"], record.get("fingerprint")


def identified(records: Iterable[Record]) -> list[Record]:
    """A failed trial has no fingerprint, and gets that of the other trials on its instance."""
    records = list(records)
    found = {instance_key(each)[:2]: each["fingerprint"] for each in records if "fingerprint" in each}
    return [
        each if "fingerprint" in each else each | {"fingerprint": found.get(instance_key(each)[:2])}
        for each in records
    ]


def truths(records: Iterable[Record]) -> dict[tuple[Any, ...], Truth]:
    known: dict[tuple[Any, ...], Truth] = {}
    for record in records:
        truth = known.setdefault(instance_key(record), Truth())
        if record["status"] == "optimal":
            truth.optimum = record["cost"]
        if record["status"] in ("optimal", "feasible", "infeasible"):
            truth.feasible = record["status"] != "infeasible"
        if (cost := record.get("cost")) is not None and (truth.best_known is None or cost < truth.best_known):
            truth.best_known = cost
    return known


OfCosts = Callable[[np.ndarray, Truth], np.ndarray | None]
"""Turns costs on one instance into a measure. No cover has an infinite cost. None leaves the instance out."""


def _above(costs: np.ndarray, base: float | None) -> np.ndarray | None:
    """Relative, and so undefined where the base is 0."""
    return np.maximum(0.0, (costs - base) / base) if base else None


def _targets(costs: np.ndarray, truth: Truth) -> np.ndarray | None:
    if truth.best_known is None:
        return None
    return (costs[..., None] <= truth.best_known * (1 + TARGETS * (1 + 1e-12))).mean(axis=-1)


def deviation(record: Record, truth: Truth) -> float | None:
    return MEASURES["deviation"].value(record, truth)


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
    of_costs: OfCosts | None = None
    """For a measure that follows from the cost, and so can be drawn as a trial goes on."""


def _of_cost(label: str, of_costs: OfCosts, unit: str = "", **flags: bool) -> Measure:
    def value(record: Record, truth: Truth) -> float | None:
        cost = record.get("cost")
        found = of_costs(np.array(np.inf if cost is None else cost), truth)
        return None if found is None or np.isinf(found) else float(found)

    return Measure(label, value, unit, of_costs=of_costs, **flags)


MEASURES: dict[str, Measure] = {
    "seconds": Measure("time", _if_searched("seconds"), "s"),
    "deviation": _of_cost(
        "deviation", lambda costs, truth: _above(costs, truth.optimum), "%", needs_proof=True
    ),
    "excess": _of_cost(
        "excess over the best known", lambda costs, truth: _above(costs, truth.best_known), "%"
    ),
    "targets": _of_cost("targets reached", _targets, "%", is_share=True),
    "false_no_solutions": Measure("false no-solutions", _false_no_solution, "%", is_share=True),
    "at_optimum": Measure("at the optimum", _at_optimum, "%", is_share=True, needs_proof=True),
    "cost": _of_cost("cost", lambda costs, truth: costs if truth.feasible else None),
    "gap": Measure("gap", lambda record, _: relative_gap(record["cost"], record["bound"]), "%"),
    "steps": Measure("generations or nodes", _if_searched("steps")),
}
