"""Containers that only arrange their children. Textual's would style each blank line at every repaint."""

from rich.text import Text
from textual.strip import Strip

from gscp_tui.ui.widgets.painted import Painted


class Box(Painted):
    DEFAULT_CSS = "Box { width: 1fr; height: 1fr; overflow: hidden hidden; }"

    def paint(self) -> list[Strip]:
        width, height = self.region.size
        self.new_frame()
        return [self.strip(Text(), width)] * height


class Horizontal(Box):
    DEFAULT_CSS = "Horizontal { layout: horizontal; }"


class Vertical(Box):
    DEFAULT_CSS = "Vertical { layout: vertical; }"
