"""What the commands, the workers and the Python API may ask of a search of any kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result, Status
from gscp_tui.solvers.base import State
from gscp_tui.solvers.census import Census
from gscp_tui.solvers.compiling.background import Compilation
from gscp_tui.solvers.events import End, Ending, Note
from gscp_tui.solvers.history import NO_ROWS, Mark
from gscp_tui.solvers.settings import Settings

SLICE = 0.05
"""Seconds of work between two looks at signals and commands."""


@dataclass
class Slice:
    """What one slice of work brought."""

    rows: np.ndarray
    improved: bool = False
    notes: list[Note] = field(default_factory=list)


Observer = Callable[["BaseSearch", Slice], End | None]
"""Is shown each slice, and may end the search."""


class BaseSearch(ABC):
    """Call ``advance`` until there is an ``ending``, then ``close``; or call ``run``, which does both."""

    def __init__(self, instance: Instance, compilation: Compilation | None) -> None:
        self.instance, self.steps, self.seconds = instance, 0, 0.0
        self.compilation = compilation
        """None once the solver itself is at work."""
        self.observer: Observer | None = None
        self._stopped: Ending | None = None
        """Set if the observer has ended the search."""

    def advance(self, seconds: float = SLICE, steps: int | None = None) -> Slice:
        """Works for about this long and at most this many steps; less if a better cover turns up."""
        if self.ending:
            return Slice(NO_ROWS)
        made = self._advance(seconds, steps)
        if self.observer and (end := self.observer(self, made)):
            self._stopped = Ending(end)
        return made

    def run(self) -> Self:
        try:
            while not self.ending:
                self.advance()
        finally:
            self.close()
        return self

    def close(self) -> None:
        """As ``suspend``, at the end."""
        self.suspend()

    @abstractmethod
    def suspend(self) -> None:
        """Stops the solver's threads and processes. A later ``advance`` goes on from there."""

    @property
    @abstractmethod
    def is_busy(self) -> bool:
        """Whether work is under way that has outlasted its slice. ``save`` may wait for it."""

    @property
    @abstractmethod
    def ending(self) -> Ending | None:
        """Why the search is over; None while it can go on."""

    @property
    def ended(self) -> str | None:
        """The ending in words."""
        return None if (ending := self.ending) is None else str(ending)

    @property
    def settings(self) -> Settings:
        """Assigning to them changes the limits and the solver's operators."""
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._steer(settings)
        self._settings = settings

    @property
    def evaluations(self) -> int:
        return 0

    @property
    @abstractmethod
    def status(self) -> Status: ...

    @property
    @abstractmethod
    def cost(self) -> float | None: ...

    @property
    @abstractmethod
    def bound(self) -> float | None: ...

    @property
    @abstractmethod
    def missing(self) -> int:
        """The places that the best plan leaves empty."""

    @abstractmethod
    def stats(self) -> dict[str, float]: ...

    def describe_step(self) -> dict[str, Any]:
        """What the last step did, as JSON values, for someone stepping through a run."""
        return {}

    def census(self) -> Census | None:
        """The population, if there is one."""
        return None

    @abstractmethod
    def result(self) -> Result: ...

    @abstractmethod
    def save(self) -> State:
        """Everything that ``restore`` needs, beside the instance and the settings."""

    @abstractmethod
    def restore(self, state: State) -> None:
        """Continues from a saved state, in a newly made search."""

    @abstractmethod
    def raise_bound(self, bound: float) -> None:
        """Takes one that this run reported earlier."""

    @abstractmethod
    def _advance(self, seconds: float, steps: int | None) -> Slice:
        """One slice of a search that has not ended."""

    @abstractmethod
    def _steer(self, settings: Settings) -> None:
        """Takes new settings, or refuses them with an ``InputError``."""

    def _mark(self) -> Mark:
        return Mark(self.steps, self.seconds, self.cost, self.bound)
