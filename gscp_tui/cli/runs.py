"""``gscp-tui runs``."""

import argparse
import time
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from gscp_tui.cli.terminal import print_json, print_table, say
from gscp_tui.display.names import Abbreviations, run_label
from gscp_tui.model.text import shortened
from gscp_tui.runs.client.queue import ensure_dispatcher
from gscp_tui.runs.store.index import ListedRun, RunIndex
from gscp_tui.runs.store.known import BestKnown, BestKnownFinder
from gscp_tui.runs.wording import amount, duration, excess

EXAMPLES = """
    gscp-tui runs
    gscp-tui runs --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="Print a JSON list of objects, newest first.")


def run(args: argparse.Namespace) -> int:
    index = RunIndex()
    runs = index.list()
    ensure_dispatcher(any(listed.status.state == "queued" for listed in runs))
    for error in index.unreadable:
        say(f"left out: {error}")
    if args.json:
        known = BestKnownFinder().of(runs, runs)
        print_json([_as_json(listed, known.get(listed.info.id, BestKnown())) for listed in runs])
    elif runs:
        print_runs(runs[::-1], runs)
    else:
        say("No runs yet. Start one with: gscp-tui solve sample:interpreters")
    return 0


def print_runs(runs: Sequence[ListedRun], every: Sequence[ListedRun]) -> None:
    known, named = BestKnownFinder().of(runs, every), any(each.info.name for each in runs)
    header = ("run", "state", "instance", "solver", "status", "cost", "gap", "vs best", "time", "started") + (
        "name",
    ) * named
    labels = Abbreviations(run_label(each.info) for each in runs)
    rows = (_as_row(each, known.get(each.info.id, BestKnown()), labels)[: len(header)] for each in runs)
    print_table(header, rows, right=(5, 6, 7, 8))


def _as_row(listed: ListedRun, known: BestKnown, labels: Abbreviations) -> list[str]:
    _, info, status = listed
    share = known.excess(status)
    return [
        info.id,
        status.state,
        labels.cut(run_label(info), 24),
        info.settings.solver,
        status.status,
        "-" if status.cost is None else amount(status.cost),
        "-" if status.gap is None else f"{status.gap:.2%}",
        f"+{excess(share)}" if share else "best" if share == 0 and known.is_telling else "-",
        duration(status.seconds) if status.seconds else "-",
        time.strftime("%m-%d %H:%M", time.localtime(info.created)),
        shortened(info.name, 30),
    ]


def _as_json(listed: ListedRun, known: BestKnown) -> dict[str, Any]:
    _, info, status = listed
    return {
        "run": info.id,
        "state": status.state,
        "instance": info.instance,
        "solver": info.settings.solver,
        "seed": info.settings["seed"],
        "status": status.status,
        "cost": status.cost,
        "bound": status.bound,
        "seconds": status.seconds,
        "created": datetime.fromtimestamp(info.created).astimezone().isoformat(timespec="seconds"),
        "name": info.name or None,
        "best_known": known.cost,
        "best_bound": known.bound,
    }
