"""When an instance with rules is a transportation problem (``relax/transport.py``)."""

from collections.abc import Generator

import numpy as np

from gscp_tui.solvers.relax.pairs import FORCED, MASK_BITS
from gscp_tui.solvers.relax.transport import cheapest_transport
from gscp_tui.solvers.rules.pairs import RuledPairs


def is_transport(pairs: RuledPairs) -> bool:
    """Whether the needs alone decide the teams, and no member counts toward two."""
    instance, rules = pairs.reduction.instance, pairs.rules
    sizes_fit = (instance.min_size <= instance.places) & (instance.places <= instance.max_size)
    simple = (pairs.capacity[:-1] == 1).all() and not (pairs.required.any() or (pairs.states == FORCED).any())
    if not (simple and sizes_fit.all()) or rules.has_lists or instance.skippable.any():
        return False
    met = pairs.covers.lengths() if pairs.widest > MASK_BITS else np.bitwise_count(pairs.arrays.mask)
    return bool((rules.one_role[pairs.arrays.group] | (met <= 2)).all())  # one need, and the size


def solve_transport(pairs: RuledPairs) -> Generator[None, None, tuple[np.ndarray, np.ndarray | None]]:
    """The prices, and the pairs of an optimal cover; None if there is none."""
    counts = pairs.rules.counts.copy()
    counts[pairs.needs.start[1:] - 1] = 0
    candidates = pairs.covers.keep(counts[pairs.covers.items] > 0).transposed(len(counts))
    return (yield from cheapest_transport(pairs.arrays, candidates, counts, len(pairs.resources)))
