"""Widgets that draw lines of text, and send only the lines that changed."""

from collections.abc import Sequence
from typing import Any

from rich.segment import Segment
from rich.text import Text
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from gscp_tui.ui.text import fit, wrapped


class Lines(Widget):
    """Override ``draw``, and call ``redraw`` as often as you like: an unchanged line costs no bytes."""

    ALLOW_SELECT = False

    def __init__(self, **widget: Any) -> None:
        super().__init__(**widget)
        self._drawn: list[Strip] = []
        self._drawn_size: Size | None = None

    def draw(self, width: int, height: int) -> Sequence[Text]:
        raise NotImplementedError

    def redraw(self) -> None:
        if self._drawn_size != self.size or not self.size.area:
            self._drawn_size = None
            self.refresh()
            return
        before = self._drawn
        self._draw_now()
        width = self.size.width
        changed = [Region(0, y, width, 1) for y, strip in enumerate(self._drawn) if strip != before[y]]
        if changed:
            self.refresh(*changed)

    def render_line(self, y: int) -> Strip:
        if self._drawn_size != self.size:
            self._draw_now()
        strip = self._drawn[y] if y < len(self._drawn) else Strip.blank(self.size.width)
        return strip.apply_style(self.rich_style)

    def _draw_now(self) -> None:
        width, height = self._drawn_size = self.size
        lines = list(self.draw(width, height))[:height] if width and height else []
        self._drawn = [self._strip(line, width) for line in lines + [Text()] * (height - len(lines))]

    def _strip(self, line: Text, width: int) -> Strip:
        console = self.app.console
        segments = Segment.apply_style(
            line.render(console), None if line.spans else console.get_style(line.style)
        )
        return Strip(segments).adjust_cell_length(width).simplify()


class Note(Lines):
    """A few lines of wrapped text, as high as they need."""

    DEFAULT_CSS = "Note { height: auto; }"

    def __init__(self, *paragraphs: Text, **widget: Any) -> None:
        super().__init__(**widget)
        self._paragraphs = paragraphs

    def show(self, *paragraphs: Text) -> None:
        self._paragraphs = paragraphs
        if len(self.draw(self.size.width, 0)) != self.size.height and self.styles.is_auto_height:
            self.refresh(layout=True)
        self.redraw()

    def draw(self, width: int, height: int) -> list[Text]:
        return [line for paragraph in self._paragraphs for line in wrapped(paragraph, width)]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.draw(width, 0))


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
