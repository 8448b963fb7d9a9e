"""Time laid out in columns, at several scales, with the headings above it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gscp_tui.display import time_text
from gscp_tui.display.text import number
from gscp_tui.model.times import DAY, HOUR, hours_of

_MINUTE = HOUR // 60
_STEPS = (
    *(minutes * _MINUTE for minutes in (1, 5, 15, 30)),
    *(hours * HOUR for hours in (1, 2, 4, 8, 12)),
    DAY,
    *(7 * DAY * 2**k for k in range(20)),
)
"""What a column may stand for. Each divides a day, or is whole days."""
_MOST_SCALES, _WIDEST_BAR = 5, 40


@dataclass(frozen=True)
class TimeAxis:
    """Column 0 starts at ``first``. Of each day it shows ``window`` ticks, from ``opens`` on."""

    first: int
    last: int
    step: int
    dated: bool
    opens: int = 0
    window: int = DAY

    @classmethod
    def around(cls, start: np.ndarray, end: np.ndarray, step: int, dated: bool) -> "TimeAxis":
        """Dated spans get whole days, without the hours of the night in which there is none."""
        first, last = int(start.min()), int(end.max())
        if not dated:
            return cls(first - first % step, last, step, dated)
        unit, midnight = max(step, HOUR), start - start % DAY
        opens, closes = int((start - midnight).min()), int((end - midnight).max())
        opens, closes = opens - opens % unit, closes + -closes % unit
        if closes > DAY or step >= DAY:
            opens, closes = 0, DAY
        return cls(first - first % max(step, DAY), last + -last % DAY, step, dated, opens, closes - opens)

    @property
    def width(self) -> int:
        return int(self.columns(np.array(self.last), up=True))

    def columns(self, moments: np.ndarray, up: bool = False) -> np.ndarray:
        """Those that hold the moments; with ``up``, the first ones that start no sooner."""
        days, rest = np.divmod(moments - self.first, DAY)
        shown = days * self.window + np.clip(rest - self.opens, 0, self.window)
        return (shown + up * (self.step - 1)) // self.step

    def moment(self, column: int) -> int:
        days, rest = divmod(column * self.step, self.window)
        return self.first + days * DAY + self.opens + rest

    @property
    def scale_text(self) -> str:
        if self.step < HOUR:
            return f"{self.step // _MINUTE} min"
        return f"{self.step // DAY} d" if self.dated and self.step >= DAY else f"{self.step // HOUR} h"

    def marks(self, columns: range) -> dict[int, str]:
        """The columns at which a day, a week or a round number of hours starts, with their headings."""
        if not self.dated:
            room = 2 + max(len(number(hours_of(each))) for each in (self.first, self.last + self.step))
            every = next(
                each for each in _round_hours() if each >= max(room, 5) * self.step and not each % self.step
            )
            return {x: number(hours_of(at)) for x, at in self._moments(columns) if not at % every}
        a_day = self.window // self.step
        if a_day >= 3:
            days = {x: time_text.day_parts(at) for x, at in self._moments(columns) if not x % a_day}
            shown = slice(1, 2) if a_day < 6 else slice(3 if a_day > 10 else 2)
            return {
                x: " ".join(parts[shown]) if a_day != 6 else f"{parts[0][:2]} {parts[1]}"
                for x, parts in days.items()
            }
        every = 7 * max(DAY, self.step)
        return {
            x: " ".join(time_text.day_parts(at)[1:3])
            for x, at in self._moments(columns)
            if at % every == self.opens
        }

    def small_marks(self, columns: range) -> dict[int, str]:
        """Under the dates: the hours of the day, or the weekdays' initials."""
        a_day = self.window // self.step
        if not self.dated or not a_day:
            return {}
        moments = list(self._moments(columns))
        if a_day < 6:
            return {
                x: time_text.day_parts(at)[0][: 2 if a_day > 2 else 1] for x, at in moments if not x % a_day
            }
        every = next(hours * HOUR for hours in (1, 2, 3, 6, 12) if hours * HOUR >= 3 * self.step)
        return {
            x: f"{at % DAY // HOUR:02}"
            for x, at in moments
            if not (at % DAY - self.opens) % every and x % a_day + 3 <= a_day
        }

    def _moments(self, columns: range) -> Iterator[tuple[int, int]]:
        return ((x, self.moment(x)) for x in range(columns.start, min(columns.stop, self.width)))


def _round_hours() -> Iterator[int]:
    yield from (hours * HOUR for hours in (1, 2, 4, 8, 12))
    yield from (DAY * 2**k for k in range(40))


def scales(start: np.ndarray, end: np.ndarray, usual: int, dated: bool, room: int) -> list[TimeAxis]:
    """In the order in which a zoom goes through them: the default, closer in, then from the whole.

    The default is the closest at which all fits the room, but it gives a span of the ``usual`` length two
    columns at least, and ``_WIDEST_BAR`` at most.
    """
    axes = [TimeAxis.around(start, end, step, dated) for step in _STEPS]
    closest = next(k for k, axis in enumerate(axes) if _WIDEST_BAR * axis.step >= usual)
    whole = next((k for k in range(closest, len(axes)) if axes[k].width <= room), len(axes) - 1)
    legible = max((k for k, axis in enumerate(axes) if 2 * axis.step <= usual), default=0)
    default = max(closest, min(whole, legible))
    return [
        *axes[closest : default + 1][::-1][:_MOST_SCALES],
        *axes[default + 1 : whole + 1][::-1][:_MOST_SCALES],
    ]
