"""Warns of ignored columns that look like rules, which the user may believe to be in force."""

import re
from collections.abc import Mapping, Set

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells, headings, presence
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.roles.cost_columns import speaks_of_money
from gscp_tui.formats.tables.roles.evidence import holds_marks, holds_small_numbers
from gscp_tui.formats.tables.roles.resource_rules import naming
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.formats.tables.terms import is_wordy
from gscp_tui.model.text import listed, quoted

_RULES = (
    v.STATUS | v.HERE | v.AWAY | v.PLACE | v.TIME | v.LOAD | v.LIMITING | v.LEVEL | v.LEAST | v.MOST | v.MUST
) | (v.WISHED | v.NEEDS | v.PENALTY | v.WITH | v.NEGATION - {"no", "t"})
_SMALL_BESIDE_A_GROUP = 50
_IN_A_RULE = (
    v.NEGATION - {"no", "t"} | v.ALLOWED | v.MUST | v.MOST - {"up", "most"} | v.AWAY | {"until", "least"}
)
_LABELS = v.ID | v.NAME | v.LABELS
_CONTACT = re.compile(
    r"\S+@\S+|https?://\S+|\+?[0-9]+(?:[ ()/.-]+[0-9]{2,}){2,}|\+?[0-9]{9,}|[0-9]{3}-[0-9]{4}"
)
_MANY_ROWS = 20
"""From here on, a column in which no two cells are alike is a label."""


def _unused(table: Table) -> list[Column]:
    return [
        column
        for column in table.having("ignore")
        if not (column.chosen or column.settled) and (column.sample or column.faults)
    ]


def warn_of_unused(table: Table, other: Table | None, names: Mapping[str, Set[str]]) -> None:
    """``names`` has the keys of the resources, the groups and the skills."""
    plain = []
    for column in _unused(table):
        twin = next((each for each in _unused(other) if _agree(column, each)), None) if other else None
        start = f"the plan does not honour {table.label(column)}"
        if twin and not mentions(column.heading, v.STATUS | v.DESCRIPTIVE):
            if table.kind == "group":
                both = dict.fromkeys((twin.heading, column.heading))
                both = both if len(set(map(key, both))) > 1 else {column.heading: None}
                table.warn(
                    start,
                    "; ",
                    Option("match", quoted("=".join(both))),
                    " allows only pairs that agree on it",
                )
        elif other and mentions(column.heading, v.STATUS) and is_wordy(column):
            value = min(column.sample, key=presence.is_away)
            table.warn(start, "; ", Option("only", quoted(f"{column.heading}={value}")), " chooses rows")
        elif _looks_like_a_rule(table, column, names):
            plain.append(table.label(column))
    if plain:
        table.warn(f"the plan does not honour {listed(plain, 20)}")


def _agree(one: Column, other: Column) -> bool:
    """They have a value in common, or one heading that names a place."""
    if key(one.heading) == key(other.heading) and mentions(one.heading, v.PLACE):
        return True
    are_words = all(
        each.heading and is_wordy(each) and not each.share(cells.is_date) for each in (one, other)
    )
    return are_words and not set(map(key, one.sample)).isdisjoint(map(key, other.sample))


def _looks_like_a_rule(table: Table, column: Column, names: Mapping[str, Set[str]]) -> bool:
    heading = column.heading
    if column.doubted and table.kind == "pair":
        return False
    if column.faults and not column.sample:
        return True
    if mentions(heading, _RULES) or column.share(cells.is_date) >= 0.5 or holds_marks(column):
        return True
    if is_wordy(column):
        is_label = mentions(heading, v.ID | v.NAME | v.REMARKS) or headings.made_of(
            heading, v.ABOUT_A_SKILL, v.HAS
        )
        if not is_label and any(naming(column, each) >= 0.5 for each in names.values()):
            return True
        if table.kind != "group" and any(map(presence.is_away, column.filled[:5000])):
            return True
        if mentions(heading, v.REMARKS):
            return any(_states_a_rule(value, names) for value in column.filled[:500])
        return not is_label and _may_bind(table, column)
    if not column.doubted and not headings.is_common(heading) and _may_bind(table, column):
        return True
    if table.kind != "group":
        return key(heading) in names["group"] or (speaks_of_money(column) and column.share(is_amount) >= 0.5)
    is_small = holds_small_numbers(column, _SMALL_BESIDE_A_GROUP) and not headings.says(heading, v.ID)
    return is_small or speaks_of_money(column) or mentions(heading, v.HEADS | v.SIZE | v.HOW_MANY - v.ID)


def _may_bind(table: Table, column: Column) -> bool:
    """In any language: nothing shows it to be a mere label. What all resources have alike favours none."""
    if (
        mentions(column.heading, _LABELS)
        or column.share(lambda value: _CONTACT.fullmatch(value.strip())) >= 0.5
    ):
        return False
    different = len(column.distinct)
    return (different > 1 or table.kind == "group") and not (
        different == len(column.values) >= _MANY_ROWS and is_wordy(column)
    )


def _states_a_rule(remark: str, names: Mapping[str, Set[str]]) -> bool:
    words = headings.words(remark)
    phrases = {" ".join(words[k : k + length]) for length in (1, 2, 3) for k in range(len(words))}
    names_one = any(
        phrase in names[kind] for kind in ("resource", "group") for phrase in phrases if len(phrase) > 1
    )
    counts = mentions(remark, v.HEADS | v.NEEDS) and any(map(str.isdigit, words))
    return names_one or counts or mentions(remark, _IN_A_RULE) or cells.is_date(remark)
