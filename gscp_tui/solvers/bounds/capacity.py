"""Lagrangian relaxation of the rows that groups share (Geoffrion, 1974). Row j has the price p[j].

The problem falls apart by group:

    z[i](p) = min over the valid teams T of group i of sum(c[j,i] + p[j] for j in T)
    L(p)    = sum(z[i](p) over i) - sum(p[j] * (most[j] if p[j] > 0 else least[j]) over j)

L(p) is a lower bound for any prices. Its maximum is the optimum of the Dantzig-Wolfe master LP.
"""

from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.bounds.relaxation import Relaxation, safe_bound
from gscp_tui.solvers.pairs import MASK_BITS, Pairs
from gscp_tui.solvers.pricing.deep import MOST_NEEDS
from gscp_tui.solvers.pricing.groups import ALWAYS_EASY, TEAMS, Columns, Pricing
from gscp_tui.solvers.pricing.interface import BOUND, STEP
from gscp_tui.solvers.rows import RowCosts
from gscp_tui.solvers.threads import in_thread

_SWEEPS, _ROUGH_SWEEPS = 4, 2
"""Sweeps whose prices are averaged in a round. More give a steadier direction, and fewer step changes."""
_LATE_ROUNDS = 9
"""The last rounds of an ascent, whose gain tells whether it is worth going on."""
_STEEP = 0.04
"""A gain in three rounds, as a share of the bound, that leaves the prices too far off for an LP."""
_KEPT_SWEEPS = 24
"""The last sweeps, whose covers start the master LP. More save pricing rounds there, and slow its pivots."""
_FIRST_STEP = 0.2
"""As a share of a chosen pair's mean cost. Too long a step overshoots; too short a one wastes rounds."""
_FIRST_DEEP_STEP = 0.03
"""As a share of a need's cost: short, since the prices of the covering relaxation are already good."""
_EASY_NODES = 2500
"""The mean nodes to price a wide group by masks, past which many quick weak bounds beat a few strong ones."""
_SLOW_WORK = 2_000_000
"""For one group under rules. It is half of what the search may take."""
_SLOW_SWEEP = 500_000_000
"""The same for all such groups together, were each as hard as the widest."""


