"""How commands name stored runs."""

import argparse

from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import find_run

ID_HELP = "a run's id, the start of one, or 'last'"


def add_ids(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", metavar="ID", nargs="+", help=ID_HELP)


def named_runs(args: argparse.Namespace) -> list[Run]:
    """All are looked up before any is touched, so that a mistyped id changes nothing."""
    return list(dict.fromkeys(map(find_run, args.ids)))
