"""An instance of the generalized set cover problem."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.ragged import Ragged

UNUSED = 0
"""In the paper's integer encoding ``genes[j]`` is 0 for an unused resource and ``i + 1`` for group ``i``."""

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
    """int32: the gene that each resource is pinned to, or ``UNUSED``."""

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
    def largest_cover(self) -> int:
        """The most resources that a cover with no redundant one can hold."""
        return min(self.n, self.p + int(np.count_nonzero(self.pins)))

    @cached_property
    def dearest_cover(self) -> float:
        """No cover without a redundant resource costs more than this."""
        values = self.costs.items
        return float(values.max(initial=0.0, where=values < np.inf)) * self.largest_cover

    def named(self, genes: np.ndarray) -> dict[str, list[str]]:
        """Each group's resources, by name."""
        assignment: dict[str, list[str]] = {group: [] for group in self.groups}
        used = genes.nonzero()[0]
        for j, gene in zip(used.tolist(), genes[used].tolist(), strict=True):
            assignment[self.groups[gene - 1]].append(self.resources[j])
        return assignment

    def encoded(self, assignment: dict[str, list[str]]) -> np.ndarray:
        """The genes of a named assignment. Unknown and repeated names are errors."""
        gene_of = {group: i + 1 for i, group in enumerate(self.groups)}
        index_of = {resource: j for j, resource in enumerate(self.resources)}
        genes = np.zeros(self.n, np.int32)
        for group, members in assignment.items():
            if group not in gene_of:
                raise InputError(f"the instance has no group {group!r}")
            for resource in members:
                if resource not in index_of:
                    raise InputError(f"the instance has no resource {resource!r}", place=f"group {group!r}")
                if genes[index_of[resource]]:
                    raise InputError(f"{resource!r} is used twice", place=f"group {group!r}")
                genes[index_of[resource]] = gene_of[group]
        return genes