class CapacityRelaxation(Relaxation):
    def __init__(self, pairs: Pairs, covering: Relaxation | None = None) -> None:
        """After a ``covering`` relaxation, it starts from that one's multipliers and prices deeply."""
        super().__init__(pairs)
        groups = pairs.needs.rows
        self.pricing = Pricing(pairs, None if covering is None else covering.need_duals)
        self._step = 0.0
        self._limits = np.full(groups, -np.inf), np.full(groups, np.inf)
        """The lower ones are each group's value at no prices, once known. No positive price makes it less."""
        self._columns = Columns.empty(pairs.team_start)
        self._seen: deque[Columns] = deque(maxlen=_KEPT_SWEEPS)
        self._order = np.random.default_rng(0).permutation(groups)
        if groups > 2000:  # in runs, which keeps the reads of memory together
            self._order = self._order[np.arange(groups) // 64].argsort(kind="stable")
        self._tried: np.ndarray | None = None
        self._is_slow = False
        if covering is not None:
            self.prices, self._step = covering.prices.copy(), _FIRST_DEEP_STEP * covering.unit
        elif pairs.has_given:
            self._price_the_required()
        if (costs := pairs.rows.costs) is not None and pairs.rows.has_hires:
            self._price_the_hires(costs)

    def _price_the_hires(self, costs: RowCosts) -> None:
        """Each hire starts spread evenly over its rows."""
        rows = np.bincount(costs.owner, costs.is_hired, len(costs.hire)).clip(1)
        shares = (costs.hire / rows)[costs.owner] / self.pairs.rows.most.clip(1)
        self.prices = np.where(costs.is_hired, shares, self.prices)

    def _price_the_required(self) -> None:
        """A required resource is paid for anyway, so its price starts at minus its least cost."""
        arrays, least = self.pairs.arrays, np.full(len(self.prices), np.inf)
        theirs = self.pairs.required[arrays.resource]
        np.minimum.at(least, arrays.resource[theirs], arrays.cost[theirs])
        self.prices = np.where(least < np.inf, -least, 0.0)
        if theirs.sum() > 0.5 * len(theirs):  # teams then cost next to nothing, which is no scale for a step
            above = arrays.cost[theirs] + self.prices[arrays.resource[theirs]]
            self._step = 0.05 * max(float(above.mean()), 1.0)

    def suits_masks(self) -> bool:
        """Whether they price the six widest groups quickly."""
        if self.pairs.widest <= ALWAYS_EASY:
            return True
        widest, before = np.argsort(-self.pairs.needs.lengths(), kind="stable")[:6], self.pricing.nodes
        list(self.sweep(widest, self.prices))
        return self.pricing.nodes - before <= _EASY_NODES * len(widest)

    def prices_slowly(self) -> bool:
        """Told by a trial on the widest group under rules, and by the size of teams with roles."""
        pairs, ruled = self.pairs, self.pricing.method == TEAMS
        if pairs.rules is not None and self._tried is not self.prices and ruled.any():
            self._tried, before = self.prices, self.pricing.work
            seats = np.add.reduceat(pairs.counts, pairs.needs.start[:-1]) * pairs.rules.one_role
            self._is_slow = (
                pairs.widest > MASK_BITS or (4 * seats * np.diff(pairs.arrays.start)).max() > _SLOW_WORK
            )
            if not self._is_slow:
                widths = pairs.needs.lengths() * (ruled & ~pairs.rules.one_role)
                list(self.sweep(widths.argmax(keepdims=True), self.prices))
                self._is_slow = self.pricing.work - before > min(_SLOW_WORK, _SLOW_SWEEP / ruled.sum())
        return self._is_slow

    def expect_cost(self, cost: float) -> None:
        """Where places stay empty under rules, prices rise to the penalty, which takes longer steps."""
        if self.pairs.rules is not None and cost >= (penalty := self.pairs.reduction.penalty):
            self._step = max(self._step, 0.03 * penalty)

    def evaluate(self, duals: np.ndarray) -> Generator[None, None, float]:
        return (yield from self._evaluate(duals))[0]

    def _evaluate(self, prices: np.ndarray) -> Generator[None, None, tuple[float, np.ndarray]]:
        """The bound, and each group's part in it."""
        prices = prices if self.pairs.rows.costs is None else self.pairs.rows.clipped(prices)
        values = yield from self.sweep(self._order, prices)
        self._seen.append(self._columns.copy())
        if not (prices.any() or self.pairs.has_given):
            self._limits = values, self._limits[1]
        bound = self.pairs.offset + safe_bound(values, self.pairs.rows.dues(prices))
        if bound >= self.bound:
            self.bound, self.prices = bound, prices.copy()
        return bound, values

    def ascend_roughly(self, rounds: int) -> Iterator[None]:
        return self.ascend(rounds, _ROUGH_SWEEPS, 3 * rounds)

    def ascend(self, rounds: int, sweeps: int = _SWEEPS, most_rounds: int = 0) -> Iterator[None]:
        """An incremental subgradient method (Nedic and Bertsekas, 2001), with momentum.

        In a sweep a price rises by one step whenever a group takes the resource, and then falls by its row's
        side: p[j] = max(0, p[j] + step * (takers[j] - most[j])). After each round the step is multiplied by
        0.85 + 0.4 * cos(angle between the last two moves), so it grows only while they agree well.
        A bound takes a sweep of its own, so only every third round is evaluated. While it rises
        steeply, further rounds follow up to ``most_rounds``.
        """
        prices = self.prices.copy()
        bound, values = yield from self._evaluate(prices)
        if bound == np.inf:
            return
        step = self._step or _FIRST_STEP * max(values.sum() / max(1, self._columns.size.sum()), 1.0)
        last, direction, before = prices.copy(), np.zeros(len(prices)), self.bound
        done = 0
        while (done := done + 1) <= rounds:
            before = self.bound if done == rounds - min(rounds, _LATE_ROUNDS) + 1 else before
            mean = np.zeros(len(prices))
            for _ in range(sweeps):
                yield from self.sweep(self._order, prices, step)
                prices = self.pairs.rows.relieved(prices, step * self.pairs.pace)
                mean += prices
                if rounds - done < 5:
                    self._seen.append(self._columns.copy())
            mean /= sweeps
            if done % 3 == 0 or done == rounds:
                steep = self.bound + _STEEP * (self.bound - self.pairs.offset)
                yield from self.evaluate(mean)
                rounds += 3 * (done == rounds < most_rounds and self.bound > steep)
            move = mean - last
            scale = np.sqrt((move * move).sum() * (direction * direction).sum())
            cosine = (move * direction).sum() / scale if scale else 0.0
            step = self._step = step * (0.85 + 0.4 * cosine)
            last, direction = mean, move
            prices = self.pairs.rows.clipped(prices + max(cosine, 0.0) * direction)
        self.late_gain = self.bound - before

    def covers(self) -> Ragged:
        """The distinct covers of the last sweeps, which are good columns to start an LP from."""
        sizes = np.concatenate([columns.size for columns in self._seen])
        covers = Ragged.from_lengths(
            sizes[sizes > 0], np.concatenate([columns.members() for columns in self._seen])
        )
        mixed = (covers.items.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        keys = np.add.reduceat((mixed ^ (mixed >> np.uint64(29))) * mixed, covers.start[:-1])
        return covers.take(np.unique(keys, return_index=True)[1])

    def reduced_costs(self, gap: float) -> Generator[None, None, tuple[float, np.ndarray]]:
        prices = self.prices
        bound, values = yield from self._evaluate(prices)
        return bound, (yield from self.pricing.reduced_costs(prices, values, gap))

    def sweep(
        self, groups: np.ndarray, prices: np.ndarray, step: float = 0.0
    ) -> Generator[None, None, np.ndarray]:
        """Returns the groups' values. They are this sweep's own, as another may run while it yields."""
        columns = self._columns._replace(value=np.zeros(len(self._order)))
        yield from self.pricing.sweep(groups, prices, columns, STEP if step else BOUND, self._limits, step)
        return columns.value


def deepened(covering: Relaxation) -> Generator[None, None, CapacityRelaxation | None]:
    """The stronger relaxation to go on to, if the widest group can be priced deeply."""
    pairs = covering.pairs
    if covering.need_duals is None or pairs.needs.rows == 1 or pairs.widest > MOST_NEEDS:
        return None
    deep = yield from in_thread(4 * len(pairs), lambda: CapacityRelaxation(pairs, covering))
    yield from deep.sweep(widest := np.array([pairs.needs.lengths().argmax()]), deep.prices)
    return deep if deep.pricing.is_exact[widest].all() else None
