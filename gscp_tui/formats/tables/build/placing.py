"""Which groups each resource may join, and which it must."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.costs import owners_of
from gscp_tui.formats.tables.build.entries import Entries, filled
from gscp_tui.formats.tables.cells import cited, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.roles import columns_called, columns_headed, no_such_column
from gscp_tui.formats.tables.table import Spot, Table
from gscp_tui.model.costs import Costs
from gscp_tui.model.limits import check_size
from gscp_tui.model.text import listed, quoted

TODAY = "today"
_COMPARABLE = "a number, a level, or a date such as 2031-05-01"


class Match(NamedTuple):
    """A pair is allowed only where the resource's cell and the group's compare by this sign."""

    ours: Column
    sign: str
    theirs: Column

    def __str__(self) -> str:
        return f"{self.ours.heading}{self.sign}{self.theirs.heading}"

    def shown(self, magnitude: float) -> str:
        is_day = self.ours.holds_dates and 1 <= magnitude <= date.max.toordinal()
        return str(date.fromordinal(int(magnitude))) if is_day else f"{magnitude:g}"

    def is_by_row(self, resources: Entries) -> bool:
        """It is about each row's skill rather than the resource, as a certificate's last day is."""
        said = {(resources.owner[at.k], at.text) for at in filled([self.ours] * (self.sign != "="))}
        expires = self.ours.mentions(v.EXPIRY - {"until"}) and resources.table.is_long
        return bool(said) and (expires or len(said) > len(dict(said)))

    def fails(self, ours: np.ndarray | float, theirs: np.ndarray | float) -> np.ndarray:
        """NaN, for an empty cell, never does."""
        return np.less(ours, theirs) if self.sign == ">=" else np.greater(ours, theirs)


def find_matches(resources: Table, groups: Table) -> Iterator[Match]:
    """Each is one heading of both tables, or two with ``=``, ``>=`` or ``<=`` between them."""
    for text in resources.options.match:
        parts = None if columns_headed(resources, text) else re.fullmatch("(.*?)([<>]?=)(.*)", text)
        first, sign, second = parts.groups() if parts else (text, "=", text)
        today = [Column(-1, TODAY, ())] * (key(second) == TODAY and sign != "=")
        ours, theirs = columns_called(resources, first), columns_called(groups, second) or today
        if not (ours and theirs):
            table, reference = (groups, second) if ours else (resources, first)
            raise table.grid.error(no_such_column(reference, table))
        ours[0].settled = theirs[0].settled = True
        yield Match(ours[0], sign, theirs[0])


def _magnitude(text: str) -> float | None:
    return day.toordinal() if (day := cells.day(text)) else None if cells.is_date(text) else cells.level(text)


def magnitudes(entries: Entries, column: Column) -> np.ndarray:
    """What ``>=`` and ``<=`` compare; NaN for an empty cell."""
    if column.index < 0:
        return np.full(len(entries.names), date.today().toordinal())
    found = entries.values([column], _magnitude, _COMPARABLE)
    return np.array([found.get(j, np.nan) for j in range(len(entries.names))])


def placed(
    costs: Costs, resources: Entries, groups: Entries, matches: list[Match], permits: list[Table]
) -> tuple[Costs, np.ndarray]:
    """The costs without the pairs that are ruled out, and the pins."""
    table, m = resources.table, len(groups.names)
    allowed: dict[int, set[int | None]] = {}
    barred: list[np.ndarray] = []
    for at in filled(each for each in table.having("forbid", "allow") if not each.subject):
        means_all = cells.is_unlimited(at.text) and key(at.text) not in groups.index
        j, named = resources.owner[at.k], range(m) if means_all else groups.listed(table, at)
        if at.column.role == "forbid":
            barred.append(np.array([j * m + i for i in named if i is not None], np.int64))
        elif not means_all:
            allowed.setdefault(j, set()).update(named)
    pins = {at: groups.named(table, at) for at in filled(table.having("pin"))}
    for at in (at for at, i in pins.items() if i is None and key(at.text) in groups.table.left_out):
        table.warn(f"{table.place(at)}: pinned to a group that is left out, and so used in no other")
        allowed[resources.owner[at.k]] = set()
    check_size(values=len(allowed) * m)
    barred += [j * m + np.setdiff1d(np.arange(m), list(some - {None})) for j, some in allowed.items()]
    marked = [each for each in table.having("forbid", "allow") if each.subject]
    check_size(values=len(resources.names) * m * bool(matches or marked or permits))
    barred += [_mismatched(resources, groups, match) for match in matches]
    barred += [_not_permitted(resources, groups, table, [column]) for column in marked]
    barred += [_not_permitted(resources, groups, each, each.having("allow", "forbid")) for each in permits]
    if len(pairs := np.unique(np.concatenate([[], *barred])).astype(np.int64)):
        costs = _forbidding(costs, pairs, m)
    pinned = np.zeros(len(resources.names), np.int32)
    for at, j, i in ((at, resources.owner[at.k], i) for at, i in pins.items() if i is not None):
        if pinned[j] not in (0, i + 1):
            table.refuse(at, f"it is pinned to {quoted(groups.names[pinned[j] - 1])} already")
        elif costs.at(np.array(j), np.array(i)) == np.inf:
            table.refuse(at, f"it is pinned to {quoted(groups.names[i])}, but that pair is forbidden")
        pinned[j] = i + 1
    return costs, pinned


def _not_permitted(resources: Entries, groups: Entries, table: Table, marks: list[Column]) -> np.ndarray:
    """From marks under the groups' names, or from a row for each pair."""
    owners, m, allows = owners_of(table, resources).tolist(), len(groups.names), marks[0].role == "allow"
    said: dict[int, bool] = {}
    for column in marks:
        group = column if column.subject else table.having("group")[0]
        is_listing = group is not column and group.index == column.index
        for k, value in sorted(enumerate(column.values), key=lambda each: not each[1]):  # empty cells yield
            i = groups.named(table, Spot(k, group, column.subject or group.values[k]))
            if (marked := is_listing or cells.mark(value, beside_ticks=allows)) is None:
                table.refuse(Spot(k, column, value), f"{cited(value)} is neither yes nor no")
            elif i is not None and said.setdefault(owners[k] * m + i, marked) != marked and value:
                table.refuse(Spot(k, column, value), "an earlier row says the opposite of this pair")
    barred = np.array([pair for pair, marked in said.items() if marked != allows], np.int64)
    if table is resources.table or not allows:
        return barred
    unlisted = np.setdiff1d(np.arange(len(resources.names) * m), list(said))
    if len(unlisted) and (len(barred) or len(set(owners)) < len(resources.names)):
        j, i = divmod(int(unlisted[0]), m)
        text = f"pairs that are not listed, such as {resources.names[j]} in {groups.names[i]}, are forbidden"
        table.doubt(text, [f"unlisted:{table.grid.sheet}"], "list them")
    return np.concatenate([barred, unlisted])


