"""Ranks solvers by the cost of their covers, and tests whether they differ.

Over several instances this follows Demšar, "Statistical comparisons of classifiers over multiple data
sets" (2006): each instance counts once, and two solvers meet in Wilcoxon's signed-rank test. Seeds on one
instance are not paired, since seed 3 of one solver has nothing to do with seed 3 of another. So there the
test is Wilcoxon's rank-sum test, which is Mann and Whitney's.
"""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.text import counted, listed, quoted
from gscp_tui.runs.comparing import by_setting
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.solvers.catalog import LIMITS
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.figures import label_of
from gscp_tui.studies.measures import Record, identified, instance_key
from gscp_tui.studies.plan import Experiment, StudyPlan

LEVEL = 0.05
MOST_TESTED = 20
"""Solvers. More make too many pairs to read, and leave the tests no power."""
_PERMUTATIONS = 20_000
"""Enough to enumerate every split of 8 seeds against 8."""

Verdict = Literal["better", "worse", "equal", "not significant", "sample too small"]


class Entry(NamedTuple):
    """One trial or run."""

    solver: str
    instance: Hashable
    cost: float | None
    failed: bool = False
    local_search: bool = False


class Standing(NamedTuple):
    solver: str
    mean_rank: float
    """From 1, the best, to the number of solvers."""
    wins: int
    ties: int
    losses: int
    trials: int
    no_cover: int
    failed: int
    local_search: bool


class Pair(NamedTuple):
    """As the solver with the better mean rank sees it."""

    solver: str
    against: str
    wins: int
    ties: int
    losses: int
    p: float
    p_holm: float
    verdict: Verdict


@dataclass(frozen=True)
class Comparison:
    sample: Literal["instances", "seeds"]
    instances: int
    solvers: list[Standing]
    """The best first. Empty if there is nothing to compare, and then the notes say why."""
    pairs: list[Pair]
    notes: list[str]
    """The method, and all that qualifies the numbers, in sentences."""

    @property
    def test(self) -> str | None:
        if not self.pairs:
            return None
        return "Wilcoxon signed-rank" if self.sample == "instances" else "Wilcoxon rank-sum"

    def to_dict(self) -> dict[str, Any]:
        return {
            "sample": self.sample,
            "instances": self.instances,
            "test": self.test,
            "solvers": [each._asdict() for each in self.solvers],
            "pairs": [each._asdict() for each in self.pairs],
            "notes": self.notes,
        }


def compare_trials(plan: StudyPlan, records: Iterable[Record], experiment: str | None = None) -> Comparison:
    """Of one experiment: by default the first that has several solvers or settings."""
    chosen = _experiment(plan, experiment)
    own = [each for each in identified(records) if each["experiment"] == chosen.name]
    labels = {frozenset(each.factors.items()): label_of(each.factors) for each in chosen.variants}
    names = {name for each in chosen.variants for name in each.factors}
    entries = []
    for record in (each for each in own if not each["reference"]):
        factors = frozenset(item for item in record["factors"].items() if item[0] in names)
        if factors in labels:
            facts = record.get("cost"), record["status"] == "failed", bool(record.get("local_searches"))
            entries.append(Entry(labels[factors], instance_key(record), *facts))
    notes = []
    if others := [each.name for each in plan.experiments if each is not chosen]:
        notes.append(f"This is the experiment {chosen.name}; the study also has {listed(others)}.")
    settings = {label_of(each.factors): each.settings for each in chosen.variants}
    return compare(entries, settings, notes)


def _experiment(plan: StudyPlan, name: str | None) -> Experiment:
    for each in plan.experiments:
        if each.name == name or (name is None and len(each.variants) > 1):
            return each
    if name is None:
        return plan.experiments[0]
    names = listed([each.name for each in plan.experiments], 20)
    raise InputError(f"the study has no experiment {quoted(name)}, only {names}")


