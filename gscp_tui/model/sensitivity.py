"""What it costs to lose a resource of a cover, or to take one from outside it."""

import math
from dataclasses import dataclass
from typing import Any

from gscp_tui.model.difference import Move


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """Amounts are changes to the cost of the cover explained. Unless that is optimal they can be negative."""

    resource: str
    groups: tuple[str, ...]
    """Its groups in the cover explained."""
    extra: float | None
    """Of the best cover known without it (if used) or with it (if not). None if none is known."""
    bound: float | None
    """No such cover has a smaller ``extra``. None if it is proven that there is no such cover."""
    moves: tuple[Move, ...] = ()
    """From the cover explained to that one."""
    skipped: tuple[str, ...] | None = None
    """The groups that that cover skips, where some group has a ``skip_cost``."""

    @property
    def used(self) -> bool:
        return bool(self.groups)

    @property
    def proven(self) -> bool:
        return self.extra == self.bound

    @property
    def rank(self) -> tuple[bool, float, float]:
        """A sort key: the cover's resources, the irreplaceable first; then the rest, the cheapest first."""
        extra, bound = (math.inf if each is None else each for each in (self.extra, self.bound))
        return (False, -bound, -extra) if self.used else (True, extra, bound)

    @property
    def amount(self) -> str:
        """``+40``, ``+12 to +40``, ``+12 or more`` or ``no cover``."""
        if self.bound is None:
            return "no cover"
        if self.extra is None:
            return f"{self.bound:+,} or more"
        return f"{self.extra:+,}" if self.proven else f"{self.bound:+,} to {self.extra:+,}"

    @property
    def headline(self) -> str:
        if self.bound is None:
            return f"No cover exists {'without' if self.used else 'with'} it"
        doubt = "" if self.proven else "; no such cover found yet" if self.extra is None else ", not proven"
        return f"{'Losing' if self.used else 'Taking'} it costs {self.amount}{doubt}"

    def to_dict(self) -> dict[str, Any]:
        """The object that ``explain`` gives."""
        return {
            "resource": self.resource,
            "used": self.used,
            "groups": list(self.groups),
            "extra": self.extra,
            "bound": self.bound,
            "proven": self.proven,
            "moves": [move.to_dict() for move in self.moves],
        } | ({} if self.skipped is None else {"skipped": list(self.skipped)})

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Sensitivity":
        return cls(
            resource=values["resource"],
            groups=tuple(values["groups"]),
            extra=values["extra"],
            bound=values["bound"],
            moves=tuple(map(Move.from_dict, values["moves"])),
            skipped=tuple(values["skipped"]) if "skipped" in values else None,
        )
