"""The groups' columns of seats, counts, sizes and penalties."""

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.evidence import Rows, holds_marks, holds_small_numbers, numbers_rows
from gscp_tui.formats.tables.headings import made_of, mentions, says
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.money import is_amount, is_currency
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table

_COUNTING = v.LEAST | v.MOST | v.SIZE | v.HEADS | v.HOW_MANY | v.NEEDS
_NO_HEADS = (v.UNRELATED - _COUNTING - v.GROUP - v.TOTAL - {"available"}) | v.LEVEL | v.COST | v.HAS
_LIKELY_SIZE = 30
"""Past this, and past the number of resources, a bare 'Size' or 'Amount' counts something else."""


def is_single(table: Table, syntax: Syntax) -> bool:
    """Each row names one skill."""
    listing = table.having(*LISTS)
    if len(listing) != 1 or table.having(*GRID):
        return False
    return all(len(syntax.parts(value)) <= 1 for value in listing[0].distinct)


def find_seats(table: Table, rows: Rows, syntax: Syntax, one_role: bool | None) -> None:
    """A cell under 'Role' is a seat, which takes a member of its own."""
    listing = table.having(*LISTS)
    for column in listing:
        is_name = any(each.index == column.index for each in table.having("name"))
        if (
            not column.chosen
            and not is_name
            and mentions(column.heading, v.SEAT)
            and not mentions(column.heading, v.HAS)
        ):
            if any(each.sample and not mentions(each.heading, v.SEAT) for each in listing if each.heading):
                doubt = "may be a seat that needs the row's skills, or one more need"
                table.ask_role(column, doubt, "position", "skills", "seats")
            elif all(len(syntax.parts(value)) <= 1 for value in column.distinct):
                column.role = "seats"
            elif one_role is None and not any(says(each.heading, v.ONE_ROLE) for each in table.columns):
                _ask_about_one_role(table, f"one member may fill several of {table.label(column)}")
    if one_role is None and rows.repeats and table.having("skills") and is_single(table, syntax):
        column = listing[0]
        if column.heading and not (
            column.chosen or mentions(column.heading, v.HAS | v.NEEDS | v.NAME | v.GROUP)
        ):
            _ask_about_one_role(table, f"one member may fill several rows of {table.label(column)}")
    if table.having("seats", "position") or not table.having(*LISTS, *GRID):
        return
    for column in table.having("", "name"):
        if made_of(column.heading, v.SEAT, v.NAME, v.ID, v.NEEDS, {"title", "job"}) and column.sample:
            if (
                column.role == ""
                and rows.repeats
                and not (column.share(is_amount) and column.heading.endswith("s"))
            ):
                column.role = "position"
                return
            if column.role == "name" and not column.chosen and not is_single(table, syntax):
                doubt = "may name a seat, whose holder needs all the row's skills, or a team"
                table.ask_about(column, doubt, "name+position", "name")


def _ask_about_one_role(table: Table, doubt: str) -> None:
    table.ask(
        "one role",
        doubt,
        "; forbid that with ",
        Option("one_role"),
        ", or allow it with ",
        Option("no_one_role"),
    )


def doubt_shared_needs(table: Table, syntax: Syntax) -> None:
    """'Language', 'Licence' and 'People needed' may ask for several people who each have both."""
    listing, names = table.having("skills"), table.having("name")
    if not (listing and names) or table.having("position", "seats", "quantity", *GRID):
        return
    is_own_name = any(each.index == listing[0].index for each in table.having("name", "id"))
    are_single = len(listing) > 1 and all(
        mentions(each.heading, v.ONE_SKILL) and all(len(syntax.parts(value)) < 2 for value in each.distinct)
        for each in listing
    )
    for size in table.having("size", "min_size") if is_own_name or are_single else ():
        if not size.chosen and any((cells.whole(value) or 0) > 1 for value in size.filled):
            seat = [] if is_own_name else [f"{table.reference(names[0])}=name+position"]
            each = table.option("columns", *seat, f"{table.reference(size)}=quantity")
            doubt = f"each of the {table.label(size)} may need all the row's skills; say so with "
            table.ask(
                "each member",
                doubt,
                each,
                ", or let them share the needs with ",
                table.choice(size, size.role),
            )


