"""A table that asks only for the rows in view, so its length costs nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message

from gscp_tui.display.text import fit, hint, plain, wrapped
from gscp_tui.ui.widgets.lines import SCROLL_KEYS, Lines, with_scrollbar

Row = Sequence[Text | str | Callable[[int], Text]]
"""One cell a column. A ``str`` is shown as it is, never as markup. A function is given the column's width."""


@dataclass(frozen=True)
class ColumnSpec:
    title: str = ""
    width: int = 8
    """The least width."""
    grow: int = 0
    """This column's share of the spare width."""
    right: bool = False
    optional: int = 0
    """Where there is no room, columns with the highest number are hidden first; 0 never is."""


class LazyTable(Lines, can_focus=True):
    """Rows under a cursor. With no titles it is a plain list.

    Textual's ``DataTable`` takes every row beforehand, which makes ``]`` take 3 times as long on the samples.
    """

    DEFAULT_CSS = "LazyTable { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        *SCROLL_KEYS,
        Binding("enter", "select", show=False),
    ]

    @dataclass
    class _AtIndex(Message):
        table: "LazyTable"
        index: int

        @property
        def control(self) -> "LazyTable":
            return self.table

    class Highlighted(_AtIndex):
        """The user moved the cursor to this row."""

    class Selected(_AtIndex):
        """Enter, or a double click, on this row."""

    class HeaderClicked(_AtIndex):
        """A click on this column's title."""

    def __init__(
        self, columns: Sequence[ColumnSpec] = (ColumnSpec(grow=1),), empty: str = "", **widget: Any
    ) -> None:
        super().__init__(**widget)
        self.columns = columns
        self.empty = empty
        """What to say when there are no rows. Keys in backticks are highlighted."""
        self.count = 0
        self.cursor = 0
        self._row: Callable[[int], Row] = lambda index: ()
        self._top = 0
        self._made: tuple[dict[int, int], dict[int, Text]] = ({}, {})
        """The widths, and the lines in view by index. A move of the cursor makes none of them again."""
        self._margin = 1  # rows kept in view past the cursor; none after a click, or the row would slip away

    def show(self, count: int, row: Callable[[int], Row], cursor: int | None = None) -> None:
        """Takes ``count`` rows, each made by ``row(index)`` when it comes into view. Posts no message."""
        self.count, self._row = count, row
        if cursor not in (None, self.cursor):
            self._margin = 1
        self.cursor = max(0, min(count - 1, self.cursor if cursor is None else cursor))
        self.redraw()

    def show_rows(self, rows: Sequence[Row], cursor: int | None = None) -> None:
        self.show(len(rows), rows.__getitem__, cursor)

    def redraw(self) -> None:
        self._made = {}, {}
        super().redraw()

    def point_at(self, index: int, margin: int = 1) -> bool:
        """Moves the cursor, and posts no message. Whether it was elsewhere."""
        self._margin, before = margin, self.cursor
        self.cursor = max(0, min(self.count - 1, index))
        if self.cursor != before:
            super().redraw()
        return self.cursor != before

    def move_to(self, index: int, margin: int = 1) -> None:
        if self.point_at(index, margin):
            self.post_message(self.Highlighted(self, self.cursor))

    def action_move(self, rows: int) -> None:
        self.move_to(self.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * max(1, self._room))

    def action_select(self) -> None:
        if self.count:
            self.post_message(self.Selected(self, self.cursor))

    @property
    def _header(self) -> int:
        return int(self.size.height > 1 and any(column.title for column in self.columns))

    @property
    def _room(self) -> int:
        return self.size.height - self._header

    def _widths(self) -> dict[int, int]:
        """The width of each column that is shown."""
        width = self.size.width - (2 if self.count > self._room else 0)
        widths = {k: column.width for k, column in enumerate(self.columns)}
        for k in sorted(widths, key=lambda k: (-self.columns[k].optional, -k)):
            if self.columns[k].optional and sum(widths.values()) + len(widths) - 1 > width:
                del widths[k]
        spare = width - sum(widths.values()) - len(widths) + 1
        shares = sum(self.columns[k].grow for k in widths)
        for k in widths:
            if grow := self.columns[k].grow:
                extra = max(spare * grow // shares, min(0, 3 - widths[k]))
                widths[k], spare, shares = widths[k] + extra, spare - extra, shares - grow
        return widths

    def draw(self, width: int, height: int) -> list[Text]:
        if not self.count:
            return wrapped(hint(self.empty, "dim"), width)
        room, widths = self._room, self._widths()
        margin = self._margin if room >= 3 else 0
        top = max(self.cursor + margin - room + 1, min(self._top, self.cursor - margin))
        self._top = max(0, min(top, self.count - room))
        titles = [plain(column.title, "bold dim") for column in self.columns]
        made, inner = self._made[1] if self._made[0] == widths else {}, width - 2 * (self.count > room)
        made = {
            index: line
            if (line := made.get(index)) and line.cell_len == inner
            else fit(self._line(self._row(index), widths), inner)
            for index in range(self._top, min(self.count, self._top + room))
        }
        self._made = widths, made
        lines = [self._under_cursor(line.copy()) if k == self.cursor else line for k, line in made.items()]
        return [self._line(titles, widths)] * self._header + with_scrollbar(
            lines, self._top, self.count, width
        )

    def _under_cursor(self, line: Text) -> Text:
        if self.has_focus or self.has_class("active"):
            return Text(line.plain, "reverse cyan")
        if self.can_focus:
            line.stylize("bold")
            line.stylize_before("cyan")
        return line

    def _line(self, row: Row, widths: dict[int, int]) -> Text:
        line = Text()
        for k, width in widths.items():
            if k < len(row):
                cell = made(width) if callable(made := row[k]) else made
                line.append_text(
                    fit(cell if isinstance(cell, Text) else plain(cell), width, self.columns[k].right)
                )
                line.append(" ")
        line.right_crop(1)
        return line

    def watch_has_focus(self, _has_focus: bool) -> None:
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        if (at := event.get_content_offset(self)) is None or not self.count:
            return
        if at.y < self._header:
            edge = 0
            for k, width in self._widths().items():
                edge += width + 1
                if at.x < edge:
                    self.post_message(self.HeaderClicked(self, k))
                    return
        elif self.count > self._room and at.x == self.size.width - 1:
            self.move_to((self.count - 1) * (at.y - self._header) // max(1, self._room - 1))
        elif (index := self._top + at.y - self._header) < self.count:
            self.move_to(index, margin=0)
            if event.chain > 1:
                self.action_select()

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(event, 1)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(event, -1)

    def _wheel(self, event: events.MouseEvent, direction: int) -> None:
        event.stop()
        rows = direction * (3 if self.count > 3 * self._room else 1)
        self._top += rows
        self.action_move(rows)
        self.redraw()
