"""The dialog with what ``gscp-tui compare`` prints, for a study and for marked runs."""

import asyncio
from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from gscp_tui.display.text import fit, plain
from gscp_tui.errors import InputError
from gscp_tui.studies.comparison import Comparison
from gscp_tui.studies.comparison_tables import Table, tables_of, write_comparison
from gscp_tui.ui.background import attempt
from gscp_tui.ui.view import View
from gscp_tui.ui.widgets.dialogs import Notice
from gscp_tui.ui.widgets.paths import ask_to_save

RANK = Binding("C", "rank", "compare", tooltip="Compare the solvers by rank and Wilcoxon tests")
_WIDEST, _MARGINS = 156, 6


def show_ranking(view: View, compare: Callable[[], Comparison]) -> None:
    """``compare`` runs in a thread, since it imports SciPy."""

    async def work() -> None:
        comparison = await asyncio.to_thread(compare)
        if not comparison.solvers:
            raise InputError(" ".join(comparison.notes))
        view.app.clear_notifications()
        view.app.push_screen(Ranking(comparison, min(view.app.size.width, _WIDEST) - _MARGINS))

    view.app.notify("Comparing…", timeout=2)
    attempt(view, "Not compared", work)


class Ranking(Notice):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("e", "export", "export as CSV or LaTeX")]

    def __init__(self, comparison: Comparison, width: int) -> None:
        lines = [line for table in tables_of(comparison) for line in (*_lines(table, width), Text())]
        super().__init__("The solvers, the best first", *lines, *(plain(n, "dim") for n in comparison.notes))
        self.add_class("wider" if max(line.cell_len for line in lines) > 110 - _MARGINS else "wide")
        self._comparison = comparison

    def action_export(self) -> None:
        ask_to_save(
            self.app,
            "Export the comparison",
            "The ending picks the format: .csv or .tex.",
            "ranks.tex",
            lambda path: write_comparison(self._comparison, [path], overwrite=True),
        )


def _lines(table: Table, width: int) -> list[Text]:
    """Where the names leave no room for the figures, they stand on a line above them."""
    rows = [[plain(cell, "bold dim") for cell in table.header], *([*map(plain, row)] for row in table.rows)]
    widths = [max(cell.cell_len for cell in column) for column in zip(*rows, strict=True)]
    fitted = [[fit(cell, widths[k], right=k in table.numbers) for k, cell in enumerate(row)] for row in rows]
    if sum(widths) + 2 * (len(widths) - 1) <= width:
        return [Text("  ").join(row) for row in fitted]
    names, lines = table.numbers.start, []
    for k, row in enumerate(fitted):
        lines += [plain(" against ".join(table.rows[k - 1][:names]), "bold")] if k else []
        lines.append(Text("  ").join([Text(), *row[names:]]))
    return lines
