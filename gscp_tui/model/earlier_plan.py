"""A plan that a new one should keep close to. It goes by names, so the instance may have changed since."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import MAX_COST, Instance
from gscp_tui.model.parameter import Parameter

CHANGE_COST = Parameter(
    "change_cost",
    float,
    None,
    "What each new placement counts as, to trade changes against cost.",
    high=MAX_COST / 1000,
)


@dataclass(frozen=True)
class EarlierPlan:
    placements: tuple[tuple[str, str], ...]
    """Each group and a resource in it."""
    change_cost: float | None = None
    """None puts the fewest new placements before any cost."""

    @classmethod
    def of(cls, teams: Mapping[str, Iterable[str]], change_cost: float | None = None) -> "EarlierPlan":
        placements = dict.fromkeys(
            (str(group), str(member)) for group, team in teams.items() for member in team
        )
        return cls(tuple(placements), None if change_cost is None else CHANGE_COST.check(change_cost))

    def teams(self) -> dict[str, list[str]]:
        teams: dict[str, list[str]] = {}
        for group, member in self.placements:
            teams.setdefault(group, []).append(member)
        return teams

    def matched(self, instance: Instance) -> Assignment:
        """The placements whose names the instance has."""
        group_at, resource_at = (
            {name: k for k, name in enumerate(names)} for names in (instance.groups, instance.resources)
        )
        kept = [
            (resource_at[j], group_at[i]) for i, j in self.placements if i in group_at and j in resource_at
        ]
        if self.placements and not any(group in group_at for group, _ in self.placements):
            raise InputError(
                f"the instance has no group of the earlier plan, such as {self.placements[0][0]!r}"
            )
        return Assignment.of([j for j, _ in kept], [i for _, i in kept])

    def to_dict(self) -> dict[str, Any]:
        return {"assignment": self.teams(), "change_cost": self.change_cost}

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "EarlierPlan":
        return cls.of(dict(values["assignment"]), values["change_cost"])
