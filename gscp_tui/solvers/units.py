"""Costs as whole numbers that add exactly in floating point, and the way back.

Most costs are whole multiples of one step, such as a cent. Where huge costs stand beside small ones, each is
written as a multiple of one huge value plus a small rest. If the rests of a whole cover cannot add up to that
value, covers are ranked by their multiples first and their rests second, and a far smaller value ranks them
alike. Costs that still have too many digits are rounded, and ``Units.can_prove`` says if a proof survives it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from gscp_tui.model.verify import plain_number

ROUNDED_TOLERANCE = 1e-9
"""The most by which rounding may have changed a proven cost, as a share of the costs in play."""
_FINENESS = 1e4
"""A difference between two costs is kept if it is this many times the rounding error of one."""
_COMFORT = 1e8
"""In steps. Past this cost LPs lose whole steps, and proofs get slow."""
_SAMPLE = 40
"""Costs that stand for all. Among many more, two are close by chance, and would seem to need fine steps."""
_MOST_HUGE_VALUES = 50_000
"""Their rests are worked out one by one, as decimals."""

Span = Callable[[np.ndarray], float]
"""For values beside the costs: the most by which their sums over two covers can differ."""


class Tier(NamedTuple):
    worth: Decimal
    """The huge value."""
    size: int
    """What stands for it, in units."""
    least: int
    """No cover's rests add up to fewer units."""


@dataclass(frozen=True)
class Units:
    step: Decimal
    """What one unit is worth."""
    tiers: tuple[Tier, ...] = ()
    """The largest first."""
    forced: Decimal = Decimal(0)
    """What every cover pays beside its units."""
    error: float = 0.0
    """The most by which rounding can have changed a cover's cost."""
    blurred: float = 0.0
    """The largest difference between costs that was seen to be lost in the rounding."""
    slack: float = 0.0
    """The most units that ``problem.cutoff_below`` may leave open: 0 unless the costs are rounded."""

    def values(self, units: np.ndarray) -> np.ndarray:
        total = np.full(np.shape(units), float(self.forced))
        for worth, size, least in self.tiers:
            multiples = np.nan_to_num(np.floor((units - least) / size), posinf=0.0)
            total, units = total + multiples * float(worth), units - multiples * size
        return total + units * float(self.step)

    def value(self, units: float) -> float:
        return plain_number(self._in_play(units) + self.forced)

    def bound(self, units: float) -> float:
        """The lower bound on the instance that a bound on the problem gives."""
        in_play = self._in_play(math.ceil(units)) - Decimal(self.error)
        return plain_number(max(in_play, Decimal(0)) + self.forced)

    def can_prove(self, cost: float) -> bool:
        """Whether a cover of this cost is the cheapest, if it has the fewest units."""
        in_play, last_digit = cost - float(self.forced), math.ulp(cost)
        if not self.error or in_play <= 0:
            return True
        return self.blurred <= last_digit and self.error <= 0.4 * ROUNDED_TOLERANCE * in_play + last_digit

    def divided(self, divisor: int) -> "Units":
        """For costs that were multiplied by this."""
        tiers = tuple(tier._replace(worth=tier.worth / divisor) for tier in self.tiers)
        return replace(
            self,
            step=self.step / divisor,
            tiers=tiers,
            error=self.error / divisor,
            blurred=self.blurred / divisor,
        )

    def _in_play(self, units: float) -> Decimal:
        total, rest = Decimal(0), Decimal(units)
        for worth, size, least in self.tiers:
            multiple = math.floor((rest - least) / size)
            total, rest = total + multiple * worth, rest - multiple * size
        return total + rest * self.step


def cover_span(pairs: int, members: int, times: np.ndarray | int = 1) -> Span:
    """Up to so many members pay one of the first ``pairs`` values each. The others count up to so many
    times."""

    def span(each: np.ndarray) -> float:
        widest = each[:pairs].max(initial=0.0) - each[:pairs].min(initial=0.0)
        return float(widest * max(members, 1) + np.abs(each[pairs:] * times).sum())

    return span


def in_units(costs: np.ndarray, span: Span, room: float) -> tuple[np.ndarray, Units]:
    """Finite costs as whole numbers, of which no cover's sum is much above ``room``."""
    whole, units = _in_steps(costs, span, room)
    if (units.error or _largest(whole) > _COMFORT) and (split := _split(costs, span)):
        worth, multiples, rests = split
        whole_rests, finer = in_units(rests, span, room / (span(multiples) + 1))
        size = span(whole_rests) + 1 + finer.slack  # so that no slack can hide a whole multiple
        tiered = multiples * size + whole_rests
        if (finer.error < units.error or not finer.error) and span(tiered) <= 2 * room:
            tier = Tier(worth, int(size), -int(span(np.minimum(whole_rests, 0))))
            return tiered, replace(finer, tiers=(tier, *finer.tiers))
    return whole, units


