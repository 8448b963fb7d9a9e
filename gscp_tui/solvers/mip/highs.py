"""The process that runs HiGHS. It is apart from the search because only killing it holds a deadline.

It reads models from standard input, and answers with lines of JSON.
"""

import json
import os
import queue
import signal
import sys
import threading
from typing import Any

import highspy
import numpy as np

from gscp_tui.solvers.mip.model import Model, read_model


def _say(**message: Any) -> None:
    print(json.dumps(message), flush=True)


def _solve(model: Model) -> None:
    highs, columns, rows = highspy.Highs(), len(model.cost), len(model.lower)
    options = {"log_to_console": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "threads": int(model.jobs)}
    if model.cost.max() > 1e5:  # a share of 1e-6 would then be worth a whole unit
        options |= {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
    for name, value in (options | {"random_seed": int(model.seed) % 2**31}).items():
        highs.setOptionValue(name, value)
    highspy.Highs.resetGlobalScheduler(True)
    entries = len(model.rows)
    highs.passModel(
        *(columns, rows, entries, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(model.cost, np.zeros(columns), np.ones(columns), model.lower, model.upper),
        *(
            model.start.astype(np.int32),
            model.rows.astype(np.int32),
            np.ones(entries),
            np.ones(columns, np.int32),
        ),
    )
    if len(model.known):
        values = np.zeros(columns)
        values[model.known] = 1
        highs.setSolution(columns, np.arange(columns, dtype=np.int32), values)
    said = [(0.0, 0)]

    def progress(event: Any) -> None:
        state = (event.data_out.mip_dual_bound, event.data_out.mip_node_count)
        if state != said[0]:
            said[0] = state
            _say(bound=state[0], nodes=state[1])

    highs.cbMipInterrupt.subscribe(progress)
    highs.cbMipLogging.subscribe(progress)
    highs.cbMipImprovingSolution.subscribe(lambda event: _say(chosen=_chosen(event.data_out.mip_solution)))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kOptimal:
        _say(chosen=_chosen(highs.getSolution().col_value), optimum=info.objective_function_value)
    infeasible = status == highspy.HighsModelStatus.kInfeasible
    _say(nodes=max(0, info.mip_node_count), infeasible=infeasible, end=highs.modelStatusToString(status))


def _chosen(values: Any) -> list[int]:
    return (np.asarray(values) > 0.5).nonzero()[0].tolist()


def _listen(models: "queue.Queue[Model]") -> None:
    """Ends the process as soon as the search is gone, even in the middle of a solve."""
    try:
        while True:
            models.put(read_model(sys.stdin.buffer))
    finally:
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    models: queue.Queue[Model] = queue.Queue()
    threading.Thread(target=_listen, args=[models], daemon=True).start()
    _say(ready=True)
    while True:
        _solve(models.get())


if __name__ == "__main__":
    main()
