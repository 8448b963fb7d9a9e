"""Every cost of an instance in one array, so that all can be brought to the same whole units."""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.charges import Charges
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.units import Span, Units, cover_span, hourly_in_units, in_units


class Tariff(NamedTuple):
    pairs: Costs
    skips: np.ndarray
    """``inf`` for a group that is never skipped."""
    charges: Charges | None
    """Only with the keys of ``gscp/3``."""

    @classmethod
    def of(cls, instance: Instance) -> "Tariff":
        skips = (
            np.where(instance.skippable, instance.skip_cost, np.inf) if instance.uses else instance.skip_cost
        )
        return cls(instance.pair_costs, skips, Charges.rates(instance) if instance.uses_gscp_3 else None)

    def flat(self) -> np.ndarray:
        if self.charges is None and not (self.skips < np.inf).any():
            return self.pairs.items
        return np.concatenate([self.pairs.items, self.skips, *(self.charges or ())])

    def refilled(self, values: np.ndarray) -> "Tariff":
        """The inverse of ``flat``."""
        pairs, end = len(self.pairs.items), len(self.pairs.items) + len(self.skips)
        return Tariff(
            self.pairs._replace(items=values[:pairs]),
            values[pairs:end] if len(values) > pairs else self.skips,
            self.charges and self.charges.refilled(values[end:]),
        )

    def span(self, instance: Instance, allowed: np.ndarray) -> Span:
        """For the values of ``flat`` under this mask."""
        pairs = int(np.count_nonzero(allowed[: len(self.pairs.items)]))
        if self.charges is None:
            return cover_span(pairs, instance.largest_cover)
        times = np.append(
            np.ones(len(self.skips)), Charges.highest(instance).flat() * (Charges.rates(instance).flat() > 0)
        )
        return cover_span(pairs, instance.largest_cover, times[allowed[len(self.pairs.items) :]])

    def in_units(self, instance: Instance, values: np.ndarray, room: float) -> tuple[np.ndarray, Units]:
        """Values in the order of ``flat`` as whole numbers, of which no cover's sum is much above
        ``room``."""
        allowed = values < np.inf
        finite, span = values if allowed.all() else values[allowed], self.span(instance, allowed)
        if self.charges is None:
            whole, units = in_units(finite, span, room)
        else:
            whole, units = hourly_in_units(finite, span, room, instance.hour_step)
        if len(whole) < len(values):
            whole, finite = np.full(len(values), np.inf), whole
            whole[allowed] = finite
        return whole, units
