"""Reads the tables that ``plan_rows`` writes, after people have sorted, edited and saved them."""

import math
import re

from gscp_tui.errors import InputError
from gscp_tui.formats.export import EDITION_LABEL, RUN_LABEL
from gscp_tui.formats.plan_rows import BY_GROUP, BY_PERSON, HANDOUT_HEADINGS
from gscp_tui.formats.rota import edition
from gscp_tui.formats.rota_reading import is_rota, rota_claim
from gscp_tui.formats.stated_plan import Claim, Spelling, merged_down
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.xlsx import CELL_LENGTH, LIST_SEPARATOR
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import natural_order, quoted
from gscp_tui.model.verify import decimal_sum, plain_number

_COLUMNS = {name: name for name in (*HANDOUT_HEADINGS, "cost", "charge", "alternative")} | {
    key(heading): name for name, heading in HANDOUT_HEADINGS.items()
}
_PLAN_SHEETS = ("Assignment", "Alternatives", BY_GROUP, BY_PERSON)
_NO_HEADER = "expected a row with the headings 'group' and 'resource' (or 'person'), as 'export' writes"
_MARKS = re.compile(rf"(?:{RUN_LABEL} (?P<run>\w+))?(?:(?:, )?{EDITION_LABEL} (?P<edition>\w+))?")


def claims_in(grids: list[Grid], instance: Instance | None) -> list[Claim]:
    known = (instance.groups, instance.resources, instance.skills) if instance else ((), (), ())
    spellings = [Spelling(names) for names in known]
    weeks = list(filter(is_rota, grids))
    claims = [claim for grid in grids if not is_rota(grid) for claim in _claims(grid, *spellings)]
    if weeks:
        claims.insert(0, rota_claim(weeks, instance, *spellings))
        claims[0].run = _mark(weeks[0], "run")
    if not claims:
        raise InputError(f"this is no exported plan: {_NO_HEADER}")
    claims.sort(key=lambda claim: claim.is_alternative)
    claims[0].is_alternative = False
    summary = {row[0]: row[1] for grid in grids if grid.sheet == "Summary" for row in grid.rows if row[1:]}
    sheets = [claim for claim in claims if not claim.is_alternative]
    gaps = {group: said for claim in sheets for group, said in claim.gaps.items()}
    for claim in sheets:  # the sheet by person shows no gaps
        claim.gaps, claim.run = gaps, claim.run or summary.get("run")
        claim.cost = _total([summary["cost"]]) if "cost" in summary else claim.cost
    return _edited(claims, _mark(weeks[0], "edition")) if weeks else claims


def _edited(claims: list[Claim], exported: str | None) -> list[Claim]:
    """Of a rota and its sheet by group, the one that was edited, if only one was."""
    edited = [each for each in claims if edition(each.teams or {}) != exported]
    unedited = [each for each in claims if each not in edited]
    if not edited or any(each.misplaced for each in unedited):
        return claims
    for each in unedited:
        edited[0].notes.append(f"note: {edited[0].label} was edited and counts; {each.label} is out of date")
    return edited


def _claims(grid: Grid, groups: Spelling, resources: Spelling, skills: Spelling) -> list[Claim]:
    claims = []
    for alternative, rows in _rows_by_alternative(grid).items():
        teams: dict[str, list[str]] = {}
        label = f"alternative {alternative}" if alternative else f"sheet {quoted(grid.sheet)}"
        claim = Claim(teams, run=_mark(grid, "run"), label=label, is_alternative=bool(alternative))
        for r, cells in rows.items():
            if "struck" in cells:
                claim.notes.append(f"note: {grid.row_name(r)} is struck out, and does not count")
                continue
            if "charge" in cells and "group" not in cells:
                continue
            if "resource" in cells and "group" not in cells and grid.sheet != BY_PERSON:
                cause = f"{quoted(cells['resource'])} has no group; fill it in, or delete the row"
                raise grid.error(cause, grid.row_name(r))
            members = resources.several(cells["resource"]) if "resource" in cells else []
            if not members and not cells.keys() & {"uncovered", "skipped"}:
                continue  # an emptied row, or a remark under the table
            for group in groups.several(cells["group"]) if "group" in cells else ():
                teams.setdefault(group, []).extend([] if _goes_on(rows.get(r - 1), cells) else members)
                if "role" in cells:
                    claim.roles.setdefault(group, {}).update(dict.fromkeys(members, skills(cells["role"])))
                if needed := cells.get("uncovered"):
                    subjects = map(skills, [needed, *needed.split(LIST_SEPARATOR)])
                    claim.add_gap(group, subjects, _total([cells.get("missing", "1")]) or 0)
        priced = (cells for cells in rows.values() if cells.keys() & {"resource", "skipped", "uncovered"})
        claim.cost = _total([cells["cost"] for cells in priced if "cost" in cells])
        claims.append(claim)
    return claims


def _rows_by_alternative(grid: Grid) -> dict[str, dict[int, dict[str, str]]]:
    """The filled cells of each row under the header, by column, with ``struck`` if a name is struck out."""
    named = ([_COLUMNS.get(key(cell)) for cell in row] for row in grid.rows)
    headers = ((r, row) for r, row in enumerate(named) if "group" in row and "resource" in row)
    top, headings = next(headers, (0, []))
    if not headings:
        if grid.sheet in _PLAN_SHEETS:
            raise grid.error(_NO_HEADER)
        return {}
    if headings.count("group") + headings.count("resource") > 2:
        raise grid.error(
            "two columns have the heading of the groups, or of their members", grid.row_name(top)
        )
    merged = merged_down(grid)
    found: dict[str, dict[int, dict[str, str]]] = {}
    alternative = ""
    for r in range(top + 1, len(grid.rows)):
        cells = {}
        for c, name in enumerate(headings[: len(grid.rows[r])]):
            at = merged.get((r, c), (r, c))
            if name and (text := grid.rows[at[0]][c]).strip():
                cells[name] = text
                if at in grid.struck and name in ("group", "resource"):
                    cells["struck"] = text
        if cells:
            alternative = cells.get("alternative", alternative).strip()
            found.setdefault(alternative, {})[r] = cells
    return dict(sorted(found.items(), key=lambda each: natural_order(each[0]))) or {"": {}}


def _mark(grid: Grid, name: str) -> str | None:
    """The ``run`` or the ``edition``, from under a handout's title."""
    found = [match[name] for row in grid.rows[1:2] for cell in row[:1] if (match := _MARKS.fullmatch(cell))]
    return found[0] if found else None


def _goes_on(above: dict[str, str] | None, cells: dict[str, str]) -> bool:
    """Whether the row only continues a list that was too long for one cell."""
    return (
        above is not None
        and all(above.get(name) == cells.get(name) for name in ("group", "resource"))
        and len(above.get("covers", "") + cells.get("covers", "")) > CELL_LENGTH // 3
    )


def _total(cells: list[str]) -> float | None:
    """None unless all are numbers. Exports have no separators of thousands, so a comma is a decimal sign."""
    try:
        numbers = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return None
    return plain_number(decimal_sum(numbers)) if numbers and all(map(math.isfinite, numbers)) else None
