"""What moved between two results, and what that costs."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from gscp_tui.model.result import Result
from gscp_tui.model.text import counted, shortened
from gscp_tui.model.verify import plain_number


class Move(NamedTuple):
    """A resource's group in each result; None where it is unused."""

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


@dataclass(frozen=True)
class Difference:
    before: Result
    after: Result
    moves: list[Move]
    cost_change: float | None
    """None unless both results have a cost."""

    def lines(self) -> list[str]:
        """A headline, then one line a move."""
        return [self._headline(), *map(str, self.moves)]

    def _headline(self) -> str:
        before, after = self.before, self.after
        if after.assignment is None:
            return f"No cover now: {after.reason}" if after.reason else "No cover found yet"
        if not self.cost_change:
            text = f"Cost {after.cost:,}" + ("" if self.cost_change is None else ", as before")
        else:
            text = f"Cost {before.cost:,} -> {after.cost:,} ({self.cost_change:+,})"
        if after.uncovered:
            text += f", with {counted(sum(map(len, after.uncovered.values())), 'need')} uncovered"
        elif "feasible" in (before.status, after.status):
            text += ", not proven best"
        return f"{text}; {counted(len(self.moves), 'change') if self.moves else 'nobody moved'}"


def difference(before: Result, after: Result) -> Difference:
    old, new = _places(before), _places(after)
    moves = [Move(name, old.get(name), new.get(name)) for name in old | new if old.get(name) != new.get(name)]
    change = None
    if before.cost is not None and after.cost is not None:
        change = plain_number(Decimal(repr(after.cost)) - Decimal(repr(before.cost)))
    return Difference(before, after, [] if after.assignment is None else moves, change)


def _places(result: Result) -> dict[str, str]:
    return {resource: group for group, team in (result.assignment or {}).items() for resource in team}
