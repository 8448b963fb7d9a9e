"""Columns of money, as numbers."""

import re

import numpy as np

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.cells import FORBIDDEN, Amount, amount, cited, clean, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.table import Spot, Table
from gscp_tui.model.instance import MAX_COST
from gscp_tui.model.text import listed

_FORBIDDING = frozenset({"forbid", "never", "no", "na", "nein", "non", "unavailable", "not allowed"})
_THREE_DECIMALS = re.compile(r"\.[0-9]{3}\n")
_SIGNS = {"point": ".", "comma": ","}


class Amounts:
    """The columns are read together, since one can show what another's commas mean."""

    def __init__(self, table: Table, role: str) -> None:
        self._table, self._decimal, self._told_sign = table, table.options.decimal, False
        self._plain = {column: _plain_numbers(column) for column in table.having(role)}
        texts = set().union(*(column.distinct for column, plain in self._plain.items() if plain is None))
        self._amounts = {text: amount(text) for text in texts}
        found = [each for each in self._amounts.values() if each]
        sure = (each for each in found if len(each.readings) == 1)
        self._evidence = {(sign, *each.readings) for each in sure for sign in each.signs}
        for word, unit in ("in", "currency"), ("per", "period"):
            if len(named := sorted({getattr(each, unit) for each in found} - {""})) > 1:
                text = f"costs {word} {listed(named)} would be added with no conversion"
                table.doubt(text, ["units:" + ",".join(named)], f"write them all for one {unit}")

    def values(self, column: Column, may_forbid: bool) -> np.ndarray:
        """NaN for an empty cell. With ``may_forbid``, inf for one such as ``n/a``."""
        if (plain := self._plain[column]) is not None:
            return plain
        meaning = {value: self._value(value, column, may_forbid) for value in column.distinct}
        return np.fromiter(map(meaning.__getitem__, column.values), np.float64, len(column.values))

    def _value(self, text: str, column: Column, may_forbid: bool) -> float:
        if found := self._amounts[text]:
            readings = set(found.readings.values())
            value = found.readings[self._sign(found, text, column)] if len(readings) > 1 else readings.pop()
            if 0 <= value <= MAX_COST:
                return value
        blank = cells.is_blank(text) and key(text) != "nan"
        if key(text) == FORBIDDEN or (may_forbid and clean(text) and (blank or key(text) in _FORBIDDING)):
            return np.inf
        if not blank and key(text) != "free" and f"fault {column.index}" not in self._table.questions:
            expected = f"between 0 and the limit of {MAX_COST:g}" if found else "a number"
            self._table.refuse(Spot.first(column, text), f"the cost {cited(text)} is not {expected}")
        return np.nan if blank else 0.0

    def _sign(self, found: Amount, text: str, column: Column) -> str:
        """The decimal sign for a cost such as 1,200. Other costs settle it only if they use the same sign."""
        table = self._table
        if text in table.grid.numbers or self._decimal:
            return "." if text in table.grid.numbers else _SIGNS[self._decimal or ""]
        shown = [decimal for decimal in ".," if (found.signs, decimal) in self._evidence]
        if not shown and table.grid.separator == "," and re.fullmatch(r"[0-9]+\.[0-9]{2}[1-9]", text):
            shown = ["."]  # where the comma is the decimal sign, programs do not separate cells with it
        cause, readings = f"the cost {cited(text)} is ambiguous", found.readings
        if len(shown) != 1 and "decimal" not in table.questions:
            point, comma = (Option("decimal", name) for name in _SIGNS)
            answers = f": it is {readings['.']:g} with ", point, f" and {readings[',']:g} with ", comma
            table.ask("decimal", cause, *answers, at=Spot.first(column, text))
        elif len(shown) == 1 and not self._told_sign:
            self._told_sign, place = True, table.place(Spot.first(column, text))
            told = f"{place}: {cause}, and is read as {readings[shown[0]]:g} to fit the rest of the file; "
            table.warn(told, Option("decimal"), " changes that")
        return shown[0] if shown else "."


def _plain_numbers(column: Column) -> np.ndarray | None:
    """The fast path, for a column of nothing but unambiguous numbers in range."""
    text = "\n".join(column.values) + "\n"
    if text.encode().translate(None, b"0123456789.\n") or _THREE_DECIMALS.search(text):
        return None
    if text.startswith("\n") or "\n\n" in text or text.count("\n") != len(column.values):
        return None
    try:
        values = np.array(column.values, float) if "." in text else np.fromstring(text, np.int64, sep=" ")
    except ValueError:
        return None
    return values.astype(float) if len(values) == len(column.values) and values.max() <= MAX_COST else None
