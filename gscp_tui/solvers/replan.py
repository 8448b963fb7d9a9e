"""Replanning: the cover with the fewest new placements beside an earlier plan, and the cheapest of those.

It is a few searches on the instance with other costs. The first is for the cheapest cover. That gives the
bound, and says which groups may be skipped, so that none is skipped merely to save a move. If any are, a
second one looks among the equally cheap covers for one nearer to the earlier plan. In the last,
each placement that the earlier plan lacks costs extra: more than any whole cover, unless the user sets it.
"""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any, cast

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import Costs
from gscp_tui.model.difference import moves_between
from gscp_tui.model.edits import with_idle_rule
from gscp_tui.model.instance import MAX_COST, MAX_TOTAL, Instance
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.result import Result, Status
from gscp_tui.model.verify import first_violation, shortfall, skipped, total_cost, uncovered_by_name
from gscp_tui.solvers.answer import WrongAnswer
from gscp_tui.solvers.base import State, clock
from gscp_tui.solvers.compiling.background import Compilation
from gscp_tui.solvers.events import End, Ending, Event, Note
from gscp_tui.solvers.history import NO_ROWS, Mark, Timeline
from gscp_tui.solvers.search import SLICE, Observer, Search, Slice
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.stopping import Limits
from gscp_tui.solvers.units import Units, cover_span, in_units

_CHEAPEST, _TIES, _CLOSEST = range(3)
_SECONDS_FOR_TIES = 2.0
"""The second search's time, or twice the first's if that is more, but at most half of what is left."""
_SECONDS_FOR_A_BOUND = 0.3
"""The first search's time where no group can be skipped. Otherwise it has up to half of the limit."""


def search_for(
    instance: Instance,
    settings: Settings,
    start: Assignment | None = None,
    compilation: Compilation | None = None,
) -> Search:
    if settings.close_to is None:
        return Search(instance, settings, start, compilation)
    return cast(Search, Replan(instance, settings, start, compilation))


