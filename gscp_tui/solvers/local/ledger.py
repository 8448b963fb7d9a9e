"""The further rows, as ejection chains keep them: who is booked when, for how many hours, and at what cost.

A limit always holds, since a pair that would overfill a row first evicts a holder. A row that is below its
least counts as broken until a pair is pressed into it. Only instances with such rows compile this.
"""

from typing import Any

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.kernels.rng import below, uniform
from gscp_tui.solvers.local.chain_state import (
    ASK,
    BLOCKED,
    COUNT,
    DISMISS,
    LEAD,
    NONE,
    VICTIM,
    ChainState,
    bind_ledger,
)
from gscp_tui.solvers.pairs import FORCED, FREE, Pairs
from gscp_tui.solvers.rows import RowCosts, Terms

_ROW = np.dtype(
    [(name, "i8") for name in ("load", "most", "least", "locked", "locked_load")]
    + [("price", "f8"), ("over", "f8"), ("under", "f8"), ("urge", "f4"), ("holder", "i4")]
)
"""A row that must hold has an ``over`` of -1. ``locked_load`` was taken in the move ``locked``, and
``holder`` is the last pair taken. Before the first cover, ``urge`` grows whenever the row is in the way."""
_OWNER = np.dtype(
    [("held", "i8"), ("banned", "i8"), ("favoured", "i8"), ("moved", "i8"), ("hire", "f8"), ("waste", "f8")]
)
"""``waste`` is what the move ``moved`` has cost it beyond its rows' prices."""
_TALLY = np.dtype([("dismissed", "i8"), ("opening", "f8")])
_HARD = -1.0
_TRUST_IN_HIRES = 0.2
"""A hire is paid whole or not at all, so in a move its rows' prices only break ties."""
_FIRST_OPENING, _OPENING_GROWTH = 30.0, 1.1
"""While hires are squeezed out, a new one weighs this many evictions, and more with each that is made."""


class Ledger(Bundle):
    terms: Terms
    row: np.ndarray
    owner: np.ndarray
    owners: np.ndarray
    """The resource of each row."""
    wanting: np.ndarray
    """The rows that must reach a least."""
    uses: Ragged
    held: np.ndarray
    """Beside ``uses.items``: each resource's pairs that are taken."""
    weight: np.ndarray
    """Before the first cover: how often each group has had to evict, which makes it harder to evict."""
    tally: np.ndarray
    trust: float
    """The share of the prices in what a first cover is asked. The rest is the true cost."""
    mean_hire: float


def open_ledger(pairs: Pairs, costs: RowCosts, prices: np.ndarray, state: ChainState) -> Ledger:
    """Pins are taken off the rows, and what they cost there is added to the chains' cost."""
    pinned = pairs.load_of((pairs.states == FORCED).nonzero()[0])
    rows, own = pairs.rows.after(pinned), len(pairs.resources)
    row, owner, tally = np.zeros(len(prices), _ROW), np.zeros(own, _OWNER), np.zeros(1, _TALLY)
    row["least"], row["most"], row["price"], row["locked"] = rows.least, rows.most, prices, -1
    row["over"], row["under"] = np.where(costs.is_soft, [costs.over, costs.under], _HARD)
    owner["hire"], owner["banned"], owner["moved"] = costs.hire * (pinned[:own] == 0), -1, -1
    tally["dismissed"], tally["opening"] = NONE, _FIRST_OPENING
    wanting = own + ((rows.least > 0) & ~costs.is_soft)[own:].nonzero()[0]
    state.tally["cost"], state.tally["broken"] = pairs.rows.cost_of(pinned), len(wanting)
    ledger = Ledger(
        terms=pairs.terms,
        row=row,
        owner=owner,
        owners=costs.owner,
        wanting=wanting,
        uses=pairs.uses,
        held=np.zeros(len(pairs), np.int32),
        weight=np.ones(pairs.needs.rows),
        tally=tally,
        trust=0.7 * bool(prices.any()),
        mean_hire=float(costs.hire.sum()) / max(int(np.count_nonzero(costs.hire)), 1),
    )
    state.ledger[:] = _entry_of(ledger, state)
    return ledger


@kernel
def _entry_of(ledger: Ledger, state: ChainState) -> Any:
    return bind_ledger(_answer, ledger, state)


@inner
def _answer(ledger: Ledger, state: ChainState, asked: int, index: int, first: float, second: float) -> float:
    if asked == COUNT:
        return _count(ledger, state, index, int64(first))
    if asked == VICTIM:
        return _victim(ledger, state, index)
    if asked == LEAD:
        return _lead(ledger, state)
    if asked == DISMISS:
        return _dismiss(ledger, state, index)
    return _ask(ledger, state, index, first, second, asked != ASK)


@inline
def _terms(ledger: Ledger, pair: int) -> range:
    return range(np.uint64(ledger.terms.start[pair]), np.uint64(ledger.terms.start[pair + 1]))