def compare_runs(runs: Sequence[ListedRun]) -> Comparison:
    """Runs that differ only in their instances and seeds are one solver. Of repeats, the newest counts."""
    begun = [each for each in runs if each.status.state != "queued"]
    instances = {each.info.id: each.info.digest or each.info.instance for each in begun}
    entries, settings, early = [], {}, 0
    for label, alike in by_setting([each._replace(info=replace(each.info, digest="")) for each in begun]):
        settings[label] = alike[0].info.settings
        oldest_first = sorted(alike, key=lambda each: each.info.created)
        distinct = {(instances[each.info.id], each.info.settings["seed"]): each for each in oldest_first}
        for (instance, _), (_, _, status) in distinct.items():
            cost = status.cost if status.status in ("optimal", "feasible") else None
            facts = status.state == "failed", bool(status.stats.get("local_searches"))
            entries.append(Entry(label, instance, cost, *facts))
            early += status.state not in ("finished", "failed")
    counts = {
        "Left out: {} still in the queue.": len(runs) - len(begun),
        "Left out: {} with the same instance, settings and seed as a newer one.": len(begun) - len(entries),
        "Counted with the best cover so far: {} that had not finished.": early,
    }
    return compare(entries, settings, [text.format(counted(n, "run")) for text, n in counts.items() if n])


def compare(
    entries: Sequence[Entry], settings: Mapping[str, Settings], notes: Sequence[str] = ()
) -> Comparison:
    """``settings`` names the solvers. No cover is dearer than any cover, and so is a failure."""
    costs: dict[Hashable, dict[str, list[float]]] = {}
    for each in entries:
        cost = math.inf if each.failed or each.cost is None else each.cost
        costs.setdefault(each.instance, {}).setdefault(each.solver, []).append(cost)
    shared = {instance: own for instance, own in costs.items() if len(own) == len(settings)}
    kept = {instance: own for instance, own in shared.items() if min(map(min, own.values())) < math.inf}
    counts = {
        "Left out: {} that not every solver has run on.": len(costs) - len(shared),
        "Left out: {} on which no solver found a cover.": len(shared) - len(kept),
    }
    notes = [*notes, *(text.format(counted(n, "instance")) for text, n in counts.items() if n)]
    if len(settings) < 2:
        return Comparison("instances", 0, [], [], ["A comparison needs two solvers or settings.", *notes])
    if not kept:
        return Comparison("instances", 0, [], [], ["There is no instance to compare the solvers on.", *notes])
    paired = len(kept) > 1
    samples = {
        name: np.array([np.median(own[name]) if paired else own[name] for own in kept.values()]).ravel()
        for name in settings
    }
    standings = _standings(samples, paired, [each for each in entries if each.instance in kept])
    pairs = _pairs({each.solver: samples[each.solver] for each in standings}, paired)
    found = Comparison("instances" if paired else "seeds", len(kept), standings, pairs, [])
    return replace(found, notes=[*_method(found), *_caveats(found, settings), *notes])


def _score(ours: np.ndarray, theirs: np.ndarray, paired: bool) -> tuple[int, int, int]:
    """Wins, ties and losses: instance by instance, or of each seed against each of the other's."""
    if paired:
        return int((ours < theirs).sum()), int((ours == theirs).sum()), int((ours > theirs).sum())
    cheaper, no_dearer = (int(np.sort(theirs).searchsorted(ours, side).sum()) for side in ("left", "right"))
    return len(ours) * len(theirs) - no_dearer, no_dearer - cheaper, cheaper


def _standings(samples: Mapping[str, np.ndarray], paired: bool, entries: Sequence[Entry]) -> list[Standing]:
    trials = Counter(each.solver for each in entries)
    no_cover = Counter(each.solver for each in entries if each.cost is None and not each.failed)
    failed = Counter(each.solver for each in entries if each.failed)
    local = {each.solver for each in entries if each.local_search}
    standings = []
    for name, ours in samples.items():
        scores = [_score(ours, theirs, paired) for other, theirs in samples.items() if other != name]
        rank = 1 + math.fsum((losses + ties / 2) / (wins + ties + losses) for wins, ties, losses in scores)
        wins, ties, losses = map(sum, zip(*scores, strict=True))
        counts = trials[name], no_cover[name], failed[name]
        standings.append(Standing(name, round(rank, 9), wins, ties, losses, *counts, name in local))
    return sorted(standings, key=lambda each: each.mean_rank)


class _Test(NamedTuple):
    p: float
    least_p: float
    """What samples of this size give at best."""
    first_is_cheaper: bool


