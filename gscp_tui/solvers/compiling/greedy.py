"""A first cover in numpy: group by group, the resource of the least cost for each open need that it meets.

That is Chvátal's rule for set cover. If groups are left short, they go first in the next round, and every
resource costs a higher premium, so that teams get smaller.
"""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.times import DAY, HOUR
from gscp_tui.model.verify import first_violation
from gscp_tui.solvers.presolve.levels import levels_as_skills

_PREMIUMS = (1e-9, 0.1, 0.3, 1.0, 3.0, *[10.0] * 7)
"""For each round, in dearest costs."""


def greedy_covers(instance: Instance, partial: bool) -> Iterator[Assignment | None]:
    """Yields None between small pieces of work, and each verified cover or partial plan that it finds."""
    greedy, failures = _Greedy(instance), np.zeros(instance.m, np.int64)
    for premium in _PREMIUMS:
        short = yield from greedy.staff_all(failures, premium * (instance.pair_costs.dearest or 1.0))
        plan = greedy.assignment()
        if (partial or not short) and first_violation(instance, plan, partial) is None:
            yield plan
        if not short:
            return
        failures[short] += 1


class _Greedy:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._has, self._needs, skills = levels_as_skills(instance)
        self._holders = self._has.transposed(skills)
        self._blocks = Ragged(np.arange(instance.n + 1), instance.blocks).transposed(instance.n)
        self._apart_lists = instance.apart.transposed(instance.n)
        self._teams: list[list[int]] = []
        self._booked: list[list[int]] = []
        """Where there are times or hours, each resource's groups."""
        self._spare = np.zeros(0, np.int64)
        """For each resource, the groups that it may still join."""

    def assignment(self) -> Assignment:
        teams = Ragged.of(self._teams)
        return Assignment.of(teams.items, teams.owners())

    def staff_all(self, failures: np.ndarray, premium: float) -> Generator[None, None, list[int]]:
        """One round, from nothing. Gives the groups that are left short."""
        instance, short = self._instance, []
        self._teams, self._spare = [[] for _ in range(instance.m)], instance.max_groups.astype(np.int64)
        self._booked = [[] for _ in range(instance.n * instance.is_timed)]
        for j, group in zip(instance.pinned.resources.tolist(), instance.pinned.groups.tolist(), strict=True):
            self._join(j, group)
        for group in np.lexsort((-failures, instance.skippable)).tolist():
            team = self._teams[group]
            optional = instance.skippable[group] and not team
            complete = yield from self._staff(group, premium)
            if optional and not (complete and self._prices(team, group).sum() < instance.skip_cost[group]):
                self._spare[team] += 1
                for j in team if self._booked else ():
                    self._booked[j].remove(group)
                team.clear()
            elif not complete:
                short.append(group)
            yield
        for j in instance.required.nonzero()[0].tolist():
            if self._spare[j] == instance.max_groups[j]:
                groups = instance.pair_costs.spread(j, instance.m).argsort().tolist()
                any(self._join(j, i) for i in groups if self._teams[i] or not instance.skippable[i])
                yield
        return short

    def _staff(self, group: int, premium: float) -> Generator[None, None, bool]:
        """Whether the team is complete."""
        instance, team, skills = self._instance, self._teams[group], self._needs.row(group)
        holders, one_role = self._holders.take(skills), instance.one_role[group]
        candidates, inverse, gain = np.unique(holders.items, return_inverse=True, return_counts=True)
        meeting, prices = Ragged(holders.start, inverse), self._prices(candidates, group) + premium
        prices[self._spare[candidates] <= 0] = np.inf
        need_of, supply = {skill: k for k, skill in enumerate(skills.tolist())}, holders.lengths()
        own = slice(*self._needs.start[group : group + 2])
        lacking, below = instance.hard_counts[own].tolist(), instance.totals[own].tolist()
        unmet = {k for k in range(len(lacking)) if lacking[k] or below[k]}
        for k in set(range(len(lacking))) - unmet:
            gain[meeting.row(k)] -= 1
        seated = 0
        while True:
            for j in team[seated:]:
                met = [k for s in self._has.row(j).tolist() if (k := need_of.get(s, -1)) in unmet]
                places = [k for k in met if lacking[k]]
                for k in sorted(places, key=supply.item)[:1] if one_role else places:
                    lacking[k] -= 1
                for k in met:
                    if below[k] > 0:
                        skill = instance.needs.row(group)[k : k + 1]
                        below[k] -= round(instance.level_of(np.array([j]), skill)[0] * HOUR)
                    if not lacking[k] and below[k] <= 0:
                        unmet.remove(k)
                        gain[meeting.row(k)] -= 1
            seated = len(team)
            if not unmet:
                break
            ratios = np.where(gain > 0, prices / (1 if one_role else np.maximum(gain, 1)), np.inf)
            if ratios.min(initial=np.inf) == np.inf or len(team) >= instance.max_size[group]:
                return False
            best = int(ratios.argmin())
            self._join(int(candidates[best]), group)
            prices[best] = np.inf
            yield
        if len(team) < instance.min_size[group]:
            free = (self._spare > 0).nonzero()[0]
            prices = self._prices(free, group)
            for j in free[prices.argsort()[: np.count_nonzero(prices < np.inf)]].tolist():
                if self._join(j, group) and len(team) >= instance.min_size[group]:
                    break
        return bool(len(team) >= instance.min_size[group])

    def _prices(self, resources: np.ndarray | list[int], group: int) -> np.ndarray:
        """A required resource that has no place yet is free, since some group must pay for it."""
        instance, who = self._instance, np.asarray(resources, np.int64)
        costs = instance.pair_costs.at(who, np.full(len(who), group))
        unplaced = instance.required[who] & (self._spare[who] == instance.max_groups[who])
        return np.where(unplaced & (costs < np.inf), 0.0, costs)

    def _join(self, resource: int, group: int) -> bool:
        """Adds the resource, with those that it must be together with, if the rules allow it."""
        instance, team = self._instance, self._teams[group]
        block = self._blocks.row(instance.blocks[resource])
        if resource in team or len(team) + len(block) > instance.max_size[group]:
            return False
        if (
            not self._spare[block].all()
            or np.isinf(instance.pair_costs.at(block, np.full(len(block), group))).any()
        ):
            return False
        if len(self._apart_lists.items):
            lists = self._apart_lists.take(np.array([*team, *block])).items
            if len(np.unique(lists)) < len(lists):
                return False
        if instance.rules.most is not None and self._exceeds_a_max([*team, *block.tolist()], group):
            return False
        if self._booked:
            if not all(self._has_time(j, group) for j in block.tolist()):
                return False
            for j in block.tolist():
                self._booked[j].append(group)
        team += block.tolist()
        self._spare[block] -= 1
        return True

    def _exceeds_a_max(self, team: list[int], group: int) -> bool:
        own = slice(*self._needs.start[group : group + 2])
        held = self._has.take(np.array(team)).items
        meeting = (self._needs.items[own, None] == held).sum(axis=1)
        return bool((meeting > self._instance.most[own]).any())

    def _has_time(self, resource: int, group: int) -> bool:
        instance, booked = self._instance, np.array([*self._booked[resource], group])
        if instance.hours[booked].sum() > instance.max_hours[resource]:
            return False
        if not instance.has_times[group]:
            return True
        booked, rest = booked[instance.has_times[booked]], instance.rest[resource]
        start, end = instance.start[booked], instance.end[booked]
        that_day = instance.hours[booked[start // DAY == start[-1] // DAY]].sum()
        overlapping = np.count_nonzero((start < end[-1] + rest) & (start[-1] < end + rest))
        return overlapping == 1 and that_day <= instance.max_daily_hours[resource]