def _mismatched(resources: Entries, groups: Entries, match: Match) -> np.ndarray:
    """Cells agree if their lists share an item. An empty one, or ``any``, agrees with all."""
    ours, sign, theirs = match
    resources.table.refuse_faults(ours)
    groups.table.refuse_faults(theirs)
    said = {resources.owner[at.k] for at in filled([ours])}
    if unsaid := [name for j, name in enumerate(resources.names) if j not in said]:
        resources.table.warn(f"with no {quoted(ours.heading)}, these may join any group: {listed(unsaid)}")
    groups.table.note(f"a pair needs {match}")
    if sign != "=":
        return np.flatnonzero(match.fails(magnitudes(resources, ours)[:, None], magnitudes(groups, theirs)))
    have, want = _items(resources, ours), _items(groups, theirs)
    rows = {each: [bool(each and other and each.isdisjoint(other)) for other in want] for each in set(have)}
    return np.flatnonzero([rows[each] for each in have])


def _items(entries: Entries, column: Column) -> list[frozenset[str]]:
    found: list[set[str]] = [set() for _ in entries.names]
    for j, value in zip(entries.owner, column.values, strict=True):
        found[j].update(map(key, lists.split(value)))
    return [frozenset(() if any(map(cells.is_unlimited, each)) else each) for each in found]


def _forbidding(costs: Costs, pairs: np.ndarray, m: int) -> Costs:
    """A pair is its resource times ``m`` plus its group. Other resources keep their single cost."""
    who, where = np.divmod(pairs, m)
    lengths = costs.lengths()
    if costs.is_sparse:
        owners = np.arange(costs.rows).repeat(lengths)
        kept = (costs.groups >= 0) & ~np.isin(owners * m + costs.groups, pairs)
        both = zip(
            (owners[kept], costs.groups[kept], costs.items[kept]), (who, where, who + np.inf), strict=True
        )
        return Costs.sparse(costs.items[costs.start[:-1]], *map(np.concatenate, both))
    spread = lengths.copy()
    spread[who] = m
    check_size(values=int(spread.sum()))
    wider = Costs.dense(spread, costs.items.repeat((spread // lengths).repeat(lengths)))
    wider.items[wider.start[who] + where] = np.inf
    return wider
