"""The rules that ``gscp/2`` and ``gscp/3`` add to the paper's model. Times and hours are in ticks."""

from dataclasses import dataclass, fields, replace
from enum import Enum
from typing import Any

import numpy as np

from gscp_tui.model.ragged import Ragged

MAX_COUNT = 1_000_000
"""The largest count, size, ``units`` or ``max_groups``."""
MAX_SOFT_COUNT = 1000
"""The largest count of a need with a penalty."""
ANY_SIZE = 2**31 - 1
"""The ``max_size``, ``max`` or ``max_groups`` that sets no limit."""
ANY_HOURS = 2**62
"""The same for ``max_hours`` and ``max_daily_hours``."""
ITS_LENGTH = -1
"""The ``hours`` of a group that states none."""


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
    START = "start"
    HOURS = "hours"
    AWAY = "away"
    REST = "rest"
    MIN_HOURS = "min_hours"
    MAX_HOURS = "max_hours"
    MAX_DAILY_HOURS = "max_daily_hours"
    HOURLY_COST = "hourly_cost"
    HIRE_COST = "hire_cost"
    TARGET_HOURS = "target_hours"
    OVERTIME_COST = "overtime_cost"
    UNDERTIME_COST = "undertime_cost"
    UNITS = "units"
    ALSO = "also"
    ALL = 'count "all"'
    MAX = "max"
    TOTAL = "total"
    PENALTY = "penalty"


RULES_OF_GSCP_2 = tuple(Rule)[: tuple(Rule).index(Rule.START)]
RULES_OF_GSCP_3 = frozenset(Rule) - frozenset(RULES_OF_GSCP_2)
PLAIN_RULES = frozenset({Rule.LEVEL, Rule.UNITS})
"""Those that can be said in the paper's model, with more skills or more resources."""

OF_RESOURCES: dict[str, np.generic] = {
    "max_groups": np.int64(1),
    "required": np.False_,
    "rest": np.int64(0),
    "min_hours": np.int64(0),
    "max_hours": np.int64(ANY_HOURS),
    "max_daily_hours": np.int64(ANY_HOURS),
    "hourly_cost": np.float64(0),
    "hire_cost": np.float64(0),
    "target_hours": np.int64(0),
    "overtime_cost": np.float64(0),
    "undertime_cost": np.float64(0),
    "units": np.int64(0),
}
OF_GROUPS: dict[str, np.generic] = {
    "min_size": np.int64(0),
    "max_size": np.int64(ANY_SIZE),
    "one_role": np.False_,
    "skip_cost": np.float64(np.inf),
    "start": np.int64(0),
    "end": np.int64(0),
    "hours": np.int64(ITS_LENGTH),
}
OF_NEEDS: dict[str, np.generic] = {
    "need_levels": np.float64(0),
    "counts": np.int64(1),
    "everyone": np.False_,
    "most": np.int64(ANY_SIZE),
    "totals": np.int64(0),
    "penalties": np.float64(np.inf),
}
DEFAULTS = {"levels": np.float64(1), "dated": np.False_} | OF_RESOURCES | OF_GROUPS | OF_NEEDS
"""The value, and so the type, that each array of ``Rules`` has where the rule is not used."""
_LISTS, _ROWS = ("apart", "together"), ("away", "also")

