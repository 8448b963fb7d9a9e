"""An axis fitted to data: where values fall on it, and its ticks."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gscp_tui.ui.plot.chart import Axis
from gscp_tui.ui.text import brief, number

_HUGE = 1e300
_TINY = 1e-200


def coordinates(values: ArrayLike, axis: Axis) -> np.ndarray:
    """The values, or their logarithms on a log axis; NaN for those that cannot be drawn."""
    with np.errstate(all="ignore"):
        array = np.asarray(values, float)
        array = np.where(np.abs(array) > _HUGE, np.nan, np.where(np.abs(array) < _TINY, 0, array))
        return np.log10(np.where(array > 0, array, np.nan)) if axis.log else array


@dataclass(frozen=True)
class Scale:
    axis: Axis
    low: float
    high: float
    """In coordinates, and always above ``low``."""

    @classmethod
    def fitted(cls, axis: Axis, data: np.ndarray) -> "Scale":
        """The scale for these coordinates, of which at least one is a number."""
        low, high = coordinates([np.nan if end is None else end for end in (axis.low, axis.high)], axis)
        low = np.nanmin(data) if np.isnan(low) else low
        high = np.nanmax(data) if np.isnan(high) else high
        if high - low <= abs(low) * 1e-14:
            room = 0.5 if axis.log else max(abs(low) * 0.05, 1.0 if axis.whole or not low else 0.0)
            low, high = low - (room if low or axis.log else 0), low + room
        return cls(axis, float(low), float(high))

    def share(self, data: np.ndarray) -> np.ndarray:
        """0 at the low end of the axis and 1 at the high end."""
        with np.errstate(over="ignore"):
            return np.clip((data - self.low) / (self.high - self.low), -1e9, 1e9)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """At most about this many round values: the share of each, and its label."""
        values = self._round_values(max(2, most))
        shares = self.share(np.log10(values) if self.axis.log else np.array(values)).clip(0, 1)
        return list(zip(shares.tolist(), self._labels(values), strict=True))

    def _round_values(self, most: int) -> list[float]:
        if not self.axis.log:
            return _evenly(self.low, self.high, most, self.axis.whole)
        if self.high - self.low < 1:
            return _evenly(10**self.low, 10**self.high, most, self.axis.whole)
        decades = range(math.floor(self.low), math.ceil(self.high) + 1)
        for factors in ((1, 2, 5), (1, 3), (1,)):
            values = [
                factor * 10.0**decade
                for decade in decades
                for factor in factors
                if self.low - 1e-9 <= decade + math.log10(factor) <= self.high + 1e-9
            ]
            if len(values) <= most + 1:
                return values
        return values[:: math.ceil(len(values) / most)]

    def _labels(self, values: list[float]) -> list[str]:
        if self.axis.format:
            return [self.axis.format(value) for value in values]
        short = [brief(value, 4) for value in values]
        if short == [brief(value, 12) for value in values]:
            return short
        return [number(value) for value in values]


def _evenly(low: float, high: float, most: int, whole: bool) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten; at least two where there are two."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    values = [low, high]
    for step in (power / 2, power, 2 * power, 5 * power, 10 * power):
        step = max(step, 1.0) if whole else step
        found = [k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
        if len(found) < 2:
            break
        values = found
        if len(found) <= most:
            break
    return values
