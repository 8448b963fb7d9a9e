"""The resources' columns of costs and of ranked choices."""

import re
from collections.abc import Mapping

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import amount, is_currency, key
from gscp_tui.formats.tables.column import USUAL_TOP_LEVEL, Column, highest
from gscp_tui.formats.tables.guess.names import naming
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.table import PAY, Table
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.text import quoted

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


def find_ranks(table: Table, groups: Table, names: Mapping[str, str]) -> bool:
    """Whether the resources rank the groups. With no skills or needs in sight, names and numbers may."""
    has_skills, options = any(each.announces_skills for each in table.columns), table.options
    has_needs = has_skills or groups.skill_columns or groups.mentions(v.NEEDS | v.HAS | v.LEVEL)
    has_room = any(each.made_of(v.MOST | v.PLACES, v.SIZE, v.HEADS, v.HOW_MANY) for each in groups.columns)
    listing = [each for each in table.open if each.mentions(v.RANK) or (each.is_wordy and not has_needs)]
    listing = [each for each in listing if naming(each, names.keys()) >= 0.5]
    ranked = [each for each in listing if each.mentions(v.RANK)]
    named = [each for each in table.open if each.key in names and each.amounts == 1]
    is_said = mentions(table.grid.title, v.RANK) or (options.place_all and options.empty_cost is not None)
    rows = zip(*(column.values for column in named), strict=True)
    are_orders = len(named) > 2 and all(len(set(row)) == len(row) for row in rows)
    may_rank = not has_needs and (has_room or are_orders or highest(named) > USUAL_TOP_LEVEL)
    are_choices = ranked or has_room or len(listing) > 1
    are_ids = any(not any(map(str.isalpha, each.sample[0])) for each in listing)
    if len(ranked) > has_skills or (listing and not has_needs and (are_choices or are_ids)):
        roles = ("choice", "allow", "skills") if are_choices else ("allow", "choice")
        table.give(roles[0], found := ranked or listing)
        if not ranked:
            doubt = f"{table.label(found[0])} names groups, perhaps as choices"
            table.ask("ranks", doubt, *(table.choice(role, *found) for role in roles))
    elif (is_said or may_rank) and not (all(each.holds_marks for each in named) or table.having("choice")):
        for column in (found := named):
            column.role, column.subject = "cost", names[column.key]
        costs = table.option("columns", *(f"{table.reference(each)}=cost:{each.subject}" for each in named))
        doubt = "the numbers under the groups may be ranks or costs, lowest best; say so with "
        if not is_said:
            table.ask("ranks", doubt, costs, ", or make them levels with ", table.choice("level", *named))
    else:
        return any(each.role == "choice" or each.subject for each in table.having("choice", "cost"))
    if options.place_all is None and (found[0].role == "choice" or has_room):
        doubt = "where people choose groups, everyone may need a place"
        groups.ask("place all", doubt, Option("place_all"), Option("no_place_all"))
    return True


def find_group_columns(table: Table, groups: Mapping[str, str]) -> None:
    """Columns that name a group in their heading: its costs, or who may join it."""
    for column in table.having("cost", "allow", "forbid"):
        if column.subject and key(column.subject) not in groups:
            hint = suggestion(column.subject, groups.values())
            raise table.grid.error(f"there is no group {quoted(column.subject)}{hint}")
        if column.subject or column.role != "cost":
            column.subject = groups.get(key(column.subject or column.heading), "")
        elif sum(each.key in groups for each in table.having("cost")) > 1:
            column.subject = groups.get(column.key, "")
    finder = GroupHeadings(groups)
    named = {column: group for column in table.open if (group := finder.group(column.heading))}
    bare = [column for column in named if column.key in groups]
    if any(column.sample for column in bare) and all(each.holds_marks for each in bare):
        span = ":".join(dict.fromkeys(map(table.reference, (bare[0], bare[-1]))))
        roles = ("allow", "forbid", *["cost"] * all(each.holds_digits for each in bare), "ignore")
        answers = (table.option("columns", f"{span}={role}") for role in roles)
        table.ask("marks", f"{table.label(bare[0])} names a group, which a yes may allow or forbid", *answers)
        for column in bare:
            column.role, column.subject = "allow", named[column]
    for column in table.open:
        if column in named and (column not in bare or column.amounts > 0.3):
            column.role, column.subject = "cost", named[column]


