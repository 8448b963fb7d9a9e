"""The resources' columns of availability, limits, and who goes where and with whom."""

from collections.abc import Set

from gscp_tui.formats.tables import cells, headings, presence
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.evidence import SMALL, holds_marks, holds_small_numbers, is_mark
from gscp_tui.formats.tables.headings import made_of, mentions, says
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.table import Column, Table

_WORKING = frozenset({"work", "keep", "go", "same", "always", "should", "do", "does", "don"})


def naming(column: Column, names: Set[str]) -> float:
    """The share of its cells that list only these names."""
    syntax = Syntax(names=names)
    if not column.sample:
        return 0.0
    return column.share(lambda value: all(key(part) in names for part in syntax.parts(value)))


def find_pins(table: Table, groups: Set[str]) -> None:
    """Before the names and lists, so that these columns are not taken for one."""

    def may_be_a_group(value: str) -> bool:  # and no PIN code
        return key(value) in groups or not value.strip().isdigit()

    for column in table.open:
        if says(column.heading, v.FORBID):
            column.role = "forbid"
        elif says(column.heading, v.PIN) and column.share(may_be_a_group) > 0.5:
            column.role = "pin"


def find_choices(table: Table, groups: Set[str]) -> None:
    """Such as 'First choice' and 'Second choice', above the names of groups."""
    found = [each for each in table.open if mentions(each.heading, v.RANK) and naming(each, groups) >= 0.5]
    has_skills = any(headings.announces_skills(each.heading) for each in table.columns)
    for column in found if len(found) > has_skills else ():
        column.role = "choice"


def find_resource_rules(table: Table, resources: Set[str], groups: Set[str], sets_max_groups: bool) -> None:
    for column in table.open:
        _find_reference(table, column, resources, groups)
        if not column.role and not column.settled:
            _find_availability(table, column)
        if not column.role:
            _find_limit(table, column, len(groups), sets_max_groups)


def _find_reference(table: Table, column: Column, resources: Set[str], groups: Set[str]) -> None:
    heading = column.heading
    if not mentions(
        heading, v.NEGATION | v.WITH | v.COMPANION | v.ALLOWED | v.MUST | {"can", "same", "fixed", "locked"}
    ):
        return
    if mentions(heading, v.WISHED) or made_of(heading, v.COUNTER, v.RESOURCE, v.GROUP, v.UNRELATED):
        return
    is_negative = mentions(heading, v.NEGATION - {"no"}) or headings.words(heading)[0] == "no"
    is_plain = not headings.rest(heading, v.NEGATION, v.WITH, v.MUST, _WORKING, v.GROUP, {"as", "from"})
    says_with = mentions(heading, v.WITH | {"same", "apart"})
    is_marks = bool(column.sample) and holds_marks(column) and not (says_with and is_plain)
    if is_marks:
        return
    names_people, names_groups = naming(column, resources), naming(column, groups)
    if names_groups > names_people or (names_groups and not says_with and mentions(heading, v.GROUP)):
        if is_negative:
            column.role = "forbid"
        elif mentions(heading, v.ALLOWED | {"can"}):
            column.role = "allow"
        elif mentions(heading, v.MUST | {"fixed", "locked"}):
            column.role = "pin"
    elif (names_people and is_negative) or (is_plain and says_with):
        column.role = "apart" if is_negative else "together"
    elif names_people and mentions(heading, v.WITH | v.COMPANION):
        table.ask_role(column, "names other resources", "together", "apart", "ignore")


def _find_availability(table: Table, column: Column) -> None:
    heading = column.heading
    further = (
        v.RESOURCE,
        v.KINDS_OF_ABSENCE,
        v.STATUS,
        {"current", "now", "today", "employment", "work", "flag", "y", "n", "yes", "no"},
    )
    is_negated = made_of(heading, v.HERE, {"not"}, *further) and mentions(heading, {"not"})
    if not column.sample and not column.faults:
        column.role = "available" if says(heading, v.HERE) else ""
    elif is_negated or made_of(heading, v.AWAY, *further) or says(heading, v.AWAY_AS_STATUS):
        if all(is_mark(value) or presence.is_away(value) for value in column.filled):
            column.role = "away"
        elif column.share(cells.level) < 0.5 or column.share(cells.is_date):
            table.ask_role(column, "may say who is away", "away", "ignore")
    elif made_of(heading, v.HERE | v.STATUS, v.TIME, v.LOAD, {"percent", "pct"}, *further):
        _judge_status(table, column)
    elif mentions(heading, v.HERE) and holds_marks(column) and not all(map(cells.mark, column.distinct)):
        table.ask_role(column, "may say who is available", "available", "ignore")
    elif column.share(cells.is_grade) < 0.5 and any(map(presence.says_only_away, column.filled[:5000])):
        if all(presence.says_only_away(value) or presence.is_here(value) for value in column.filled):
            column.role = "available"
        else:
            table.ask_role(column, "says that some are away", "available", "ignore")


def _judge_status(table: Table, column: Column) -> None:
    heading = column.heading
    if not mentions(heading, v.HERE) and all(value.strip().isdigit() for value in column.filled):
        if holds_marks(column) and len(column.filled) > 1:
            table.ask_role(column, "may say who is available", "available", "away", "ignore")
        return
    unknown = [value for value in column.filled if presence.of(value) is None]
    if len(unknown) == len(column.filled) and not column.faults and not any(map(presence.is_taken, unknown)):
        return
    if not unknown and mentions(heading, v.TIME) and holds_marks(column) and not holds_small_numbers(column):
        table.ask_role(column, "may say who is available", "available", "ignore")
    else:
        column.role = "available"


def _find_limit(table: Table, column: Column, groups: int, sets_max_groups: bool) -> None:
    heading = column.heading
    if (
        made_of(heading, v.MUST, v.PLACED, v.RESOURCE, {"y", "n", "yes", "no"})
        and column.share(is_mark) >= 0.5
    ):
        column.role = "required"
    elif (
        mentions(heading, v.MUST)
        and column.sample
        and holds_marks(column)
        and mentions(heading, v.PLACED | {"must"})
    ):
        table.ask_role(column, "may say who must be placed", "required", "ignore")
    elif table.having("max_groups") or not mentions(
        heading, v.MOST | {"concurrent", "parallel", "simultaneous", "once"}
    ):
        return
    elif column.share(lambda value: cells.whole(value) is not None or cells.is_unlimited(value)) >= 0.5:
        rest = headings.rest(
            heading, v.MOST, v.ASSIGNMENTS, v.HOW_MANY, v.RESOURCE, {"once", "allowed", "active"}
        )
        if mentions(heading, v.ASSIGNMENTS) and not rest:
            column.role = "max_groups"
        elif holds_small_numbers(column, max(SMALL // 2, groups)) and not holds_marks(column):
            is_open = mentions(heading, v.ASSIGNMENTS) or set(rest) <= v.LOAD
            if is_open and not sets_max_groups:
                table.ask_role(column, "may be the most groups that each can join", "max_groups", "ignore")
