"""The rules that ``gscp/2`` adds to the paper's model."""

from dataclasses import dataclass, fields, replace
from enum import Enum
from typing import Any

import numpy as np

from gscp_tui.model.ragged import Ragged

MAX_COUNT = 1_000_000
"""The largest count, size or ``max_groups``."""
ANY_SIZE = 2**31 - 1
"""The ``max_size`` of a group that has none."""


class Rule(Enum):
    """Each value is the rule's key in a file."""

    LEVEL = "level"
    COUNT = "count"
    MIN_SIZE = "min_size"
    MAX_SIZE = "max_size"
    MAX_GROUPS = "max_groups"
    REQUIRED = "required"
    ONE_ROLE = "one_role"
    SKIP_COST = "skip_cost"
    APART = "apart"
    TOGETHER = "together"


PLAIN_RULES = frozenset({Rule.LEVEL})
"""Those that can be said in the paper's model, with more skills."""

DEFAULTS: dict[str, np.generic] = {
    "levels": np.float64(1),
    "need_levels": np.float64(0),
    "counts": np.int64(1),
    "min_size": np.int64(0),
    "max_size": np.int64(ANY_SIZE),
    "max_groups": np.int64(1),
    "required": np.False_,
    "one_role": np.False_,
    "skip_cost": np.float64(np.inf),
}
"""The value, and so the type, that each array of ``Rules`` has where the rule is not used."""

_RULE_OF = {"levels": Rule.LEVEL, "need_levels": Rule.LEVEL, "counts": Rule.COUNT}


@dataclass(frozen=True, eq=False, kw_only=True)
class Rules:
    """A field is None where the instance does not use the rule; an array of defaults becomes None.

    ``Instance`` has each field under the same name, filled in with the defaults.
    """

    levels: np.ndarray | None = None
    """Beside ``has.items``: the level of each skill that a resource has, above 0."""
    need_levels: np.ndarray | None = None
    """Beside ``needs.items``: the least level that counts; 0 for any holder."""
    counts: np.ndarray | None = None
    """Beside ``needs.items``: how many different members must meet the need."""
    min_size: np.ndarray | None = None
    max_size: np.ndarray | None = None
    max_groups: np.ndarray | None = None
    required: np.ndarray | None = None
    one_role: np.ndarray | None = None
    skip_cost: np.ndarray | None = None
    """``inf`` for a group that may not be left empty."""
    apart: Ragged | None = None
    """Lists of distinct resources, of which no two share a group."""
    together: Ragged | None = None
    """Lists of distinct resources that are in exactly the same groups. Lists may overlap."""

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            if name in DEFAULTS:
                value = np.ascontiguousarray(value, DEFAULTS[name].dtype)
                object.__setattr__(self, name, None if (value == DEFAULTS[name]).all() else value)
            else:
                value = value.take((value.lengths() > 1).nonzero()[0])
                object.__setattr__(self, name, value if value.rows else None)

    def given(self) -> dict[str, Any]:
        """The fields that are not None."""
        return {each.name: value for each in fields(self) if (value := getattr(self, each.name)) is not None}

    def used(self) -> frozenset[Rule]:
        return frozenset(_RULE_OF.get(name) or Rule(name) for name in self.given())

    def filled(self, name: str, length: int) -> np.ndarray:
        value = getattr(self, name)
        return np.full(length, DEFAULTS[name]) if value is None else value

    def for_needs(self, kept: np.ndarray) -> "Rules":
        """To go with ``needs.keep(kept)``."""
        given = self.given()
        return replace(
            self, **{name: given[name][kept] for name in ("need_levels", "counts") if name in given}
        )

    def to_arrays(self) -> dict[str, np.ndarray]:
        arrays = {}
        for name, value in self.given().items():
            if name in DEFAULTS:
                arrays[name] = value
            else:
                arrays[f"{name}.start"], arrays[f"{name}.items"] = value
        return arrays

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> "Rules":
        given: dict[str, Any] = {name: arrays[name] for name in DEFAULTS if name in arrays}
        for name in ("apart", "together"):
            if f"{name}.start" in arrays:
                given[name] = Ragged(arrays[f"{name}.start"], arrays[f"{name}.items"])
        return cls(**given)


NO_RULES = Rules()


def blocks(together: Ragged | None, n: int) -> np.ndarray:
    """For each resource, the first of those that it must be with: itself if there is none (union-find)."""
    leader = np.arange(n, dtype=np.int32)
    if together is None:
        return leader

    def find(j: int) -> int:
        while leader[j] != j:
            leader[j] = leader[leader[j]]
            j = leader[j]
        return j

    for k in range(together.rows):
        roots = [find(j) for j in together.row(k).tolist()]
        leader[roots] = min(roots)
    for j in np.unique(together.items).tolist():
        leader[j] = find(j)
    return leader
