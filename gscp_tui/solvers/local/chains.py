"""Ejection chains (Glover, 1996), accepted as in simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A move makes one group change its team. Groups that lose a resource to it take their cheapest team in turn, at
the costs c[j,i] + p[j], plus a penalty for a resource in use that grows along the chain. A chain also runs
forward: a resource that it has set free is pressed on another group if it is required, or if its price is
more than the move has lost so far. The further rows join in through their ledger (``ledger.py``), and some
moves begin by dismissing a resource that is hired. A move that adds d to the cost is kept with chance exp(-d
/ T).
"""

from dataclasses import replace

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inner, kernel
from gscp_tui.solvers.kernels.rng import below, uniform
from gscp_tui.solvers.local.chain_state import (
    ASK,
    ASK_FREE,
    BEST,
    BLOCKED,
    COUNT,
    DISMISS,
    GROUP,
    LEAD,
    NONE,
    OLD,
    RESOURCE,
    TALLY,
    TEAM,
    VICTIM,
    ChainState,
    ask_ledger,
)
from gscp_tui.solvers.pairs import EMPTY, FORCED, FREE, IMPLIED, Pairs
from gscp_tui.solvers.pricing.groups import DEEP, TEAMS, Pricing
from gscp_tui.solvers.pricing.interface import FIRST_COVER, MOVE, Pricer, cheapest_team
from gscp_tui.solvers.rows import NO_TERMS

_LONGEST_CHAIN, _LONGEST_DEEP_CHAIN = 12, 5
"""Past this many groups a move may take only free resources. Longer chains reach further, and cost more."""
_PATIENCE = 40
"""Where pricing is slow, the turns for each group in which it may bid for resources in use. The first cover
must then ``hurry``."""
_LOOSE = 8
"""About this many members of a larger team under rules are up for change in one move."""
_DISMISSALS = 2
"""Where there are hires, one move in this many begins by dismissing one."""


class Chains:
    def __init__(
        self,
        pairs: Pairs,
        prices: np.ndarray,
        scale: float,
        start: np.ndarray,
        rng: np.ndarray,
        score: np.ndarray | None = None,
        need_duals: np.ndarray | None = None,
        squeezes: bool = False,
    ) -> None:
        """``scale`` is what second choices typically cost more, and ``score`` ranks a resource's pairs.

        The valid teams in ``start`` are kept while their resources last. The other groups get new ones.
        """
        arrays, groups, costs = pairs.arrays, pairs.needs.rows, pairs.rows.costs
        pricing = Pricing(pairs if costs is None else replace(pairs, terms=NO_TERMS), need_duals)
        group, tally = np.zeros(groups, GROUP), np.zeros(1, TALLY)
        resource = _resources_of(pairs, prices)
        listed = resource["capacity"] * (pairs.shared[: len(resource)] & (resource["capacity"] < groups))
        resource["first"] = np.where(listed, listed.cumsum() - listed, -1)
        group["queue"] = np.random.default_rng(int(rng[0])).permutation(groups)
        group["wanted"] = group["barred"] = -1
        group["room"] = len(pairs) if pairs.rules is None else pairs.rules.room
        tally["unplaced"], tally["penalty"], tally["best"] = resource["required"].sum(), scale, np.inf
        tally["adopts"], tally["tail"] = len(start) > 0, 0 if len(start) else groups
        is_deep = DEEP in pricing.memory
        tally["patience"] = 0 if is_deep else _PATIENCE * groups if TEAMS in pricing.memory else 2**62
        taken = np.zeros(len(pairs), bool)
        taken[start] = True
        runs_forward = pairs.has_given or score is not None
        self._pairs, self._pricing = pairs, pricing
        self._state = ChainState(
            arrays=arrays,
            states=pairs.states,
            group=group,
            resource=resource,
            holders=np.zeros(listed.sum(), np.int32),
            ledger=np.zeros(0 if costs is None else 2, np.int64),
            asked=prices.copy(),
            start=pairs.team_start,
            teams=np.zeros((3, pairs.team_start[-1]), np.int32),
            taken=taken,
            score=arrays.cost if score is None else score,
            uses=pairs.uses if runs_forward else Ragged.of([]),
            tally=tally,
            rng=rng,
            scale=float(scale),
            longest=_LONGEST_DEEP_CHAIN if is_deep else _LONGEST_CHAIN,
            has_given=pairs.has_given,
            has_hires=pairs.rows.has_hires,
            squeezes=squeezes,
            members=len(resource) if pairs.rules is None else pairs.reduction.instance.n + 1,
        )
        if costs is not None:
            from gscp_tui.solvers.local.ledger import open_ledger

            self._ledger = open_ledger(pairs, costs, prices, self._state)
        self.temperature = 0.0
        """As a multiple of the scale."""

    @property
    def work_done(self) -> int:
        return self._pricing.work

    def hurry(self) -> None:
        """The first cover takes a resource from a group only where the free ones will not do."""
        self._state.tally["patience"] = 0

    def run(self, cutoff: float, work: int) -> np.ndarray | None:
        """The pairs of the cheapest cover seen within the cutoff. A million work is about a millisecond."""
        state, pairs = self._state, self._pairs
        if not _search(
            state, self._pricing.pricer, cutoff - pairs.offset, work, self.temperature * state.scale
        ):
            return None
        best = state.teams[BEST, Ragged.ranges(state.start[:-1], state.group["best_size"]).items]
        if pairs.rules is not None:
            best = best[pairs.real[best] | (best == pairs.arrays.start[pairs.arrays.group[best]] + EMPTY)]
        return np.sort(best).astype(np.int64)


