"""The base of widgets that hand Textual finished lines, so that a key is answered within a frame.

Textual's own path styles, pads and filters every line again after any change of focus or layout.
The figures in the subclasses' docstrings are from ``benchmarks/widgets.py``: the processor time and the bytes
of a key at 200x60, with Textual's widget in the place of ours.
"""

from typing import Any

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.color import Color
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from gscp_tui.ui.textual_private import QuietFocus


class Painted(QuietFocus):
    """Override ``paint``. CSS gives the size, padding and colours; borders and focus styles are ignored."""

    ALLOW_SELECT = False

    def __init__(self, *children: Widget, **widget: Any) -> None:
        super().__init__(*children, **widget)
        self._look: tuple[str, Style, Color] | None = None
        self._strips: dict[object, Strip] = {}
        self._earlier_strips: dict[object, Strip] = {}

    def paint(self) -> list[Strip]:
        """Every line of the widget, padding included, each from ``strip``."""
        raise NotImplementedError

    def look(self) -> tuple[str, Style, Color]:
        """The theme's name, the text style and the background. Slow to work out, and so kept."""
        if self._look is None or self._look[0] != self.app.theme:
            self._look = self.app.theme, self.rich_style, self.background_colors[1]
        return self._look

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._look = None

    def new_frame(self) -> None:
        """Forgets the strips that the last frame did not use."""
        self._earlier_strips, self._strips = self._strips, {}

    def strip(self, line: Text, width: int, left: int = 0, right: int = 0) -> Strip:
        """The line cut or padded to ``width``, between margins. An unchanged line gives the same object."""
        _, style, background = look = self.look()
        key = line.plain, line.style, tuple(line.spans), width, left, right, look
        if (strip := self._strips.get(key) or self._earlier_strips.get(key)) is None:
            console = self.app.console
            own = Segment.apply_style(
                line.render(console), None if line.spans else console.get_style(line.style)
            )
            padded = [
                Segment(" " * left),
                *Segment.adjust_line_length(list(own), width),
                Segment(" " * right),
            ]
            segments = list(Segment.simplify(Segment.apply_style(padded, style)))
            for each in self.app.get_line_filters():
                segments = each.apply(segments, background)
            strip = Strip(segments, left + width + right)
        self._strips[key] = strip
        return strip

    def render_lines(self, crop: Region) -> list[Strip]:
        return [strip.crop(crop.x, crop.right) for strip in self.paint()[crop.y : crop.bottom]]

    def watch_has_focus(self, _has_focus: bool) -> None:
        """No style depends on it."""