def find_marks_and_penalties(table: Table) -> None:
    for column in table.open:
        if says(column.heading, v.ONE_ROLE) and not table.having("one_role"):
            column.role = "one_role"
        elif mentions(column.heading, v.PENALTY | v.UNSTAFFED) and not table.having("skip_cost"):
            rest = headings.rest(column.heading, v.PENALTY, v.UNSTAFFED, v.UNDONE, v.COST, v.GROUP)
            is_money = mentions(column.heading, v.PENALTY | v.COST)
            is_plain = all(map(is_currency, rest)) or mentions(column.heading, {"unstaffed", "unfilled"})
            if is_money and is_plain and (not column.sample or column.share(is_amount) > 0):
                column.role = "skip_cost"
            elif (
                column.sample
                and column.share(is_amount) == 1
                and not mentions(column.heading, v.TIME | {"late"})
            ) and (is_money or not holds_marks(column)):
                table.ask_role(column, "may be the cost of leaving a group empty", "skip_cost", "ignore")
        elif made_of(column.heading, v.COST, v.UNDONE) and mentions(column.heading, {"not"}):
            column.role = "skip_cost"


class HeadCounts:
    """Tells a team's size from the count of a row's need."""

    def __init__(self, table: Table, rows: Rows, syntax: Syntax, resources: Table) -> None:
        self._table, self._rows, self._resources = table, rows, resources
        self._listing = table.having(*LISTS)
        own = {
            word for each in resources.having("name") for word in headings.rest(each.heading, v.NAME, v.ID)
        }
        self._heads = v.HEADS | {
            word + ending for word in own - {"full", "first", "last"} for ending in ("", "s")
        }
        """With what the other table calls its rows, such as players."""
        self._single = is_single(table, syntax) and not any(
            item.times for value in self._listing[0].distinct for item in syntax.items(value)
        )

    def find(self) -> None:
        table = self._table
        counting = [column for column in table.open if self._counts_people(column)]
        for column in sorted(counting, key=lambda each: mentions(each.heading, v.MOST)):
            roles = self._roles(column, len(counting))
            if headings.rest(
                column.heading,
                _COUNTING,
                self._heads,
                v.GROUP,
                v.TOTAL,
                {"exact", "wanted", "allowed", "available", "open"},
            ):
                is_limit = mentions(column.heading, v.NEEDS | v.LEAST | v.MOST | v.SIZE | v.HOW_MANY)
                roles = roles and ([*roles, "ignore"] if is_limit else ["ignore", *roles])
            if (
                len(roles) == 1
                and table.having(roles[0])
                and (roles[0] != "quantity" or len(self._listing) < 2)
            ):
                roles = [] if table.having(roles[0])[0].chosen else [*roles, "ignore"]
            if len(roles) > 1 and column.sample:
                table.ask_role(
                    column, "holds numbers that can be read in several ways", *dict.fromkeys(roles)
                )
            elif roles:
                column.role = roles[0]
        for column in table.open if self._single and not table.having("quantity") else ():
            is_known = mentions(column.heading, v.UNRELATED | v.ID | v.COST | v.LEVEL | v.MOST)
            if (
                not (is_known or numbers_rows(column))
                and self._rows.varies(column)
                and holds_small_numbers(column)
            ):
                table.ask_role(column, "may be each need's count or level", "quantity", "rating", "ignore")

    def _counts_people(self, column: Column) -> bool:
        heading = column.heading
        if not mentions(heading, _COUNTING | self._heads) or mentions(heading, _NO_HEADS):
            return False
        if (
            column.share(lambda value: cells.span(value) or cells.is_unlimited(value) or self._counts(value))
            < 0.5
        ):
            return False
        names_people = mentions(heading, self._heads) or (
            mentions(heading, v.SIZE) and mentions(heading, v.GROUP)
        )
        theirs = {word for each in self._resources.open for word in headings.words(each.heading)}
        if not names_people and theirs.intersection(headings.rest(heading, _COUNTING, v.GROUP, v.TOTAL)):
            return False  # such as 'Min age', where the resources have an 'Age'
        if headings.rest(heading, _COUNTING, v.GROUP, v.TOTAL) and not (
            names_people or mentions(heading, v.NEEDS | v.LEAST | v.MOST)
        ):
            return False
        if (
            not names_people
            and mentions(heading, v.GROUP)
            and not mentions(heading, v.LEAST | v.MOST | v.NEEDS)
        ):
            return False  # such as 'Project number'
        if mentions(heading, v.ID - v.COUNTER) or (says(heading, v.TRADES) and self._table.having(*GRID)):
            return False
        most = max((end or 0 for value in column.filled for end in cells.span(value) or ()), default=0)
        return names_people or most <= max(_LIKELY_SIZE, len(self._resources.rows))

    @staticmethod
    def _counts(value: str) -> list[int]:
        found = [cells.whole(part) for part in lists.split(value)]
        return [] if None in found else [count for count in found if count is not None]

    def _roles(self, column: Column, columns: int) -> list[str]:
        """The roles that the evidence leaves."""
        table, heading, rows = self._table, column.heading, self._rows
        is_most = mentions(heading, v.MOST) and not mentions(heading, v.LEAST)
        is_least = mentions(heading, v.LEAST) and not mentions(heading, v.MOST)
        size = "max_size" if is_most else "min_size" if is_least else "size"
        if any(len(self._counts(value)) > 1 for value in column.filled):
            return ["quantity"]
        is_spanned = any(cells.whole(value) is None and cells.span(value) for value in column.filled)
        of_the_team = mentions(heading, v.SIZE | v.TOTAL | v.GROUP - v.HEADS) or is_spanned
        if not rows.varies(column) and (of_the_team or any(c == column.index for _, c in table.merged)):
            return [size]
        if (
            columns >= len(self._listing) > 1
            and any(abs(each.index - column.index) == 1 for each in self._listing)
            and not (is_most or is_least)
        ):
            return ["quantity"]
        if not (self._single or table.having("position")):
            is_bare = not mentions(heading, self._heads | v.LEAST | v.MOST) and not table.having(*GRID)
            return [size, "quantity"] if is_bare else [size]
        if is_most:
            if rows.repeats and not rows.is_given_once(column) and table.having("quantity"):
                return [] if rows.varies(column) else [size, "ignore"]
            return [] if rows.varies(column) else [size]
        return self._roles_beside_one_need(column, size)

    def _roles_beside_one_need(self, column: Column, size: str) -> list[str]:
        table, heading, rows = self._table, column.heading, self._rows
        is_rated = self._resources.having("level") or any(
            mentions(each.heading, v.LEVEL) for each in self._resources.columns
        )
        counts = ["quantity"]
        if is_rated and not table.having("rating") and not mentions(heading, self._heads | v.HOW_MANY):
            counts.append("rating")
        if rows.varies(column) or (holds_marks(column) and size == "size"):
            return counts
        if rows.repeats:
            is_before = column.index < table.having(*LISTS, *GRID)[0].index
            is_doubtful = mentions(heading, self._heads) and (is_before or rows.is_given_once(column))
            return [*counts, size] if is_doubtful or (size == "min_size" and self._has_most()) else counts
        need = table.having(*LISTS, *GRID)[0]
        is_one = mentions(need.heading, v.ONE_SKILL | v.SEAT) or not headings.announces_skills(need.heading)
        if is_one or not mentions(heading, self._heads | v.LEAST):
            return [*counts, size] if size == "min_size" and self._has_most() else counts
        return [size] if size == "min_size" and self._has_most() else [size, *counts]

    def _has_most(self) -> bool:
        return any(made_of(each.heading, v.MOST, _COUNTING) for each in self._table.columns)


