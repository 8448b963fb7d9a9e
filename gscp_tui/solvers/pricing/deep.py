"""The pricing method for a set cover that is too wide or too hard for ``masks.py``.

The search is the same: duals for the needs, then depth-first branch and bound on the scarcest need. But a
mask has as many words as it takes, large nodes raise the duals anew, dominated candidates are skipped, and
the search can pause, so one group may take millions of nodes.
"""

from typing import Any

import numpy as np

from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inline, inner, kernel, lowest_bit
from gscp_tui.solvers.pairs import FORCED, FREE, Pairs
from gscp_tui.solvers.pricing.interface import Pricer, among_all, bind_cheapest, bind_reduce

MOST_NEEDS = 1024
"""Of one group. Wider ones are not tried: masks and stacks grow with the width."""
_MOST_WORK = np.array([300_000, 300_000, 150_000, 100_000_000])
"""For each effort. In a millisecond or two the search usually meets its best team. After about a second the
group's duals stand in, for a weaker bound."""
_SLOWNESS = 10
"""What a unit of that work counts as elsewhere."""
WORD_BITS = 64
_HUGE = 1e300
_SLICE = 1_000_000
"""Candidates looked at between two pauses: a few milliseconds."""
_STEPS = 30
"""Subgradient steps on the duals, which start from the group's last. More save nodes, at a pass each."""
_ASCENT_FROM = 45
"""Candidates from which a node repays a dual ascent of its own. On wage costs it saves 70% of the time."""

_ENTRY = np.dtype([("reduced", "f8"), ("candidate", "u8")])
_LEVEL = np.dtype(
    [(name, "i8") for name in ("first", "next", "stop", "end", "duals")] + [("cost", "f8"), ("bound", "f8")]
)
"""``duals`` is the level whose duals are in force, and ``cost`` that of the candidates taken above."""
_TALLY = np.dtype(
    [(name, "i8") for name in ("depth", "size", "work", "given", "candidates", "needs")]
    + [(name, "f8") for name in ("limit", "root", "base")]
)
"""``base`` is the cost of the ``given`` pairs, which are forced or pay to take."""


class _Search(Bundle):
    pair_masks: np.ndarray
    need_duals: np.ndarray
    """Each group's last."""
    pair: np.ndarray
    masks: np.ndarray
    cost: np.ndarray
    """These three are of the candidates."""
    dual: np.ndarray
    direction: np.ndarray
    open: np.ndarray
    """The mask of the needs still to cover, at each level."""
    stack: np.ndarray
    """The candidates in play at each level. Those of its scarcest need lie from ``first`` to ``stop``."""
    levels: np.ndarray
    team: np.ndarray
    tally: np.ndarray


