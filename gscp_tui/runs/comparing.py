"""Runs side by side: which are seeds of one setting, what sets the settings apart, and their curves."""

import csv
import io
import statistics
from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gscp_tui.formats.endings import output_as
from gscp_tui.formats.export import as_text
from gscp_tui.model.text import shortened
from gscp_tui.runs import wording
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.runs.store.records import RunInfo
from gscp_tui.solvers.catalog import LIMITS

_NO_PART_OF_A_SETTING = ("seed", "scheduler")
_EARLY, _MOST_PROGRESS = 0.1, 0.8


class Seeds(NamedTuple):
    """Runs that differ in nothing but their seeds."""

    label: str
    runs: list[ListedRun]

    @property
    def costs(self) -> list[float]:
        """Of the runs that have a cover."""
        covered = (each.status for each in self.runs if each.status.status in ("optimal", "feasible"))
        return [status.cost for status in covered if status.cost is not None]


class Summary(NamedTuple):
    setting: str
    runs: int
    covers: int
    mean: float | None
    sd: float | None
    best: float | None
    worst: float | None
    best_known: float | None
    mean_excess: float | None
    """The share by which the mean is above the best known."""
    mean_seconds: float
    ids: str


def setting_of(info: RunInfo) -> Hashable:
    """The same for seeds of one setting."""
    changes = tuple((each.step, *sorted(each.after.items())) for each in info.settings.changes)
    solver = info.settings.solver, info.settings.spec.algorithm, info.settings.close_to
    return info.digest, solver, info.start_from, tuple(_first_values(info).items()), changes


def _first_values(info: RunInfo) -> dict[str, object]:
    """``jobs`` counts as it was given, since its default is this machine's."""
    first = info.settings.at(-1) if info.settings.changes else info.settings
    names = (each.name for each in first.spec.parameters if each.name not in _NO_PART_OF_A_SETTING)
    return {name: first.given.get(name) if name == "jobs" else first[name] for name in names}


def by_setting(
    runs: Sequence[ListedRun], instance_label: Callable[[RunInfo], str] = lambda info: info.instance
) -> list[Seeds]:
    """In the order of their first runs. The label is the runs' name, or else what sets them apart."""
    groups: dict[Hashable, list[ListedRun]] = {}
    for each in runs:
        groups.setdefault(setting_of(each.info), []).append(each)
    apart = _what_differs([group[0].info for group in groups.values()], instance_label)
    names = [
        ", ".join(dict.fromkeys(each.info.name for each in group if each.info.name))
        for group in groups.values()
    ]
    labels = [
        name if name and names.count(name) == 1 else ": ".join(filter(None, (name, words)))
        for name, words in zip(names, apart, strict=True)
    ]
    return [
        Seeds(label if labels.count(label) == 1 else f"{label} ({group[0].info.id})", group)
        for label, group in zip(labels, groups.values(), strict=True)
    ]


def _what_differs(infos: Sequence[RunInfo], instance_label: Callable[[RunInfo], str]) -> list[str]:
    values = [_first_values(info) for info in infos]
    several_instances = len({info.digest for info in infos}) > 1
    several_solvers = len({info.settings.solver for info in infos}) > 1
    labels = []
    for info, own in zip(infos, values, strict=True):
        peers = [
            each
            for each, other in zip(values, infos, strict=True)
            if other.settings.solver == info.settings.solver
        ]
        words = [shortened(instance_label(info), 24)] * several_instances + [
            info.settings.solver
        ] * several_solvers
        differing = [name for name, value in own.items() if any(each[name] != value for each in peers)]
        given = [name for name in differing if name in info.settings.at(-1).given]
        words += [wording.setting(name, own[name]) for name in given or differing]
        words += [f"{wording.changed(each)} from {each.step:,}" for each in info.settings.changes]
        words += [f"from {info.start_from}"] if info.start_from else []
        labels.append(", ".join(words) or info.settings.solver)
    return labels


def telling_settings(infos: Sequence[RunInfo]) -> dict[str, list[str]]:
    """By run, those of its given settings that another run of its instance and solver lacks; limits last."""
    peers: dict[Hashable, list[RunInfo]] = {}
    for info in infos:
        peers.setdefault((info.digest, info.settings.solver), []).append(info)
    told = {}
    for alike in peers.values():
        shared = set.intersection(*(set(info.settings.given.items()) for info in alike))
        for info in alike:
            own = [
                (name, value)
                for name, value in info.settings.given.items()
                if (name, value) not in shared and name not in _NO_PART_OF_A_SETTING
            ]
            own.sort(key=lambda each: each[0] in LIMITS)
            told[info.id] = [wording.setting(*each) for each in own]
    return told


def summary_of(seeds: Seeds, best_known_by_run: Mapping[str, BestKnown]) -> Summary:
    costs, known = seeds.costs, best_known_by_run.get(seeds.runs[0].info.id, BestKnown()).cost
    mean = statistics.fmean(costs) if costs else None
    return Summary(
        seeds.label,
        len(seeds.runs),
        len(costs),
        mean,
        statistics.stdev(costs) if len(costs) > 1 else None,
        min(costs, default=None),
        max(costs, default=None),
        known,
        max(0.0, mean / known - 1) if known and mean is not None else None,
        statistics.fmean(each.status.seconds for each in seeds.runs),
        " ".join(each.info.id for each in seeds.runs),
    )


def write_summaries(rows: Sequence[Summary], path: Path, overwrite: bool = False) -> None:
    text = io.StringIO()
    cells = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows([Summary._fields, *cells])
    with output_as(".csv", path, overwrite=overwrite) as file:
        file.write(text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig"))


class Band(NamedTuple):
    """Step curves: each value holds until the next ``x``. NaN where there is none."""

    x: np.ndarray
    median: np.ndarray
    low: np.ndarray
    high: np.ndarray


def band_of(runs: Sequence[ListedRun], histories: Sequence[np.ndarray], by_time: bool) -> Band:
    """Of the best covers. No cover counts as the dearest, and a run that has ended keeps its last."""
    column = "seconds" if by_time else "step"
    curves = []
    for rows in histories:
        falls = np.diff(np.nan_to_num(rows["cost"], nan=-1), prepend=-1) != 0
        curves.append((rows[column][falls].astype(float), rows["cost"][falls]))
    end = max(each.status.seconds if by_time else each.status.steps for each in runs)
    x = np.unique(np.concatenate([[end], *(at for at, _ in curves)]))
    costs = np.array([np.append(np.inf, cost)[at.searchsorted(x, side="right")] for at, cost in curves])
    figures = np.median(costs, axis=0), costs.min(axis=0), costs.max(axis=0)
    return Band(x, *(np.where(np.isfinite(each), each, np.nan) for each in figures))


def needs_log_x(x: np.ndarray, y: np.ndarray) -> bool:
    """Whether a falling curve would be an L on a linear axis, with most of its fall in the first tenth."""
    x, y = x[~np.isnan(y)], y[~np.isnan(y)]
    if len(x) < 3 or y[0] <= y.min():
        return False
    early = y[x <= _EARLY * x[-1]]
    return len(early) > 2 and bool(y[0] - early.min() >= _MOST_PROGRESS * (y[0] - y.min()))
