"""The columns that stand for one skill each."""

from difflib import get_close_matches
from itertools import islice

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import SMALL, Column, highest
from gscp_tui.formats.tables.guess.terms import Terms
from gscp_tui.formats.tables.headings import says
from gscp_tui.formats.tables.table import GRID, Table

_IN_BOTH = "is in both tables, and may be a need"
_NO_SKILL = v.UNRELATED | v.LEVEL | v.TOTAL
_PLAIN = v.NAME | v.ID | v.COST | v.HAS | v.NEEDS
_WHEN = frozenset({"month", "week", "date", "from", "until"})
_OF_THE_ROW = v.STATUS | v.HERE | v.LIMITING | v.MUST | v.LEAST | v.MOST | v.LEVEL | v.SIZE | v.LOAD | v.ID
_OF_THE_ROW |= v.NEEDS | v.HOW_MANY - {"n"} | v.TOTAL


def find_known_skills(table: Table, other: Terms) -> None:
    """The columns whose heading the other table uses as a skill."""
    for column in table.skill_grid:
        named = headings.skill_in(column.heading, other.everything) or column.heading
        column.subject = column.subject or named or table.reference(column)
    exact = {column.key for column in table.columns}
    mentioned = other.pieces | other.elsewhere
    shared = []
    for column in table.open:
        if column is table.columns[0] and (not column.holds_marks or (column.is_common and column.amounts)):
            continue  # it may name the rows
        skill = headings.skill_in(column.heading, other.listed)
        is_shared = column.key in other.headed
        if skill is not None and (skill == column.heading or not (key(skill) in exact or is_shared)):
            if _may_be_listed_skill(table, column, skill):
                column.role, column.subject = "mark", skill
        elif not column.is_graded:
            continue
        elif skill := headings.skill_in(column.heading, other.headed):
            shared.append((column, skill))
        elif (skill := headings.skill_in(column.heading, mentioned)) and _may_be_a_skill(skill):
            column.role, column.subject = "mark", skill
    _judge_shared_headings(table, other, shared)


def _may_be_a_skill(name: str) -> bool:
    return not headings.is_common(name) or says(name, v.TRADES)


def _may_be_listed_skill(table: Table, column: Column, skill: str) -> bool:
    if says(skill, _PLAIN) or (skill != column.heading and column.is_common):
        return column.holds_marks or (column.is_graded and highest([column]) <= SMALL)
    is_plainly_named = table.kind == "resource" and skill == column.heading and not headings.is_heading(skill)
    return column.is_graded or is_plainly_named  # a cell that is no mark is then an error


def _is_no_level(column: Column) -> bool:
    """It says where something is."""
    is_named = column.mentions(v.COORDINATES) or column.says(("x", "y", "z"))
    return is_named and not column.holds_marks and not column.holds_small_numbers()


def _judge_shared_headings(table: Table, other: Terms, shared: list[tuple[Column, str]]) -> None:
    """Both tables can have a column of numbers, such as 'Experience', that is no skill."""
    both_list = other.listed and any(c.announces_skills and c.is_wordy for c in table.columns)
    numeric = [column for column, skill in shared if not other.headed[key(skill)].holds_marks]
    is_odd_one_out = len(numeric) == 1 < len(shared) - 1 and not numeric[0].stands_among(list(dict(shared)))
    doubtful = []
    for column, skill in shared:
        theirs = other.headed[key(skill)]
        are_marks = column.holds_marks and theirs.holds_marks
        if headings.made_of(skill, _OF_THE_ROW) or _is_no_level(column):
            continue
        if headings.words(column.heading)[-1:] in (("id",), ("code",)):
            if len(shared) == 1 and not both_list:
                column.role = "skills"
        elif both_list:
            if are_marks and column.sample and not headings.is_common(skill):
                table.ask_about(column, _IN_BOTH, "mark", "ignore")
        elif is_odd_one_out and column in numeric and column.sample and not headings.is_common(skill):
            doubtful.append((column, skill))
        elif are_marks or _may_be_a_skill(skill):
            column.role, column.subject = "mark", skill
        elif highest([column, theirs]) <= SMALL:
            doubtful.append((column, skill))
    grid = table.skill_grid
    for column, skill in doubtful:
        if column.stands_among(grid) and not says(skill, v.COST):
            column.role, column.subject = "mark", skill
        elif column.sample and (says(skill, v.COST) or (grid and not headings.mentions(skill, v.TIME))):
            table.ask_about(column, _IN_BOTH, "level", "count", "mark", "ignore")


def tell_levels_from_marks(table: Table) -> None:
    """One level above 1 makes every 1 in the resources' grid a level, and no longer a yes."""
    found = [column for column in table.having("mark") if not column.chosen]
    values = {value for column in found for value in column.distinct}
    if any(not cells.is_mark(value) and cells.is_grade(value) for value in values):
        table.give("level", (c for c in found if any(cells.level(value) is not None for value in c.distinct)))


def find_unneeded_skills(table: Table, columns: list[Column]) -> None:
    """Those of the resources' columns that are part of the grid though no group names them."""
    if table.lists and not table.skill_grid:
        return
    has_levels, all_are_needed = bool(table.having("level")), table.options.needs_all
    top = max(SMALL, highest(table.having("level")))
    for column in (each for each in columns if each.heading and each.share(cells.is_grade) == 1):
        is_other = column.made_of(_NO_SKILL, v.LEAST, v.MOST, v.PERIOD) or _is_no_level(column)
        if is_other or (column.says(_PLAIN) and not table.having("cost")):
            continue
        if column.holds_marks:
            column.role = "level" if has_levels and any(map(cells.level, column.sample)) else "mark"
        elif column.mentions(_WHEN):
            continue
        elif highest([column]) <= top and (has_levels or all_are_needed):
            column.role = "level" if has_levels else "mark"
        elif all_are_needed:
            table.ask_about(column, "may hold the levels of a skill", "level", "ignore")
        if column.role in GRID:
            column.subject = column.heading
    if all_are_needed:
        tell_levels_from_marks(table)


def find_unheld_needs(table: Table, offered: Terms) -> None:
    """Columns of the groups' grid that name no resource's skill. A misspelt need must not drop out."""
    grid = table.skill_grid
    if table.lists and not grid:
        return
    known = list(islice((*offered.headed, *offered.listed), 2000))
    has_numbers = highest(grid) > 1
    for column in table.open:
        is_trade = column.says(v.TRADES) and column.share(cells.is_grade) == 1
        if not column.heading or _is_no_level(column) or (column.is_common and not is_trade):
            continue
        marks, grades = column.share(cells.is_mark), column.share(cells.is_grade)
        is_misspelt = grades >= 0.5 and get_close_matches(column.key, known, 1, 0.8)
        is_marked = marks == 1 or (marks >= 0.5 and grades < 1)
        is_alike = is_marked or (has_numbers and grades == 1 and highest([column]) <= SMALL)
        asks_for_nobody = column.holds_marks and not any(map(cells.mark, column.filled))
        has_gaps = column.holds_small_numbers() and not all(map(cells.level, column.distinct))
        if is_misspelt or is_trade or asks_for_nobody or (is_marked and not grid):
            column.role, column.subject = "mark", column.heading
        elif is_marked or (is_alike and (column.stands_among(grid) or has_gaps)):
            table.ask_about(column, "looks like a need, but no resource has such a skill", "mark", "ignore")
