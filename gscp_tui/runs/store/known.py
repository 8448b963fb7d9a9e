"""The best that all stored runs together know of an instance. Results belong to its content."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result, Status, relative_gap
from gscp_tui.model.verify import first_violation, total_cost
from gscp_tui.runs.store.arrays import read_instance
from gscp_tui.runs.store.content import content_digest
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import ListedRun, list_runs
from gscp_tui.runs.store.records import RunStatus

_RANKS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 2}


@dataclass(frozen=True)
class CombinedStatus:
    """As the runs' statuses tell it. One run may give the cover and another the bound."""

    best: ListedRun
    """The run with the cheapest cover, or else with a proof that there is none, or else the newest."""
    status: Status
    cost: float | None
    bound: float | None
    going: ListedRun | None
    """A run that has not ended: one with a worker before a queued one, and the newest of those."""

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.bound)


def combined_status(runs: Sequence[ListedRun]) -> CombinedStatus | None:
    """From runs of one content. A partial plan is no cover."""
    if not runs:
        return None
    best = min(runs, key=_rank)
    status, cost = best.status.status, _cover_cost(best)
    bounds = [each.status.bound for each in runs if each.status.bound is not None]
    bound = max((each for each in bounds if cost is None or each <= cost), default=None)
    if cost is not None and bound == cost:
        status = "optimal"
    active = (each for each in runs if each.status.active)
    going = max(active, key=lambda each: (each.status.has_worker, each.info.created), default=None)
    return CombinedStatus(best, status, cost, None if status == "infeasible" else bound, going)


def _cover_cost(listed: ListedRun) -> float | None:
    return listed.status.cost if listed.status.status in ("optimal", "feasible") else None


def _rank(listed: ListedRun) -> tuple[float, ...]:
    status = listed.status
    return _RANKS[status.status], _cover_cost(listed) or 0, status.status != "optimal", -listed.info.created


class RunsByContent:
    """Sorts runs by content. One that stored no digest gets it from its copy of the instance, once."""

    def __init__(self) -> None:
        self._digests: dict[str, str] = {}

    def group(self, runs: Iterable[ListedRun], sizes: set[tuple[int, int]]) -> dict[str, list[ListedRun]]:
        """``sizes`` are the (groups, resources) of the instances that are asked about."""
        found = defaultdict(list)
        for listed in runs:
            info = listed.info
            if (info.groups, info.resources) not in sizes:
                continue
            if not info.content and info.id not in self._digests:
                self._digests[info.id] = ""
                with suppress(InputError):
                    self._digests[info.id] = content_digest(read_instance(listed.run.files.instance))
            found[info.content or self._digests[info.id]].append(listed)
        return found


def best_known(instance: Instance) -> Result | None:
    """The best stored cover, verified against this instance, with the highest bound of any run.

    ``run`` names the run that found it. None if the instance has never been run.
    """
    runs = RunsByContent().group(list_runs(), {(instance.m, instance.n)}).get(content_digest(instance), [])
    while known := combined_status(runs):
        with suppress(InputError):
            result = known.best.run.result(known.best.status)
            if known.cost is None and result.status == known.status:
                return replace(result, bound=None if result.cost is not None else known.bound)
            cover = instance.assignment(result.assignment or {})
            if not first_violation(instance, cover) and (cost := total_cost(instance, cover)) == result.cost:
                bound = known.bound if cost == known.cost else result.bound
                return replace(result, status="optimal" if bound == cost else "feasible", bound=bound)
        runs.remove(known.best)
    return None


class BestKnown(NamedTuple):
    """What a run is measured against: the best cover and bound of any stored run, or of a reference run."""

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


class BestKnownFinder:
    """Keeps what cannot change between two calls."""

    def __init__(self) -> None:
        self._contents = RunsByContent()
        self._references: dict[Run, ListedRun] = {}

    def of(self, wanted: Sequence[ListedRun], runs: Sequence[ListedRun]) -> dict[str, BestKnown]:
        """For the wanted runs by their ids, and others of their sizes, from all runs."""
        found: dict[str, BestKnown] = {}
        sizes = {(each.info.groups, each.info.resources) for each in wanted}
        for content, alike in self._contents.group(runs, sizes).items():
            references = [each for each in map(self._reference, alike) if each]
            if content and (known := combined_status(every := alike + references)):
                peers = (each for each in every if each.info.settings.spec.proves)
                best = BestKnown(
                    known.cost,
                    known.bound,
                    "" if known.best in references else known.best.info.id,
                    bool(references) or any(each.status.has_worker or each.status.bound for each in peers),
                    any(each.status.active for each in references),
                    sum(each.status.status in ("optimal", "feasible") for each in every),
                )
                found |= dict.fromkeys((each.info.id for each in alike), best)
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


def best_known_for_run(run_id: str) -> BestKnown:
    runs = list_runs()
    return (
        BestKnownFinder().of([each for each in runs if each.info.id == run_id], runs).get(run_id, BestKnown())
    )
