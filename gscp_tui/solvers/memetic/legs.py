"""What a Dask worker does for `memetic`: a leg, which is some generations of one island."""

import pickle
from typing import NamedTuple

import numpy as np

from gscp_tui.solvers.base import clock
from gscp_tui.solvers.compiling.loading import load_solver
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.memetic.island import Individual, Island

_GUIDES_KEPT = 4
_guides: dict[str, Guide] = {}
"""By their digests, so that each crosses the network once for each worker."""


class Leg(NamedTuple):
    variant: str
    guide: str
    """Its digest."""
    seed: int
    number: int
    island: Island
    first: int
    last: int
    seconds: float
    """It ends with the first generation that takes it past this time."""


class Bred(NamedTuple):
    children: list[Individual | None]
    island: Island
    seconds: float


def child_rng(seed: int, step: int, number: int) -> np.random.Generator:
    return np.random.default_rng([seed, step, number])


def run_leg(packed: bytes, packed_guide: bytes | None) -> bytes | None:
    """A pickled ``Bred`` for a pickled ``Leg``; None if this worker needs the guide first."""
    leg: Leg = pickle.loads(packed)
    load_solver(leg.variant)
    if (guide := _guides.get(leg.guide)) is None:
        if packed_guide is None:
            return None
        guide = _guides[leg.guide] = pickle.loads(packed_guide)
        for old in list(_guides)[:-_GUIDES_KEPT]:
            _guides.pop(old, None)
    began, island, children = clock(), leg.island, []
    for step in range(leg.first, leg.last):
        work = island.breed(guide, child_rng(leg.seed, step, leg.number))
        try:
            while True:
                next(work)
        except StopIteration as end:
            children.append(end.value)
            if end.value is not None:
                island.admit(end.value)
        island.age()
        if clock() >= began + leg.seconds:
            break
    return pickle.dumps(Bred(children, island, clock() - began))
