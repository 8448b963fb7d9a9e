"""Columns of money, as numbers."""

import re

import numpy as np

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.money import Amount, amount
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.instance import MAX_COST
from gscp_tui.model.text import listed, quoted

FORBIDDEN = "forbidden"
_FORBIDDING = frozenset(
    {"forbid", FORBIDDEN, "never", "no", "na", "nein", "non", "unavailable", "not allowed"}
)
_THREE_DECIMALS = re.compile(r"\.[0-9]{3}\n")
_CODES = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "us$": "$", "gbp": "£", "jpy": "¥"}
_SIGNS = {"point": ".", "comma": ","}


class Amounts:
    """The columns are read together, since one can show what another's commas mean."""

    def __init__(self, table: Table, columns: list[Column], decimal: str | None) -> None:
        self._table, self._decimal = table, decimal
        self._amounts: dict[str, Amount | None] = {}
        self._plain = {column: _plain_numbers(column) for column in columns}
        for column in (column for column, plain in self._plain.items() if plain is None):
            self._amounts |= {value: amount(value) for value in column.distinct.keys() - self._amounts.keys()}
        found = [each for each in self._amounts.values() if each]
        self._evidence = {
            (sign, *each.readings) for each in found if len(each.readings) == 1 for sign in each.signs
        }
        currencies, periods = (
            {_CODES.get(each.currency, each.currency) for each in found},
            {each.period for each in found},
        )
        for word, units in (("in", currencies), ("per", periods)):
            if len(named := sorted(units - {""})) > 1:
                text = f"costs {word} {listed(named)} would be added with no conversion"
                table.doubt(
                    text, ["units:" + ",".join(named)], "write them in one currency and for one period"
                )
        self._told_sign = False

    def values(self, column: Column, may_forbid: bool) -> np.ndarray:
        """NaN for an empty cell. With ``may_forbid``, inf for one such as ``n/a``."""
        if (plain := self._plain[column]) is not None:
            return plain
        meaning = {value: self._value(value, column, may_forbid) for value in column.distinct}
        return np.fromiter(map(meaning.__getitem__, column.values), np.float64, len(column.values))

    def _value(self, text: str, column: Column, may_forbid: bool) -> float:
        found = self._amounts[text]
        if found is None:
            blank = cells.is_blank(text) and key(text) != "nan"
            if key(text) == FORBIDDEN or (may_forbid and clean(text) and (blank or key(text) in _FORBIDDING)):
                return np.inf
            if blank or key(text) == "free":
                return np.nan if blank else 0.0
            cause = f"the cost {quoted(clean(text))} is not a number"
            raise self._table.error(column.values.index(text), column, cause)
        value = (
            found.readings[self._sign(found, text, column)]
            if found.is_ambiguous
            else max(found.readings.values())
        )
        if not 0 <= value <= MAX_COST:
            cause = f"the cost {quoted(clean(text))} is not between 0 and the limit of {MAX_COST:g}"
            raise self._table.error(column.values.index(text), column, cause)
        return value

    def _sign(self, found: Amount, text: str, column: Column) -> str:
        """The decimal sign for a cost such as 1,200. Other costs settle it only if they use the same sign."""
        table = self._table
        if text in table.grid.numbers:
            return "."
        if self._decimal:
            return _SIGNS[self._decimal]
        shown = [decimal for decimal in ".," if (found.signs, decimal) in self._evidence]
        if not shown and table.grid.separator == "," and re.fullmatch(r"[0-9]+\.[0-9]{2}[1-9]", text):
            shown = ["."]  # where the comma is the decimal sign, programs do not separate cells with it
        if len(shown) != 1 and "decimal" not in table.questions:
            table.ask(
                "decimal",
                f"the cost {quoted(clean(text))} is ambiguous: it is {found.readings['.']:g} with ",
                Option("decimal", "point"),
                f" and {found.readings[',']:g} with ",
                Option("decimal", "comma"),
                place=table.place(column.values.index(text), column),
            )
        elif len(shown) == 1 and not self._told_sign:
            self._told_sign = True
            table.warn(
                f"{table.place(column.values.index(text), column)}: {quoted(clean(text))} is ambiguous, "
                f"and is read as {found.readings[shown[0]]:g} to fit the rest of the file; ",
                Option("decimal"),
                " changes that",
            )
        return shown[0] if shown else "."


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
