"""The command line that repeats a run."""

import shlex
from collections.abc import Iterable, Mapping
from typing import Any

from gscp_tui.errors import Option
from gscp_tui.formats.options import ReadOptions
from gscp_tui.model.earlier_plan import CHANGE_COST
from gscp_tui.model.generator.generate import GENERATOR_PARAMETERS
from gscp_tui.model.parameter import Parameter
from gscp_tui.runs.client.describing import full_name
from gscp_tui.solvers.catalog import LIMITS
from gscp_tui.solvers.own.signature import SHARED
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.entries import Entry

UNSAVED = "instance.json"


def names_its_instance(entry: Entry) -> bool:
    """False where the commands need the instance to be saved as ``UNSAVED`` first."""
    return entry.generated is not None or entry.source is not None


def commands(entry: Entry, settings: Settings) -> list[str]:
    lines, file = [], entry.source or UNSAVED
    if entry.source is None and entry.generated is not None:
        file = f"{entry.label}.json"
        lines.append(["generate", *_flags(GENERATOR_PARAMETERS, entry.generated), "-o", file])
    limits = {name: settings.given.get(name) for name in (*LIMITS, "target")}
    given = {"seed": settings["seed"], **settings.at(-1).given, **limits}
    declared = settings.own.signature.parameters if settings.own and settings.own.signature else ()
    own = {each.name: given.pop(each.name, None) for each in declared if each.name not in SHARED}
    solver = ["--solver", full_name(settings.spec), *_flags(settings.spec.parameters, given)]
    solver += [
        word for name, value in own.items() if value is not None for word in ("--set", f"{name}={value}")
    ]
    if close_to := settings.close_to:
        solver += [
            "--keep-close-to",
            "PLAN",
            *_flags([CHANGE_COST], {CHANGE_COST.name: close_to.change_cost}),
        ]
    lines.append(["solve", file, *_reading_flags(entry.options or ReadOptions()), *solver])
    if changes := _steering(settings):
        lines[-1] += ["--detach", "--paused"]
        lines += [*changes, ["resume", "last"]]
    return [shlex.join(["gscp-tui", *line]) for line in lines]


def _steering(settings: Settings) -> list[list[str]]:
    """Makes each change of an operator at its step."""
    lines, step = [], 0
    for change in settings.changes:
        if values := {name: value for name, value in change.after.items() if name in settings.spec.operators}:
            lines += [["pause", "last", "--steps", str(change.step - step)]] if change.step > step else []
            unset = {name: "none" if value is None else value for name, value in values.items()}
            lines.append(["set", "last", *_flags(settings.spec.parameters, unset)])
            step = change.step
    return lines


def _reading_flags(options: ReadOptions) -> list[str]:
    words = []
    for name, value in vars(options).items():
        flag = Option(name).flag
        if isinstance(value, Mapping):
            for column, said in value.items():
                words += [f"{flag}={column}={each}" for each in ([said] if isinstance(said, str) else said)]
        elif isinstance(value, tuple):
            words += [f"{flag}={each}" for each in value]
        elif isinstance(value, bool):
            words.append(flag if value else "--no-" + flag[2:])
        elif value is not None:
            words += [flag, "tab" if value == "\t" else str(value)]
    return words


def _flags(parameters: Iterable[Parameter], values: Mapping[str, Any]) -> list[str]:
    words = []
    for parameter in parameters:
        value = values.get(parameter.name)
        if value is None or (parameter.kind is bool and value == parameter.default):
            continue
        if parameter.kind is bool:
            words.append(parameter.flag if value else "--no-" + parameter.flag[2:])
        else:
            words += [parameter.flag, str(value).removesuffix(".0")]
    return words
