"""The Boolean model of an instance, as plain arrays: for ``mip``, MPS and LP. ``auto`` builds its own.

With x[j,i] = 1 for resource j in group i, s[i] = 1 for a skipped group, and y[j,k] = 1 for a member of a
``one_role`` group in a place of need k:

    minimise  sum c[j,i] x[j,i] + sum skip_cost[i] s[i]

    need      sum of x (or y) over those who meet need k  +  count[k] s[i]  >=  count[k]
    once      sum over i of x[j,i]  <=  max_groups[j]
    placed    sum over i of x[j,i]  >=  1                        if j is required
    pin       x[j,i]  >=  1
    least     sum over j of x[j,i]  +  min_size[i] s[i]  >=  min_size[i]
    most      sum over j of x[j,i]  +  size[i] s[i]  <=  size[i]       its max_size, or all its pairs
    open      x[j,i] + s[i]  <=  1                                if j is required: tighter than ``most``
    role      sum over k of y[j,k]  <=  x[j,i]
    apart     sum of x[j,i] over a list  <=  1
    together  x[j,i]  =  x[first of j's block, i]

With h[j] = 1 for a resource that is hired, or just 1 if it has no hire cost, ``gscp/3`` adds:

    max        sum of x over those who meet need k  <=  max[k]
    total      sum of level[j,k] x[j,i]  +  total[k] s[i]  >=  total[k]
    busy       sum of x[j,i] over groups that overlap  <=  h[j]
    daily      sum of hours[i] x[j,i] over a day  <=  max_daily_hours[j] h[j]
    max_hours  sum of hours[i] x[j,i]  <=  max_hours[j] h[j]
    min_hours  sum of hours[i] x[j,i]  >=  min_hours[j]
    target     sum of hours[i] x[j,i]  -  over[j]  +  under[j]  =  target_hours[j]

A need with a penalty has a variable ``short`` for its empty places. A partial plan adds a variable ``empty``
to each other ``need``, ``least`` and ``total`` row.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.charges import Charges
from gscp_tui.model.coverage import needs_met, shares_of_totals
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import distinct
from gscp_tui.model.work_rows import work_rows

CHARGED = ("short", "hire", "over", "under")
"""The variables for the fields of ``Charges``, each by need or by resource."""


class Family(NamedTuple):
    """Consecutive variables or rows of one kind. Each is named by the kind and a few indices."""

    kind: str
    span: slice
    indices: tuple[np.ndarray, ...]


@dataclass(frozen=True)
class BooleanModel:
    """Variables are whole numbers from 0 to ``ceiling``; each row is an equation or has one finite side."""

    variables: dict[str, Family]
    """``x`` by resource and group, ``skip`` by group, ``y`` by resource and need, ``empty`` by row, and any
    of ``CHARGED``."""
    cost: np.ndarray
    """Empty places cost nothing here; whoever asks for them sets their price."""
    ceiling: np.ndarray
    rows: list[Family]
    lower: np.ndarray
    upper: np.ndarray
    entries: Ragged
    """Each variable's rows, ascending."""
    values: np.ndarray
    """Beside ``entries.items``."""

    def assignment(self, chosen: np.ndarray) -> Assignment:
        """From the variables that are not 0."""
        resources, groups = self.variables["x"].indices
        chosen = chosen[chosen < len(resources)]
        return Assignment.of(resources[chosen], groups[chosen])


def boolean_model(instance: Instance, *, useful_only: bool = False, partial: bool = False) -> BooleanModel:
    """Forbidden pairs have no variable. With ``useful_only``, nor have those that no cover needs."""
    return _Builder(instance, *_pairs(instance, useful_only), partial).model()


def model_of_pairs(instance: Instance, who: np.ndarray, where: np.ndarray, partial: bool) -> BooleanModel:
    """With a variable for these pairs alone. They are allowed ones, by resource, and hold the pins."""
    return _Builder(instance, who, where, needs_met(instance, who, where), partial).model()


def least_variables(instance: Instance) -> float:
    """About the fewest that ``boolean_model`` has with ``useful_only``, told without listing any."""
    allowed, meeting = _pair_counts(instance)
    return allowed if meeting >= allowed else meeting / 4  # most pairs meet few needs


