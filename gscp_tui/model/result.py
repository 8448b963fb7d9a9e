"""The answer of a solver."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
_ALWAYS_WRITTEN = ("cost", "bound", "assignment", "run")


@dataclass(frozen=True, kw_only=True)
class Result:
    """What is known about an instance. ``optimal`` and ``infeasible`` are proven, and a cover is verified."""

    status: Status
    cost: float | None = None
    bound: float | None = None
    solver: str
    seed: int
    seconds: float
    assignment: dict[str, list[str]] | None = None
    run: str | None = None
    reason: str | None = None
    """Why no cover exists."""
    uncovered: dict[str, list[str]] | None = None
    """With ``partial``, the skills that each group still lacks. Unless it is empty, the assignment
    and cost are those of a plan that is no cover, and the status is ``infeasible`` or ``unknown``."""
    lacking: dict[str, list[dict[str, Any]]] | None = None
    """With ``partial`` and rules, or with the keys of ``gscp/3``, what each group is short of: needs as
    ``skill``, ``level`` (if any), ``count``, ``missing`` and any ``penalty``; its size as ``min_size`` and
    ``missing``; and a total as ``skill``, ``total`` and the amount ``missing``."""
    costs: dict[str, float] | None = None
    """With the keys of ``gscp/3``: ``cost`` split into ``pay``, ``off_target``, ``empty_places`` and
    ``skipped``."""
    hours: dict[str, float] | None = None
    """With those keys: each resource's hours."""
    skipped: list[str] | None = None
    """Where some group has a ``skip_cost``: the groups left empty. ``cost`` includes their skip costs."""
    roles: dict[str, dict[str, str]] | None = None
    """For each ``one_role`` group, the skill of each member that fills a place."""
    alternatives: list[dict[str, Any]] | None = None
    """If asked for: the cheapest covers found, this one first. Each has ``cost``, ``assignment``, ``moves``
    from the first, and ``skipped`` and ``roles`` as a result has them."""
    alternatives_proven: bool | None = None
    """Whether it is proven that none is missing."""
    moves: list[dict[str, Any]] | None = None
    """In a replan, each ``resource`` that leaves the group ``from`` or joins the group ``to``."""
    changes: int | None = None
    """In a replan, the placements that the earlier plan does not have."""
    changes_proven: bool | None = None
    """Whether it is proven that fewer will not do; with a cost for a change, that no trade is better."""
    generations: int | None = None
    evaluations: int | None = None
    ended: str | None = None
    """Why the search ended, in words; None while it can go on."""
    stats: dict[str, float] = field(default_factory=dict)
    """The solver's own counters, such as nodes."""
    warnings: list[str] | None = None
    """From reading the instance's file: what it says, or may say, that the answer does not honour."""
    history: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """From ``solve`` in Python: the curve of the search, as arrays of one length. The JSON lacks it."""

    @property
    def gap(self) -> float | None:
        """The share of the cost that a better cover could still save."""
        return relative_gap(self.cost, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.compare}
        return {key: value for key, value in values.items() if value is not None or key in _ALWAYS_WRITTEN}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Result":
        return cls(
            **{each.name: values[each.name] for each in fields(cls) if each.compare and each.name in values}
        )


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None:
        return None
    return (cost - bound) / cost if cost else 0.0