def _resources_of(pairs: Pairs, prices: np.ndarray) -> np.ndarray:
    resource = np.zeros(len(pairs.resources), RESOURCE)
    rows = pairs.rows.after(pairs.load_of((pairs.states == FORCED).nonzero()[0]))
    resource["price"], resource["capacity"] = (
        prices[: len(resource)],
        rows.most[: len(resource)].clip(0, 2**30),
    )
    resource["required"] = rows.least[: len(resource)] > 0
    return resource


@inner
def _count(state: ChainState, pair: int, change: int) -> None:
    tally, resource = state.tally[0], state.resource[state.arrays.resource[pair]]
    tally.cost += change * state.arrays.cost[pair]
    state.taken[pair] = change > 0
    if len(state.ledger):
        ask_ledger(state, COUNT, pair, float(change), 0.0)
    if state.states[pair] == FREE:
        if resource.first >= 0:
            group, at, end = state.arrays.group[pair], resource.first, resource.first + resource.load
            while change < 0 and state.holders[at] != group:
                at += 1
            state.holders[at if change < 0 else end] = state.holders[end - 1] if change < 0 else group
        tally.unplaced -= resource.required * (resource.load == 0)
        resource.load += change
        tally.unplaced += resource.required * (resource.load == 0)
        tally.idle -= change * max(resource.price, 0.0)


@inner
def _release(state: ChainState, pricer: Pricer, group: int) -> None:
    for k in range(state.start[group], state.start[group] + state.group[group].size):
        _count(state, int64(state.teams[TEAM, k]), -1)
    pricer.tally[0].work += 10 * max(state.group[group].size - _LOOSE, 0)
    state.group[group].size = 0


@inner
def _evict(state: ChainState, pricer: Pricer, group: int, wanted: int, barred: int) -> None:
    """Notes the group's team for an undo, frees its resources, and queues it."""
    tally, own = state.tally[0], state.group[group]
    own.old_size, own.touched, own.wanted, own.barred = own.size, tally.move, wanted, barred
    for k in range(state.start[group], state.start[group] + own.size):
        state.teams[OLD, k] = state.teams[TEAM, k]
    _release(state, pricer, group)
    state.group[tally.tail % len(state.group)].queue = group
    tally.tail += 1