@inline
def _change_in_cost(row: Any, weight: int) -> float:
    """Of a row that may be passed."""
    over = max(row.load + weight - row.most, 0) - max(row.load - row.most, 0)
    return row.over * over + row.under * (
        max(row.least - row.load - weight, 0) - max(row.least - row.load, 0)
    )


@inner
def _count(ledger: Ledger, state: ChainState, pair: int, change: int) -> int:
    if state.states[pair] != FREE or ledger.terms.start[pair] == ledger.terms.start[pair + 1]:
        return 0
    tally, resource = state.tally[0], state.arrays.resource[pair]
    owner, first = ledger.owner[resource], ledger.uses.start[resource]
    cost, priced = owner.hire * change * (owner.held == (change < 0)), 0.0
    for k in _terms(ledger, pair):
        row, weight = ledger.row[np.uint32(ledger.terms.rows[k])], change * ledger.terms.weights[k]
        if row.over == _HARD:
            tally.broken += int64(row.load + weight < row.least) - int64(row.load < row.least)
        else:
            cost += _change_in_cost(row, weight)
        row.load, priced = row.load + weight, priced + row.price * weight
        if change > 0:
            row.locked_load = row.locked_load * (row.locked == tally.move) + weight
            row.locked, row.holder = tally.move, pair
    if change > 0:
        ledger.held[first + owner.held] = pair
    else:
        at = first
        while ledger.held[at] != pair:
            at += 1
        ledger.held[at] = ledger.held[first + owner.held - 1]
    owner.waste, owner.moved = owner.waste * (owner.moved == tally.move) + cost - priced, tally.move
    owner.held += change
    tally.cost += cost
    tally.idle += cost - priced
    return 0


@inner
def _ask(ledger: Ledger, state: ChainState, group: int, penalty: float, discount: float, last: bool) -> int:
    """What a pair is asked lies between its rows' prices and its true cost in them. Returns the work."""
    arrays, move, own = state.arrays, state.tally[0].move, ledger.tally[0]
    discount = discount if move else ledger.trust
    for pair in range(arrays.start[group], arrays.start[group + 1]):
        if state.states[pair] != FREE:
            continue
        resource = arrays.resource[pair]
        owner, asked, previous = ledger.owner[resource], 0.0, NONE
        share = discount * (_TRUST_IN_HIRES if move and owner.hire > 0 else 1.0)
        if owner.held == 0 and owner.hire > 0 and not 0 < move == owner.favoured:
            if state.squeezes:
                asked = penalty * own.opening * (owner.hire / ledger.mean_hire + (resource == own.dismissed))
            else:
                asked = np.inf if owner.banned == move else (1 - share) * owner.hire
        for k in _terms(ledger, pair):
            row, weight = ledger.row[np.uint32(ledger.terms.rows[k])], ledger.terms.weights[k]
            if row.over != _HARD:
                asked += discount * row.price * weight + (1 - discount) * _change_in_cost(row, weight)
            elif row.load + weight <= row.most:
                asked += share * row.price * weight - (
                    penalty * (1 + row.urge) if row.load < row.least else 0.0
                )
            elif last or weight + row.locked_load * (0 < move == row.locked) > row.most:
                asked = np.inf
                break
            else:
                asked += row.price * weight * (share if owner.hire > 0 else 1.0)
                if row.most > 1:
                    asked += penalty * (1 + row.urge)
                elif row.holder != previous:
                    previous = row.holder
                    asked += penalty * (1.0 if move else ledger.weight[arrays.group[previous]])
        state.asked[resource] += (
            asked if move else asked + 0.3 * penalty * uniform(state.rng) * state.squeezes
        )
    return 3 * (ledger.terms.start[arrays.start[group + 1]] - ledger.terms.start[arrays.start[group]])


@inline
def _is_touched(state: ChainState, pair: int) -> bool:
    return 0 < state.tally[0].move == state.group[state.arrays.group[pair]].touched


@inner
def _victim(ledger: Ledger, state: ChainState, pair: int) -> int:
    """A group that must give way before this pair fits."""
    for k in _terms(ledger, pair):
        index = ledger.terms.rows[k]
        row = ledger.row[index]
        if row.over == _HARD and row.load + ledger.terms.weights[k] > row.most:
            holder = _holder(ledger, state, state.arrays.resource[pair], index)
            if holder < 0 or ledger.terms.weights[k] > row.most:
                return BLOCKED
            if state.tally[0].move == 0:
                ledger.weight[state.arrays.group[pair]] += 1
                row.urge += np.float32(1)
            return int64(state.arrays.group[holder])
    return NONE


@inner
def _holder(ledger: Ledger, state: ChainState, resource: int, index: int) -> int:
    """A random pair in the row, mostly of a light group, that this move has not touched."""
    if ledger.row[index].most == 1:
        return NONE if _is_touched(state, ledger.row[index].holder) else int64(ledger.row[index].holder)
    chosen, least, first = NONE, np.inf, ledger.uses.start[resource]
    for pair in ledger.held[first : first + ledger.owner[resource].held]:
        score = uniform(state.rng) * (1.0 if state.tally[0].move else ledger.weight[state.arrays.group[pair]])
        if score < least and not _is_touched(state, pair):
            for k in _terms(ledger, pair):
                if ledger.terms.rows[k] == index:
                    chosen, least = int64(pair), score
    return chosen


