"""The dialogs that ask how to start, change, name and draw runs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from textual.app import App

from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.text import quoted
from gscp_tui.runs.client.batch import SEEDS
from gscp_tui.runs.client.limits import MORE
from gscp_tui.runs.client.queue import CORES
from gscp_tui.runs.picture import write_picture
from gscp_tui.runs.store.folder import Run, checked_name
from gscp_tui.runs.store.records import RunInfo
from gscp_tui.solvers.catalog import LIMITS, PARAMETERS, SolverSpec
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.widgets.dialogs import Ask, AskValues
from gscp_tui.ui.widgets.paths import ask_to_save

_SOLVER = Parameter("solver", str, None, "Choose the solver with the left and right arrows.")
_SHARED = tuple(PARAMETERS[name] for name in ("time_limit", "seed", "generations"))
_FIRST_SEED = replace(PARAMETERS["seed"], help="The first of the seeds.")


class Batch(NamedTuple):
    settings: Settings
    seeds: int
    cores: int | None


def ask_settings(title: str, base: Settings, solvers: Mapping[str, SolverSpec]) -> AskValues:
    """Gives ``Settings``."""
    parameters = (replace(_SOLVER, choices=tuple(solvers)), *_SHARED)
    return AskValues(title, parameters, _filled(base), lambda values: _settings(base, values, solvers))


def ask_batch(
    title: str, base: Settings, solvers: Mapping[str, SolverSpec], seeds: int, cores: int
) -> AskValues:
    """Gives a ``Batch``."""

    def batch(values: dict[str, Any]) -> Batch:
        return Batch(_settings(base, values, solvers), values.get("seeds", 1), values.get("cores"))

    shared = (_FIRST_SEED if each.name == "seed" else each for each in _SHARED)
    parameters = (SEEDS, replace(_SOLVER, choices=tuple(solvers)), *shared, replace(CORES, default=cores))
    return AskValues(title, parameters, {**_filled(base), "seeds": seeds}, batch)


def ask_seeds(settings: int, first: int) -> AskValues:
    """Gives the number of seeds and the first."""
    parameters = (
        replace(SEEDS, default=5),
        replace(_FIRST_SEED, default=first),
    )
    title = f"Queue the same seeds for {settings} settings"
    return AskValues(
        title, parameters, {}, lambda values: (values.get("seeds", 5), values.get("seed", first))
    )


def ask_changes(info: RunInfo, form: Settings) -> AskValues:
    """Gives the values to change. It proposes those of the Solver pane's ``form`` that are new to the run."""
    now, names = info.settings, [each.name for each in info.settings.spec.steerable]
    had = [now.given, *(now.at(each.step - 1).given for each in now.changes)]
    wishes = {
        name: value for name, value in form.given.items() if all(each.get(name) != value for each in had)
    }
    shown = {name: now[name] if name in LIMITS else now.given.get(name) for name in names}

    def changes(values: dict[str, Any]) -> dict[str, Any]:
        """Default limits hold only while none is set, so a change to one sets them all."""
        differing = {name for name in names if values.get(name) != shown[name]}
        return {
            name: values.get(name)
            for name in names
            if name in differing or (name in LIMITS and differing & {*LIMITS})
        }

    title = f"Change the run {quoted(info.name) if info.name else info.id} from its next {now.spec.step_name}"
    return AskValues(
        title, now.spec.steerable, shown | (wishes if form.solver == now.solver else {}), changes
    )


def ask_name(info: RunInfo) -> Ask:
    return Ask(
        f"Name the run {info.id}", "For lists and legends; a blank removes it.", info.name, checked_name
    )


def ask_for_picture(app: App[Any], runs: Sequence[Run], name: str, by_time: bool, log_x: bool | None) -> None:
    ask_to_save(
        app,
        "Save a picture",
        "The ending picks the format: .png, .svg or .pdf.",
        f"{name}.png",
        lambda path: write_picture(runs, path, True, by_time, log_x),
    )


def ask_more_time(run_id: str, seconds_so_far: float) -> Ask:
    return ask_number(f"More time for {run_id}", MORE, max(10, round(seconds_so_far)))


def ask_number(title: str, parameter: Parameter, value: float) -> Ask:
    def parse(text: str) -> Any:
        if (number := parameter.parse(text)) is None:
            raise InputError(f"expected {parameter.expected}")
        return number

    return Ask(title, parameter.explanation, f"{value:g}", parse)


def _filled(base: Settings) -> dict[str, Any]:
    return {"solver": base.solver, **{each.name: base.given.get(each.name) for each in _SHARED}}


def _settings(base: Settings, values: Mapping[str, Any], solvers: Mapping[str, SolverSpec]) -> Settings:
    """A value carried over is dropped if the chosen solver has no use for it; a typed one is an error."""
    spec = solvers[values.get("solver", base.solver)]
    known = {each.name for each in spec.parameters}
    if spec.name != base.solver and (spec.algorithm or base.spec.algorithm):  # a name alone says nothing
        known = {each.name for each in spec.parameters if each in base.spec.parameters}
    given = {**base.given, **{each.name: values.get(each.name) for each in _SHARED}}
    kept = {n: value for n, value in given.items() if n in known or value != base.given.get(n)}
    return replace(Settings.of(spec, kept), changes=base.changes if spec.name == base.solver else ())
