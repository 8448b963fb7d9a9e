"""``gscp-tui stop``."""

import argparse

from gscp_tui.cli.run_ids import add_ids, named_runs
from gscp_tui.cli.terminal import say
from gscp_tui.runs.client import control
from gscp_tui.runs.wording import amount

EXAMPLES = """
    gscp-tui stop k7m2qd
    gscp-tui stop last
"""
_LONGEST_WAIT = 60.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_ids(parser)


def run(args: argparse.Namespace) -> int:
    runs = named_runs(args)
    control.stop_all(runs)
    all_ended = True
    for each in runs:
        status = control.wait_until(each, lambda status: not status.active, _LONGEST_WAIT)
        if status.active:
            say(
                f"{each.id} has been told to stop, but its worker (process {status.pid}) has not answered yet"
            )
            all_ended = False
        else:
            say(
                f"{each.id} {status.state}" + ("" if status.cost is None else f", cost {amount(status.cost)}")
            )
    return 0 if all_ended else 1
