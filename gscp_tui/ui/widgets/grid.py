"""A matrix under fixed headings. It asks only for the cells in view, so its size costs nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message

from gscp_tui.display.names import Abbreviations
from gscp_tui.display.text import FAINT, fit, hint, plain, wrapped
from gscp_tui.model.text import printable
from gscp_tui.ui.widgets.lines import SCROLL_KEYS, Lines, with_scrollbar

NAMES = -1
"""The column of the rows' names."""
_TITLE_WIDTHS = (24, 16, 12, 10, 8, 7, 6)
"""Titles are cut to the first of these at which the matrix itself fits, or else to ``_TITLE_WIDTH``."""
_TITLE_WIDTH = 10
_MOST_COMPARED = 20_000


class Cell(NamedTuple):
    text: str
    mark: str = " "
    """One character after the text, so that a state reads without colour."""
    style: str = ""


class Content(Protocol):
    names: tuple[str, ...]
    titles: tuple[str, ...]

    def width(self, column: int) -> int: ...

    def is_aside(self, column: int) -> bool: ...

    def heading(self, row: int) -> Cell: ...

    def cells(self, row: int, columns: range) -> list[Cell]: ...


class CellLine(Lines):
    """The cell under a grid's cursor, in words."""

    DEFAULT_CSS = "CellLine { height: 1; padding: 0 2; }"
    words = aside = ""

    def draw(self, width: int, height: int) -> list[Text]:
        return [fit(Text.assemble(plain(self.words), "  ", plain(self.aside, "magenta")), width)]


