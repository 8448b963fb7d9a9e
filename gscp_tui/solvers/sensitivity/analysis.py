"""What each resource is worth: an exact solve for each, in rounds of growing length.

The first round reoptimizes from the root's LP, and repairs the cover where that finds nothing. Later rounds
take turns between that and a whole search by `auto`, which brings its heuristics and proofs of infeasibility.
"""

import math
from collections.abc import Iterator
from importlib import import_module
from itertools import count
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance, require_instance
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.result import Result
from gscp_tui.model.sensitivity import Sensitivity
from gscp_tui.model.verify import first_violation
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.solvers.compiling.loading import load_solver, load_trimmer
from gscp_tui.solvers.reduction import PlainReduction, RuledReduction
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.sensitivity.changes import added
from gscp_tui.solvers.sensitivity.ranges import Ranges
from gscp_tui.solvers.sensitivity.variants import Stop, Variant, searched
from gscp_tui.solvers.settings import Settings

TIME_LIMIT = Parameter("time_limit", float, 60.0, "Give ranges for what is open after this long.", high=10**9)
_FIRST_TURN = (0.02, 0.2)
"""The fewest and most seconds for a resource in the first round. Less gives all a first answer sooner."""
_GROWTH = 3
"""From round to round. A turn starts its tree anew, so slower growth repeats more work."""
_SHARE_FOR_SETUP = 0.2
"""Of the time, for the optimum; and as much again for the root's LP."""


def explain(
    instance: Instance, result: Result | None = None, time_limit: float | None = None
) -> list[dict[str, Any]]:
    """For each resource in the result's cover, what losing it costs; for each other, what taking it costs.

    With no result, the instance is solved first. The list is in the order of ``instance.resources``.
    """
    require_instance(instance)
    if not isinstance(result, Result | None):
        raise TypeError(f"expected a Result, not {type(result).__name__}; gscp_tui.solve gives one")
    seconds = TIME_LIMIT.default if time_limit is None else TIME_LIMIT.check(time_limit)
    load_solver(SOLVERS["auto"].variant(instance))
    deadline, bound = clock() + seconds, None
    if result is None:
        result = Search(instance, Settings("auto", {"time_limit": seconds / 2})).run().result()
        bound = result.bound
    analysis = Analysis(instance, cover_to_explain(instance, result), bound)
    sensitivities = {sensitivity.resource: sensitivity for sensitivity in analysis.run(deadline - clock())}
    return [sensitivities[name].to_dict() for name in instance.resources]


def cover_to_explain(instance: Instance, result: Result) -> Assignment:
    if result.assignment is None or result.uncovered:
        why = f"no cover exists: {result.reason}" if result.reason else "no cover has been found"
        raise InputError(f"there is nothing to explain, because {why}")
    cover = instance.assignment(result.assignment)
    if wrong := first_violation(instance, cover):
        raise InputError(f"the result does not fit the instance: {wrong}")
    return cover


