"""``gscp-tui explain``."""

import argparse

from gscp_tui.cli.flags import add_parameter, given_values
from gscp_tui.cli.run_ids import ID_HELP
from gscp_tui.cli.terminal import StatusLine, print_json, print_table
from gscp_tui.jobs.commands import Commands
from gscp_tui.model.difference import moves_text
from gscp_tui.model.result import Result
from gscp_tui.model.sensitivity import Sensitivity
from gscp_tui.model.text import counted, listed
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.wording import compiling
from gscp_tui.runs.worker.explainer import analysis_of
from gscp_tui.solvers.sensitivity.analysis import TIME_LIMIT

EXAMPLES = """
    gscp-tui explain last
    gscp-tui explain k7m2qd --time-limit 10 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "For each resource in a run's cover, print what losing it costs and who steps in.\n"
        "For each other resource, print what taking it costs. Ctrl-C prints what is known so far."
    )
    parser.add_argument("id", metavar="ID", help=ID_HELP)
    parser.add_argument("--json", action="store_true", help="Print a list with an object for each resource.")
    add_parameter(parser, TIME_LIMIT)


def run(args: argparse.Namespace) -> int:
    seconds = given_values(args, [TIME_LIMIT]).get("time_limit", TIME_LIMIT.default)
    stored = find_run(args.id)
    result, names = stored.result(), stored.instance().resources
    sensitivities: dict[str, Sensitivity] = {}
    with StatusLine() as line:
        line.show("loading the solver...")
        analysis = analysis_of(stored, result, lambda *so_far: line.show(compiling("auto", *so_far)))
        commands, proven = Commands(None), set[str]()
        with commands.from_signals():
            for sensitivity in analysis.run(seconds, lambda: commands.stopped):
                sensitivities[sensitivity.resource] = sensitivity
                proven |= {sensitivity.resource} if sensitivity.proven else set()
                line.show(f"{len(proven):,} of {counted(len(names), 'resource')} proven  Ctrl-C stops")
    if args.json:
        print_json([sensitivities[name].to_dict() for name in names])
    else:
        _print(
            sorted((sensitivities[name] for name in names), key=lambda sensitivity: sensitivity.rank), result
        )
    return 0


def _print(sensitivities: list[Sensitivity], result: Result) -> None:
    for used, header in ((True, ("in the cover", "losing it")), (False, ("outside it", "taking it"))):
        rows = [
            (each.resource, each.amount, _changes(each, result))
            for each in sensitivities
            if each.used == used
        ]
        if rows:
            print_table((*header, "moves"), rows, right=[1])
            print()
    proven = sum(sensitivity.proven for sensitivity in sensitivities)
    print(f"Amounts are changes to the cost {result.cost}; {proven:,} of {len(sensitivities):,} are proven.")
    if proven < len(sensitivities):
        print("A longer --time-limit narrows the ranges. 'or more' means that no cover was found.")
    if result.status != "optimal":
        print("This cover is not proven the cheapest, so a change can save money.")


def _changes(sensitivity: Sensitivity, result: Result) -> str:
    skipped = [group for group in sensitivity.skipped or () if group not in (result.skipped or ())]
    return moves_text(sensitivity.moves) + (f"; skips {listed(skipped)}" if skipped else "")
