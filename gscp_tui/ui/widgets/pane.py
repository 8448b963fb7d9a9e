"""The titled box that views are made of."""

from typing import Any, ClassVar

from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from gscp_tui.display.text import FAINT, fit, plain
from gscp_tui.ui.widgets.painted import Painted

_ROUND, _DOUBLE = "╭╮╰╯─│", "╔╗╚╝═║"


class Pane(Painted):
    """A titled box that owns its keys and its help, and can be enlarged.

    It draws its own border. A CSS border makes ``tab`` send 14 KB instead of 5, and take 1.4 times as long.
    """

    DEFAULT_CSS = "Pane { width: 1fr; height: 1fr; layout: vertical; padding: 1 2; overflow: hidden hidden; }"
    HELP: ClassVar[str] = ""
    """Paragraphs for ``?``. Keys in backticks are highlighted; the bindings add the list of keys."""

    def __init__(self, *children: Widget, title: str = "", **widget: Any) -> None:
        super().__init__(*children, **widget)
        self.title = title
        self._caption = (title, "")
        self._lit = False
        self._frame: tuple[object, list[Strip]] = (None, [])

    def set_caption(self, beside_title: str = "", foot: str = "") -> None:
        """Words in the top and the bottom border."""
        top = f"{self.title} · {beside_title}" if beside_title else self.title
        if (top, foot) != self._caption:
            self._caption = (top, foot)
            self._refresh_border(sides=False)

    def light(self, lit: bool) -> None:
        """Shows whether the focus is in this pane."""
        if lit != self._lit:
            self._lit = lit
            self._refresh_border(sides=True)

    @property
    def visible_in_turn(self) -> bool:
        """Whether the pane is shown, or would be if another were not enlarged."""
        return not any(node.has_class("withheld") for node in self.ancestors_with_self)

    @property
    def focus_target(self) -> Widget | None:
        inside = self.walk_children(Widget, with_self=True)
        return next(
            (widget for widget in inside if widget.can_focus and (widget.display or widget is self)), None
        )

    def take_focus(self) -> None:
        if widget := self.focus_target:
            self.screen.set_focus(widget, scroll_visible=False)

    def sync(self) -> None:
        """Called whenever the session may have changed."""

    def on_click(self) -> None:
        if not self._lit:
            self.take_focus()

    def _refresh_border(self, sides: bool) -> None:
        width, height = self.outer_size
        edges = [Region(0, 0, width, 1), Region(0, height - 1, width, 1)]
        edges += [Region(0, 0, 1, height), Region(width - 1, 0, 1, height)] if sides else []
        self.refresh(*(edge.translate(-self.content_offset) for edge in edges))

    def paint(self) -> list[Strip]:
        width, height = self.region.size
        if self._frame[0] != (wanted := (width, height, self._caption, self._lit, self.look())):
            self.new_frame()
            top, side, bottom = (self.strip(line, width) for line in self._border(width))
            self._frame = wanted, [top, *[side] * (height - 2), bottom]
        return self._frame[1]

    def _border(self, width: int) -> tuple[Text, Text, Text]:
        a, b, c, d, rule, side = list(_DOUBLE if self._lit and self.app.no_color else _ROUND)
        style = "cyan" if self._lit else FAINT
        top, foot = (_inset(words, width) for words in self._caption)
        top.stylize("bold cyan" if self._lit else "bold")
        return (
            Text.assemble((a + rule, style), top, (rule * (width - 3 - top.cell_len) + b, style)),
            Text.assemble((side, style), " " * (width - 2), (side, style)),
            Text.assemble((c + rule * (width - 3 - foot.cell_len), style), foot, (rule + d, style)),
        )


def withhold(part: Widget, withheld: object = True) -> None:
    """Takes a part of a view out of the layout, or puts it back. CSS would restyle all inside it."""
    if part.has_class("withheld") != bool(withheld):
        part.set_class(bool(withheld), "withheld", update=False)
        part.styles.display = "none" if withheld else None


def _inset(words: str, width: int) -> Text:
    text = plain(words)
    return (
        Text.assemble(" ", fit(text, min(text.cell_len, width - 6)), " ") if words and width > 7 else Text()
    )
