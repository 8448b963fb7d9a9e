"""One timed run, ours or a peer's, with its cover verified."""

import csv
import statistics
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.solvers.peers import ask
from gscp_tui import Instance, Result, load, solve
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.verify import first_violation, total_cost


class Run(NamedTuple):
    cost: float
    """Infinite if there is no cover."""
    proven: bool
    seconds: float
    bound: float | None = None
    result: Result | None = None
    """Ours only."""

    def __str__(self) -> str:
        if self.proven:
            return f"{self.seconds:.3g} s"
        return "no cover" if self.cost == np.inf else f"{self.cost:,} unproven"


def _verified(instance: Instance, cover: Assignment) -> float:
    if wrong := first_violation(instance, cover):
        raise SystemExit(f"{instance.name}: an invalid cover: {wrong}")
    return total_cost(instance, cover)


def ours(instance: Instance, solver: str = "auto", **settings: float) -> Run:
    result = solve(instance, solver, **settings)
    cost = (
        np.inf if result.assignment is None else _verified(instance, instance.assignment(result.assignment))
    )
    return Run(cost, result.status in ("optimal", "infeasible"), result.seconds, result.bound, result)


def median_of_seeds(instance: Instance, solver: str = "auto", **settings: float) -> Run:
    """Of three seeds, the run with the middle time; but an unproven one if there is any."""
    runs = [ours(instance, solver, seed=seed, **settings) for seed in (1, 2, 3)]
    runs.sort(key=lambda run: run.seconds)
    return runs[1] if runs[2].proven else runs[2]


def theirs(peer: str, path: Path, limit: float) -> Run:
    pairs, proven, seconds, bound = ask(peer, path, limit)
    cost = np.inf if pairs is None else _verified(load(path), Assignment.of(*pairs))
    return Run(cost, proven, seconds, bound)


def reference(path: Path, key: str = "instance") -> dict[str, dict[str, str]]:
    with path.open() as file:
        return {row[key]: row for row in csv.DictReader(file)}


def excess(cost: float, best: float) -> float:
    """How far above the best known value, in percent."""
    return 100 * (cost / best - 1)


def geometric_mean(values: list[float]) -> float:
    return statistics.geometric_mean(values) if values else float("nan")
