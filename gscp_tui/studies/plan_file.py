"""Reads a plan from TOML. docs/reference/studies.md describes the keys."""

import itertools
import math
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, cast, get_args

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.decoding import unicode_text
from gscp_tui.formats.reading import blamed_on
from gscp_tui.formats.source import read_bytes
from gscp_tui.jobs.storage import check_format
from gscp_tui.model.generator.generate import GENERATOR_PARAMETERS
from gscp_tui.model.generator.random_rules import rules_drawn
from gscp_tui.model.parameter import Parameter, suggestion
from gscp_tui.model.text import quoted
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, SOLVERS, SolverSpec
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.measures import MEASURES
from gscp_tui.studies.plan import CURVES, Experiment, Family, FigureSpec, Kind, StudyPlan, Variant

FORMAT = "gscp-plan/1"
BUILT_IN = ("paper", "companion")
MOST_COMBINATIONS = 1000
DRAWS = Parameter("draws", int, 20, "Instances for each setting of the generator.", low=1, high=100_000)
SEEDS = Parameter("seeds", int, 1, "Trials of each solver on each instance.", low=1, high=100_000)

OwnSolvers = Callable[[str], SolverSpec]
"""Finds a solver that is none of ours."""

_SEED = Parameter("seed", int, 1, "", high=2**63 - 1)
_MOST_BYTES = 1_000_000
_EXPERIMENT_KEYS = ("files", "generate", "solver", "seeds", "reference")
_DEFAULT_REFERENCE = Settings(DEFAULT_SOLVER, {"time_limit": 10})
_DEFAULT_MEASURES = ("seconds", "cost", "deviation", "false_no_solutions")
_KIND_MEASURES = {
    "means": tuple(MEASURES),
    "box": ("excess", "deviation", "cost", "seconds", "steps", "gap"),
    "convergence": ("excess", "deviation", "cost"),
    "ecdf": ("targets",),
}
"""What each kind of figure can show, with its default first."""
_SET_ELSEWHERE = {
    "seed": "give the solvers' seeds as 'seeds' beside the instances, and the generator's at the top",
    "partial": "a study measures whole covers only",
}


def plan_text(source: str | Path) -> str:
    """The text of a built-in plan, by name, or of a file."""
    if source in BUILT_IN:
        return (Path(__file__).parent / "plans" / f"{source}.toml").read_text(encoding="utf-8")
    with blamed_on(source):
        data = read_bytes(source)
        if len(data) > _MOST_BYTES:
            raise InputError("this is too large for a plan, which is a short TOML file")
        return unicode_text(data)


def plan_from_dict(values: Mapping[str, Any]) -> str:
    """As TOML. Paths, ranges and numpy's values stand for texts, lists and numbers."""
    import tomli_w

    return tomli_w.dumps(_plain(values))


def _plain(value: Any) -> Any:
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple | range):
        return list(map(_plain, value))
    if callable(value):
        raise InputError('trials run in other processes, so name an algorithm as "FILE.py:FUNCTION"')
    if not isinstance(value, str | int | float | Path):
        raise InputError(f"a plan holds texts, numbers, lists and dicts, not {quoted(value)}")
    return str(value) if isinstance(value, Path) else value


def parse_plan(
    text: str, name: str = "study", has_progress: bool = True, own: OwnSolvers | None = None
) -> StudyPlan:
    """``name`` is used if the plan has none. The default figures depend on whether trials keep progress."""
    top = _document(text)
    _known_keys(top, ("format", "name", "seed", "experiment", "figure", *_EXPERIMENT_KEYS))
    if "format" in top:
        _check_format(top["format"])
    experiments = _experiments(top, own)
    figures = []
    for number, table in enumerate(_tables(top, "figure"), 1):
        with _at(f"figure {number}"):
            figures.append(_figure(table, f"figure{number}", experiments))
    _refuse_repeats((figure.name.lower() for figure in figures), "figures are named")
    return StudyPlan(
        name=_text(top, "name", name),
        seed=_SEED.check(top.get("seed", _SEED.default)),
        experiments=tuple(experiments.values()),
        figures=tuple(figures or _default_figures(experiments, has_progress)),
    )