class Grid(Lines, can_focus=True):
    """``row`` and ``column`` are the content's own, in whatever order the rows are shown.

    Textual's ``DataTable`` takes every cell beforehand.
    """

    DEFAULT_CSS = "Grid { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        *SCROLL_KEYS,
        Binding("left", "across(-1)", show=False),
        Binding("right", "across(1)", show=False),
        Binding("less_than_sign,shift+left", "page_across(-1)", show=False),
        Binding(
            "greater_than_sign,shift+right",
            "page_across(1)",
            "page",
            show=False,
            key_display="< >",
            tooltip="A page to the right with >, to the left with <",
        ),
        Binding("circumflex_accent", "across(-1000000000)", show=False),
        Binding(
            "dollar_sign",
            "across(1000000000)",
            "ends",
            show=False,
            key_display="^ $",
            tooltip="The last column with $, the names with ^",
        ),
    ]

    class Moved(Message):
        """The user moved the cursor."""

    @dataclass
    class Selected(Message):
        """A double click on a cell, or a click on a title."""

        title: bool

    def __init__(self, **widget: Any) -> None:
        super().__init__(**widget)
        self.content: Content | None = None
        self.empty = ""
        self.order = np.arange(0)
        self.sorted_by: tuple[int, str] | None = None
        """A column, and the sign beside its title."""
        self.groups: Sequence[str] = ()
        """If set, a name for each column. Neighbours with the same name share it, above their titles."""
        self.column = self._place = self._top = self._left = 0
        self._titles = Abbreviations(())
        self._edges: list[tuple[int, int]] = []
        """Each column in view, with the x past its end."""

    @property
    def row(self) -> int:
        return int(self.order[self._place])

    def show(self, content: Content | None, afresh: bool = False) -> None:
        """Keeps the cursor, and the order if there are as many rows, unless ``afresh``."""
        before, self.content = self.content, content
        if content is not None:
            if before is None or before.titles != content.titles:
                self._titles = Abbreviations(content.titles[:_MOST_COMPARED])
            if afresh or len(content.names) != len(self.order):
                self._place = 0 if afresh or not len(self.order) else min(self.row, len(content.names) - 1)
                self.order, self.sorted_by = np.arange(len(content.names)), None
            if afresh:
                self._top = self._left = 0
                self.column = next((c for c in range(len(content.titles)) if not content.is_aside(c)), 0)
            self.column = min(self.column, len(content.titles) - 1)
        self.redraw()

    def sort(self, order: np.ndarray, by: tuple[int, str] | None) -> None:
        self.order, self.sorted_by, self._place = order, by, 0
        self._moved()

    def show_in_order(self, content: Content, order: np.ndarray, row: int) -> None:
        """Shows the content in this order, with the cursor on this row. Posts no message."""
        self.order, self._place = order, int((order == row).argmax())
        self.show(content)

    def go_to(self, row: int | None = None, column: int | None = None) -> None:
        self._place = self._place if row is None else int((self.order == row).argmax())
        self.column = self.column if column is None else column
        self._moved()

    def action_move(self, rows: int) -> None:
        self._place = max(0, min(len(self.order) - 1, self._place + rows))
        self._moved()

    def action_page(self, pages: int) -> None:
        self.action_move(pages * max(1, self.size.height - 2))

    def action_across(self, columns: int) -> None:
        if self.content:
            self.go_to(column=max(NAMES, min(len(self.content.titles) - 1, self.column + columns)))

    def action_page_across(self, pages: int) -> None:
        self.action_across(pages * max(1, len(self._edges) - 2))

    def _moved(self) -> None:
        self.redraw()
        self.post_message(self.Moved())

    def _lay_out(self, content: Content, room: int) -> dict[int, int]:
        """The width of each column in view, which includes the cursor's."""

        def width(column: int, longest: int) -> int:
            return min(room, max(content.width(column), min(longest, cell_len(content.titles[column]))) + 2)

        count = len(content.titles)
        own = range(1 + max((c for c in range(min(count, room)) if not content.is_aside(c)), default=0))
        longest = next((k for k in _TITLE_WIDTHS if sum(width(c, k) for c in own) <= room), _TITLE_WIDTH)
        first, used = max(0, self.column), 0
        while first >= min(self._left, max(0, self.column)) and used + width(first, longest) <= room:
            first, used = first - 1, used + width(first, longest)
        self._left = min(first + 1, max(0, self.column))
        widths, used = {}, 0
        for column in range(self._left, count):
            if (used := used + width(column, longest)) > room:
                break
            widths[column] = width(column, longest)
        return widths

    def draw(self, width: int, height: int) -> list[Text]:
        if (content := self.content) is None:
            return wrapped(hint(self.empty, "dim"), width)
        room = max(1, height - 1 - bool(self.groups))
        top = max(self._place - room + 1, min(self._top, self._place))
        self._top = max(0, min(top, len(self.order) - room))
        names = max(4, min(max(map(cell_len, content.names[:1000])) + 2, width // 3, 30))
        widths = self._lay_out(content, max(3, width - names - 3))
        self._edges = list(
            zip([NAMES, *widths], np.cumsum([names + 1, *widths.values()]).tolist(), strict=True)
        )
        places = range(self._top, min(len(self.order), self._top + room))
        lines = [self._line(content, place, names, widths) for place in places]
        return [
            *[self._group_header(names, widths)] * bool(self.groups),
            self._header(content, names, widths),
            *with_scrollbar(lines, self._top, len(self.order), width),
        ]

    def _group_header(self, names: int, widths: dict[int, int]) -> Text:
        line = Text.assemble(" " * names, ("│", FAINT))
        for name, columns in groupby(widths, lambda column: self.groups[column] if self.groups else ""):
            width = sum(widths[column] for column in columns)
            label = _cut(name, width - 3)
            line.append(f" {label} ", "bold").append("─" * (width - cell_len(label) - 3) + " ", FAINT)
        return line

    def _header(self, content: Content, names: int, widths: dict[int, int]) -> Text:
        by, sign = self.sorted_by or (None, "")
        line = Text(set_cell_size(sign if by == NAMES else "", names), end="")
        line.append(*(("◀", "cyan") if self._left else ("│", FAINT)))
        for column, width in widths.items():
            title = _right(self._titles.cut(printable(content.titles[column]), max(1, width - 2)), width - 1)
            here = column == self.column and self.has_focus
            style = "bold cyan" if here else "magenta" if content.is_aside(column) else "bold"
            line.append(title + (sign[:1] if by == column else " "), style)
        return line.append("▶" if self._left + len(widths) < len(content.titles) else "", "cyan")

    def _line(self, content: Content, place: int, names: int, widths: dict[int, int]) -> Text:
        row, here = int(self.order[place]), place == self._place and self.has_focus
        name, mark, style = content.heading(row)
        style = "reverse cyan" if here and self.column == NAMES else "bold cyan" if here else style
        line = (
            Text(end="")
            .append(set_cell_size(_cut(name, names - 2), names - 1) + mark, style)
            .append("│", FAINT)
        )
        columns = range(self._left, self._left + len(widths))
        for column, (text, mark, style) in zip(columns, content.cells(row, columns), strict=True):
            shown = _right(_cut(text, widths[column] - 2), widths[column] - 1) + mark
            line.append(shown, "reverse cyan" if here and column == self.column else style)
        return line

    def watch_has_focus(self, _has_focus: bool) -> None:
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        if self.content is None or (at := event.get_content_offset(self)) is None:
            return
        column = next((column for column, edge in self._edges if at.x < edge), None)
        y = at.y - 1 - bool(self.groups)
        if column is not None and self._top + y < len(self.order):
            self._place = self._top + y if y >= 0 else self._place
            self.go_to(column=column)
            if event.chain > 1 or y < 0:
                self.post_message(self.Selected(title=y < 0))

    def on_mouse_scroll_down(self) -> None:
        self.action_move(3)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-3)


def _cut(text: str, width: int) -> str:
    text = printable(text)
    return text if cell_len(text) <= width else set_cell_size(text, max(0, width - 1)) + "…"


def _right(text: str, width: int) -> str:
    return " " * (width - cell_len(text)) + text
