"""An instance of the generalized set cover problem."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.ragged import Ragged

UNPINNED = 0

MAX_COST = 1e12
MAX_TOTAL = 1e15
"""No cover may cost more: whole numbers of this size still add exactly in floating point."""


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise TypeError(f"expected an Instance, not {type(value).__name__}; gscp_tui.load(path) gives one")


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Resources with skills, groups with needs, and what each pair costs.

    Get one from ``load`` or ``generate``. ``name``, ``resources``, ``groups`` and ``skills`` are public;
    the arrays and the constructor are not.
    """

    name: str
    resources: tuple[str, ...]
    groups: tuple[str, ...]
    skills: tuple[str, ...]
    has: Ragged
    """int32: each resource's skills, without repeats."""
    needs: Ragged
    """int32: each group's needs, without repeats. These are the only constraints (Remark 1)."""
    costs: Ragged
    """float64: for each resource one cost, or one a group. ``inf`` forbids the pair."""
    pins: np.ndarray
    """int32: 1 plus the group that each resource is pinned to, or ``UNPINNED``."""

    def __post_init__(self) -> None:
        self._check_costs()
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
    def pinned(self) -> Assignment:
        return Assignment.from_genes(self.pins)

    @cached_property
    def largest_teams(self) -> np.ndarray:
        """For each group, the most members that it can have with none redundant.

        Every cost ceiling and every buffer for a team follows from this. Too small a value would give a
        false proof of infeasibility, or an overrun.
        """
        return self.needs.lengths() + np.bincount(self.pinned.groups, minlength=self.m)

    @cached_property
    def largest_cover(self) -> int:
        """The most pairs that a cover with no redundant one can hold."""
        return min(self.n, int(self.largest_teams.sum()))

    @cached_property
    def dearest_cover(self) -> float:
        """No cover without a redundant resource costs more than this."""
        values = self.costs.items
        return float(values.max(initial=0.0, where=values < np.inf)) * self.largest_cover

    def named(self, assignment: Assignment) -> dict[str, list[str]]:
        """Each group's resources, by name."""
        teams: dict[str, list[str]] = {group: [] for group in self.groups}
        for j, i in zip(assignment.resources.tolist(), assignment.groups.tolist(), strict=True):
            teams[self.groups[i]].append(self.resources[j])
        return teams

    def assignment(self, teams: dict[str, list[str]]) -> Assignment:
        """The inverse of ``named``. Unknown and repeated names are errors."""
        group_at = {group: i for i, group in enumerate(self.groups)}
        resource_at = {resource: j for j, resource in enumerate(self.resources)}
        placed: dict[int, int] = {}
        for group, members in teams.items():
            if group not in group_at:
                raise InputError(f"the instance has no group {group!r}")
            for resource in members:
                if resource not in resource_at:
                    raise InputError(f"the instance has no resource {resource!r}", place=f"group {group!r}")
                if resource_at[resource] in placed:
                    raise InputError(f"{resource!r} is used twice", place=f"group {group!r}")
                placed[resource_at[resource]] = group_at[group]
        return Assignment.of(list(placed), list(placed.values()))