@inner
def _take_team(state: ChainState, pricer: Pricer, group: int) -> bool:
    """The one that was just priced, if any. A resource that is fully used is taken from a random group that
    this move has not touched."""
    tally, size = state.tally[0], pricer.tally[0].size
    if not 0 <= size <= state.start[group + 1] - state.start[group]:
        return False
    pricer.tally[0].work += 10 * max(size - _LOOSE, 0)
    for k in range(size):
        pair = pricer.team[k]
        resource = state.resource[state.arrays.resource[pair]]
        if state.states[pair] == FREE:
            while len(state.ledger):
                victim = ask_ledger(state, VICTIM, pair, 0.0, 0.0)
                if victim == BLOCKED:
                    return False
                if victim == NONE:
                    break
                _evict(state, pricer, victim, -1, -1)
            if resource.load >= resource.capacity:
                at = below(state.rng, resource.load) if resource.load > 1 else 0
                while 0 < tally.move == state.group[state.holders[resource.first + at]].touched:
                    at = (at + 1) % resource.load
                resource.contested += tally.penalty
                _evict(state, pricer, int64(state.holders[resource.first + at]), -1, -1)
            resource.locked, resource.locks = tally.move, resource.locks * (resource.locked == tally.move) + 1
        state.teams[TEAM, state.start[group] + k], state.group[group].size = pair, k + 1
        _count(state, pair, 1)
    return True


@inner
def _staff_next(state: ChainState, pricer: Pricer, penalty: float, discount: float, last: bool) -> bool:
    """Gives the group at the head of the queue a team. Free resources get a discount on their price.

    Within a move, a group changes once. Before the first cover (move 0) there is no such limit: a resource
    instead gets dearer each time that it changes hands, and cheaper each time that it is left unplaced.
    """
    tally, arrays, asked, move = state.tally[0], state.arrays, state.asked, state.tally[0].move
    group = state.group[tally.head % len(state.group)].queue
    own, first, end = state.group[group], arrays.start[group], arrays.start[group + 1]
    for pair in range(np.uint64(first), np.uint64(end)):
        index = np.uint32(arrays.resource[pair])
        resource = state.resource[index]
        is_full = resource.load >= resource.capacity
        price = resource.price + penalty if is_full else resource.price * discount
        if resource.required and not is_full:
            price = price if resource.price > 0 else resource.price * (resource.load == 0)
            price -= (penalty + resource.neglected * (move == 0)) * (resource.load == 0)
        if move == 0 and resource.load + 1 - resource.required >= resource.capacity:
            price += resource.contested
        is_locked = (move > 0) & (resource.locked == move) & (resource.locks >= resource.capacity)
        asked[index] = np.inf if is_full & (last | is_locked) & (state.states[pair] == FREE) else price
    if len(state.ledger):
        pricer.tally[0].work += ask_ledger(state, ASK_FREE if last else ASK, group, penalty, discount)
    is_loose = own.old_size > _LOOSE and move > 0 and pricer.method[group] == TEAMS
    kept = state.teams[OLD, state.start[group] : state.start[group] + own.old_size * is_loose]
    for member in kept:
        resource = state.resource[arrays.resource[member]]
        stays = below(state.rng, own.old_size) >= _LOOSE and resource.load < resource.capacity
        if stays and state.states[member] == FREE and member != own.barred:
            pricer.states[member] = FORCED
    if own.barred >= 0 and state.states[own.barred] == FREE:
        asked[arrays.resource[own.barred]] = np.inf
    wanted = own.wanted
    if wanted >= 0 and state.states[wanted] == FREE and asked[arrays.resource[wanted]] < np.inf:
        pricer.states[wanted] = FORCED
    cheapest_team(pricer, group, asked, np.inf, MOVE if move else FIRST_COVER, state.has_given or wanted >= 0)
    for member in kept:
        pricer.states[member] = state.states[member]
    pricer.states[max(wanted, 0)] = state.states[max(wanted, 0)]
    own.wanted, own.barred = (wanted, own.barred) if last else (-1, -1)
    pricer.tally[0].work += 200 + 6 * (end - first)
    is_staffed = _take_team(state, pricer, group)
    if not is_staffed:
        _release(state, pricer, group)
    tally.head += is_staffed
    return is_staffed


