"""An axis fitted to data: where values fall on it, and its ticks."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from gscp_tui.display.chart import Axis
from gscp_tui.display.text import brief, number

_HUGE = 1e300
_TINY = 1e-200
_CLOCK_STEPS = (
    10,
    15,
    30,
    *(60 * k for k in (1, 2, 5, 10, 15, 30)),
    *(3600 * k for k in (1, 2, 3, 6, 12, 24)),
)
_DENSER = 0.25
"""Twice the ticks are worth an axis that is a fifth longer than its data."""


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

    def ruled(self, cells: int, most: int) -> tuple["Scale", dict[int, str]]:
        """About this many round values at most, each label by its cell, and the scale to draw with.

        That is this one, widened until equal steps between ticks take equal numbers of cells.
        """
        most, scale = max(2, most), self
        if self.axis.log and self.high - self.low < 1:
            values = _multiples(10**self.low, 10**self.high, most, self.axis)[0]
        else:
            choices = (
                self._decades(most) if self.axis.log else _multiples(self.low, self.high, most, self.axis)
            )
            fitted = [(self._widened(values, cells), values) for values in choices]
            scale, values = min(
                fitted, key=lambda each: (each[0].high - each[0].low) / len(each[1]) ** _DENSER
            )
            if self.axis.log and len(values) < 3:
                values = self._within_decades(most) or values
            elif not (self.axis.log or self.axis.format):
                step = values[1] - values[0]
                ends = max(scale.low, min(self.low, 0)) - 1e-9 * step, scale.high + 1e-9 * step
                values = [
                    each
                    for each in (values[0] - step, *values, values[-1] + step)
                    if ends[0] <= each <= ends[1]
                ]
        shares = scale.share(np.log10(values) if self.axis.log else np.array(values)).clip(0, 1)
        places = (math.floor(share * (cells - 1) + 0.5) for share in shares.tolist())
        return scale, dict(zip(places, self._labels(values), strict=True))

    def _widened(self, values: list[float], cells: int) -> "Scale":
        at = np.log10(values).tolist() if self.axis.log else values
        step = at[1] - at[0] if len(at) > 1 else 1.0
        widest = int((cells - 1) * min(1.0, step / (self.high - self.low)) + 1e-9)
        for apart in range(widest, 0, -1):
            cell = step / apart
            low = at[0] - math.ceil((at[0] - self.low) / cell - 1e-6) * cell
            if (high := low + cell * (cells - 1)) >= self.high - 1e-6 * cell and high > low:
                return replace(self, low=low, high=high)
        return self

    def _decades(self, most: int) -> list[list[float]]:
        decades = range(math.ceil(self.low - 1e-9), math.floor(self.high + 1e-9) + 1)
        return [[10.0**decade for decade in decades[:: math.ceil(len(decades) / most)]]]

    def _within_decades(self, most: int) -> list[float]:
        decades = range(math.floor(self.low), math.ceil(self.high) + 1)
        for factors in ((1, 2, 5), (1, 3)):
            values = [
                factor * 10.0**decade
                for decade in decades
                for factor in factors
                if self.low - 1e-9 <= decade + math.log10(factor) <= self.high + 1e-9
            ]
            if len(values) <= most + 1:
                return values
        return []

    def _labels(self, values: list[float]) -> list[str]:
        if self.axis.format:
            return [self.axis.format(value) for value in values]
        short = [brief(value, 4) for value in values]
        if short == [brief(value, 12) for value in values]:
            return short
        return [number(value) for value in values]


def _multiples(low: float, high: float, most: int, axis: Axis) -> list[list[float]]:
    """For each round step that gives from two to ``most`` ticks, those ticks; the densest first."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    steps = [factor * power for factor in (0.5, 1, 2, 2.5, 5, 10, 20)]
    if axis.clock and 10 <= (high - low) / most < _CLOCK_STEPS[-1]:
        steps = [step for step in _CLOCK_STEPS if step >= power]
    if axis.whole:
        steps = sorted({max(step, 1.0) for step in steps if step < 1 or step.is_integer()})
    found = [
        [k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
        for step in steps
    ]
    found = [values for values in found if len(set(values)) >= 2]
    return [values for values in found if len(values) <= most] or found[-1:] or [[low, high]]
