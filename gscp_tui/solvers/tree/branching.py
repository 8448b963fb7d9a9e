"""Reliability branching (Achterberg, Koch and Martin, 2005), and what a branch decides.

A choice is a pair, to forbid or to force; or, numbered after the pairs, a resource, to leave out or to
use. The second kind moves the bound when costs hardly depend on the group.

A choice at the value x scores (down * x + e) * (up * (1 - x) + e), where down and up are its pseudocosts:
the mean gains of the LP for each unit of change. They are learnt from probes (strong branching).
"""

from collections.abc import Generator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.pairs import FORBIDDEN, Pairs
from gscp_tui.solvers.tree.master import Decisions, Master
from gscp_tui.solvers.tree.probing import Prober

INTEGRALITY = 1e-5
"""A value this close to 0 or 1 counts as integral."""
_RELIABILITY = 4
"""Probes of a choice after which its pseudocosts are trusted. More give a smaller tree of slower nodes."""
_MOST_PROBES = 8
"""Choices probed at one node: the same trade."""


def decide(pairs: Pairs, decisions: Decisions, choice: int, take: bool) -> None:
    if choice >= len(pairs) and take:
        decisions.must_use[choice - len(pairs)] = True
    elif choice >= len(pairs):
        decisions.pair[pairs.uses.row(choice - len(pairs))] = FORBIDDEN
    elif take:
        pairs.force(decisions.pair, choice)
    else:
        decisions.pair[choice] = FORBIDDEN


def shares_of(pairs: Pairs, members: Ragged, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The choices that an LP's solution takes some of, and how much."""
    choices, weights = members.items, values.repeat(members.lengths())
    if pairs.needs.rows > 1:
        choices, weights = (
            np.concatenate([choices, pairs.arrays.resource[choices] + len(pairs)]),
            np.tile(weights, 2),
        )
    distinct, position = np.unique(choices, return_inverse=True)
    open_to_branch = pairs.branchable[distinct]
    return distinct[open_to_branch], np.bincount(position, weights)[open_to_branch]


class Brancher:
    """Choices are probed in the LP until their pseudocosts can be trusted."""

    def __init__(self, pairs: Pairs) -> None:
        choices = len(pairs) + len(pairs.resources)
        self._pseudocosts = np.zeros((choices, 2), np.float32)
        self._probes = np.zeros(choices, np.float32)

    def choose(
        self, master: Master, choices: np.ndarray, shares: np.ndarray, cutoff: float
    ) -> Generator[None, None, tuple[int, bool]]:
        """The most promising of these fractional choices, and whether to try taking it first."""
        distances = np.column_stack([shares, 1 - shares])
        probes, gap = self._probes[choices], max(cutoff + 1 - master.objective, 1.0)
        gains = self._pseudocosts[choices] / np.maximum(probes, 1)[:, None]
        gains[probes == 0] = gains[probes > 0].mean(axis=0) if probes.any() else 1.0
        gains = np.minimum(gains * distances, gap)
        epsilon = 1e-4 * gap
        scores = (gains + epsilon).prod(axis=1) + 1e-3 * epsilon**2 * distances.prod(axis=1)
        order = (-scores).argsort()
        unreliable = order[probes[order] < _RELIABILITY][:_MOST_PROBES]
        scores[probes == 0] = -1.0
        if len(unreliable):
            prober, probed = Prober(master), choices[unreliable]
            for k in unreliable:
                gains[k] = prober.gains(int(choices[k]), gap)
                yield
            scores[unreliable] = (gains[unreliable] + epsilon).prod(axis=1)
            self._pseudocosts[probed] += gains[unreliable] / np.maximum(distances[unreliable], 0.05)
            self._probes[probed] += 1
        best = scores.argmax()
        return int(choices[best]), bool(gains[best, 1] <= gains[best, 0] + epsilon)
