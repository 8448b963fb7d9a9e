"""The columns that stand for one skill each."""

from difflib import get_close_matches
from itertools import islice

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.evidence import (
    SMALL,
    highest,
    holds_drawn_marks,
    holds_marks,
    holds_small_numbers,
    is_mark,
    stands_among,
)
from gscp_tui.formats.tables.guess.terms import Terms, is_graded, is_wordy
from gscp_tui.formats.tables.headings import says
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table

_PLAIN = v.NAME | v.ID | v.COST | v.HAS | v.NEEDS
_WHEN = frozenset({"month", "week", "date", "from", "until"})
_OF_THE_ROW = v.STATUS | v.HERE | v.LIMITING | v.MUST | v.LEAST | v.MOST | v.LEVEL | v.SIZE | v.LOAD | v.ID


def find_known_skills(table: Table, other: Terms) -> None:
    """The columns whose heading the other table uses as a skill."""
    for column in table.having(*GRID):
        named = headings.skill_in(column.heading, other) or column.heading
        column.subject = column.subject or named or table.reference(column)
    exact = {key(column.heading) for column in table.columns}
    mentioned = other.pieces | other.elsewhere
    shared = []
    for column in table.open:
        if column is table.columns[0] and not (holds_drawn_marks(column) or _cannot_name_rows(column)):
            continue
        skill = headings.skill_in(column.heading, other.listed)
        is_shared = key(column.heading) in other.headed
        if skill is not None and (skill == column.heading or not (key(skill) in exact or is_shared)):
            if _may_be_listed_skill(table, column, skill):
                column.role, column.subject = "mark", skill
        elif not is_graded(column):
            continue
        elif skill := headings.skill_in(column.heading, other.headed):
            shared.append((column, skill))
        elif (skill := headings.skill_in(column.heading, mentioned)) and (
            not headings.is_common(skill) or says(skill, v.TRADES)
        ):
            column.role, column.subject = "mark", skill
    _judge_shared_headings(table, other, shared)


def _cannot_name_rows(column: Column) -> bool:
    return holds_marks(column) and not headings.is_common(column.heading)


def _may_be_listed_skill(table: Table, column: Column, skill: str) -> bool:
    if says(skill, _PLAIN) or (skill != column.heading and headings.is_common(column.heading)):
        return holds_marks(column) or (is_graded(column) and highest([column]) <= SMALL)
    is_plainly_named = table.kind == "resource" and skill == column.heading and not headings.is_heading(skill)
    return is_graded(column) or is_plainly_named  # a cell that is no mark is then an error


def _is_no_level(column: Column) -> bool:
    """It says where something is."""
    is_named = headings.mentions(column.heading, v.COORDINATES) or says(column.heading, ("x", "y", "z"))
    return is_named and not holds_marks(column) and not holds_small_numbers(column)


def _judge_shared_headings(table: Table, other: Terms, shared: list[tuple[Column, str]]) -> None:
    """Both tables can have a column of numbers, such as 'Experience', that is no skill."""
    both_list = bool(other.listed) and any(
        headings.announces_skills(column.heading) and is_wordy(column) for column in table.columns
    )
    numeric = [column for column, skill in shared if not holds_marks(other.headed[key(skill)])]
    is_odd_one_out = len(numeric) == 1 < len(shared) - 1 and not stands_among(
        numeric[0], [each for each, _ in shared]
    )
    doubtful = []
    for column, skill in shared:
        theirs = other.headed[key(skill)]
        are_marks = holds_marks(column) and holds_marks(theirs)
        if headings.made_of(skill, _OF_THE_ROW | v.NEEDS | v.HOW_MANY - {"n"} | v.TOTAL) or _is_no_level(
            column
        ):
            continue
        if headings.words(column.heading)[-1:] in (("id",), ("code",)):
            if len(shared) == 1 and not both_list:
                column.role = "skills"
        elif both_list:
            if are_marks and column.sample and not headings.is_common(skill):
                table.ask_role(
                    column, "is in both tables, beside their lists, and may be a need", "mark", "ignore"
                )
        elif is_odd_one_out and column in numeric and column.sample and not headings.is_common(skill):
            doubtful.append((column, skill))
        elif are_marks or not headings.is_common(skill) or says(skill, v.TRADES):
            column.role, column.subject = "mark", skill
        elif highest([column, theirs]) <= SMALL:
            doubtful.append((column, skill))
    grid = table.having(*GRID)
    for column, skill in doubtful:
        if stands_among(column, grid) and not says(skill, v.COST):
            column.role, column.subject = "mark", skill
        elif column.sample and (says(skill, v.COST) or (grid and not headings.mentions(skill, v.TIME))):
            table.ask_role(column, "is in both tables, and may be a need", "level", "count", "mark", "ignore")


