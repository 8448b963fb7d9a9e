"""The groups' columns of seats, counts, sizes and penalties."""

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import is_currency, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.guess.names import nouns
from gscp_tui.formats.tables.guess.terms import Terms
from gscp_tui.formats.tables.table import GRID, WHEN, Table

_BOUNDS = v.LEAST | v.MOST
_COUNTING = _BOUNDS | v.SIZE | v.HEADS | v.HOW_MANY | v.NEEDS
_NO_HEADS = (v.UNRELATED - _COUNTING - v.GROUP - v.TOTAL - {"available"}) | v.LEVEL | v.COST | v.HAS
_BESIDE_HEADS = v.GROUP | v.TOTAL | {"exact", "wanted", "allowed", "available", "open"}
_WISHES = v.WISHED | {"nice to have"}
_SHORT = frozenset({"missing", "short", "shortage", "shortfall", "understaffing", "vacant"})
_PLACE = v.PLACES | _SHORT | {"place", "seat", "slot", "position", "person", "head"}
_LIKELY_SIZE = 30
"""Past this, and past the number of resources, a bare 'Size' or 'Amount' counts something else."""


def have_sizes(table: Table) -> bool:
    return any(each.made_of(v.SIZE | v.MOST | v.HEADS, v.LEAST, v.GROUP, v.HOW_MANY) for each in table.open)


def find_seats(table: Table) -> None:
    """A cell under 'Role' is a seat, which takes a member of its own."""
    listing, named = table.lists, [each.index for each in table.having("name")]
    one_role = table.options.one_role
    answers = "; forbid that with ", Option("one_role"), ", or allow it with ", Option("no_one_role")
    for column in listing:
        if column.mentions(v.SEAT) and not (column.chosen or column.index in named or column.mentions(v.HAS)):
            if any(each.sample and each.heading and not each.mentions(v.SEAT) for each in listing):
                doubt, column.role = "may be a seat that needs the row's skills, or one more need", ""
                table.ask_about(column, doubt, "position", "skills", "seats")
            elif table.holds_one(column):
                column.role = "seats"
            elif one_role is None and not any(each.says(v.ONE_ROLE) for each in table.columns):
                table.ask("one role", f"one member may fill several of {table.label(column)}", *answers)
    for column in table.having("skills") if one_role is None and table.repeats and table.is_single else ():
        if column.heading and not (column.chosen or column.mentions(v.HAS | v.NEEDS | v.NAME | v.GROUP)):
            table.ask("one role", f"one member may fill several rows of {table.label(column)}", *answers)
    for column in table.having("", "name") if table.skill_columns else ():
        is_headed = column.sample and column.made_of(v.SEAT, v.NAME, v.ID, v.NEEDS, {"title", "job"})
        if not is_headed or table.having("seats", "position"):
            continue
        if not column.role and table.repeats and not (column.amounts and column.heading.endswith("s")):
            column.role = "position"
        elif column.role and not column.chosen and not table.is_single:
            doubt = "may name a seat, whose holder needs all the row's skills, or a team"
            table.ask_about(column, doubt, "name+position", "name")


def doubt_shared_needs(table: Table) -> None:
    """'Language', 'Licence' and 'People needed' may ask for several people who each have both."""
    listing, names = table.having("skills"), table.having("name")
    if not (listing and names) or table.having("position", "seats", "quantity", *GRID):
        return
    is_own_name = any(each.index == listing[0].index for each in table.having("name", "id"))
    are_single = len(listing) > 1 and all(c.mentions(v.ONE_SKILL) and table.holds_one(c) for c in listing)
    for size in table.having("size", "min_size") if is_own_name or are_single else ():
        if not size.chosen and any((cells.whole(value) or 0) > 1 for value in size.filled):
            each = table.choice("quantity", size) if is_own_name else table.choice("everyone", *listing)
            doubt = f"each of the {table.label(size)} may need all the row's skills; say so with "
            table.ask("each", doubt, each, ", or let them share those with ", table.choice(size.role, size))


def find_most_of_a_skill(table: Table, offered: Terms) -> None:
    """'Max trainees', where some resources are trainees."""
    for column in (each for each in table.open if each.mentions(v.MOST) and each.holds_small_numbers(99)):
        name = " ".join(column.rest(v.MOST, v.HOW_MANY))
        skill = headings.skill_in(name, offered.listed | offered.headed.keys()) if name else None
        is_held = skill and (key(skill) in offered.listed or offered.headed[key(skill)].holds_marks)
        if skill and is_held and (not headings.is_common(skill) or headings.says(skill, v.TRADES)):
            column.role, column.subject = "max", skill


