"""Runs one peer on one file, in a process of its own: their libraries clash, and some overrun their limits.

Each gets the Boolean model, and is timed without building it.
"""

import json
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gscp_tui import load
from gscp_tui.model.boolean import BooleanModel, boolean_model
from gscp_tui.solvers.catalog import usable_cores

GRACE = 5.0
"""Seconds past its limit after which a peer is killed."""

Solve = Callable[[], tuple[list[int] | None, bool, float | None]]
"""Gives the chosen variables, if any, whether they are proven optimal, and the bound."""


class Answer(NamedTuple):
    pairs: list[list[int]] | None
    proven: bool
    seconds: float
    bound: float | None = None


def _rows(model: BooleanModel) -> Iterator[tuple[list[int], list[int], float, float]]:
    """The variables, coefficients and sides of each."""
    order, count = model.entries.items.argsort(kind="stable"), len(model.lower)
    start = model.entries.items[order].searchsorted(np.arange(count + 1))
    variables, values = model.entries.owners()[order].tolist(), model.values[order].astype(int).tolist()
    for k in range(count):
        yield (
            variables[start[k] : start[k + 1]],
            values[start[k] : start[k + 1]],
            model.lower[k],
            model.upper[k],
        )


def _highs(model: BooleanModel, limit: float) -> Solve:
    import highspy

    highs, count = highspy.Highs(), len(model.cost)
    options = {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": limit}
    for name, value in (options | {"threads": usable_cores(), "parallel": "on"}).items():
        highs.setOptionValue(name, value)
    highs.passModel(
        *(count, len(model.lower), len(model.values)),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(model.cost, np.zeros(count), model.ceiling, model.lower, model.upper),
        *(model.entries.start.astype(np.int32), model.entries.items, model.values, np.ones(count, np.int32)),
    )

    def solve() -> tuple[list[int] | None, bool, float | None]:
        highs.run()
        ends = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible
        solution, proven = highs.getSolution(), highs.getModelStatus() in ends
        chosen = [k for k, value in enumerate(solution.col_value) if value > 0.5]
        return chosen if solution.value_valid else None, proven, highs.getInfo().mip_dual_bound

    return solve


def _scip(model: BooleanModel, limit: float) -> Solve:
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setParam("limits/time", limit)
    x = [
        scip.addVar(vtype="I", ub=most, obj=cost)
        for cost, most in zip(model.cost, model.ceiling, strict=True)
    ]
    for variables, values, lower, upper in _rows(model):
        total = pyscipopt.quicksum(a * x[k] for k, a in zip(variables, values, strict=True))
        scip.addCons(
            total == lower if lower == upper else total >= lower if upper == np.inf else total <= upper
        )

    def solve() -> tuple[list[int] | None, bool, float | None]:
        scip.optimize()
        chosen = [k for k, each in enumerate(x) if scip.getVal(each) > 0.5] if scip.getNSols() else None
        return chosen, scip.getStatus() == "optimal", scip.getDualbound()

    return solve


def _cp_sat(model: BooleanModel, limit: float) -> Solve:
    from ortools.sat.python import cp_model

    sat, solver = cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 8
    x = [sat.new_int_var(0, int(most), "") for most in model.ceiling]
    for variables, values, lower, upper in _rows(model):
        total = cp_model.LinearExpr.weighted_sum([x[k] for k in variables], values)
        sat.add_linear_constraint(total, int(max(lower, -(2**40))), int(min(upper, 2**40)))
    sat.minimize(cp_model.LinearExpr.weighted_sum(x, model.cost.astype(int).tolist()))

    def solve() -> tuple[list[int] | None, bool, float | None]:
        status = solver.solve(sat)
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        chosen = [k for k, value in enumerate(solver.response_proto.solution) if value] if found else None
        return chosen, status == cp_model.OPTIMAL, solver.best_objective_bound

    return solve


def _pycft(model: BooleanModel, limit: float) -> Solve:
    """Only for one group, whose model has no rows but its needs."""
    from pycft import SetCoverSolver

    solver = SetCoverSolver()
    for rows, cost in zip(model.entries.lists(), model.cost.tolist(), strict=True):
        solver.add_set(rows, cost)

    def solve() -> tuple[list[int] | None, bool, float | None]:
        solver.solve(seed=0, time_limit=limit, verbose=0)
        return solver.get_solution() or None, False, None

    return solve


PEERS = {"HiGHS": _highs, "SCIP": _scip, "CP-SAT": _cp_sat, "pycft": _pycft}


def ask(peer: str, path: Path, limit: float) -> Answer:
    command = [sys.executable, "-m", __name__, peer, str(path), str(limit)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        if not any(line == "built\n" for line in process.stdout):
            raise RuntimeError(f"{peer} could not build its model; are the bench extras installed?")
        watchdog = threading.Timer(limit + GRACE, process.kill)
        watchdog.start()
        lines = process.stdout.readlines()
        watchdog.cancel()
    if process.returncode != -signal.SIGKILL:
        return Answer(*json.loads(lines[-1]))
    return Answer(None, False, limit)


def _main(peer: str, path: str, limit: str) -> None:
    model = boolean_model(load(path), useful_only=True)
    solve = PEERS[peer](model, float(limit))
    print("built", flush=True)
    began = time.perf_counter()
    chosen, proven, bound = solve()
    seconds = time.perf_counter() - began
    cover = None if chosen is None else model.assignment(np.array(chosen, int))
    pairs = None if cover is None else [cover.resources.tolist(), cover.groups.tolist()]
    print(json.dumps([pairs, proven, seconds, bound]))


if __name__ == "__main__":
    _main(*sys.argv[1:])
