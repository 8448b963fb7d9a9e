"""The dialogs that ask how to start more runs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.runs.client.batch import SEEDS
from gscp_tui.runs.client.queue import CORES
from gscp_tui.solvers.catalog import PARAMETERS, SOLVERS
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.widgets.dialogs import Ask, AskValues

_SOLVER = Parameter(
    "solver", str, None, "Its other settings carry over where they apply.", choices=tuple(SOLVERS)
)
_SHARED = tuple(PARAMETERS[name] for name in ("time_limit", "seed", "generations"))


class Batch(NamedTuple):
    settings: Settings
    seeds: int
    cores: int | None


def ask_settings(title: str, base: Settings) -> AskValues:
    """Gives ``Settings``."""
    return AskValues(title, (_SOLVER, *_SHARED), _filled(base), lambda values: _settings(base, values))


def ask_batch(title: str, base: Settings, seeds: int, cores: int) -> AskValues:
    """Gives a ``Batch``."""

    def batch(values: dict[str, Any]) -> Batch:
        return Batch(_settings(base, values), values.get("seeds", 1), values.get("cores"))

    parameters = (SEEDS, _SOLVER, *_SHARED, replace(CORES, default=cores))
    return AskValues(title, parameters, {**_filled(base), "seeds": seeds}, batch)


def ask_number(title: str, parameter: Parameter, value: float) -> Ask:
    def parse(text: str) -> Any:
        if (number := parameter.parse(text)) is None:
            raise InputError(f"expected {parameter.expected}")
        return number

    return Ask(title, parameter.explanation, f"{value:g}", parse)


def _filled(base: Settings) -> dict[str, Any]:
    return {"solver": base.solver, **{each.name: base.given.get(each.name) for each in _SHARED}}


def _settings(base: Settings, values: Mapping[str, Any]) -> Settings:
    """A value carried over is dropped if the chosen solver has no use for it; a typed one is an error."""
    spec = SOLVERS[values.get("solver", base.solver)]
    known = {each.name for each in spec.parameters}
    given = {**base.given, **{each.name: values.get(each.name) for each in _SHARED}}
    return Settings(
        spec.name, {n: value for n, value in given.items() if n in known or value != base.given.get(n)}
    )
