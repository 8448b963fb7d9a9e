"""Ejection chains (Glover, 1996) under every rule, accepted as in simulated annealing.

As in ``local/chains.py``, a move makes one group change its team, and groups that lose a resource to it take
their cheapest team in turn. A chain also runs forward: a resource that it has set free is pressed on another
group if it is required, or if its price is more than the move has lost so far.
"""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.kernels.rng import below, uniform
from gscp_tui.solvers.relax.pairs import FORBIDDEN, FORCED, FREE
from gscp_tui.solvers.rules.pairs import FIRST_REAL, IMPLIED, RuledPairs
from gscp_tui.solvers.rules.pricer import TeamPricer, new_team_pricer
from gscp_tui.solvers.rules.pricing import cheapest_team

_GROUP = np.dtype(
    [(name, "i8") for name in ("size", "old_size", "best_size", "queue", "touched", "wanted", "barred")]
)
"""``queue`` is a ring of the groups that have no team now; it only borrows these records."""
_RESOURCE = np.dtype(
    [("price", "f8"), ("contested", "f8"), ("neglected", "f8")]
    + [(name, "i8") for name in ("capacity", "required", "load", "locked", "locks")]
)
"""Pins are taken off the capacity. ``locks`` counts the groups that took the resource in move ``locked``."""
_TALLY = np.dtype(
    [(name, "i8") for name in ("head", "tail", "move", "unplaced", "begun", "patience")]
    + [(name, "f8") for name in ("cost", "idle", "penalty")]
)
"""``idle`` is the price of the capacity that is not in use, up to a constant."""
_TEAM, _OLD, _BEST = range(3)
_MOST_WORK = 60_000
"""For pricing one group. A move needs a good team quickly, and no proof that it is the best."""
_LONGEST_CHAIN = 12
"""Past this many groups a move may take only free resources. Longer chains reach further, and cost more."""
_PATIENCE = 40
"""Turns for each group in which it may bid for resources in use, before the first cover must ``hurry``."""
_LOOSE = 8
"""About this many members of a larger team are up for change in one move."""


class _ChainState(NamedTuple):
    group: np.ndarray
    resource: np.ndarray
    start: np.ndarray
    teams: np.ndarray
    """Three copies of each group's pairs, from ``start``: now, before the move, and the best."""
    states: np.ndarray
    taken: np.ndarray
    score: np.ndarray
    uses: Ragged
    tally: np.ndarray
    rng: np.ndarray


class RuledChains:
    def __init__(
        self,
        pairs: RuledPairs,
        prices: np.ndarray,
        score: np.ndarray,
        scale: float,
        start: np.ndarray,
        rng: np.ndarray,
    ) -> None:
        """``score`` ranks a resource's pairs, and ``scale`` is what second choices typically cost more.

        The valid teams in ``start`` are kept while their resources last. The other groups get new ones.
        """
        arrays, groups = pairs.arrays, pairs.needs.rows
        group, resource, tally = (
            np.zeros(groups, _GROUP),
            np.zeros(len(prices), _RESOURCE),
            np.zeros(1, _TALLY),
        )
        pins = np.bincount(arrays.resource[pairs.states == FORCED], minlength=len(prices))
        resource["price"], resource["capacity"] = prices, pairs.capacity - pins
        resource["required"] = pairs.required & (pins == 0)
        group["queue"] = np.random.default_rng(int(rng[0])).permutation(groups)
        group["wanted"] = group["barred"] = -1
        tally["unplaced"], tally["penalty"] = resource["required"].sum(), scale
        tally["patience"] = _PATIENCE * groups
        teams, taken = np.zeros((3, pairs.team_start[-1]), np.int32), np.zeros(len(pairs), bool)
        taken[start] = True
        self._pairs, self._pricer, self._scale = pairs, new_team_pricer(pairs), scale
        self._state = _ChainState(
            group, resource, pairs.team_start, teams, pairs.states, taken, score, pairs.uses, tally, rng
        )
        self.temperature = 0.0
        """As a multiple of the scale."""

    @property
    def work_done(self) -> int:
        return int(self._pricer.tally["work"][0])

    def hurry(self) -> None:
        """The first cover takes a resource from a group only where the free ones will not do."""
        self._state.tally["patience"] = 0

    def run(self, cutoff: float, work: int) -> np.ndarray | None:
        """The pairs of the cheapest cover seen within the cutoff. A million work is about a millisecond."""
        state, pairs, scale = self._state, self._pairs, self._scale
        if not _search(state, self._pricer, cutoff - pairs.offset, work, scale, self.temperature * scale):
            return None
        best = state.teams[_BEST, Ragged.ranges(state.start[:-1], state.group["best_size"]).items]
        return np.sort(
            best[pairs.real[best] | (best == pairs.arrays.start[pairs.arrays.group[best]])]
        ).astype(np.int64)


