"""Asks about the ignored columns and sheets that could change a plan.

A column can do so if it states a limit by itself, names something of the plan, or has a counterpart in the
other table. One that only describes its rows cannot, and gets no word.
"""

import re
from collections.abc import Mapping, Set

from gscp_tui.errors import Option
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables import cells, headings, lists, presence
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.evidence import holds_marks, holds_small_numbers, numbers_rows
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.guess import extras
from gscp_tui.formats.tables.guess.cost_columns import speaks_of_money
from gscp_tui.formats.tables.guess.deciding import references
from gscp_tui.formats.tables.guess.resource_rules import naming
from gscp_tui.formats.tables.guess.terms import Terms, is_wordy
from gscp_tui.formats.tables.headings import mentions, says
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.text import listed, quoted

_NEGATION = v.NEGATION - {"no", "t"}
_LIMITS = v.HERE | v.AWAY | v.LEAST | v.MOST | v.MUST | v.PENALTY | v.EXPIRY | _NEGATION
_RULES = {
    "resource": _LIMITS
    | v.LOAD
    | v.WITH
    | v.AWAY_AS_STATUS
    | {"quantity", "qty", "count", "units", "stock", "currency", "unit", "can"},
    "group": _LIMITS
    | v.LOAD - {"effort", "workload"}
    | v.LIMITING
    | v.LEVEL
    | v.NEEDS
    | v.SIZE
    | v.HEADS - v.NAME,
}
_RULES["pair"] = _RULES["resource"] | v.STATUS | v.TIME
_FEW = frozenset({"one", "two", "three", "four", "five"})
_AXES = frozenset("xyz")
_COMPARED = v.LEAST | v.NEEDS | v.LIMITING | v.LEVEL
_NO_LINK = (
    _LIMITS | v.NEEDS | v.TIME | v.LOAD | v.COST | v.ID | v.NAME | v.RESOURCE | v.HOW_MANY | v.COORDINATES
)
_WHEN = v.TIME - v.DURATION
_IN_A_RULE = (
    v.NEGATION - {"no", "t"} | v.ALLOWED | v.MUST | v.MOST - {"up", "most"} | v.AWAY | {"until", "least"}
)
_LABELS = v.ID | _AXES | v.NAME | v.LABELS | v.RECORDED | v.COORDINATES | v.DESCRIPTIVE - v.REMARKS
_OPEN = frozenset({"unstaffed", "unfilled", "uncovered", "unassigned", "empty", "unbesetzt"})
_CHIEF = frozenset({"manager", "supervisor", "reports"})
_CONTACT = re.compile(
    r"\S+@\S+|https?://\S+|\+?[0-9]+(?:[ ()/.-]+[0-9]{2,}){2,}|\+?[0-9]{9,}|[0-9]{3}-[0-9]{4}"
)


def _unused(table: Table) -> list[Column]:
    return [
        column
        for column in table.having("ignore")
        if not (column.chosen or column.settled) and (column.sample or column.faults)
    ]


def doubt_columns(resources: Table, groups: Table, options: ReadOptions) -> None:
    _doubt_the_available(resources)
    paired = {twin for column in _unused(groups) if (twin := _ask_to_match(resources, groups, column))}
    paired |= {ours for ours in _unused(resources) for each in groups.having("ignore") if _sign(ours, each)}
    has_times = any(mentions(each.heading, v.TIME - v.GROUP) for each in groups.having("ignore"))
    is_shared = bool(resources.having("max_groups")) or (options.max_groups or 1) > 1
    unused = {table: [each for each in _unused(table) if each not in paired] for table in (resources, groups)}
    if not any(unused.values()):
        return
    names: dict[str, Set[str]] = {table.kind: references(table).keys() for table in unused}
    names["skill"] = Terms(groups, decided=True).listed
    for table, columns in unused.items():
        unheld = []
        for column in columns:
            if table.reference(column) in table.questions or _ask_for_its_role(table, column, names["group"]):
                continue
            is_time = mentions(column.heading, v.TIME if table is resources else _WHEN) or _holds_dates(
                column
            )
            matters = has_times if table is resources else is_shared or len(column.filled) > 1
            is_passive = mentions(column.heading, v.RECORDED | {"deadline", "due"})
            matters = matters or (table is resources and mentions(column.heading, v.ENDED))
            if (is_time and matters and not is_passive) or _looks_like_a_rule(table, column, names):
                unheld.append(column)
        if unheld:
            ignore = table.option("columns", *(f"{table.reference(each)}=ignore" for each in unheld))
            doubt = f"the plan cannot hold what {listed(list(map(table.label, unheld)), 20)} may say"
            table.ask("unheld", doubt, "; plan without it with ", ignore, ", or give it another role")


def doubt_pair_columns(table: Table) -> None:
    for column in _unused(table):
        is_figure = column.share(is_amount) >= 0.5 and not mentions(column.heading, _LABELS)
        if is_figure or _looks_like_a_rule(table, column, {"resource": set(), "group": set()}):
            table.doubt(f"the plan does not honour {table.label(column)}", [f"column:{column.heading}"])


