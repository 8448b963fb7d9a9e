"""The child that explains a run's cover: ``python -m gscp_tui.runs.worker.explainer FOLDER SECONDS``.

It reads a result as one line of JSON, writes a line for each answer, and ends when its input closes.
"""

import json
import os
import sys
import threading
from pathlib import Path

from gscp_tui.model.result import Result
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.warmup import load_compiled
from gscp_tui.runs.wording import cause_of
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.solvers.sensitivity.analysis import Analysis, cover_to_explain


def analysis_of(run: Run, result: Result) -> Analysis:
    """The result must be this run's, or one of its alternatives."""
    instance = run.instance()
    cover = cover_to_explain(instance, result)
    load_compiled(SOLVERS["auto"].variant(instance))
    return Analysis(instance, cover, result.bound)


def _end_with_parent() -> None:
    while os.read(0, 4096):
        pass
    os._exit(0)


def main(folder: str, seconds: str) -> None:
    os.nice(10)
    line = sys.stdin.readline()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        for worth in analysis_of(Run(Path(folder)), Result.from_dict(json.loads(line))).run(float(seconds)):
            print(json.dumps(worth.to_dict()), flush=True)
    except Exception as error:
        print(json.dumps({"error": cause_of(error)}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
