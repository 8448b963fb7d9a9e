"""The column pool of a restricted master LP: what each column stands for, and adding and dropping them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.kernels.rng import hashed, new_rng
from gscp_tui.solvers.pairs import PairArrays, Pairs
from gscp_tui.solvers.pricing.groups import Columns
from gscp_tui.solvers.rows import RowCosts, Rows, Terms, terms_of
from gscp_tui.solvers.tree.lp import (
    COLUMNS,
    COST,
    KEY,
    LOWER,
    PIVOTS,
    ROWS,
    UPPER,
    VALUE,
    WEIGHT,
    Lp,
    doubled,
    new_lp,
    padded,
    pivot_in,
    reset_basis,
)

MOST_ROWS = 2400
"""The dense inverse then takes 46 MB. Its memory, and a pivot's time, grow with the square of the rows."""
NO_ROW_YET, NEVER_SHARED = -1, -2
_KEYS = 2**40
"""The range of a pair's hash. Thousands of them add up exactly."""


class TooLarge(Exception):
    """The LP needs more than ``MOST_ROWS`` rows."""


class ColumnIndex(NamedTuple):
    start: np.ndarray
    members: np.ndarray
    """The pairs of each column; a slack has none."""
    row_of: np.ndarray
    """Where each shared row is. It is made when a column first has a part in it."""
    slack_of: np.ndarray
    """Each row's slack column."""


class _Pairs(Bundle):
    """What columns are made of."""

    arrays: PairArrays
    terms: Terms
    salt: np.ndarray
    perturbation: float


class Basis(NamedTuple):
    """How an LP's solution differs from that of the slacks alone, in terms that any pool can take."""

    keys: np.ndarray
    """Ascending: of the slacks that are not basic, and of the teams that are basic or have a value."""
    basic: np.ndarray
    values: np.ndarray
    teams: Ragged


