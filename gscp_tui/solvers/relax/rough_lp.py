"""The Boolean model's LP, solved roughly as ``first_order.py`` solves set cover's.

Each row has one side b, or is an equation. For any duals y of the right signs, with r = c - A'y,

    L(y) = sum(b * y) + sum(ceiling * min(0, r))

is a lower bound, and L(y) + r[j] is one on the solutions that use variable j.
"""

from collections.abc import Iterator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.jit import kernel
from gscp_tui.solvers.mip.program import Program
from gscp_tui.solvers.relax.core import least_of
from gscp_tui.solvers.relax.relaxation import safe_bound

_STEPS = 200
"""In a run, after which the step sizes are balanced anew. More converge better, and adapt more slowly."""
_SLICE = 1_500_000
"""Entries of the matrix between two yields: a few milliseconds."""
_SIFTED_FROM, _SPARE = 2, 2
"""From this run on, steps see only the variables with a value, and this many times as many others."""
_SIFTED_BY_ROW, _PER_ROW = 5, 3
"""A long model's first runs see those with a value, and this many of least reduced cost in each row."""
_NOW, _ANCHOR, _STEP, _MOST, _COST, _LEAST, _ACTIVITY = range(7)
"""A row's ``_COST`` is its side."""


class RoughLp:
    def __init__(self, model: Program) -> None:
        self._model, self._entries, cost = model, Ragged(model.start, model.rows.astype(np.int32)), model.cost
        self._owners = self._entries.owners()
        self._primal, self._dual = np.zeros((5, len(cost))), np.zeros((7, len(model.lower)))
        self._primal[_COST], self._primal[_MOST] = cost, model.ceiling
        self._dual[_COST] = np.where(model.lower > -np.inf, model.lower, model.upper)
        self._dual[_LEAST] = np.where(model.upper < np.inf, -np.inf, 0.0)
        self._dual[_MOST] = np.where(model.lower > -np.inf, np.inf, 0.0)
        self._scale = max(float(np.median(cost)) if len(cost) else 0.0, 1.0)
        self._weight = 1 / self._scale
        """The primal step over the dual one."""
        self._runs, self._is_long = (
            0,
            len(model.rows) > 100_000 and len(cost) > 5 * _PER_ROW * (model.lower > 0).sum(),
        )
        self._reduced = cost
        self.bound = 0.0
        """That of the last duals."""

    @property
    def duals(self) -> np.ndarray:
        return self._dual[_NOW]

    @property
    def values(self) -> np.ndarray:
        return self._primal[_NOW]

    @property
    def objective(self) -> float:
        """Of the last values, which meet the rows only roughly."""
        return float((self._primal[_COST] * self._primal[_NOW]).sum())

    @property
    def fixing_bounds(self) -> np.ndarray:
        return self.bound + self._reduced.clip(0)

    def run(self) -> Iterator[None]:
        model, dual, core = self._model, self._dual, self._core()
        positions, primal = self._entries.positions(core), self._primal[:, core].copy()
        entries = Ragged(positions.start, self._entries.items[positions.items])
        values = model.values[positions.items]
        of_column = np.bincount(entries.owners(), np.abs(values), len(core)).clip(1)
        of_row = np.bincount(entries.items, np.abs(values), len(model.lower)).clip(1)
        primal[_STEP], dual[_STEP] = self._weight / of_column, 1 / (self._weight * of_row)
        primal[_ANCHOR], dual[_ANCHOR] = primal[_NOW], dual[_NOW]
        stride = 1 + _SLICE // (1 + len(values))
        for done in range(0, _STEPS, stride):
            _take_steps(entries, values, primal, dual, done, min(done + stride, _STEPS))
            yield
        moved = (of_column * (primal[_NOW] - primal[_ANCHOR]) ** 2).sum()
        if moved > 0 and (dual_moved := (of_row * (dual[_NOW] - dual[_ANCHOR]) ** 2).sum()) > 0:
            self._weight *= np.clip(np.sqrt(moved / dual_moved) / self._weight, 0.1, 10) ** 0.5
        self._primal[_NOW, core], self._runs = primal[_NOW], self._runs + 1
        self._evaluate()

    def _core(self) -> np.ndarray:
        used = self._primal[_NOW] > 0
        size = (1 + _SPARE) * np.count_nonzero(used)
        if self._is_long and self._runs < _SIFTED_BY_ROW:
            ties = np.random.default_rng(self._runs).random(len(used)) * (0.02 if self._runs else 0.3)
            score = np.where(used, np.inf, self._reduced + self._scale * ties)
            best = least_of(self._entries, len(self.duals), score, _PER_ROW)
            used[best[best < len(used)]] = True
            return used.nonzero()[0]
        if self._runs < _SIFTED_FROM or not 0 < size < len(used):
            return np.arange(len(used))
        return np.sort(np.where(used, -np.inf, self._reduced).argpartition(size)[:size])

    def _evaluate(self) -> None:
        """Each reduced cost is lowered by more than floating-point error can have raised it."""
        model, cost = self._model, self._primal[_COST]
        terms, gains = model.values * self.duals[self._entries.items], self._dual[_COST] * self.duals
        paid, size = (np.bincount(self._owners, each, len(cost)) for each in (terms, np.abs(terms)))
        self._reduced = cost - paid - 1e-15 * (2 + self._entries.lengths()) * (np.abs(cost) + size)
        self.bound = safe_bound(gains, -model.ceiling * self._reduced.clip(None, 0))


@kernel
def _take_steps(
    entries: Ragged, values: np.ndarray, primal: np.ndarray, dual: np.ndarray, first: int, end: int
) -> None:
    """A run's last step is a plain one, so that all is left within its range."""
    duals, activity = dual[_NOW], dual[_ACTIVITY]
    for step in range(first, end):
        is_last, pull = step == _STEPS - 1, 1 / (step + 2)
        for j in range(primal.shape[1]):
            begin, stop = np.uint64(entries.start[j]), np.uint64(entries.start[j + 1])
            reduced = primal[_COST, j]
            for k in range(begin, stop):
                reduced -= values[k] * duals[np.uint32(entries.items[k])]
            value = min(max(0.0, primal[_NOW, j] - primal[_STEP, j] * reduced), primal[_MOST, j])
            reflected = 2 * value - primal[_NOW, j]
            if reflected != 0:
                for k in range(begin, stop):
                    activity[np.uint32(entries.items[k])] += values[k] * reflected
            primal[_NOW, j] = value if is_last else reflected + pull * (primal[_ANCHOR, j] - reflected)
        for i in range(len(duals)):
            value = duals[i] + dual[_STEP, i] * (dual[_COST, i] - activity[i])
            value = min(max(dual[_LEAST, i], value), dual[_MOST, i])
            reflected, activity[i] = 2 * value - duals[i], 0.0
            duals[i] = value if is_last else reflected + pull * (dual[_ANCHOR, i] - reflected)
