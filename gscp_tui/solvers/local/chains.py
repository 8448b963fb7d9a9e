"""Ejection chains (Glover, 1996), accepted as in simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A move makes one group change its team. Groups that lose a resource to it take their cheapest team in turn, at
the costs c[j,i] + p[j], plus a penalty for a resource in use that grows along the chain. A chain also runs
forward: a resource that it has set free is pressed on another group if it is required, or if its price is
more than the move has lost so far. Any further row that it has broken is mended in the same way. A move that
adds d to the cost is kept with chance exp(-d / T).
"""

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inner, kernel
from gscp_tui.solvers.kernels.rng import below, uniform
from gscp_tui.solvers.kernels.transpose import transposed
from gscp_tui.solvers.pairs import EMPTY, FORCED, FREE, IMPLIED, PairArrays, Pairs
from gscp_tui.solvers.pricing.groups import DEEP, TEAMS, Pricing
from gscp_tui.solvers.pricing.interface import FIRST_COVER, MOVE, Pricer, cheapest_team
from gscp_tui.solvers.rows import Terms, terms_of

_GROUP = np.dtype(
    [
        (name, "i8")
        for name in ("size", "old_size", "best_size", "queue", "touched", "wanted", "barred", "room")
    ]
)
"""``queue`` is a ring of the groups that have no team now; it only borrows these records."""
_RESOURCE = np.dtype(
    [("price", "f8"), ("contested", "f8"), ("neglected", "f8"), ("locked", "i8")]
    + [(name, "i4") for name in ("capacity", "required", "load", "locks", "first")],
    align=True,
)
"""Pins are taken off the capacity. ``locks`` counts the groups that took the resource in move ``locked``. Its
holders are listed from ``first``, which is -1 if it never runs out."""
_ROW = np.dtype([(name, "i8") for name in ("least", "load", "most")])
"""Of the further rows, in the numbering of all."""
_TALLY = np.dtype(
    [(name, "i8") for name in ("head", "tail", "move", "unplaced", "broken", "adopts", "patience")]
    + [(name, "f8") for name in ("cost", "idle", "penalty")]
)
"""``broken`` counts the further rows that do not hold. ``idle`` is the price of the capacity that is not in
use, up to a constant."""
_TEAM, _OLD, _BEST = range(3)
_LONGEST_CHAIN, _LONGEST_DEEP_CHAIN = 12, 5
"""Past this many groups a move may take only free resources. Longer chains reach further, and cost more."""
_PATIENCE = 40
"""Where pricing is slow, the turns for each group in which it may bid for resources in use. The first cover
must then ``hurry``."""
_LOOSE = 8
"""About this many members of a larger team under rules are up for change in one move."""


class _ChainState(Bundle):
    arrays: PairArrays
    states: np.ndarray
    group: np.ndarray
    resource: np.ndarray
    holders: np.ndarray
    terms: Terms
    row: np.ndarray
    members: Ragged
    """Where each further row's terms are listed."""
    owners: np.ndarray
    """The pair of each term."""
    asked: np.ndarray
    """The prices that the group at hand sees."""
    start: np.ndarray
    teams: np.ndarray
    """Three copies of each group's pairs, from ``start``: now, before the move, and the best."""
    taken: np.ndarray
    score: np.ndarray
    uses: Ragged
    """Empty if no chain runs forward."""
    tally: np.ndarray
    rng: np.ndarray
    scale: float
    longest: int
    has_given: bool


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
    ) -> None:
        """``scale`` is what second choices typically cost more, and ``score`` ranks a resource's pairs.

        The valid teams in ``start`` are kept while their resources last. The other groups get new ones.
        """
        arrays, groups, pricing = pairs.arrays, pairs.needs.rows, Pricing(pairs, need_duals)
        group, tally = np.zeros(groups, _GROUP), np.zeros(1, _TALLY)
        resource, terms = _resources_of(pairs, prices), pairs.terms
        listed = resource["capacity"] * (pairs.shared[: len(resource)] & (resource["capacity"] < groups))
        resource["first"] = np.where(listed, listed.cumsum() - listed, -1)
        row = np.zeros(len(prices) * terms.exist, _ROW)
        row["least"], row["most"] = (side[: len(row)] for side in pairs.rows)
        row[: len(resource)] = 0
        group["queue"] = np.random.default_rng(int(rng[0])).permutation(groups)
        group["wanted"] = group["barred"] = -1
        group["room"] = len(pairs) if pairs.rules is None else pairs.rules.room
        tally["unplaced"], tally["penalty"] = resource["required"].sum(), scale
        tally["broken"] = np.count_nonzero((row["least"] > 0) | (row["most"] < 0))
        tally["adopts"], tally["tail"] = len(start) > 0, 0 if len(start) else groups
        is_deep = DEEP in pricing.memory
        tally["patience"] = 0 if is_deep else _PATIENCE * groups if TEAMS in pricing.memory else 2**62
        taken = np.zeros(len(pairs), bool)
        taken[start] = True
        runs_forward = pairs.has_given or score is not None
        self._pairs, self._pricing = pairs, pricing
        self._state = _ChainState(
            arrays=arrays,
            states=pairs.states,
            group=group,
            resource=resource,
            holders=np.zeros(listed.sum(), np.int32),
            terms=terms,
            row=row,
            members=transposed(Ragged(np.arange(len(terms.rows) + 1), terms.rows), len(row)),
            owners=Ragged(terms.start, terms.rows).owners() if terms.exist else terms.rows,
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
        )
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
        best = state.teams[_BEST, Ragged.ranges(state.start[:-1], state.group["best_size"]).items]
        if pairs.rules is not None:
            best = best[pairs.real[best] | (best == pairs.arrays.start[pairs.arrays.group[best]] + EMPTY)]
        return np.sort(best).astype(np.int64)


