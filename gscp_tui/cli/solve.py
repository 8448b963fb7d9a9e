"""``gscp-tui solve``."""

import argparse
import os
import sys
from contextlib import redirect_stdout
from dataclasses import replace
from typing import Any

from gscp_tui.cli.flags import add_parameter, add_solver_flags, given_values, settings_from
from gscp_tui.cli.inputs import FILE_HELP, add_input_flags, input_paths, load_input
from gscp_tui.cli.results import exit_code, print_best_known, print_result
from gscp_tui.cli.run_ids import add_extras, extras_from
from gscp_tui.cli.terminal import StatusLine, print_json, say, say_traceback
from gscp_tui.errors import InputError
from gscp_tui.model.earlier_plan import CHANGE_COST, EarlierPlan
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted
from gscp_tui.runs.client import control
from gscp_tui.runs.store.covers import plan_named
from gscp_tui.runs.store.permissions import Permissions
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.runs.wording import compiling
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.runs.worker.on_end import run_command
from gscp_tui.solvers.events import End
from gscp_tui.solvers.settings import Settings

EXAMPLES = """
    gscp-tui solve sample:interpreters
    gscp-tui solve scp41.txt --time-limit 10 --json
    gscp-tui solve big.json --solver ga --population 200 --generations 5000
    gscp-tui solve big.json --solver memetic --time-limit 6h --detach
    gscp-tui solve big.json --solver mine.py:evolve --set size=50 --evaluations 100000
    gscp-tui solve people.csv --groups teams.csv --partial
    gscp-tui solve tuesday.xlsx --keep-close-to monday-plan.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Solve an instance and print the cover. Ctrl-C prints the best so far.\n"
        "Exit codes: 0 a cover, 2 bad input, 3 proven infeasible, 4 nothing found or ruled out.\n"
        "Default limits hold only if you set none of --time-limit, --generations, --evaluations and --stall."
    )
    parser.usage = "%(prog)s FILE [options]"
    add = parser.add_argument
    add("file", metavar="FILE", help=FILE_HELP)
    add("--json", action="store_true", help="Print the result as one JSON object.")
    add("--detach", action="store_true", help="Run in the background, and print only the run's id.")
    add("--paused", action="store_true", help="With --detach: wait before the first step.")
    add("--start-from", metavar="ID", help="Start from the best cover of this run.")
    add(
        "--keep-close-to",
        metavar="RUN|PLAN",
        help="Make the fewest new placements beside this run or exported plan.",
    )
    add_parameter(parser, CHANGE_COST)
    add_extras(parser)
    add_solver_flags(parser)
    add_input_flags(parser)


def run(args: argparse.Namespace) -> int:
    settings = settings_from(args)
    if args.paused and not args.detach:
        raise InputError("it needs --detach, since only a background run can be continued", place="--paused")
    instance = load_input(args.file, args)
    settings = replace(settings, close_to=_earlier_plan(args, instance))
    origin = {
        "source": None if args.file == "-" else args.file,
        "inputs": input_paths(args.file, args),
        "start_from": args.start_from,
        **extras_from(args),
    }
    if not args.detach:
        return _solve_here(instance, settings, origin, args.json)
    started = control.start(instance, settings, paused=args.paused, **origin)
    print(started.id)
    return 0


def _earlier_plan(args: argparse.Namespace, instance: Instance) -> EarlierPlan | None:
    change_cost = given_values(args, [CHANGE_COST]).get(CHANGE_COST.name)
    if args.keep_close_to is None and change_cost is not None:
        raise InputError(
            "it needs --keep-close-to, the plan that changes are counted from", place="--change-cost"
        )
    return (
        None
        if args.keep_close_to is None
        else EarlierPlan.of(plan_named(args.keep_close_to, instance), change_cost)
    )


def _solve_here(instance: Instance, settings: Settings, origin: dict[str, Any], as_json: bool) -> int:
    last = RunStatus(state="running")

    def watch(status: RunStatus, _lines: object) -> None:
        nonlocal last
        last = status
        line.show(_progress(status, settings))

    with StatusLine() as line, redirect_stdout(sys.stderr):  # a user's algorithm may print
        outcome = solve_stored(instance, settings, watch=watch, **origin)
    say_traceback(last.traceback)
    if outcome.warning:
        say(f"warning: {outcome.warning}")
    if last.compiled is not None and last.ending is End.TIME_LIMIT:
        say(f"note: the time ran out before {settings.solver} was compiled; a later run may do better")
    if as_json:
        print_json(outcome.result.to_dict())
    else:
        print_result(outcome.result, instance)
        if outcome.result.run and not outcome.warning:
            print_best_known(outcome.result.run)
    permissions = Permissions(origin["on_end"], environment=dict(os.environ))
    if permissions.on_end and (
        fault := run_command(permissions, outcome.result, outcome.state, instance.name, origin["name"])
    ):
        say(f"warning: {fault}")
    return 1 if outcome.state == "failed" else exit_code(outcome.result)


def _progress(status: RunStatus, settings: Settings) -> str:
    if status.phase == "compiling":
        return compiling(settings.solver, status.compiled or 0.0, status.waited)
    if status.phase:
        return f"{status.phase}..."
    parts = [
        f"{status.seconds:.1f} s" + ("" if status.progress is None else f" ({status.progress:.0%})"),
        "no cover yet" if status.cost is None else f"cost {status.cost}",
        "" if status.bound is None else f"bound {status.bound}",
        "" if status.gap is None else f"gap {status.gap:.2%}",
        counted(status.steps, settings.spec.step_name)
        if status.compiled is None
        else f"compiling {status.compiled:.0%}",
        "Ctrl-C stops",
    ]
    return "  ".join(filter(None, parts))
