"""Decides what each column holds, from its heading, its cells, and the words of the other table."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.choices import Context, apply_choices
from gscp_tui.formats.tables.headings import mentions, says
from gscp_tui.formats.tables.money import amount, is_amount
from gscp_tui.formats.tables.table import Column, Table

_LISTING = headings.HAS | headings.NEEDS
_PLAIN = headings.NAME | headings.ID | headings.COST | _LISTING


def assign_roles(table: Table, context: Context, chosen: Mapping[str, str]) -> None:
    apply_choices(table, context, chosen)
    if table.grid.turned and not table.having("name"):  # the corner cell speaks of the skills
        for column in _open(table)[:1]:
            column.role = "name"
    if context.groups is not None:
        _find_group_columns(table, context.groups)
    _find_known_skills(table, context)
    _find_name(table, context)
    if context.groups is not None:
        _find_cost(table)
    _find_lists(table, context)
    _find_other_skills(table, context)
    if context.groups is not None:
        _find_row_details(table, context.groups)
    for column in _open(table):
        column.role = "ignore"


def _open(table: Table) -> list[Column]:
    return table.having("")


def _share(column: Column, test: Callable[[str], object]) -> float:
    """Of the cells that hold something; 1 for an empty column."""
    sample = column.sample[:50]
    return sum(bool(test(value)) for value in sample) / len(sample) if sample else 1.0


def _is_mark(text: str) -> bool:
    return cells.mark(text) is not None


def _has_drawn_marks(column: Column) -> bool:
    """Marks that cannot be ids or costs."""
    return _share(column, _is_mark) == 1 and _share(column, is_amount) == 0


def _heads_the_rows(table: Table, column: Column) -> bool:
    return column is table.columns[0] and not _has_drawn_marks(column)


def _find_group_columns(table: Table, groups: Mapping[str, str]) -> None:
    """Columns that name a group in their heading, and pins and forbidden groups."""
    by_words = {" ".join(headings.words(name)): name for name in groups.values()}
    for column in _open(table):
        if says(column.heading, headings.FORBID):
            column.role = "forbid"
        elif says(column.heading, headings.PIN):
            if _share(column, lambda value: key(value) in groups or not value.strip().isdigit()) > 0.5:
                column.role = "pin"
        elif group := groups.get(key(column.heading)) or _group_with_cost_word(column.heading, by_words):
            is_cost = _share(column, is_amount) > 0.3 or key(column.heading) not in groups
            column.role, column.subject = ("cost", group) if is_cost else ("", "")


def _group_with_cost_word(heading: str, by_words: Mapping[str, str]) -> str | None:
    """The group in ``Cost Museum``, ``Day rate (Museum)`` or ``Museum price EUR``: the longest that fits."""
    words = headings.words(heading)[:12]
    for length in range(len(words) - 1, 0, -1):
        for first in range(len(words) - length + 1):
            group = by_words.get(" ".join(words[first : first + length]))
            if group and not headings.COST.isdisjoint(words[:first] + words[first + length :]):
                return group
    return None


def _find_known_skills(table: Table, context: Context) -> None:
    for column in _open(table):
        skill = headings.skill_in(column.heading, context.skills)
        if key(skill) not in context.skills or (says(skill, _PLAIN) and not _has_drawn_marks(column)):
            continue
        is_skill = _share(column, cells.is_grade) >= 0.5
        if context.groups is None:  # here the known words are all of the other table's, not only its skills
            is_skill &= not says(skill, headings.UNRELATED) and not _heads_the_rows(table, column)
        else:
            is_skill = not _heads_the_rows(table, column) and (is_skill or not headings.is_heading(skill))
        if is_skill:
            column.role, column.subject = "mark", skill
    # A column of group names that are also skills: a cost heading needs more than the name then.
    for column in table.having("cost"):
        if not column.chosen and key(column.heading) in context.skills and column.subject:
            column.role, column.subject = "mark", column.heading
    _tell_levels_from_marks(table, context)


def _tell_levels_from_marks(table: Table, context: Context) -> None:
    """One level above 1 makes every 1 in the grid a level, and no longer a yes."""
    found = [column for column in table.having("mark") if not column.chosen]
    values = {value for column in found for value in column.distinct}
    if context.groups is not None and any(not _is_mark(value) and cells.is_grade(value) for value in values):
        for column in found:
            if any(cells.level(value) is not None for value in column.distinct):
                column.role = "level"


def _find_name(table: Table, context: Context) -> None:
    own = headings.GROUP if context.groups is None else headings.RESOURCE
    other = headings.RESOURCE if context.groups is None else headings.GROUP

    def is_id(column: Column) -> bool:
        rest = [word for word in headings.words(column.heading) if word not in own]
        return bool(rest) and headings.ID.issuperset(rest)

    def is_text(column: Column) -> bool:
        return _share(column, lambda value: is_amount(value) or _is_mark(value)) < 0.5

    def is_unclaimed(column: Column) -> bool:
        return not mentions(column.heading, _LISTING | headings.COST | headings.UNRELATED)

    def follows_a_row_counter(column: Column) -> bool:
        """Such a counter names nobody, so distinct words beside it that are no skills do."""
        first, count = table.columns[0], len(column.values)
        return (
            first.role == "id"
            and column.index == first.index + 1
            and all(value.strip(" .") == str(k) for k, value in enumerate(first.values, 1))
            and len(column.distinct) == count == sum(map(bool, column.values))
            and is_text(column)
            and is_unclaimed(column)
            and not mentions(column.heading, other)
            and _share(column, lambda value: _known_in(value, context)) == 0
        )

    if not table.having("id"):
        for column in list(filter(is_id, _open(table)))[:1]:
            column.role = "id"
    if table.having("name"):
        return
    if parts := [column for column in _open(table) if says(column.heading, headings.NAME_PART)]:
        for column in parts + [column for column in _open(table) if says(column.heading, headings.NAME)]:
            column.role = "name"
        return
    tests: Iterable[Callable[[Column], bool]] = (
        lambda column: says(column.heading, headings.NAME),
        lambda column: mentions(column.heading, headings.NAME) and mentions(column.heading, own),
        lambda column: says(column.heading, own) and column.index <= table.columns[0].index + 1,
        lambda column: (
            mentions(column.heading, headings.NAME) and not mentions(column.heading, other | _LISTING)
        ),
        lambda column: says(column.heading, own),
        lambda column: column is table.columns[0] and is_text(column) and is_unclaimed(column),
        follows_a_row_counter,
        lambda column: column.role == "id" and not column.chosen,
        lambda column: is_text(column) and is_unclaimed(column),
        lambda column: column is table.columns[0] and is_unclaimed(column),
    )
    for test in tests:
        for column in table.having("", "id"):
            if test(column) and not column.chosen:
                column.role = "name"
                return


def _find_cost(table: Table) -> None:
    """Marks every column that could be the cost. More than one is for the user to settle."""
    if any(not column.subject for column in table.having("cost")):
        return
    numeric = [column for column in _open(table) if column.sample and _share(column, is_amount) >= 0.5]
    named = [
        column
        for column in numeric
        if mentions(column.heading, headings.COST) and not mentions(column.heading, headings.NOT_COST)
    ]
    priced = list(filter(_shows_currency, numeric))
    exact = [column for column in _open(table) if says(column.heading, headings.COST)]
    plain = [column for column in exact if says(column.heading, ("cost", "costs"))]
    unnamed = [column for column in numeric if table.header is None and _share(column, _is_mark) < 1]
    for column in plain or named or exact or ([] if table.having("cost") else priced or unnamed):
        column.role = "cost"


def _shows_currency(column: Column) -> bool:
    in_heading = (f"1 {word}" for word in re.split(r"[ ()/\[\]]", column.heading))
    return any((found := amount(text)) and found.currency for text in (*column.sample[:5], *in_heading))


def _known_in(text: str, context: Context) -> set[str]:
    names = (key((cells.with_level(item) or [item])[0]) for item in cells.items(text, context.skills))
    return {name for name in names if name in context.skills}


def _find_lists(table: Table, context: Context) -> None:
    known_in = partial(_known_in, context=context)
    for column in _open(table):
        if mentions(column.heading, _LISTING) and not mentions(
            column.heading, headings.LEVEL | headings.UNRELATED
        ):
            graded = column.sample and _share(column, cells.is_grade) == 1
            if not graded or (says(column.heading, _LISTING) and _share(column, known_in) > 0):
                column.role = "skills"
    offered = {key(column.subject) for column in table.having("mark", "level")}
    for column in table.having("skills"):
        offered.update(*map(known_in, column.sample))
    wordy = [
        c for c in _open(table) if c.sample and _share(c, lambda v: is_amount(v) or cells.is_grade(v)) < 0.5
    ]
    for column in sorted(wordy, key=lambda column: -_share(column, known_in)):
        brought = set().union(*map(known_in, column.sample))
        if not table.having("skills", "mark", "level"):
            is_list = bool(brought) or len(wordy) == 1
        elif not column.heading:  # a list that runs on into the next cells
            is_list = any(each.index == column.index - 1 for each in table.having("skills")) or bool(brought)
        else:
            unrelated = mentions(column.heading, headings.UNRELATED) or context.groups is None
            is_list = not unrelated and _share(column, known_in) >= 0.5 and not brought <= offered
            is_list |= any(_stem(column) == _stem(each) for each in table.having("skills"))
        if is_list:
            column.role = "skills"
            offered |= brought


def _stem(column: Column) -> str:
    """Equal for ``Tool 1`` and ``Tool 2``."""
    return key(column.heading).rstrip("0123456789 ")


def _find_other_skills(table: Table, context: Context) -> None:
    """Columns of a grid that the other table does not mention. A misspelt need must not drop out."""
    if table.having("skills") and not table.having("mark", "level"):
        return
    has_levels = bool(table.having("level"))
    for column in _open(table):
        heading = column.heading
        if not heading or says(heading, headings.UNRELATED | _PLAIN):
            continue
        marks, grades = _share(column, _is_mark), _share(column, cells.is_grade)
        if context.groups is None:
            role = "mark" if marks == 1 or (marks >= 0.5 and grades < 1) else ""
        elif key(heading) in context.groups or grades < 1:
            role = ""
        elif marks == 1:
            role = "level" if has_levels and any(map(cells.level, column.sample)) else "mark"
        else:
            is_small = all((cells.level(value) or 0) <= 10 for value in column.sample)
            role = "level" if is_small and has_levels else ""
        if role:
            column.role, column.subject = role, heading


def _find_row_details(table: Table, groups: Mapping[str, str]) -> None:
    """With several rows to a name, a column can qualify each row: its skill's level, or its cost's group."""
    lists = table.having("skills")
    rows = list(zip(*(map(key, column.values) for column in table.having("name")), strict=True))
    repeats = len(set(rows)) < len(rows) or not all(map(any, rows))
    if len(lists) == 1 and _share(lists[0], lambda value: len(cells.items(value)) == 1) == 1:
        for column in _open(table):
            is_graded = column.sample and _share(column, cells.is_grade) >= 0.5
            rates = mentions(column.heading, headings.LEVEL) or (
                repeats and _share(column, _is_mark) == 1 and says(column.heading, headings.HOLDS)
            )
            is_long = repeats or says(lists[0].heading, ("skill", "language"))
            if is_long and is_graded and rates and not table.having("rating"):
                column.role = "rating"
    for column in _open(table) if repeats and table.having("cost") else ():
        if says(column.heading, headings.GROUP) and not table.having("group"):
            varies = len(set(zip(rows, column.values, strict=True))) > len(set(rows))
            if varies and _share(column, lambda value: key(value) in groups) >= 0.5:
                column.role = "group"
