"""Turns trials into the points of figures, with their intervals and an account of what was left out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from gscp_tui.studies.intervals import mean_of, quartiles, share_of
from gscp_tui.studies.measures import MEASURES, Measure, Record, Truth, identified, instance_key, truths
from gscp_tui.studies.plan import Experiment, FigureSpec, StudyPlan
from gscp_tui.studies.progress import costs_at, has_progress

_MOMENTS = 80
"""The points of a curve."""
_NAMES = {
    "means": {"value": "mean", "low": "ci_low", "high": "ci_high"},
    "box": {"value": "median", "low": "q1", "high": "q3", "least": "min", "most": "max"},
    "convergence": {"value": "median", "low": "q1", "high": "q3"},
    "ecdf": {"value": "mean"},
}
"""The fields of a point that each kind of figure uses, and what files call them."""
COUNTS = (
    "n",
    "trials",
    "instances",
    "infeasible",
    "unproven",
    "zero_optimum",
    "no_cover",
    "timed_out",
    "failed",
)


class Point(NamedTuple):
    x: Any
    series: tuple[Any, ...]
    """A value for each of the figure's series factors; None where the solver has no such factor."""
    value: float | None
    """A mean with its interval, or a median with its quartiles. A quartile that is no cover is None."""
    low: float | None
    high: float | None
    n: int
    """The sample: instances, each with the mean or the median of its trials. On a single instance, trials."""
    trials: int
    instances: int
    infeasible: int
    """Instances, as are the next two."""
    unproven: int
    zero_optimum: int
    no_cover: int
    """Trials, as are the next two."""
    timed_out: int
    failed: int
    least: float | None = None
    most: float | None = None
    local_search: bool = False
    """Whether it matters to the figure that these trials also used local search."""


@dataclass(frozen=True)
class Figure:
    spec: FigureSpec
    points: Sequence[Point]

    @property
    def measure(self) -> Measure:
        return MEASURES[self.spec.y]

    def lines(self) -> dict[str, list[Point]]:
        """The points of each series, by its label."""
        lines: dict[str, list[Point]] = {}
        for point in self.points:
            lines.setdefault(self.label(point), []).append(point)
        return lines

    def label(self, point: Point) -> str:
        return label_of(dict(zip(self.spec.series, point.series, strict=True)))

    @property
    def columns(self) -> dict[str, str]:
        """The fields of a point that files hold, and their names there."""
        others = (*COUNTS, *["local_search"] * self.spec.counts_evaluations)
        return _NAMES[self.spec.kind] | {name: name for name in others}


def label_of(factors: Mapping[str, Any]) -> str:
    return ", ".join(_level(name, value) for name, value in factors.items() if value is not None)


