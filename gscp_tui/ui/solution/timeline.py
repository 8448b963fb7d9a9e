"""People down and time across. Only the lanes and the columns in view are drawn."""

from itertools import groupby
from typing import ClassVar

import numpy as np
from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.binding import BindingType
from textual.message import Message

from gscp_tui.display import time_text
from gscp_tui.display.names import Abbreviations
from gscp_tui.display.text import FAINT, fit, hint, plain
from gscp_tui.display.time_axis import TimeAxis
from gscp_tui.model.text import printable
from gscp_tui.ui.solution.details import in_brief
from gscp_tui.ui.solution.lanes import Bars, Lanes
from gscp_tui.ui.widgets.grid import Grid
from gscp_tui.ui.widgets.lines import Lines, with_scrollbar

AWAY = "░"
_CURSOR = "reverse bold cyan"
_METER_FROM, _METER_WIDTH = 100, 8
_MOST_MEASURED = 1000


class _Cells:
    """One line of the columns in view. What is put outside them is dropped."""

    def __init__(self, columns: range) -> None:
        self.columns = columns
        self._cells = [(" ", "")] * len(columns)

    def fill(self, left: int, right: int, sign: str, style: str) -> None:
        first, end = max(left - self.columns.start, 0), min(right, self.columns.stop) - self.columns.start
        if first < end:
            self._cells[first:end] = [(sign, style)] * (end - first)

    def write(self, left: int, words: str, style: str) -> None:
        """Only if all of it is in view. Each letter must be one column wide."""
        if self.columns.start <= left <= self.columns.stop - len(words):
            first = left - self.columns.start
            self._cells[first : first + len(words)] = [(letter, style) for letter in words]

    def text(self) -> Text:
        runs = groupby(self._cells, lambda cell: cell[1])
        return Text.assemble(*(("".join(sign for sign, _ in run), style) for style, run in runs))


