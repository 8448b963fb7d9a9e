"""An instance of the generalized set cover problem."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.charges import Charges
from gscp_tui.model.costs import Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import (
    ITS_LENGTH,
    NO_RULES,
    OF_GROUPS,
    OF_NEEDS,
    OF_RESOURCES,
    PLAIN_RULES,
    RULES_OF_GSCP_3,
    Rule,
    Rules,
    blocks,
)
from gscp_tui.model.times import HOUR

UNPINNED = 0

MAX_COST = 1e12
MAX_TOTAL = 1e15
"""No cover may cost more: whole numbers of this size still add exactly in floating point."""


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise TypeError(f"expected an Instance, not {type(value).__name__}; gscp_tui.load(path) gives one")


def _filled(name: str) -> "cached_property[np.ndarray]":
    return cached_property(lambda instance: instance.stated(name))


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Resources with skills, groups with needs, and what each pair costs.

    Get one from ``load``, ``from_dict``, ``from_arrays`` or ``generate``. ``name``, ``resources``,
    ``groups`` and ``skills`` are public; the arrays and the constructor are not.
    """

    name: str
    resources: tuple[str, ...]
    groups: tuple[str, ...]
    skills: tuple[str, ...]
    has: Ragged
    """int32: each resource's skills, without repeats."""
    needs: Ragged
    """int32: the skill of each group's needs. A skill recurs in a group only under other terms."""
    costs: Costs
    """As the file states them. ``pair_costs`` has what a pair really costs."""
    pins: np.ndarray
    """int32: 1 plus the group that each resource is pinned to, or ``UNPINNED``."""
    rules: Rules = NO_RULES
    warnings: tuple[str, ...] = ()
    """What its file says, or may say, that it does not hold. They go with every result."""

    def __post_init__(self) -> None:
        self._check_costs()
        if self.rules.min_size is not None:
            for i in (self.rules.min_size > self.max_size).nonzero()[0]:
                raise InputError(
                    f"its min_size of {self.min_size[i]} is above its max_size of {self.max_size[i]}",
                    place=f"group {self.groups[i]!r}",
                )
        if self.rules.totals is not None:
            self._check_summed_levels()
        pinned = self.pins.nonzero()[0]
        for j in pinned[np.isinf(self.costs.at(pinned, self.pins[pinned] - 1))]:
            raise InputError(
                f"it is pinned to {self.groups[self.pins[j] - 1]!r}, but that pair is forbidden",
                place=f"resource {self.resources[j]!r}",
            )

    def _check_costs(self) -> None:
        values = self.costs.items
        bad = ~((values >= 0) & ((values <= MAX_COST) | (values == np.inf)))
        if bad.any():
            k = int(bad.argmax())
            j = int(self.costs.start.searchsorted(k, side="right")) - 1
            raise InputError(
                f"the cost {values[k]:g} is not between 0 and {MAX_COST:g}",
                place=f"resource {self.resources[j]!r}",
            )
        if self.dearest_cover > MAX_TOTAL:
            raise InputError(
                f"a cover could cost {self.dearest_cover:.3g}, past the limit of {MAX_TOTAL:g}; "
                "state the costs in a larger unit"
            )

    def _check_summed_levels(self) -> None:
        highest = np.zeros(len(self.skills), np.int64)
        np.maximum.at(highest, self.needs.items, self.totals)
        ticks = np.minimum(self.levels * HOUR, highest[self.has.items])
        for k in (np.abs(ticks - np.rint(ticks)) > 1e-6 + 4 * np.spacing(ticks)).nonzero()[0]:
            raise InputError(
                f"its level of {self.levels[k]} in {self.skills[self.has.items[k]]!r} counts toward a total, "
                "where the limit is six decimals; round it",
                place=f"resource {self.resources[self.has.owners()[k]]!r}",
            )

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.m} groups, {self.n} resources, {len(self.skills)} skills>"

    @property
    def m(self) -> int:
        return len(self.groups)

    @property
    def n(self) -> int:
        return len(self.resources)

    @property
    def p(self) -> int:
        """The number of constraints: needed (skill, group) pairs."""
        return len(self.needs.items)

    @property
    def log10_states(self) -> float:
        """The order of magnitude of the ``(m + 1) ** n`` states."""
        return self.n * math.log10(self.m + 1)

    @cached_property
    def uses(self) -> frozenset[Rule]:
        """The rules beyond the paper's model."""
        return self.rules.used()

    @property
    def is_plain(self) -> bool:
        """Whether it can be said in the paper's model."""
        return self.uses <= PLAIN_RULES

    @cached_property
    def uses_gscp_3(self) -> bool:
        """Whether it has times, hours, hires, units or softer needs."""
        return not self.uses.isdisjoint(RULES_OF_GSCP_3)

    def stated(self, name: str) -> np.ndarray:
        """A field of ``Rules``, with its default where it is not used."""
        for names, length in (OF_RESOURCES, self.n), (OF_GROUPS, self.m), (OF_NEEDS, self.p):
            if name in names:
                return self.rules.filled(name, length)
        return self.rules.filled(name, len(self.has.items))

    levels = _filled("levels")
    need_levels = _filled("need_levels")
    counts = _filled("counts")
    everyone = _filled("everyone")
    most = _filled("most")
    totals = _filled("totals")
    penalties = _filled("penalties")
    max_size = _filled("max_size")
    one_role = _filled("one_role")
    skip_cost = _filled("skip_cost")
    start = _filled("start")
    end = _filled("end")
    max_groups = _filled("max_groups")
    required = _filled("required")
    rest = _filled("rest")
    min_hours = _filled("min_hours")
    max_hours = _filled("max_hours")
    max_daily_hours = _filled("max_daily_hours")
    hourly_cost = _filled("hourly_cost")
    hire_cost = _filled("hire_cost")
    target_hours = _filled("target_hours")
    overtime_cost = _filled("overtime_cost")
    undertime_cost = _filled("undertime_cost")

    @cached_property
    def min_size(self) -> np.ndarray:
        """A need for ``"all"`` asks for one member at least."""
        sizes = self.stated("min_size")
        if self.rules.everyone is None:
            return sizes
        return np.maximum(sizes, np.bincount(self.need_groups[self.everyone], minlength=self.m) > 0)

    @cached_property
    def has_times(self) -> np.ndarray:
        """For each group."""
        return self.end > self.start

    @property
    def is_timed(self) -> bool:
        """Whether any group has times or hours."""
        return not self.uses.isdisjoint((Rule.START, Rule.HOURS))

    @property
    def is_dated(self) -> bool:
        """Whether its moments are date-times, rather than plain hours."""
        return self.rules.dated is not None

    @cached_property
    def hours(self) -> np.ndarray:
        """What each group takes from each member."""
        stated = self.stated("hours")
        return np.where(stated == ITS_LENGTH, self.end - self.start, stated)

    @cached_property
    def hour_step(self) -> int:
        """The most ticks that divide an hour, all groups' hours and all targets."""
        return int(np.gcd.reduce(np.append(self.hours, self.target_hours), initial=HOUR))

    @cached_property
    def wants_hours(self) -> np.ndarray:
        """The resources that may be in a group only for its hours."""
        return (self.min_hours > 0) | ((self.undertime_cost > 0) & (self.target_hours > 0))

    @cached_property
    def is_soft(self) -> np.ndarray:
        """For each need, whether it may fall short at a penalty."""
        return self.penalties < np.inf

    @cached_property
    def hard_counts(self) -> np.ndarray:
        return self.counts if self.rules.penalties is None else self.counts * ~self.is_soft

    @cached_property
    def pair_costs(self) -> Costs:
        """With hourly pay. A pair is forbidden too if the resource is away, or lacks what all must have."""
        if self.m == 0 or self.uses.isdisjoint((Rule.HOURLY_COST, Rule.AWAY, Rule.ALL)):
            return self.costs
        from gscp_tui.model.pay import pair_costs

        return pair_costs(self)

    def level_of(self, resources: np.ndarray, skills: np.ndarray) -> np.ndarray:
        """-1 where the resource lacks the skill."""
        keys, levels = self._held
        at = keys.searchsorted(asked := pair_keys(skills, resources))
        return np.where(keys[at] == asked, levels[at], -1.0)

    @cached_property
    def _held(self) -> tuple[np.ndarray, np.ndarray]:
        keys = pair_keys(self.has.items, self.has.owners())
        order = keys.argsort()
        return np.append(keys[order], np.iinfo(np.int64).max), np.append(self.levels[order], 0.0)

    @property
    def apart(self) -> Ragged:
        return self.rules.apart or Ragged.of([])

    @property
    def together(self) -> Ragged:
        return self.rules.together or Ragged.of([])

    @cached_property
    def need_groups(self) -> np.ndarray:
        """The group of each need."""
        return self.needs.owners()

    @cached_property
    def places(self) -> np.ndarray:
        """For each group, the places that its needs must have filled. A ``total`` counts as one."""
        if self.uses <= PLAIN_RULES:
            return self.needs.lengths()
        return np.bincount(self.need_groups, self.hard_counts + (self.totals > 0), self.m).astype(np.int64)

    @cached_property
    def skippable(self) -> np.ndarray:
        """The groups that are skipped when empty. One that asks for nobody is not: empty, it is covered.

        One whose needs all have penalties is skipped only if that is cheaper than those.
        """
        unstaffed = np.where(self.places + self.min_size > 0, np.inf, 0.0)
        if self.rules.penalties is not None:
            soft = self.is_soft.nonzero()[0]
            unstaffed += np.bincount(self.need_groups[soft], self.penalties[soft] * self.counts[soft], self.m)
        return self.skip_cost < unstaffed

    @cached_property
    def blocks(self) -> np.ndarray:
        """For each resource, the first of those that ``together`` ties it to, itself included."""
        return blocks(self.rules.together, self.n)

    @cached_property
    def block_sizes(self) -> np.ndarray:
        """For each resource, the size of its block."""
        return np.bincount(self.blocks, minlength=self.n)[self.blocks]

    @cached_property
    def pinned(self) -> Assignment:
        return Assignment.from_genes(self.pins)

    @cached_property
    def largest_teams(self) -> np.ndarray:
        """For each group, the most members that it can have with none redundant.

        Every cost ceiling and every buffer for a team follows from this. Too small a value would give a
        false proof of infeasibility, or an overrun.
        """
        return np.minimum(self.useful_sizes, self.max_size)

    @cached_property
    def useful_sizes(self) -> np.ndarray:
        """The same, were there no ``max_size``. A member stays for a place, for the size, because it is
        pinned or required, for its hours, or with a companion who stays for one of these."""
        pins = np.bincount(self.pinned.groups, minlength=self.m)
        if not self.uses:
            return self.places + pins
        places, bound = self.places, self.required
        if self.uses_gscp_3:
            places = np.bincount(self.need_groups, np.where(self.totals, self.n, self.counts), self.m)
            places, bound = places.astype(np.int64), bound | self.wants_hours
        staying = np.maximum(places, self.min_size) + pins + np.count_nonzero(bound)
        return np.minimum(staying * self.block_sizes.max(initial=1), self.n)

    @cached_property
    def largest_cover(self) -> int:
        """The most pairs that a cover with no redundant one can hold."""
        supply = self.n if self.rules.max_groups is None else int(np.minimum(self.max_groups, self.m).sum())
        return min(supply, int(self.largest_teams.sum()))

    @cached_property
    def dearest_cover(self) -> float:
        """No cover without a redundant resource costs more than this."""
        skips = 0.0 if self.rules.skip_cost is None else float(self.skip_cost[self.skippable].sum())
        charges = Charges.rates(self).times(Charges.highest(self)) if self.uses_gscp_3 else 0.0
        return self.pair_costs.dearest * self.largest_cover + skips + charges

    def to_arrays(self) -> dict[str, np.ndarray]:
        """All but the names. Only an instance with sparse costs or rules has keys for them."""
        arrays = {}
        for kind in ("has", "needs", "costs"):
            arrays[f"{kind}.start"], arrays[f"{kind}.items"] = getattr(self, kind)[:2]
        arrays["pins"] = self.pins
        if self.costs.is_sparse:
            arrays["costs.groups"] = self.costs.groups
        return arrays | self.rules.to_arrays()

    def named(self, assignment: Assignment) -> dict[str, list[str]]:
        """Each group's resources, by name."""
        teams: dict[str, list[str]] = {group: [] for group in self.groups}
        for j, i in zip(assignment.resources.tolist(), assignment.groups.tolist(), strict=True):
            teams[self.groups[i]].append(self.resources[j])
        return teams

    def assignment(self, teams: dict[str, list[str]]) -> Assignment:
        """The inverse of ``named``. Unknown names are errors, and so is a name used too often."""
        group_at = {group: i for i, group in enumerate(self.groups)}
        resource_at = {resource: j for j, resource in enumerate(self.resources)}
        placed: dict[tuple[int, int], None] = {}
        used = Counter[int]()
        for group, members in teams.items():
            if group not in group_at:
                raise InputError(f"the instance has no group {group!r}")
            for resource in members:
                if resource not in resource_at:
                    raise InputError(f"the instance has no resource {resource!r}", place=f"group {group!r}")
                j, i = resource_at[resource], group_at[group]
                used[j] += 1
                if (j, i) in placed or used[j] > self.max_groups[j]:
                    often = "twice" if (j, i) in placed or used[j] == 2 else f"{used[j]} times"
                    raise InputError(f"{resource!r} is used {often}", place=f"group {group!r}")
                placed[j, i] = None
        return Assignment.of([j for j, _ in placed], [i for _, i in placed])
