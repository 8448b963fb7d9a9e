"""Reads the tables that ``plan_rows`` writes, after people have sorted, edited and saved them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from gscp_tui.errors import InputError
from gscp_tui.formats.export import RUN_LABEL
from gscp_tui.formats.plan_rows import BY_GROUP, BY_PERSON, HANDOUT_HEADINGS
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.xlsx import CELL_LENGTH, FORMULA_STARTS, LIST_SEPARATOR
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import natural_order, printable, quoted
from gscp_tui.model.verify import decimal_sum, plain_number

_COLUMNS = {name: name for name in (*HANDOUT_HEADINGS, "cost", "alternative")} | {
    key(heading): name for name, heading in HANDOUT_HEADINGS.items()
}
_PLAN_SHEETS = ("Assignment", "Alternatives", BY_GROUP, BY_PERSON)
_NO_HEADER = "expected a row with the headings 'group' and 'resource' (or 'person'), as 'export' writes"
_RUN = re.compile(rf"{RUN_LABEL} (\w+)")


@dataclass
class Claim:
    """A plan as a file states it."""

    teams: dict[str, list[str]] | None
    result: dict[str, Any] | None = None
    """From JSON, with the keys of a result. ``roles``, ``gaps`` and ``cost`` are from a table."""
    run: str | None = None
    label: str = ""
    """Tells it from the file's other plans."""
    is_alternative: bool = False
    roles: dict[str, dict[str, str]] = field(default_factory=dict)
    gaps: dict[str, dict[str, int]] = field(default_factory=dict)
    """How many members each group is said to lack, and for what."""
    cost: float | None = None
    notes: list[str] = field(default_factory=list)
    """On how it was read."""


class _Spelling:
    """Finds the name that a cell stands for, though an export or a person wrote it a little differently."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = set(names)
        self._alike: dict[str, str | None] = {}
        for name in self.names:
            loose = key(printable(name))
            self._alike[loose] = None if loose in self._alike else name

    def __call__(self, cell: str) -> str:
        if cell.startswith("'") and cell[1:].lstrip().startswith(FORMULA_STARTS) and cell not in self.names:
            cell = cell[1:]
        return cell if cell in self.names else self._alike.get(key(cell)) or normalize("NFC", cell.strip())

    def several(self, cell: str) -> list[str]:
        """``Ana, Boris`` is two names if both are known, and the whole is not."""
        if (whole := self(cell)) in self.names:
            return [whole]
        parts = [self(part) for part in re.split("[,;\n]", cell) if part.strip()]
        return parts if parts and self.names.issuperset(parts) else [whole]


def claims_in(grids: list[Grid], instance: Instance | None) -> list[Claim]:
    known = (instance.groups, instance.resources, instance.skills) if instance else ((), (), ())
    spellings = [_Spelling(names) for names in known]
    claims = [claim for grid in grids for claim in _claims(grid, *spellings)]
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
    return claims


def _claims(grid: Grid, groups: _Spelling, resources: _Spelling, skills: _Spelling) -> list[Claim]:
    claims = []
    for alternative, rows in _rows_by_alternative(grid).items():
        teams: dict[str, list[str]] = {}
        label = f"alternative {alternative}" if alternative else f"sheet {quoted(grid.sheet)}"
        claim = Claim(teams, run=_run(grid), label=label, is_alternative=bool(alternative))
        for r, cells in rows.items():
            if "struck" in cells:
                claim.notes.append(f"note: {grid.row_name(r)} is struck out, and does not count")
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
                    missing = int(_total([cells.get("missing", "1")]) or 0)
                    subjects = map(skills, [needed, *needed.split(LIST_SEPARATOR)])
                    claim.gaps.setdefault(group, {}).update(dict.fromkeys(subjects, missing))
        priced = (cells for cells in rows.values() if cells.keys() & {"resource", "skipped"})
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
    merged = {
        (r, each.left): (each.top, each.left)
        for each in grid.merges
        for r in range(each.top, each.bottom + 1)
    }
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


def _run(grid: Grid) -> str | None:
    """From under a handout's title."""
    found = [match[1] for row in grid.rows[1:2] for cell in row[:1] if (match := _RUN.fullmatch(cell))]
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