def _pairs(samples: Mapping[str, np.ndarray], paired: bool) -> list[Pair]:
    names = list(itertools.combinations(samples, 2)) if len(samples) <= MOST_TESTED else []
    tests = [(_signed_rank if paired else _rank_sum)(samples[one], samples[other]) for one, other in names]
    pairs = []
    for (one, other), test, p_holm in zip(names, tests, holm([each.p for each in tests]), strict=True):
        wins, ties, losses = _score(samples[one], samples[other], paired)
        verdict: Verdict = "not significant"
        if p_holm < LEVEL:
            verdict = "better" if test.first_is_cheaper else "worse"
        elif not wins and not losses:
            verdict = "equal"
        elif test.least_p * len(tests) >= LEVEL:
            verdict = "sample too small"
        pairs.append(Pair(one, other, wins, ties, losses, test.p, p_holm, verdict))
    return pairs


def _signed_rank(ours: np.ndarray, theirs: np.ndarray) -> _Test:
    """On differences as shares of the dearer cost, so that instances with large costs weigh no more."""
    from scipy import stats

    ours, theirs = ours[ours != theirs], theirs[ours != theirs]
    if not len(ours):
        return _Test(1.0, 1.0, False)
    dearer = np.maximum(ours, theirs)
    shares = np.where(np.isinf(dearer), 2.0, 1 - np.minimum(ours, theirs) / dearer)
    differences = np.where(ours < theirs, -1, 1) * stats.rankdata(shares.round(12))
    return _Test(float(stats.wilcoxon(differences).pvalue), 2.0 ** (1 - len(ours)), differences.sum() < 0)


def _rank_sum(ours: np.ndarray, theirs: np.ndarray) -> _Test:
    """By permutation where a sample is small: with ties, the normal approximation overstates the evidence."""
    from scipy import stats

    n, ranks = len(ours), stats.rankdata(np.concatenate([ours, theirs]))
    least_p = 2 / math.comb(len(ranks), n)
    if np.ptp(ranks) == 0:
        return _Test(1.0, least_p, False)
    if min(n, len(theirs)) == 1:  # which SciPy does not permute
        lone = ranks[0 if n == 1 else -1]
        p = min(1.0, 2 * min((ranks <= lone).mean(), (ranks >= lone).mean()))
    else:
        permuting = stats.PermutationMethod(_PERMUTATIONS, batch=1000, rng=np.random.default_rng(1))
        method = permuting if min(n, len(theirs)) <= 8 else "asymptotic"
        p = stats.mannwhitneyu(ranks[:n], ranks[n:], method=method).pvalue
    return _Test(float(p), least_p, ranks[:n].mean() < ranks[n:].mean())


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted, so that the chance of any false finding among them stays at the level."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1).tolist()


def _method(found: Comparison) -> list[str]:
    if found.sample == "instances":
        sample = (
            f"The sample is {found.instances:,} instances, each with a solver's median cost over its seeds."
        )
        test = "Wilcoxon's signed-rank test on the relative differences in cost, without the ties"
    else:
        sample = "The sample is the seeds on one instance. Each seed meets each seed of the other solvers."
        test = "Wilcoxon's rank-sum (Mann-Whitney) test, since the seeds of two solvers are not paired"
    if not found.pairs:
        return [sample, f"Pairs are tested only among {MOST_TESTED} solvers or fewer."]
    pairs = counted(len(found.pairs), "pair")
    return [
        sample,
        f"p is two-sided, from {test}. Verdicts are at {LEVEL:.0%}, after Holm's correction for {pairs}.",
    ]


def _caveats(found: Comparison, settings: Mapping[str, Settings]) -> list[str]:
    notes = []
    if any(each.verdict == "sample too small" for each in found.pairs):
        level, paired = LEVEL / len(found.pairs), found.sample == "instances"
        least = next(n for n in itertools.count(2) if 2 / (2**n if paired else math.comb(2 * n, n)) < level)
        what = "instances on which the two differ" if paired else "seeds of each solver"
        notes.append(
            f"Where the sample is too small, nothing can be concluded: it takes at least {least} {what}."
        )
    if any(each.no_cover or each.failed for each in found.solvers):
        notes.append("A trial that failed or found no cover counts as dearer than any cover.")
    limits = {tuple(each[name] for name in (*LIMITS, "target")) for each in settings.values()}
    if len(limits) > 1:
        notes.append("The solvers did not all have the same limits.")
    local = [each.solver for each in found.solvers if each.local_search]
    if local and any(each["evaluations"] for each in settings.values()):
        notes.append(
            f"Local search, which evaluations do not count, is also used by {listed(local, len(local))}."
        )
    return notes
