"""The child that explains a run's cover: ``python -m gscp_tui.runs.worker.explainer FOLDER SECONDS``.

It reads a result as one line of JSON, writes a line for each answer, and ends when its input closes.
"""

import json
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from gscp_tui.model.result import Result
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.wording import cause_of
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.solvers.compiling.loading import load_telling
from gscp_tui.solvers.sensitivity.analysis import Analysis, cover_to_explain


def analysis_of(run: Run, result: Result, tell: Callable[[float, float], None]) -> Analysis:
    """The result must be this run's, or one of its alternatives. ``tell`` is that of ``load_telling``."""
    instance = run.instance()
    cover = cover_to_explain(instance, result)
    load_telling(SOLVERS["auto"].variant(instance), tell)
    return Analysis(instance, cover, result.bound)


def _tell(share: float, seconds: float) -> None:
    print(json.dumps({"compiling": [share, seconds]}), flush=True)


def _end_with_parent() -> None:
    while os.read(0, 4096):
        pass
    os._exit(0)


def main(folder: str, seconds: str) -> None:
    os.nice(10)
    line = sys.stdin.readline()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        analysis = analysis_of(Run(Path(folder)), Result.from_dict(json.loads(line)), _tell)
        print(json.dumps({"compiling": None}), flush=True)
        for sensitivity in analysis.run(float(seconds)):
            print(json.dumps(sensitivity.to_dict()), flush=True)
    except Exception as error:
        print(json.dumps({"error": cause_of(error)}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