_RULE_OF = {
    "levels": Rule.LEVEL,
    "need_levels": Rule.LEVEL,
    "counts": Rule.COUNT,
    "end": Rule.START,
    "everyone": Rule.ALL,
    "most": Rule.MAX,
    "totals": Rule.TOTAL,
    "penalties": Rule.PENALTY,
}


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
    """Beside ``needs.items``: how many different members must meet the need. It is 0 for ``"all"``."""
    min_size: np.ndarray | None = None
    max_size: np.ndarray | None = None
    max_groups: np.ndarray | None = None
    """A file's default is ``ANY_SIZE`` once a group has times or hours, but here it is always 1."""
    required: np.ndarray | None = None
    one_role: np.ndarray | None = None
    skip_cost: np.ndarray | None = None
    """``inf`` for a group that may not be left empty."""
    apart: Ragged | None = None
    """Lists of distinct resources, of which no two share a group."""
    together: Ragged | None = None
    """Lists of distinct resources that are in exactly the same groups. Lists may overlap."""
    start: np.ndarray | None = None
    end: np.ndarray | None = None
    """Both are 0 for a group without times."""
    dated: np.ndarray | None = None
    """One value: whether moments are date-times, rather than plain hours."""
    hours: np.ndarray | None = None
    away: Ragged | None = None
    """Each resource's spans, as rows of a start and an end."""
    rest: np.ndarray | None = None
    min_hours: np.ndarray | None = None
    max_hours: np.ndarray | None = None
    max_daily_hours: np.ndarray | None = None
    hourly_cost: np.ndarray | None = None
    hire_cost: np.ndarray | None = None
    target_hours: np.ndarray | None = None
    overtime_cost: np.ndarray | None = None
    undertime_cost: np.ndarray | None = None
    units: np.ndarray | None = None
    """Each unit is a resource of its own. The first has their number here, and the others 0."""
    also: Ragged | None = None
    """Each need's further conditions, as float rows of a skill and its least level."""
    everyone: np.ndarray | None = None
    """The needs whose count is ``"all"``."""
    most: np.ndarray | None = None
    """Each need's ``max``."""
    totals: np.ndarray | None = None
    """Levels are added in ticks too."""
    penalties: np.ndarray | None = None
    """``inf`` for a need that may not fall short."""

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            if name in DEFAULTS:
                value = np.ascontiguousarray(value, DEFAULTS[name].dtype)
                object.__setattr__(self, name, None if (value == DEFAULTS[name]).all() else value)
            else:
                value = value.take((value.lengths() > 1).nonzero()[0]) if name in _LISTS else value
                object.__setattr__(self, name, value if len(value.items) else None)

    def given(self) -> dict[str, Any]:
        """The fields that are not None."""
        return {name: value for name in _FIELDS if (value := getattr(self, name)) is not None}

    def used(self) -> frozenset[Rule]:
        return frozenset(_RULE_OF.get(name) or Rule(name) for name in self.given() if name != "dated")

    def filled(self, name: str, length: int) -> np.ndarray:
        value = getattr(self, name)
        return np.full(length, DEFAULTS[name]) if value is None else value

    def for_needs(self, kept: np.ndarray) -> "Rules":
        """With the values of the needs under this mask, or at these positions."""
        return self._selected((*OF_NEEDS, "also"), kept.nonzero()[0] if kept.dtype == bool else kept)

    def for_groups(self, kept: np.ndarray) -> "Rules":
        """With the values of the groups at these positions. Those of needs are not changed."""
        return self._selected(tuple(OF_GROUPS), kept)

    def for_resources(self, kept: np.ndarray) -> "Rules":
        """With the values of the resources at these positions. Levels and lists are not changed."""
        return self._selected((*OF_RESOURCES, "away"), kept)

    def _selected(self, names: tuple[str, ...], kept: np.ndarray) -> "Rules":
        given = self.given()
        return replace(self, **{name: given[name].take(kept) for name in names if name in given})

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
        for name in (*_LISTS, *_ROWS):
            if f"{name}.start" in arrays:
                given[name] = Ragged(arrays[f"{name}.start"], arrays[f"{name}.items"])
        return cls(**given)


_FIELDS = tuple(each.name for each in fields(Rules))
NO_RULES = Rules()


def unit_name(name: str, number: int) -> str:
    return f"{name} #{number}"


def rows_of_two(rows: list[list[Any]], dtype: type) -> Ragged:
    """For ``away`` and ``also``."""
    items: np.ndarray = np.array([pair for row in rows for pair in row], dtype).reshape(-1, 2)
    return Ragged.from_lengths(np.fromiter(map(len, rows), np.int64, len(rows)), items)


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
