"""Picks the sheets of resources, of groups and of costs."""

from collections.abc import Collection
from dataclasses import dataclass, field

from gscp_tui.errors import InputError, Option, Phrase, Question
from gscp_tui.formats.options import NO_SHEET, ReadOptions
from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.entries import ONE_GROUP
from gscp_tui.formats.tables.cells import is_amount, key
from gscp_tui.formats.tables.exact import ABOUT, COLUMNS, about
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.guess.further_sheets import titled_role
from gscp_tui.formats.tables.guess.links import find_links, find_shift_types, is_catalogue, joined, tables_of
from gscp_tui.formats.tables.table import Table
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import listed, quoted


class GroupsMissing(InputError):
    """The file has a single table, and no other file was named."""


@dataclass(frozen=True)
class Sheets:
    resources: Grid
    groups: Grid
    costs: Grid | None = None
    """The costs for pairs, if the user named them."""
    others: list[Grid] = field(default_factory=list)
    catalogue: Table | None = None


def choose(
    main: list[Grid], groups: list[Grid] | None, costs: list[Grid] | None, options: ReadOptions
) -> Sheets:
    """From the sheets of the main file, and of the files that options name."""
    named = {key(name) for name in (options.sheet, options.groups_sheet, options.costs_sheet) if name}
    hidden = [grid for grid in main + (groups or []) if grid.is_hidden_sheet and key(grid.title) not in named]
    main, groups = _without(main, hidden) or main, groups and (_without(groups, hidden) or groups)
    every = main + (groups or [])
    pairs = None
    if options.costs_sheet not in (None, NO_SHEET):
        pairs = _named(costs or every, options.costs_sheet or "")
    elif costs:
        titled = costs if len(costs) == 1 else [grid for grid in costs if titled_role(grid) == "cost"]
        if len(titled) != 1:
            cause = Phrase("choose the sheet of costs with ", Option("costs_sheet", metavar="NAME"))
            raise InputError(cause, file=costs[0].file)
        pairs = titled[0]
    if options.needs is not None:
        rows = [list(COLUMNS["group"])[:2], [ONE_GROUP, "" if options.needs_all else options.needs]]
        groups = [Grid(Option("needs").flag, rows, "")]
    spare = _without(every, [pairs])
    may_join = len(spare) > (1 if options.needs else 2) and about(spare) is None
    tables = tables_of([grid for grid in spare if may_join and grid.sheet and not _is_further(grid)])
    links, catalogue = find_links(tables), next(filter(is_catalogue, tables), None)
    further = [grid for grid in every if key(grid.title) in map(key, options.other_sheets)]
    kinds = find_shift_types([table for table in tables if not any(table.grid is each for each in further)])
    links = [link for link in links if not (kinds and link.owners is kinds.details)]
    taken = [pairs, *further, catalogue.grid if catalogue else None, *(link.owners.grid for link in links)]
    taken += [kinds.details.grid] if kinds and key(kinds.details.grid.title) not in named else []
    picked = _pick(main, groups, options, list(filter(None, taken)))
    grids, used = list(picked), [pairs, *picked]
    for side, said in enumerate((options, options.for_table("group"))):
        own = [link for link in links if picked[side] is (link.owners if said.sheet else link.details).grid]
        own = own or [link for link in [kinds] if link and side and picked[side] is link.owners.grid]
        if own and said.header_row is None and said.orientation is None:
            grids[side] = joined(own[0])
            used += own[0].owners.grid, own[0].details.grid
    return Sheets(grids[0], grids[1], pairs, _without(every + _without(hidden, every), used), catalogue)


def _without(grids: list[Grid], taken: Collection[Grid | None]) -> list[Grid]:
    return [grid for grid in grids if not any(grid is each for each in taken)]


