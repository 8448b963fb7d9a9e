"""The costs, pins and forbidden pairs in a table of resources."""

import re
from collections.abc import Iterator

import numpy as np

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.formats.options import FORBID, ReadOptions
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables.account import Remark
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.money import Amount, amount
from gscp_tui.formats.tables.table import Column
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import MAX_COST
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import listed, quoted

_FORBIDDING = frozenset(
    {"forbid", "forbidden", "never", "no", "na", "nein", "non", "unavailable", "not allowed"}
)
_THREE_DECIMALS = re.compile(r"\.[0-9]{3}\n")
_SIGNS = {"point": ".", "comma": ","}


class CostReader:
    """``costs`` and ``pins`` as an instance holds them. While reading, NaN stands for an empty cell."""

    def __init__(
        self, entries: Entries, groups: list[str], options: ReadOptions, notes: list[Remark]
    ) -> None:
        self._entries, self._table, self._options, self._notes = entries, entries.table, options, notes
        self._groups, self._index = groups, {key(name): i for i, name in enumerate(groups)}
        self._owner = np.array(entries.owner, np.int64)
        self._amounts: dict[str, Amount | None] = {}
        self._plain = {column: _plain_numbers(column) for column in self._table.having("cost")}
        for column in (column for column, plain in self._plain.items() if plain is None):
            self._amounts |= {value: amount(value) for value in column.distinct.keys() - self._amounts.keys()}
        found = [each for each in self._amounts.values() if each]
        self._evidence = {
            (sign, *each.readings) for each in found if len(each.readings) == 1 for sign in each.signs
        }
        currencies, periods = {each.currency for each in found}, {each.period for each in found}
        for word, units in (("in", currencies), ("per", periods)):
            if len(named := sorted(units - {""})) > 1:
                notes.append(
                    Remark(
                        f"costs {word} {listed(named)} are added as they stand, with no conversion",
                        warning=True,
                    )
                )
        self._told_sign = False
        self.costs = self._with_forbidden(self._matrix())
        self.pins = self._pins()

    def _matrix(self) -> np.ndarray:
        """One row a resource, with one cost or one a group."""
        table, n = self._table, len(self._entries.names)
        by_group: dict[str, Column] = {}
        for column in table.having("cost"):
            if (first := by_group.setdefault(column.subject, column)) is not column:
                roles = [f"{table.reference(first)}=cost"]
                if column.subject or column.chosen:
                    roles.append(f"{table.reference(column)}=ignore")
                both = f"both {table.label(first)} and {table.label(column)} could be the cost"
                raise table.grid.error(Phrase(f"{both}; choose one, as with ", Option("columns", *roles)))
        general = by_group.pop("", None)
        if general and table.having("group"):
            return self._by_row_group(general, table.having("group")[0])
        if not by_group:
            return (self._per_resource(general) if general else np.ones(n))[:, None]
        check_size(values=n * len(self._groups))
        lacking = [group for group in self._groups if group not in by_group]
        if lacking and not (general and (general.chosen or headings.says(general.heading, headings.COST))):
            raise table.grid.error(
                Phrase(
                    f"other groups have a cost column, but not {listed(lacking)}; name one with ",
                    Option("columns", quoted(f"COLUMN=cost:{lacking[0]}")),
                )
            )
        if general and not lacking:
            general.role = "ignore"
        fallback = self._per_resource(general) if general and lacking else None
        columns = [
            self._per_resource(by_group[group]) if group in by_group else fallback for group in self._groups
        ]
        return np.array(columns).T

    def _per_resource(self, column: Column) -> np.ndarray:
        return self._merged(column, self._owner, len(self._entries.names))

    def _by_row_group(self, column: Column, groups: Column) -> np.ndarray:
        n, m = len(self._entries.names), len(self._groups)
        check_size(values=n * m)
        group_of = [self._group(value, k, groups) for k, value in enumerate(groups.values)]
        self._notes.append(Remark("a pair without a row is forbidden"))
        return self._merged(column, self._owner * m + np.array(group_of, np.int64), n * m).reshape(n, m)

    def _merged(self, column: Column, slots: np.ndarray, size: int) -> np.ndarray:
        """One cost for each slot, from the rows that belong to it. A slot without rows is forbidden."""
        values = self._values(column)
        merged = np.full(size, np.inf)
        merged[slots] = np.nan
        given = (~np.isnan(values)).nonzero()[0]
        merged[slots[given[::-1]]] = values[given[::-1]]
        for k in given[merged[slots[given]] != values[given]]:
            first = given[slots[given] == slots[k]][0]
            raise self._error(
                k,
                column,
                f"{quoted(self._entries.names[self._owner[k]])} costs {quoted(column.values[k])} here, but "
                f"{quoted(column.values[first])} in cell "
                f"{self._table.grid.cell(self._table.rows[first], column.index)}"
                "; make them agree, or if two resources have this name, rename one or use ",
                Option("same_name", "separate"),
            )
        for k in np.isnan(merged[slots]).nonzero()[0][:1]:
            if (substitute := self._options.empty_cost) is None:
                raise self._error(
                    k,
                    column,
                    f"the cost of {quoted(self._entries.names[self._owner[k]])} is empty; "
                    "fill it in, or say what that means with ",
                    Option("empty_cost", metavar="N"),
                    " or ",
                    Option("empty_cost", FORBID),
                )
            merged[np.isnan(merged)] = np.inf if substitute == FORBID else float(substitute)
        return merged

    def _values(self, column: Column) -> np.ndarray:
        if (plain := self._plain[column]) is not None:
            return plain
        meaning = {value: self._value(value, column) for value in column.distinct}
        return np.fromiter(map(meaning.__getitem__, column.values), np.float64, len(column.values))

    def _value(self, text: str, column: Column) -> float:
        found = self._amounts[text]
        if found is None:
            blank = cells.is_blank(text) and key(text) != "nan"
            for_pair = column.subject or self._table.having("group")
            if for_pair and clean(text) and (blank or key(text) in _FORBIDDING):
                return np.inf
            if blank or key(text) == "free":
                return np.nan if blank else 0.0
            raise self._error(
                column.values.index(text), column, f"the cost {quoted(clean(text))} is not a number"
            )
        value = (
            found.readings[self._sign(found, text, column)]
            if found.is_ambiguous
            else max(found.readings.values())
        )
        if not 0 <= value <= MAX_COST:
            cause = f"the cost {quoted(clean(text))} is not between 0 and the limit of {MAX_COST:g}"
            raise self._error(column.values.index(text), column, cause)
        return value

    def _sign(self, found: Amount, text: str, column: Column) -> str:
        """The decimal sign for a cost such as 1,200. Other costs settle it only if they use the same sign."""
        if self._options.decimal:
            return _SIGNS[self._options.decimal]
        shown = [decimal for decimal in ".," if (found.signs, decimal) in self._evidence]
        if not shown and self._table.grid.separator == "," and re.fullmatch(r"[0-9]+\.[0-9]{2}[1-9]", text):
            shown = ["."]  # where the comma is the decimal sign, programs do not separate cells with it
        if len(shown) == 1 and self._told_sign:
            return shown[0]
        k = column.values.index(text)
        if len(shown) != 1:
            raise self._error(
                k,
                column,
                f"the cost {quoted(clean(text))} is ambiguous: it is {found.readings['.']:g} with ",
                Option("decimal", "point"),
                f" and {found.readings[',']:g} with ",
                Option("decimal", "comma"),
            )
        self._told_sign = True
        self._notes.append(
            Remark(
                f"{self._table.place(k, column)}: {quoted(clean(text))} is ambiguous, and is read as "
                f"{found.readings[shown[0]]:g} to fit the rest of the file; ",
                Option("decimal"),
                " changes that",
                warning=True,
            )
        )
        return shown[0]

    def _with_forbidden(self, matrix: np.ndarray) -> Costs:
        """A resource gets a cost for each group only where it needs one."""
        barred: dict[int, list[int]] = {}
        for k, column, value in self._filled("forbid"):
            named = [self._group(item, k, column) for item in cells.items(value, self._index)]
            barred.setdefault(self._entries.owner[k], []).extend(named)
        lengths = np.full(len(matrix), matrix.shape[1])
        if barred and matrix.shape[1] == 1:
            lengths[list(barred)] = max(1, len(self._groups))
            check_size(values=int(lengths.sum()))
            matrix = matrix[:, 0].repeat(lengths)
        costs = Costs.dense(lengths, matrix.ravel())
        for j, groups in barred.items():
            costs.row(j)[groups] = np.inf
        return costs

    def _pins(self) -> np.ndarray:
        pins = np.zeros(len(self._entries.names), np.int32)
        for k, column, value in self._filled("pin"):
            j, i = self._entries.owner[k], self._group(value, k, column)
            if pins[j] not in (0, i + 1):
                raise self._error(k, column, f"it is pinned to {quoted(self._groups[pins[j] - 1])} already")
            if self.costs.at(np.array(j), np.array(i)) == np.inf:
                raise self._error(
                    k, column, f"it is pinned to {quoted(self._groups[i])}, but that pair is forbidden"
                )
            pins[j] = i + 1
        return pins

    def _filled(self, role: str) -> Iterator[tuple[int, Column, str]]:
        for column in self._table.having(role):
            yield from (
                (k, column, value) for k, value in enumerate(column.values) if not cells.is_blank(value)
            )

    def _group(self, name: str, k: int, column: Column) -> int:
        if key(name) not in self._index:
            hint = suggestion(clean(name)[:100], self._groups[:5000])
            raise self._error(k, column, f"there is no group {quoted(clean(name))}{hint}")
        return self._index[key(name)]

    def _error(self, k: int, column: Column, *cause: str | Option) -> InputError:
        return self._table.grid.error(Phrase(*cause), self._table.place(k, column))


def _plain_numbers(column: Column) -> np.ndarray | None:
    """The fast path, for a column of nothing but unambiguous numbers in range."""
    text = "\n".join(column.values) + "\n"
    if text.encode().translate(None, b"0123456789.\n") or _THREE_DECIMALS.search(text):
        return None
    if text.startswith("\n") or "\n\n" in text or text.count("\n") != len(column.values):
        return None
    try:
        is_whole = "." not in text
        values = np.fromstring(text, np.int64, sep=" ") if is_whole else np.array(column.values, np.float64)
    except ValueError:
        return None
    is_sound = len(values) == len(column.values) and values.max() <= MAX_COST
    return values.astype(np.float64) if is_sound else None
