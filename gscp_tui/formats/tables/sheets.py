"""Picks the sheet of resources and the sheet of groups."""

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.formats.tables import headings
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import listed, quoted

_WORDS = {
    "resource": (headings.RESOURCE | headings.HAS, headings.RESOURCE | headings.COST),
    "group": (headings.GROUP | headings.NEEDS, headings.GROUP | headings.NEEDS),
}
_OPTIONS = {"resource": "sheet", "group": "groups_sheet"}


class GroupsMissing(InputError):
    """The file has a single table, and no other file was named."""


def pick(
    resources: list[Grid], groups: list[Grid] | None, sheet: str | None, groups_sheet: str | None
) -> tuple[Grid, Grid]:
    """``groups`` is None where the main file must hold both."""
    if groups is None and len(resources) < 2:
        raise GroupsMissing(
            Phrase(
                "it holds one table, but two are needed; name the table of groups with ",
                Option("groups", metavar="FILE"),
            )
        )
    groups = groups or resources
    first = _named(resources, sheet) if sheet else None
    second = _named(groups, groups_sheet) if groups_sheet else None
    if first is None and second is None and groups is resources:
        second = _likeliest(groups, "group", must_stand_out=False)
    first = first or _likeliest([grid for grid in resources if grid is not second], "resource")
    second = second or _likeliest([grid for grid in groups if grid is not first], "group")
    assert first and second
    if first is second:
        raise first.error("it cannot hold both the resources and the groups")
    return first, second


def _named(grids: list[Grid], name: str) -> Grid:
    for grid in grids:
        if key(grid.sheet or "") == key(name):
            return grid
    if name in map(str, range(1, len(grids) + 1)):
        return grids[int(name) - 1]
    names = [grid.sheet for grid in grids if grid.sheet]
    hint = suggestion(name, names) or f"; the sheets are {listed(names, 12)}" * bool(names)
    raise InputError(f"there is no sheet {quoted(name)}{hint}", file=grids[0].file)


def _likeliest(grids: list[Grid], kind: str, must_stand_out: bool = True) -> Grid | None:
    tables = [grid for grid in grids if any(sum(map(bool, row)) > 1 for row in grid.rows[:50])] or grids
    other = "group" if kind == "resource" else "resource"
    scores = [_likeness(grid, kind) - _likeness(grid, other) for grid in tables]
    if scores.count(max(scores)) == 1:
        return tables[scores.index(max(scores))]
    if not must_stand_out:
        return tables[1] if len(tables) == 2 else None  # with no other sign, resources come first
    names = listed([grid.sheet or "" for grid in tables], 12, "or")
    raise InputError(
        Phrase(
            f"the {kind}s could be on the sheet {names}; choose with ", Option(_OPTIONS[kind], metavar="NAME")
        ),
        file=grids[0].file,
    )


def _likeness(grid: Grid, kind: str) -> int:
    in_title, in_header = _WORDS[kind]
    top = [row[:50] for row in grid.rows[:10] if sum(map(bool, row)) > 1][:2]
    headed = any(headings.mentions(cell, in_header) for row in top for cell in row)
    listing = any(headings.mentions(cell, in_title) for row in top[:1] for cell in row[1:])
    return 3 * headings.mentions(grid.sheet or "", in_title) + 2 * headed + (listing and kind == "resource")
