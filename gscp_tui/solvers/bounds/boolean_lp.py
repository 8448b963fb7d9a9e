"""The Boolean model of some pairs, and its LP solved roughly (``first_order.py``).

Each row has one side b, or is an equation. For any duals y of the right signs, with r = c - A'y,

    L(y) = sum(b * y) + sum(ceiling * min(0, r))

is a lower bound, and L(y) + r[j] is one on the solutions that use variable j.
"""

from collections.abc import Iterator

import numpy as np

from gscp_tui.model.assignment import pair_keys
from gscp_tui.model.boolean import BooleanModel, model_of_pairs
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.work_rows import WorkRows
from gscp_tui.solvers.bounds.first_order import ALL_ONES, COST, NOW, new_lines, run_steps
from gscp_tui.solvers.bounds.relaxation import Relaxation, safe_bound
from gscp_tui.solvers.core import least_of
from gscp_tui.solvers.mip.solver import costs_of
from gscp_tui.solvers.pairs import Pairs
from gscp_tui.solvers.presolve.levels import levels_as_skills

_STEPS = 200
"""In a run, after which the step sizes are balanced anew. More converge better, and adapt more slowly."""
_SIFTED_FROM, _SPARE = 2, 2
"""From this run on, steps see only the variables with a value, and this many times as many others."""
_SIFTED_BY_ROW, _PER_ROW = 5, 3
"""A long model's first runs see those with a value, and this many of least reduced cost in each row."""


def model_of(pairs: Pairs, kept: np.ndarray) -> BooleanModel:
    """In the instance's terms, with variables for these ``completed`` pairs and the settled ones."""
    reduction = pairs.reduction
    listed = reduction.to_instance(pairs.assignment(kept))
    order = listed.resources.argsort(kind="stable")
    return model_of_pairs(
        reduction.instance, listed.resources[order], listed.groups[order], reduction.partial
    )


class BooleanLp:
    def __init__(self, pairs: Pairs) -> None:
        self._pairs, self._model = pairs, (model := model_of(pairs, np.arange(len(pairs))))
        self._entries, self._owners, cost = (
            model.entries,
            model.entries.owners(),
            costs_of(model, pairs.reduction),
        )
        self._values = ALL_ONES if (model.values == 1).all() else model.values
        has_lower, has_upper = model.lower > -np.inf, model.upper < np.inf
        self._primal = new_lines(np.zeros(len(cost)), model.ceiling, cost)
        sides = np.where(has_lower, model.lower, model.upper)
        self._dual = new_lines(
            np.zeros(len(sides)), np.where(has_lower, np.inf, 0.0), sides, np.where(has_upper, -np.inf, 0.0)
        )
        self._scale = max(float(np.median(cost)) if len(cost) else 0.0, 1.0)
        self._weight, self._runs, self._reduced = 1 / self._scale, 0, cost
        self._is_long = len(model.values) > 100_000 and len(cost) > 5 * _PER_ROW * (model.lower > 0).sum()
        who, where = pairs.named(np.arange(len(pairs)))
        self._listed = (who < pairs.reduction.instance.n).nonzero()[0]
        """The pairs that are not artificial, and their variables."""
        self._variables = pair_keys(*model.variables["x"].indices[::-1]).searchsorted(
            pair_keys(where, who)[self._listed]
        )
        self.bound = 0.0
        """That of the last duals."""

    @property
    def objective(self) -> float:
        """Of the last values, which meet the rows only roughly."""
        return float((self._primal[COST] * self._primal[NOW]).sum())

    def values(self) -> np.ndarray:
        """Of each pair."""
        return self._by_pair(self._primal[NOW])

    def reduced_costs(self) -> np.ndarray:
        """How far above the bound a cover with each pair must be."""
        return self._by_pair(self._reduced.clip(0))

    def multipliers(self, relaxation: Relaxation) -> np.ndarray:
        """The duals of the rows that it relaxes. The first of some companions bears the price of all."""
        pairs, instance, duals = self._pairs, self._pairs.reduction.instance, self._dual[NOW]
        if relaxation.need_duals is not None:
            keys = pair_keys(levels_as_skills(instance)[1].items, instance.need_groups)
            order, asked = keys.argsort(), pair_keys(pairs.needs.items, pairs.groups[pairs.needs.owners()])
            return duals[order[keys[order].searchsorted(asked)]]
        prices = np.zeros(pairs.problem.has.rows)
        for rows in self._model.rows:
            if rows.kind in ("once", "placed"):
                np.subtract.at(prices, instance.blocks[rows.indices[0]], duals[rows.span])
        further = [-duals[rows.span] for rows in self._model.rows if rows.kind in WorkRows._fields]
        return pairs.rows.clipped(np.concatenate([prices[pairs.resources], *further])) * pairs.shared

    def run(self) -> Iterator[None]:
        core = self._core()
        positions, primal = self._entries.positions(core), self._primal.take(core, axis=1)
        entries = Ragged(positions.start, self._entries.items[positions.items])
        values = self._values[positions.items] if len(self._values) else ALL_ONES
        balanced = yield from run_steps(entries, values, primal, self._dual, self._weight, _STEPS)
        self._weight *= np.clip(balanced / self._weight, 0.1, 10) ** 0.5
        self._primal[NOW, core], self._runs = primal[NOW], self._runs + 1
        self._evaluate()

    def _by_pair(self, of_variables: np.ndarray) -> np.ndarray:
        of_pairs = np.zeros(len(self._pairs))
        of_pairs[self._listed] = of_variables[self._variables]
        return of_pairs

    def _core(self) -> np.ndarray:
        used = self._primal[NOW] > 0
        size = (1 + _SPARE) * np.count_nonzero(used)
        if self._is_long and self._runs < _SIFTED_BY_ROW:
            ties = np.random.default_rng(self._runs).random(len(used)) * (0.02 if self._runs else 0.3)
            score = np.where(used, np.inf, self._reduced + self._scale * ties)
            best = least_of(self._entries, self._dual.shape[1], score, _PER_ROW)
            used[best[best < len(used)]] = True
            return used.nonzero()[0]
        if self._runs < _SIFTED_FROM or not 0 < size < len(used):
            return np.arange(len(used))
        return np.sort(np.where(used, -np.inf, self._reduced).argpartition(size)[:size])

    def _evaluate(self) -> None:
        """Each reduced cost is lowered by more than floating-point error can have raised it."""
        model, cost = self._model, self._primal[COST]
        terms, gains = model.values * self._dual[NOW][self._entries.items], self._dual[COST] * self._dual[NOW]
        paid, size = (np.bincount(self._owners, each, len(cost)) for each in (terms, np.abs(terms)))
        self._reduced = cost - paid - 1e-15 * (2 + self._entries.lengths()) * (np.abs(cost) + size)
        self.bound = safe_bound(gains, -model.ceiling * self._reduced.clip(None, 0))
