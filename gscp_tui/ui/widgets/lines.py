"""Widgets that draw lines of text, and send only the lines that changed."""

from collections.abc import Sequence
from typing import Any

from rich.segment import Segment
from rich.style import Style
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
        self._strips: dict[object, Strip] = {}
        self._base: Style | None = None

    def draw(self, width: int, height: int) -> Sequence[Text]:
        raise NotImplementedError

    def redraw(self) -> None:
        size = self.size
        if self._drawn_size != size or not size.area:
            self._drawn_size = None
            self.refresh()
            return
        before = self._drawn
        self._draw_now(size)
        changed = [
            Region(0, y, size.width, 1) for y, strip in enumerate(self._drawn) if strip is not before[y]
        ]
        if changed:
            self.refresh(*changed)

    def render_lines(self, crop: Region) -> list[Strip]:
        self._base = None
        if self._drawn_size != (size := self.size):
            self._draw_now(size)
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        strip = self._drawn[y] if y < len(self._drawn) else Strip.blank(self.size.width)
        if self._base is None:  # slow to work out, so once a frame at most
            self._base = self.rich_style
        return strip.apply_style(self._base)

    def _draw_now(self, size: Size) -> None:
        """A line that was on the screen before keeps its strip, and with it all that Textual has cached."""
        width, height = self._drawn_size = size
        lines = list(self.draw(width, height))[:height] if size.area else []
        known, self._strips, self._drawn = self._strips, {}, []
        for line in lines + [Text()] * (height - len(lines)):
            key = width, line.plain, line.style, tuple(line.spans)
            self._strips[key] = self._strips.get(key) or known.get(key) or self._strip(line, width)
            self._drawn.append(self._strips[key])

    def _strip(self, line: Text, width: int) -> Strip:
        console = self.app.console
        style = None if line.spans else console.get_style(line.style)
        segments = Segment.simplify(Segment.apply_style(line.render(console), style))
        return Strip(Segment.adjust_line_length(list(segments), width), width)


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