@inline
def _count(state: _ChainState, pricer: TeamPricer, pair: int, change: int) -> None:
    tally, resource = state.tally[0], state.resource[pricer.arrays.resource[pair]]
    tally.cost += change * pricer.arrays.cost[pair]
    state.taken[pair] = change > 0
    if state.states[pair] == FREE:
        tally.unplaced -= resource.required * (resource.load == 0)
        resource.load += change
        tally.unplaced += resource.required * (resource.load == 0)
        tally.idle -= change * max(resource.price, 0.0)


@inner
def _release(state: _ChainState, pricer: TeamPricer, group: int) -> None:
    for k in range(state.start[group], state.start[group] + state.group[group].size):
        _count(state, pricer, state.teams[_TEAM, k], -1)
    pricer.tally[0].work += 10 * max(state.group[group].size - _LOOSE, 0)
    state.group[group].size = 0


@inner
def _evict(state: _ChainState, pricer: TeamPricer, group: int, wanted: int, barred: int) -> None:
    """Notes the group's team for an undo, frees its resources, and queues it."""
    tally, own = state.tally[0], state.group[group]
    own.old_size, own.touched, own.wanted, own.barred = own.size, tally.move, wanted, barred
    for k in range(state.start[group], state.start[group] + own.size):
        state.teams[_OLD, k] = state.teams[_TEAM, k]
    _release(state, pricer, group)
    state.group[tally.tail % len(state.group)].queue = group
    tally.tail += 1


@inner
def _take(state: _ChainState, pricer: TeamPricer, group: int, pair: int) -> None:
    """A resource that is fully used is taken from a random group that this move has not touched."""
    tally, index = state.tally[0], pricer.arrays.resource[pair]
    resource = state.resource[index]
    if state.states[pair] == FREE:
        if resource.load >= resource.capacity:
            loser, worst = -1, -np.inf
            for k in range(state.uses.start[index], state.uses.start[index + 1]):
                rival = state.uses.items[k]
                if state.taken[rival] and state.states[rival] == FREE:
                    score = uniform(state.rng)
                    if (
                        score > worst
                        and not 0 < tally.move == state.group[pricer.arrays.group[rival]].touched
                    ):
                        loser, worst = pricer.arrays.group[rival], score
            resource.contested += tally.penalty
            _evict(state, pricer, loser, -1, -1)
        resource.locked, resource.locks = tally.move, resource.locks * (resource.locked == tally.move) + 1
    state.teams[_TEAM, state.start[group] + state.group[group].size] = pair
    state.group[group].size += 1
    _count(state, pricer, pair, 1)


