"""Replanning: the cover with the fewest new placements beside an earlier plan, and the cheapest of those.

It is two searches: one for the closest plan, and one for the cheapest cover, which gives the bound. Where
groups or places may stay empty, the cheapest comes first, and only those that it leaves empty may. Elsewhere
the closest begins, and the cheapest has one short turn, starting from that plan.
"""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.difference import moves_between
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.result import Result, Status
from gscp_tui.model.verify import first_violation, shortfall, total_cost, uncovered_by_name
from gscp_tui.solvers.answer import Plan, status_of, verified_plan
from gscp_tui.solvers.base import State, clock
from gscp_tui.solvers.base_search import BaseSearch, Slice
from gscp_tui.solvers.compiling.background import Compilation
from gscp_tui.solvers.compiling.loading import load_solver
from gscp_tui.solvers.events import End, Ending, Event, Note
from gscp_tui.solvers.history import Timeline
from gscp_tui.solvers.replan_costs import ReplanCosts
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.stopping import Limits
from gscp_tui.solvers.units import Units

_SHORT_TURN = 0.3
"""Where no group can be skipped, the seconds before the turn of the cheapest search, and in that turn."""
_SHARE_FOR_TIES, _LEAST_FOR_TIES = 0.5, 0.25
"""Once the least cost is proven, ties get this share of the time that it took, or else these seconds."""


def search_for(
    instance: Instance,
    settings: Settings,
    start: Assignment | None = None,
    compilation: Compilation | None = None,
) -> BaseSearch:
    return (Search if settings.close_to is None else Replan)(instance, settings, start, compilation)


