"""The resources' columns of availability, limits, and who goes where and with whom."""

from collections.abc import Set

from gscp_tui.formats.tables import absence, cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import SMALL, Column
from gscp_tui.formats.tables.guess.hours import find_period
from gscp_tui.formats.tables.guess.names import naming, nouns, references
from gscp_tui.formats.tables.table import WHEN, Table

_WORKING = frozenset({"work", "keep", "go", "same", "always", "should", "as", "from", "do", "does"})
_FIXED = v.MUST | {"fixed", "locked"}
_REFERRING = v.NEGATION | v.WITH | v.COMPANION | v.ALLOWED | _FIXED | {"can", "same"}
_YES_NO = frozenset({"y", "n", "yes", "no"})
_OF_STATUS = v.RESOURCE | v.KINDS_OF_ABSENCE | v.STATUS | _YES_NO | {"current", "now", "today", "employment"}
_AT_ONCE = v.MOST | {"concurrent", "parallel", "simultaneous", "once"}


def find_pins(table: Table, groups: Set[str]) -> None:
    """Before the names and lists, so that these columns are not taken for one. A PIN code is no pin."""
    for column in table.open:
        if column.says(v.FORBID):
            column.role = "forbid"
        elif column.says(v.PIN) and column.share(lambda t: key(t) in groups or not t.strip().isdigit()) > 0.5:
            column.role = "pin"


def find_resource_rules(table: Table, groups: Table) -> None:
    for column in table.open:
        if column.mentions(_REFERRING) and not column.mentions(v.WISHED):
            _find_reference(table, column, references(groups).keys())
        if not column.role and not column.settled and not column.mentions(v.STOCK):
            _find_availability(table, column)
        if not column.role:
            _find_limit(table, column, groups)
    for column in table.having("max_groups"):
        find_period(table, column)


def _find_reference(table: Table, column: Column, groups: Set[str]) -> None:
    is_negative = column.mentions(v.NEGATION - {"no"}) or headings.words(column.heading)[0] == "no"
    says_with = column.mentions(v.WITH | {"same", "apart"})
    is_plain = says_with and not column.rest(_WORKING, v.NEGATION, v.WITH, v.MUST, v.GROUP)
    is_counter = column.made_of(v.COUNTER, v.RESOURCE, v.GROUP, v.UNRELATED)
    if is_counter or (column.is_marked and not is_plain):
        return
    names_people, names_groups = naming(column, references(table).keys()), naming(column, groups)
    if names_groups > names_people or (names_groups and not says_with and column.mentions(v.GROUP)):
        allows = column.mentions(v.ALLOWED | {"can"})
        column.role = "forbid" if is_negative else "allow" if allows else "pin" * column.mentions(_FIXED)
    elif (names_people and is_negative) or is_plain:
        column.role = "apart" if is_negative else "together"
    elif names_people and column.mentions(v.WITH | v.COMPANION):
        table.ask_about(column, "names other resources", "together", "apart", "ignore")


def _find_availability(table: Table, column: Column) -> None:
    further = _OF_STATUS | {"work", "flag"}
    is_negated = column.made_of(v.HERE, {"not"}, further) and column.mentions({"not"})
    if not column.sample and not column.faults:
        column.role = "available" * column.says(v.HERE)
    elif is_negated or column.made_of(v.AWAY, further) or column.says(v.AWAY_AS_STATUS):
        if all(cells.is_mark(value) or absence.is_away(value) for value in column.filled):
            column.role = "away"
        elif column.share(cells.level) < 0.5 or column.share(cells.is_date):
            table.ask_about(column, "may say who is away", "away", "ignore")
    elif column.made_of(v.HERE | v.STATUS, v.TIME, v.LOAD, {"percent", "pct"}, further):
        _judge_status(table, column)
    elif column.mentions(v.HERE) and column.holds_marks and not all(map(cells.mark, column.distinct)):
        table.ask_about(column, "may say who is available", "available", "ignore")
    elif not column.is_graded and any(map(absence.says_only_away, column.filled[:5000])):
        column.role = "available"
        if not all(absence.says_only_away(value) or absence.is_here(value) for value in column.filled):
            table.ask_about(column, "says that some are away", "available", "ignore")


def _judge_status(table: Table, column: Column) -> None:
    unknown = [value for value in column.filled if absence.presence(value) is None]
    if not column.mentions(v.HERE) and column.holds_digits:
        if column.holds_marks and len(column.filled) > 1:
            table.ask_about(column, "may say who is available", "available", "away", "ignore")
    elif unknown != column.filled or column.faults or any(map(absence.is_taken, unknown)):
        column.role = "available"
        if not unknown and column.mentions(v.TIME) and column.holds_marks and not column.holds_digits:
            table.ask_about(column, "may say who is available", "available", "ignore")


def _find_limit(table: Table, column: Column, groups: Table) -> None:
    assignments = v.ASSIGNMENTS | nouns(groups) - v.TIME
    rest = set(column.rest(v.MOST, assignments, v.HOW_MANY, v.RESOURCE, {"once", "allowed", "active"}))
    is_timed = groups.having(*WHEN)
    rest -= v.WEEKLY | v.MONTHLY if is_timed else set()
    if column.made_of(v.STOCK, v.HERE, v.HOW_MANY, {"hand"}) and column.sample and column.holds_digits:
        column.role = "units" * (not table.having("units") and not table.varies(column))
    elif column.made_of(v.MUST, v.PLACED, v.RESOURCE, _YES_NO) and column.share(cells.is_mark) >= 0.5:
        column.role = "required"
    elif column.mentions(v.MUST) and column.mentions(v.PLACED | {"must"}) and column.is_marked:
        table.ask_about(column, "may say who must be placed", "required", "ignore")
    elif table.having("max_groups") or not column.mentions(_AT_ONCE):
        return
    elif is_timed and (rest or column.mentions(_AT_ONCE - v.MOST)):
        return  # such as shifts in a row or on one day, which is not how many in all
    elif column.mentions(assignments) and not rest:
        is_number = column.share(lambda t: cells.whole(t) is not None or cells.is_unlimited(t)) >= 0.5
        column.role = "max_groups" * is_number
    elif (column.mentions(assignments) or rest <= v.LOAD) and table.options.max_groups is None:
        is_small = column.holds_small_numbers(max(SMALL // 2, len(groups.rows)))
        if is_small and not column.holds_marks:
            table.ask_about(column, "may be the most groups that each can join", "max_groups", "ignore")
