"""Lists the pairs that meet a need, and takes those that no cover can do without."""

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import distinct
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.pairs import PairArrays, Pairs, covering_pairs
from gscp_tui.solvers.problem import Problem
from gscp_tui.solvers.reduction import Reduction

MOST_PAIRS = 12_000_000
"""Past this many pairs, each group keeps only its share of them: less memory, but no proof."""
_MOST_ROUNDS = 20
"""Of taking pairs. A longer chain of consequences is left to the search."""


def useful_pairs(reduction: Reduction, problem: Problem) -> tuple[Pairs, bool]:
    """The problem's pairs, and whether they are all there: past ``MOST_PAIRS`` some are left out."""
    n, m, needs = problem.has.rows, problem.needs.rows, problem.needs
    reach, counts = problem.holders.lengths()[needs.items], np.ones(len(needs.items), np.int64)
    if problem.costs.is_sparse and problem.costs.allowed_counts(m).sum() <= min(MOST_PAIRS, reach.sum()):
        resource, group, cost = problem.costs.allowed(m)
        order = group.argsort(kind="stable")
        return covering_pairs(
            reduction, problem, needs, counts, group[order], resource[order], cost[order]
        ), True
    most = np.minimum(n, np.bincount(needs.owners(), reach, m))
    share = n if most.sum() <= MOST_PAIRS else max(1, MOST_PAIRS // len(needs.items))
    size = int(min(most.sum(), np.minimum(reach, share).sum()))
    holders = problem.holders if share == n else _cheapest_first(problem)
    group, resource, cost = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size)
    count = _list_pairs(holders, needs, problem.costs, share, np.full(n, -1), group, resource, cost)
    pairs = covering_pairs(reduction, problem, needs, counts, group[:count], resource[:count], cost[:count])
    return pairs, share >= reach.max()


def _cheapest_first(problem: Problem) -> Ragged:
    holders = problem.holders
    least = np.minimum.reduceat(problem.costs.items, problem.costs.start[:-1])
    return Ragged(holders.start, holders.items[np.lexsort((least[holders.items], holders.owners()))])


def without_forced(pairs: Pairs) -> Pairs | None:
    """Takes the pairs of each need that has none to spare. None if that shows that there is no cover."""
    for _ in range(_MOST_ROUNDS if pairs.rules is None else 0):
        lacking, last = pairs.counts + 1, np.zeros(len(pairs.counts), np.int64)
        place = np.full(pairs.problem.holders.rows, -1, np.int64)
        _count_candidates(pairs.problem.has, pairs.needs, pairs.arrays, pairs.resources, place, lacking, last)
        only = distinct(last[lacking == 1])
        if (lacking > 1).any() or len(distinct(pairs.arrays.resource[only])) < len(only):
            return None
        if len(only) == 0:
            break
        pairs = pairs.after(only)
    return pairs


@kernel
def _list_pairs(
    holders: Ragged,
    needs: Ragged,
    costs: Costs,
    share: int,
    seen_by: np.ndarray,
    group: np.ndarray,
    resource: np.ndarray,
    cost: np.ndarray,
) -> int:
    """Lists up to ``share`` holders a need: the first half of them in order, the rest spread over groups."""
    count = 0
    for i in range(len(needs.start) - 1):
        for need in range(needs.start[i], needs.start[i + 1]):
            first = holders.start[needs.items[need]]
            size = holders.start[needs.items[need] + 1] - first
            for k in range(min(size, share)):
                position = k
                if size > share and 2 * k >= share - 1:
                    position = (k + need * (share // 2 + 1)) % size
                j = holders.items[first + position]
                if seen_by[j] != i:
                    seen_by[j] = i
                    value = pair_cost(costs, j, i)
                    if value < np.inf:
                        group[count], resource[count], cost[count] = i, j, value
                        count += 1
    return count


@kernel
def _count_candidates(
    has: Ragged,
    needs: Ragged,
    arrays: PairArrays,
    resources: np.ndarray,
    place: np.ndarray,
    lacking: np.ndarray,
    last: np.ndarray,
) -> None:
    """Takes each need's pairs off ``lacking``, down to 0, and notes the last one seen."""
    for i in range(len(needs.start) - 1):
        left = 0
        for need in range(needs.start[i], needs.start[i + 1]):
            place[needs.items[need]] = need
            left += lacking[need]
        for pair in range(arrays.start[i], arrays.start[i + 1]):
            j = resources[arrays.resource[pair]]
            for k in range(has.start[j], has.start[j + 1]):
                need = place[has.items[k]]
                if need >= needs.start[i] and lacking[need]:
                    lacking[need] -= 1
                    last[need] = pair
                    left -= 1
            if left == 0:
                break
