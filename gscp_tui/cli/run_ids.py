"""How commands name stored runs."""

import argparse
from typing import Any

from gscp_tui.runs.store.folder import Run, checked_name
from gscp_tui.runs.store.index import find_run

ID_HELP = "a run's id, the start of one, or 'last'"


def add_ids(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", metavar="ID", nargs="+", help=ID_HELP)


def add_extras(parser: argparse.ArgumentParser) -> None:
    """The flags of a new run that are no settings of its solver."""
    parser.add_argument("--name", default="", help="A name for the run, shown in lists and legends.")
    parser.add_argument(
        "--on-end",
        metavar="COMMAND",
        help="A shell command for the end of the run. It gets $GSCP_STATUS, $GSCP_COST and more.",
    )


def extras_from(args: argparse.Namespace) -> dict[str, Any]:
    return {"name": checked_name(args.name), "on_end": args.on_end or None}


def named_runs(args: argparse.Namespace) -> list[Run]:
    """All are looked up before any is touched, so that a mistyped id changes nothing."""
    return list(dict.fromkeys(map(find_run, args.ids)))
