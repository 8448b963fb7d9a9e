"""The columns that give the level of a row's skill or need."""

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.evidence import Rows, holds_marks, holds_small_numbers
from gscp_tui.formats.tables.headings import mentions, says
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table


def _holds_grades(column: Column) -> bool:
    """One in a cell, or a list of them to go with a list of skills."""
    return bool(column.sample or column.faults) and (
        column.share(lambda value: cells.is_grade(value) or all(map(cells.is_grade, lists.split(value))))
        >= 0.5
    )


def _rates_skills(column: Column) -> bool:
    """'Min level' does, and 'Risk level' does not."""
    further = v.LEAST, v.NEEDS, v.HAS, v.SEAT, {"experience", "primary", "secondary", "target"}
    return headings.made_of(column.heading, v.LEVEL, *further) and _holds_grades(column)


def find_need_ratings(table: Table, rows: Rows) -> None:
    if not table.having("rating"):
        _take(table, list(filter(_rates_skills, table.open)), rows)
    for column in table.open if rows.repeats and not table.having("rating") else ():
        is_said_in_words = column.sample and not all(value.strip().isdigit() for value in column.filled)
        if headings.made_of(column.heading, v.MUST) and is_said_in_words and holds_marks(column):
            column.role = "rating"


def find_skill_ratings(table: Table, rows: Rows, is_single: bool, needs_have_levels: bool) -> None:
    """``is_single``: a row names one skill. A level for a whole list counts only if needs have levels."""
    listing = table.having(*LISTS)
    if table.having("rating", "level") or not table.having(*LISTS, *GRID):
        return
    is_long = is_single and (rows.repeats or says(listing[0].heading, ("skill", "language")))
    rating = [column for column in table.open if mentions(column.heading, v.LEVEL) and _holds_grades(column)]
    fitting = list(filter(_rates_skills, rating))
    if is_long:
        held = [each for each in table.open if rows.repeats and says(each.heading, v.HOLDS) and each.sample]
        _take(table, fitting or rating or list(filter(holds_marks, held)), rows)
    elif needs_have_levels or len(fitting) == len(listing) > 1:
        _take(table, fitting, rows)
    else:
        _take(
            table,
            [
                each
                for each in fitting
                if any(len(lists.split(value)) > 1 for value in each.sample if not cells.is_grade(value))
            ],
            rows,
        )
    for column in table.open if is_long and not table.having("rating") else ():
        if (
            rows.varies(column)
            and holds_small_numbers(column)
            and not mentions(column.heading, v.UNRELATED | v.ID)
        ):
            table.ask_role(column, "may be the level of each row's skill", "rating", "ignore")


def _take(table: Table, candidates: list[Column], rows: Rows) -> None:
    """One for each list. For a single list, one that differs between a name's rows, and the nearest."""
    listing = table.having(*LISTS)
    if len(listing) == 1:
        candidates = sorted(
            candidates, key=lambda each: (not rows.varies(each), abs(each.index - listing[0].index))
        )
    for column in candidates[: max(1, len(listing))]:
        column.role = "rating"
