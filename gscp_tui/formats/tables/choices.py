"""The roles that a column can have, and the user's own choice of them."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

from gscp_tui.formats.tables import headings
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import listed, quoted

ROLES = {
    "name": "name",
    "id": "id",
    "skills": "list of skills",
    "mark": "skills, as marks",
    "level": "skills, as levels",
    "rating": "level of the row's skill",
    "cost": "cost",
    "group": "group that the row's cost is for",
    "pin": "pinned to",
    "forbid": "forbidden groups",
    "ignore": "ignored",
}
GROUP_ROLES = ("name", "id", "skills", "mark", "ignore")


@dataclass(frozen=True)
class Context:
    """What the other table says, by ``key``."""

    skills: Container[str]
    groups: Mapping[str, str] | None = None
    """None while the table of groups itself is read."""


def apply_choices(table: Table, context: Context, chosen: Mapping[str, str]) -> None:
    allowed = GROUP_ROLES if context.groups is None else tuple(ROLES)
    for reference, choice in chosen.items():
        role, _, subject = choice.partition(":")
        if (role := key(role)) not in allowed:
            raise table.grid.error(f"there is no role {quoted(role)}; choose {listed(allowed, 20, 'or')}")
        if role == "cost" and subject:
            groups = context.groups or {}
            if key(subject) not in groups:
                raise table.grid.error(
                    f"there is no group {quoted(subject)}{suggestion(subject, groups.values())}"
                )
            subject = groups[key(subject)]
        for column in _columns_called(table, reference):
            column.role, column.subject, column.chosen = role, subject, True
            if role in ("mark", "level") and not subject:
                column.subject = headings.skill_in(column.heading, context.skills) or table.reference(column)


def _columns_called(table: Table, reference: str) -> list[Column]:
    """By heading, by letter, or by a range of letters such as ``C:F``. ``$C`` is always a letter."""
    if named := [
        column for column in table.columns if column.heading and key(column.heading) == key(reference)
    ]:
        return named
    letters = [table.reference(column) for column in table.columns]
    first, _, last = reference.strip().upper().replace("$", "").partition(":")
    if first in letters and (last or first) in letters:
        return table.columns[letters.index(first) : letters.index(last or first) + 1]
    known = [column.heading for column in table.columns if column.heading]
    hint = suggestion(reference, known) or f"; the headings are {listed(known, 12)}" * bool(known)
    raise table.grid.error(f"there is no column {quoted(reference)}{hint}")
