"""Every solver with a 2 s limit on instances of the largest accepted sizes: the overrun, and the peak memory.

    python -m benchmarks.limits [SHAPE ...] [--solver NAME]

Each case is ``gscp-tui solve --json`` in a process of its own, with the instance made in memory. The overrun
is counted from the start of the search until the process has gone, so it includes printing the answer.
Memory is the peak of the process and its children together, the instance included.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from unittest.mock import patch

import numpy as np
import psutil

from benchmarks.report import machine, table
from gscp_tui.cli import main as command_line
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import Rules
from gscp_tui.runs.store.index import create_run
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.solvers.compiling.loading import compile_all, load_compiled

LIMIT = 2.0
_rng = np.random.default_rng(1)


def _sets(rows: int, size: int, among: int) -> Ragged:
    """Random sets, each with one item from each of ``size`` equal parts of the range."""
    items = _rng.integers(among // size, size=(rows, size)) + np.arange(size) * (among // size)
    return Ragged.from_lengths(np.full(rows, size), items.ravel().astype(np.int32))


def _shape(m: int, n: int, skills: int, has: int, needs: int, costs: str | int, **rules: Any) -> Instance:
    """``costs`` is ``flat``, ``dense``, or the number of groups that a resource may join."""
    if isinstance(costs, int):
        allowed = _sets(n, costs, m)
        prices = Costs.sparse(
            np.full(n, np.inf), allowed.owners(), allowed.items, _rng.integers(1, 1000, n * costs)
        )
    else:
        width = m if costs == "dense" else 1
        prices = Costs.dense(np.full(n, width), _rng.integers(1, 1000, n * width).astype(float))
    lengths = {"counts": m * needs, "required": n, "max_groups": n}
    given = {
        name: np.full(lengths.get(name, m), value) if np.isscalar(value) else value
        for name, value in rules.items()
    }
    names = (tuple(f"{kind}{k}" for k in range(count)) for kind, count in (("r", n), ("g", m), ("s", skills)))
    sets = _sets(n, has, skills), _sets(m, needs, skills)
    return Instance("large", *names, *sets, prices, np.zeros(n, np.int32), Rules(**given))


def _couples(n: int, every: int, first: int = 0) -> Ragged:
    return Ragged.of([[j, j + 1] for j in range(first, n - 1, every)])


SHAPES: dict[str, Callable[[], Instance]] = {
    "costs-2000x10000": lambda: _shape(2000, 10_000, 12, 4, 4, "dense"),
    "pairs-20000x50000": lambda: _shape(20_000, 50_000, 12, 4, 3, "flat"),
    "resources-500x2000000": lambda: _shape(500, 2_000_000, 60, 10, 10, "flat"),
    "groups-100000x500000": lambda: _shape(100_000, 500_000, 12, 4, 3, 40),
    "cover-5000x2000000": lambda: _shape(1, 2_000_000, 5000, 10, 5000, "flat"),
    "skills-2000000x2000000": lambda: _all_skills(),
    "rules-5000x40000": lambda: _shape(
        *(5000, 40_000, 30, 5, 3, "flat"),
        **{
            "min_size": 2,
            "max_size": 8,
            "required": np.arange(40_000) % 11 == 0,
            "apart": _couples(40_000, 10),
        },
    ),
    "rules-2000x10000": lambda: _shape(2000, 10_000, 12, 4, 3, "dense", counts=2, skip_cost=3000),
    "rules-100000x500000": lambda: _shape(
        *(100_000, 500_000, 12, 4, 3, 40),
        **{
            "one_role": True,
            "max_groups": 2,
            "together": _couples(500_000, 50),
            "apart": _couples(500_000, 10, 2),
        },
    ),
    "roles-2x3000": lambda: _shape(
        2, 3000, 6, 2, 6, "flat", counts=200, one_role=True, apart=_couples(3000, 3)
    ),
    "counts-1x2000000": lambda: _shape(1, 2_000_000, 4, 2, 4, "flat", counts=500_000),
    "partial-1000x20000": lambda: _shape(
        1000, 20_000, 12, 4, 3, "flat", counts=1_000_000, skip_cost=1e9, required=np.arange(20_000) < 5
    ),
}
"""Names end in groups x resources, or in rows x columns for set cover."""


def _all_skills() -> Instance:
    """As many skills as resources, and one group that needs them all."""
    n = 2_000_000
    instance = _shape(1, n, n, 10, n, "flat")
    instance.has.items[::10] = np.arange(n) % (n // 10)
    for part in range(1, 10):
        instance.has.items[part::10] = _rng.permutation(n) % (n // 10) + part * (n // 10)
    return instance


def _solve(shape: str, solver: str) -> None:
    """Its output begins with the time at which the command begins, and the seconds to store the instance."""

    def stored(*args: Any, **options: Any) -> Any:
        began = time.monotonic()
        try:
            return create_run(*args, **options)
        finally:
            print(time.monotonic() - began, file=output, flush=True)

    output = os.fdopen(os.dup(1), "w")  # the command turns what is printed during a search to stderr
    instance = SHAPES[shape]()
    if instance.uses <= SOLVERS[solver].rules:
        load_compiled(SOLVERS[solver].variant(instance))
    print(time.monotonic(), flush=True)
    sys.argv[1:] = ["solve", shape, "--solver", solver, "--time-limit", str(LIMIT), "--json"]
    sys.argv += ["--partial"] * shape.startswith("partial")
    with (
        patch("gscp_tui.cli.solve.load_input", return_value=instance),
        patch("gscp_tui.runs.worker.foreground.create_run", stored),
    ):
        sys.exit(command_line.main())


def _measure(shape: str, solver: str) -> str:
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile("w+") as output:
        command = [sys.executable, "-m", "benchmarks.limits", shape, "--solver", solver, "--here"]
        child = psutil.Popen(
            command, stdout=output, stderr=subprocess.PIPE, env=os.environ | {"GSCP_TUI_HOME": home}
        )
        peak = 0
        while child.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in [child, *child.children(True)]))
            time.sleep(0.02)
        ended = time.monotonic()
        output.seek(0)
        began, storing = float(output.readline()), float(output.readline())
        seconds = ended - began - storing
        if child.returncode == 2:
            return f"refused in {seconds:.1f} s"
        status = json.load(output)["status"] if child.returncode != 1 else child.stderr.read().decode()
        return f"{seconds - LIMIT:+.1f} s, {peak / 1e9:.1f} GB, {status}; stored in {storing:.1f} s"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shapes", nargs="*", default=list(SHAPES))
    parser.add_argument("--solver", action="append", choices=SOLVERS)
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    solvers = args.solver or list(SOLVERS)
    if args.here:
        _solve(args.shapes[0], solvers[0])
    compile_all()
    table(
        ["instance", *solvers],
        ([shape, *(_measure(shape, each) for each in solvers)] for shape in args.shapes),
    )
    print(f"\non {machine()}")