def doubt_merged_groups(table: Table, rows: Rows, is_long: bool) -> None:
    """Rows of one name are one group, unless another column sets them apart, as a date or a shift does."""
    names = table.having("name")
    for column in table.open if rows.repeats and names else ():
        is_wish = any(says(value, v.WISHED | {"nice to have"}) for value in column.filled[:200])
        if column.settled or not rows.varies(column):
            continue
        if is_wish:
            doubt = f"{table.label(column)} marks some needs as wishes; choose the rows with "
            firm = [value for value in column.filled if not says(value, v.WISHED | {"nice to have"})]
            only: list[str | Option] = [
                table.option("only", *(f"{column.heading}={value}" for value in firm)),
                ", or ",
            ]
            table.ask("wishes", doubt, *(only if firm else ()), "all with ", table.choice(column, "ignore"))
            column.settled = True
        elif not is_long:
            continue  # the repeated name is itself a question
        elif made_of(
            column.heading, v.GROUP | v.PLACE | v.TIME - v.DURATION, v.NAME, v.ID, {"type", "kind"}
        ) or (
            column is table.columns[0]
            and not headings.is_common(column.heading)
            and not table.having("seats", "position")
        ):
            both = table.option("columns", *(f"{table.reference(each)}=name" for each in (*names, column)))
            doubt = f"rows of one name differ in {table.label(column)}; make them separate groups with "
            table.ask("parts", doubt, both, ", or one group with ", table.choice(column, "ignore"))
            column.settled = True
