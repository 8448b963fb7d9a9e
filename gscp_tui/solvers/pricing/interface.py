"""How any kernel asks for a group's cheapest team, whichever method prices that group.

A method is two functions, which its module compiles once and ``Pricer.entries`` holds by address. So the
ascent, the master and the chains are each compiled once, and an instance compiles only the methods that it
needs.

- ``cheapest(own, pricer, group, prices, limit, effort, has_given)`` does what ``cheapest_team`` promises.
- ``reduce(own, pricer, group, prices, cheapest, gap, exact, reduced)`` sets, for each of the group's free
  pairs, its cheapest team's cost less ``cheapest``. That is never too high, and need not be told apart past
  ``gap``. Without ``exact``, it matters only whether it reaches the gap.
"""

import numpy as np
from numba import boolean, float64, int64

from gscp_tui.solvers.kernels.bundle import Bundle, indirect
from gscp_tui.solvers.kernels.jit import inline, inner
from gscp_tui.solvers.pairs import PairArrays
from gscp_tui.solvers.rows import Terms, terms_of

MOVE, FIRST_COVER, STEP, BOUND = range(4)
"""The efforts: what a team is wanted for, from a move of a local search to a bound. Each method has its own
limit on the work for each."""
TALLY = np.dtype([(name, "i8") for name in ("size", "work", "nodes", "is_exact", "is_paused")])
"""A million work is about a millisecond. A search that ``is_paused`` goes on when it is asked for again."""

bind_cheapest, _cheapest = indirect(int64, float64[::1], float64, int64, boolean)
bind_reduce, _reduce = indirect(int64, float64[::1], float64, float64, boolean, float64[::1])


class Pricer(Bundle):
    """For one thread. A pair is forbidden by leaving it out of ``arrays``, or by an infinite price."""

    arrays: PairArrays
    """A method adds only the resource's price to a cost. Those of further rows are in it already."""
    states: np.ndarray
    origin: np.ndarray
    """The index of each of these pairs among all; empty if they are all there."""
    whole: PairArrays
    terms: Terms
    """These two are of all pairs."""
    method: np.ndarray
    """Of each group."""
    entries: np.ndarray
    """For each method, the two addresses of each of its functions."""
    team: np.ndarray
    tally: np.ndarray


@inline
def cheapest_team(
    pricer: Pricer, group: int, prices: np.ndarray, limit: float, effort: int, has_given: bool
) -> float:
    """A lower bound on the group's teams: at most the limit, and ``inf`` only if there is none.

    The cheapest team found under the limit is left in ``pricer.team``; ``tally.size`` is -1 if there is none.
    Without ``has_given``, no pair may be forced and no price negative.
    """
    entry = pricer.entries[pricer.method[group]]
    _charge(pricer, group, prices)
    value = _cheapest(entry[0], entry[1], pricer, (group, prices, limit, effort, has_given))
    for k in range(pricer.tally[0].size):
        pricer.team[k] = among_all(pricer.origin, pricer.team[k])
    return value


@inline
def fill_reduced_costs(
    pricer: Pricer,
    group: int,
    prices: np.ndarray,
    cheapest: float,
    gap: float,
    exact: bool,
    reduced: np.ndarray,
) -> None:
    entry = pricer.entries[pricer.method[group]]
    _charge(pricer, group, prices)
    _reduce(entry[2], entry[3], pricer, (group, prices, cheapest, gap, exact, reduced))


@inner
def _charge(pricer: Pricer, group: int, prices: np.ndarray) -> None:
    for k in range(
        pricer.arrays.start[group], pricer.arrays.start[group + 1] if len(pricer.terms.start) else 0
    ):
        pricer.arrays.cost[k] = _with_terms(pricer, among_all(pricer.origin, k), prices)


@inline
def priced_cost(pricer: Pricer, pair: int, prices: np.ndarray) -> float:
    """Of a pair among all."""
    return _with_terms(pricer, pair, prices) + prices[pricer.whole.resource[pair]]


@inline
def _with_terms(pricer: Pricer, pair: int, prices: np.ndarray) -> float:
    terms, cost = pricer.terms, pricer.whole.cost[pair]
    for k in terms_of(terms, pair):
        cost += terms.weights[k] * prices[terms.rows[k]]
    return cost


@inline
def among_all(origin: np.ndarray, pair: int) -> int:
    return int64(origin[np.uint64(pair)]) if len(origin) else int64(pair)
