"""The shape that the local pool and the cluster share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from gscp_tui.studies.trials import Trial

Outcome = dict[str, Any]
"""What a worker measured, as JSON values."""
ATTEMPTS = 2
"""A worker can die for reasons that are not its trial's, so a trial gets a second one."""


def failure(cause: str) -> Outcome:
    return {"status": "failed", "error": cause}


class Executor(ABC):
    """Gives back each submitted trial exactly once, with its outcome."""

    @property
    def connected(self) -> bool:
        """Whether it knows yet how many workers there are."""
        return True

    @abstractmethod
    def workers(self) -> int:
        """How many trials can run at once just now."""

    @abstractmethod
    def has_room(self) -> bool: ...

    @abstractmethod
    def submit(self, trial: Trial) -> None: ...

    @abstractmethod
    def finished(self, timeout: float) -> Iterator[tuple[Trial, Outcome]]:
        """Waits up to this long for trials to end. Raises ``InputError`` if no trial can run any more."""

    @abstractmethod
    def close(self) -> None:
        """Abandons the trials under way."""