def doubt_sheet(grid: Grid, resources: Entries, groups: Entries, was_chosen: bool) -> None:
    """One that has no role. Where the user chose the sheets, another with the same header is a rival."""
    tables = resources.table, groups.table
    is_passed_over = any(
        each.header is not None and each.grid.rows[each.header] in grid.rows[:9] for each in tables
    )
    is_titled = extras.list_kind(grid) or mentions(grid.sheet or "", v.LIMITING | v.RULES)
    if (is_passed_over and was_chosen) or not (is_titled or extras.names_entries(grid, resources, groups)):
        return
    roles = [role for role in ("allow", "forbid") if extras.permit_table(grid, resources, groups, role)]
    if kind := extras.list_kind(grid):
        roles = [kind]
    elif mentions(grid.sheet or "", v.AWAY | {"absences", "off"}) and extras.names_on(grid, resources.table):
        roles = [*roles[-1:], "away"]
    answers = [Option("other_sheets", f"{grid.sheet}={role}") for role in (*roles, "ignore")]
    doubt = f"the {'hidden ' * grid.is_hidden_sheet}sheet {quoted(grid.sheet)} may hold rules; choose with "
    resources.table.ask(
        f"sheet {grid.sheet}", doubt, *[part for each in answers for part in (" or ", each)][1:]
    )


def _doubt_the_available(table: Table) -> None:
    for column in (each for each in table.having("available") if not (each.chosen or each.settled)):
        amounts = {cells.level(value) for value in column.filled} - {None, 0}
        if any(presence.of(value) is None for value in column.filled):
            _ask_about_status(table, column)
        elif len(amounts) > 1 or any(key(value).startswith("part") for value in column.filled):
            doubt = "has part-time work, which the plan cannot hold: whoever is there counts in full"
            table.ask_about(column, doubt, "available", "ignore")


def _ask_about_status(table: Table, column: Column) -> None:
    if table.kind == "group":
        kept = [
            value
            for value in column.filled
            if not mentions(value, v.CALLED_OFF | v.UNSTAFFED - v.UNDONE - _OPEN)
        ]
        kept = [value for value in kept if cells.mark(value) is not False]
        doubt, rest = f"which groups are to be staffed, by {table.label(column)}?", "ignore"
    else:
        unknown = [quoted(clean(value)) for value in column.filled if presence.of(value) is None]
        kept = [value for value in column.filled if presence.of(value)]
        doubt = f"by {table.label(column)}, is someone who is {listed(unknown, 4, 'or')} available?"
        rest = "available"
    answers: list[str | Option] = [
        "count all who are not plainly away" if rest == "available" else "count all",
        " with ",
        table.choice(column, rest),
    ]
    only = table.option("only", *(f"{column.heading}={clean(value)}" for value in kept or column.filled[:1]))
    answers = (
        ["Choose rows with ", only, ", or ", *answers]
        if kept
        else ["Either ", *answers, ", or choose rows with ", only]
    )
    table.ask(table.reference(column), doubt, " ", *answers)


def _ask_for_its_role(table: Table, column: Column, groups: Set[str]) -> bool:
    """Where the plan could honour it."""
    heading = column.heading
    is_called_off = table.kind == "group" and any(says(value, v.CALLED_OFF) for value in column.filled[:500])
    if is_called_off or (
        mentions(heading, v.STATUS) and is_wordy(column) and not mentions(heading, {"marital", "state"})
    ):
        if table.kind == "resource" or len(column.filled) > 1 or is_called_off:
            _ask_about_status(table, column)
    elif table.kind == "group" and headings.made_of(heading, v.HERE) and holds_marks(column):
        if not all(map(cells.mark, column.distinct)):
            _ask_about_status(table, column)
    elif table.kind == "resource" and is_wordy(column) and naming(column, groups) == 1:
        table.ask_about(column, "names groups", "ignore", "pin", "allow", "forbid")
    elif table.kind == "group" and mentions(heading, v.SIZE | v.HEADS) and _holds_dates(column):
        table.ask_about(
            column, "holds dates, as Excel makes of a size such as 3-4; write '3 to 4' to keep it", "ignore"
        )
    elif table.kind == "resource" and not table.having("cost", "choice") and column.share(is_amount) == 1:
        is_known = mentions(heading, _LABELS | v.UNRELATED | v.LEVEL | _LIMITS | v.HOW_MANY | v.NOT_COST)
        if not (is_known or holds_marks(column) or numbers_rows(column) or _holds_contacts(column)):
            roles = ("ignore", "cost") if holds_small_numbers(column) else ("cost", "ignore")
            table.ask_about(column, "may be the cost", *roles)
    else:
        return False
    is_plain = table.kind == "group" and mentions(heading, v.STATUS | v.HERE)
    return is_plain or table.reference(column) in table.questions


