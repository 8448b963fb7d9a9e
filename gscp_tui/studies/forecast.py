"""Estimates the time that a study has left."""

from collections import Counter
from collections.abc import Iterable

from gscp_tui.studies.trials import Trial


class Forecast:
    """Expects each trial to take as long as those of its kind have, at the throughput seen so far."""

    def __init__(self, trials: Iterable[Trial]) -> None:
        self._left = Counter(trial.kind for trial in trials)
        self._done: Counter[str] = Counter()
        self._work: dict[str, float] = {}
        self._first: float | None = None
        self._work_since_first = 0.0

    @property
    def has_begun(self) -> bool:
        return self._first is not None

    def count(self, trial: Trial, work: float, now: float | None = None) -> None:
        """Takes a finished trial's seconds of work. ``now`` is None for one from before a resume."""
        self._left[trial.kind] -= 1
        self._done[trial.kind] += 1
        self._work[trial.kind] = self._work.get(trial.kind, 0.0) + work
        if self._first is None:
            self._first = now  # start-up and compiling lie before this
        else:
            self._work_since_first += work

    def seconds_left(self, now: float) -> float | None:
        if self._first is None or now - self._first < 1 or not self._work_since_first:
            return None
        typical = sum(self._work.values()) / self._done.total()
        work_left = sum(
            left * (self._work[kind] / self._done[kind] if kind in self._work else typical)
            for kind, left in self._left.items()
        )
        return work_left * (now - self._first) / self._work_since_first
