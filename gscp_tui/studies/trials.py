"""Spells a plan out into trials: one solver setting and one seed on one instance."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.solvers.own.naming import described
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.plan import Experiment, Factors, StudyPlan

MOST_TRIALS = 500_000

Files = Mapping[str, Sequence[Sequence[str]]]
"""For each experiment on files, the name of each instance and the file that holds the study's copy."""


class Source(NamedTuple):
    """Where an instance comes from: the generator, or a stored copy."""

    name: str
    factors: Factors
    generate: Mapping[str, Any] | None = None
    file: str | None = None


@dataclass(frozen=True, slots=True)
class Trial:
    key: str
    """The same for the same trial in every version and every resume, and unique in its study."""
    kind: str
    """Shared by the trials that should take about equally long."""
    experiment: str
    source: Source
    settings: Settings
    factors: Factors | None
    """Of the solver. None for a reference, which no figure shows."""
    seed: int

    def task(self) -> dict[str, Any]:
        """All that a worker needs, as JSON values. A trial takes one core unless its plan says otherwise."""
        task = {
            "generate": self.source.generate,
            "file": self.source.file,
            "solver": self.settings.solver,
            "given": {"jobs": 1, **self.settings.given, "seed": self.seed},
        }
        if (own := self.settings.own) and (code := own.algorithm) and code.origin:
            return task | {"algorithm": described(own), "source": code.source, "origin": asdict(code.origin)}
        return task

    def record(self, outcome: dict[str, Any]) -> dict[str, Any]:
        """What is stored."""
        return {
            "trial": self.key,
            "experiment": self.experiment,
            "instance": self.source.name,
            "factors": {**self.source.factors, **(self.factors or {})},
            "reference": self.factors is None,
            "solver": self.settings.solver,
            "seed": self.seed,
            **outcome,
        }


def count_trials(plan: StudyPlan, files: Files) -> int:
    total = sum(
        (len(files[each.name]) if each.files else len(each.families) * each.draws)
        * (len(each.variants) * len(each.seeds) + (each.reference is not None))
        for each in plan.experiments
    )
    if total > MOST_TRIALS:
        raise InputError(f"the plan makes {total:,} trials; the limit is {MOST_TRIALS:,}")
    return total


def all_trials(plan: StudyPlan, files: Files) -> list[Trial]:
    """In an order that advances every point of every figure at the same pace."""
    placed = [
        pair
        for number, experiment in enumerate(plan.experiments, 1)
        for pair in _trials_of(experiment, number, plan.seed, files)
    ]
    return [trial for _, trial in sorted(placed, key=lambda pair: pair[0])]


def _trials_of(experiment: Experiment, number: int, seed: int, files: Files) -> Iterator[tuple[float, Trial]]:
    """Each trial, with how far into the study it belongs, from 0 to 1."""
    name, seeds = experiment.name, experiment.seeds
    for place, draw, source in _sources(experiment, seed, files):
        if experiment.reference:
            kind = f"e{number}-i{place}-ref"
            trial = Trial(f"{kind}-d{draw + 1}", kind, name, source, experiment.reference, None, 1)
            yield draw / experiment.draws, trial
        for k, solver_seed in enumerate(seeds):
            for v, variant in enumerate(experiment.variants, 1):
                kind = f"e{number}-i{place}-v{v}"
                key = f"{kind}-d{draw + 1}-s{solver_seed}"
                trial = Trial(key, kind, name, source, variant.settings, variant.factors, solver_seed)
                yield (draw + k / len(seeds)) / experiment.draws, trial


def _sources(experiment: Experiment, seed: int, files: Files) -> Iterator[tuple[int, int, Source]]:
    for place, (name, file) in enumerate(files.get(experiment.name, ()), 1):
        yield place, 0, Source(name, {"instance": name}, file=file)
    for place, family in enumerate(experiment.families, 1):
        for draw in range(experiment.draws):
            own = _draw_seed(seed, family.values, draw)
            yield place, draw, Source(f"seed {own}", family.factors, generate={**family.values, "seed": own})


def _draw_seed(seed: int, values: Mapping[str, Any], draw: int) -> int:
    """Depends on nothing else in the plan, so adding to a plan keeps its instances. Fits a spreadsheet."""
    text = json.dumps([seed, values, draw], sort_keys=True)
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:6])