def method_for(pairs: Pairs, pricer: Pricer, need_duals: np.ndarray) -> tuple[_Search, tuple[int, ...]]:
    words, most = -(-pairs.widest // WORD_BITS), int(np.diff(pairs.arrays.start).max())
    owner, depths = pairs.covers.owners(), min(pairs.widest, most) + 2
    bit, masks = (
        pairs.covers.items - pairs.needs.start[pairs.arrays.group[owner]],
        np.zeros((len(pairs), words), np.int64),
    )
    np.add.at(masks.reshape(-1), owner * np.int64(words) + bit // WORD_BITS, np.int64(1) << bit % WORD_BITS)
    search = _Search(
        pair_masks=masks,
        need_duals=need_duals,
        pair=np.empty(most, np.int64),
        masks=np.empty((most, words), np.int64),
        cost=np.empty(most),
        dual=np.zeros((depths, pairs.widest)),
        direction=np.zeros((2, pairs.widest)),
        open=np.empty((depths, words), np.int64),
        stack=np.empty(depths * most + 1, _ENTRY),
        levels=np.empty(depths, _LEVEL),
        team=np.empty(depths, np.int64),
        tally=np.zeros(1, _TALLY),
    )
    return search, _entries_of(search, pricer)


@kernel
def _entries_of(search: _Search, pricer: Pricer) -> Any:
    return bind_cheapest(_cheapest, search, pricer) + bind_reduce(_reduce, search, pricer)


@inner
def _cheapest(
    search: _Search,
    pricer: Pricer,
    group: int,
    prices: np.ndarray,
    limit: float,
    effort: int,
    _has_given: bool,
) -> float:
    own, tally, first = search.tally[0], pricer.tally[0], pricer.arrays.need_start[group]
    before, tally.size = own.work * tally.is_paused, -1
    if not tally.is_paused:
        is_covered = _take_given(search, pricer, group, prices)
        if own.base >= limit or is_covered:
            tally.size = own.given if own.base < limit else -1
            return min(own.base, limit)
        _gather(search, pricer, group, prices, limit - own.base)
        _begin(search)
        for need in range(own.needs):
            if search.dual[0, need] > 0:
                search.need_duals[first + need] = search.dual[0, need]
    _go_on(search, min(own.work + _SLICE, _MOST_WORK[effort]))
    tally.work += _SLOWNESS * (own.work - before)
    tally.is_exact, tally.is_paused = own.depth < 0, own.depth >= 0 and own.work < _MOST_WORK[effort]
    if own.size >= 0 and not tally.is_paused:
        tally.size = own.given + own.size
        for k in range(own.size):
            pricer.team[own.given + k] = search.pair[search.team[k]]
    rest = own.limit if tally.is_exact else min(own.root, own.limit)
    return own.base + rest * (1 - 2e-16 * own.needs)  # for rounding


@inner
def _take_given(search: _Search, pricer: Pricer, group: int, prices: np.ndarray) -> bool:
    """Starts the team with them, and tells whether they cover every need."""
    arrays, own, still_open, left = pricer.arrays, search.tally[0], search.open[0], 0
    own.given, own.base, own.needs = 0, 0.0, arrays.need_start[group + 1] - arrays.need_start[group]
    for word in range(len(still_open)):
        bits = max(own.needs - WORD_BITS * word, 0)
        still_open[word] = -1 if bits >= WORD_BITS else (1 << bits) - 1
    for pair in range(arrays.start[group], arrays.start[group + 1]):
        cost = arrays.cost[pair] + prices[arrays.resource[pair]]
        if cost < 0 or pricer.states[pair] == FORCED:
            pricer.team[own.given], own.given, own.base = pair, own.given + 1, own.base + cost
            for word in range(len(still_open)):
                still_open[word] &= ~search.pair_masks[among_all(pricer.origin, pair), word]
    for word in range(len(still_open)):
        left |= still_open[word]
    return left == 0


@inner
def _gather(search: _Search, pricer: Pricer, group: int, prices: np.ndarray, limit: float) -> None:
    """Lists the other pairs under the limit as candidates, and takes up the group's last duals."""
    arrays, own, count = pricer.arrays, search.tally[0], 0
    for pair in range(arrays.start[group], arrays.start[group + 1]):
        cost = arrays.cost[pair] + prices[arrays.resource[pair]]
        if 0 <= cost < limit and pricer.states[pair] != FORCED:
            for word in range(search.masks.shape[1]):
                search.masks[count, word] = (
                    search.pair_masks[among_all(pricer.origin, pair), word] & search.open[0, word]
                )
            search.pair[count], search.cost[count], count = pair, cost, count + 1
    own.candidates, own.limit, own.size, own.root = count, limit, -1, 1e-3
    for need in range(own.needs):
        is_open = search.open[0, need // WORD_BITS] >> need % WORD_BITS & 1
        search.dual[0, need], search.direction[1, need] = (
            search.need_duals[arrays.need_start[group] + need] * is_open,
            0.0,
        )
        own.root += search.dual[0, need]


@inner
def _reduce(
    search: _Search,
    pricer: Pricer,
    group: int,
    prices: np.ndarray,
    cheapest: float,
    _gap: float,
    _exact: bool,
    reduced: np.ndarray,
) -> float:
    """With r = c + p - sum(u over its needs), a team with a pair costs at least sum(u) + max(0, r) + the r of
    the forced pairs + the negative r of the free ones, for any duals u >= 0."""
    arrays, least, size = pricer.arrays, 0.0, 0.0
    for need in range(arrays.need_start[group + 1] - arrays.need_start[group]):
        search.dual[0, need] = search.need_duals[arrays.need_start[group] + need]
        least, size = least + search.dual[0, need], size + search.dual[0, need]
    for pair in range(arrays.start[group], arrays.start[group + 1]):
        reduced[pair] = arrays.cost[pair] + prices[arrays.resource[pair]]
        for word in range(search.masks.shape[1]):
            reduced[pair] -= _dual_sum(
                search, 0, word, search.pair_masks[among_all(pricer.origin, pair), word]
            )
        if pricer.states[pair] == FORCED or (pricer.states[pair] == FREE and reduced[pair] < 0):
            least, size = least + reduced[pair], size + abs(reduced[pair])
    for pair in range(arrays.start[group], arrays.start[group + 1]):
        reduced[pair] = max(least - cheapest - 1e-12 * size + (1 - 1e-12) * max(reduced[pair], 0.0), 0.0)
    return 0.0


@inline
def _dual_sum(search: _Search, row: int, word: int, mask: int) -> float:
    total = 0.0
    while mask:
        total += search.dual[np.uint64(row), np.uint64(WORD_BITS * word + lowest_bit(mask))]
        mask &= mask - 1
    return total


@inner
def _duals_of(search: _Search, candidate: int) -> float:
    total = 0.0
    for word in range(search.masks.shape[1]):
        total += _dual_sum(search, 0, word, search.masks[candidate, word])
    return total


@inner
def _refine_duals(search: _Search) -> None:
    """Subgradient steps as in ``mask_search.refine_duals``. Then no candidate costs less than its duals."""
    dual, masks, direction = search.dual[0, : search.tally[0].needs], search.masks, search.direction
    step = 0.1 * search.tally[0].root / len(dual)
    for turn in range(_STEPS + 1):
        for need in range(len(dual)):
            direction[0, need] = search.open[0, need // WORD_BITS] >> need % WORD_BITS & 1
        for candidate in range(search.tally[0].candidates):
            paid = _duals_of(search, candidate)
            for word in range(masks.shape[1] * (paid > search.cost[candidate])):
                mask = masks[candidate, word]
                while mask:
                    need = WORD_BITS * word + lowest_bit(mask)
                    direction[0, need] -= 1
                    dual[need] *= search.cost[candidate] / paid if turn == _STEPS else 1.0
                    mask &= mask - 1
        step = 0.9 * step if turn < _STEPS else 0.0
        for need in range(len(dual)):
            direction[1, need] = 0.5 * direction[1, need] + 0.5 * max(direction[0, need], -3.0)
            dual[need] = max(0.0, dual[need] + step * direction[1, need])


@inner
def _raise_duals(search: _Search, depth: int, first: int, end: int) -> float:
    """Dual ascent: raises each of a level's duals until a reduced cost is 0. Returns their sum."""
    stack, masks, dual, total = search.stack[first:end], search.masks, search.dual[depth], 0.0
    for word in range(masks.shape[1]):
        free = search.open[depth, word]
        for entry in stack:
            free &= ~masks[entry.candidate, word] if entry.reduced <= 0 else -1
        while free:
            bit, rise = free & -free, _HUGE
            for entry in stack:
                rise = min(rise, entry.reduced + _HUGE * (masks[entry.candidate, word] & bit == 0))
            rise *= rise < _HUGE
            dual[WORD_BITS * word + lowest_bit(bit)] += rise
            free ^= bit
            for entry in stack:
                entry.reduced -= rise * (masks[entry.candidate, word] & bit != 0)
                free &= ~masks[entry.candidate, word] if entry.reduced <= 0 else -1
            search.tally[0].work += len(stack) // 2
        total += _dual_sum(search, depth, word, search.open[depth, word])
    return total


@inner
def _begin(search: _Search) -> None:
    tally, count = search.tally[0], search.tally[0].candidates
    _refine_duals(search)
    for k in range(count):
        search.stack[k].reduced, search.stack[k].candidate = search.cost[k] - _duals_of(search, k), k
    tally.work, tally.root = _STEPS * count, _raise_duals(search, 0, 0, count)
    search.levels[0].duals, search.levels[0].cost = 0, 0.0
    tally.depth = _open_level(search, 0, 0, count, tally.root) - 1 if tally.root < tally.limit else -1


@inline
def _swap(stack: np.ndarray, k: int, other: int) -> None:
    a, b = stack[k], stack[other]
    a.reduced, a.candidate, b.reduced, b.candidate = b.reduced, b.candidate, a.reduced, a.candidate


@inner
def _open_level(search: _Search, depth: int, first: int, end: int, bound: float) -> int:
    """Moves the candidates of the scarcest need to the front. 0 if some need has none, else 1."""
    stack, masks = search.stack, search.masks
    fewest, best_word, bit = 1 << 30, 0, 0
    for word in range(masks.shape[1]):
        ones = twos = fours = eights = sixteens = many = 0  # each need's number of candidates, in binary
        for k in range(np.uint64(first), np.uint64(end)):
            mask = masks[stack[k].candidate, word]
            carry, ones = ones & mask, ones ^ mask
            carry, twos = twos & carry, twos ^ carry
            carry, fours = fours & carry, fours ^ carry
            carry, eights = eights & carry, eights ^ carry
            carry, sixteens = sixteens & carry, sixteens ^ carry
            many |= carry
        scarcest, count = search.open[depth, word], 0
        for digit in (many, sixteens, eights, fours, twos, ones):
            count = 2 * count + (scarcest & ~digit == 0)
            scarcest = scarcest & ~digit or scarcest
        if scarcest and count < fewest:
            fewest, best_word, bit = count, word, scarcest & -scarcest
    if fewest == 0:
        return 0
    stop = first
    for k in range(first, end):
        if masks[stack[k].candidate, best_word] & bit:
            _swap(stack, k, stop)
            stop += 1
    level = search.levels[depth]
    level.first, level.next, level.stop, level.end, level.bound = first, first, stop, end, bound
    return 1


@inline
def _is_dominated(search: _Search, depth: int, taken: np.uint64) -> bool:
    """Whether a candidate tried before at this level covers all that this one would, for no more."""
    level = search.levels[depth]
    for k in range(np.uint64(level.first), np.uint64(level.next - 1)):
        other, beyond = search.stack[k].candidate, 0
        for word in range(search.masks.shape[1]):
            beyond |= search.masks[taken, word] & search.open[depth, word] & ~search.masks[other, word]
        if beyond == 0 and search.cost[other] <= search.cost[taken]:
            return True
    return False


@inner
def _go_on(search: _Search, last_work: int) -> None:
    stack, masks, tally, words = search.stack, search.masks, search.tally[0], search.masks.shape[1]
    while tally.depth >= 0 and tally.work < last_work:
        depth = tally.depth
        level = search.levels[depth]
        least = level.next
        for k in range(level.next + 1, level.stop):
            least = k if stack[k].reduced < stack[least].reduced else least
        if least == level.stop or level.bound + stack[least].reduced >= tally.limit:
            tally.depth -= 1
            continue
        _swap(stack, least, level.next)
        taken, bound = stack[level.next].candidate, level.bound + stack[level.next].reduced
        level.next += 1
        if _is_dominated(search, depth, taken):
            continue
        left = 0
        for word in range(words):
            search.open[depth + 1, word] = search.open[depth, word] & ~masks[taken, word]
            left |= search.open[depth + 1, word]
        if left == 0:
            tally.limit, tally.size = bound, depth + 1
            for k in range(depth + 1):
                search.team[k] = stack[search.levels[k].next - 1].candidate
            continue
        end, gap = level.end, tally.limit - bound
        tally.work += 10 + end - level.next
        for k in range(np.uint64(level.next), np.uint64(level.end)):
            candidate, reduced, useful = stack[k].candidate, stack[k].reduced, 0
            if reduced < gap:
                for word in range(words):
                    mask = masks[candidate, word] & search.open[depth, word]
                    useful |= mask & ~masks[taken, word]
                    reduced += _dual_sum(search, level.duals, word, mask & masks[taken, word])
                stack[end].reduced, stack[end].candidate = reduced, candidate
                end += (reduced < gap) & (useful != 0)
        below = search.levels[depth + 1]
        below.duals, below.cost = level.duals, level.cost + search.cost[taken]
        if end - level.end >= _ASCENT_FROM:
            for need in range(tally.needs):
                search.dual[depth + 1, need] = search.dual[level.duals, need]
            below.duals, bound = depth + 1, below.cost + _raise_duals(search, depth + 1, level.end, end)
        if bound < tally.limit:
            tally.depth += _open_level(search, depth + 1, level.end, end, bound)
