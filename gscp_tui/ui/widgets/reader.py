"""Wrapped text that scrolls."""

from collections.abc import Sequence
from typing import Any, ClassVar

from rich.text import Text
from textual import events
from textual.binding import BindingType
from textual.geometry import Size

from gscp_tui.display.text import wrapped
from gscp_tui.ui.widgets.lines import SCROLL_KEYS, Lines, with_scrollbar

Paragraph = Text | tuple[Text, Text]
"""Text, or a label and the text that hangs beside it."""


class Reader(Lines, can_focus=True):
    """With ``follow`` it keeps to the end as text is added, unless the user has scrolled away.

    Textual's ``RichLog`` makes ``tab`` and ``]`` take up to 1.2 times as long, and does not wrap again when
    its pane is enlarged.
    """

    DEFAULT_CSS = "Reader { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [*SCROLL_KEYS]

    def __init__(self, *paragraphs: Paragraph, follow: bool = False, **widget: Any) -> None:
        super().__init__(**widget)
        self._paragraphs: Sequence[Paragraph] = paragraphs
        self._follow = self._at_end = follow
        self._top = 0
        self._wrapped: dict[tuple[int, int], tuple[Paragraph, list[Text]]] = {}

    def show(self, paragraphs: Sequence[Paragraph], rewind: bool = False) -> None:
        """A paragraph that is the same object as before is not wrapped again."""
        self._paragraphs = paragraphs
        if rewind:
            self._top, self._at_end = 0, self._follow
        if self.styles.is_auto_height and len(self._lines(self.size.width)) != self.size.height:
            self.refresh(layout=True)
        self.redraw()

    def _lines(self, width: int) -> list[Text]:
        known, self._wrapped = self._wrapped, {}
        lines = []
        for paragraph in self._paragraphs:
            key = id(paragraph), width
            self._wrapped[key] = known.get(key) or (paragraph, _hung(paragraph, width - 2))
            lines += self._wrapped[key][1]
        return lines

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def draw(self, width: int, height: int) -> list[Text]:
        lines = self._lines(width)
        last_top = max(0, len(lines) - height)
        self._top = last_top if self._at_end else min(self._top, last_top)
        return with_scrollbar(lines[self._top : self._top + height], self._top, len(lines), width)

    def action_move(self, rows: int) -> None:
        last_top = max(0, len(self._lines(self.size.width)) - self.size.height)
        self._top = max(0, min(last_top, self._top + rows))
        self._at_end = self._follow and self._top == last_top
        self.redraw()

    def action_page(self, pages: int) -> None:
        self.action_move(pages * max(1, self.size.height - 1))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.action_move(3)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.action_move(-3)


def _hung(paragraph: Paragraph, width: int) -> list[Text]:
    if isinstance(paragraph, Text):
        return wrapped(paragraph, width)
    label, text = paragraph
    if label.cell_len > width // 2:
        if label.cell_len + text.cell_len <= width:
            return [Text.assemble(label, text)]
        return [*wrapped(label, width), *(Text.assemble("  ", line) for line in wrapped(text, width - 2))]
    lines = wrapped(text, width - label.cell_len)
    return [Text.assemble(" " * label.cell_len if k else label, line) for k, line in enumerate(lines)]