class Timeline(Lines, can_focus=True):
    """The cursor is on one group of a lane, unless the lane has none. The lanes of gaps do not scroll
    away."""

    DEFAULT_CSS = "Timeline { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [*Grid.BINDINGS]

    class Moved(Message):
        """The user moved the cursor."""

    class Selected(Message):
        """A double click."""

    def __init__(self) -> None:
        super().__init__()
        self.lanes: Lanes | None = None
        self.group: int | None = None
        self._lane = self._top = self._left = self._zoom = 0
        self._aim: int | None = None
        """The column that the cursor keeps to while it goes up or down."""
        self._axes: list[TimeAxis] = []
        self._room = self._heading_rows = 0
        self._widths = (0, 0, 0)
        """Of the names, the hours, and the hours off target."""
        self._names = self._labels = Abbreviations(())
        self._lines: dict[object, Text] = {}
        self._lanes_in_view: list[int] = []

    @property
    def here(self) -> tuple[int | None, int | None]:
        """The group and the resource under the cursor."""
        return self.group, self.lanes.resource(self._lane) if self.lanes else None

    def show(self, lanes: Lanes | None, afresh: bool) -> None:
        """Unless ``afresh``, the cursor stays with its group, or else with its resource."""
        (group, resource), before = self.here, self.lanes
        self.lanes, self._axes, self._lines = lanes, [], {}
        if lanes:
            instance, measured = lanes.instance, range(min(len(lanes), _MOST_MEASURED))
            self._names, self._labels = Abbreviations(instance.resources), Abbreviations(instance.groups)
            hours, off = zip(*map(lanes.hours, measured), strict=True)
            self._widths = (
                max(cell_len(lanes.name(lane)) for lane in measured),
                max(len(lanes.hours_title), *map(len, hours)),
                max(map(len, off)),
            )
            if afresh or not before or (before.instance.n, before.instance.m) != (instance.n, instance.m):
                self._top = self._left = self._zoom = 0
                group, resource = None, lanes.resource(len(lanes.gaps))
            elif group is not None and resource not in lanes.staffing.assignment.team(group).tolist():
                resource = None
            self.point_at(group, resource)

    def point_at(self, group: int | None, resource: int | None) -> None:
        """Posts no message."""
        if lanes := self.lanes:
            self._lane = lanes.lane_of(group, resource)
            groups = lanes.groups(self._lane)
            starts = lanes.instance.start
            distances = (
                (groups != group) + np.abs(starts[groups] - starts[group])
                if group is not None
                else groups * 0
            )
            self.group, self._aim = int(groups[distances.argmin()]) if len(groups) else None, None
            self.redraw()

    @property
    def _axis(self) -> TimeAxis:
        assert self.lanes is not None
        self._axes = self._axes or self.lanes.axes(self._room)
        return self._axes[self._zoom % len(self._axes)]

    def _bars(self, lane: int) -> Bars:
        assert self.lanes is not None
        return self.lanes.bars(lane, self._axis)

    def _cursor_columns(self) -> tuple[int, int]:
        groups, left, right = self._bars(self._lane)
        if self.group is None:
            return self._left, self._left + 1
        k = (groups == self.group).argmax()
        return int(left[k]), int(right[k])

    def _go_near(self, lane: int, column: int) -> None:
        groups, left, right = self._bars(lane)
        hidden = (right <= self._left) | (left >= self._left + self._room)
        nearest = np.lexsort((np.maximum(left - column, column - right + 1), hidden))
        self._lane, self._aim = lane, column
        self.group = int(groups[nearest[0]]) if len(groups) else None
        self._moved()

    def _moved(self) -> None:
        self.redraw()
        self.post_message(self.Moved())

    def action_move(self, rows: int) -> None:
        if self.lanes:
            aim = self._cursor_columns()[0] if self._aim is None else self._aim
            self._go_near(max(0, min(len(self.lanes) - 1, self._lane + rows)), aim)

    def action_page(self, pages: int) -> None:
        if self.lanes:
            self.action_move(pages * max(1, len(self._lanes_in_view) - len(self.lanes.gaps)))

    def action_across(self, steps: int) -> None:
        if self.lanes and (groups := self.lanes.groups(self._lane).tolist()):
            self.group = groups[max(0, min(len(groups) - 1, groups.index(self.group) + steps))]
            self._aim = None
            self._moved()

    def action_page_across(self, pages: int) -> None:
        """The view turns by a page even where this lane has nothing there."""
        if self.lanes:
            aim = self._cursor_columns()[0] if self._aim is None else self._aim
            step = pages * max(1, self._room * 3 // 4)
            self._left = max(0, min(self._left + step, self._axis.width - self._room))
            self._go_near(self._lane, max(0, min(aim + step, self._axis.width - 1)))

    def zoom(self) -> None:
        self._zoom, self._aim = self._zoom + 1, None
        self._left = max(0, self._cursor_columns()[0] - self._room // 2)
        self._moved()

    def draw(self, width: int, height: int) -> list[Text]:
        if not (lanes := self.lanes):
            return []
        if (room := max(1, width - self._margin(lanes, -1, width).cell_len - 2)) != self._room:
            self._room, self._axes, self._aim = room, [], None
        self._follow_cursor()
        columns = range(self._left, self._left + room)
        marks = self._axis.marks(columns)
        head = self._headings(lanes, columns, marks, width) if height >= 5 else []
        foot = self._foot(lanes, width) if height >= 10 else []
        fixed, self._heading_rows = len(lanes.gaps) if height >= 8 else 0, len(head)
        rows = max(1, height - len(head) - len(foot) - fixed)
        if self._lane >= fixed:
            self._top = max(self._lane - fixed - rows + 1, min(self._top, self._lane - fixed))
        self._top = max(0, min(self._top, len(lanes) - fixed - rows))
        self._lanes_in_view = [*range(fixed), *range(fixed + self._top, len(lanes))[:rows]]
        known, self._lines, lines = self._lines, {}, []
        for lane in self._lanes_in_view:
            shared = self.group is not None and self.group in lanes.groups(lane)
            key = lane, width, columns, self._axis, lane == self._lane, self.group if shared else None
            self._lines[key] = known.get(key) or self._line(lanes, lane, columns, marks, width)
            lines.append(self._lines[key])
        people = with_scrollbar(lines[fixed:], self._top, len(lanes) - fixed, width)
        return [*head, *lines[:fixed], *people, *[Text()] * (rows - len(people)), *foot]

    def _follow_cursor(self) -> None:
        """Going up and down leaves the view where it is, so that one day can be read through."""
        left, right = self._cursor_columns()
        if self._aim is None and not self._left <= left <= right <= self._left + self._room:
            self._left = left - (
                self._room // 4 if left > self._left else self._room * 3 // 4 - (right - left)
            )
            self._left = min(self._left, left)
        self._left = max(0, min(self._left, max(self._axis.width, right) - self._room))

    def _margin(self, lanes: Lanes, lane: int, width: int) -> Text:
        """A lane's name and hours; for lane -1, their titles."""
        names, hours, off = self._widths
        names, style = min(max(names, 4), max(4, width // 5)), "dim" if lane < 0 else ""
        if lane < 0:
            name, worked, over = "", Text(lanes.hours_title, "dim"), Text()
        else:
            name, (worked, over) = self._names.cut(printable(lanes.name(lane)), names), lanes.hours(lane)
            style = (
                _CURSOR if lane == self._lane else lanes.gaps[lane].style if lane < len(lanes.gaps) else ""
            )
        parts = [fit(plain(name, style), names), fit(worked, hours, right=True)]
        parts += [fit(over, off, right=True)] * bool(off)
        if width >= _METER_FROM and lanes.hours_title != "hours":
            parts.append(Text(" " * _METER_WIDTH) if lane < 0 else lanes.load(lane, _METER_WIDTH))
        return Text(" ").join([*parts, Text()])

    def _headings(self, lanes: Lanes, columns: range, marks: dict[int, str], width: int) -> list[Text]:
        axis, titles = self._axis, self._margin(lanes, -1, width)
        upper, lower = _Cells(columns), _Cells(columns)
        if (
            axis.dated
            and axis.window >= 11 * axis.step
            and min(marks, default=columns.stop) > columns.start + 10
        ):
            day = time_text.day_parts(axis.moment(min(columns.start, axis.width - 1)))
            upper.write(columns.start, " ".join(day[:3]), "bold")
        for cells, labels, style in (upper, marks, "bold"), (lower, axis.small_marks(columns), "dim"):
            for x, label in labels.items():
                cells.write(x, label, style)
        if lanes.has_times and not lanes.instance.has_times.all():
            upper.write(axis.width, " no times", "dim")
        titles.right_crop(1)
        before = Text("◀" if columns.start else " ", "cyan")
        after = Text("▶" if columns.stop < axis.width else "", "cyan")
        if not axis.dated:
            return [Text.assemble(titles, before, upper.text(), after)]
        month = " ".join(time_text.day_parts(axis.moment(min(columns.start, axis.width - 1)))[2:])
        return [
            Text.assemble(fit(Text(month, "bold"), titles.cell_len), before, upper.text(), after),
            Text.assemble(titles, " ", lower.text()),
        ]

    def _line(self, lanes: Lanes, lane: int, columns: range, marks: dict[int, str], width: int) -> Text:
        cells, resource = _Cells(columns), lanes.resource(lane)
        for x in marks:
            cells.fill(x, x + 1, "┊", FAINT)
        for left, right in [] if resource is None else lanes.closed(resource, self._axis):
            cells.fill(left, right, AWAY, FAINT)
        bars = self._bars(lane)
        in_view = (bars.right > columns.start) & (bars.left < columns.stop)
        shown = list(zip(*(each[in_view].tolist() for each in bars), strict=True))
        starts = {left for _, left, _ in shown}
        for group, left, right in sorted(shown, key=lambda bar: bar[0] == self.group):
            left, right = max(left, columns.start), min(right, columns.stop)
            if group == self.group and lane == self._lane:
                inner = right - left - 2
                cells.write(left, "●" if inner < 0 else f"[{self._label(group, inner):<{inner}}]", _CURSOR)
            elif resource is None:
                cells.fill(left, right, lanes.gaps[lane].mark, lanes.gaps[lane].style)
            else:
                colour, label = (
                    "cyan" if group == self.group else "green",
                    self._label(group, right - left - 1),
                )
                cells.fill(left, right, "█" if label else "▇", colour)  # the low block sets lanes apart
                cells.write(left, label, f"reverse {colour}")
                if right in starts and right - left > 1:
                    cells.write(right - 1, "▊", colour)
        return Text.assemble(self._margin(lanes, lane, width), cells.text())

    def _label(self, group: int, width: int) -> str:
        """Empty where too little of the name would show."""
        assert self.lanes is not None
        name = printable(self.lanes.instance.groups[group])
        if any(cell_len(letter) != 1 for letter in name) or width < min(len(name), 5):
            return ""
        return self._labels.cut(name, width)

    def _foot(self, lanes: Lanes, width: int) -> list[Text]:
        """What the signs mean, and what the cursor is on."""
        signs = [f"`z` {self._axis.scale_text} a column"]
        if (
            lanes.instance.rules.away is not None
            if lanes.has_times
            else lanes.instance.rules.max_hours is not None
        ):
            signs.append(f"{AWAY} {'away' if lanes.has_times else 'past the limit'}")
        signs += ["+ - hours off target"] * bool(self._widths[2])
        legend = hint(f" {', '.join(signs)} ", "dim")
        rule = Text.assemble(("─" * (width - legend.cell_len - 1), FAINT), legend, ("─", FAINT))
        return [fit(line, width) for line in (rule, *in_brief(lanes.staffing, *self.here))]

    def on_click(self, event: events.Click) -> None:
        if self.lanes and (at := event.get_content_offset(self)) is not None:
            row, x = at.y - self._heading_rows, at.x - (self.size.width - 2 - self._room)
            if 0 <= row < len(self._lanes_in_view):
                self._go_near(self._lanes_in_view[row], self._left + max(0, x))
                if event.chain > 1:
                    self.post_message(self.Selected())

    def on_mouse_scroll_down(self) -> None:
        self.action_move(3)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-3)
