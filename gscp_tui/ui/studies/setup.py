"""The form for a new study, and the plan that its values stand for."""

import json
import re
from dataclasses import replace
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.generator.generate import GENERATOR_PARAMETERS
from gscp_tui.model.parameter import Parameter, suggestion
from gscp_tui.model.text import printable, quoted
from gscp_tui.solvers.catalog import PAPER_SOLVERS, SOLVERS
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.control import JOBS
from gscp_tui.studies.plan_file import DRAWS, FORMAT, SEEDS, OwnSolvers, parse_plan

_GENERATOR = {parameter.name: parameter for parameter in GENERATOR_PARAMETERS}
_DEFAULT_VALUES = "stall = 200"
"""Dropped, unlike typed values, if no chosen solver has a use for it."""
FIELDS = (
    Parameter("name", str, "my study", "What the list calls this study."),
    Parameter("files", str, None, "Files, folders or sample:NAME, with commas between. Blank: generate."),
    Parameter(
        "states", str, "1e6, 1e12, 1e20", "Bands of (m+1)^n to draw from, each up to ten times its number."
    ),
    Parameter("generator", str, None, "More settings, such as: kind = wage, unit; groups = 5, 10"),
    DRAWS,
    Parameter(
        "solvers",
        str,
        ", ".join(PAPER_SOLVERS),
        f"Any of {', '.join(SOLVERS)} or mine.py:walk, with commas between.",
    ),
    Parameter(
        "values", str, _DEFAULT_VALUES, "For the solvers that have them: population = 20, 100; stall = 50"
    ),
    Parameter(
        "time_limit", float, 1.0, "The most seconds for one trial.", low=0.001, high=10**9, is_duration=True
    ),
    SEEDS,
)
CORES = replace(JOBS, name="cores", help="The cores that a study may use. Each runs one trial at a time.")


def may_name_code(given: dict[str, Any]) -> bool:
    return any(name not in SOLVERS for name in _items(given.get("solvers", "")))


def plan_of(given: dict[str, Any], own: OwnSolvers | None = None) -> str:
    """A checked plan, as the TOML that a user could have written."""
    values = {field.name: given.get(field.name, field.default) for field in FIELDS}
    lines = _assignments({"format": FORMAT, "name": printable(values["name"]), "seeds": values["seeds"]})
    if values["files"]:
        lines += _assignments({"files": _items(values["files"])})
    else:
        lines += ["", "[generate]", *_assignments(_generator(values, "states" in given))]
    specs = [
        own(name) if own and name not in SOLVERS else Settings(name).spec
        for name in _items(values["solvers"])
    ]
    settings = _settings(values["values"], {p.name: p for spec in specs for p in spec.parameters}, "values")
    for spec in specs:
        chosen = {p.name: settings[p.name] for p in spec.parameters if p.name in settings}
        table = {"name": spec.name, "time_limit": values["time_limit"], **chosen}
        lines += ["", "[[solver]]", *_assignments(table)]
    text = "\n".join(lines) + "\n"
    parse_plan(text, own=own)
    return text


def _generator(values: dict[str, Any], states_typed: bool) -> dict[str, Any]:
    """The default bands give way to a size in groups or resources."""
    settings = _settings(values["generator"] or "", _GENERATOR, "generator")
    if states_typed or not settings.keys() & {"groups", "resources"}:
        settings = {
            "states": [_GENERATOR["states"].parse(each) for each in _items(values["states"])]
        } | settings
    return settings | {"draws": values["draws"]}


def _settings(text: str, known: dict[str, Parameter], field: str) -> dict[str, Any]:
    """Reads ``a = 1, 2; b = 3``."""
    settings = {}
    for part in filter(str.strip, text.split(";")):
        name, equals, listed = part.partition("=")
        name = re.sub(r"[\s-]+", "_", name.strip())
        if not equals:
            raise InputError(f"expected NAME = VALUE, VALUE, not {quoted(part.strip())}", place=field)
        if name not in known:
            if (field, text) == ("values", _DEFAULT_VALUES):
                continue
            raise InputError(f"there is no setting {quoted(name)} here{suggestion(name, known)}", place=field)
        parsed = [known[name].parse(each) for each in _items(listed)]
        settings[name] = parsed[0] if len(parsed) == 1 else parsed
    return settings


def _items(text: str) -> list[str]:
    return [item for each in text.split(",") if (item := printable(each).strip())]


def _assignments(values: dict[str, Any]) -> list[str]:
    """JSON's numbers, lists and printable strings are TOML's too."""
    return [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in values.items()]
