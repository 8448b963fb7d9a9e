"""Which groups each resource may join, and which it must."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables.build.holdings import neither_mark_nor_level
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.roles import columns_called, columns_headed, no_such_column
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.costs import Costs
from gscp_tui.model.limits import check_size
from gscp_tui.model.text import listed, quoted


class Match(NamedTuple):
    """A pair is allowed only where the resource's cell and the group's compare by this sign."""

    ours: Column
    sign: str
    theirs: Column


def find_matches(resources: Table, groups: Table, match: Sequence[str]) -> list[Match]:
    """Each is one heading of both tables, or two with ``=``, ``>=`` or ``<=`` between them."""
    matches = []
    for text in match:
        parts = None if columns_headed(resources, text) else re.fullmatch("(.*?)([<>]?=)(.*)", text)
        first, sign, second = parts.groups() if parts else (text, "=", text)
        found = []
        for table, reference in (resources, first), (groups, second):
            if not (columns := columns_called(table, reference)):
                raise table.grid.error(no_such_column(reference, table))
            columns[0].settled = True
            found.append(columns[0])
        matches.append(Match(found[0], sign, found[1]))
    return matches


def restricted(
    costs: Costs, resources: Entries, groups: Entries, matches: list[Match], permits: list[Table]
) -> Costs:
    """With the pairs forbidden that the columns of groups, and those to be matched, rule out."""
    table, m = resources.table, len(groups.names)
    barred: list[np.ndarray] = []
    allowed: dict[int, set[int | None]] = {}
    for column in table.having("forbid", "allow"):
        for k, value in enumerate(column.values):
            j = resources.owner[k]
            if column.subject:
                if (marked := cells.mark(value, beside_ticks=column.role == "allow")) is None:
                    raise neither_mark_nor_level(table, k, column, value)
                named = [groups.named(column.subject, table, k, column)] * (
                    marked == (column.role == "forbid")
                )
            elif cells.is_blank(value) or (column.role == "allow" and _means_all(value, groups)):
                continue
            elif _means_all(value, groups):
                named = list(range(m))
            else:
                named = [groups.named(part, table, k, column) for part in groups.syntax.parts(value)]
            if column.role == "allow" and not column.subject:
                allowed.setdefault(j, set()).update(named)
            else:
                barred.append(np.array([j * m + i for i in named if i is not None], np.int64))
    for k, column, value in resources.filled("pin"):
        if groups.named(value, table, k, column) is None:
            table.warn(
                f"{table.place(k, column)}: pinned to a group that is left out, and so used in no other"
            )
            allowed[resources.owner[k]] = set()
    check_size(values=len(allowed) * m)
    barred += [
        j * m + np.setdiff1d(np.arange(m), [i for i in some if i is not None]) for j, some in allowed.items()
    ]
    barred += [_mismatched(resources, groups, match) for match in matches]
    barred += [_not_permitted(resources, groups, each) for each in permits]
    return _forbidding(costs, np.unique(np.concatenate(barred)).astype(np.int64), m) if barred else costs


def _means_all(text: str, groups: Entries) -> bool:
    return cells.is_unlimited(text) and key(text) not in groups.index


def _not_permitted(resources: Entries, groups: Entries, table: Table) -> np.ndarray:
    """From a sheet of pairs, as a matrix of marks or with a row for each pair."""
    check_size(values=len(resources.names) * len(groups.names))
    said = np.full((len(resources.names), len(groups.names)), -1, np.int8)
    name, group, marks = table.having("name")[0], table.having("group"), table.having("allow", "forbid")
    allows = marks[0].role == "allow"
    for column in marks:
        for k, value in enumerate(column.values):
            j = resources.named(name.values[k], table, k, name)
            i = groups.named(column.subject or group[0].values[k], table, k, (group or [column])[0])
            is_listing = bool(group) and column.index == group[0].index
            if (marked := True if is_listing else cells.mark(value, beside_ticks=allows)) is None:
                raise table.error(k, column, f"{quoted(value)} is neither yes nor no")
            if j is not None and i is not None:
                if said[j, i] == (not marked):
                    raise table.error(k, column, "an earlier row says the opposite of this pair")
                said[j, i] = marked
    if allows and (said < 0).any() and ((said == 0).any() or (said < 0).all(axis=1).any()):
        j, i = np.argwhere(said < 0)[0]
        text = f"pairs that are not listed, such as {resources.names[j]} in {groups.names[i]}, are forbidden"
        table.doubt(text, [f"unlisted:{table.grid.sheet}"], "list them")
    return ((said == 1) != allows).ravel().nonzero()[0]


def _mismatched(resources: Entries, groups: Entries, match: Match) -> np.ndarray:
    """Cells agree if their lists share an item. An empty one, or ``any``, agrees with all."""
    ours, sign, theirs = match
    resources.table.refuse_faults([ours])
    groups.table.refuse_faults([theirs])
    check_size(values=len(resources.names) * len(groups.names))
    unsaid = set(range(len(resources.names))) - {
        resources.owner[k] for k, value in enumerate(ours.values) if not cells.is_blank(value)
    }
    if unsaid:
        names = listed([resources.names[j] for j in sorted(unsaid)])
        resources.table.warn(f"with no {resources.table.label(ours)}, these may join any group: {names}")
    if sign != "=":
        groups.table.note(f"a pair needs {resources.table.label(ours)} {sign} {groups.table.label(theirs)}")
        fails = np.less if sign == ">=" else np.greater
        return fails.outer(_numbers(resources, ours), _numbers(groups, theirs)).ravel().nonzero()[0]
    have, want = _values(resources, ours), _values(groups, theirs)
    rows = {each: [bool(each and other and each.isdisjoint(other)) for other in want] for each in set(have)}
    groups.table.note(f"a pair must agree on {groups.table.label(theirs)}")
    return np.array([rows[each] for each in have], bool).ravel().nonzero()[0]


def _numbers(entries: Entries, column: Column) -> np.ndarray:
    """NaN for an empty cell."""
    found = entries.values([column], cells.level, "a number or a level")
    return np.array([found.get(j, np.nan) for j in range(len(entries.names))])


def _values(entries: Entries, column: Column) -> list[frozenset[str]]:
    found: list[set[str]] = [set() for _ in entries.names]
    for j, value in zip(entries.owner, column.values, strict=True):
        found[j].update(map(key, lists.split(value)))
    return [frozenset(() if any(map(cells.is_unlimited, each)) else each) for each in found]


def _forbidding(costs: Costs, pairs: np.ndarray, m: int) -> Costs:
    """A pair is its resource times ``m`` plus its group. Other resources keep their single cost."""
    if not len(pairs):
        return costs
    who, where = np.divmod(pairs, m)
    lengths = costs.lengths()
    if costs.is_sparse:
        owners = np.arange(costs.rows).repeat(lengths)
        kept = (costs.groups >= 0) & ~np.isin(owners * m + costs.groups, pairs)
        listed_too = (
            (owners[kept], who),
            (costs.groups[kept], where),
            (costs.items[kept], np.full(len(who), np.inf)),
        )
        return Costs.sparse(costs.items[costs.start[:-1]], *map(np.concatenate, listed_too))
    spread = lengths.copy()
    spread[who] = m
    check_size(values=int(spread.sum()))
    wider = Costs.dense(spread, costs.items.repeat((spread // lengths).repeat(lengths)))
    wider.items[wider.start[who] + where] = np.inf
    return wider


def read_pins(resources: Entries, groups: Entries, costs: Costs) -> np.ndarray:
    table, pins = resources.table, np.zeros(len(resources.names), np.int32)
    for k, column, value in resources.filled("pin"):
        j, i = resources.owner[k], groups.named(value, table, k, column)
        if i is None:
            continue
        if pins[j] not in (0, i + 1):
            raise table.error(k, column, f"it is pinned to {quoted(groups.names[pins[j] - 1])} already")
        if costs.at(np.array(j), np.array(i)) == np.inf:
            raise table.error(
                k, column, f"it is pinned to {quoted(groups.names[i])}, but that pair is forbidden"
            )
        pins[j] = i + 1
    return pins
