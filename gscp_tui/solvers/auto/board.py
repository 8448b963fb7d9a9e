"""The blackboard of `auto`: all that its tasks know of each other's work."""

import math
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property

import numpy as np

from gscp_tui.solvers.auto.parameters import Parameters
from gscp_tui.solvers.auto.stages import Stages
from gscp_tui.solvers.bounds.relaxation import Relaxation
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.local.first_cover import any_cover
from gscp_tui.solvers.local.guide import Guide, guide_by
from gscp_tui.solvers.local.unicost import is_unicost
from gscp_tui.solvers.pairs import Pairs
from gscp_tui.solvers.tree.master import Master
from gscp_tui.solvers.tree.search import Tree


class Milestone(Enum):
    START = auto()
    PRESOLVED = auto()
    COVER_TRIED = auto()
    ASCENDED = auto()
    GUIDED = auto()
    ROOT_SOLVED = auto()
    DEEP_ROOT_SOLVED = auto()
    HIGHS_READY = auto()


class Board:
    relaxation: Relaxation
    """From ``PRESOLVED`` on."""
    guide: Guide
    """From ``GUIDED`` on."""
    root_duals: np.ndarray
    """From ``ROOT_SOLVED`` on."""
    stages: Stages
    """Once HiGHS's task has begun."""

    def __init__(
        self,
        incumbent: Incumbent,
        parameters: Parameters,
        seed: int,
        jobs: int,
        time_limit: float | None = None,
    ) -> None:
        self.incumbent, self.parameters, self.seed, self.jobs = incumbent, parameters, seed, jobs
        self.time_limit = time_limit or math.inf
        self.reached = [Milestone.START]
        self.complete = True
        """Whether every useful pair is there. If not, the relaxation's bounds prove nothing."""
        self.tree: Tree | None = None
        self.deep_tree: Tree | None = None
        """A second tree, by group, where the first relaxes the covering rows."""
        self.spare_masters: dict[Tree | None, list[Master]] = {}
        """For the other threads that explore a tree."""

    @property
    def pairs(self) -> Pairs:
        return self.relaxation.pairs

    @property
    def trees(self) -> list[Tree]:
        return [tree for tree in (self.tree, self.deep_tree) if tree is not None]

    @property
    def suits_deep_pricing(self) -> bool:
        return self.relaxation.need_duals is not None and self.pairs.needs.rows > 1

    @cached_property
    def lp_is_tight(self) -> bool:
        """Whether the Boolean LP is about as strong as a bound by group: where most pairs meet only one need,
        and where a group takes too long to price."""
        pairs = self.pairs
        sample, sizes = np.arange(0, len(pairs), 1 + len(pairs) // 200), pairs.rules is not None
        is_sparse = pairs.needs.rows > 1 and len(pairs.covers_of(sample).items) < (1.5 + sizes) * len(sample)
        return is_sparse or self.relaxation.prices_slowly()

    def prove(self, bound: float) -> None:
        if self.complete:
            self.incumbent.prove(bound)

    def publish_bound(self) -> None:
        for tree in self.trees:
            self.prove(tree.bound)

    def find_any_cover(self, seed: int, effort: int = 1) -> Iterator[None]:
        """With the prices of the moment. At equal costs, set cover would get the same one every time."""
        relaxation, pairs = self.relaxation, self.pairs
        if self.incumbent.cover is not None and is_unicost(pairs):
            return
        if (
            found := (yield from any_cover(pairs, relaxation.prices, relaxation.need_duals, seed, effort))
        ) is not None:
            self.incumbent.offer(pairs.assignment(found))
            relaxation.expect_cost(self.incumbent.cost)

    def update_guide(self) -> Iterator[None]:
        """Gives the local searches the best prices."""
        relaxation = self.relaxation
        gap = max(
            self.incumbent.cutoff + 1 - relaxation.bound, self.parameters.local.least_gap * relaxation.unit
        )
        self.guide = yield from guide_by(relaxation, gap)
        if Milestone.GUIDED not in self.reached:
            self.reached.append(Milestone.GUIDED)
