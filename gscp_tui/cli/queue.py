"""``gscp-tui queue``."""

import argparse

from gscp_tui.cli.flags import add_parameter, add_solver_flags, given_values, settings_from
from gscp_tui.cli.run_ids import add_extras, extras_from
from gscp_tui.cli.runs import print_runs
from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.model.text import counted
from gscp_tui.runs.client.batch import SEEDS, queue_files
from gscp_tui.runs.client.queue import CORES, core_budget, ensure_dispatcher, set_core_budget
from gscp_tui.runs.store.index import list_runs

EXAMPLES = """
    gscp-tui queue instances/ --time-limit 600 --cores 8
    gscp-tui queue big.json --solver ga --seeds 10
    gscp-tui queue
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Queue runs, and print their ids. They start in the background as cores come free.\n"
        "With no PATH, list the runs that are going or waiting.\n"
        "A file that is unreadable or that the solver refuses is skipped, and makes the exit code 2."
    )
    parser.add_argument("paths", metavar="PATH", nargs="*", help="an instance, or a folder of instances")
    add_parameter(parser, SEEDS)
    add_parameter(parser, CORES, "It is remembered. Default: half of the cores, at most 4.")
    add_extras(parser)
    add_solver_flags(parser)


def run(args: argparse.Namespace) -> int:
    settings, values = settings_from(args), given_values(args, (SEEDS, CORES))
    if not args.paths and (settings.given or "seeds" in values or args.name or args.on_end):
        raise InputError("name an instance or a folder to queue")
    if "cores" in values:
        set_core_budget(values["cores"])
    budget, skipped = core_budget(), False
    if not args.paths:
        return _list_queue(budget)
    for queued in queue_files(args.paths, settings, values.get("seeds", 1), **extras_from(args)):
        if isinstance(queued, InputError):
            say(f"skipped {queued}")
            skipped = True
        else:
            print(queued.id, flush=True)
    return 2 if skipped else 0


def _list_queue(budget: int) -> int:
    runs = list_runs()
    active = [listed for listed in reversed(runs) if listed.status.active]
    waiting = sum(listed.status.state == "queued" for listed in active)
    ensure_dispatcher(waiting > 0)
    if active:
        print_runs(active, runs)
    print(f"{counted(waiting, 'run')} waiting; the budget is {counted(budget, 'core')}")
    return 0