def _level(factor: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{factor.replace('_', ' ')} {f'{value:.12g}' if isinstance(value, float) else str(value).lower()}"


def figures_of(plan: StudyPlan, records: Iterable[Record]) -> list[Figure]:
    """The same figures whatever the order of the records."""
    by_experiment: dict[str, list[Record]] = {each.name: [] for each in plan.experiments}
    for record in identified(records):
        by_experiment[record["experiment"]].append(record)
    known = {name: truths(own) for name, own in by_experiment.items()}
    experiments = {each.name: each for each in plan.experiments}
    return [
        _figure(spec, experiments[spec.experiment], by_experiment[spec.experiment], known[spec.experiment])
        for spec in plan.figures
    ]


def _figure(
    spec: FigureSpec, experiment: Experiment, records: list[Record], known: Mapping[Any, Truth]
) -> Figure:
    names = spec.series if spec.is_curve else (*spec.series, spec.x)
    groups: dict[tuple[Any, ...], list[Record]] = {}
    for record in records:
        factors = record["factors"]
        if record["reference"] or not (spec.is_curve or spec.x in factors):
            continue
        if all(factors[name] in wanted for name, wanted in spec.only.items() if name in factors):
            groups.setdefault(tuple(map(factors.get, names)), []).append(record)
    levels = [experiment.levels(name) for name in names]

    def order(key: tuple[Any, ...]) -> list[tuple[float, str]]:
        ranks = [_rank(value, own) for value, own in zip(key, levels, strict=True)]
        return ranks[-1:] + ranks if spec.kind == "box" else ranks

    groups = {key: groups[key] for key in sorted(groups, key=order)}
    if spec.is_curve:
        return Figure(spec, _curves(spec, groups, known))
    point = _box if spec.kind == "box" else _mean
    return Figure(spec, [point(spec, key, own, known) for key, own in groups.items()])


def _rank(value: Any, levels: list[Any]) -> tuple[float, str]:
    """Numbers ascend, words keep the plan's order, and instances go by name."""
    if isinstance(value, int | float):
        return value, ""
    return (levels.index(value), "") if value in levels else (-1, str(value))


def _mean(spec: FigureSpec, key: tuple[Any, ...], records: list[Record], known: Mapping[Any, Truth]) -> Point:
    measure = MEASURES[spec.y]
    values = _values(measure, records, known)
    if len(values) == 1:
        (sample,) = values.values()
    else:  # trials on one instance are not independent, so an instance counts once
        sample = [fmean(own) for own in values.values() if own]
    value, low, high = (share_of if measure.is_share else mean_of)(sample)
    point = _counted(spec, key[-1], key[:-1], records, known)
    return point._replace(value=value, low=low, high=high, n=len(sample))


def _box(spec: FigureSpec, key: tuple[Any, ...], records: list[Record], known: Mapping[Any, Truth]) -> Point:
    measure = MEASURES[spec.y]
    if measure.of_costs:
        costs = (np.array([np.inf if each.get("cost") is None else each["cost"]]) for each in records)
        by_instance = _measured(measure, records, costs, known)
    else:
        by_instance = [np.array(own)[:, None] for own in _values(measure, records, known).values() if own]
    point = _counted(spec, key[-1], key[:-1], records, known)
    return _summarised(spec, [point], by_instance)[0]


def _curves(
    spec: FigureSpec, groups: Mapping[tuple[Any, ...], list[Record]], known: Mapping[Any, Truth]
) -> list[Point]:
    """A trial that has ended keeps its cost. A line ends with its longest trial, unless all are proven."""
    axis = spec.x
    tracked = {key: [each for each in own if has_progress(each, axis)] for key, own in groups.items()}
    every = [each for own in tracked.values() for each in own]
    ends = [each[axis] for each in every if each[axis] > 0]
    firsts = [at for each in every for at in each["progress"][axis][:1] if at > 0]
    grid = np.geomspace(min(firsts + ends), max(ends), _MOMENTS)[:-1] if ends else np.empty(0)
    grid = grid.round(7 if axis == "seconds" else 0)
    points = []
    for key, own in tracked.items():
        if not (own and ends):
            points.append(_counted(spec, None, key, groups[key], known))
            continue
        proven = all(each["status"] in ("optimal", "infeasible") for each in own)
        end = max(ends) if proven else max(min(ends), *(each[axis] for each in own))
        moments = np.unique([*grid[grid < end], end])
        own = own + [each for each in groups[key] if each["status"] == "failed"]
        costs = [costs_at(each, axis, moments) for each in own]
        point, no_cover = _counted(spec, None, key, own, known), np.isinf(costs).sum(axis=0).tolist()
        line = [
            point._replace(x=x if axis == "seconds" else int(x), no_cover=count - point.failed)
            for x, count in zip(moments.tolist(), no_cover, strict=True)
        ]
        points += _summarised(spec, line, _measured(MEASURES[spec.y], own, costs, known))
    return points


def _values(measure: Measure, records: list[Record], known: Mapping[Any, Truth]) -> dict[Any, list[float]]:
    """By instance, of the trials that did not fail."""
    values: dict[Any, list[float]] = {}
    for record in (each for each in records if each["status"] != "failed"):
        own = values.setdefault(instance := instance_key(record), [])
        if (value := measure.value(record, known[instance])) is not None:
            own.append(value)
    return values


def _measured(
    measure: Measure, records: list[Record], costs: Iterable[np.ndarray], known: Mapping[Any, Truth]
) -> list[np.ndarray]:
    """For each instance that has the measure, a row for each of its trials."""
    assert measure.of_costs
    rows: dict[Any, list[np.ndarray]] = {}
    for record, own in zip(records, costs, strict=True):
        rows.setdefault(instance_key(record), []).append(own)
    values = (measure.of_costs(np.array(own), known[instance]) for instance, own in rows.items())
    return [each for each in values if each is not None]


def _summarised(spec: FigureSpec, points: list[Point], by_instance: list[np.ndarray]) -> list[Point]:
    """Gives each point the numbers of its column."""
    if not by_instance:
        return points
    middle: Any = np.median if spec.has_quartiles else np.mean
    sample = (
        by_instance[0] if len(by_instance) == 1 else np.array([middle(own, axis=0) for own in by_instance])
    )
    if not spec.has_quartiles:
        means = [fmean(column) for column in sample.T]
        return [each._replace(value=mean, n=len(sample)) for each, mean in zip(points, means, strict=True)]
    found = []
    for point, column in zip(points, quartiles(sample).T.tolist(), strict=True):
        least, low, value, high, most = (None if each == np.inf else each for each in column)
        found.append(point._replace(value=value, low=low, high=high, least=least, most=most, n=len(sample)))
    return found


def _counted(
    spec: FigureSpec, x: Any, series: tuple[Any, ...], records: list[Record], known: Mapping[Any, Truth]
) -> Point:
    """A point with its counts, and as yet no sample."""
    finished = [record for record in records if record["status"] != "failed"]
    facts = [known[instance] for instance in set(map(instance_key, finished))]
    return Point(
        x,
        series,
        value=None,
        low=None,
        high=None,
        n=0,
        trials=len(records),
        instances=len(facts),
        infeasible=sum(truth.feasible is False for truth in facts),
        unproven=sum(truth.feasible is not False and truth.optimum is None for truth in facts),
        zero_optimum=sum(truth.best_known == 0 for truth in facts),
        no_cover=sum(record["cost"] is None for record in finished),
        timed_out=sum(record["timed_out"] for record in finished),
        failed=len(records) - len(finished),
        local_search=spec.counts_evaluations and any(record.get("local_searches") for record in finished),
    )