def find_terms(table: Table) -> None:
    """What all members need, what a need's holder must also have, and what an empty place costs."""
    for column in (each for each in table.having("", "skills") if each.sample and not each.chosen):
        if column.is_wordy and column.made_of(v.EVERYONE, v.HAS, v.NEEDS, v.MUST, v.HEADS, {"have", "speak"}):
            is_of_members = not column.mentions({"all"}) or column.mentions(
                v.MUST - v.NEEDS | v.HEADS | {"need"}
            )
            column.role = "everyone" if is_of_members else column.role
        elif column.made_of({"also"}, v.HAS, v.NEEDS, v.MUST, {"have"}) and len(table.lists) > bool(
            column.role
        ):
            table.ask_about(
                column, "may be for those who meet the row's need, or more needs", "also", "skills"
            )
        elif not column.role and column.amounts == 1 and column.mentions(v.PENALTY | v.COST):
            is_for_a_place = column.mentions(_PLACE) and column.mentions(v.PENALTY | v.UNSTAFFED | _SHORT)
            if table.skill_columns and (
                is_for_a_place or (column.mentions(v.PENALTY) and table.varies(column))
            ):
                column.role = "need_penalty"


def find_marks_and_penalties(table: Table) -> None:
    for column in table.open:
        if column.says(v.ONE_ROLE) and not table.having("one_role"):
            column.role = "one_role"
        elif column.mentions(v.PENALTY | v.UNSTAFFED) and not table.having("skip_cost"):
            rest = column.rest(v.PENALTY, v.UNSTAFFED, v.UNDONE, v.COST, v.GROUP)
            is_plain = all(map(is_currency, rest)) or column.mentions({"unstaffed", "unfilled"})
            is_money, amounts = column.mentions(v.PENALTY | v.COST), column.amounts
            may_be = column.sample and amounts == 1 and not column.mentions(v.TIME | {"late"})
            if is_money and is_plain and amounts:
                column.role = "skip_cost"
            elif may_be and (is_money or not column.holds_marks):
                table.ask_about(column, "may be the cost of leaving a group empty", "skip_cost", "ignore")
        elif column.made_of(v.COST, v.UNDONE) and column.mentions({"not"}):
            column.role = "skip_cost"


