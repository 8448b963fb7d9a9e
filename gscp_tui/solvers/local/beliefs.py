"""Belief propagation with reinforcement (Braunstein and Zecchina, 2006), where each group takes one member.

A resource's calendar is a path through its ``busy`` rows, so one pass forward and one back weigh all its
calendars at once. It tells each group how likely it is to take that group, and hears how badly each group
needs it. A price on hires is steered until they cost what is aimed at. Reinforcement slowly turns the beliefs
into a choice, which is a start for a local search and need not be a cover.
"""

from collections.abc import Generator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inner, kernel
from gscp_tui.solvers.pairs import MASK_BITS, Pairs

_SWEEPS_A_TURN = 4
_REINFORCEMENT = 6.0
"""In all: the power of its belief by which a pair is weighed in the end. Most are decided at about half of
it."""
_TINY, _HUGE = 1e-9, 1e9


class _Beliefs(Bundle):
    """Pairs are by resource, and then by their first row. Rows are counted within each resource."""

    start: np.ndarray
    group: np.ndarray
    first: np.ndarray
    end: np.ndarray
    by_end: np.ndarray
    hire: np.ndarray
    """As a multiple of the mean."""
    field: np.ndarray
    """Each pair's reinforcement."""
    offer: np.ndarray
    """The odds that the resource takes the group, were nobody else to."""
    offered: np.ndarray
    """Their sum for each group."""
    odds: np.ndarray
    belief: np.ndarray
    forward: np.ndarray
    backward: np.ndarray


def suits_beliefs(pairs: Pairs) -> bool:
    """Whether any one pair staffs its group, and every resource has a hire cost."""
    arrays, costs, real = pairs.arrays, pairs.rows.costs, pairs.real
    if costs is None or pairs.largest_count > 1 or pairs.widest > MASK_BITS or pairs.amounts.size:
        return False
    meets_all = np.bitwise_count(arrays.mask) == pairs.needs.lengths()[arrays.group]
    return bool(real.any() and (meets_all & (costs.hire > 0)[arrays.resource])[real].all())


def believed_pairs(
    pairs: Pairs, aim: float, sweeps: int, rng: np.random.Generator
) -> Generator[None, None, np.ndarray]:
    """The pairs that are believed in after so many sweeps, with hires that cost about the aim."""
    assert pairs.rows.costs is not None
    hire = pairs.rows.costs.hire
    listed, state = _beliefs_of(pairs, mean := float(hire[hire > 0].mean()), rng)
    price, turns = 0.0, sweeps // _SWEEPS_A_TURN
    for turn in range(turns):
        for _ in range(_SWEEPS_A_TURN):
            price += 0.3 * np.clip(_sweep(state, rng.permutation(len(hire)), price) - aim / mean, -1, 1)
            yield
        if not np.isfinite(price) or np.count_nonzero(state.belief > 0.5) >= pairs.needs.rows:
            break
        state.field[:] = (state.field * (state.belief + 1e-3) ** (2 * _REINFORCEMENT * turn / turns**2)).clip(
            1e-6
        )
    return np.sort(listed[state.belief > 0.5])


def _beliefs_of(pairs: Pairs, mean_hire: float, rng: np.random.Generator) -> tuple[np.ndarray, _Beliefs]:
    """A pair's terms begin with its ``busy`` rows."""
    costs, terms, listed = pairs.rows.costs, pairs.terms, pairs.real.nonzero()[0]
    assert costs is not None
    first = terms.rows[terms.start[listed]]
    listed = listed[first.argsort(kind="stable")]
    first, resource = np.sort(first), pairs.arrays.resource[listed]
    lengths = Ragged(terms.start, terms.rows).keep(terms.rows < costs.busy_end).lengths()[listed]
    start = resource.searchsorted(np.arange(len(costs.hire) + 1))
    by_end, lowest = (first + lengths).argsort(kind="stable"), first[start[resource]]
    first, end = first - lowest, first + lengths - lowest
    offer, group = rng.uniform(0.1, 0.2, len(listed)), pairs.arrays.group[listed]
    return listed, _Beliefs(
        *(start, group, first, end, by_end, costs.hire / mean_hire),
        *(np.ones(len(listed)), offer, np.zeros(pairs.needs.rows), *np.zeros((2, len(listed)))),
        *np.zeros((2, end.max() + 1)),
    )


@kernel
def _sweep(state: _Beliefs, order: np.ndarray, price: float) -> float:
    """Returns the hires that are expected."""
    for group in range(len(state.offered)):
        state.offered[group] = 0.0
    for pair in range(len(state.offer)):
        state.offered[state.group[pair]] += state.offer[pair]
    hired = 0.0
    for resource in order:
        if state.start[resource] < state.start[resource + 1]:
            hired += state.hire[resource] * _weigh_calendars(
                state, resource, np.exp(price * state.hire[resource])
            )
    return hired


@inner
def _weigh_calendars(state: _Beliefs, resource: int, unhired: float) -> float:
    """Renews the resource's offers, and returns the chance that it is hired."""
    low, high = np.uint64(state.start[resource]), np.uint64(state.start[resource + 1])
    forward, backward, row = state.forward, state.backward, 0
    forward[0] = 1.0
    for k in range(low, high):
        pair = np.uint64(state.by_end[k])
        others = max(state.offered[np.uint32(state.group[pair])] - state.offer[pair], 0.0)
        state.odds[pair] = state.field[pair] / (others + _TINY)
        while row < state.end[pair]:
            forward[row + 1], row = forward[row], row + 1
        forward[row] += state.odds[pair] * forward[np.uint32(state.first[pair])]
    backward[row] = 1.0
    for k in range(low, high):
        pair = np.uint64(low + high - np.uint64(k + 1))
        while row > state.first[pair]:
            backward[row - 1], row = backward[row], row - 1
        backward[row] += state.odds[pair] * backward[np.uint32(state.end[pair])]
    whole = backward[0] + unhired
    for k in range(low, high):
        pair = np.uint64(k)
        beside = forward[np.uint32(state.first[pair])] * backward[np.uint32(state.end[pair])] / whole
        state.belief[pair] = beside * state.odds[pair]
        offer = min(beside * state.field[pair] / max(1 - state.belief[pair], _TINY), _HUGE)
        change = (offer - state.offer[pair]) / 2
        state.offer[pair] += change
        state.offered[np.uint32(state.group[pair])] += change
    return backward[0] / whole
