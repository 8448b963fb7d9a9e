"""One column of pay that is by the hour for some, and by the day or the shift for others."""

from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.headings import made_of
from gscp_tui.formats.tables.table import Spot, Table

_PERIODS = {"hour": v.AN_HOUR, "day": v.DAILY, "shift": v.SHIFT, "week": v.WEEKLY, "month": v.MONTHLY}
_PERIODS["year"] = frozenset({"year", "yearly", "annual", "annum"})
_BASIS = frozenset({"basis", "type", "unit"})


def _basis(text: str) -> str:
    """``day`` for 'Daily' or 'per day'."""
    return next((name for name, words in _PERIODS.items() if made_of(text, words, v.RATE, {"per"})), "")


def period_of(text: str) -> str:
    """``day`` for '80/day'."""
    found = cells.amount(text)
    return _basis(found.period) or found.period if found and found.period else ""


def _is_basis(column: Column, pay: Column) -> bool:
    is_beside = column.index == pay.index + 1 and column.key in _BASIS | {"per"}
    is_named = column.mentions(v.COST) and column.made_of(_BASIS, v.COST)
    rows = zip(column.values, pay.values, strict=True)
    return (is_beside or is_named) and all(_basis(text) for text, sum_ in set(rows) if sum_.strip())


def apply_basis(table: Table) -> None:
    """Beside 'day', the pay 80 becomes '80/day'."""
    pays = [each for each in table.having("cost", "hourly_cost") if not each.subject]
    pays = pays or [each for each in table.open if each.mentions(v.COST) and each.hits(cells.is_amount) > 0.5]
    is_one = len({each.index for each in pays}) == 1 and not table.syntax.exact
    if is_one and not table.having("pay_basis"):
        table.give("pay_basis", [each for each in table.open if each.sample and _is_basis(each, pays[0])][:1])
    for column in table.having("pay_basis"):
        if not is_one:
            cause = f"{table.label(column)} needs one column of pay; give that the role cost, ignore others"
            raise table.grid.error(cause)
        periods = {text: _basis(text) for text in column.filled}
        for text in (text for text, period in periods.items() if not period):
            table.refuse(Spot.first(column, text), f"{cells.cited(text)} is not hour, day or shift")
        pairs = zip(pays[0].values, map(periods.get, column.values), strict=True)
        table.rewrite(pays[0], [_with_period(pay, period) for pay, period in pairs])


def _with_period(pay: str, period: str | None) -> str:
    return f"{pay.strip()}/{period}" if period and cells.is_amount(pay) and period_of(pay) != period else pay


def split_by_period(table: Table) -> None:
    """Pay for a day or a shift moves from the hourly pay to a cost for each group."""
    for column in table.having("hourly_cost") if not table.syntax.exact else ():
        periods = {text: period_of(text) for text in column.distinct}
        by_group = {text for text, period in periods.items() if period in ("day", "shift")}
        twin = next((each for each in table.having("cost") if each.index == column.index), None)
        if twin is None and by_group and "hour" in periods.values():
            twin = table.add_role(column, "cost")
        if twin is not None:
            twin.rewrite([text * (text in by_group) for text in column.values])
            column.rewrite([text * (text not in by_group) for text in column.values])
            if not twin.sample:
                table.columns.remove(twin)
