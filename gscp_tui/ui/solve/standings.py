"""Where each listed instance stands, as rows on screen and as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich.text import Text

from gscp_tui.display.text import STATE_STYLES, brief, duration, number, percent, state_text
from gscp_tui.formats.endings import output_as
from gscp_tui.formats.export import as_text
from gscp_tui.runs.store.known import Known
from gscp_tui.ui.widgets.table import ColumnSpec, Row
from gscp_tui.ui.workspace.entries import Entry
from gscp_tui.ui.workspace.watch import OUTDATED

LIST_COLUMNS = (ColumnSpec(width=10, grow=1), ColumnSpec(width=11, right=True, optional=1))
TABLE_COLUMNS = (
    ColumnSpec("instance", 22, grow=1),
    ColumnSpec("status", 11),
    ColumnSpec("cost", 10, right=True),
    ColumnSpec("bound", 10, right=True, optional=2),
    ColumnSpec("gap", 7, right=True),
    ColumnSpec("time", 8, right=True),
    ColumnSpec(" solver", 9, optional=1),
)
TABLE_FROM_WIDTH = 54
_HEADER = "instance file groups resources state status cost bound gap seconds solver run".split()  # noqa: SIM905


def state_of(entry: Entry, known: Known | None) -> str:
    """In a word or two: what is going on, or else what is known."""
    if entry.error:
        return "bad file"
    if known is None:
        outdated = entry.content and (entry.runs_of_file or entry.watch)
        return OUTDATED if outdated else "" if entry.source else "unsaved"
    if known.going:
        return known.going.status.state
    if known.status != "unknown":
        return known.status
    return "failed" if known.best.status.state == "failed" else "unknown"


def list_cell(entry: Entry) -> Text:
    known = entry.known
    state = state_of(entry, known)
    if known and state in ("optimal", "feasible"):
        cost = number(known.cost) if len(number(known.cost)) <= 9 else brief(known.cost)
        return Text(f"{cost} ✓", "green") if state == "optimal" else Text(f"{cost}  ")
    return Text("no cover" if state == "infeasible" else state, _style(state))


def table_cells(entry: Entry) -> Row:
    """The time and the solver are those of the run that is going, or else of the best."""
    known = entry.known
    state = state_of(entry, known)
    if known is None:
        return [Text(state, _style(state))]
    _, info, status = known.going or known.best
    cost = number(known.cost) if len(number(known.cost)) <= 10 else brief(known.cost, 6)
    return [
        state_text(state),
        Text(cost, "bold" if known.status == "optimal" else ""),
        brief(known.bound, 6) if len(number(known.bound)) > 10 else number(known.bound),
        percent(known.gap),
        duration(status.seconds or None),
        Text(f" {info.settings.solver}", "dim"),
    ]


def _style(state: str) -> str:
    return "red" if state == "bad file" else STATE_STYLES.get(state, "dim")


def write_csv(entries: Sequence[Entry], path: Path) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_HEADER, *map(_csv_row, entries)])
    inputs = [file for entry in entries for file in entry.inputs]
    with output_as(".csv", path, overwrite=True, inputs=inputs) as file:
        file.write(text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "replace"))


def _csv_row(entry: Entry) -> Iterable[object]:
    known = entry.known
    row: list[object] = [as_text(entry.label), as_text(entry.source or "")]
    row += entry.content[1:] if entry.content else (None, None)
    if known is None:
        row.append(state_of(entry, known))
        return row + [None] * (len(_HEADER) - len(row))
    _, info, status = known.best
    gap = None if known.gap is None else round(known.gap, 9)
    row += [(known.going or known.best).status.state, known.status, known.cost, known.bound, gap]
    return [*row, status.seconds, info.settings.solver, info.id]
