"""What the readers of exported plans share: the plan that a file states, and the names in its cells."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.xlsx import FORMULA_STARTS
from gscp_tui.model.text import printable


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
    gaps: dict[str, dict[str, float]] = field(default_factory=dict)
    """How much each group is said to lack, and for what."""
    cost: float | None = None
    notes: list[str] = field(default_factory=list)
    """On how it was read."""
    misplaced: list[str] = field(default_factory=list)
    """Where a rota gives a group another day or time than the instance does."""

    def add_gap(self, group: str, needed: Iterable[str], missing: float) -> None:
        said = self.gaps.setdefault(group, {})
        for each in set(needed):
            said[each] = said.get(each, 0) + missing


class Spelling:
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


def merged_down(grid: Grid) -> dict[tuple[int, int], tuple[int, int]]:
    """For each cell in the first column of a merge, the cell that holds its text."""
    return {
        (r, each.left): (each.top, each.left)
        for each in grid.merges
        for r in range(each.top, each.bottom + 1)
    }
