"""``gscp-tui pause``."""

import argparse

from gscp_tui.cli.flags import add_parameter, given_values
from gscp_tui.cli.run_ids import ID_HELP
from gscp_tui.cli.terminal import say
from gscp_tui.model.parameter import Parameter
from gscp_tui.runs.client import control
from gscp_tui.runs.store.index import find_run

EXAMPLES = """
    gscp-tui pause k7m2qd
    gscp-tui pause last --steps 1
"""
_STEPS = Parameter("steps", int, None, "Once paused, advance by this many generations or nodes.", 1, 10**15)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = "Pause a run, or advance it step by step. 'gscp-tui resume' continues it."
    parser.add_argument("id", metavar="ID", help=ID_HELP)
    add_parameter(parser, _STEPS)


def run(args: argparse.Namespace) -> int:
    stored, steps = find_run(args.id), given_values(args, [_STEPS]).get("steps")
    control.pause(stored)
    status = control.wait_until(stored, lambda now: now.at_rest or not now.active)
    if steps and status.active:
        control.step(stored, steps)
        before = status.steps
        status = control.wait_until(
            stored, lambda now: now.phase != "stepping" and (now.steps > before or not now.at_rest)
        )
    say(f"{stored.id} {status.state} at {stored.info().settings.spec.step_name} {status.steps:,}")
    return 0
