"""Some groups as a covering and packing problem, for ``weighting.py``.

A column is a pair with its companions, and their roles where the group has roles. The covering rows are the
needs and the required resources. The packing rows are each resource's groups, each group's size, and each
``apart`` list in each group. A column that counts several times in a row lists it
as often. Skipping has no such form.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import pair_keys
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.transpose import transposed
from gscp_tui.solvers.pairs import FREE, Pairs, TeamRules


class CoverAndPack(NamedTuple):
    cost: np.ndarray
    offset: float
    covers: Ragged
    """Each column's covering rows: the needs in their own numbers, then any resources."""
    candidates: Ragged
    """Each covering row's columns."""
    demand: np.ndarray
    packs: Ragged
    sizes: np.ndarray
    """Beside ``packs.items``: how much of the row's room the column takes."""
    room: np.ndarray
    """Negative where the pins alone overfill a row."""


def covering_model(pairs: Pairs) -> CoverAndPack:
    """Of all pairs, where there are no team rules. Each pair is a column."""
    resource = pairs.arrays.resource
    packs = Ragged.from_lengths(is_shared := pairs.shared[resource], resource[is_shared])
    return CoverAndPack(
        pairs.arrays.cost,
        float(pairs.offset),
        pairs.covers,
        pairs.candidates,
        pairs.counts,
        packs,
        np.ones(len(packs.items), np.int32),
        pairs.rows.most,
    )


def ruled_model(
    pairs: Pairs, rules: TeamRules, freed: np.ndarray, fixed: np.ndarray
) -> tuple[CoverAndPack, Ragged]:
    """What some real pairs leave to decide in the groups under a mask; and each column's pairs."""
    arrays, needs = pairs.arrays, len(pairs.needs.items)
    free = (freed[arrays.group] & (pairs.states == FREE) & pairs.real).nonzero()[0]
    members, roles = _with_roles(pairs, rules, _with_companions(pairs, rules, free))
    covers, packs = _covering_rows(pairs, rules, members, roles), _packing_keys(pairs, rules, members)
    settled = Ragged(np.arange(len(fixed) + 1), fixed)
    given = _covering_rows(pairs, rules, settled, np.zeros(len(fixed), np.int64))
    demand = np.append(pairs.counts, pairs.rows.least[: len(pairs.resources)])
    demand = (demand - np.bincount(given.items, minlength=len(demand))).clip(0)
    demand[:needs] *= freed[pairs.needs.owners()]
    covers = _capped(covers, demand)

    keys, row = np.unique(
        np.append(packs.items, _packing_keys(pairs, rules, settled).items), return_inverse=True
    )
    rows, held = np.split(row.astype(np.int32), [len(packs.items)])
    limits = np.concatenate([pairs.rows.most[: len(pairs.resources)], rules.room, [1]])
    room = limits[keys.clip(0, len(limits) - 1)] - np.bincount(held, minlength=len(keys))
    packs, sizes = Ragged(packs.start, rows), np.ones(len(rows), np.int32)
    fits = (_capped(packs, room).lengths() == packs.lengths()) & (
        packs.keep(sizes > room[packs.items]).lengths() == 0
    )
    useful = (fits & (covers.lengths() > 0)).nonzero()[0]
    members, covers, listed = members.take(useful), covers.take(useful), packs.positions(useful)
    listed = listed.keep(
        (np.bincount(packs.items[listed.items], sizes[listed.items], len(room)) > room)[
            packs.items[listed.items]
        ]
    )
    packs, sizes = Ragged(listed.start, packs.items[listed.items]), sizes[listed.items]
    cost = np.bincount(members.owners(), arrays.cost[members.items], members.rows).astype(float)
    return CoverAndPack(
        cost, 0.0, covers, transposed(covers, len(demand)), demand, packs, sizes, room
    ), members


def _with_companions(pairs: Pairs, rules: TeamRules, free: np.ndarray) -> Ragged:
    """The pairs of each block that is whole in a group."""
    resources = pairs.arrays.resource[free]
    keys = pair_keys(rules.block[resources], pairs.arrays.group[free])
    order = keys.argsort(kind="stable")
    start = np.append(np.flatnonzero(np.diff(keys[order], prepend=-1)), len(free))
    whole = np.diff(start) == rules.block_size[resources[order[start[:-1]]]]
    return Ragged(start, free[order]).take(whole.nonzero()[0])


def _with_roles(pairs: Pairs, rules: TeamRules, members: Ragged) -> tuple[Ragged, np.ndarray]:
    """In a ``one_role`` group, a column for each need that a member meets; and which of those each is."""
    choices = (pairs.covers.lengths()[members.items] - 1) * rules.one_role[pairs.arrays.group[members.items]]
    counts = np.ones(members.rows, np.int64)
    np.maximum.at(counts, members.owners(), choices)
    roles = Ragged.ranges(np.zeros_like(counts), counts)
    return members.take(roles.owners()), roles.items


def _covering_rows(pairs: Pairs, rules: TeamRules, members: Ragged, roles: np.ndarray) -> Ragged:
    """A pair's last need is its group's size, which it meets in any role."""
    met, resource = pairs.covers.take(members.items), pairs.arrays.resource[members.items]
    if (cast := rules.one_role[pairs.arrays.group[members.items]]).any():
        kept, last = ~cast[met.owners()], met.start[1:] - 1
        kept[last] = kept[met.start[:-1] + roles[members.owners()] % (met.lengths() - 1).clip(1)] = True
        met = met.keep(kept)
    met = _extended(met, len(pairs.needs.items) + resource, pairs.required[resource])
    return Ragged(met.start[members.start], met.items)


def _packing_keys(pairs: Pairs, rules: TeamRules, members: Ragged) -> Ragged:
    """The resources, then the groups, then each group's lists. Each block's roles are one more list."""
    resources, groups = len(pairs.resources), pairs.needs.rows
    resource, group = pairs.arrays.resource[members.items], pairs.arrays.group[members.items].astype(np.int64)
    leads, lists = rules.block[resource] == resource, rules.apart.take(resource)
    lists = _extended(Ragged(lists.start, resources + lists.items), resource, leads & rules.one_role[group])
    keys = Ragged(
        lists.start, resources + groups * (1 + lists.items.astype(np.int64)) + group[lists.owners()]
    )
    keys = _extended(_extended(keys, resource, leads), resources + group, rules.room[group] < resources - 1)
    return Ragged(keys.start[members.start], keys.items)


def _extended(rows: Ragged, more: np.ndarray, wanted: np.ndarray) -> Ragged:
    """The wanted rows have one item more."""
    items = np.insert(rows.items, rows.start[1:][wanted], more[wanted])
    return Ragged.from_lengths(rows.lengths() + wanted, items)


def _capped(rows: Ragged, most: np.ndarray) -> Ragged:
    """Each row sorted, with each item at most that many times."""
    keys = np.sort(pair_keys(rows.items, rows.owners()))
    position, items = np.arange(len(keys)), keys.astype(np.int32)
    first = np.maximum.accumulate(position * (np.diff(keys, prepend=-1) != 0))
    return Ragged(rows.start, items).keep(position - first < most[items])
