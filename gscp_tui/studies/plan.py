"""What a study is: experiments that cross instances, solvers, values and seeds, and figures of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from gscp_tui.model.rules import Rule
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.measures import MEASURES

Factors = Mapping[str, Any]
"""The values that set one group of trials apart from another, by name."""
Kind = Literal["means", "box", "convergence", "ecdf"]
CURVES = ("convergence", "ecdf")
"""The kinds of figure whose x is the seconds or the evaluations within each trial."""


@dataclass(frozen=True)
class Variant:
    """A solver with one value for each parameter."""

    settings: Settings
    factors: Factors


@dataclass(frozen=True)
class Family:
    """One setting of the generator, to be drawn from many times."""

    values: Mapping[str, Any]
    factors: Factors


@dataclass(frozen=True)
class Experiment:
    name: str
    files: tuple[str, ...]
    """As the plan spells them: files, folders and patterns. Empty if the instances are generated."""
    families: tuple[Family, ...]
    draws: int
    variants: tuple[Variant, ...]
    seeds: tuple[int, ...]
    reference: Settings | None
    """Run once on each instance, only to prove its optimum."""

    def check_rules(self, used: frozenset[Rule]) -> None:
        """Refuses rules that one of its solvers does not take."""
        for settings in filter(None, [*(each.settings for each in self.variants), self.reference]):
            settings.spec.check_rules(used)

    def factor_names(self) -> list[str]:
        """Those of the instances, then those of the solvers."""
        groups = [*(each.factors for each in self.families), *(each.factors for each in self.variants)]
        names = [name for factors in groups for name in factors]
        return list(dict.fromkeys(["instance", *names] if self.files else names))

    def levels(self, factor: str) -> list[Any]:
        """A factor's values in the plan's order. Those of ``instance`` are known only from the files."""
        groups = [*(each.factors for each in self.families), *(each.factors for each in self.variants)]
        return list(dict.fromkeys(factors[factor] for factors in groups if factor in factors))


@dataclass(frozen=True)
class FigureSpec:
    name: str
    """The stem of its files."""
    title: str
    experiment: str
    x: str
    y: str
    """A key of ``MEASURES``."""
    series: tuple[str, ...]
    """One line for each combination of these factors. Trials that differ only in others are pooled."""
    only: Mapping[str, tuple[Any, ...]]
    kind: Kind = "means"
    counts_evaluations: bool = False
    """Whether evaluations are its x axis or its solvers' limit."""

    @property
    def is_curve(self) -> bool:
        return self.kind in CURVES

    @property
    def has_quartiles(self) -> bool:
        return self.kind in ("box", "convergence")

    @property
    def y_label(self) -> str:
        measure = MEASURES[self.y]
        return ("median " if self.has_quartiles else "" if measure.is_share else "mean ") + measure.label


@dataclass(frozen=True)
class StudyPlan:
    name: str
    seed: int
    experiments: tuple[Experiment, ...]
    figures: tuple[FigureSpec, ...]

    def quick(self) -> "StudyPlan":
        """A twentieth of the draws or, with files, of the seeds; at least five. A subset of the whole."""
        return replace(self, experiments=tuple(map(_thinned, self.experiments)))


def _thinned(experiment: Experiment) -> Experiment:
    if experiment.files:
        return replace(experiment, seeds=experiment.seeds[: _fewer(len(experiment.seeds))])
    return replace(experiment, draws=_fewer(experiment.draws))


def _fewer(count: int) -> int:
    return min(count, max(5, math.ceil(count / 20)))
