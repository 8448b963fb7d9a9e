"""What moved between two results, and what that costs."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from typing import Any, NamedTuple

from gscp_tui.model.outcome import left_open
from gscp_tui.model.result import Result
from gscp_tui.model.text import counted, shortened
from gscp_tui.model.verify import plain_number

_EXACT_DIGITS = 15


class Move(NamedTuple):
    """A group that a resource left and one that it joined, or None. A resource can make several moves."""

    resource: str
    before: str | None
    after: str | None

    def __str__(self) -> str:
        resource, before, after = (shortened(name or "") for name in self)
        if self.before is None:
            return f"{resource} joins {after}"
        if self.after is None:
            return f"{resource} leaves {before}"
        return f"{resource} moves from {before} to {after}"

    def to_dict(self) -> dict[str, Any]:
        return {"resource": self.resource, "from": self.before, "to": self.after}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Move":
        return cls(values["resource"], values["from"], values["to"])


def moves_text(moves: Iterable[Move], most: int = 6) -> str:
    """On one line. A long list ends in ``"and 12 more"``."""
    texts = list(map(str, moves))
    return "; ".join(
        texts if len(texts) <= most else [*texts[: most - 1], f"and {len(texts) - most + 1:,} more"]
    )


def changes_text(result: Result) -> str | None:
    """Of a replan: ``"2 new placements (proven)"``."""
    if result.changes is None:
        return None
    return (
        f"{counted(result.changes, 'new placement')} ({'proven' if result.changes_proven else 'not proven'})"
    )


@dataclass(frozen=True)
class Difference:
    before: Result
    after: Result
    moves: list[Move]
    cost_change: float | None
    """None unless both results have a cost."""

    def lines(self) -> list[str]:
        """A headline, then one line for each move and for each group that is skipped in only one result."""
        return [self._headline(), *map(str, self.moves), *self._skips()]

    def _skips(self) -> list[str]:
        if self.after.assignment is None:
            return []
        old, new = set(self.before.skipped or ()), set(self.after.skipped or ())
        return [
            f"{shortened(group)} is {'now' if group in new else 'no longer'} skipped"
            for group in self.after.assignment
            if (group in old) != (group in new)
        ]

    def _headline(self) -> str:
        before, after = self.before, self.after
        if after.assignment is None:
            return f"No cover now: {after.reason}" if after.reason else "No cover found yet"
        if not self.cost_change:
            text = f"Cost {after.cost:,}" + ("" if self.cost_change is None else ", as before")
        else:
            text = f"Cost {before.cost:,} -> {after.cost:,} ({self.cost_change:+,})"
        if after.uncovered:
            text += f", with {left_open(after)}"
        elif after.changes is None and "feasible" in (before.status, after.status):
            text += ", not proven best"
        return f"{text}; {counted(len(self.moves), 'change') if self.moves else 'nobody moved'}"


def moves_between(before: dict[str, list[str]], after: dict[str, list[str]]) -> list[Move]:
    old, new = groups_by_resource(before), groups_by_resource(after)
    return [
        Move(name, left, joined)
        for name in old | new
        for left, joined in zip_longest(_only_in(old, new, name), _only_in(new, old, name))
    ]


def difference(before: Result, after: Result) -> Difference:
    moves = moves_between(before.assignment or {}, after.assignment or {})
    change = None
    if before.cost is not None and after.cost is not None:
        change = cost_change(before.cost, after.cost)
    return Difference(before, after, [] if after.assignment is None else moves, change)


def cost_change(before: float, after: float) -> float:
    """Of the decimals written. Where they have no end, as pay for 20 minutes, the last digits go."""
    old, new = Decimal(repr(before)), Decimal(repr(after))
    if all(each == int(each) or len(each.as_tuple().digits) <= _EXACT_DIGITS for each in (old, new)):
        return plain_number(new - old)
    return plain_number(round(new - old, _EXACT_DIGITS - 2 - max(old, new).adjusted()))


def groups_by_resource(teams: dict[str, list[str]]) -> dict[str, list[str]]:
    places: dict[str, list[str]] = {}
    for group, team in teams.items():
        for resource in team:
            places.setdefault(resource, []).append(group)
    return places


def _only_in(one: dict[str, list[str]], other: dict[str, list[str]], resource: str) -> list[str]:
    shared = set(other.get(resource, ()))
    return [group for group in one.get(resource, ()) if group not in shared]
