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

A partial plan adds a variable to each ``need`` and ``least`` row, which counts its empty places.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.coverage import needs_met
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import distinct


class Family(NamedTuple):
    """Consecutive variables or rows of one kind. Each is named by the kind and a few indices."""

    kind: str
    span: slice
    indices: tuple[np.ndarray, ...]


@dataclass(frozen=True)
class BooleanModel:
    """Variables are whole numbers from 0 to ``ceiling``; each row is an equation or has one finite side."""

    variables: dict[str, Family]
    """``x`` by resource and group, ``skip`` by group, ``y`` by resource and need, and ``empty`` by row."""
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
    allowed = int(instance.costs.allowed_counts(instance.m).sum())
    reach = np.bincount(instance.has.items, minlength=len(instance.skills))[instance.needs.items].sum()
    return allowed, reach + instance.m * _bound(instance).sum() if instance.rules.min_size is None else np.inf


def _bound(instance: Instance) -> np.ndarray:
    """The resources that may be in a group without meeting a need."""
    return instance.required | (instance.block_sizes > 1) | (instance.pins != 0)


def _pairs(instance: Instance, useful_only: bool) -> tuple[np.ndarray, np.ndarray, Ragged]:
    """Resources and groups, by resource, and the needs that each pair meets."""
    costs, m, pins, bound = instance.costs, instance.m, instance.pins, _bound(instance)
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
        self._demands: list[tuple[np.ndarray, np.ndarray]] = []
        self.x = self._add_variables("x", (who, where), instance.costs.at(who, where))
        optional = instance.skippable.nonzero()[0]
        self.skip = np.full(instance.m, -1)
        self.skip[optional] = self._add_variables("skip", (optional,), instance.skip_cost[optional])

    def _add_needs(self) -> None:
        instance, pair, need = self.instance, self.met.owners(), self.met.items
        rows = self._add_demands("need", np.arange(instance.p), instance.counts, instance.need_groups)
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
        pins = ((instance.pins[who] == self.where + 1) & ~exact[who]).nonzero()[0]
        self._put(self._add_rows("pin", (who[pins],), lower=1), pins, 1)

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
        tied = (instance.skippable[where] & (instance.required[who] | (instance.pins[who] != 0))).nonzero()[0]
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
        rows, counts = (np.concatenate(each) for each in zip(*self._demands, strict=True))
        rows, counts = (rows, counts) if self.partial else (rows[:0], counts[:0])
        self._put(rows, self._add_variables("empty", (rows,), 0.0, counts), 1)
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
        self._demands.append((rows, counts))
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
