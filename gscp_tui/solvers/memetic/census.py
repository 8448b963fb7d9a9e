"""The picture of `memetic`'s population. A resource's gene is the set of groups that it serves."""

from collections.abc import Sequence

import numpy as np

from gscp_tui.solvers.census import MOST_ISLANDS, Census, IslandFigures, Member, in_ninths, spaced
from gscp_tui.solvers.memetic.island import Island
from gscp_tui.solvers.pairs import Pairs


def census_of(islands: Sequence[Island], migrations: Sequence[int], pairs: Pairs, step: int) -> Census | None:
    """Its genes are the resources that presolve has left open."""
    everyone = [(number, each) for number, island in enumerate(islands, 1) for each in island.members]
    if not everyone or not len(pairs.resources):
        return None
    fittest = min((each for _, each in everyone), key=lambda each: each.cost)
    chosen = [everyone[k] for k in spaced(len(everyone))]
    flags = np.zeros((1 + len(chosen), len(pairs.resources)), bool)
    flags[0, pairs.arrays.resource[fittest.pairs]] = True
    for row, (_, each) in zip(flags[1:], chosen, strict=True):
        row[pairs.arrays.resource[np.setxor1d(each.pairs, fittest.pairs, assume_unique=True)]] = True
    used, *differs = in_ninths(flags)
    members = (
        Member(each.cost, True, number, row) for (number, each), row in zip(chosen, differs, strict=True)
    )
    figures = (
        IslandFigures(island.members[0].cost if island.members else None, island.restarts, count, island.idle)
        for island, count in zip(islands[:MOST_ISLANDS], migrations, strict=False)
    )
    return Census(step, len(everyone), flags.shape[1], used, tuple(members), tuple(figures))