@inner
def _press(state: ChainState, pricer: Pricer) -> bool:
    """Queues a group that must take an unplaced required resource, or else the dearest one set free."""
    tally, arrays, chosen, dearest = state.tally[0], state.arrays, -1, 0.0
    if len(state.uses.items) == 0:
        return False
    if tally.move == 0:
        chosen = below(state.rng, len(state.resource))
        while not state.resource[chosen].required or state.resource[chosen].load:
            chosen = (chosen + 1) % len(state.resource)
            pricer.tally[0].work += 2
        state.resource[chosen].neglected += tally.penalty
    for turn in range(tally.tail if tally.move else 0):
        group = state.group[turn].queue
        for k in range(state.start[group], state.start[group] + state.group[group].old_size):
            resource = state.resource[arrays.resource[state.teams[OLD, k]]]
            price = np.inf if resource.required and resource.load == 0 else resource.price
            if price > dearest and resource.load < resource.capacity:
                chosen, dearest = arrays.resource[state.teams[OLD, k]], price
    wanted, least = -1, np.inf
    for k in range(state.uses.start[max(chosen, 0)], state.uses.start[chosen + 1]):
        pair, own = state.uses.items[k], state.group[arrays.group[state.uses.items[k]]]
        score = state.score[pair] + (state.scale if tally.move else 4 * tally.penalty) * uniform(state.rng)
        full = tally.move == 0 and own.size >= own.room
        score += 3 * tally.penalty * full
        if score < least and not (state.taken[pair] or 0 < tally.move == own.touched):
            wanted, least = pair, score
    pricer.tally[0].work += 200
    if wanted >= 0:
        _evict(state, pricer, int64(arrays.group[wanted]), wanted, -1)
    return wanted >= 0


@inner
def _mend(state: ChainState, pricer: Pricer) -> bool:
    """Queues a group that must take or give up the pair that the ledger names."""
    chosen = ask_ledger(state, LEAD, 0, 0.0, 0.0) if len(state.ledger) else -1
    pricer.tally[0].work += 200
    if chosen >= 0:
        wanted, barred = (-1, chosen) if state.taken[chosen] else (chosen, -1)
        _evict(state, pricer, int64(state.arrays.group[chosen]), wanted, barred)
    return chosen >= 0


@inner
def _dismiss(state: ChainState, pricer: Pricer) -> bool:
    """Queues all groups of a hired resource."""
    pricer.tally[0].work += 200
    for turn in range(len(state.group) + 1):
        group = ask_ledger(state, DISMISS, turn, 0.0, 0.0)
        if group == NONE:
            return turn > 0
        _evict(state, pricer, group, -1, -1)
    return True


@inner
def _undo(state: ChainState, pricer: Pricer) -> None:
    tally = state.tally[0]
    for turn in range(tally.tail):
        _release(state, pricer, state.group[turn].queue)
    for turn in range(tally.tail):
        group = state.group[turn].queue
        state.group[group].size = state.group[group].old_size
        for k in range(state.start[group], state.start[group] + state.group[group].size):
            state.teams[TEAM, k] = state.teams[OLD, k]
            _count(state, int64(state.teams[TEAM, k]), 1)
    tally.head = tally.tail


@inner
def _adopt(state: ChainState, pricer: Pricer) -> None:
    """Keeps each team that ``taken`` marks if it is valid and its resources are free, and queues the rest."""
    tally, arrays = state.tally[0], state.arrays
    for turn in range(len(state.group)):
        group, whole, marked = state.group[turn].queue, True, False
        own = range(arrays.start[group], arrays.start[group + 1])
        for pair in own:
            resource, is_free = state.resource[arrays.resource[pair]], state.states[pair] == FREE
            if is_free or state.states[pair] == FORCED:
                is_out = is_free and not state.taken[pair] and arrays.resource[pair] < state.members
                state.asked[arrays.resource[pair]] = np.inf if is_out else 0.0
            if is_free and state.taken[pair]:
                pricer.states[pair], whole = FORCED, whole and resource.load < resource.capacity
            marked |= state.taken[pair]
            state.taken[pair] = False
        if whole and marked:
            cheapest_team(pricer, group, state.asked, np.inf, MOVE, True)
            if not _take_team(state, pricer, group):
                _release(state, pricer, group)
        for pair in own:
            pricer.states[pair] = state.states[pair]
        if state.group[group].size == 0:
            state.group[tally.tail].queue = group
            tally.tail += 1