class Replan(BaseSearch):
    """Its ``cost``, ``bound`` and ``status`` concern the instance's own costs."""

    _search: Search
    """The one at work."""

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        start: Assignment | None,
        compilation: Compilation | None,
    ) -> None:
        assert settings.close_to is not None
        if start is not None and (wrong := first_violation(instance, start, settings["partial"])):
            raise InputError(f"the cover to start from is not valid: {wrong}")
        if compilation is None:
            load_solver(settings.variant(instance))  # before the clock starts
        began = clock()
        super().__init__(instance, compilation)
        self._settings, self._close_to = settings, settings.close_to
        self._costs = costs = ReplanCosts(instance, settings.close_to)
        self._timeline = Timeline(Units(Decimal(1)))
        self._best = None if start is None else self._verified(start)
        self._bound: float | None = None
        self._closest: Search | None = None
        self._has_had_cheapest = self._shows_cheapest = False
        self._skips_are_proven = not costs.may_leave_empty
        self._turn_began, self._ties_end = 0.0, math.inf
        old = None if first_violation(instance, costs.old, settings["partial"]) else costs.old
        self._starts = [each for each in (old, start) if each is not None]
        """The plans that were at hand before any search."""
        if costs.may_leave_empty:
            self._begin_cheapest(next(iter(self._starts), None))
        else:
            self._begin_closest(None)
        self._follow()
        self.seconds = clock() - began

    def suspend(self) -> None:
        self._search.suspend()

    @property
    def is_busy(self) -> bool:
        return self._search.is_busy

    @property
    def ending(self) -> Ending | None:
        ending = self._search.ending
        if ending and ending.proven and self._best and self._search is self._closest:
            if not self._skips_are_proven:
                return Ending(End.SKIPS_UNPROVEN)
            is_exact = self._close_to.change_cost is not None or self._costs.units.can_prove(self.cost or 0)
            return Ending(End.CLOSEST if is_exact else End.ROUNDING)
        return ending or Limits(self.settings).out_of_time(self.seconds) or self._stopped

    @property
    def status(self) -> Status:
        return status_of(self._search.status == "infeasible", self.cost, self.bound, self.missing)

    @property
    def cost(self) -> float | None:
        return self._best.cost if self._best else None

    @property
    def bound(self) -> float | None:
        if self._bound is None or self.missing:
            return None
        return self._bound if self.cost is None else min(self._bound, self.cost)  # by a proof's last digit

    @property
    def missing(self) -> int:
        return self._best.missing if self._best else 0

    def stats(self) -> dict[str, float]:
        return {"nodes": self.steps}

    def result(self) -> Result:
        result = replace(
            self._search.result(),
            status=self.status,
            cost=self.cost,
            bound=self.bound,
            seconds=round(self.seconds, 6),
            ended=self.ended,
            stats=self.stats(),
        )
        if self._best is None:
            return result
        instance, best, partial = self.instance, self._best.assignment, self.settings["partial"]
        teams, changes = instance.named(best), self._costs.changes(best)
        return replace(
            result,
            assignment=teams,
            uncovered=uncovered_by_name(instance, best) if partial else None,
            **rule_outcomes(instance, best, partial),
            moves=[move.to_dict() for move in moves_between(self._close_to.teams(), teams)],
            changes=changes,
            changes_proven=self._are_fewest(changes),
        )

    def save(self) -> State:
        """The searches begin anew after a restart, from the best cover."""
        state = {"seconds": np.array(self.seconds), "steps": np.array([self.steps, self.steps])}
        return state | (self._best.assignment.to_arrays("assignment") if self._best else {})

    def restore(self, state: State) -> None:
        self.steps = int(state["steps"][0])
        self.seconds = self._turn_began = float(state["seconds"])

    def raise_bound(self, bound: float) -> None:
        if self.cost is None or self.missing or bound <= self.cost:
            self._bound = max(self._bound or 0, bound)

    def _advance(self, seconds: float, steps: int | None) -> Slice:
        before, best, search, steps_before = self._mark(), self._best, self._search, self._search.steps
        search.seconds = self.seconds  # so that the searches together keep the limit
        notes = search.advance(seconds, steps).notes
        self.steps += search.steps - steps_before
        self.seconds, self.compilation, began = search.seconds, search.compilation, clock()
        notes += self._follow()
        self.seconds = search.seconds + clock() - began
        rows = self._timeline.rows(None, before, self._mark(), bool(self.ending))
        return Slice(rows, self._best is not best, notes)

    def _steer(self, settings: Settings) -> None:
        self._search.settings = _inner(settings)

    def _follow(self) -> list[Note]:
        """Takes what the search at work has found, and turns to the other when it is time."""
        self._take()
        if not self._is_turn_over():
            return []
        search, closest, cover = self._search, self._closest, self._search.answer.assignment
        search.suspend()
        self._turn_began = self.seconds
        if search is closest:
            self._begin_cheapest(cover)
            return self._follow()
        self._skips_are_proven |= bool(search.ending and search.ending.proven)
        if closest is None or (cover is not None and closest.answer.assignment is None):
            self._begin_closest(cover)
        else:
            self._search, closest.seconds, closest.settings = closest, self.seconds, _inner(self.settings)
        self._take()
        return [] if self.ending else [Note(Event.REPLANNING)]

    def _take(self) -> None:
        search, tie_break = self._search, self._costs.tie_break
        is_closest, found = search is self._closest, search.answer.assignment
        shown = self._best.assignment if self._best else None
        if found is not None and found != shown and (is_closest or self._shows_cheapest):
            self._best = self._verified(found)
        if not is_closest and search.bound is not None:
            self.raise_bound(tie_break.real_bound(search.bound) if tie_break else search.bound)

    def _is_turn_over(self) -> bool:
        """The cheapest search has at most half of the time that is left, once there is a cover."""
        search, spent = self._search, self.seconds - self._turn_began
        cover, ending = search.answer.assignment, search.ending
        half = Limits(self.settings).seconds_left(self._turn_began) / 2
        has_finished = bool(ending and cover is not None and (ending.proven or ending.kind is End.ROUNDING))
        if search is self._closest:
            if self._has_had_cheapest or search.status == "infeasible":
                return False
            return has_finished if ending else spent >= min(half, _SHORT_TURN)
        if self._closest is not None:
            if ending:
                return cover is not None or not ending.proven
            return spent >= min(half, _SHORT_TURN)
        if ending or cover is None:
            return has_finished
        if self._ties_end == math.inf and total_cost(self.instance, cover) == self._bound:
            self._ties_end = spent + max(_SHARE_FOR_TIES * spent, _LEAST_FOR_TIES)
        return spent >= min(half, self._ties_end)

    def _begin_cheapest(self, start: Assignment | None) -> None:
        """Its covers are shown only for lack of another plan."""
        self._has_had_cheapest, self._shows_cheapest = True, self._best is None
        tie_break = self._costs.tie_break
        self._begin(tie_break.instance if tie_break else self.instance, start)

    def _begin_closest(self, cheapest: Assignment | None) -> None:
        partial = self.settings["partial"]
        closest = self._costs.closest(cheapest)
        starts = [each for each in self._starts if not first_violation(closest, each, partial)]
        start = min(
            starts + ([] if cheapest is None else [cheapest]),
            key=lambda each: (shortfall(closest, each).places if partial else 0, total_cost(closest, each)),
            default=None,
        )
        self._closest = self._begin(closest, start)

    def _begin(self, instance: Instance, start: Assignment | None) -> Search:
        self._search = Search(instance, _inner(self.settings), start, self.compilation)
        return self._search

    def _verified(self, assignment: Assignment) -> Plan:
        """Against the instance itself, since each search has costs of its own."""
        return verified_plan(self.instance, assignment, self.settings["partial"], self.settings.solver)

    def _are_fewest(self, changes: int) -> bool:
        """Whether that is proven of so many new placements. With a price for each, whether the trade is."""
        search = self._closest
        if search is None or not self._skips_are_proven:
            return False
        if search.ending and search.ending.proven:
            return True
        is_lexical = self._close_to.change_cost is None and not self.missing
        return is_lexical and (search.bound or 0) >= changes * self._costs.change_weight


def _inner(settings: Settings) -> Settings:
    """With no target, since a search's costs are not the real ones."""
    return replace(settings.changed(target=None), close_to=None)
