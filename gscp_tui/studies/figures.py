"""Turns trials into the points of figures, with their intervals and an account of what was left out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

from gscp_tui.studies.intervals import mean_of, share_of
from gscp_tui.studies.measures import MEASURES, Measure, Record, Truth, instance_key, truths
from gscp_tui.studies.plan import Experiment, FigureSpec, StudyPlan


class Point(NamedTuple):
    x: Any
    series: tuple[Any, ...]
    """A value for each of the figure's series factors; None where the solver has no such factor."""
    mean: float | None
    ci_low: float | None
    ci_high: float | None
    n: int
    """The sample: instances, each with its trials averaged. On a single instance, trials."""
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
        named = zip(self.spec.series, point.series, strict=True)
        return ", ".join(_level(name, value) for name, value in named if value is not None)


def _level(factor: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{factor.replace('_', ' ')} {f'{value:g}' if isinstance(value, float) else str(value).lower()}"


def figures_of(plan: StudyPlan, records: Iterable[Record]) -> list[Figure]:
    """The same figures whatever the order of the records."""
    by_experiment: dict[str, list[Record]] = {each.name: [] for each in plan.experiments}
    for record in records:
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
    names = (*spec.series, spec.x)
    groups: dict[tuple[Any, ...], list[Record]] = {}
    for record in records:
        factors = record["factors"]
        if record["reference"] or spec.x not in factors:
            continue
        if all(factors[name] in wanted for name, wanted in spec.only.items() if name in factors):
            groups.setdefault(tuple(map(factors.get, names)), []).append(record)
    levels = [experiment.levels(name) for name in names]

    def order(key: tuple[Any, ...]) -> list[tuple[float, str]]:
        return [_rank(value, own) for value, own in zip(key, levels, strict=True)]

    measure = MEASURES[spec.y]
    return Figure(spec, [_point(key, groups[key], measure, known) for key in sorted(groups, key=order)])


def _rank(value: Any, levels: list[Any]) -> tuple[float, str]:
    """Numbers ascend, words keep the plan's order, and instances go by name."""
    if isinstance(value, int | float):
        return value, ""
    return (levels.index(value), "") if value in levels else (-1, str(value))


def _point(
    key: tuple[Any, ...], records: list[Record], measure: Measure, known: Mapping[Any, Truth]
) -> Point:
    values: dict[Any, list[float]] = {}
    finished = [record for record in records if record["status"] != "failed"]
    for record in finished:
        instance = instance_key(record)
        own = values.setdefault(instance, [])
        if (value := measure.value(record, known[instance])) is not None:
            own.append(value)
    if len(values) == 1:
        (sample,) = values.values()
    else:  # trials on one instance are not independent, so an instance counts once
        sample = [fmean(own) for own in values.values() if own]
    facts = [known[instance] for instance in values]
    return Point(
        key[-1],
        key[:-1],
        *(share_of if measure.is_share else mean_of)(sample),
        n=len(sample),
        trials=len(records),
        instances=len(values),
        infeasible=sum(truth.feasible is False for truth in facts),
        unproven=sum(truth.feasible is not False and truth.optimum is None for truth in facts),
        zero_optimum=sum(truth.optimum == 0 for truth in facts),
        no_cover=sum(record["cost"] is None for record in finished),
        timed_out=sum(record["timed_out"] for record in finished),
        failed=len(records) - len(finished),
    )
