"""The best that all stored runs together know of an instance. Results belong to its content."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from gscp_tui.errors import InputError
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result, Status, relative_gap
from gscp_tui.model.verify import first_violation, total_cost
from gscp_tui.runs.store.arrays import read_instance
from gscp_tui.runs.store.content import content_digest
from gscp_tui.runs.store.index import ListedRun, list_runs

_RANKS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 2}


@dataclass(frozen=True)
class Known:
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


def known_from(runs: Sequence[ListedRun]) -> Known | None:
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
    return Known(best, status, cost, None if status == "infeasible" else bound, going)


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
    while known := known_from(runs):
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