def _document(text: str) -> dict[str, Any]:
    if text.lstrip().startswith("{"):
        raise InputError('this is JSON, not a plan; list an instance in a plan, as files = ["NAME.json"]')
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).removesuffix(")").rpartition(" (at ")
        raise InputError(f"not valid TOML: {cause[:1].lower()}{cause[1:]}", place=place) from None
    except (RecursionError, ValueError):
        raise InputError("not a plan: it is nested too deeply, or a number is too long") from None


def _check_format(found: object) -> None:
    if not re.fullmatch(r"gscp-plan/[1-9]\d{0,5}", str(found)):
        raise InputError(f"expected {FORMAT!r}, not {quoted(found)}", place="format")
    try:
        check_format(found, FORMAT, Path())
    except InputError as error:
        raise InputError(error.cause) from None


def _experiments(top: dict[str, Any], own: OwnSolvers | None) -> dict[str, Experiment]:
    """A plan of one experiment may hold its keys at the top."""
    at_top = {key: top[key] for key in _EXPERIMENT_KEYS if key in top}
    if "experiment" not in top:
        return {"main": _experiment(at_top, "main", own)}
    for key in at_top:
        raise InputError(f"with [[experiment]] tables, {key!r} belongs inside one of them")
    found = []
    for number, table in enumerate(_tables(top, "experiment"), 1):
        with _at(f"experiment {number}"):
            found.append(_experiment(table, f"experiment{number}", own))
    if not found:
        raise InputError("the plan has no experiment")
    _refuse_repeats((each.name for each in found), "experiments are named")
    return {each.name: each for each in found}


def _experiment(table: dict[str, Any], name: str, own: OwnSolvers | None) -> Experiment:
    _known_keys(table, ("name", *_EXPERIMENT_KEYS))
    if ("files" in table) == ("generate" in table):
        raise InputError("give the instances either as 'files' or as a [generate] table")
    files = _texts(table, "files") if "files" in table else ()
    with _at("generate"):
        families, draws = ((), 1) if files else _families(table["generate"])
    variants = _variants(_tables(table, "solver"), own)
    taken = {"states", *(name for family in families for name in family.factors)}
    for factor in (name for each in variants for name in each.factors if name in taken):
        raise InputError(f"{factor!r} is a factor of the generator; rename the solver's parameter")
    with _at("reference"):
        reference = _reference(table.get("reference"), variants)
    experiment = Experiment(
        _text(table, "name", name), files, families, draws, variants, _seeds(table), reference
    )
    with _at("generate"):
        experiment.check_rules(frozenset().union(*(rules_drawn(family.values) for family in families)))
    return experiment


def _families(table: object) -> tuple[tuple[Family, ...], int]:
    if not isinstance(table, dict):
        raise InputError("expected a table of the generator's settings")
    parameters = {parameter.name: parameter for parameter in GENERATOR_PARAMETERS}
    _known_keys(table, ("draws", *parameters))
    given = {name: value for name, value in table.items() if name != "draws"}
    families = []
    for values in _combinations(given):
        checked = {name: parameters[name].check(value) for name, value in values.items()}
        factors = {name: checked[name] for name in given if isinstance(given[name], list)}
        families.append(Family(checked, factors))
    return tuple(families), DRAWS.check(table.get("draws", DRAWS.default))


def _variants(tables: list[dict[str, Any]], own: OwnSolvers | None) -> tuple[Variant, ...]:
    """A parameter is a factor if it is given as a list, or differs between two tables of one solver."""
    if not tables:
        raise InputError('name at least one solver, in a [[solver]] table with name = "ga" or another')
    found: list[Settings] = []
    listed = set()
    for number, table in enumerate(tables, 1):
        with _at(f"solver {number}"):
            solver, given = _solver_table(table)
            spec = own(solver) if own and solver not in SOLVERS else Settings(solver).spec
            found += [Settings.of(spec, values) for values in _combinations(given)]
            for name in spec.signature.required if spec.signature else ():
                if name not in (*given, "seed"):
                    raise InputError(f"{spec.name} needs a value for {name!r}")
            listed |= {(spec.name, name) for name, value in given.items() if isinstance(value, list)}
    if len(found) > MOST_COMBINATIONS:
        raise InputError(f"that makes {len(found):,} settings of solvers; the limit is {MOST_COMBINATIONS:,}")
    for settings in found:
        first = next(each for each in found if each.solver == settings.solver)
        given_names = settings.given.keys() | first.given.keys()
        listed |= {(first.solver, name) for name in given_names if settings[name] != first[name]}
    variants = []
    for settings in found:
        varied = [p.name for p in settings.spec.parameters if (settings.solver, p.name) in listed]
        values = {name: _storable(settings[name]) for name in varied if settings[name] is not None}
        variants.append(Variant(settings, {"solver": settings.solver, **values}))
    _refuse_repeats((" ".join(map(str, _flat(each.factors))) for each in variants), "tables give")
    return tuple(variants)


