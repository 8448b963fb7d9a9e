"""Pricing for groups that are too wide or too hard for ``pricing.py``.

The method is the same: duals for the needs, then depth-first branch and bound on the scarcest need. But a
mask has as many words as it takes, large nodes raise the duals anew, dominated candidates are skipped, and
the search can pause, so one group may take millions of nodes.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.kernels.jit import inline, inner, kernel, lowest_bit
from gscp_tui.solvers.relax.pairs import Pairs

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
_TALLY = np.dtype([("depth", "i8"), ("size", "i8"), ("work", "i8"), ("limit", "f8"), ("root", "f8")])


class _Search(NamedTuple):
    masks: np.ndarray
    cost: np.ndarray
    """These two are of the candidates."""
    dual: np.ndarray
    direction: np.ndarray
    open: np.ndarray
    """The mask of the needs still to cover, at each level."""
    stack: np.ndarray
    """The candidates in play at each level. Those of its scarcest need lie from ``first`` to ``stop``."""
    levels: np.ndarray
    team: np.ndarray
    tally: np.ndarray


class Priced(NamedTuple):
    value: float
    """A lower bound on the cheapest team, at most the limit."""
    team: np.ndarray | None
    """The pairs of the cheapest team found under the limit."""
    exact: bool


class DeepPricer:
    """For one thread. Its searches may interleave."""

    def __init__(self, pairs: Pairs, need_duals: np.ndarray) -> None:
        self.pairs, covers = pairs, pairs.covers
        self.need_duals = need_duals.copy()
        """Each group's last."""
        self.work = 0
        owner = covers.owners()
        bit = covers.items - pairs.needs.start[pairs.arrays.group[owner]]
        self._masks = np.zeros((len(pairs), -(-pairs.widest // WORD_BITS)), np.int64)
        np.bitwise_or.at(self._masks, (owner, bit // WORD_BITS), np.int64(1) << bit % WORD_BITS)
        left = pairs.needs.lengths()[:, None] - WORD_BITS * np.arange(self._masks.shape[1])
        self._all_needs = np.where(left >= WORD_BITS, -1, (np.int64(1) << left.clip(0, WORD_BITS - 1)) - 1)

    def cheapest_team(
        self, group: int, cost: np.ndarray, forced: np.ndarray, limit: float, most_work: float
    ) -> Generator[None, None, Priced]:
        """``cost`` and ``forced`` are of the group's pairs. The cost is infinite where one is forbidden."""
        first, given = self.pairs.arrays.start[group], forced | (cost < 0)
        masks, base = self._masks[first : first + len(cost)], float(cost[given].sum())
        needs = self._all_needs[group] & ~np.bitwise_or.reduce(masks[given])
        if base >= limit or not needs.any():
            return Priced(min(base, limit), first + given.nonzero()[0] if base < limit else None, True)
        candidates = (~given & (cost < limit - base)).nonzero()[0]
        search = self._new_search(group, masks[candidates] & needs, cost[candidates], needs, limit - base)
        tally = search.tally[0]
        _begin(search)
        start = self.pairs.needs.start
        np.copyto(self.need_duals[start[group] : start[group + 1]], search.dual[0], where=search.dual[0] > 0)
        while True:
            _go_on(search, math.ceil(min(tally["work"] + _SLICE, most_work)))
            yield
            if tally["depth"] < 0 or tally["work"] >= most_work:
                break
        self.work += int(tally["work"])
        exact, team = bool(tally["depth"] < 0), None
        if tally["size"] >= 0:
            given[candidates[search.team[: tally["size"]]]] = True
            team = first + given.nonzero()[0]
        rest = float(tally["limit"] if exact else tally["root"]) * (
            1 - 2e-16 * search.dual.shape[1]
        )  # rounding
        return Priced(base + rest, team, exact)

    def _new_search(
        self, group: int, masks: np.ndarray, cost: np.ndarray, needs: np.ndarray, limit: float
    ) -> _Search:
        start = self.pairs.needs.start
        dual = self.need_duals[start[group] : start[group + 1]]
        dual = dual * np.unpackbits(needs.view(np.uint8), count=len(dual), bitorder="little")
        depths = min(len(dual), len(cost)) + 2
        still_open, tally = np.empty((depths, len(needs)), np.int64), np.zeros(1, _TALLY)
        still_open[0], tally["limit"], tally["size"], tally["root"] = needs, limit, -1, dual.sum() + 1e-3
        stack, levels = np.empty(depths * len(cost) + 1, _ENTRY), np.empty(depths, _LEVEL)
        team, direction = np.empty(depths, np.int64), np.zeros((2, len(dual)))
        return _Search(
            masks, cost, np.tile(dual, (depths, 1)), direction, still_open, stack, levels, team, tally
        )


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
    """Subgradient steps as in ``pricing.refine_duals``. Then no candidate costs less than its duals."""
    dual, masks, direction = search.dual[0], search.masks, search.direction
    step = 0.1 * search.tally[0].root / len(dual)
    for turn in range(_STEPS + 1):
        for need in range(len(dual)):
            direction[0, need] = search.open[0, need // WORD_BITS] >> need % WORD_BITS & 1
        for candidate in range(len(masks)):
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


@kernel
def _begin(search: _Search) -> None:
    tally, count = search.tally[0], len(search.cost)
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


@kernel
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
            for need in range(search.dual.shape[1]):
                search.dual[depth + 1, need] = search.dual[level.duals, need]
            below.duals, bound = depth + 1, below.cost + _raise_duals(search, depth + 1, level.end, end)
        if bound < tally.limit:
            tally.depth += _open_level(search, depth + 1, level.end, end, bound)