class Analysis:
    """``bound`` is trusted, so it must be of this very instance."""

    def __init__(self, instance: Instance, cover: Assignment, bound: float | None = None) -> None:
        self._instance, self._floor = instance, bound or 0
        self._reduction = (
            PlainReduction(instance, False, load_trimmer())
            if instance.is_plain
            else RuledReduction(instance, False)
        )
        self._ranges = Ranges(instance, cover)
        self._ranges.prove_all(self._floor)
        self._reoptimizer: Any = None
        self._unprovable: set[int] = set()
        """Resources whose question more time would not settle, as the costs have too many digits."""
        self._over: Stop = lambda: False
        self._reserve = 0.0
        """Seconds kept back for the answers that other resources' covers have changed."""
        self._telling = (0, 0.0)
        """How many answers with a cover were worked out, and in what time."""

    def run(self, seconds: float, stop: Stop = lambda: False) -> Iterator[Sensitivity]:
        """Every resource at least once, and again when its range narrows. The cover's own come first."""
        ranges, deadline = self._ranges, clock() + seconds
        self._over = lambda: clock() >= deadline - self._reserve or stop()
        if seconds > 0:
            self._set_up(_SHARE_FOR_SETUP * seconds)
        waiting = self._order()
        turn = float(np.clip((deadline - clock()) / (2 * len(waiting) + 1), *_FIRST_TURN))
        for number in count():
            for j in waiting:
                if self._over():
                    break
                self._work_on(j, number, turn * _GROWTH ** min(number, 30))
                if ranges.changed[j]:
                    yield self._tell(j)
            waiting = [j for j in waiting if not (ranges.is_proven(j) or j in self._unprovable)]
            if not waiting or self._over():
                break
        yield from map(ranges.sensitivity, ranges.changed.nonzero()[0].tolist())

    def _tell(self, j: int) -> Sensitivity:
        ranges, began = self._ranges, clock()
        sensitivity = ranges.sensitivity(j)
        if sensitivity.extra is not None:
            self._telling = told, spent = self._telling[0] + 1, self._telling[1] + clock() - began
            self._reserve = np.count_nonzero(ranges.changed & (ranges.high < math.inf)) * spent / told
        return sensitivity

    def _after(self, seconds: float) -> Stop:
        deadline = clock() + seconds
        return lambda: clock() >= deadline or self._over()

    def _set_up(self, seconds: float) -> None:
        ranges = self._ranges
        if self._floor < ranges.best_cost:
            answer = searched(self._instance, self._after(seconds), ranges.best).answer
            self._share(answer.assignment)
            self._floor = ranges.best_cost if answer.proof else max(self._floor, answer.bound or 0)
            ranges.prove_all(self._floor)
        if self._instance.wants_hours.any() or self._instance.is_soft.any():
            return  # there, a resource that the tree leaves out as redundant may cost less than its pair
        if not self._reduction.units.can_prove(ranges.best_cost):
            return
        module = import_module("gscp_tui.solvers.sensitivity.reoptimizer")  # it loads numba
        self._reoptimizer = module.Reoptimizer.at_root(self._reduction, self._after(seconds), self._share)

    def _share(self, cover: Assignment | None) -> None:
        if cover is not None:
            self._ranges.offer(cover)

    def _order(self) -> list[int]:
        """The cover's resources, those with the highest prices first, and then the rest."""
        prices = self._reoptimizer.prices[:-1] if self._reoptimizer else np.zeros(self._instance.n)
        return np.lexsort((-prices, ~self._ranges.used)).tolist()

    def _work_on(self, j: int, number: int, turn: float) -> None:
        ranges = self._ranges
        variant = Variant(self._instance, j, not ranges.used[j])
        if variant.taken and variant.cheapest == math.inf:
            ranges.prove(j, math.inf)
        elif variant.taken and not ranges.is_proven(j):
            self._share_if_valid(variant.joined(ranges.best))
        if ranges.is_proven(j):
            return
        reoptimizes = self._reoptimizer is not None and not ranges.lifts_rules[j] and number % 2 == 0
        if reoptimizes:
            self._reoptimize(variant, self._after(turn))
        if number == 0 and not ranges.is_proven(j) and not self._over():
            ranges.offer_for(variant, variant.repair(self._after(turn), ranges.best))
        if not (ranges.is_proven(j) or (reoptimizes and j in ranges.covers) or self._over()):
            solved = variant.solve(self._after(turn), ranges.covers.get(j), float(ranges.low[j]))
            ranges.offer_for(variant, solved.cover)
            ranges.prove(j, solved.bound)
            if solved.is_final:
                self._unprovable.add(j)

    def _share_if_valid(self, assignment: Assignment) -> None:
        if first_violation(self._instance, assignment) is None:
            self._ranges.offer(assignment)

    def _reoptimize(self, variant: Variant, stop: Stop) -> None:
        """The tree leaves out the covers in which a taken resource is redundant.

        Each is still a cover without it, so it costs at least the optimum plus the resource's least cost.
        """
        ranges, j = self._ranges, variant.resource

        def offer(cover: Assignment | None) -> Assignment | None:
            self._share(cover)
            return ranges.covers.get(j)

        bound = self._reoptimizer.bound(j, variant.taken, offer, lambda: stop() or ranges.is_proven(j))
        ranges.prove(j, min(bound, added(self._floor, variant.cheapest)) if variant.taken else bound)