def _storable(value: Any) -> Any:
    """JSON has no infinity, which can be the default of a user's parameter."""
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _flat(factors: Mapping[str, Any]) -> Iterator[Any]:
    return itertools.chain.from_iterable(factors.items())


def _solver_table(table: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    if "name" not in table:
        raise InputError('it needs a name, such as name = "ga"')
    if "scheduler" in table:
        raise InputError("a plan cannot name a cluster; give the study --scheduler", place="scheduler")
    return _text(table, "name", ""), {key: value for key, value in table.items() if key != "name"}


def _reference(value: object, variants: tuple[Variant, ...]) -> Settings | None:
    if value is False:
        return None
    if value is None:
        has_it = any(each.settings.solver == _DEFAULT_REFERENCE.solver for each in variants)
        return None if has_it else _DEFAULT_REFERENCE
    if not isinstance(value, str | dict):
        raise InputError(f"expected a solver's name, a table like [[solver]], or false, not {quoted(value)}")
    solver, given = _solver_table({"name": value} if isinstance(value, str) else value)
    _refuse_set_elsewhere(given)
    settings = Settings(solver, given)
    if not settings.spec.bounds:
        *others, last = (spec.name for spec in SOLVERS.values() if spec.proves)
        raise InputError(f"the solver {solver} proves nothing; choose {', '.join(others)} or {last}")
    return None if any(each.settings == settings for each in variants) else settings


def _seeds(table: dict[str, Any]) -> tuple[int, ...]:
    """A count stands for the seeds from 1 to it."""
    seeds = table.get("seeds", SEEDS.default)
    if not isinstance(seeds, list):
        return tuple(range(1, SEEDS.check(seeds) + 1))
    return tuple(map(_SEED.check, _distinct("seeds", seeds)))


def _combinations(given: dict[str, Any]) -> Iterator[dict[str, Any]]:
    _refuse_set_elsewhere(given)
    lists = [_distinct(name, value) if isinstance(value, list) else [value] for name, value in given.items()]
    if (count := math.prod(map(len, lists))) > MOST_COMBINATIONS:
        raise InputError(f"its lists make {count:,} combinations; the limit is {MOST_COMBINATIONS:,}")
    return (dict(zip(given, values, strict=True)) for values in itertools.product(*lists))


def _refuse_set_elsewhere(given: dict[str, Any]) -> None:
    for name in given.keys() & _SET_ELSEWHERE.keys():
        raise InputError(_SET_ELSEWHERE[name], place=name)


def _distinct(name: str, values: list[Any]) -> list[Any]:
    if not values:
        raise InputError("the list is empty", place=name)
    seen = set()
    for value in values:
        if (key := value if isinstance(value, int | float) else repr(value)) in seen:
            raise InputError(f"{quoted(value)} is listed twice", place=name)
        seen.add(key)
    return values


def _figure(table: dict[str, Any], name: str, experiments: dict[str, Experiment]) -> FigureSpec:
    _known_keys(table, ("name", "title", "experiment", "kind", "x", "y", "series", "only"))
    name = _text(table, "name", name)
    if not re.fullmatch(r"[A-Za-z0-9][\w-]{0,59}", name, re.ASCII) or name.lower() == "trials":
        raise InputError("it names files: use letters, digits, - and _, and not 'trials'", place="name")
    only_one = next(iter(experiments)) if len(experiments) == 1 else ""
    experiment = experiments[_one_of(table.get("experiment", only_one), experiments, "experiment")]
    factors = experiment.factor_names()
    kind = cast(Kind, _one_of(table.get("kind", "means"), get_args(Kind), "kind"))
    y = _one_of(table.get("y", _KIND_MEASURES[kind][0]), _KIND_MEASURES[kind], "y")
    pools_instances = kind != "means" and MEASURES[y].unit == "%"
    if kind in CURVES:
        x = _one_of(table.get("x", "seconds"), ("seconds", "evaluations"), "x")
    else:
        x = _one_of(table.get("x", "solver" if pools_instances else _natural_x(experiment)), factors, "x")
    others = [factor for factor in factors if factor != x or kind in CURVES]
    series = [name for name in others if name == "instance" or len(experiment.levels(name)) > 1]
    if pools_instances:
        series = [name for name in series if any(name in each.factors for each in experiment.variants)]
    if "series" in table:
        named = _texts(table, "series") if table["series"] != [] else ()
        series = [_one_of(name, others, "series") for name in named]
    with _at("only"):
        only = _only(table.get("only", {}), experiment)
    counts = x == "evaluations" or any(each.settings["evaluations"] for each in experiment.variants)
    spec = FigureSpec(name, "", experiment.name, x, y, tuple(series), only, kind, counts)
    what = MEASURES[y].label if spec.has_quartiles else spec.y_label
    return replace(spec, title=_text(table, "title", f"{what.capitalize()} by {x.replace('_', ' ')}"))


def _only(table: object, experiment: Experiment) -> dict[str, tuple[Any, ...]]:
    if not isinstance(table, dict):
        raise InputError('expected a table, such as { solver = "ga" }')
    _known_keys(table, experiment.factor_names())
    only = {name: tuple(value) if isinstance(value, list) else (value,) for name, value in table.items()}
    for name, values in only.items():
        for value in values:
            if name != "instance" and value not in experiment.levels(name):
                raise InputError(f"the experiment never has {name} = {quoted(value)}")
    return only


def _natural_x(experiment: Experiment) -> str:
    """The first factor that is a number, varies and leaves no solver out; else the first there is."""
    names = experiment.factor_names()
    for name in names:
        levels, has_it = experiment.levels(name), {name in each.factors for each in experiment.variants}
        if len(levels) > 1 and type(levels[0]) in (int, float) and len(has_it) == 1:
            return name
    return names[0]


def _default_figures(experiments: dict[str, Experiment], has_progress: bool) -> Iterator[FigureSpec]:
    tables = [{"experiment": name, "y": y} for name in experiments for y in _DEFAULT_MEASURES]
    for name, experiment in experiments.items() if has_progress else ():
        x = "evaluations" if all(each.settings["evaluations"] for each in experiment.variants) else "seconds"
        tables += [{"experiment": name, "kind": kind, "x": x} for kind in CURVES]
        tables.append({"experiment": name, "kind": "box"})
    for number, table in enumerate(tables, 1):
        yield _figure(table, f"figure{number}", experiments)


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.place = f"{place}, {error.place}" if error.place else place
        raise


def _known_keys(table: dict[str, Any], known: Iterable[str]) -> None:
    for key in table:
        if key not in known:
            hint = suggestion(key, known) or f"; the keys here are {', '.join(known)}"
            raise InputError(f"unknown key {quoted(key)}{hint}")


def _one_of(value: object, known: Iterable[str], place: str) -> str:
    if not isinstance(value, str) or value not in known:
        raise InputError(f"expected one of {', '.join(known)}, not {quoted(value)}", place=place)
    return value


def _tables(table: dict[str, Any], key: str) -> list[dict[str, Any]]:
    value = table.get(key, [])
    tables = value if isinstance(value, list) else [value]
    if not all(isinstance(each, dict) for each in tables):
        raise InputError(f"expected [[{key}]] tables, not {quoted(value)}", place=key)
    return tables


def _text(table: dict[str, Any], key: str, default: str) -> str:
    value = table.get(key, default)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"expected text in quotes, not {quoted(value)}", place=key)
    return value


def _texts(table: dict[str, Any], key: str) -> tuple[str, ...]:
    values = table[key] if isinstance(table[key], list) else [table[key]]
    return tuple(_text({key: value}, key, "") for value in _distinct(key, values))


def _refuse_repeats(names: Iterable[str], what: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"two {what} {quoted(name)}")
        seen.add(name)
