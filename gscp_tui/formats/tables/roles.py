"""The roles that a column can have, how the user gives them, and how they are told."""

from collections.abc import Iterator

from gscp_tui.errors import InputError
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.table import LISTS, Table
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import listed, quoted

ROLES = {
    "resource": {
        "name": "name",
        "id": "id",
        "skills": "list of skills",
        "mark": "skills, as marks",
        "level": "skills, as levels",
        "rating": "level of the row's skill",
        "cost": "cost",
        "group": "group that the row's cost is for",
        "choice": "ranked choices of groups",
        "pin": "pinned to",
        "forbid": "forbidden groups",
        "allow": "the only groups allowed",
        "max_groups": "most groups",
        "required": "must be placed",
        "apart": "not with",
        "together": "always with",
        "available": "available",
        "away": "away",
        "days_off": "days off",
        "days_on": "the only days available",
        "start": "start of an absence",
        "end": "end of an absence",
        "min_hours": "least hours",
        "max_hours": "most hours",
        "max_daily_hours": "most hours a day",
        "target_hours": "target hours",
        "rest": "rest between groups",
        "hourly_cost": "pay for an hour",
        "pay_basis": "what the pay is for",
        "hire_cost": "cost of hiring",
        "overtime_cost": "cost of an hour over the target",
        "undertime_cost": "cost of an hour under the target",
        "units": "number of units",
        "ignore": "ignored",
    },
    "group": {
        "name": "name",
        "id": "id",
        "skills": "list of needs",
        "seats": "needs, with one role a member",
        "everyone": "needs that every member meets",
        "position": "seat that needs all the row's skills",
        "mark": "needs, as marks",
        "level": "needs, as levels",
        "count": "needs, as counts",
        "total": "needs, as totals of levels",
        "max": "most members with a skill",
        "rating": "least level of the row's need",
        "quantity": "count of the row's need",
        "also": "further skills for the row's need",
        "need_max": "most members for the row's need",
        "need_total": "total of levels for the row's need",
        "need_penalty": "penalty for an empty place",
        "date": "date or weekday",
        "start": "start",
        "end": "end",
        "time": "start and end",
        "hours": "hours",
        "break": "break that does not count as hours",
        "days": "length in days",
        "week": "number of the week",
        "size": "exact size",
        "min_size": "least size",
        "max_size": "largest size",
        "one_role": "one role a member",
        "skip_cost": "penalty if unstaffed",
        "ignore": "ignored",
    },
    "pair": {
        "name": "name",
        "group": "group",
        "cost": "cost",
        "allow": "allowed",
        "forbid": "forbidden",
        "apart": "kept apart",
        "together": "kept together",
        "date": "date or weekday",
        "start": "start",
        "end": "end",
        "time": "start and end",
        "days_off": "days off",
        "days_on": "the only days available",
        "days": "length in days",
        "holds": "whether the row holds",
        "ignore": "ignored",
    },
}
"""For each kind of table, what each role means."""
SUBJECTS = {
    **dict.fromkeys(LISTS, ("count", "level", "total")),
    **dict.fromkeys(("min_hours", "max_hours", "target_hours", "max_groups"), ("week", "month", "plan")),
    **dict.fromkeys(("hours", "break", "rest"), ("minutes",)),
    **dict.fromkeys(("start", "days_off"), ("hours", "minutes")),
    "end": ("hours", "minutes", "return"),
    "days_on": ("from", "until"),
    "overtime_cost": ("rate", "factor"),
}
"""What may follow a role after a colon, to say what its numbers are."""
TITLES = {"resource": "Resources", "group": "Groups", "pair": "Pairs"}
_MOST_TOLD = 40


def apply_choices(table: Table) -> None:
    for reference, choice in table.options.columns.items():
        if not (columns := columns_called(table, reference)):
            raise table.grid.error(no_such_column(reference, table))
        for column in columns:
            if column in table.columns:
                give_role(table, column, choice, chosen=True)


def parse_role(kind: str, choice: str) -> tuple[list[str], str]:
    """The roles and the subject in ``skills``, ``cost:Dock`` or ``name+skills``."""
    named, _, subject = choice.partition(":")
    roles = [key(role).replace("-", "_") for role in named.split("+")]
    for role in set(roles).difference(ROLES[kind]):
        raise InputError(f"there is no role {quoted(role)}; choose {listed(list(ROLES[kind]), 20, 'or')}")
    if subject and subject not in (known := SUBJECTS.get(roles[0], [subject])):
        raise InputError(f"after '{roles[0]}:' comes {listed(list(known), 20, 'or')}, not {quoted(subject)}")
    return roles, subject


def give_role(table: Table, column: Column, choice: str, chosen: bool) -> None:
    (first, *further), subject = parse_role(table.kind, choice)
    table.columns = [each for each in table.columns if each is column or each.index != column.index]
    column.role, column.subject, column.chosen = first, subject, chosen
    for role in further:
        table.add_role(column, role)


def role_text(table: Table, column: Column) -> str:
    """The inverse of ``give_role``."""
    roles = "+".join(each.role for each in table.columns if each.index == column.index)
    is_plain = not column.subject or (column.subject == column.heading and column.role != "cost")
    return roles if is_plain or column.role == "ignore" else f"{roles}:{column.subject}"


def columns_headed(table: Table, heading: str) -> list[Column]:
    return [column for column in table.columns if column.heading and column.key == key(heading)]


def columns_called(table: Table, reference: str) -> list[Column]:
    """By heading, by letter, or by a range of letters such as ``C:F``. ``$C`` is always a letter."""
    if named := columns_headed(table, reference):
        return named
    letters = [table.reference(column) for column in table.columns]
    first, _, last = reference.strip().upper().replace("$", "").partition(":")
    if first in letters and (last or first) in letters:
        return table.columns[letters.index(first) : letters.index(last or first) + 1]
    return []


def no_such_column(reference: str, *tables: Table) -> str:
    known = [column.heading for table in tables for column in table.columns if column.heading]
    hint = suggestion(reference, known) or f"; the headings are {listed(known, 12)}" * bool(known)
    return f"there is no column {quoted(reference)}{hint}"


def title(table: Table, file: str) -> str:
    """``file`` is what to call the table's file."""
    grid = table.grid
    header = "no header" if table.header is None else f"header in {grid.row_name(table.header)}"
    sideways = f", one {table.kind.replace('pair', 'resource')} a column" * grid.turned
    how = f" ({grid.kind}, {header}{sideways})" * bool(grid.kind)
    return f"{TITLES[table.kind]} from {grid.called(file)}{how}"


def told_roles(table: Table) -> Iterator[str]:
    """A line for each role, with the columns that have it."""
    tells_empty = table.kind != "pair" and not table.syntax.exact
    for role, meaning in ROLES[table.kind].items():
        labels = [
            table.label(column) + f" for {column.subject}" * (role == "cost" and column.subject != "")
            for column in table.having(role)
            if (role != "ignore" or not column.settled) and (column.sample or tells_empty)
        ]
        more = f", and {len(labels) - _MOST_TOLD:,} more" * (len(labels) > _MOST_TOLD)
        if labels and table.grid.kind:
            yield f"{meaning}: {', '.join(labels[:_MOST_TOLD])}{more}"
