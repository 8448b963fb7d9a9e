"""Warns of columns that were read as skills on slight evidence."""

from collections.abc import Set

from gscp_tui.formats.tables import headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.roles.evidence import highest, holds_marks, stands_among
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table
from gscp_tui.model.text import listed, quoted

_ENGLISH = frozenset({"name", "employee", "person", "people", "staff", "worker", "member", "resource"})
"""Beside these, a heading that spoke of absence would most likely have been understood."""
_FEW_SPARE = 2
"""More unneeded columns than this show that the grid lists skills whether or not they are needed."""


def warn_of_further_lists(table: Table) -> None:
    """Skills that someone lacks or will learn fit the other table as well as those that they have."""
    found = [column for column in table.having(*LISTS) if column.sample and column.heading]
    stems = {headings.stem(column.heading) for column in found}
    if len(stems) + bool(table.having(*GRID)) < 2:
        return
    unknown = [
        column
        for column in found
        if not column.chosen
        and headings.rest(column.heading, v.HAS, v.NEEDS, v.SEAT, v.MUST, v.ID, v.NAME, v.KINDS_OF_SKILL)
    ]
    if len(unknown) == len(found) and not table.having(*GRID):
        unknown = [each for each in unknown if headings.stem(each.heading) != headings.stem(found[0].heading)]
    for column in unknown:
        meaning = "skills that they have" if table.kind == "resource" else "needs that must be met"
        table.warn(
            f"{table.label(column)} is read as more {meaning}; if not, use ", table.choice(column, "ignore")
        )


def warn_of_twin_columns(table: Table) -> None:
    """Such as a present and a target level."""
    first: dict[str, Column] = {}
    for column in table.having(*GRID):
        twin = first.setdefault(key(column.subject), column)
        if twin.values != column.values and not column.chosen:
            table.warn(
                f"columns {table.reference(twin)} and {table.reference(column)} both count as "
                f"{quoted(column.subject)}; leave one out, as with ",
                table.choice(column, "ignore"),
            )


def warn_of_spare_columns(resources: Table, groups: Table, needed: Set[str]) -> None:
    """Those at the edge of the grid that no group needs may say who is away, or what each costs."""
    grid = resources.having(*GRID)
    used = [column for column in grid if key(column.subject) in needed]
    headed = {key(column.subject) for column in groups.having(*GRID)}
    spare = [
        column for column in grid if key(column.subject) not in needed and key(column.subject) not in headed
    ]
    outer = [each for each in spare if used and each.sample and not (each.chosen or stands_among(each, used))]
    signs = {key(value) for column in used for value in column.filled} if outer else set()

    def stands_out(column: Column) -> bool:
        low, high = sorted((column.index, used[0 if column.index < used[0].index else -1].index))
        is_apart = any(low < each.index < high and each.role not in GRID for each in resources.columns)
        return is_apart or signs.isdisjoint(map(key, column.filled))

    is_rare = len(spare) <= _FEW_SPARE and bool(groups.grid.kind)
    if marked := [column for column in outer if holds_marks(column) and (is_rare or stands_out(column))]:
        is_english = any(headings.mentions(each.heading, _ENGLISH) for each in resources.columns)
        tell = resources.note if is_english and not any(map(stands_out, marked)) else resources.warn
        tell(
            f"no group needs {listed(list(map(resources.label, marked)), 12)}; "
            "if a mark there is no skill but means that someone is away, use ",
            resources.choice(marked[0], "away"),
        )
    for column in outer if not resources.having("cost") else ():
        if highest([column]) > max(5, highest([each for each in grid if each is not column])):
            resources.warn(
                f"no group needs {resources.label(column)}; if it is the cost, use ",
                resources.choice(column, "cost"),
            )