class ColumnPool:
    """An LP whose first rows are given. The shared rows follow as columns come to use them.

    A slack's key is negative. A team's is a hash of its pairs, the same in all pools of one seed.
    """

    def __init__(self, pairs: Pairs, first: Rows, perturbation: float, seed: int) -> None:
        shared, count = pairs.shared, len(first.least)
        if count > MOST_ROWS:
            raise TooLarge
        rows = min(MOST_ROWS, count + int(shared.sum()))
        self.lp = new_lp(rows, 4 * rows, 16 * rows, pairs.terms.exist)
        row_of = np.where(shared, NO_ROW_YET, NEVER_SHARED)
        start, members = np.zeros(len(self.lp.start), np.int64), np.zeros(len(self.lp.entries), np.int32)
        self.index = ColumnIndex(start, members, row_of, np.zeros(rows, np.int64))
        self._pairs = _Pairs(pairs.arrays, pairs.terms, new_rng(seed), float(perturbation))
        self._inverted_at = 0
        _add_rows(self.lp, self.index, first.least, first.most, np.arange(-count, 0))
        early, costs = pairs.required, pairs.rows.costs  # these bind before any team uses them
        early = (early if costs is None else early | (shared & (costs.is_soft | costs.is_hired))).nonzero()[0]
        if count + len(early) > MOST_ROWS:
            raise TooLarge
        if len(early):
            row_of[early] = count + np.arange(len(early))
            _add_rows(self.lp, self.index, pairs.rows.least[early], pairs.rows.most[early], early)
        if costs is not None:
            self._add_charges(pairs, costs, early)

    def _add_charges(self, pairs: Pairs, costs: RowCosts, present: np.ndarray) -> None:
        """A column for each hire, and for each side of a row that may be passed. They have no pairs."""
        rows, lp, index, first = pairs.rows, self.lp, self.index, len(self)
        soft, hired = present[costs.is_soft[present]], present[costs.is_hired[present]]
        hired = hired[costs.owner[hired].argsort(kind="stable")]
        owners, lengths = np.unique(costs.owner[hired], return_counts=True)
        lengths = np.append(np.ones(2 * len(soft), np.int64), lengths)
        highest = pairs.terms.load(len(rows.most))[soft] - rows.most[soft]
        columns, entries = (
            slice(first, first + len(lengths)),
            slice(lp.start[first], lp.start[first] + lengths.sum()),
        )
        lp.column[COST, columns] = np.concatenate([costs.over[soft], costs.under[soft], costs.hire[owners]])
        lp.column[UPPER, columns] = np.concatenate([highest, rows.least[soft], np.ones(len(owners))]).clip(0)
        lp.column[KEY, columns] = 0.5 + np.arange(len(lengths))
        lp.entries[entries] = index.row_of[np.concatenate([soft, soft, hired])]
        lp.values[entries] = np.concatenate([-np.ones(len(soft)), np.ones(len(soft)), -rows.most[hired]])
        lp.start[first + 1 : columns.stop + 1], lp.tally[COLUMNS] = (
            entries.start + lengths.cumsum(),
            columns.stop,
        )

    def __len__(self) -> int:
        return int(self.lp.tally[COLUMNS])

    @property
    def rows(self) -> int:
        return int(self.lp.tally[ROWS])

    @property
    def members(self) -> Ragged:
        return Ragged(self.index.start[: len(self) + 1], self.index.members[: self.index.start[len(self)]])

    def add(self, keys: np.ndarray, columns: Columns, first_rows: Ragged) -> None:
        """Adds a column for each key: that team's pairs, in those first rows and its resources' rows."""
        done = 0
        while True:
            done = _add_columns(self.lp, self.index, self._pairs, keys, done, columns, first_rows)
            if done == len(keys):
                return
            if done < 0:
                raise TooLarge
            self.lp, index = doubled(self.lp), self.index
            self.index = index._replace(start=padded(index.start), members=padded(index.members))

    def keep(self, wanted: np.ndarray) -> None:
        """Drops the other columns, except slacks and basic ones."""
        lp, index = self.lp, self.index
        wanted = wanted | lp.basic[: len(self)] | (self.members.lengths() == 0)
        kept, renumbered = wanted.nonzero()[0], wanted.cumsum() - 1
        entries, members = (
            Ragged(lp.start.astype(np.int64), lp.entries).positions(kept),
            self.members.take(kept),
        )
        count = lp.tally[COLUMNS] = len(kept)
        lp.column[:, :count], lp.basic[:count] = lp.column[:, kept], lp.basic[kept]
        lp.start[: count + 1], size = entries.start, len(entries.items)
        lp.entries[:size], lp.values[:size] = lp.entries[entries.items], lp.values[entries.items]
        index.start[: count + 1], index.members[: len(members.items)] = members
        lp.basis[: self.rows] = renumbered[lp.basis[: self.rows]]
        index.slack_of[: self.rows] = renumbered[index.slack_of[: self.rows]]

    def reinvert(self) -> Iterator[None]:
        """Computes the inverse afresh, which clears the error that pivots gather."""
        return self._make_basic(self.lp.basic[: len(self)].copy(), afresh=True)

    def basis(self) -> Basis:
        column, basic = self.lp.column[:, : len(self)], self.lp.basic[: len(self)]
        listed = np.where(column[KEY] < 0, ~basic, basic | (column[VALUE] != 0)).nonzero()[0]
        listed = listed[column[KEY, listed].argsort()]
        return Basis(column[KEY, listed], basic[listed], column[VALUE, listed], self.members.take(listed))

    def lacking(self, basis: Basis) -> Ragged:
        """Its teams that are not here."""
        absent = basis.teams.lengths() > 0
        absent[self._match(basis)[1]] = False
        return basis.teams.take(absent.nonzero()[0])

    def install(self, basis: Basis) -> Iterator[None]:
        """As far as its columns are here. It starts from the slacks if that takes fewer pivots."""
        (here, there), count = self._match(basis), len(self)
        wanted = self.lp.column[KEY, :count] < 0
        wanted[here] = basis.basic[there]
        pivots = np.count_nonzero(wanted > self.lp.basic[:count])
        yield from self._make_basic(wanted, afresh=self.stale or pivots > basis.basic.sum())
        self.lp.column[VALUE, :count] = 0.0
        self.lp.column[VALUE, here] = basis.values[there]

    def _match(self, basis: Basis) -> tuple[np.ndarray, np.ndarray]:
        """The columns that it lists, and where."""
        keys = self.lp.column[KEY, : len(self)]
        there = basis.keys.searchsorted(keys)
        here = (np.append(basis.keys, np.nan)[there] == keys).nonzero()[0]
        return here, there[here]

    def _make_basic(self, wanted: np.ndarray, afresh: bool) -> Iterator[None]:
        lp, rows, done = self.lp, self.rows, 0
        if afresh:
            reset_basis(lp, self.index.slack_of[:rows])
            self._inverted_at = lp.tally[PIVOTS]
        entering, replaceable = (wanted > lp.basic[: len(self)]).nonzero()[0], ~wanted[lp.basis[:rows]]
        while done < len(entering):
            done = pivot_in(lp, entering, done, replaceable)
            yield

    @property
    def stale(self) -> bool:
        """Whether to reinvert. That costs about a pivot a row, so at most a twentieth of all pivots."""
        return bool(self.lp.tally[PIVOTS] - self._inverted_at > 20 * self.rows + 2000)


