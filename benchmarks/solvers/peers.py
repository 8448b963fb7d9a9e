"""Runs one peer on one file, in a process of its own: their libraries clash, and some overrun their limits.

Each gets the Boolean model, and is timed without building it.
"""

import json
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gscp_tui import load
from gscp_tui.solvers.problem import prepare
from gscp_tui.solvers.relax.pairs import Pairs, useful_pairs

GRACE = 5.0
"""Seconds past its limit after which a peer is killed."""

Solve = Callable[[], tuple[list[int], bool]]
"""Gives the chosen pairs, if any, and whether they are proven optimal."""


class Answer(NamedTuple):
    pairs: list[list[int]] | None
    proven: bool
    seconds: float


def _highs(pairs: Pairs, limit: float) -> Solve:
    import highspy

    highs, count = highspy.Highs(), len(pairs)
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": limit}.items():
        highs.setOptionValue(name, value)
    columns = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, columns, pairs.arrays.cost)
    highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
    for rows, lower, upper in ((pairs.candidates, 1, np.inf), (pairs.uses, -np.inf, 1)):
        bounds, size = (np.full(rows.rows, float(lower)), np.full(rows.rows, float(upper))), len(rows.items)
        highs.addRows(rows.rows, *bounds, size, rows.start[:-1].astype(np.int32), rows.items, np.ones(size))

    def solve() -> tuple[list[int], bool]:
        highs.run()
        solution = highs.getSolution()
        chosen = [k for k, value in enumerate(solution.col_value) if value > 0.5 and solution.value_valid]
        return chosen, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    return solve


def _scip(pairs: Pairs, limit: float) -> Solve:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/time", limit)
    x = [model.addVar(vtype="B", obj=cost) for cost in pairs.arrays.cost.tolist()]
    for need in range(pairs.candidates.rows):
        model.addCons(pyscipopt.quicksum(x[k] for k in pairs.candidates.row(need)) >= 1)
    for resource in range(pairs.uses.rows):
        model.addCons(pyscipopt.quicksum(x[k] for k in pairs.uses.row(resource)) <= 1)

    def solve() -> tuple[list[int], bool]:
        model.optimize()
        chosen = [k for k, each in enumerate(x) if model.getVal(each) > 0.5] if model.getNSols() else []
        return chosen, model.getStatus() == "optimal"

    return solve


def _cp_sat(pairs: Pairs, limit: float) -> Solve:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 8
    x = [model.new_bool_var("") for _ in range(len(pairs))]
    for need in range(pairs.candidates.rows):
        model.add_bool_or([x[k] for k in pairs.candidates.row(need)])
    for resource in range(pairs.uses.rows):
        model.add_at_most_one([x[k] for k in pairs.uses.row(resource)])
    model.minimize(cp_model.LinearExpr.weighted_sum(x, pairs.arrays.cost.astype(int).tolist()))

    def solve() -> tuple[list[int], bool]:
        status = solver.solve(model)
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        values = solver.response_proto.solution if found else []
        return [k for k, value in enumerate(values) if value], status == cp_model.OPTIMAL

    return solve


def _pycft(pairs: Pairs, limit: float) -> Solve:
    from pycft import SetCoverSolver

    solver = SetCoverSolver()
    for pair, cost in enumerate(pairs.arrays.cost.tolist()):
        solver.add_set(pairs.covers.row(pair).tolist(), cost)

    def solve() -> tuple[list[int], bool]:
        solver.solve(seed=0, time_limit=limit, verbose=0)
        return solver.get_solution(), False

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
    pairs, _ = useful_pairs(prepare(load(path))[0])
    solve = PEERS[peer](pairs, float(limit))
    print("built", flush=True)
    began = time.perf_counter()
    chosen, proven = solve()
    seconds = time.perf_counter() - began
    print(json.dumps([np.stack(pairs.named(np.array(chosen))).tolist() if chosen else None, proven, seconds]))


if __name__ == "__main__":
    _main(*sys.argv[1:])
