"""Ejection chains (Glover, 1996), for groups that can be priced exactly.

A move makes one group take a random pair and cover the rest of its needs anew. Groups that lose a resource
to it cover theirs anew too, and may take from others in turn. Each takes its cheapest team at the costs
c[j,i] + p[j], plus a penalty for a resource in use that grows along the chain. As in simulated annealing
(Kirkpatrick, Gelatt and Vecchi, 1983), a move that adds d to the cost is kept with chance exp(-d / T).
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.jit import inner, kernel
from gscp_tui.solvers.kernels.rng import below, uniform
from gscp_tui.solvers.relax.pairs import PairArrays, Pairs
from gscp_tui.solvers.relax.pricing import Pricer, all_needs, cheapest_cover, new_pricer

_GROUP = np.dtype([("size", "i8"), ("old_size", "i8"), ("best_size", "i8"), ("queue", "i8")])
"""``queue`` is a ring of the groups that have no cover now; it only borrows these records."""
_RESOURCE = np.dtype([("price", "f8"), ("contested", "f8"), ("owner", "i8"), ("locked", "i8")])
_TALLY = np.dtype(
    [("head", "i8"), ("tail", "i8"), ("move", "i8"), ("work", "i8"), ("cost", "f8"), ("penalty", "f8")]
)
_TEAM, _OLD, _BEST = range(3)
_MOST_NODES = 300
"""For pricing one group. A move needs a good team quickly, and no proof that it is the best."""
_LONGEST_CHAIN = 12
"""Past this many groups a move may take only free resources. Longer chains reach further, and cost more."""


class _ChainState(NamedTuple):
    group: np.ndarray
    resource: np.ndarray
    teams: np.ndarray
    """Three copies of each group's pairs, at its needs' positions: now, before the move, and the best."""
    asked: np.ndarray
    """The prices that the group at hand sees."""
    tally: np.ndarray
    rng: np.ndarray


class Chains:
    def __init__(
        self, pairs: Pairs, prices: np.ndarray, scale: float, start: np.ndarray, rng: np.ndarray
    ) -> None:
        """``scale`` is what a group's second choices typically cost more.

        ``start`` are pairs to begin with, ascending, no two of a resource and none redundant. Groups that
        they do not cover are covered first.
        """
        arrays, groups = pairs.arrays, pairs.needs.rows
        covered = np.zeros(groups, np.int64)
        np.bitwise_or.at(covered, arrays.group[start], arrays.mask[start])
        size = np.bincount(arrays.group[start], minlength=groups)
        whole = (covered == (1 << pairs.needs.lengths()) - 1) & (size <= pairs.needs.lengths())
        start, waiting = start[whole[arrays.group[start]]], (~whole).nonzero()[0]
        group, resource, tally = (
            np.zeros(groups, _GROUP),
            np.zeros(len(prices), _RESOURCE),
            np.zeros(1, _TALLY),
        )
        group["size"] = size * whole
        group["queue"][: len(waiting)] = np.random.default_rng(int(rng[0])).permutation(waiting)
        resource["price"], resource["owner"] = prices, -1
        resource["owner"][arrays.resource[start]] = arrays.group[start]
        tally["tail"], tally["cost"], tally["penalty"] = len(waiting), arrays.cost[start].sum(), scale
        teams = np.zeros((3, len(pairs.needs.items)), np.int64)
        self._rank = np.arange(teams.shape[1]) - pairs.needs.start[:-1].repeat(pairs.needs.lengths())
        self._pairs, self._pricer, self._scale = pairs, new_pricer(pairs), scale
        self.temperature = 0.0
        """As a multiple of the scale."""
        teams[_TEAM, self._filled(group["size"])] = start
        self._state = _ChainState(group, resource, teams, np.zeros(len(prices)), tally, rng)

    def run(self, cutoff: float, work: int) -> np.ndarray | None:
        """The pairs of the cheapest cover seen within the cutoff. A million work is about a millisecond."""
        state, cutoff = self._state, cutoff - self._pairs.offset
        if not _search(
            self._pairs.arrays, state, self._pricer, cutoff, work, self._scale, self.temperature * self._scale
        ):
            return None
        return np.sort(state.teams[_BEST, self._filled(state.group["best_size"])])

    def _filled(self, sizes: np.ndarray) -> np.ndarray:
        return self._rank < sizes.repeat(self._pairs.needs.lengths())


@inner
def _release(arrays: PairArrays, state: _ChainState, group: int) -> None:
    for k in range(arrays.need_start[group], arrays.need_start[group] + state.group[group].size):
        state.resource[arrays.resource[state.teams[_TEAM, k]]].owner = -1
        state.tally[0].cost -= arrays.cost[state.teams[_TEAM, k]]
    state.group[group].size = 0


@inner
def _evict(arrays: PairArrays, state: _ChainState, group: int) -> None:
    """Notes the group's cover for an undo, frees its resources, and queues it."""
    tally = state.tally[0]
    state.group[group].old_size = state.group[group].size
    for k in range(arrays.need_start[group], arrays.need_start[group] + state.group[group].size):
        state.teams[_OLD, k] = state.teams[_TEAM, k]
    _release(arrays, state, group)
    state.group[tally.tail % len(state.group)].queue = group
    tally.tail += 1


