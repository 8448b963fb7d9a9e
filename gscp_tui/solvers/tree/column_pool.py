"""The column pool of a restricted master LP: what each column stands for, and adding and dropping them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import inner, kernel
from gscp_tui.solvers.kernels.rng import hashed, new_rng
from gscp_tui.solvers.pairs import PairArrays, Pairs, Rows
from gscp_tui.solvers.pricing.groups import Columns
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
    """Each resource's row, which is made when a column first uses the resource."""
    slack_of: np.ndarray
    """Each row's slack column."""


class Basis(NamedTuple):
    """How an LP's solution differs from that of the slacks alone, in terms that any pool can take."""

    keys: np.ndarray
    """Ascending: of the slacks that are not basic, and of the teams that are basic or have a value."""
    basic: np.ndarray
    values: np.ndarray
    teams: Ragged


class ColumnPool:
    """An LP whose first rows are given, each with the least and the most of its columns, then resources'
    rows.

    A slack's key is negative. A team's is a hash of its pairs, the same in all pools of one seed.
    """

    def __init__(self, pairs: Pairs, first: Rows, perturbation: float, seed: int) -> None:
        shared, count = pairs.shared, len(first.least)
        if count > MOST_ROWS:
            raise TooLarge
        rows = min(MOST_ROWS, count + int(shared.sum()))
        self.lp = new_lp(rows, 4 * rows, 16 * rows)
        row_of = np.where(shared, NO_ROW_YET, NEVER_SHARED)
        start, members = np.zeros(len(self.lp.start), np.int64), np.zeros(len(self.lp.entries), np.int32)
        self.index = ColumnIndex(start, members, row_of, np.zeros(rows, np.int64))
        self._arrays, self._perturbation, self._salt = pairs.arrays, perturbation, new_rng(seed)
        self._inverted_at = 0
        _add_rows(self.lp, self.index, first, np.arange(-count, 0))
        if len(required := pairs.required.nonzero()[0]):  # these bind before any column uses them
            if count + len(required) > MOST_ROWS:
                raise TooLarge
            row_of[required] = count + np.arange(len(required))
            _add_rows(self.lp, self.index, Rows(*(side[required] for side in pairs.rows)), required)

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
        done, arrays, perturbation, salt = 0, self._arrays, self._perturbation, self._salt
        while True:
            done = _add_columns(
                self.lp, self.index, arrays, keys, done, columns, first_rows, perturbation, salt
            )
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
        entries, members = Ragged(lp.start.astype(np.int64), lp.entries).take(kept), self.members.take(kept)
        count = lp.tally[COLUMNS] = len(kept)
        lp.column[:, :count], lp.basic[:count] = lp.column[:, kept], lp.basic[kept]
        lp.start[: count + 1], lp.entries[: len(entries.items)] = entries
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

    ``name`` is its resource, or negative for a first row.
    """
    r, c = lp.tally[ROWS], lp.tally[COLUMNS]
    lp.inverse[r, r] = lp.row[WEIGHT, r] = 1.0
    lp.basis[r] = index.slack_of[r] = c
    lp.column[LOWER, c], lp.column[UPPER, c] = lower, upper
    lp.column[COST, c], lp.column[VALUE, c], lp.column[KEY, c] = 0.0, 1.0, name - _KEYS
    lp.entries[lp.start[c]], lp.basic[c] = r, True
    lp.start[c + 1], index.start[c + 1] = lp.start[c] + 1, index.start[c]
    lp.tally[ROWS], lp.tally[COLUMNS] = r + 1, c + 1
    return r


@kernel
def _add_rows(lp: Lp, index: ColumnIndex, rows: Rows, names: np.ndarray) -> None:
    for k in range(len(names)):
        _add_row(lp, index, 1.0 - rows.most[k], 1.0 - rows.least[k], names[k])


@kernel
def _add_columns(
    lp: Lp,
    index: ColumnIndex,
    arrays: PairArrays,
    keys: np.ndarray,
    done: int,
    columns: Columns,
    first_rows: Ragged,
    perturbation: float,
    salt: np.ndarray,
) -> int:
    """Returns how many keys are done when columns run out of room, or -1 when rows do.

    Costs get a small random perturbation, which keeps the simplex method from stalling on ties.
    """
    for turn in range(done, len(keys)):
        key = keys[turn]
        first, size, c = columns.start[key], columns.size[key], lp.tally[COLUMNS]
        entries = 2 * size + first_rows.start[key + 1] - first_rows.start[key]
        if c + size >= len(lp.basic) or max(lp.start[c], index.start[c]) + entries > len(lp.entries):
            return turn
        for k in range(first, first + size):
            if index.row_of[arrays.resource[columns.pairs[k]]] == NO_ROW_YET:
                if lp.tally[ROWS] == len(lp.basis):
                    return -1
                resource = int(np.int64(arrays.resource[columns.pairs[k]]))
                index.row_of[resource] = _add_row(lp, index, 0.0, 1.0, resource)
        c, cost, name = lp.tally[COLUMNS], 0.0, 0
        end = np.int64(lp.start[c])
        for k in range(first_rows.start[key], first_rows.start[key + 1]):
            lp.entries[end] = first_rows.items[k]
            end += 1
        for k in range(size):
            pair = index.members[index.start[c] + k] = columns.pairs[first + k]
            cost += arrays.cost[pair]
            name += int(np.int64(hashed(salt[0] + np.uint64(pair)))) & (_KEYS - 1)
            if index.row_of[arrays.resource[pair]] >= 0:
                lp.entries[end] = index.row_of[arrays.resource[pair]]
                end += 1
        lp.start[c + 1], index.start[c + 1], lp.basic[c] = end, index.start[c] + size, False
        lp.column[LOWER, c] = lp.column[VALUE, c] = 0.0
        lp.column[UPPER, c], lp.column[KEY, c] = 1.0, name
        lp.column[COST, c] = cost + perturbation * (name % _KEYS) / _KEYS
        lp.tally[COLUMNS] = c + 1
    return len(keys)
