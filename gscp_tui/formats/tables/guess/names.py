"""The columns that name the rows."""

from collections.abc import Callable, Iterable

from gscp_tui.formats.tables import headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.evidence import is_mark
from gscp_tui.formats.tables.headings import mentions, says
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.table import Column, Table

_LISTING = v.HAS | v.NEEDS


def find_name(table: Table, lists_skills: Callable[[Column], object]) -> None:
    if not table.columns:
        return
    own, other = (v.GROUP, v.RESOURCE) if table.kind == "group" else (v.RESOURCE, v.GROUP)
    first = table.columns[0]

    def is_id(column: Column) -> bool:
        rest = [word for word in headings.words(column.heading) if word not in own]
        if rest and v.ID.issuperset(rest):  # far from the name, 'Number' says how many
            return (
                table.kind != "group" or not says(column.heading, v.COUNTER) or _precedes_needs(table, column)
            )
        return (
            column is first
            and rest[-1:] == ["id"]
            and not mentions(column.heading, _LISTING | other | v.SEAT)
        )

    def is_text(column: Column) -> bool:
        return column.share(lambda value: is_amount(value) or is_mark(value)) < 0.5

    def is_unclaimed(column: Column) -> bool:
        stems = [headings.stem(each.heading) for each in table.columns if each.heading[-1:].isdigit()]
        if stems.count(headings.stem(column.heading)) > 1 and lists_skills(column):
            return False  # one of several numbered columns of skills
        return not mentions(column.heading, _LISTING | v.COST | v.DESCRIPTIVE | v.STATUS | v.HERE | v.LEVEL)

    def follows_a_row_counter(column: Column) -> bool:
        """Such a counter names nobody, so distinct words beside it that are no skills do."""
        return (
            first.role == "id"
            and column.index == first.index + 1
            and all(value.strip(" .") == str(k) for k, value in enumerate(first.values, 1))
            and len(column.distinct) == len(column.values) == sum(map(bool, column.values))
            and is_text(column)
            and is_unclaimed(column)
            and not mentions(column.heading, other)
            and not lists_skills(column)
        )

    def is_a_place_of_the_first(column: Column) -> bool:
        """As 'Site' is beside 'Order': many orders may share one."""
        is_named = first.role in ("", "id") and is_text(first) and is_unclaimed(first)
        return (
            says(column.heading, v.PLACE | v.TIME)
            and column is not first
            and is_named
            and not lists_skills(first)
        )

    if not table.having("id"):
        for column in list(filter(is_id, table.open))[:1]:
            column.role = "id"
    if table.having("name"):
        return
    if parts := [column for column in table.open if says(column.heading, v.NAME_PART)]:
        for column in parts + [column for column in table.open if says(column.heading, v.NAME)]:
            column.role = "name"
        return

    def is_own(column: Column) -> bool:
        return says(column.heading, own) and not is_a_place_of_the_first(column)

    tests: Iterable[Callable[[Column], bool]] = (
        lambda column: says(column.heading, v.NAME) and (column is first or is_text(column)),
        lambda column: mentions(column.heading, v.NAME) and mentions(column.heading, own),
        lambda column: (
            is_own(column) and column.index <= first.index + 1 and (column is first or is_text(column))
        ),
        lambda column: says(column.heading, v.NAME),
        lambda column: (
            mentions(column.heading, v.NAME)
            and not mentions(column.heading, other | _LISTING | v.SEAT)
            and not (table.having("id") and mentions(column.heading, v.LABELS))
        ),
        lambda column: is_own(column) and (is_text(column) or not says(column.heading, v.HEADS)),
        lambda column: column is first and is_text(column) and is_unclaimed(column),
        follows_a_row_counter,
        lambda column: column.role == "id",
        lambda column: is_text(column) and is_unclaimed(column),
        lambda column: column is first and is_unclaimed(column),
    )
    for test in tests:
        for column in table.having("", "id"):
            if not column.chosen and test(column):
                column.role = "name"
                return


def _precedes_needs(table: Table, column: Column) -> bool:
    before = table.columns[: table.columns.index(column)]
    return len(before) < 2 and not any(mentions(each.heading, _LISTING | v.SEAT) for each in before)