def _pick(
    resources: list[Grid], groups: list[Grid] | None, options: ReadOptions, taken: list[Grid]
) -> tuple[Grid, Grid]:
    """``groups`` is None where the main file must hold both."""
    sheet, groups_sheet = options.sheet, options.groups_sheet
    if groups is None and len(_without(resources, taken)) < 2 and not (sheet and groups_sheet):
        cause = "it holds one table, but two are needed; name the table of groups with "
        file, needs = Option("groups", metavar="FILE"), Option("needs", metavar="LIST")
        raise GroupsMissing(Phrase(cause, file, ", or one group's needs with ", needs))
    every, groups = resources + (groups or []), groups or resources
    first = _named(resources, sheet) if sheet else None
    second = _named(groups, groups_sheet) if groups_sheet else None
    if first is None and second is None and groups is resources:
        second = _likeliest(_without(groups, taken), every, "group", must_stand_out=False)
    first = first or _likeliest(_without(resources, [second, *taken]) or resources, every, "resource")
    second = second or _likeliest(_without(groups, [first, *taken]) or groups, every, "group")
    assert first and second
    if first is second:
        raise first.error("it cannot hold both the resources and the groups")
    return first, second


def _named(grids: list[Grid], name: str) -> Grid:
    for grid in grids:
        if key(grid.title) == key(name):
            return grid
    if name in map(str, range(1, len(grids) + 1)):
        return grids[int(name) - 1]
    names = [grid.sheet for grid in grids if grid.sheet]
    hint = suggestion(name, names) or f"; the sheets are {listed(names, 12)}" * bool(names)
    raise InputError(f"there is no sheet {quoted(name)}{hint}", file=grids[0].file)


def _likeliest(grids: list[Grid], every: list[Grid], kind: str, must_stand_out: bool = True) -> Grid | None:
    tables = [grid for grid in grids if any(sum(map(bool, row)) > 1 for row in grid.rows[:50])] or grids
    main = [grid for grid in tables if not _is_further(grid)]
    for fewer in main, [grid for grid in main if _may_hold_skills(grid, every)]:
        tables = fewer if len(fewer) > (not must_stand_out) else tables
    other = "group" if kind == "resource" else "resource"
    scores = [_likeness(grid, kind) - _likeness(grid, other) for grid in tables]
    if scores.count(max(scores)) == 1:
        return tables[scores.index(max(scores))]
    if not must_stand_out:
        return tables[1] if len(tables) == 2 else None  # with no other sign, resources come first
    names = listed([grid.title for grid in tables], 12, "or")
    likeliest = tables[scores.index(max(scores))].title
    doubt = f"the {kind}s could be on the sheet {names}; choose one, as with "
    answer = Option("groups_sheet" if kind == "group" else "sheet", likeliest)
    raise Question(Phrase(doubt, answer), file=grids[0].file)


def _is_further(grid: Grid) -> bool:
    return grid.sheet == ABOUT or titled_role(grid) not in ("", "allow")


def _may_hold_skills(grid: Grid, every: list[Grid]) -> bool:
    """A heading announces them, or a word above or beside marks and levels recurs on another sheet."""
    top = [row[:200] for row in grid.rows[:12]]
    if any(headings.announces_skills(cell) or headings.mentions(cell, v.SEAT) for row in top for cell in row):
        return True
    has_marks = any(cells.is_grade(cell) for row in top for cell in row[1:] if not cells.is_blank(cell))
    words = _words(grid) - {key(row[0]) for row in top if row and not has_marks}
    return any(not words.isdisjoint(_words(other)) for other in every if other is not grid)


def _words(grid: Grid) -> set[str]:
    parts = {part for row in grid.rows[:50] for cell in row[:200] for part in lists.split(cell)}
    return {key(p) for p in parts if not (cells.is_grade(p) or is_amount(p) or headings.is_common(p))}


def _likeness(grid: Grid, kind: str) -> int:
    in_title = v.RESOURCE | v.HAS if kind == "resource" else v.GROUP | v.NEEDS
    in_header = v.RESOURCE | v.COST if kind == "resource" else in_title
    top = [row[:50] for row in grid.rows[:10] if sum(map(bool, row)) > 1][:2]
    headed = any(headings.mentions(cell, in_header) for row in top for cell in row)
    listing = any(headings.mentions(cell, in_title) for row in top[:1] for cell in row[1:])
    return 3 * headings.mentions(grid.title, in_title) + 2 * headed + (listing and kind == "resource")