@inner
def _add_row(lp: Lp, index: ColumnIndex, lower: float, upper: float, name: int) -> int:
    """Adds an empty row with a basic slack. The inverse just gains a 1 on its diagonal.

    ``name`` is its number among the shared rows, or negative for a first row.
    """
    r, c = lp.tally[ROWS], lp.tally[COLUMNS]
    lp.inverse[r, r] = lp.row[WEIGHT, r] = 1.0
    lp.basis[r] = index.slack_of[r] = c
    lp.column[LOWER, c], lp.column[UPPER, c] = lower, upper
    lp.column[COST, c], lp.column[VALUE, c], lp.column[KEY, c] = 0.0, 1.0, name - _KEYS
    lp.entries[lp.start[c]], lp.values[lp.start[c]], lp.basic[c] = r, 1.0, True
    lp.start[c + 1], index.start[c + 1] = lp.start[c] + 1, index.start[c]
    lp.tally[ROWS], lp.tally[COLUMNS] = r + 1, c + 1
    return r


@kernel
def _add_rows(lp: Lp, index: ColumnIndex, least: np.ndarray, most: np.ndarray, names: np.ndarray) -> None:
    for k in range(len(names)):
        _add_row(lp, index, 1.0 - most[k], 1.0 - least[k], names[k])


@inner
def _has_row(lp: Lp, index: ColumnIndex, shared: int) -> bool:
    """Makes that row if it has none yet. False if there is no room. Its sides are set later."""
    if index.row_of[shared] == NO_ROW_YET and lp.tally[ROWS] < len(lp.basis):
        index.row_of[shared] = _add_row(lp, index, 0.0, 1.0, shared)
    return index.row_of[shared] != NO_ROW_YET


@inline
def _put(lp: Lp, end: int, row: int, value: float) -> int:
    lp.entries[end], lp.values[end] = max(row, 0), value
    return end + (row >= 0)


@kernel
def _add_columns(
    lp: Lp,
    index: ColumnIndex,
    pairs: _Pairs,
    keys: np.ndarray,
    done: int,
    columns: Columns,
    first_rows: Ragged,
) -> int:
    """Returns how many keys are done when columns run out of room, or -1 when rows do.

    Costs get a small random perturbation, which keeps the simplex method from stalling on ties.
    """
    arrays, terms = pairs.arrays, pairs.terms
    for turn in range(done, len(keys)):
        key, c = keys[turn], lp.tally[COLUMNS]
        team = columns.pairs[columns.start[key] : columns.start[key] + columns.size[key]]
        rows = len(team)
        for pair in team:
            rows += len(terms_of(terms, pair))
        entries = 2 * rows + first_rows.start[key + 1] - first_rows.start[key]
        if c + rows >= len(lp.basic) or max(lp.start[c], index.start[c]) + entries >= len(lp.entries):
            return turn
        for pair in team:
            fits = _has_row(lp, index, int64(arrays.resource[pair]))
            for k in terms_of(terms, pair):
                fits &= _has_row(lp, index, int64(terms.rows[k]))
            if not fits:
                return -1
        c, cost, name = lp.tally[COLUMNS], 0.0, 0
        end = int64(lp.start[c])
        for k in range(first_rows.start[key], first_rows.start[key + 1]):
            end = _put(lp, end, int64(first_rows.items[k]), 1.0)
        for position, pair in enumerate(team):
            index.members[index.start[c] + position] = pair
            cost += arrays.cost[pair]
            name += int64(hashed(pairs.salt[0] + np.uint64(pair))) & (_KEYS - 1)
            end = _put(lp, end, index.row_of[arrays.resource[pair]], 1.0)
            for k in terms_of(terms, pair):
                end = _put(lp, end, index.row_of[terms.rows[k]], float(terms.weights[k]))
        lp.start[c + 1], index.start[c + 1], lp.basic[c] = end, index.start[c] + len(team), False
        lp.column[LOWER, c] = lp.column[VALUE, c] = 0.0
        lp.column[UPPER, c], lp.column[KEY, c] = 1.0, name
        lp.column[COST, c] = cost + pairs.perturbation * (name % _KEYS) / _KEYS
        lp.tally[COLUMNS] = c + 1
    return len(keys)