@inner
def _staff_next(state: _ChainState, pricer: TeamPricer, penalty: float, discount: float, last: bool) -> bool:
    """Gives the group at the head of the queue a team. Free resources get a discount on their price.

    Within a move, a group changes once. Before the first cover (move 0) there is no such limit: a resource
    instead gets dearer each time that it changes hands, and cheaper each time that it is left unplaced.
    """
    tally, arrays, pair = state.tally[0], pricer.arrays, pricer.pair
    group = state.group[tally.head % len(state.group)].queue
    own, first = state.group[group], arrays.start[group]
    for j in range(arrays.start[group + 1] - first):
        at = np.uint64(first + j)
        resource, status = state.resource[np.uint32(arrays.resource[at])], state.states[at]
        asked = resource.price * discount if resource.price > 0 else resource.price * (resource.load == 0)
        if resource.load >= resource.capacity:
            asked = resource.price + penalty
            locked = tally.move > 0 and resource.locked == tally.move and resource.locks >= resource.capacity
            status = FORBIDDEN if status == FREE and (last or locked) else status
        elif resource.required and resource.load == 0:
            asked -= penalty + (resource.neglected if tally.move == 0 else 0.0)
        if tally.move == 0 and resource.load + 1 - resource.required >= resource.capacity:
            asked += resource.contested
        pair[j].cost, pair[j].state = arrays.cost[at] + asked, status
    for k in range(
        state.start[group], state.start[group] + own.old_size * (own.old_size > _LOOSE and tally.move > 0)
    ):
        member = state.teams[_OLD, k]
        resource = state.resource[arrays.resource[member]]
        stays = below(state.rng, own.old_size) >= _LOOSE and resource.load < resource.capacity
        if stays and pair[member - first].state == FREE and member != own.barred:
            pair[member - first].state = FORCED
    if own.barred >= 0 and pair[own.barred - first].state == FREE:
        pair[own.barred - first].state = FORBIDDEN
    if own.wanted >= 0 and pair[own.wanted - first].state == FREE:
        pair[own.wanted - first].state = FORCED
    cheapest_team(pricer, group, np.inf, _MOST_WORK if tally.move else 20 * _MOST_WORK)
    pricer.tally[0].work += 300 + 10 * (arrays.start[group + 1] - first)
    own.wanted = own.wanted if last else -1
    if pricer.tally[0].size < 0:
        return False
    tally.head += 1
    pricer.tally[0].work += 10 * max(pricer.tally[0].size - _LOOSE, 0)
    for k in range(pricer.tally[0].size):
        _take(state, pricer, group, pricer.team[k])
    return True


@inner
def _press(state: _ChainState, pricer: TeamPricer, scale: float) -> bool:
    """Queues a group that must take an unplaced required resource, or else the dearest one set free."""
    tally, arrays, chosen, dearest = state.tally[0], pricer.arrays, -1, 0.0
    if tally.move == 0:
        chosen = below(state.rng, len(state.resource))
        while not state.resource[chosen].required or state.resource[chosen].load:
            chosen = (chosen + 1) % len(state.resource)
            pricer.tally[0].work += 2
        state.resource[chosen].neglected += tally.penalty
    for turn in range(tally.tail if tally.move else 0):
        group = state.group[turn].queue
        for k in range(state.start[group], state.start[group] + state.group[group].old_size):
            resource = state.resource[arrays.resource[state.teams[_OLD, k]]]
            price = np.inf if resource.required and resource.load == 0 else resource.price
            if price > dearest and resource.load < resource.capacity:
                chosen, dearest = arrays.resource[state.teams[_OLD, k]], price
    wanted, least = -1, np.inf
    for k in range(state.uses.start[max(chosen, 0)], state.uses.start[chosen + 1]):
        pair, own = state.uses.items[k], state.group[arrays.group[state.uses.items[k]]]
        score = state.score[pair] + (scale if tally.move else 4 * tally.penalty) * uniform(state.rng)
        full = tally.move == 0 and own.size >= pricer.rules.room[arrays.group[pair]]
        score += 3 * tally.penalty * full
        if score < least and not (state.taken[pair] or 0 < tally.move == own.touched):
            wanted, least = pair, score
    pricer.tally[0].work += 200
    if wanted >= 0:
        _evict(state, pricer, arrays.group[wanted], wanted, -1)
    return wanted >= 0


@inner
def _undo(state: _ChainState, pricer: TeamPricer) -> None:
    tally = state.tally[0]
    for turn in range(tally.tail):
        _release(state, pricer, state.group[turn].queue)
    for turn in range(tally.tail):
        group = state.group[turn].queue
        state.group[group].size = state.group[group].old_size
        for k in range(state.start[group], state.start[group] + state.group[group].size):
            state.teams[_TEAM, k] = state.teams[_OLD, k]
            _count(state, pricer, state.teams[_TEAM, k], 1)
    tally.head = tally.tail


