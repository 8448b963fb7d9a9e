"""A quick cover among all pairs, before there is a guide."""

from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.local.chains import Chains
from gscp_tui.solvers.local.guide import SLICE
from gscp_tui.solvers.local.parts import ByParts, suits_weighting
from gscp_tui.solvers.local.unicost import greedy_start, is_unicost
from gscp_tui.solvers.pairs import NO_PAIRS, Pairs
from gscp_tui.solvers.threads import in_thread


def any_cover(
    pairs: Pairs, prices: np.ndarray, need_duals: np.ndarray | None, seed: int, effort: int = 1
) -> Generator[None, None, np.ndarray | None]:
    """None if the search gives up. It is by row weighting where there are duals, and else by chains."""
    if is_unicost(pairs):
        return (yield from greedy_start(pairs, NO_PAIRS))
    if pairs.rules is None:
        work = min(2000 * pairs.places, SLICE)
        turns = effort * (20 + (100 * len(pairs) + 500 * pairs.places) // work)
    else:  # pricing takes longer
        work = min(20_000 * pairs.places, SLICE)
        turns = effort * (5 + (200 * len(pairs) + 100_000 * pairs.places) // work)
    if need_duals is None:
        attempts = _by_chains(pairs, prices, seed, work, turns)
    else:
        attempts = _by_weighting(pairs, need_duals if effort == 1 else None, seed, work, turns)
    for found in attempts:
        if found is not None:
            return found
        yield
    return None


def _by_chains(
    pairs: Pairs, prices: np.ndarray, seed: int, work: int, turns: int
) -> Iterator[np.ndarray | None]:
    """Row weighting joins them, for as much work, once they have taken as long as it takes to set up."""
    costs = pairs.arrays.cost[pairs.real] if pairs.rules else pairs.arrays.cost
    scale = max(float(np.median(costs[:: 1 + len(costs) // 1000])) if len(costs) else 0.0, 1.0) / 4
    chains = yield from in_thread(
        4 * len(pairs), lambda: Chains(pairs, prices, scale, NO_PAIRS, new_rng(seed))
    )
    if pairs.rules:
        chains.hurry()
    weighting, weighted = None, 0
    for _ in range(turns):
        yield chains.run(np.inf, work)
        if chains.work_done > 2 * SLICE + 1000 * len(pairs) and suits_weighting(pairs, NO_PAIRS):
            weighting = weighting or (yield from _new_weighting(pairs, None, seed))
            while weighted < chains.work_done:
                weighted += work
                yield weighting.run(np.inf, work)


def _by_weighting(
    pairs: Pairs, need_duals: np.ndarray | None, seed: int, work: int, turns: int
) -> Iterator[np.ndarray | None]:
    search = yield from _new_weighting(pairs, need_duals, seed)
    for _ in range(turns):
        yield search.run(np.inf, work)


def _new_weighting(pairs: Pairs, need_duals: np.ndarray | None, seed: int) -> Generator[None, None, ByParts]:
    """Without duals it ignores the costs, which draw it to members who fill few places."""
    weighed, rng = pairs.at_equal_costs() if need_duals is None else pairs, np.random.default_rng(seed)
    return in_thread(
        (40 if pairs.rules else 8) * len(pairs), lambda: ByParts(weighed, NO_PAIRS, rng, need_duals)
    )