def _pair_counts(instance: Instance) -> tuple[int, float]:
    """The allowed pairs; and those that may be useful, each counted for every need that it meets."""
    allowed = int(instance.pair_costs.allowed_counts(instance.m).sum())
    reach = np.bincount(instance.has.items, minlength=len(instance.skills))[instance.needs.items].sum()
    return allowed, reach + instance.m * _bound(instance).sum() if not instance.min_size.any() else np.inf


def _bound(instance: Instance) -> np.ndarray:
    """The resources that may be in a group without meeting a need."""
    return _is_owed(instance) | (instance.block_sizes > 1)


def _is_owed(instance: Instance) -> np.ndarray:
    return instance.required | instance.wants_hours | (instance.pins != 0)


def _pairs(instance: Instance, useful_only: bool) -> tuple[np.ndarray, np.ndarray, Ragged]:
    """Resources and groups, by resource, and the needs that each pair meets."""
    costs, m, pins, bound = instance.pair_costs, instance.m, instance.pins, _bound(instance)
    allowed, meeting = _pair_counts(instance)
    check_size(variables=least_variables(instance) if useful_only else allowed)
    if useful_only and meeting < allowed:
        holders = instance.has.transposed(len(instance.skills)).take(instance.needs.items)
        keys = pair_keys(instance.need_groups.repeat(holders.lengths()), holders.items)
        keys = distinct(np.append(keys, pair_keys(np.arange(m), bound.nonzero()[0][:, None])))
        who, where = (keys >> 32).astype(np.int32), keys.astype(np.int32)
        kept = costs.at(who, where) < np.inf
        who, where = who[kept], where[kept]
    else:
        who, where, _ = costs.allowed(m)
    kept = (pins[who] == 0) | (pins[who] == where + 1) | (instance.max_groups[who] > 1)
    who, where = who[kept], where[kept]
    met = needs_met(instance, who, where)
    if useful_only:
        useful = ((met.lengths() > 0) | bound[who] | (instance.min_size[where] > 0)).nonzero()[0]
        who, where, met = who[useful], where[useful], met.take(useful)
    return who, where, met