@inner
def _adopt(state: _ChainState, pricer: TeamPricer) -> None:
    """Keeps each team that ``taken`` marks if it is valid and its resources are free, and queues the rest."""
    tally, arrays, pair = state.tally[0], pricer.arrays, pricer.pair
    for turn in range(len(state.group)):
        group = state.group[turn].queue
        first, whole, marked = arrays.start[group], True, False
        for j in range(arrays.start[group + 1] - first):
            resource, status = state.resource[arrays.resource[first + j]], state.states[first + j]
            if status == FREE:
                status = FORCED if state.taken[first + j] else FORBIDDEN
                whole &= status == FORBIDDEN or resource.load < resource.capacity
            marked |= state.taken[first + j]
            pair[j].cost, pair[j].state, state.taken[first + j] = 0.0, status, False
        if whole and marked and cheapest_team(pricer, group, np.inf, _MOST_WORK) < np.inf:
            for k in range(pricer.tally[0].size):
                _take(state, pricer, group, pricer.team[k])
        if state.group[group].size == 0:
            state.group[tally.tail].queue = group
            tally.tail += 1


@inner
def _move(state: _ChainState, pricer: TeamPricer, scale: float, temperature: float) -> None:
    """Each move draws its own penalty (from the scale down to e^-5 of it) and discount, so that short and
    long chains both occur with no tuning. Most press a pair on a group; the others bar a member, or only
    price the group anew."""
    tally, rng, arrays = state.tally[0], state.rng, pricer.arrays
    tally.head, tally.tail, tally.move = 0, 0, tally.move + 1
    allowed, idle = tally.cost - temperature * np.log(1 - uniform(rng)), tally.idle
    penalty, discount = scale * np.exp(-5 * uniform(rng)), min(1.0, 1.5 * uniform(rng))
    group, kind, wanted, barred = below(rng, len(state.group)), below(rng, 8), -1, -1
    first, count = arrays.start[group], arrays.start[group + 1] - arrays.start[group]
    if kind > 2:
        wanted = first + below(rng, count)
        rival = first + below(rng, count)
        wanted = rival if rival >= first + FIRST_REAL and state.score[rival] < state.score[wanted] else wanted
    elif kind:
        barred = state.teams[_TEAM, state.start[group] + below(rng, state.group[group].size)]
        barred = -1 if state.states[barred] == IMPLIED else barred
    _evict(state, pricer, group, wanted, barred)
    while True:
        last = tally.tail >= _LONGEST_CHAIN
        if tally.head < tally.tail:
            if not _staff_next(state, pricer, penalty * tally.tail, discount, last):
                break
        elif tally.unplaced == 0 and tally.cost <= allowed:
            return
        elif last or tally.cost - (tally.idle - idle) > allowed or not _press(state, pricer, scale):
            break
    _undo(state, pricer)


@kernel
def _search(
    state: _ChainState, pricer: TeamPricer, cutoff: float, work: int, scale: float, temperature: float
) -> bool:
    """Before the first cover, the penalty grows by about 5% for each pass over the groups."""
    tally, found, last_work = state.tally[0], False, pricer.tally[0].work + work
    if not tally.begun:
        tally.begun = 1
        _adopt(state, pricer)
    while True:
        whole = tally.head == tally.tail and tally.unplaced == 0
        if whole and tally.cost <= cutoff:
            found, cutoff = True, tally.cost - 1
            for group in range(len(state.group)):
                state.group[group].best_size = state.group[group].size
                for k in range(state.start[group], state.start[group] + state.group[group].size):
                    state.teams[_BEST, k] = state.teams[_TEAM, k]
            pricer.tally[0].work += 20 * len(state.group)
        if pricer.tally[0].work >= last_work:
            return found
        if whole:
            _move(state, pricer, scale, temperature)
        else:
            if tally.head < tally.tail:
                for attempt in range(0 if tally.head >= tally.patience else 1, 2):
                    if _staff_next(state, pricer, tally.penalty, 1.0, attempt == 0):
                        break
            else:
                _press(state, pricer, scale)
            tally.penalty = min(1e18, tally.penalty * (1 + 0.05 / len(state.group)))
