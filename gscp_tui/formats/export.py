"""A result as JSON, CSV, xlsx, or text for the clipboard. Names stay text in all of them."""

import csv
import io
import json
from collections.abc import Callable, Iterable
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats.atomic import output_file
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.text import printable
from gscp_tui.model.verify import first_violation, uncovered_by_name

Row = list[str | float | None]


def export(
    instance: Instance,
    result: Result,
    path: str | Path,
    overwrite: bool = False,
    inputs: Iterable[str | Path] = (),
) -> None:
    """Writes the result in the format that the path's ending names."""
    writer = WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(f"the name must end in {', '.join(WRITERS)}", file=path)
    data = writer(instance, result)
    with output_file(path, overwrite=overwrite, inputs=inputs) as file:
        file.write(data)


def clipboard_text(instance: Instance, result: Result) -> str:
    """Separated by tabs, so that it pastes into cells."""
    return _delimited(_rows(instance, result), "\t")


def _check_exportable(instance: Instance, result: Result) -> None:
    if result.assignment is None:
        why = f"no cover exists: {result.reason}" if result.reason else "no cover has been found yet"
        raise InputError(f"there is nothing to export, because {why}")
    if wrong := first_violation(instance, instance.assignment(result.assignment), bool(result.uncovered)):
        raise InputError(f"the result does not fit the instance: {wrong}")


def _rows(instance: Instance, result: Result) -> list[Row]:
    """A header, then a row for each resource in use and one for what each group lacks."""
    _check_exportable(instance, result)
    pairs = instance.assignment(result.assignment or {})
    costs = instance.costs.at(pairs.resources, pairs.groups).tolist()
    teams: list[list[tuple[int, float]]] = [[] for _ in instance.groups]
    for j, i, cost in zip(pairs.resources.tolist(), pairs.groups.tolist(), costs, strict=True):
        teams[i].append((j, int(cost) if cost.is_integer() else cost))
    lacking = uncovered_by_name(instance, pairs)
    rows: list[Row] = [["group", "resource", "cost", "covers", "uncovered"]]
    for i, group in enumerate(instance.groups):
        needs = set(instance.needs.row(i).tolist())
        for j, cost in teams[i]:
            covers = "; ".join(instance.skills[s] for s in instance.has.row(j).tolist() if s in needs)
            rows.append([group, instance.resources[j], cost, covers, None])
        if group in lacking:
            rows.append([group, None, None, None, "; ".join(lacking[group])])
    return rows if lacking else [row[:-1] for row in rows]


def _delimited(rows: list[Row], separator: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue()


def as_text(name: str) -> str:
    """For a CSV cell: an apostrophe goes before whatever a spreadsheet would run as a formula."""
    name = printable(name)
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name


def _json(instance: Instance, result: Result) -> bytes:
    _check_exportable(instance, result)
    return (json.dumps(result.to_dict(), indent=2) + "\n").encode()


def _csv(instance: Instance, result: Result) -> bytes:
    text = _delimited(_rows(instance, result), ",")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8


def _xlsx(instance: Instance, result: Result) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    facts = result.to_dict()
    summary: list[Row] = [["instance", instance.name]]
    summary += [[key, value] for key, value in facts.items() if isinstance(value, str | int | float)]
    sheets = {"Assignment": _rows(instance, result), "Summary": summary}
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for letter, column in zip("ABCDE", zip(*rows, strict=True), strict=False):
            sheet.column_dimensions[letter].width = 3 + min(60, max(len(str(value)) for value in column))
        for k, row in enumerate(rows):
            cells = [WriteOnlyCell(sheet, printable(v)[:32767] if isinstance(v, str) else v) for v in row]
            for cell in cells:
                if isinstance(cell.value, str):
                    cell.data_type = "s"  # openpyxl takes text that starts with "=" for a formula
                    cell.quotePrefix = as_text(cell.value) != cell.value
                if k == 0:
                    cell.font = Font(bold=True)
            sheet.append(cells)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


WRITERS: dict[str, Callable[[Instance, Result], bytes]] = {".json": _json, ".csv": _csv, ".xlsx": _xlsx}