class Replan:
    """Is used as a ``Search`` is. Its ``cost``, ``bound`` and ``status`` concern the instance's own costs."""

    evaluations = 0

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        start: Assignment | None,
        compilation: Compilation | None,
    ) -> None:
        assert settings.close_to is not None
        began = clock()
        self.instance, self._close_to = instance, settings.close_to
        self.observer: Observer | None = None
        self.cost: float | None = None
        self.bound: float | None = None
        self.missing = self._earlier_steps = 0
        self._old = self._close_to.matched(instance)
        self._best: Assignment | None = None
        self._stopped: Ending | None = None
        self._timeline = Timeline(Units(Decimal(1)))
        self._stage, self._skips_are_proven = _CHEAPEST, False
        self._scale_costs()
        self._settings = settings
        self._old_fits = first_violation(instance, self._old, settings["partial"]) is None
        self._search = Search(instance, self._inner(), self._old if self._old_fits else start, compilation)
        self._start = start
        self._show(start if start is not None else self._search.answer.assignment)
        self.seconds = clock() - began
        self._first_began = self._turn_ends = 0.0
        self._go_on()

    def advance(self, seconds: float = SLICE, steps: int | None = None) -> Slice:
        if self.ending:
            return Slice(NO_ROWS)
        began, before, best, search = clock(), self._mark(), self._best, self._search
        search.seconds = self.seconds  # so that the searches together keep the limit
        notes = search.advance(seconds, steps).notes
        if self._stage == _CLOSEST or self._start is None:
            self._show(search.answer.assignment)
        self.seconds += clock() - began if not search.compilation else search.seconds - self.seconds
        notes += self._go_on()
        made = Slice(
            self._timeline.rows(None, before, self._mark(), bool(self.ending)), self._best is not best, notes
        )
        if self.observer and (end := self.observer(cast(Search, self), made)):
            self._stopped = Ending(end)
        return made

    def run(self) -> "Replan":
        try:
            while not self.ending:
                self.advance()
        finally:
            self.close()
        return self

    def __getattr__(self, name: str) -> Any:
        """``suspend``, ``is_busy``, ``compilation`` and the like are those of the search at work."""
        return getattr(self.__dict__["_search"], name)

    @property
    def settings(self) -> Settings:
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._settings = settings
        self._search.settings = self._inner()

    @property
    def steps(self) -> int:
        return self._earlier_steps + self._search.steps

    @property
    def status(self) -> Status:
        if self._search.status == "infeasible" or self.cost is None or self.missing:
            return "infeasible" if self._search.status == "infeasible" else "unknown"
        return "optimal" if self.bound == self.cost else "feasible"

    @property
    def ending(self) -> Ending | None:
        ending = self._search.ending
        if ending and ending.proven and self._stage == _CLOSEST:
            if not self._skips_are_proven:
                return Ending(End.SKIPS_UNPROVEN)
            is_exact = self._close_to.change_cost is not None or self._units.can_prove(self.cost or 0)
            return Ending(End.CLOSEST if is_exact else End.ROUNDING)
        return ending or Limits(self.settings).out_of_time(self.seconds) or self._stopped

    def result(self) -> Result:
        instance, best, partial = self.instance, self._best, self.settings["partial"]
        shown = self._search.result()
        result = replace(
            shown,
            status=self.status,
            cost=self.cost,
            bound=self.bound,
            seconds=round(self.seconds, 6),
            ended=None if self.ending is None else str(self.ending),
            stats=self.stats(),
        )
        if best is None:
            return result
        teams = instance.named(best)
        return replace(
            result,
            assignment=teams,
            uncovered=uncovered_by_name(instance, best) if partial else None,
            **rule_outcomes(instance, best, partial),
            moves=[move.to_dict() for move in moves_between(self._close_to.teams(), teams)],
            changes=self._changes(best),
            changes_proven=self._changes_are_proven(best),
        )

    def stats(self) -> dict[str, float]:
        return {"nodes": self.steps}

    def save(self) -> State:
        """The searches begin anew after a restart, from the best cover."""
        state = {"seconds": np.array(self.seconds), "steps": np.array([self.steps, self.steps])}
        return state | ({} if self._best is None else self._best.to_arrays("assignment"))

    def restore(self, state: State) -> None:
        self._earlier_steps = int(state["steps"][0])
        self.seconds = self._first_began = float(state["seconds"])

    def raise_bound(self, bound: float) -> None:
        if not self.missing and bound <= (math.inf if self.cost is None else self.cost):
            self.bound = max(self.bound or 0, bound)

    def _inner(self) -> Settings:
        """With no target, since its costs are not the real ones."""
        return replace(self.settings.changed(target=None), close_to=None)

    def _scale_costs(self) -> None:
        """As whole numbers, few enough that each can have more than a whole cover's added to it."""
        instance, written = self.instance, len(self.instance.costs.items)
        values = np.append(instance.costs.items, np.where(instance.skippable, instance.skip_cost, np.inf))
        allowed, members = values < np.inf, max(instance.largest_cover, 1)
        self._span = cover_span(int(allowed[:written].sum()), members)
        room = min(MAX_COST, MAX_TOTAL / (members + instance.m)) / 3
        whole, self._units = in_units(values[allowed], self._span, room)
        self._dearest, values[allowed] = self._span(whole), whole
        self._pairs, self._skips = instance.costs._replace(items=values[:written]), values[written:]

    def _with_ties_broken(self) -> Instance | None:
        """Its cheapest covers are those of the instance with the fewest new placements and new skips."""
        instance, staffed = self.instance, self._close_to.teams()
        factor = 1 + instance.largest_cover + instance.m
        if 2 * factor * self._dearest > MAX_COST:
            return None
        pairs = _charged(self._pairs._replace(items=self._pairs.items * factor), instance.m, self._old, 1)
        return self._with(pairs, self._skips * factor + [group in staffed for group in instance.groups])

    def _closest(self, may_skip: np.ndarray) -> Instance:
        instance, price = self.instance, self._close_to.change_cost
        pairs, skips = (self._pairs, self._skips) if price is None else (instance.costs, instance.skip_cost)
        charged = _charged(pairs, instance.m, self._old, self._dearest + 1 if price is None else price)
        skips = np.where(may_skip, skips, np.inf)
        while (
            price
            and max(charged.dearest / MAX_COST, 2 * charged.dearest * instance.largest_cover / MAX_TOTAL) > 1
        ):
            charged, skips = charged._replace(items=charged.items / 10), skips / 10
        return self._with(charged, skips)

    def _with(self, pairs: Costs, skips: np.ndarray) -> Instance:
        changed = replace(self.instance, costs=pairs, rules=replace(self.instance.rules, skip_cost=skips))
        return changed if self.instance.is_plain else with_idle_rule(changed)

    def _go_on(self) -> list[Note]:
        """Takes the first search's bound, and turns to the next when it is time."""
        search, instance = self._search, self.instance
        cover, ending = search.answer.assignment, search.ending
        if self._stage == _CLOSEST:
            if self.cost is not None and (self.bound or 0) > self.cost:  # by the last digit of a proof
                self.bound = self.cost
            return []
        if self._stage == _CHEAPEST:
            if search.bound is not None:
                self.raise_bound(search.bound)
            if not self._is_first_over(cover is not None, ending):
                return []
            self._skips_are_proven = not instance.skippable.any() or bool(ending and ending.proven)
            if (
                cover is not None
                and self._skips_are_proven
                and skipped(instance, cover).any()
                and (tied := self._with_ties_broken())
            ):
                left = Limits(self.settings).seconds_left(self.seconds)
                wanted = max(2 * (self.seconds - self._first_began), _SECONDS_FOR_TIES)
                self._turn_ends = self.seconds + min(wanted, left / 2)
                self._begin(_TIES, tied, cover)
                return self._go_on()
        elif not ending and self.seconds < self._turn_ends:
            return []
        else:
            self._skips_are_proven = bool(ending and ending.proven)
        closest = self._closest(instance.skippable if cover is None else skipped(instance, cover))
        starts = (self._start, self._old if self._old_fits else None, cover)
        partial = self.settings["partial"]
        fitting = [
            each for each in starts if each is not None and not first_violation(closest, each, partial)
        ]
        start = min(
            fitting,
            key=lambda each: (shortfall(closest, each).places, total_cost(closest, each)),
            default=None,
        )
        self._begin(_CLOSEST, closest, start)
        self._show(self._search.answer.assignment)
        return [Note(Event.REPLANNING)]

    def _begin(self, stage: int, instance: Instance, start: Assignment | None) -> None:
        began, before = clock(), self._search
        before.close()
        self._stage, self._earlier_steps = stage, self.steps
        self._search = Search(instance, self._inner(), start, before.compilation)
        self.seconds += clock() - began

    def _is_first_over(self, has_cover: bool, ending: Ending | None) -> bool:
        if ending:
            return has_cover and (ending.proven or ending.kind is End.ROUNDING)
        half = Limits(self.settings).seconds_left(self._first_began) / 2
        if self.instance.skippable.any():
            return has_cover and self.seconds - self._first_began >= half
        return self.seconds - self._first_began >= min(half, _SECONDS_FOR_A_BOUND)

    def _show(self, assignment: Assignment | None) -> None:
        instance, partial = self.instance, self.settings["partial"]
        if assignment is not None and assignment is not self._best:
            if wrong := first_violation(instance, assignment, partial):
                raise WrongAnswer(f"the solver {self.settings.solver} gave an invalid cover: {wrong}")
            self._best, self.cost = assignment, total_cost(instance, assignment)
            self.missing = shortfall(instance, assignment).places if partial else 0
            self.bound = None if self.missing else self.bound

    def _changes(self, assignment: Assignment) -> int:
        return int(np.count_nonzero(~self._old.holds(assignment.resources, assignment.groups)))

    def _changes_are_proven(self, best: Assignment) -> bool:
        """With a price for a change, whether the trade is."""
        search = self._search
        if not (self._stage == _CLOSEST and self._skips_are_proven):
            return False
        if self._close_to.change_cost is None and (search.bound or 0) >= self._changes(best) * (
            self._dearest + 1
        ):
            return not self.missing or bool(search.ending and search.ending.proven)
        return bool(search.ending and search.ending.proven)

    def _mark(self) -> Mark:
        return Mark(self.steps, self.seconds, self.cost, self.bound)


def _charged(costs: Costs, m: int, old: Assignment, price: float) -> Costs:
    """With the price added to every pair but the old ones. Rows that are written out in full stay so."""
    old = old.keep(costs.at(old.resources, old.groups) < np.inf)
    paid = costs.at(old.resources, old.groups)
    if not costs.is_sparse and (costs.lengths() == m).all():
        items = costs.items + price
        items[costs.start[old.resources] + old.groups] = paid
        return costs._replace(items=items)
    sparse = costs.as_sparse()
    who = np.arange(sparse.rows).repeat(sparse.lengths())
    listed = (sparse.groups >= 0) & ~old.holds(who, sparse.groups)
    return Costs.sparse(
        sparse.items[sparse.start[:-1]] + price,
        np.append(who[listed], old.resources),
        np.append(sparse.groups[listed], old.groups),
        np.append(sparse.items[listed] + price, paid),
    )