def _ask_to_match(resources: Table, groups: Table, theirs: Column) -> Column | None:
    for ours in _unused(resources):
        if sign := _sign(ours, theirs):
            is_one = sign == "=" and key(ours.heading) == key(theirs.heading)
            match = Option("match", theirs.heading if is_one else f"{ours.heading}{sign}{theirs.heading}")
            doubt = (
                f"{groups.label(theirs)} may have to fit the resources' {resources.label(ours)}; say so with "
            )
            groups.ask(groups.reference(theirs), doubt, match, ", or use ", groups.choice(theirs, "ignore"))
            return ours
    return None


def _sign(ours: Column, theirs: Column) -> str | None:
    """How a column of the resources would compare with one of the groups, if they are about one thing."""
    both = ours, theirs
    if not all(each.heading and each.sample for each in both) or any(map(_holds_dates, both)):
        return None
    if any(
        mentions(each.heading, v.STATUS - {"state"} | v.REMARKS | v.HAS - v.LEVEL | {"priority"})
        for each in both
    ):
        return None
    if all(map(is_wordy, both)):
        values = [{key(part) for value in each.filled[:500] for part in lists.split(value)} for each in both]
        is_one_place = key(ours.heading) == key(theirs.heading) and mentions(ours.heading, v.PLACE)
        may_differ = len(values[0] | values[1]) > 1
        return "=" if may_differ and (is_one_place or not values[0].isdisjoint(values[1])) else None
    ours_say, theirs_say = (
        set(headings.rest(each.heading, _NO_LINK, _AXES, v.GROUP - v.PLACE)) for each in both
    )
    if ours_say.isdisjoint(theirs_say) or any(each.share(cells.level) < 0.5 for each in both):
        return None
    return "<=" if mentions(theirs.heading, v.MOST) else ">=" if mentions(theirs.heading, _COMPARED) else "="


def _holds_dates(column: Column) -> bool:
    return bool(column.sample) and column.share(cells.is_date) >= 0.5


def _holds_contacts(column: Column) -> bool:
    return column.share(lambda value: _CONTACT.fullmatch(value.strip())) >= 0.5


def _looks_like_a_rule(table: Table, column: Column, names: Mapping[str, Set[str]]) -> bool:
    heading = column.heading
    if not column.sample:
        return not mentions(heading, _LABELS)  # all its cells are errors
    if mentions(heading, v.REMARKS):
        return any(_states_a_rule(value, names) for value in column.filled[:500])
    is_wish = table.kind == "group" and mentions(heading, v.WISHED - {"optional"})
    is_effort = (
        table.kind == "group" and mentions(heading, v.TIME - v.GROUP) and not mentions(heading, v.HEADS)
    )
    is_effort = is_effort and not speaks_of_money(column) and not mentions(heading, v.LIMITING)
    if is_wish or is_effort or _holds_contacts(column) or numbers_rows(column):
        return False
    if mentions(heading, _RULES[table.kind]) and not mentions(
        heading, v.ID - v.HOW_MANY | v.NAME | v.LABELS - {"age"}
    ):
        return True
    if is_wordy(column):
        is_label = mentions(heading, v.ID | v.NAME | v.LABELS) or headings.made_of(
            heading, v.ABOUT_A_SKILL, v.HAS
        )
        others = [keys for kind, keys in names.items() if kind != table.kind or not mentions(heading, _CHIEF)]
        if not is_label and any(naming(column, keys) >= 0.5 for keys in others):
            return True
        if table.kind != "group" and any(map(presence.is_away, column.filled[:5000])):
            return True
    elif speaks_of_money(column) or mentions(heading, v.SURCHARGE):
        return not any(each.chosen for each in table.having("cost"))
    elif key(heading) in names["group"]:
        return True
    is_a_forms_question = heading.endswith("?") and len(headings.words(heading)) > 3
    if mentions(heading, _LABELS | v.UNRELATED | v.LEVEL | v.HAS | v.SEAT) or is_a_forms_question:
        return False
    is_exception = "" in column.distinct and len(column.filled) < 4
    is_foreign = not heading.isascii() and len(column.distinct) < max(3, len(column.values))
    is_figure = table.kind == "group" and not is_wordy(column)
    return is_figure or (len(column.distinct) > 1 and (holds_marks(column) or is_exception or is_foreign))


def _states_a_rule(remark: str, names: Mapping[str, Set[str]]) -> bool:
    words = headings.words(remark)
    phrases = {" ".join(words[k : k + length]) for length in (1, 2, 3) for k in range(len(words))}
    names_one = any(
        phrase in names[kind] for kind in ("resource", "group") for phrase in phrases if len(phrase) > 1
    )
    counts = mentions(remark, v.HEADS | v.NEEDS) and any(word.isdigit() or word in _FEW for word in words)
    return (
        names_one
        or counts
        or mentions(remark, _IN_A_RULE | v.CALLED_OFF - {"done"} | v.ENDED - {"end"})
        or cells.is_date(remark)
    )
