"""Widgets that draw lines of text, and send only the lines that changed."""

from collections.abc import Sequence
from typing import Any

from rich.text import Text
from textual.binding import Binding
from textual.geometry import Region, Size, Spacing
from textual.strip import Strip

from gscp_tui.display.text import FAINT, fit
from gscp_tui.ui.widgets.painted import Painted

SCROLL_KEYS = [
    Binding("up,k", "move(-1)", show=False),
    Binding("down,j", "move(1)", show=False),
    Binding("pageup", "page(-1)", show=False),
    Binding("pagedown", "page(1)", show=False),
    Binding("home", "move(-1000000000)", show=False),
    Binding("end", "move(1000000000)", show=False),
]
"""For a widget with the actions ``move`` and ``page``."""


class Lines(Painted):
    """Override ``draw``, and call ``redraw`` as often as you like: an unchanged line costs no bytes.

    The class ``ruled`` puts a rule above the lines.
    """

    DEFAULT_CSS = "Lines.ruled { padding-top: 1; }"

    def __init__(self, **widget: Any) -> None:
        super().__init__(**widget)
        self._drawn: list[Strip] = []
        self._drawn_for: object = None

    def draw(self, width: int, height: int) -> Sequence[Text]:
        raise NotImplementedError

    def redraw(self) -> None:
        before = self._drawn
        if not before or not self.is_attached or self._drawn_for != (shape := self._shape()):
            self._drawn_for = None
            self.refresh()
            return
        self._draw_now(shape)
        (width, _), padding, _ = shape
        rows = [y for y, strip in enumerate(self._drawn) if strip is not before[y]]
        if rows:
            self.refresh(*(Region(-padding.left, y - padding.top, width, 1) for y in rows))

    def paint(self) -> list[Strip]:
        if self._drawn_for != (shape := self._shape()):
            self._draw_now(shape)
        return self._drawn

    def _shape(self) -> tuple[Size, Spacing, object]:
        return self.region.size, self.styles.padding, self.look()

    def _draw_now(self, shape: tuple[Size, Spacing, object]) -> None:
        self._drawn_for = (outer_width, outer_height), padding, _ = shape
        width, height = max(0, outer_width - padding.width), max(0, outer_height - padding.height)
        lines = [Text("─" * width, FAINT) if self.has_class("ruled") else Text()] * padding.top
        lines += list(self.draw(width, height))[:height] if width and height else []
        lines += [Text()] * (outer_height - len(lines))
        self.new_frame()
        self._drawn = [self.strip(line, width, padding.left, padding.right) for line in lines]


def with_scrollbar(lines: list[Text], top: int, total: int, width: int) -> list[Text]:
    """The lines in view, with a thumb in the last column if there are more."""
    room = len(lines)
    if total <= room:
        return lines
    thumb = max(1, room * room // total)
    first = round((room - thumb) * top / (total - room))
    return [
        Text.assemble(fit(line, width - 1), ("┃", "dim")) if first <= y < first + thumb else line
        for y, line in enumerate(lines)
    ]
