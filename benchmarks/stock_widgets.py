"""The dashboard with one kind of its widgets replaced by Textual's: ``KIND [dashboard arguments]``.

Each replacement shows the same content, and does just enough for the keys that ``widgets.py`` presses.
"""

import sys
from typing import Any

from rich.text import Text
from textual import widgets
from textual.widget import Widget

from gscp_tui.cli.main import main
from gscp_tui.ui.widgets import pane, reader, table


def stock_border() -> None:
    def set_caption(self: pane.Pane, beside_title: str = "", foot: str = "") -> None:
        if (caption := (f"{self.title} {beside_title}", foot)) != self._caption:
            self._caption = self.border_title, self.border_subtitle = caption

    css = "Pane { padding: 0 1; border: round gray; &:focus-within { border: round cyan; } }"
    pane.Pane.DEFAULT_CSS += css
    pane.Pane.render_lines, pane.Pane.render = Widget.render_lines, Widget.render
    pane.Pane.set_caption, pane.Pane.light = set_caption, lambda self, lit: None


def stock_footer() -> None:
    from gscp_tui.ui import view

    view.KeyBar = widgets.Footer


def stock_tabs() -> None:
    from gscp_tui.ui import view

    class TopLine(widgets.Tabs, can_focus=False):
        def __init__(self) -> None:
            super().__init__(*view.VIEWS)

        def redraw(self) -> None:
            pass

    view.Tabs = TopLine


def stock_log() -> None:
    class Reader(widgets.RichLog):
        def __init__(self, *paragraphs: reader.Paragraph, follow: bool = False, **widget: Any) -> None:
            super().__init__(wrap=True, min_width=1, auto_scroll=follow, **widget)
            self._paragraphs: list[reader.Paragraph] = []

        def show(self, paragraphs: list[reader.Paragraph], rewind: bool = False) -> None:
            if paragraphs != self._paragraphs:
                self._paragraphs = paragraphs
                self.clear()
                for each in paragraphs:
                    self.write(each if isinstance(each, Text) else Text.assemble(*each))

    reader.Reader = Reader


def stock_table() -> None:
    class LazyTable(table.LazyTable):
        def __init__(self, *arguments: Any, **widget: Any) -> None:
            super().__init__(*arguments, **widget)
            self._inner = widgets.DataTable(cursor_type="row")
            self._inner.can_focus = False

        def draw(self, width: int, height: int) -> list[Text]:
            return []

        def compose(self) -> Any:
            yield self._inner

        def show(self, count: int, row: Any, cursor: int | None = None) -> None:
            self.count, self.cursor = count, cursor or 0
            self._inner.clear(columns=True)
            for column in self.columns:
                self._inner.add_column(column.title, width=column.width)
            cells = (row(k)[: len(self.columns)] for k in range(count))
            self._inner.add_rows([cell(40) if callable(cell) else cell for cell in each] for each in cells)
            self._inner.move_cursor(row=self.cursor)

    table.LazyTable = LazyTable


KINDS = {
    "none": lambda: None,
    "border": stock_border,
    "Footer": stock_footer,
    "Tabs": stock_tabs,
    "RichLog": stock_log,
    "DataTable": stock_table,
}

if __name__ == "__main__":
    KINDS[sys.argv[1]]()
    from gscp_tui.ui import app

    app.compile_ahead = lambda: None  # a compiler would disturb the measurement
    sys.exit(main(sys.argv[2:]))
