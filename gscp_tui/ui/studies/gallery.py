"""A study's figures: all side by side where there is room, else one at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rich.text import Text
from textual import events
from textual.message import Message

from gscp_tui.display.drawing import draw_chart
from gscp_tui.display.studies import chart_of
from gscp_tui.display.terminal import terminal_of
from gscp_tui.display.text import fit, hint, plain, wrapped
from gscp_tui.studies.figures import Figure
from gscp_tui.ui.widgets.lines import Lines

_LEAST_WIDTH, _LEAST_HEIGHT, _GAP = 42, 13, 3
_WELCOME = (
    "A study runs solvers on many instances and plots the outcome. It goes on after you quit.",
    "",
    "No study yet. Press `r` to run the paper's seven figures, or a study of your own.",
)


class Gallery(Lines, can_focus=True):
    DEFAULT_CSS = "Gallery { height: 1fr; }"

    @dataclass
    class Picked(Message):
        index: int
        twice: bool

    def __init__(self, **widget: Any) -> None:
        super().__init__(**widget)
        self.figures: Sequence[Figure] = ()
        self.chosen = 0
        self.zoomed = False
        self._style = {"ascii_only": terminal_of(self.app).ascii_only, "markers": self.app.no_color}
        self._plots: dict[int, tuple[object, list[Text]]] = {}
        self._room = (0, 0)

    def grid(self, count: int | None = None) -> tuple[int, int] | None:
        """The columns and rows that give the best-shaped cells; None if the figures do not all fit."""
        count = len(self.figures) if count is None else count
        width, height = self._room
        shapes = [(columns, math.ceil(count / columns)) for columns in range(1, count + 1)]
        fitting = [(c, r) for c, r in shapes if width // c >= _LEAST_WIDTH and height // r >= _LEAST_HEIGHT]
        if count < 2 or not fitting:
            return None
        return max(fitting, key=lambda shape: min(width / shape[0], 3.5 * height / shape[1]))

    def prepare(self, figures: Sequence[Figure]) -> None:
        """Draws ahead of ``redraw``, so that a thread and not the keyboard waits for the plots."""
        grid = None if self.zoomed else self.grid(len(figures))
        for k, figure in enumerate(figures):
            if grid or k == self.chosen:
                self._plot(k, figure, *self._plot_size(grid))

    def draw(self, width: int, height: int) -> list[Text]:
        self._room = (width, height)
        if not self.figures:
            return _welcome(width, height)
        grid = None if self.zoomed else self.grid()
        size = self._plot_size(grid)
        if grid is None:
            return self._plot(self.chosen, self.figures[self.chosen], *size)
        cells = [self._cell(k, *size) for k in range(len(self.figures))]
        rows = (cells[first : first + grid[0]] for first in range(0, len(cells), grid[0]))
        return [Text(" " * _GAP).join(parts) for row in rows for parts in zip(*row, strict=True)]

    def _plot_size(self, grid: tuple[int, int] | None) -> tuple[int, int]:
        """In a grid, a cell also has a title above and a blank line below."""
        width, height = self._room
        return ((width + _GAP) // grid[0] - _GAP, (height + 1) // grid[1] - 2) if grid else (width, height)

    def _cell(self, k: int, width: int, height: int) -> list[Text]:
        figure = self.figures[k]
        title = plain(f" {k + 1} {figure.spec.title} ", "bold reverse cyan" if k == self.chosen else "bold")
        lines = [title, *self._plot(k, figure, width, height)]
        return [fit(line, width) for line in lines + [Text()] * (height + 2 - len(lines))]

    def _plot(self, k: int, figure: Figure, width: int, height: int) -> list[Text]:
        drawn_for, lines = self._plots.get(k, (None, []))
        if drawn_for != (figure, width, height) and width > 0 and height > 0:
            lines = draw_chart(chart_of(figure), width, height, **self._style)
            self._plots[k] = (figure, width, height), lines
        return lines

    def on_click(self, event: events.Click) -> None:
        at, grid = event.get_content_offset(self), None if self.zoomed else self.grid()
        index = self.chosen
        if at and grid:
            width, height = self._plot_size(grid)
            index = at.y // (height + 2) * grid[0] + min(grid[0] - 1, at.x // (width + _GAP))
        if index < len(self.figures):
            self.post_message(self.Picked(index, event.chain == 2))


def _welcome(width: int, height: int) -> list[Text]:
    lines = [line for words in _WELCOME for line in wrapped(hint(words), min(width, 70))]
    margin = " " * max(0, (width - 70) // 2)
    return [Text()] * max(0, (height - len(lines)) // 3) + [Text.assemble(margin, line) for line in lines]
