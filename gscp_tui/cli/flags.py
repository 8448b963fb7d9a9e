"""Flags derived from declared parameters, so that the command line never repeats a range or a default."""

import argparse
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from typing import Any

from gscp_tui.cli.terminal import say_traceback
from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter, suggestion
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, SOLVERS, SolverSpec
from gscp_tui.solvers.own.naming import LoadingError, solver_named
from gscp_tui.solvers.settings import Settings


def add_parameter(parser: argparse._ActionsContainer, parameter: Parameter, note: str | None = None) -> None:
    """Adds a flag that is None when left out. ``note`` follows the help, in place of the default."""
    if note is None:
        note = "" if parameter.default is None or parameter.kind is bool else f"Default: {parameter.default}."
    text = f"{parameter.explanation} {note}".strip().replace("%", "%%")
    if parameter.kind is bool:
        action = argparse.BooleanOptionalAction if parameter.default else "store_true"
        parser.add_argument(parameter.flag, action=action, default=None, help=text)
    else:
        metavar = "|".join(parameter.choices) or ("N" if parameter.kind is int else "X")
        parser.add_argument(parameter.flag, metavar=metavar, help=text)


def given_values(args: argparse.Namespace, parameters: Iterable[Parameter]) -> dict[str, Any]:
    """The checked values of the flags that were given."""
    values = {}
    for parameter in parameters:
        value = getattr(args, parameter.name, None)
        if value is not None:
            try:
                parsed = value if parameter.kind is bool else parameter.parse(value)
                values[parameter.name] = parameter.check(value if parsed is None else parsed)
            except InputError as error:
                raise InputError(error.cause, place=parameter.flag) from None
    return values


def add_solver_flags(parser: argparse.ArgumentParser) -> None:
    """Adds ``--solver`` and one flag for each parameter that any solver has."""
    group = parser.add_argument_group("solver")
    summaries = " ".join(f"{spec.name}: {spec.summary}" for spec in SOLVERS.values())
    group.add_argument(
        "--solver",
        default=DEFAULT_SOLVER,
        metavar="|".join([*SOLVERS, "FILE.py:FUNCTION"]),
        help=f"{summaries} Or your own: see 'gscp-tui template mine.py'. Default: {DEFAULT_SOLVER}.",
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="A parameter of the solver, such as your own.",
    )
    for declared in _declarations().values():
        add_parameter(group, [*declared.values()][-1], _note(declared))


def settings_from(args: argparse.Namespace) -> Settings:
    """The settings that the flags of ``add_solver_flags`` stand for."""
    spec, flags = named_solver(args.solver), _declarations()
    parameters = {each.name: each for each in spec.parameters}
    for name, declared in flags.items():
        if name not in parameters and getattr(args, name) is not None:
            raise InputError(
                f"it does not apply to the solver {spec.name}; add --solver {' or --solver '.join(declared)}",
                place=next(iter(declared.values())).flag,
            )
    given = given_values(args, (each for each in spec.parameters if each.name in flags))
    for assignment in args.set:
        name, equals, text = assignment.partition("=")
        name, place = name.strip().replace("-", "_"), f"--set {assignment}"
        if not (equals and text.strip()):
            raise InputError("expected NAME=VALUE", place=place)
        if name not in parameters:
            hint = suggestion(name, parameters) or f"; it has {', '.join(parameters)}"
            raise InputError(f"the solver {spec.name} has no setting {name!r}{hint}", place=place)
        try:
            given[name] = parameters[name].parse(text)
        except InputError as error:
            raise InputError(error.cause, place=place) from None
    return Settings.of(spec, given)


def named_solver(name: str) -> SolverSpec:
    with loading_code():
        return solver_named(name)


@contextmanager
def loading_code() -> Iterator[None]:
    """Standard output is for results, so what a user's code prints as it loads goes to standard error."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except LoadingError as error:
        say_traceback(error.traceback)
        raise


def _declarations() -> dict[str, dict[str, Parameter]]:
    """For each parameter's name, how each solver that has it declares it."""
    found: dict[str, dict[str, Parameter]] = {}
    for spec in SOLVERS.values():
        for parameter in spec.parameters:
            found.setdefault(parameter.name, {})[spec.name] = parameter
    return found


def _note(declared: Mapping[str, Parameter]) -> str:
    """Which solvers take a parameter, and with what default."""
    defaults = {
        solver: SOLVERS[solver].default_limits.get(parameter.name, parameter.default)
        for solver, parameter in declared.items()
    }
    users = "" if len(declared) == len(SOLVERS) else f"For {' and '.join(declared)}. "
    known = {solver: value for solver, value in defaults.items() if value is not None and value is not False}
    known = {solver: f"{value:g}" if type(value) is float else value for solver, value in known.items()}
    if not known:
        return users
    if len(known) == len(defaults) and len(set(known.values())) == 1:
        return f"{users}Default: {next(iter(known.values()))}."
    return f"{users}Default: {', '.join(f'{value} for {solver}' for solver, value in known.items())}."