def hourly_in_units(costs: np.ndarray, span: Span, room: float, hour_step: int) -> tuple[np.ndarray, Units]:
    """The same for costs that are rates times hours. A third of an hour has no decimal, and a product has
    noise."""
    ninths = 9 // math.gcd(9, hour_step)
    costs = costs * ninths
    scale = 10.0 ** (13 - np.floor(np.log10(costs.clip(1e-9)))).clip(0)
    short = np.rint(costs * scale) / scale
    whole, units = in_units(
        np.where(np.abs(short - costs) <= 4 * np.spacing(costs), short, costs), span, room
    )
    return whole, units.divided(ninths)


def _in_steps(costs: np.ndarray, span: Span, room: float) -> tuple[np.ndarray, Units]:
    """In their largest common step. A cost such as 0.30000000000000004 takes the step of 0.3."""
    reach = span(costs)
    most_places = min(300, math.floor(math.log10(room) - math.log10(reach))) if reach else 0
    places = min(0, most_places)
    for part in (costs[:64], costs) if len(costs) > 64 else (costs,):  # the first few usually settle it
        whole, error, is_close = _rounded(part, places)
        while not is_close and places < most_places:
            places += 1
            whole, error, is_close = _rounded(part, places)
    divisor = math.gcd(*map(int, whole[:64].tolist()))
    if divisor != 1:
        divisor = int(np.gcd.reduce(whole.astype(np.int64), initial=0)) or 1
        whole /= divisor
    step = Decimal(divisor).scaleb(-places)
    if not error:
        return whole, Units(step)
    gaps = _differences(_sample(costs))
    kept = gaps >= _FINENESS * error
    return whole, Units(
        step,
        error=error * span(np.ones(len(costs))),
        blurred=float(gaps[~kept].max(initial=0.0)),
        slack=math.floor(min(gaps[kept].min(initial=reach), reach) / _FINENESS / float(step)),
    )


def _rounded(costs: np.ndarray, places: int) -> tuple[np.ndarray, float, bool]:
    """The costs in that decimal place; the largest change to one; and whether only last digits change."""
    factor = 10.0 ** abs(places)
    whole = np.rint(costs * factor if places > 0 else costs / factor if places else costs)
    back = whole / factor if places > 0 else whole * factor if places else whole
    if (back == costs).all():
        return whole, 0.0, True
    change, size = np.abs(back - costs), np.abs(costs)
    error = float(change.max()) + 2 * math.ulp(size.max(initial=0.0, where=change > 0))
    return whole, error, bool((change <= size * 2.0**-51).all())


def _split(costs: np.ndarray, span: Span) -> tuple[Decimal, np.ndarray, np.ndarray] | None:
    """A huge value, and each cost's multiple of it and rest, if the rests add up to under a tenth of it."""
    sample = _sample(costs)
    own = np.unique(np.abs(sample[sample != 0]))
    tried = np.append(own, 10.0 ** (math.floor(math.log10(own[-1])) + 1 - np.arange(12)))
    tried = tried[(tried > own[-1] * 1e-12) & (tried < 2 * own[-1])]
    widest = np.abs(sample - np.rint(sample / tried[:, None]) * tried[:, None]).max(axis=1)
    fitting = (10 * widest < tried).nonzero()[0]
    fitting = fitting[(widest / tried)[fitting].argsort(kind="stable")][: max(2, 1_000_000 // len(costs))]
    shares = {}
    for value in tried[fitting].tolist():
        shares[value] = span(costs - np.rint(costs / value) * value) / value
    if not shares or shares[value := min(shares, key=shares.__getitem__)] >= 0.1:
        return None
    worth, multiples, rests = Decimal(repr(value)), np.rint(costs / value), costs.copy()
    huge, which = np.unique(costs[multiples != 0], return_inverse=True)
    if len(huge) > _MOST_HUGE_VALUES:
        return None
    exact = [float(Decimal(repr(cost)) - round(cost / value) * worth) for cost in huge.tolist()]
    rests[multiples != 0] = np.array(exact)[which]
    if _is_noise(rests, costs).all() or 10 * span(rests) >= value:
        return None
    return worth, multiples, rests


def _sample(costs: np.ndarray) -> np.ndarray:
    """With the extremes, and the last few, which are the skip costs if there are any."""
    if len(costs) <= _SAMPLE:
        return costs
    drawn = np.random.default_rng(0).integers(len(costs), size=_SAMPLE)
    return np.concatenate([costs[drawn], costs[-4:], [costs.max(), min(costs.min(), 0)]])


def _differences(costs: np.ndarray) -> np.ndarray:
    """Between neighbours in order of size, 0 among them."""
    values = np.unique(np.append(costs, 0.0))
    gaps = np.diff(values)
    return gaps[~_is_noise(gaps, values[1:])]


def _is_noise(differences: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Such as a spreadsheet's arithmetic leaves in the last digits. A cent is never noise."""
    return np.abs(differences) <= np.minimum(1e-12 * np.abs(costs), 0.005)


def _largest(values: np.ndarray) -> float:
    return float(max(values.max(initial=0.0), -values.min(initial=0.0)))
