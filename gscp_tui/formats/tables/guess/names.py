"""The columns that name the rows, and what other cells may call a row."""

from collections import Counter
from collections.abc import Callable, Iterable, Set

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import is_amount, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.guess.terms import Fit
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.table import Table

_LISTING = v.HAS | v.NEEDS | v.SEAT
_OF_A_NAME = frozenset({"full", "first", "last"})
_CLAIMED = v.HAS | v.NEEDS | v.COST | v.DESCRIPTIVE | v.STATUS | v.HERE | v.LEVEL


def find_name(table: Table, fit: Fit) -> None:
    own, other = (v.GROUP, v.RESOURCE) if table.kind == "group" else (v.RESOURCE, v.GROUP)
    first = table.columns[0]
    stems = Counter(each.stem for each in table.columns if each.heading[-1:].isdigit())

    def is_id(column: Column) -> bool:
        rest = [word for word in headings.words(column.heading) if word not in own]
        if table.header is None:
            return column.numbers_rows
        if not rest or not v.ID.issuperset(rest):
            return column is first and rest[-1:] == ["id"] and not column.mentions(_LISTING | other)
        before = table.columns[: table.columns.index(column)]
        is_late = len(before) > 1 or any(each.mentions(_LISTING) for each in before)
        return not (table.kind == "group" and column.says(v.COUNTER) and is_late)  # there it says how many

    def is_text(column: Column) -> bool:
        return column.share(lambda value: is_amount(value) or cells.is_mark(value)) < 0.5

    def is_unclaimed(column: Column) -> bool:
        """And not one of several numbered columns of skills."""
        return not (column.mentions(_CLAIMED) or (stems[column.stem] > 1 and fit.terms(column)))

    def is_free(column: Column) -> bool:
        return is_text(column) and is_unclaimed(column)

    def is_own(column: Column) -> bool:
        """But not 'Site' beside 'Order', since many orders may share one."""
        is_second = column.says(v.PLACE | v.TIME) and column is not first and first.role in ("", "id")
        return column.says(own) and not (is_second and is_free(first) and not fit.terms(first))

    def follows_a_counter(column: Column) -> bool:
        """Such a counter names nobody, so distinct words beside it that are no skills do."""
        is_beside = column.index == first.index + 1 and (first.numbers_rows or column.says({"title"}))
        is_unique = is_beside and len(column.distinct) == len(column.values) and "" not in column.distinct
        return is_unique and is_free(column) and not (column.mentions(other) or fit.terms(column))

    def mentions_a_name(column: Column) -> bool:
        is_label = has_id and column.mentions(v.LABELS)
        return column.mentions(v.NAME) and not (is_label or column.mentions(other | _LISTING))

    ids = [] if table.having("id") else list(filter(is_id, table.open))
    ids.sort(key=lambda column: bool(column.rest(v.ID, own)) and len(column.distinct) < len(column.values))
    table.give("id", ids[:1])  # so not an 'owner_id' that several rows share
    has_id = table.having("id")
    if not table.having("name") and any(column.says(v.NAME_PART) for column in table.open):
        table.give("name", (column for column in table.open if column.says(v.NAME_PART | v.NAME)))
    tests: Iterable[Callable[[Column], object]] = (
        lambda column: column.says(v.NAME) and (column is first or is_text(column)),
        lambda column: column.mentions(v.NAME) and column.mentions(own),
        lambda column: (
            is_own(column) and (column is first or (column.index == first.index + 1 and is_text(column)))
        ),
        lambda column: column.says(v.NAME),
        mentions_a_name,
        lambda column: is_own(column) and (is_text(column) or not column.says(v.HEADS)),
        lambda column: column is first and is_free(column),
        follows_a_counter,
        lambda column: column.role == "id",
        is_free,
        lambda column: column is first and is_unclaimed(column),
    )
    found = (each for test in tests for each in table.having("", "id") if not each.chosen and test(each))
    if not table.having("name") and (best := next(found, None)):
        best.role = "name"


def references(table: Table) -> dict[str, str]:
    """Each row's name, by the key of what other cells may call it. A namesake is known by its id."""
    names = table.names()
    found = {key(id_): name or id_ for id_, name in zip(table.ids(), names, strict=True) if id_}
    uses = Counter(map(key, found.values()))
    found = {id_: name if uses[key(name)] == 1 else id_ for id_, name in found.items()}
    return {each: name for each, name in (found | {key(name): name for name in names}).items() if each}


def naming(column: Column, names: Set[str]) -> float:
    """The share of its cells that list only these names."""
    parts = Syntax(names=names, known=names, levels=False).parts
    return column.hits(lambda value: all(key(part) in names for part in parts(value)))


def nouns(table: Table) -> set[str]:
    """What the table calls its rows, such as players or papers."""
    own = {word for each in table.having("name", "id") for word in each.rest(v.NAME, v.ID, _OF_A_NAME)}
    return {word + ending for word in own for ending in ("", "s", "es")}
