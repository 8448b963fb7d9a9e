"""``gscp-tui resume``."""

import argparse
from dataclasses import replace

from gscp_tui.cli.flags import add_parameter, given_values, named_solver
from gscp_tui.cli.run_ids import ID_HELP
from gscp_tui.runs.client import control
from gscp_tui.runs.client.limits import MORE
from gscp_tui.runs.store.index import find_run
from gscp_tui.solvers.catalog import PARAMETERS

EXAMPLES = """
    gscp-tui resume k7m2qd
    gscp-tui resume last --more 90m
    gscp-tui resume k7m2qd --generations 2000000
"""
_TOTALS = {"time_limit": "seconds of solving", "generations": "generations", "evaluations": "evaluations"}
_LIMITS = (
    MORE,
    *(
        replace(each, help=f"A new limit on the {_TOTALS[each.name]}, counted from the run's start.")
        for each in PARAMETERS.values()
        if each.name in _TOTALS
    ),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Continue a paused, stopped, interrupted or failed run in the background, and print its id.\n"
        "A finished run needs --more or a higher limit."
    )
    parser.add_argument("id", metavar="ID", help=ID_HELP)
    for parameter in _LIMITS:
        add_parameter(parser, parameter)
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help=f"Move memetic's islands to this Dask cluster, or to '{control.LOCAL}'.",
    )
    parser.add_argument(
        "--solver",
        metavar="FILE.py:FUNCTION",
        help="Your algorithm again: mended, or for a run from elsewhere.",
    )
    parser.add_argument("--paused", action="store_true", help="Wait before the next step.")


def run(args: argparse.Namespace) -> int:
    stored = find_run(args.id)
    solver, limits = args.solver and named_solver(args.solver), given_values(args, _LIMITS)
    control.resume(stored, paused=args.paused, scheduler=args.scheduler, solver=solver, **limits)
    print(stored.id)
    return 0
