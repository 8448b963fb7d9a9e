"""The process that runs HiGHS. It is apart from the search because only killing it holds a deadline.

It reads programs from standard input, and answers with lines of JSON. It runs as a script and imports nothing
of the package, which would triple its time to start.
"""

from __future__ import annotations

import io
import json
import os
import queue
import signal
import sys
import threading
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

import highspy
import numpy as np

if TYPE_CHECKING:
    from gscp_tui.solvers.mip.program import Program


def _say(**message: Any) -> None:
    try:
        print(json.dumps(message), flush=True)
    except BrokenPipeError:  # the search is gone; a traceback would end up in its log as its crash
        os._exit(0)


def _solve(program: Program) -> None:
    highs, columns, rows = highspy.Highs(), len(program.cost), len(program.lower)
    options: dict[str, Any] = {"log_to_console": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    options |= {"threads": int(program.jobs), "random_seed": int(program.seed) % 2**31}
    if program.jobs > 1:  # without this, the tree is searched on one thread whatever the number
        options["parallel"] = "on"
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highspy.Highs.resetGlobalScheduler(True)
    highs.passModel(
        *(columns, rows, len(program.rows)),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(program.cost, np.zeros(columns), program.ceiling, program.lower, program.upper),
        *(program.start.astype(np.int32), program.rows.astype(np.int32), program.values),
        np.ones(columns, np.int32),
    )
    if known := len(program.known):
        highs.setSolution(known, np.arange(known, dtype=np.int32), program.known)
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
    if solved := status == highspy.HighsModelStatus.kOptimal:
        _say(chosen=_chosen(highs.getSolution().col_value), bound=info.objective_function_value, optimal=True)
    _say(
        nodes=max(0, info.mip_node_count),
        solved=solved,
        infeasible=status == highspy.HighsModelStatus.kInfeasible,
        end=highs.modelStatusToString(status),
    )


def _chosen(values: Any) -> list[int]:
    return (np.asarray(values) > 0.5).nonzero()[0].tolist()


def _listen(programs: queue.Queue[Program]) -> None:
    """Ends the process as soon as the search is gone, even in the middle of a solve."""
    try:
        while True:
            size = int.from_bytes(sys.stdin.buffer.read(8), "little")
            arrays = np.load(io.BytesIO(sys.stdin.buffer.read(size)))
            programs.put(cast("Program", SimpleNamespace(**arrays)))
    finally:
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    programs: queue.Queue[Program] = queue.Queue()
    threading.Thread(target=_listen, args=[programs], daemon=True).start()
    _say(ready=True)
    while True:
        _solve(programs.get())


if __name__ == "__main__":
    main()
