"""Column generation at one node of the tree, for either relaxation.

The restricted master LP gives duals, and pricing gives new columns and the Lagrangian bound of those duals.
The two alternate until the bound passes the cutoff or meets the LP's objective.
"""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.pairs import Pairs
from gscp_tui.solvers.rows import Rows
from gscp_tui.solvers.tree import simplex
from gscp_tui.solvers.tree.column_pool import Basis, ColumnPool
from gscp_tui.solvers.tree.lp import FINAL_DUAL, LOWER, MOVABLE, PIVOTS, REDUCED, UPPER, VALUE


class Decisions(NamedTuple):
    """What the branches above a node have decided."""

    pair: np.ndarray
    """FREE, FORBIDDEN or FORCED."""
    must_use: np.ndarray
    """For each row. Only those of resources are decided on."""

    @classmethod
    def none(cls, pairs: Pairs) -> "Decisions":
        return cls(pairs.states.copy(), np.zeros(len(pairs.rows.most), bool))

    def copy(self) -> "Decisions":
        return Decisions(self.pair.copy(), self.must_use.copy())


class TooSlow(Exception):
    """Column generation at a node needs more rounds than it was given."""


class Master(ABC):
    """Bounds and cutoffs include the offset of the pairs. Every bound comes from pricing, not from the LP."""

    columns_per_row: int
    """Past this many, a third of the columns is dropped. More save pricing rounds, and slow the pivots."""
    has_teams: bool
    """Whether a column is a whole team, and its first row that of its group."""
    dive_pace, dive_backtracks = 10, 2
    """A dive fixes up to one fractional column in this many at once. A slower one finds better covers."""

    is_hurried = False
    """Whether pricing may leave out the long searches that only a bound needs, as a dive can."""

    def __init__(self, pairs: Pairs, first: Rows, seed: int) -> None:
        self.pairs, self.seed = pairs, seed
        self.tolerance = max(1e-9, 1e-14 * float(pairs.arrays.cost.max()))
        # Over all rows the perturbation stays far below one unit of cost, so it hardly weakens a bound.
        self.perturbation = max(0.005 / len(first.least), 10 * self.tolerance)
        self.pool = ColumnPool(pairs, first, self.perturbation, seed)
        self.objective = 0.0
        self.priced = 0.0
        """The bound that the last duals gave."""
        self.solved = False
        """Whether the LP's solution is feasible."""
        self.prices = np.zeros(len(pairs.rows.most))

    @abstractmethod
    def restrict(self, decisions: Decisions) -> None:
        """Sets the columns' bounds to fit the decisions."""

    @abstractmethod
    def price(self, decisions: Decisions) -> Generator[None, None, tuple[float, int]]:
        """The bound that the LP's duals give, and the number of columns that were worth adding."""

    @abstractmethod
    def reduced_costs(
        self, decisions: Decisions, gap: float, exact: bool = True
    ) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
        """Free pairs, and how far above ``priced`` a cover with each must be.

        That is exact only up to ``gap``. Without ``exact``, it matters only whether it reaches the gap.
        """

    @abstractmethod
    def enter(self, decisions: Decisions) -> None:
        """Gets ready to price at a node."""

    @abstractmethod
    def duals(self) -> np.ndarray:
        """The last duals, as this master's relaxation takes them."""

    @abstractmethod
    def clone(self) -> "Master":
        """A master of its own for another thread, which starts from this one's columns."""

    @abstractmethod
    def add_teams(self, teams: Ragged) -> None:
        """Adds columns, each given by its pairs."""

    def resume(self, basis: Basis) -> Iterator[None]:
        """Goes back to an earlier solution, of any thread. A node takes far fewer pivots from its parent's
        than from that of another branch."""
        if (teams := self.pool.lacking(basis)).rows:
            self.add_teams(teams)
        return self.pool.install(basis)

    def solve(
        self, decisions: Decisions, bound: float, cutoff: float, most_rounds: int | None = None
    ) -> Generator[None, None, float]:
        """Raises a node's known bound until it passes the cutoff or meets the LP's optimum."""
        self.enter(decisions)
        self.restrict(decisions)
        # Duals from well past the cutoff leave pricing a margin to close the node with.
        limit = cutoff + 1 + 0.5 * (cutoff - bound) + 1e-12 * cutoff
        for _ in itertools.islice(itertools.count(), most_rounds):
            self.drop_idle_columns()
            yield from self._run_simplex(limit)
            self._tame_duals()
            rows = self.pool.rows
            self.priced, added = yield from self.price(decisions)
            if self.pool.rows > rows:
                self.set_rows(decisions)
            bound = max(bound, self.priced)
            if (
                bound > cutoff
                or not added
                or (self.solved and self.objective - bound < self.tailing_off(bound, cutoff))
            ):
                return bound
        raise TooSlow

    def _tame_duals(self) -> None:
        """A near-singular basis gives duals whose sums would overflow. Any finite ones give a valid bound."""
        duals, most = self.pool.lp.row[FINAL_DUAL, : self.pool.rows], 1e12 * (self.pairs.dearest + 1)
        if not np.abs(duals).max(initial=0.0) <= most:
            duals[:] = np.nan_to_num(duals).clip(-most, most)

    def tailing_off(self, bound: float, cutoff: float) -> float:
        """How far the bound may lag behind the LP, which cuts off column generation's slow tail.

        Not at all where the LP promises to close the node.
        """
        return 0.0 if self.objective > cutoff else 0.002 * min(cutoff - bound, 1e-3 * bound)

    def taken(self) -> tuple[Ragged, np.ndarray]:
        """The pairs of each column that the LP's solution uses, and how much of it."""
        members, values = self.pool.members, self.pool.lp.column[VALUE, : len(self.pool)]
        used = ((values > 1e-6) & (members.lengths() > 0)).nonzero()[0]
        return members.take(used), values[used]

    def set_rows(self, decisions: Decisions) -> None:
        """Gives the shared rows their sides at this node."""
        index, column, rows = self.pool.index, self.pool.lp.column, self.rows_at(decisions)
        present = (index.row_of >= 0).nonzero()[0]
        slacks = index.slack_of[index.row_of[present]]
        least, most = rows.least[present], rows.most[present]
        if rows.costs is not None:  # a hire's column gives the room
            least, most = (side - most * rows.costs.is_hired[present] for side in (least, most))
        column[LOWER, slacks], column[UPPER, slacks] = 1 - most, 1 - least

    def rows_at(self, decisions: Decisions) -> Rows:
        return self.pairs.rows._replace(least=np.where(decisions.must_use, 1, self.pairs.rows.least))

    def read_prices(self, decisions: Decisions) -> np.ndarray:
        """The LP's prices. Only a row that must be filled can have a negative one."""
        row_of = self.pool.index.row_of
        prices = np.where(row_of >= 0, -self.pool.lp.row[FINAL_DUAL].take(row_of, mode="clip"), 0.0)
        return self.rows_at(decisions).clipped(prices)

    def drop_idle_columns(self) -> None:
        count, most = len(self.pool), self.columns_per_row * self.pool.rows + 200
        if count > most and self.solved:
            lp, idleness = self.pool.lp, np.full(count, np.inf)
            simplex.prepare(lp, self.tolerance)
            idleness[lp.column_in[: lp.tally[MOVABLE]]] = lp.slot[REDUCED, : lp.tally[MOVABLE]]
            idleness[lp.column[VALUE, :count] != 0] = -np.inf
            self.pool.keep(idleness < np.partition(idleness, most * 2 // 3)[most * 2 // 3])

    def _run_simplex(self, limit: float) -> Generator[None, None, None]:
        """Gives up after 4 unstable pivots, or 100 pivots a row if it cycles. Any duals give a bound."""
        status, failures = simplex.UNFINISHED, 0
        last_pivot = self.pool.lp.tally[PIVOTS] + 100 * self.pool.rows + 1000
        while status >= simplex.UNFINISHED and failures < 4 and self.pool.lp.tally[PIVOTS] < last_pivot:
            if status == simplex.UNSTABLE or self.pool.stale:
                yield from self.pool.reinvert()
            simplex.prepare(self.pool.lp, self.tolerance)
            status, objective = simplex.dual_simplex(
                self.pool.lp, limit - self.pairs.offset, self.tolerance, 0
            )
            failures += status == simplex.UNSTABLE
            yield
        self.solved, self.objective = status == simplex.OPTIMAL, objective + self.pairs.offset