@inner
def _move(state: ChainState, pricer: Pricer, temperature: float) -> None:
    """Each move draws its own penalty (from the scale down to e^-5 of it) and discount, so that short and
    long chains both occur with no tuning. Most press a pair on a group; the others bar a member, or only
    price the group anew."""
    tally, rng, arrays = state.tally[0], state.rng, state.arrays
    tally.head, tally.tail, tally.move = 0, 0, tally.move + 1
    allowed, idle = tally.cost - temperature * np.log(1 - uniform(rng)), tally.idle
    penalty, discount = state.scale * np.exp(-5 * uniform(rng)), min(1.0, 1.5 * uniform(rng))
    group, kind, wanted, barred = below(rng, len(state.group)), below(rng, 8), -1, -1
    first, count = arrays.start[group], arrays.start[group + 1] - arrays.start[group]
    if kind > 2:
        wanted = first + below(rng, count)
        rival = first + below(rng, count)
        wanted = rival if state.states[rival] == FREE and state.score[rival] < state.score[wanted] else wanted
    elif kind:
        barred = state.teams[TEAM, state.start[group] + below(rng, state.group[group].size)]
        barred = -1 if state.states[barred] == IMPLIED else barred
    if not (state.has_hires and below(rng, _DISMISSALS) == 0 and _dismiss(state, pricer)):
        _evict(state, pricer, group, wanted, barred)
    longest = state.longest + 2 * (tally.tail - 1)
    while True:
        last = tally.tail >= longest
        if tally.head < tally.tail:
            if not _staff_next(state, pricer, penalty * tally.tail, discount, last):
                break
            if state.has_hires and tally.cost > allowed:  # a hire that does not pay
                break
        elif tally.broken:
            if last or not _mend(state, pricer):
                break
        elif tally.unplaced == 0 and tally.cost <= allowed:
            return
        elif (
            last
            or tally.cost - (tally.idle - idle) > allowed
            or not (_press(state, pricer) or _mend(state, pricer))
        ):
            break
    _undo(state, pricer)


@kernel
def _search(state: ChainState, pricer: Pricer, cutoff: float, work: int, temperature: float) -> bool:
    """Before the first cover, the penalty grows by about 5% for each pass over the groups."""
    tally, found, last_work = state.tally[0], False, pricer.tally[0].work + work
    if tally.adopts:
        tally.adopts = False
        _adopt(state, pricer)
    while True:
        whole = tally.head == tally.tail and tally.unplaced == 0 and tally.broken == 0
        if whole and tally.cost <= cutoff:
            found, cutoff = True, tally.cost - 1
            for group in range(len(state.group)):
                state.group[group].best_size = state.group[group].size
                for k in range(state.start[group], state.start[group] + state.group[group].size):
                    state.teams[BEST, k] = state.teams[TEAM, k]
            pricer.tally[0].work += 20 * len(state.group)
        if pricer.tally[0].work >= last_work:
            return found
        if whole and state.squeezes:
            cost = tally.cost
            _dismiss(state, pricer)
            tally.best, tally.penalty = min(tally.best, cost), state.scale
        elif whole:
            _move(state, pricer, temperature)
        else:
            if tally.head < tally.tail:
                for attempt in range(0 if tally.head >= tally.patience else 1, 2):
                    if _staff_next(state, pricer, tally.penalty, 1.0, attempt == 0):
                        break
            elif tally.broken:
                _mend(state, pricer)
            else:
                _press(state, pricer)
            tally.penalty = min(1e18, tally.penalty * (1 + 0.05 / len(state.group)))
