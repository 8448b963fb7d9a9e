"""``gscp-tui set``."""

import argparse

from gscp_tui.cli.flags import add_parameter, given_values
from gscp_tui.cli.run_ids import ID_HELP
from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.runs import wording
from gscp_tui.runs.client.control import storing
from gscp_tui.runs.client.steering import steer
from gscp_tui.runs.store.folder import Run, checked_name
from gscp_tui.runs.store.index import find_run
from gscp_tui.solvers.catalog import SOLVERS

EXAMPLES = """
    gscp-tui set last --mutation-rate 0.02
    gscp-tui set k7m2qd --time-limit 6h --generations none
    gscp-tui set k7m2qd --name "high mutation"
"""
_STEERABLE = {each.name: each for spec in SOLVERS.values() for each in spec.steerable}
_UNSET = "none"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Change a run from its next step on. Limits count from the run's start.\n"
        f"The value '{_UNSET}' removes a limit, or gives a setting its default back."
    )
    parser.add_argument("id", metavar="ID", help=ID_HELP)
    parser.add_argument("--name", help="A name for the run; an empty one removes it.")
    for name, parameter in _STEERABLE.items():
        users = [spec.name for spec in SOLVERS.values() if parameter in spec.steerable]
        add_parameter(
            parser, _STEERABLE[name], "" if len(users) == len(SOLVERS) else f"For {' and '.join(users)}."
        )


def run(args: argparse.Namespace) -> int:
    stored = find_run(args.id)
    unset = {name: None for name in _STEERABLE if getattr(args, name) == _UNSET}
    values = unset | given_values(args, (each for name, each in _STEERABLE.items() if name not in unset))
    name = None if args.name is None else checked_name(args.name)
    if not values and name is None:
        raise InputError("give a setting to change, such as --time-limit 6h; see 'gscp-tui set --help'")
    if values:
        say(f"{stored.id}: {_steered(stored, values)}")
    if name is not None:
        with storing():
            stored.rename(name)
    return 0


def _steered(stored: Run, values: dict[str, object]) -> str:
    before = stored.info().settings
    if (after := steer(stored, values)) is None:
        return "it takes the change as soon as it has started"
    return "it has these settings already" if after == before else wording.change(after)
