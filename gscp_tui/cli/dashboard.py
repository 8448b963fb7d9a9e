"""What runs when no command is given."""

import argparse
import sys

from gscp_tui.cli.terminal import say_traceback
from gscp_tui.errors import InputError

EXAMPLES = """
    gscp-tui                                   the dashboard, on the bundled samples
    gscp-tui instances/ roster.xlsx            the dashboard, on your files and folders
    gscp-tui generate --groups 20 --resources 100 -o big.json
    gscp-tui solve big.json --time-limit 10    solve without the dashboard
    gscp-tui study paper --out figures         repeat the paper's experiments
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="instance files, or folders of them")
    parser.add_argument("--run", metavar="ID", help="open the dashboard on this run")
    parser.add_argument("--solver", metavar="NAME", help="choose this solver, such as ga or mine.py:walk")
    parser.add_argument(
        "--ascii",
        action="store_true",
        default=None,
        help="draw with ASCII only (the default where the locale is not UTF-8)",
    )
    parser.add_argument("--low-bandwidth", action="store_true", help="redraw less, for a slow connection")


def run(args: argparse.Namespace) -> int:
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr)):
        raise InputError(
            "the dashboard needs a terminal (over SSH, use 'ssh -t'). "
            "Without one, use 'gscp-tui solve FILE'; see 'gscp-tui --help'."
        )
    from gscp_tui.runs.client.describing import solver_described
    from gscp_tui.solvers.own.naming import LoadingError
    from gscp_tui.ui.app import run_dashboard

    try:
        solver = None if args.solver is None else solver_described(args.solver)
    except LoadingError as error:
        say_traceback(error.traceback)
        raise
    return run_dashboard(args.paths, args.run, args.ascii, args.low_bandwidth, solver)