@inner
def _take(arrays: PairArrays, state: _ChainState, group: int, pair: int) -> None:
    resource = state.resource[arrays.resource[pair]]
    if resource.owner >= 0:
        resource.contested += state.tally[0].penalty
        _evict(arrays, state, resource.owner)
    resource.owner, resource.locked = group, state.tally[0].move
    state.teams[_TEAM, arrays.need_start[group] + state.group[group].size] = pair
    state.group[group].size += 1
    state.tally[0].cost += arrays.cost[pair]


@inner
def _cover_next(
    arrays: PairArrays, state: _ChainState, pricer: Pricer, penalty: float, discount: float
) -> bool:
    """Covers the group at the head of the queue. Free resources get a discount on their price.

    Within a move, a resource changes hands once. Before the first cover (move 0) there is no such limit:
    a resource instead gets dearer each time, until the groups agree.
    """
    tally = state.tally[0]
    group = state.group[tally.head % len(state.group)].queue
    needs = all_needs(arrays, group)
    for k in range(arrays.need_start[group], arrays.need_start[group] + state.group[group].size):
        needs &= ~arrays.mask[state.teams[_TEAM, k]]
    for pair in range(np.uint64(arrays.start[group]), np.uint64(arrays.start[group + 1])):
        index = np.uint32(arrays.resource[pair])
        resource = state.resource[index]
        asked = resource.price + penalty if resource.owner >= 0 else resource.price * discount
        if tally.move == 0:
            asked += resource.contested
        state.asked[index] = np.inf if tally.move > 0 and resource.locked == tally.move else asked
    nodes = pricer.tally[0].nodes
    cheapest_cover(arrays, group, needs, state.asked, np.inf, _MOST_NODES, pricer)
    size = arrays.start[group + 1] - arrays.start[group]
    tally.work += 200 + 6 * size + (60 + 3 * (pricer.tally[0].nodes - nodes)) * pricer.tally[0].candidates
    if pricer.tally[0].size < 0:
        return False
    tally.head += 1
    for k in range(pricer.tally[0].size):
        _take(arrays, state, group, pricer.team[k])
    return True


@inner
def _undo(arrays: PairArrays, state: _ChainState) -> None:
    tally = state.tally[0]
    for turn in range(tally.tail):
        _release(arrays, state, state.group[turn].queue)
    for turn in range(tally.tail):
        group = state.group[turn].queue
        for k in range(arrays.need_start[group], arrays.need_start[group] + state.group[group].old_size):
            _take(arrays, state, group, state.teams[_OLD, k])
    tally.head = tally.tail


@kernel
def _search(
    arrays: PairArrays,
    state: _ChainState,
    pricer: Pricer,
    cutoff: float,
    work: int,
    scale: float,
    temperature: float,
) -> bool:
    """Each move draws its own penalty (from the scale down to e^-5 of it) and discount, so that short and
    long chains both occur with no tuning. One move in eight only prices its group anew. Before the first
    cover, the penalty grows by about 5% for each pass over the groups.
    """
    tally, rng, found = state.tally[0], state.rng, False
    last_work = tally.work + work
    while tally.work < last_work:
        penalty, discount, longest, allowed = tally.penalty, 1.0, tally.tail + 1, np.inf
        if tally.head == tally.tail:
            tally.head, tally.tail, tally.move = 0, 0, tally.move + 1
            allowed = tally.cost - temperature * np.log(1 - uniform(rng))
            penalty, discount, longest = (
                scale * np.exp(-5 * uniform(rng)),
                min(1.0, 1.5 * uniform(rng)),
                _LONGEST_CHAIN,
            )
            group = below(rng, len(state.group))
            _evict(arrays, state, group)
            if below(rng, 8):
                _take(
                    arrays,
                    state,
                    group,
                    arrays.start[group] + below(rng, arrays.start[group + 1] - arrays.start[group]),
                )
        while tally.head < tally.tail:
            asked = penalty if tally.move == 0 else penalty * tally.tail if tally.tail < longest else np.inf
            if not _cover_next(arrays, state, pricer, asked, discount) or tally.move == 0:
                break
        if tally.move == 0:
            tally.penalty = min(1e18, tally.penalty * (1 + 0.05 / len(state.group)))
        elif tally.head < tally.tail or tally.cost > allowed:
            _undo(arrays, state)
        if tally.head == tally.tail and tally.cost <= cutoff:
            found, cutoff = True, tally.cost - 1
            for group in range(len(state.group)):
                state.group[group].best_size = state.group[group].size
            for k in range(state.teams.shape[1]):
                state.teams[_BEST, k] = state.teams[_TEAM, k]
            tally.work += state.teams.shape[1]
    return found