def speaks_of_money(column: Column) -> bool:
    has_currency = any(map(is_currency, re.split(r"[ ()/\[\]_]", column.heading))) or _shows_currency(column)
    return has_currency or (column.mentions(v.COST) and not column.mentions(v.NOT_COST))


def find_cost(table: Table) -> None:
    """Marks every column that could be the cost. More than one is for the user to settle."""
    if any(not column.subject for column in table.having("cost")):
        return
    numeric = [each for each in table.open if (each.sample or each.faults) and each.amounts >= 0.5]
    priced = list(filter(speaks_of_money, numeric))
    sure = [column for column in priced if _is_surely_money(table, column)]
    named = [column for column in sure if column.mentions(v.COST)]
    plain = [column for column in table.open if column.says(("cost", "costs"))]
    textual = [each for each in table.open if each not in numeric and _is_only_about_cost(each)]
    textual = [each for each in textual if (not each.holds_marks if each.sample else each.says(v.COST))]
    unnamed = [column for column in numeric if table.header is None and column.share(cells.is_mark) < 1]
    found = plain or named or textual or ([] if table.having("cost", *PAY) else sure or unnamed)
    table.give("cost", found)
    if len(found) == 1 and _is_some_rate(found[0]):
        table.ask_about(found[0], "may be the cost, or a rate of something else", "ignore", "cost")
    for column in found if table.having("hourly_cost") else ():
        if column not in plain and not column.mentions(v.GROUP):
            table.ask_about(
                column, "may be paid in each group, beside the hours", "ignore", "cost", "hire_cost"
            )
    for column in priced if not table.having("cost", *PAY) else ():
        if _is_only_about_cost(column) or not (column.holds_marks or _is_like_the_grid(table, column)):
            skill = "mark" if column.holds_marks else "level"
            roles = (skill, "ignore", "cost") if table.having("cost") else ("cost", skill, "ignore")
            table.ask_about(column, "may be the cost or a skill", *roles)


def _is_some_rate(column: Column) -> bool:
    """Such as 'Scrap rate': only the word 'rate' speaks for money, and another word may speak against."""
    rest = column.rest({"rate", "rates"}, v.PERIOD, v.RESOURCE, _KINDS_OF_PAY)
    is_money = any(word in v.COST or is_currency(word) for word in rest)
    return column.mentions({"rate", "rates"}) and bool(rest) and not (is_money or _shows_currency(column))


def _is_only_about_cost(column: Column) -> bool:
    return column.mentions(v.COST) and all(map(is_currency, column.rest(v.COST, v.PERIOD)))


def _shows_currency(column: Column) -> bool:
    """In its cells, or by a sign in its heading."""
    has_sign = any(is_currency(sign) for sign in column.heading if not sign.isalpha())
    return has_sign or any((found := amount(text)) and found.currency for text in column.sample[:5])


def _is_surely_money(table: Table, column: Column) -> bool:
    """'CAD' and 'Cost accounting' are skills where their cells are like a skill's."""
    if not column.sample or _shows_currency(column):
        return True
    if _is_only_about_cost(column):
        return not column.says(v.COST) or not _is_like_the_grid(table, column)
    if column.holds_marks or _is_like_the_grid(table, column):
        return False
    return headings.words(column.heading)[-1] in v.COST or not column.holds_small_numbers()


def _is_like_the_grid(table: Table, column: Column) -> bool:
    if not table.skill_grid or not all(map(cells.is_grade, column.filled)):
        return False
    levels = table.having("level")
    return highest([column]) <= (max(highest(levels), USUAL_TOP_LEVEL) if levels else 1)


def find_row_group(table: Table, groups: Mapping[str, str]) -> None:
    """With several rows to a name, a column can say which group each row's cost is for."""
    for column in table.open if table.having("cost") else ():
        is_headed = column.made_of(v.GROUP, v.ID, v.NAME) and not table.having("group")
        if is_headed and column.share(lambda value: key(value) in groups) >= 0.5 and table.varies(column):
            column.role = "group"