class HeadCounts:
    """Tells a team's size from the count of a row's need."""

    def __init__(self, table: Table, resources: Table, are_ranked: bool) -> None:
        self._table, self._resources, self._are_ranked = table, resources, are_ranked
        self._listing, self._heads = table.lists, v.HEADS | nouns(resources)
        items = (item for each in table.lists for text in each.distinct for item in table.syntax.items(text))
        self._single = table.is_single and not any(item.times for item in items)

    def find(self) -> None:
        table = self._table
        counting = list(filter(self._counts_people, table.open))
        for column in sorted(counting, key=lambda each: each.mentions(v.MOST)):
            roles = self._roles(column, len(counting))
            if roles and column.rest(_COUNTING, self._heads, _BESIDE_HEADS):
                is_limit = column.mentions(_COUNTING - v.HEADS | v.HOW_MANY)
                if "(min)" in column.key and table.having(*WHEN):
                    continue  # such as 'Travel (min)'
                roles = [*roles, "ignore"] if is_limit else ["ignore", *roles]
            if len(roles) == 1 and table.having(*roles) and (roles != ["quantity"] or len(self._listing) < 2):
                roles = [] if table.having(*roles)[0].chosen else [*roles, "ignore"]
            if len(roles) > 1 and column.sample:
                table.ask_about(column, "holds numbers that can be read in several ways", *roles)
            elif roles:
                column.role = roles[0]
        for column in table.open if self._single and not table.having("quantity") else ():
            is_known = column.mentions(v.UNRELATED | v.ID | v.COST | v.LEVEL | v.MOST) or column.numbers_rows
            if not is_known and column.holds_small_numbers() and table.varies(column):
                table.ask_about(column, "may be each need's count or level", "quantity", "rating", "ignore")

    def _counts_people(self, column: Column) -> bool:
        if not column.mentions(_COUNTING | self._heads) or column.mentions(_NO_HEADS | v.ID - v.COUNTER):
            return False
        is_trade = column.says(v.TRADES) and self._table.skill_grid
        if is_trade or column.share(lambda t: cells.span(t) or cells.is_unlimited(t) or _counts(t)) < 0.5:
            return False
        if column.mentions(self._heads) or (column.mentions(v.SIZE) and column.mentions(v.GROUP)):
            return True
        rest = column.rest(_COUNTING, v.GROUP, v.TOTAL)
        if any(each.mentions(set(rest)) for each in self._resources.open):
            return False  # such as 'Min age', where the resources have an 'Age'
        if (rest or column.mentions(v.GROUP)) and not column.mentions(_BOUNDS | v.NEEDS):
            return False  # such as 'Project number'
        most = max((end or 0 for value in column.filled for end in cells.span(value) or ()), default=0)
        return most <= max(_LIKELY_SIZE, len(self._resources.rows))

    def _roles(self, column: Column, columns: int) -> list[str]:
        """The roles that the evidence leaves."""
        table, is_least, is_most = self._table, column.mentions(v.LEAST), column.mentions(v.MOST)
        size = "size" if is_least == is_most else "max_size" if is_most else "min_size"
        if any(len(_counts(value)) > 1 for value in column.filled):
            return ["quantity"]
        is_spanned = any(cells.whole(value) is None and cells.span(value) for value in column.filled)
        if self._are_ranked and column.mentions(v.PLACES) and not (self._listing or is_spanned or is_least):
            return ["max_size"]  # the places among which people choose
        of_the_team = is_spanned or column.mentions(v.SIZE | v.TOTAL | v.GROUP - v.HEADS)
        if not table.varies(column) and (of_the_team or any(c == column.index for _, c in table.merged)):
            return [size]
        is_beside_a_list = any(abs(each.index - column.index) == 1 for each in self._listing)
        if columns >= len(self._listing) > 1 and is_beside_a_list and size == "size":
            return ["quantity"]
        if not (self._single or table.having("position")):
            return (
                [size] if column.mentions(self._heads | _BOUNDS) or table.skill_grid else [size, "quantity"]
            )
        if size == "max_size":
            is_doubtful = table.repeats and not table.is_given_once(column) and table.having("quantity")
            return [] if table.varies(column) else [size, "ignore"] if is_doubtful else [size]
        return self._roles_beside_one_need(column, size)

    def _roles_beside_one_need(self, column: Column, size: str) -> list[str]:
        table, resources, need = self._table, self._resources, (self._table.skill_columns or [column])[0]
        is_rated = resources.having("level") or any(
            each.mentions(v.LEVEL) and each not in resources.lists for each in resources.columns
        )
        may_rate = is_rated and not table.having("rating") and not column.mentions(self._heads | v.HOW_MANY)
        counts = ["quantity", "rating"] if may_rate else ["quantity"]
        if table.varies(column) or (column.holds_marks and size == "size"):
            return counts
        has_most = size == "min_size" and any(each.made_of(v.MOST, _COUNTING) for each in table.columns)
        is_one = need.mentions(v.ONE_SKILL | v.SEAT) or not need.announces_skills
        if not (table.repeats or is_one) and column.mentions(self._heads | v.LEAST):
            return [size] if has_most else [size, *counts]
        is_apart = table.repeats and (column.index < need.index or table.is_given_once(column))
        return [*counts, size] if has_most or (is_apart and column.mentions(self._heads)) else counts


def _counts(text: str) -> list[str]:
    parts = lists.split(text)
    return parts if None not in map(cells.whole, parts) else []


def doubt_merged_groups(table: Table) -> None:
    """Rows of one name are one group, unless another column sets them apart, as a date or a shift does."""
    names = table.having("name")
    for column in (c for c in table.open if names and table.repeats and not c.settled and table.varies(c)):
        firm = [value for value in column.filled if not headings.says(value, _WISHES)]
        is_part = column.made_of(v.GROUP | v.PLACE | v.TIME - v.DURATION, v.NAME, v.ID, {"type", "kind"})
        leads = column is table.columns[0] and not column.is_common and not column.numbers_rows
        only, one = [table.only(column, firm)] * bool(firm), table.choice("ignore", column)
        if firm != column.filled:
            table.ask("wishes", f"{table.label(column)} marks some needs as wishes", *only, one)
            column.settled = True
        elif table.is_long and (is_part or (leads and not table.having("seats", "position"))):
            doubt = f"rows of one name differ in {table.label(column)}; make them separate groups with "
            table.ask("parts", doubt, table.choice("name", *names, column), ", or one group with ", one)
            column.settled = True
