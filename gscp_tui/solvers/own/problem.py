"""What a user's algorithm is given: the instance as arrays, and compiled parts that work on genes."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gscp_tui.errors import InputError
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.ga.fitness import make_scorer
from gscp_tui.solvers.kernels.rng import new_rng
from gscp_tui.solvers.memory import require_memory
from gscp_tui.solvers.own import mending
from gscp_tui.solvers.own.scoring import (
    NEEDS_RULES,
    WRONG_GENE,
    Scores,
    is_same,
    score_by_rules,
    score_plainly,
)
from gscp_tui.solvers.own.teams import teams_of
from gscp_tui.solvers.problem import problem_of

_PENALTY = 2.0
"""What a missing place adds to the fitness that is plotted, in dearest costs, as by default in `ga`."""
_SIZES_KEPT = 4
_INT64 = np.dtype(np.int64)


class GeneProblem:
    """Genes are whole numbers, one for each resource: 0 for no group, or ``i + 1`` for group ``i``.

    Each method takes one individual, or a population with one in each row, and leaves it unchanged.
    """

    def __init__(self, instance: Instance, seed: int = 1) -> None:
        self._instance, self._teams = instance, teams_of(instance, new_rng(seed))
        is_simple = instance.is_plain and not instance.pins.any()
        self._scorer = make_scorer(problem_of(instance, instance.costs, 0)) if is_simple else None
        self._penalty = _PENALTY * float(
            max(instance.costs.dearest, instance.skip_cost[instance.skippable].max(initial=0)) or 1
        )
        self._scores: dict[int, Scores] = {}
        self._last: tuple[Scores, int, float] | None = None
        self._start: np.ndarray | None = None
        self._evaluations = self._local_searches = 0

    def __repr__(self) -> str:
        return f"<problem {self._instance.name!r}: {self.m} groups, {self.n} resources>"

    @property
    def m(self) -> int:
        """The number of groups."""
        return self._instance.m

    @property
    def n(self) -> int:
        """The number of resources, and so of genes."""
        return self._instance.n

    @property
    def A(self) -> np.ndarray:
        """Resources by skills: whether it has the skill, at any level."""
        return self._has

    @property
    def B(self) -> np.ndarray:
        """Groups by skills: whether it needs the skill, at any level and count."""
        return self._needs

    @property
    def costs(self) -> np.ndarray:
        """Resources by groups; ``inf`` for a pair that is forbidden."""
        return self._costs

    @property
    def start(self) -> np.ndarray | None:
        """A copy of the genes that the run starts from, or had when it was last stopped; else None."""
        return None if self._start is None else self._start.copy()

    @property
    def evaluations(self) -> int:
        """How many individuals ``evaluate`` has been given in this run."""
        return self._evaluations

    def evaluate(self, genes: ArrayLike) -> tuple[Any, Any]:
        """The cost, and the number of unmet places and broken rules, which is 0 for a cover.

        A forbidden pair counts as a broken rule, and costs nothing.
        """
        population, is_one = self._population(genes)
        scores = self._score(population)[0]
        self._evaluations += len(population)
        if is_one:
            return scores.cost.item(), scores.missing.item()
        return scores.cost.copy(), scores.missing.copy()

    def repair(self, genes: ArrayLike) -> np.ndarray:
        """Mends broken rules, and fills empty places greedily. Where resources are scarce it can fail."""
        return self._mended(genes, mending.REPAIR)

    def trim(self, genes: ArrayLike) -> np.ndarray:
        """Takes out the resources that are not needed, the dearest first."""
        return self._mended(genes, mending.TRIM)

    def improve(self, genes: ArrayLike) -> np.ndarray:
        """Repairs and trims, and then replaces one member at a time for as long as that saves anything."""
        improved = self._mended(genes, mending.IMPROVE)
        self._local_searches += len(improved) if improved.ndim == 2 else 1
        return improved

    def _mended(self, genes: ArrayLike, task: int) -> np.ndarray:
        population, is_one = self._population(genes)
        self._check_range(population)
        mending.mend(self._teams, population := population.copy(), task)
        return population[0] if is_one else population

    def _score(self, population: np.ndarray) -> tuple[Scores, int, float]:
        """The scores, which hold until the next call; the cheapest cover's row, or -1; the least fitness."""
        if (
            (last := self._last)
            and len(last[0].cost) == len(population)
            and is_same(population, last[0].genes)
        ):
            return last
        self._last = None
        if (scores := self._scores.get(len(population))) is None:
            if len(self._scores) == _SIZES_KEPT:
                self._scores.clear()
            scores = self._scores[len(population)] = Scores.blank(*population.shape)
        ended = NEEDS_RULES
        if self._scorer is not None:
            ended, cover, least = score_plainly(self._scorer, population, scores, self._penalty)
        if ended == NEEDS_RULES:
            ended, cover, least = score_by_rules(self._teams, population, scores, self._penalty)
        if ended == WRONG_GENE:
            self._check_range(population)
        self._last = scores, cover, least
        return self._last

    def _population(self, genes: Any) -> tuple[np.ndarray, bool]:
        """As the kernels take it, and whether it was one individual."""
        if type(genes) is not np.ndarray or genes.dtype is not _INT64 or not genes.flags.carray:
            genes = self._converted(genes)
        if genes.ndim not in (1, 2) or genes.shape[-1] != self._instance.n:
            raise InputError(f"the genes have the shape {genes.shape}; {self._expected_shape}")
        return (genes[None], True) if genes.ndim == 1 else (genes, False)

    def _converted(self, given: Any) -> np.ndarray:
        try:
            genes = np.asarray(given)
        except ValueError:
            is_tuple = isinstance(given, tuple)
            what = "expected the genes alone, not a tuple" if is_tuple else "the individuals differ in shape"
            raise InputError(f"{what}; {self._expected_shape}") from None
        if genes.dtype.kind not in "biuf":
            what = "None" if given is None else f"a {type(given).__name__} of {genes.dtype.name} values"
            raise InputError(f"the genes must be whole numbers, not {what}; {self._expected_shape}")
        if genes.dtype.kind == "f" and genes.ndim in (1, 2):
            self._refuse(np.atleast_2d(genes), ~((genes == genes.round()) & (abs(genes) <= self.m)))
        return np.array(genes, np.int64, order="C")

    @property
    def _expected_shape(self) -> str:
        return f"one individual has the shape ({self.n},), and a population (size, {self.n})"

    def _check_range(self, population: np.ndarray) -> None:
        if population.view(np.uint64).max(initial=0) > self.m:
            self._refuse(population, (population < 0) | (population > self.m))

    def _refuse(self, population: np.ndarray, wrong: np.ndarray) -> None:
        for k, j in np.argwhere(np.atleast_2d(wrong))[:1].tolist():
            which = f"gene {j}" + f" of individual {k}" * (len(population) > 1)
            rule = f"a gene is a whole number from 0, for no group, to m = {self.m}"
            raise InputError(f"{which} is {population[k, j]}; {rule}")

    @cached_property
    def _has(self) -> np.ndarray:
        return self._matrix(self._instance.has, "problem.A")

    @cached_property
    def _needs(self) -> np.ndarray:
        return self._matrix(self._instance.needs, "problem.B")

    @cached_property
    def _costs(self) -> np.ndarray:
        costs, shape = self._instance.costs, (self.n, self.m)
        if not costs.is_sparse and len(costs.items) in (self.n, self.n * self.m) and self.n:
            return np.broadcast_to(costs.items.reshape(self.n, -1), shape)
        require_memory(8 * self.n * self.m, "problem.costs", "use problem.evaluate")
        matrix, (who, where, allowed) = np.full(shape, np.inf), costs.allowed(self.m)
        matrix[who, where] = allowed
        return np.broadcast_to(matrix, shape)

    def _matrix(self, sets: Ragged, name: str) -> np.ndarray:
        shape = sets.rows, len(self._instance.skills)
        require_memory(shape[0] * shape[1], name, "use problem.evaluate")
        matrix = np.zeros(shape, bool)
        matrix[sets.owners(), sets.items] = True
        return np.broadcast_to(matrix, shape)