def _resources_of(pairs: Pairs, prices: np.ndarray) -> np.ndarray:
    resource = np.zeros(len(pairs.resources), _RESOURCE)
    rows = pairs.rows.after(pairs.load_of((pairs.states == FORCED).nonzero()[0]))
    resource["price"], resource["capacity"] = (
        prices[: len(resource)],
        rows.most[: len(resource)].clip(0, 2**30),
    )
    resource["required"] = rows.least[: len(resource)] > 0
    return resource


@inner
def _count(state: _ChainState, pair: int, change: int) -> None:
    tally, resource = state.tally[0], state.resource[state.arrays.resource[pair]]
    tally.cost += change * state.arrays.cost[pair]
    state.taken[pair] = change > 0
    for k in terms_of(state.terms, pair):
        row = state.row[state.terms.rows[k]]
        tally.broken -= not row.least <= row.load <= row.most
        row.load += change * state.terms.weights[k]
        tally.broken += not row.least <= row.load <= row.most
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
def _release(state: _ChainState, pricer: Pricer, group: int) -> None:
    for k in range(state.start[group], state.start[group] + state.group[group].size):
        _count(state, int64(state.teams[_TEAM, k]), -1)
    pricer.tally[0].work += 10 * max(state.group[group].size - _LOOSE, 0)
    state.group[group].size = 0


@inner
def _evict(state: _ChainState, pricer: Pricer, group: int, wanted: int, barred: int) -> None:
    """Notes the group's team for an undo, frees its resources, and queues it."""
    tally, own = state.tally[0], state.group[group]
    own.old_size, own.touched, own.wanted, own.barred = own.size, tally.move, wanted, barred
    for k in range(state.start[group], state.start[group] + own.size):
        state.teams[_OLD, k] = state.teams[_TEAM, k]
    _release(state, pricer, group)
    state.group[tally.tail % len(state.group)].queue = group
    tally.tail += 1


@inner
def _take_team(state: _ChainState, pricer: Pricer, group: int) -> bool:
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
            if resource.load >= resource.capacity:
                at = below(state.rng, resource.load) if resource.load > 1 else 0
                while 0 < tally.move == state.group[state.holders[resource.first + at]].touched:
                    at = (at + 1) % resource.load
                resource.contested += tally.penalty
                _evict(state, pricer, int64(state.holders[resource.first + at]), -1, -1)
            resource.locked, resource.locks = tally.move, resource.locks * (resource.locked == tally.move) + 1
        state.teams[_TEAM, state.start[group] + k], state.group[group].size = pair, k + 1
        _count(state, pair, 1)
    return True


@inner
def _staff_next(state: _ChainState, pricer: Pricer, penalty: float, discount: float, last: bool) -> bool:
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
    for linked in range(first, end if len(state.row) else first):
        for k in terms_of(state.terms, linked):
            row, weight = state.row[state.terms.rows[k]], state.terms.weights[k]
            if weight > 0 and row.load + weight > row.most and state.states[linked] == FREE:
                asked[arrays.resource[linked]] += penalty * (1 + 10 * last)
    is_loose = own.old_size > _LOOSE and move > 0 and pricer.method[group] == TEAMS
    kept = state.teams[_OLD, state.start[group] : state.start[group] + own.old_size * is_loose]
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
    tally.head += is_staffed
    return is_staffed


