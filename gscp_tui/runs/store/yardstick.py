"""What a run is measured against: the best cover and bound that any stored run has for its instance."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import ListedRun, list_runs
from gscp_tui.runs.store.known import RunsByContent, known_from
from gscp_tui.runs.store.records import RunStatus


class Yardstick(NamedTuple):
    cost: float | None = None
    bound: float | None = None
    by: str = ""
    """The id of the run with that cover; empty if a reference run found it."""
    has_peer: bool = False
    """Whether a solver that proves has been run on the instance, or is at work."""
    searching: bool = False
    """Whether a reference run is going."""
    covers: int = 0
    """How many runs have a cover."""

    @property
    def proven(self) -> bool:
        """Whether the best known cover is optimal."""
        return self.cost is not None and self.cost == self.bound

    @property
    def is_telling(self) -> bool:
        """Whether matching it says anything. An instance's only cover is its best, however poor it is."""
        return self.proven or self.covers > 1

    def excess(self, status: RunStatus) -> float | None:
        """By what share a run's cover is dearer than the best known. Infinite if that is free."""
        if status.status not in ("optimal", "feasible") or status.cost is None:
            return None
        if self.cost is None or status.cost <= self.cost:
            return 0.0
        return status.cost / self.cost - 1 if self.cost else float("inf")


class Yardsticks:
    """Keeps what cannot change between two calls."""

    def __init__(self) -> None:
        self._contents = RunsByContent()
        self._references: dict[Run, ListedRun] = {}

    def of(self, wanted: Sequence[ListedRun], runs: Sequence[ListedRun]) -> dict[str, Yardstick]:
        """For the wanted runs by their ids, and others of their sizes, from all runs."""
        found: dict[str, Yardstick] = {}
        sizes = {(each.info.groups, each.info.resources) for each in wanted}
        for content, alike in self._contents.group(runs, sizes).items():
            references = [each for each in map(self._reference, alike) if each]
            if content and (known := known_from(every := alike + references)):
                peers = (each for each in every if each.info.settings.spec.proves)
                yardstick = Yardstick(
                    known.cost,
                    known.bound,
                    "" if known.best in references else known.best.info.id,
                    bool(references) or any(each.status.has_worker or each.status.bound for each in peers),
                    any(each.status.active for each in references),
                    sum(each.status.status in ("optimal", "feasible") for each in every),
                )
                found |= dict.fromkeys((each.info.id for each in alike), yardstick)
        return found

    def _reference(self, listed: ListedRun) -> ListedRun | None:
        known = self._references.get(listed.run)
        if listed.info.settings.spec.proves or (known and not known.status.active):
            return known
        with suppress(InputError, OSError):
            if (path := listed.run.files.reference).exists():
                run = Run(path)
                known = self._references[listed.run] = ListedRun(run, run.info(), run.status())
        return known


def yardstick_of(run_id: str) -> Yardstick:
    runs = list_runs()
    return Yardsticks().of([each for each in runs if each.info.id == run_id], runs).get(run_id, Yardstick())
