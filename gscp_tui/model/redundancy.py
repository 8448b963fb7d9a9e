"""Takes out the members that no rule keeps in their group, and that save less than they cost."""

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.coverage import NO_ROLE, needs_met, roles, shares_of_totals
from gscp_tui.model.instance import Instance
from gscp_tui.model.times import HOUR
from gscp_tui.model.verify import exact_cost
from gscp_tui.model.workload import hours_worked

_NOISE = 1e-12
"""A saving within this share of the sums behind it is worked out exactly."""


def without_redundant(instance: Instance, assignment: Assignment) -> Assignment:
    """The dearest go first, companions with each other. No place that must be filled is emptied, no group
    is skipped, and the cost does not rise."""
    plan = _Plan(instance, assignment)
    loose = plan.loose()
    loose = loose[(-plan.costs[loose]).argsort(kind="stable")].tolist()
    while [k for k in loose if plan.kept[k] and plan.takes_out(k)] and instance.rules.hire_cost is not None:
        pass  # a resource's last pair saves its hire too, so one that had to stay may go now
    return assignment.keep(plan.kept)


class _Plan:
    """What an assignment has to spare, as its members leave."""

    def __init__(self, instance: Instance, assignment: Assignment) -> None:
        self._instance, self._assignment = instance, assignment
        self._who, self._where = who, where = assignment.resources, assignment.groups
        self._met = met = needs_met(instance, who, where)
        self.kept, self.costs = np.ones(len(who), bool), instance.pair_costs.at(who, where)
        self._spare = np.bincount(met.items, minlength=instance.p) - instance.counts
        self._extra = np.bincount(where, minlength=instance.m) - np.maximum(
            instance.min_size, instance.skippable
        )
        self._turns = np.bincount(who, minlength=instance.n)
        self._bound = instance.pins[who] == where + 1
        if instance.uses_gscp_3:
            self._worked = hours_worked(instance, assignment)
            self._shares = shares_of_totals(instance, who[met.owners()], met.items)
            self._surplus = np.bincount(met.items, self._shares, instance.p) - instance.totals.astype(float)
            self._surplus[self._surplus < 0] = (
                np.inf
            )  # in a partial plan, a total that is missed keeps nobody

    def loose(self) -> np.ndarray:
        """The pairs that may turn out to be redundant."""
        instance, who, where, met = self._instance, self._who, self._where, self._met
        by_role, scarce = instance.one_role[where], self._spare[met.items] <= 0
        role = roles(instance, self._assignment, met)
        movable = np.bincount(
            where[(role == NO_ROLE) | np.append(instance.is_soft, True)[role]], minlength=instance.m
        )
        needed = met.keep(scarce & (instance.hard_counts[met.items] > 0)).lengths() > 0
        self._bound |= np.where(by_role, movable[where] == 0, needed)
        self._bound |= (self._extra[where] <= 0) | (self._turns <= instance.required)[who]
        if not instance.uses_gscp_3:
            return (~self._bound).nonzero()[0]
        self._bound |= met.keep(self._shares > self._surplus[met.items]).lengths() > 0
        fines = np.where(scarce & instance.is_soft[met.items], instance.penalties[met.items], 0.0)
        fines = np.bincount(met.owners(), fines, len(who)) * ~by_role
        gains, losses = self._trade(np.arange(len(who)))
        may_pay = (gains + instance.hire_cost[who]) * (1 + _NOISE) >= losses + fines
        return (~self._bound & (may_pay | (instance.block_sizes[who] > 1))).nonzero()[0]

    def _trade(self, pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What each one's leaving saves in pay and overtime, and costs in undertime."""
        instance, who = self._instance, self._who[pairs]
        hours = instance.hours[self._where[pairs]]
        over = (self._worked - instance.target_hours)[who].clip(0, hours)
        gains = self.costs[pairs] + instance.overtime_cost[who] * (over / HOUR)
        return gains, instance.undertime_cost[who] * ((hours - over) / HOUR)

    def takes_out(self, pair: int) -> bool:
        instance, who, i = self._instance, self._who, self._where[pair]
        team = np.arange(*self._where.searchsorted([i, i + 1]))
        team = team[self.kept[team]]
        leaves = instance.blocks[who[team]] == instance.blocks[who[pair]]
        block, leaving = team[leaves], who[team[leaves]]
        if self._bound[block].any() or len(block) > self._extra[i]:
            return False
        if (self._turns[leaving] <= instance.required[leaving]).any():
            return False
        entries = self._met.positions(block).items
        first, end = instance.needs.start[i : i + 2]
        needs = self._met.items[entries] - first
        lost = np.bincount(needs, minlength=end - first)
        if instance.one_role[i]:
            emptied = self._seated(team, i) - self._seated(team[~leaves], i)
        else:
            emptied = (lost - self._spare[first:end].clip(0)).clip(0)
        soft = instance.is_soft[first:end]
        if emptied[~soft].sum() > 0:
            return False
        if instance.uses_gscp_3:
            shares = np.bincount(needs, self._shares[entries], end - first)
            fine = float((emptied[soft] * instance.penalties[first:end][soft]).sum())
            if ((shares > self._surplus[first:end]) & (shares > 0)).any() or not self._pays(block, fine):
                return False
            self._surplus[first:end] -= shares
            self._worked[leaving] -= instance.hours[i]
        self.kept[block] = False
        self._spare[first:end] -= lost
        self._turns[leaving] -= 1
        self._extra[i] -= len(block)
        return True

    def _seated(self, members: np.ndarray, group: int) -> np.ndarray:
        """For each of the group's needs, the members whose role it is."""
        role = roles(self._instance, Assignment(self._who[members], self._where[members]))
        first, end = self._instance.needs.start[group : group + 2]
        return np.bincount(role[role != NO_ROLE] - first, minlength=end - first)

    def _pays(self, block: np.ndarray, fine: float) -> bool:
        instance, who = self._instance, self._who[block]
        if (self._worked[who] - instance.hours[self._where[block]] < instance.min_hours[who]).any():
            return False
        gain, loss = (float(each.sum()) for each in self._trade(block))
        gain, loss = gain + instance.hire_cost[who[self._turns[who] == 1]].sum(), loss + fine
        if loss == 0 or abs(gain - loss) > _NOISE * loss:
            return gain >= loss
        rest = self.kept.copy()
        rest[block] = False
        after, before = (exact_cost(instance, self._assignment.keep(each)) for each in (rest, self.kept))
        return after <= before