def tell_levels_from_marks(table: Table) -> None:
    """One level above 1 makes every 1 in the resources' grid a level, and no longer a yes."""
    found = [column for column in table.having("mark") if not column.chosen]
    values = {value for column in found for value in column.distinct}
    if any(not is_mark(value) and cells.is_grade(value) for value in values):
        for column in found:
            if any(cells.level(value) is not None for value in column.distinct):
                column.role = "level"


def find_unneeded_skills(table: Table, columns: list[Column], all_are_needed: bool) -> None:
    """Those of the resources' columns that are part of the grid though no group names them."""
    if table.having(*LISTS) and not table.having(*GRID):
        return
    has_levels = bool(table.having("level"))
    top = max(SMALL, highest(table.having("level")))
    graded = [
        column
        for column in columns
        if column.heading
        and column.share(cells.is_grade) == 1
        and not headings.made_of(column.heading, v.UNRELATED | v.LEVEL | v.TOTAL, v.LEAST, v.MOST, v.PERIOD)
        and not _is_no_level(column)
        and (holds_marks(column) or not headings.mentions(column.heading, _WHEN))
        and not (says(column.heading, _PLAIN) and not table.having("cost"))
    ]
    for column in graded:
        if holds_marks(column):
            column.role = "level" if has_levels and any(map(cells.level, column.sample)) else "mark"
        elif highest([column]) <= top and (has_levels or all_are_needed):
            column.role = "level" if has_levels else "mark"
        elif all_are_needed:
            table.ask_role(column, "may hold the levels of a skill", "level", "ignore")
        if column.role in GRID:
            column.subject = column.heading
    if all_are_needed:
        tell_levels_from_marks(table)


def find_unheld_needs(table: Table, offered: Terms) -> None:
    """Columns of the groups' grid that name no resource's skill. A misspelt need must not drop out."""
    grid = table.having(*GRID)
    if table.having(*LISTS) and not grid:
        return
    known = list(islice((*offered.headed, *offered.listed), 2000))
    has_numbers = highest(grid) > 1
    for column in table.open:
        heading = column.heading
        is_trade = says(heading, v.TRADES) and column.share(cells.is_grade) == 1
        if not heading or _is_no_level(column) or (headings.is_common(heading) and not is_trade):
            continue
        marks, grades = column.share(is_mark), column.share(cells.is_grade)
        is_misspelt = grades >= 0.5 and get_close_matches(key(heading), known, 1, 0.8)
        is_marked = marks == 1 or (marks >= 0.5 and grades < 1)
        is_alike = is_marked or (has_numbers and grades == 1 and highest([column]) <= SMALL)
        asks_for_nobody = holds_marks(column) and not any(map(cells.mark, column.filled))
        has_gaps = not all(map(cells.level, column.distinct))
        if is_misspelt or is_trade or asks_for_nobody or (is_marked and not grid):
            column.role, column.subject = "mark", heading
        elif (
            is_marked
            or (is_alike and stands_among(column, grid))
            or (is_alike and has_gaps and holds_small_numbers(column))
        ):
            table.ask_role(column, "looks like a need, but no resource has such a skill", "mark", "ignore")