@inner
def _press(state: _ChainState, pricer: Pricer) -> bool:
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
            resource = state.resource[arrays.resource[state.teams[_OLD, k]]]
            price = np.inf if resource.required and resource.load == 0 else resource.price
            if price > dearest and resource.load < resource.capacity:
                chosen, dearest = arrays.resource[state.teams[_OLD, k]], price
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
def _mend(state: _ChainState, pricer: Pricer) -> bool:
    """Queues a random group that can mend a broken row, by giving up its pair in it or by taking one."""
    tally, members, chosen, seen = state.tally[0], state.members, -1, 0
    index = below(state.rng, len(state.row))
    while state.row[index].least <= state.row[index].load <= state.row[index].most:
        index = (index + 1) % len(state.row)
        pricer.tally[0].work += 2
    is_over = state.row[index].load > state.row[index].most
    for k in members.items[members.start[index] : members.start[index + 1]]:
        pair = int64(state.owners[k])
        helps = state.taken[pair] == (is_over == (state.terms.weights[k] > 0))
        if (
            helps
            and state.states[pair] == FREE
            and not 0 < tally.move == state.group[state.arrays.group[pair]].touched
        ):
            seen += 1
            chosen = pair if below(state.rng, seen) == 0 else chosen
    pricer.tally[0].work += 200
    if chosen >= 0:
        wanted, barred = (-1, chosen) if state.taken[chosen] else (chosen, -1)
        _evict(state, pricer, int64(state.arrays.group[chosen]), wanted, barred)
    return chosen >= 0


@inner
def _undo(state: _ChainState, pricer: Pricer) -> None:
    tally = state.tally[0]
    for turn in range(tally.tail):
        _release(state, pricer, state.group[turn].queue)
    for turn in range(tally.tail):
        group = state.group[turn].queue
        state.group[group].size = state.group[group].old_size
        for k in range(state.start[group], state.start[group] + state.group[group].size):
            state.teams[_TEAM, k] = state.teams[_OLD, k]
            _count(state, int64(state.teams[_TEAM, k]), 1)
    tally.head = tally.tail


@inner
def _adopt(state: _ChainState, pricer: Pricer) -> None:
    """Keeps each team that ``taken`` marks if it is valid and its resources are free, and queues the rest."""
    tally, arrays = state.tally[0], state.arrays
    for turn in range(len(state.group)):
        group, whole, marked = state.group[turn].queue, True, False
        own = range(arrays.start[group], arrays.start[group + 1])
        for pair in own:
            resource, is_free = state.resource[arrays.resource[pair]], state.states[pair] == FREE
            if is_free or state.states[pair] == FORCED:
                state.asked[arrays.resource[pair]] = np.inf if is_free and not state.taken[pair] else 0.0
            if is_free and state.taken[pair]:
                pricer.states[pair], whole = FORCED, whole and resource.load < resource.capacity
            marked |= state.taken[pair]
            state.taken[pair] = False
        if whole and marked:
            cheapest_team(pricer, group, state.asked, np.inf, MOVE, True)
            _take_team(state, pricer, group)
        for pair in own:
            pricer.states[pair] = state.states[pair]
        if state.group[group].size == 0:
            state.group[tally.tail].queue = group
            tally.tail += 1


@inner
def _move(state: _ChainState, pricer: Pricer, temperature: float) -> None:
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
        barred = state.teams[_TEAM, state.start[group] + below(rng, state.group[group].size)]
        barred = -1 if state.states[barred] == IMPLIED else barred
    _evict(state, pricer, group, wanted, barred)
    while True:
        last = tally.tail >= state.longest
        if tally.head < tally.tail:
            if not _staff_next(state, pricer, penalty * tally.tail, discount, last):
                break
        elif tally.broken:
            if last or not _mend(state, pricer):
                break
        elif tally.unplaced == 0 and tally.cost <= allowed:
            return
        elif last or tally.cost - (tally.idle - idle) > allowed or not _press(state, pricer):
            break
    _undo(state, pricer)


@kernel
def _search(state: _ChainState, pricer: Pricer, cutoff: float, work: int, temperature: float) -> bool:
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
                    state.teams[_BEST, k] = state.teams[_TEAM, k]
            pricer.tally[0].work += 20 * len(state.group)
        if pricer.tally[0].work >= last_work:
            return found
        if whole:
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
