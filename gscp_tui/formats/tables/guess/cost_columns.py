"""The resources' columns of costs."""

import re
from collections.abc import Mapping

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.evidence import Rows, highest, holds_marks, holds_small_numbers, is_mark
from gscp_tui.formats.tables.headings import mentions, says
from gscp_tui.formats.tables.money import amount, is_amount, is_currency
from gscp_tui.formats.tables.table import GRID, Column, Table
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import quoted

_USUAL_TOP_LEVEL = 5
_KINDS_OF_PAY = frozenset({"bill", "billing", "billable", "base", "standard", "labor", "labour"})


class GroupHeadings:
    """Finds the group in ``Museum``, ``Cost Museum``, ``Day rate (Museum)`` or ``Museum price EUR``."""

    def __init__(self, groups: Mapping[str, str]) -> None:
        """``groups`` gives a name for the key of each name and id."""
        self._groups = groups
        self._by_words = {" ".join(headings.words(each)): name for each, name in groups.items()}
        self._by_words |= {" ".join(headings.words(name)): name for name in groups.values()}

    def group(self, heading: str) -> str | None:
        if key(heading) in self._groups:
            return self._groups[key(heading)]
        words = headings.words(heading)[:12]
        for length in range(len(words) - 1, 0, -1):
            for first in range(len(words) - length + 1):
                group = self._by_words.get(" ".join(words[first : first + length]))
                if group and not v.COST.isdisjoint(words[:first] + words[first + length :]):
                    return group
        return None


def find_group_columns(table: Table, groups: Mapping[str, str]) -> None:
    """Columns that name a group in their heading: its costs, or who may join it."""
    for column in table.having("cost", "allow", "forbid"):
        if column.subject and key(column.subject) not in groups:
            hint = suggestion(column.subject, groups.values())
            raise table.grid.error(f"there is no group {quoted(column.subject)}{hint}")
        if column.subject or column.role != "cost":
            column.subject = groups.get(key(column.subject or column.heading), "")
        elif sum(key(each.heading) in groups for each in table.having("cost")) > 1:
            column.subject = groups.get(key(column.heading), "")
    finder = GroupHeadings(groups)
    named = {column: group for column in table.open if (group := finder.group(column.heading))}
    bare = [column for column in named if key(column.heading) in groups]
    if any(column.sample for column in bare) and all(map(holds_marks, bare)):
        span = ":".join(dict.fromkeys(map(table.reference, (bare[0], bare[-1]))))
        allow, forbid, cost, ignore = (
            table.option("columns", f"{span}={role}") for role in ("allow", "forbid", "cost", "ignore")
        )
        doubt = (
            f"{table.label(bare[0])} names a group and holds marks; say whether a yes allows the pair with "
        )
        table.ask("group marks", doubt, allow, " or ", forbid, ", or use ", cost, " or ", ignore)
        for column in bare:
            column.role, column.settled = "ignore", True
    for column in table.open:
        if column in named and (column not in bare or column.share(is_amount) > 0.3):
            column.role, column.subject = "cost", named[column]


def speaks_of_money(column: Column) -> bool:
    heading = column.heading
    if mentions(heading, v.COST) and not mentions(heading, v.NOT_COST):
        return True
    return any(map(is_currency, re.split(r"[ ()/\[\]_]", heading))) or _shows_currency(column)


def find_cost(table: Table) -> None:
    """Marks every column that could be the cost. More than one is for the user to settle."""
    if any(not column.subject for column in table.having("cost")):
        return
    numeric = [
        column for column in table.open if (column.sample or column.faults) and column.share(is_amount) >= 0.5
    ]
    priced = list(filter(speaks_of_money, numeric))
    sure = [column for column in priced if _is_surely_money(table, column)]
    named = [column for column in sure if mentions(column.heading, v.COST)]
    plain = [column for column in table.open if says(column.heading, ("cost", "costs"))]
    textual = [
        column
        for column in table.open
        if _is_only_about_cost(column.heading)
        and column not in numeric
        and not (column.sample and holds_marks(column))
    ]
    textual = [column for column in textual if column.sample or says(column.heading, v.COST)]
    unnamed = [column for column in numeric if table.header is None and column.share(is_mark) < 1]
    found = plain or named or textual or ([] if table.having("cost") else sure or unnamed)
    for column in found:
        column.role = "cost"
    if len(found) == 1 and _is_some_rate(found[0]):
        table.ask_about(found[0], "may be the cost, or a rate of something else", "ignore", "cost")
    for column in priced if not table.having("cost") else ():
        if _is_only_about_cost(column.heading) or not (
            holds_marks(column) or _is_like_the_grid(table, column)
        ):
            skill = "mark" if holds_marks(column) else "level"
            table.ask_role(column, "may be the cost or a skill", "cost", skill, "ignore")


def _is_some_rate(column: Column) -> bool:
    """Such as 'Scrap rate': only the word 'rate' speaks for money, and another word may speak against."""
    rest = headings.rest(column.heading, {"rate", "rates"}, v.PERIOD, v.RESOURCE, _KINDS_OF_PAY)
    is_money = any(word in v.COST or is_currency(word) for word in rest) or _shows_currency(column)
    has_sign = any(map(is_currency, column.heading))
    return mentions(column.heading, {"rate", "rates"}) and bool(rest) and not (is_money or has_sign)


def _is_only_about_cost(heading: str) -> bool:
    return mentions(heading, v.COST) and all(map(is_currency, headings.rest(heading, v.COST, v.PERIOD)))


def _shows_currency(column: Column) -> bool:
    return any((found := amount(text)) and found.currency for text in column.sample[:5])


def _is_surely_money(table: Table, column: Column) -> bool:
    """'CAD' and 'Cost accounting' are skills where their cells are like a skill's."""
    heading = column.heading
    has_sign = any(is_currency(sign) for sign in heading if not sign.isalpha())
    if not column.sample or has_sign or _shows_currency(column):
        return True
    if _is_only_about_cost(heading):
        return not says(heading, v.COST) or not _is_like_the_grid(table, column)
    if holds_marks(column) or _is_like_the_grid(table, column):
        return False
    return headings.words(heading)[-1] in v.COST or not holds_small_numbers(column)


def _is_like_the_grid(table: Table, column: Column) -> bool:
    if not table.having(*GRID) or not all(map(cells.is_grade, column.filled)):
        return False
    levels = table.having("level")
    return highest([column]) <= (max(highest(levels), _USUAL_TOP_LEVEL) if levels else 1)


def find_row_group(table: Table, groups: Mapping[str, str], rows: Rows) -> None:
    """With several rows to a name, a column can say which group each row's cost is for."""
    for column in table.open if rows.repeats and table.having("cost") else ():
        is_headed = headings.made_of(column.heading, v.GROUP, v.ID, v.NAME) and not table.having("group")
        if is_headed and rows.varies(column) and column.share(lambda value: key(value) in groups) >= 0.5:
            column.role = "group"
