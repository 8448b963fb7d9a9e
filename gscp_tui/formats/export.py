"""A result as JSON, CSV, xlsx, or text for the clipboard. Names stay text in all of them."""

import csv
import io
import json
from collections.abc import Callable, Iterable
from itertools import zip_longest
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats.endings import output_as
from gscp_tui.formats.plan_rows import HANDOUT_HEADINGS, handout_sheets, plan_rows
from gscp_tui.formats.reading import blamed_on
from gscp_tui.formats.rota import edition
from gscp_tui.formats.xlsx import FORMULA_STARTS, Row, workbook_bytes
from gscp_tui.model.alternatives import as_results, wrong_alternative
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.text import printable
from gscp_tui.model.verify import first_violation

RUN_LABEL, EDITION_LABEL = "Plan", "edition"


def export(
    instance: Instance,
    result: Result,
    path: str | Path,
    overwrite: bool = False,
    inputs: Iterable[str | Path] = (),
    handout: bool = False,
) -> None:
    """Writes the result in the format that the path's ending names, or as a workbook to print or send."""
    writers = {".xlsx": _handout} if handout else WRITERS
    writer = writers.get(suffix := Path(path).suffix.lower())
    if writer is None:
        raise InputError(f"the name must end in {', '.join(writers)}", file=path)
    check_exportable(instance, result)
    with blamed_on(path):
        data = writer(instance, result)
    with output_as(suffix, path, overwrite=overwrite, inputs=inputs) as file:
        file.write(data)


def clipboard_text(instance: Instance, result: Result) -> str:
    """Separated by tabs, so that it pastes into cells."""
    check_exportable(instance, result)
    return _delimited(_with_warnings(_all_rows(instance, result), result), "\t")


def check_exportable(instance: Instance, result: Result) -> None:
    if result.assignment is None:
        why = f"no cover exists: {result.reason}" if result.reason else "no cover has been found yet"
        raise InputError(f"there is nothing to export, because {why}")
    if wrong := first_violation(instance, instance.assignment(result.assignment), bool(result.uncovered)):
        raise InputError(f"the result does not fit the instance: {wrong}")
    if wrong := wrong_alternative(instance, result.alternatives or []):
        raise InputError(f"the result does not fit the instance: {wrong}")


def _all_rows(instance: Instance, result: Result) -> list[Row]:
    """With alternatives, the rows of each in turn, numbered in a first column."""
    if not result.alternatives:
        return _rows(instance, result)
    plans = [_rows(instance, each) for each in as_results(result)]
    numbered: list[Row] = [[number, *row] for number, rows in enumerate(plans, 1) for row in rows[1:]]
    return [["alternative", *plans[0][0]], *numbered]


def _rows(instance: Instance, result: Result) -> list[Row]:
    return plan_rows(instance, instance.assignment(result.assignment or {}))


def _with_warnings(rows: list[Row], result: Result) -> list[Row]:
    """Text has no second sheet, so they stand in a further column of the first row."""
    if not result.warnings:
        return rows
    blank: Row = [None] * len(rows[0])
    beside = ("warnings", " | ".join(result.warnings))
    return [[*(row or blank), cell] for row, cell in zip_longest(rows, beside)]


def _delimited(rows: list[Row], separator: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue()


def as_text(name: str) -> str:
    """For a CSV cell: an apostrophe goes before whatever a spreadsheet would run as a formula."""
    name = printable(name)
    return f"'{name}" if name.lstrip().startswith(FORMULA_STARTS) else name


def _json(instance: Instance, result: Result) -> bytes:
    return (json.dumps(result.to_dict(), indent=2) + "\n").encode()


def _csv(instance: Instance, result: Result) -> bytes:
    text = _delimited(_with_warnings(_all_rows(instance, result), result), ",")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8


def _xlsx(instance: Instance, result: Result) -> bytes:
    facts = result.to_dict()
    summary: list[Row] = [["instance", instance.name]]
    summary += [[key, value] for key, value in facts.items() if isinstance(value, str | int | float)]
    summary += [[part, cost] for part, cost in (result.costs or {}).items()]
    sheets = {"Assignment": _rows(instance, result), "Summary": summary}
    if result.hours and instance.is_timed:
        sheets["Hours"] = [["resource", "hours"]]
        sheets["Hours"] += [[name, hours] for name, hours in result.hours.items()]
    if result.alternatives:
        sheets["Alternatives"] = _all_rows(instance, result)
    if result.warnings:
        sheets["Warnings"] = [[each] for each in ("warnings", *result.warnings)]
    return workbook_bytes(sheets, lists=("covers", "uncovered"))


def _handout(instance: Instance, result: Result) -> bytes:
    """The run's id tells one week's handouts apart, and lets ``check`` find what was edited."""
    sheets = handout_sheets(instance, instance.assignment(result.assignment or {}))
    marks = [f"{RUN_LABEL} {result.run}"] if result.run else []
    if instance.has_times.any():
        marks.append(f"{EDITION_LABEL} {edition(result.assignment or {})}")
    title = [instance.name, *([", ".join(marks)] if marks else [])]
    return workbook_bytes(sheets, lists=[HANDOUT_HEADINGS["covers"]], title=title)


WRITERS: dict[str, Callable[[Instance, Result], bytes]] = {".json": _json, ".csv": _csv, ".xlsx": _xlsx}