@inner
def _lead(ledger: Ledger, state: ChainState) -> int:
    """A pair to take or to give up: for a row that is broken, or else where this move has wasted the most."""
    tally, arrays, resource, most = state.tally[0], state.arrays, NONE, 0.0
    if tally.broken:
        at = below(state.rng, len(ledger.wanting))
        while ledger.row[ledger.wanting[at]].load >= ledger.row[ledger.wanting[at]].least:
            at = (at + 1) % len(ledger.wanting)
        resource = ledger.owners[ledger.wanting[at]]
        ledger.row[ledger.wanting[at]].urge += np.float32(tally.move == 0)
    for turn in range(0 if tally.broken else tally.tail):
        group = state.group[turn].queue
        for copy, size in enumerate((state.group[group].size, state.group[group].old_size)):
            for pair in state.teams[copy, state.start[group] : state.start[group] + size]:
                owner = ledger.owner[arrays.resource[pair]]
                if owner.moved == tally.move and owner.waste > most and owner.banned != tally.move:
                    resource, most = int64(arrays.resource[pair]), owner.waste
    return NONE if resource < 0 else _best_change(ledger, state, resource)


@inner
def _best_change(ledger: Ledger, state: ChainState, resource: int) -> int:
    """Of the resource's pairs, the one whose change wins back most of that, net of its reduced cost."""
    owner, tally, chosen, best = ledger.owner[resource], state.tally[0], NONE, -np.inf
    noise = state.scale if tally.move else 4 * tally.penalty
    for pair in ledger.uses.items[ledger.uses.start[resource] : ledger.uses.start[resource + 1]]:
        if state.states[pair] != FREE or _is_touched(state, pair) or (tally.broken and state.taken[pair]):
            continue
        change = -1 if state.taken[pair] else 1
        gain = -change * owner.hire * (owner.held == (change < 0))
        for k in _terms(ledger, pair):
            row, weight = ledger.row[np.uint32(ledger.terms.rows[k])], change * ledger.terms.weights[k]
            if row.over != _HARD:
                gain += row.price * weight - _change_in_cost(row, weight)
            elif row.load + weight > row.most:
                gain -= noise
            else:
                gain += row.price * weight
        score = gain - change * state.score[pair] - noise * uniform(state.rng)
        if score > best and (gain > 0 or tally.broken):
            chosen, best = int64(pair), score
    return chosen


@inner
def _dismiss(ledger: Ledger, state: ChainState, turn: int) -> int:
    """The next group of a resource whose hire is to be saved. A move now and then dismisses a second one."""
    own, tally = ledger.tally[0], state.tally[0]
    if turn == 0 or (tally.move and ledger.owner[own.dismissed].held == 0 and below(state.rng, 4) == 0):
        own.dismissed = _least_used(ledger, state, 2 if tally.move else 10)
        if own.dismissed == NONE:
            return NONE
        ledger.owner[own.dismissed].banned = tally.move
        if tally.move == 0:
            own.opening *= _OPENING_GROWTH if tally.cost >= tally.best else 1.0
            for group in range(len(ledger.weight)):
                ledger.weight[group] = 1.0
        elif below(state.rng, 4):
            _favour_a_successor(ledger, state, own.dismissed)
    if ledger.owner[own.dismissed].held == 0:
        return NONE
    return _some_group(ledger, state, own.dismissed)


@inline
def _some_group(ledger: Ledger, state: ChainState, resource: int) -> int:
    pair = ledger.held[ledger.uses.start[resource] + below(state.rng, ledger.owner[resource].held)]
    return int64(state.arrays.group[pair])


@inner
def _least_used(ledger: Ledger, state: ChainState, rivals: int) -> int:
    """Of a few random hires, the dearest for each of its groups."""
    chosen, best = NONE, 0.0
    for _ in range(8 * len(ledger.owner)):
        resource = below(state.rng, len(ledger.owner))
        owner = ledger.owner[resource]
        if owner.held and owner.hire > 0:
            rivals -= 1
            if owner.hire > best * owner.held:
                chosen, best = resource, owner.hire / owner.held
            if rivals == 0:
                break
    return chosen


@inner
def _favour_a_successor(ledger: Ledger, state: ChainState, resource: int) -> None:
    """One who is not hired, and has a low reduced cost in one of its groups, is asked no hire in this
    move."""
    group, arrays, chosen, least = _some_group(ledger, state, resource), state.arrays, NONE, np.inf
    for _ in range(6):
        pair = arrays.start[group] + below(state.rng, arrays.start[group + 1] - arrays.start[group])
        owner = ledger.owner[arrays.resource[pair]]
        if owner.held == 0 and owner.hire > 0 and state.score[pair] < least:
            chosen, least = int64(arrays.resource[pair]), state.score[pair]
    if chosen != NONE:
        ledger.owner[chosen].favoured = state.tally[0].move