class _Builder:
    def __init__(self, instance: Instance, who: np.ndarray, where: np.ndarray, met: Ragged, partial: bool):
        self.instance, self.who, self.where, self.met, self.partial = instance, who, where, met, partial
        self.variables: dict[str, Family] = {}
        self.rows: list[Family] = []
        self._columns: list[tuple[np.ndarray, ...]] = []
        self._bounds: list[tuple[np.ndarray, ...]] = []
        self._entries: list[tuple[np.ndarray, ...]] = []
        self._demands: list[tuple[np.ndarray, ...]] = []
        """Rows that a partial plan may leave short, with the empty places of each and the weight of one."""
        self.x = self._add_variables("x", (who, where), instance.pair_costs.at(who, where))
        optional = instance.skippable.nonzero()[0]
        self.skip = np.full(instance.m, -1)
        self.skip[optional] = self._add_variables("skip", (optional,), instance.skip_cost[optional])

    def _add_needs(self) -> None:
        instance, pair, need = self.instance, self.met.owners(), self.met.items
        rows = self._add_demands("need", np.arange(instance.p), instance.counts, instance.need_groups)
        if instance.uses_gscp_3:
            soft = instance.is_soft.nonzero()[0]
            self._put(rows[soft], self._add_charged("short", soft), 1)
            self._demands[-1] = tuple(each[instance.hard_counts > 0] for each in self._demands[-1])
        choosing = instance.one_role[self.where] & (self.met.lengths() > 1)
        role = choosing[pair]
        y = self._add_variables("y", (self.who[pair[role]], need[role]), 0.0)
        self._put(rows[need[~role]], pair[~role], 1)
        self._put(rows[need[role]], y, 1)
        own = self._add_rows("role", (self.who[choosing], self.where[choosing]), upper=0)
        self._put(own, self.x[choosing], -1)
        self._put(own.repeat(self.met.lengths()[choosing]), y, 1)

    def _add_resources(self) -> None:
        instance, who = self.instance, self.who
        most, pinned = instance.max_groups, instance.pins != 0
        exact = (pinned | instance.required) & (most == 1)
        limited = (exact | (most < instance.m)).nonzero()[0]
        lower = np.where(exact[limited], 1, -np.inf)
        self._sum_pairs(self._add_rows("once", (limited,), lower, most[limited]), limited, who, instance.n)
        placed = (instance.required & ~exact & ~pinned).nonzero()[0]
        self._sum_pairs(self._add_rows("placed", (placed,), lower=1), placed, who, instance.n)
        tied = (pinned & ~exact).nonzero()[0]
        pins = ((instance.pins[who] == self.where + 1) & ~exact[who]).nonzero()[0]
        self._put(self._add_rows("pin", (tied,), lower=1)[tied.searchsorted(who[pins])], pins, 1)

    def _add_sums(self) -> None:
        instance, pair, need = self.instance, self.met.owners(), self.met.items
        capped = (instance.most < np.bincount(need, minlength=instance.p)).nonzero()[0]
        listed = np.isin(need, capped)
        rows = self._add_rows("max", (capped,), upper=instance.most[capped])
        self._put(rows[capped.searchsorted(need[listed])], pair[listed], 1)
        summed, listed = instance.totals.nonzero()[0], instance.totals[need] > 0
        row, shares = (
            summed.searchsorted(need[listed]),
            shares_of_totals(instance, self.who[pair[listed]], need[listed]),
        )
        steps = instance.totals[summed]
        np.gcd.at(steps, row, shares)
        totals = instance.totals[summed] // steps
        rows = self._add_demands("total", summed, totals, instance.need_groups[summed])
        self._demands[-1] = rows, np.ones(len(rows)), totals
        self._put(rows[row], pair[listed], shares // steps[row])

    def _add_workloads(self) -> None:
        instance, hire = self.instance, np.full(self.instance.n, -1)
        hired = instance.hire_cost.nonzero()[0]
        hire[hired], work = self._add_charged("hire", hired), work_rows(instance, self.who, self.where)
        for kind, (resources, sides, pairs, row, weights) in work._asdict().items():
            turn = np.arange(len(resources)) - resources.searchsorted(resources)
            named = (resources, turn) if kind in ("busy", "daily") else (resources,)
            if kind == "target":
                rows = self._add_rows(kind, named, sides, sides)
                self._put(rows, self._add_charged("over", resources), -1)
                self._put(rows, self._add_charged("under", resources), 1)
            elif kind == "min_hours":
                rows = self._add_rows(kind, named, lower=sides)
            else:
                scaled = (hire[resources] >= 0) & (sides > 0)
                rows = self._add_rows(kind, named, upper=sides * ~scaled)
                self._put(rows[scaled], hire[resources[scaled]], -sides[scaled])
            self._put(rows[row], pairs, weights)

    def _add_charged(self, kind: str, owners: np.ndarray) -> np.ndarray:
        field = CHARGED.index(kind)
        rates, highest = Charges.rates(self.instance)[field], Charges.highest(self.instance)[field]
        return self._add_variables(kind, (owners,), rates[owners], highest[owners])

    def _add_sizes(self) -> None:
        instance, who, where, m = self.instance, self.who, self.where, self.instance.m
        small = instance.min_size.nonzero()[0]
        self._sum_pairs(self._add_demands("least", small, instance.min_size[small], small), small, where, m)
        pairs = np.bincount(where, minlength=m)
        capped = ((instance.max_size < pairs) | (instance.skippable & (pairs > 0))).nonzero()[0]
        size = np.minimum(instance.max_size, pairs)[capped]
        rows = self._add_rows("most", (capped,), upper=size)
        self._sum_pairs(rows, capped, where, m)
        self._unless_skipped(rows, capped, size)
        tied = (instance.skippable[where] & _is_owed(instance)[who]).nonzero()[0]
        rows = self._add_rows("open", (who[tied], where[tied]), upper=1)
        self._put(rows, tied, 1)
        self._put(rows, self.skip[where[tied]], 1)

    def _add_lists(self) -> None:
        instance, who, where, m = self.instance, self.who, self.where, self.instance.m
        if instance.rules.apart is None and instance.rules.together is None:
            return
        pairs_of = Ragged(who.searchsorted(np.arange(instance.n + 1)), self.x)
        listed = pairs_of.take(instance.apart.items)
        lists = instance.apart.owners().astype(np.int64).repeat(listed.lengths())
        keys, row, sharing = np.unique(lists * m + where[listed.items], False, True, True)
        shared = sharing > 1
        rows = self._add_rows("apart", np.divmod(keys[shared], m), upper=1)
        self._put(rows[(shared.cumsum() - 1)[row[shared[row]]]], listed.items[shared[row]], 1)
        followers = (instance.blocks != np.arange(instance.n)).nonzero()[0]
        own, led = pairs_of.take(followers), pairs_of.take(instance.blocks[followers])
        keys = np.concatenate(
            [followers.repeat(each.lengths()) * m + where[each.items] for each in (own, led)]
        )
        keys, row = np.unique(keys, return_inverse=True)
        rows = self._add_rows("together", np.divmod(keys, m), 0, 0)
        self._put(rows[row[: len(own.items)]], own.items, 1)
        self._put(rows[row[len(own.items) :]], led.items, -1)

    def model(self) -> BooleanModel:
        self._add_needs()
        self._add_resources()
        self._add_sizes()
        self._add_lists()
        if self.instance.uses_gscp_3:
            self._add_sums()
            self._add_workloads()
        demands = (np.concatenate(each) for each in zip(*self._demands, strict=True))
        rows, places, weights = (each if self.partial else each[:0] for each in demands)
        self._put(rows, self._add_variables("empty", (rows,), 0.0, places), weights)
        cost, ceiling = (np.concatenate(each) for each in zip(*self._columns, strict=True))
        lower, upper = (np.concatenate(each) for each in zip(*self._bounds, strict=True))
        row, column, values = (np.concatenate(each) for each in zip(*self._entries, strict=True))
        order = pair_keys(row, column).argsort(kind="stable")
        entries = Ragged.from_lengths(np.bincount(column, minlength=len(cost)), row[order].astype(np.int32))
        return BooleanModel(self.variables, cost, ceiling, self.rows, lower, upper, entries, values[order])

    def _add_variables(
        self, kind: str, indices: tuple[np.ndarray, ...], cost: ArrayLike, ceiling: ArrayLike = 1
    ) -> np.ndarray:
        first, count = sum(len(each[0]) for each in self._columns), len(indices[0])
        self.variables[kind] = Family(kind, slice(first, first + count), indices)
        self._columns.append((np.full(count, cost, float), np.full(count, ceiling, float)))
        return np.arange(first, first + count)

    def _add_rows(
        self,
        kind: str,
        indices: tuple[np.ndarray, ...],
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> np.ndarray:
        first, count = self.rows[-1].span.stop if self.rows else 0, len(indices[0])
        self.rows.append(Family(kind, slice(first, first + count), indices))
        self._bounds.append((np.full(count, lower, float), np.full(count, upper, float)))
        return np.arange(first, first + count)

    def _add_demands(
        self, kind: str, named: np.ndarray, counts: np.ndarray, groups: np.ndarray
    ) -> np.ndarray:
        """Rows that ask for members, lapse with a skipped group, and may fall short in a partial plan."""
        rows = self._add_rows(kind, (named,), lower=counts)
        self._unless_skipped(rows, groups, counts)
        self._demands.append((rows, counts, np.ones(len(rows))))
        return rows

    def _unless_skipped(self, rows: np.ndarray, groups: np.ndarray, counts: np.ndarray) -> None:
        optional = (self.skip[groups] >= 0) & (counts > 0)
        self._put(rows[optional], self.skip[groups[optional]], counts[optional])

    def _sum_pairs(self, rows: np.ndarray, owners: np.ndarray, owner_of_pair: np.ndarray, count: int) -> None:
        """Puts each pair in the row of its resource or group, if that has one."""
        row_of = np.full(count, -1)
        row_of[owners] = rows
        row = row_of[owner_of_pair]
        self._put(row[row >= 0], self.x[row >= 0], 1)

    def _put(self, rows: np.ndarray, variables: np.ndarray, values: ArrayLike) -> None:
        self._entries.append((rows, variables, np.full(len(rows), values, float)))
