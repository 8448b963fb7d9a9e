"""Asks about columns that were read as skills on slight evidence."""

from collections.abc import Set

from gscp_tui.errors import Option, Phrase
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables import headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.evidence import highest, holds_marks, stands_among
from gscp_tui.formats.tables.guess.terms import is_wordy
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table
from gscp_tui.model.instance import Instance

_ENGLISH = v.TRADES | {"name", "id", "employee", "person", "people", "staff", "worker", "member", "resource"}
"""Beside these, a heading that spoke of absence would most likely have been understood."""
_FEW_SPARE = 2
"""More unneeded columns than this show that the grid lists skills whether or not they are needed."""


def doubt_further_lists(table: Table) -> None:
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
        table.ask_about(column, f"may list more {meaning}, or something else", "ignore", column.role)


def doubt_twin_columns(table: Table) -> None:
    """Such as a present and a target level."""
    first: dict[str, Column] = {}
    for column in table.having(*GRID):
        twin = first.setdefault(key(column.subject), column)
        if twin.values != column.values and not column.chosen:
            doubt = f"is in columns {table.reference(twin)} and {table.reference(column)}, which differ"
            table.ask_about(column, doubt, "ignore", column.role)


def doubt_spare_columns(resources: Table, groups: Table, needed: Set[str]) -> None:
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
        return is_apart or (column.role == "mark" and signs.isdisjoint(map(key, column.filled)))

    is_rare = len(spare) <= _FEW_SPARE and bool(groups.grid.kind)
    if marked := [column for column in outer if holds_marks(column) and (is_rare or stands_out(column))]:
        titles = [
            each.heading for each in resources.columns if each.heading and each.role not in (*GRID, "ignore")
        ]
        is_english = not titles or any(headings.mentions(title, _ENGLISH) for title in titles)
        for column in marked if not is_english or any(map(stands_out, marked)) else ():
            doubt = "is a skill that no group needs, or says who is away"
            resources.ask_about(column, doubt, column.role, "away", "available")
    for column in outer if not resources.having("cost") else ():
        if highest([column]) > max(5, highest([each for each in grid if each is not column])):
            resources.ask_about(column, "is the cost, or a skill that no group needs", "cost", column.role)


def require_skills(resources: Table, groups: Table, options: ReadOptions) -> None:
    """Both tables have skills, unless the groups only need a number of members."""
    are_counted = groups.having("size", "min_size", "max_size") or options.min_size or options.place_all
    if not groups.having(*LISTS, *GRID) and (are_counted or resources.having("choice")):
        if not resources.having(*LISTS, *GRID) or groups.questions:
            return
        text = "the resources have skills, but no column of the groups seems to hold needs"
        groups.doubt(text, ["no-needs"])
        return
    lacking = [table for table in (groups, resources) if table.rows and not table.having(*LISTS, *GRID)]
    if len(lacking) == 2:
        doubt = "no column of either table seems to hold skills; if anyone will do, say how many, as with "
        raise groups.question(Phrase(doubt, Option("min_size", "1")))
    for table in lacking:
        doubt = f"no column seems to hold {'skills' if table is resources else 'needs'}"
        if spare := [each for each in table.having("ignore") if is_wordy(each) and not each.settled]:
            raise table.question(Phrase(doubt, "; choose one, as with ", table.choice(spare[0], "skills")))
        raise table.grid.error(Phrase(doubt, "; name one with ", table.option("columns", "LETTER=skills")))


def doubt_an_empty_plan(instance: Instance, groups: Table) -> None:
    """Where nothing is asked for, something was missed."""
    if instance.m and not (
        instance.p or instance.min_size.any() or instance.required.any() or instance.pins.any()
    ):
        cure = Option("place_all") if groups.having("max_size") else Option("min_size", "1")
        groups.doubt("no group needs anything", ["nothing-needed"], "ask for members with ", cure)
