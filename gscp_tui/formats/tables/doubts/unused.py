"""Asks about the ignored columns that could change a plan.

A column can do so if it states a limit by itself, names something of the plan, or has a counterpart in the
other table. One that only describes its rows cannot, and gets no word.
"""

import re
from collections.abc import Mapping, Set

from gscp_tui.errors import Option
from gscp_tui.formats.tables import absence, cells, clock, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.placing import TODAY
from gscp_tui.formats.tables.cells import cited, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.guess.cost_columns import speaks_of_money
from gscp_tui.formats.tables.guess.names import naming, references
from gscp_tui.formats.tables.guess.terms import Terms
from gscp_tui.formats.tables.headings import mentions, says
from gscp_tui.formats.tables.table import PAY, WHEN, Table
from gscp_tui.model.text import listed, quoted

_NEGATION = v.NEGATION - {"no"}
_LIMITS = v.HERE | v.AWAY | v.LEAST | v.MOST | v.MUST | v.PENALTY | v.EXPIRY | _NEGATION
_STOCK = v.STOCK | {"count", "currency", "unit", "can"}
_RULES = {
    "resource": _LIMITS | v.LOAD | v.WITH | v.AWAY_AS_STATUS | _STOCK,
    "group": _LIMITS | v.LOAD - {"effort", "workload"} | v.LIMITING | v.LEVEL | v.NEEDS | v.SIZE | v.HEADS,
}
_RULES["pair"] = _RULES["resource"] | v.STATUS | v.TIME
_FEW = frozenset({"one", "two", "three", "four", "five"})
_PLAIN = v.ID | v.NAME | v.COORDINATES | {"x", "y", "z"}
_NO_LINK = _PLAIN | _LIMITS | v.NEEDS | v.TIME | v.LOAD | v.COST | v.RESOURCE | v.HOW_MANY | v.GROUP - v.PLACE
_NO_LINK |= v.HOURS
_IN_A_RULE = _NEGATION | v.ALLOWED | v.MUST | v.MOST | v.AWAY | v.CALLED_OFF | v.ENDED | {"until", "least"}
_IN_A_RULE -= {"up", "most", "done", "end"}
_WHEN, _NAMING = v.TIME - v.DURATION, v.ID - v.HOW_MANY | v.NAME | v.LABELS - {"age"}
_BESIDE_TIMES = v.TIME | v.HOURS | v.LENGTH | v.REST | v.OVERTIME | v.BREAK | {"nights", "weekends"}
_UNMATCHED = v.STATUS - {"state"} | v.REMARKS | v.HAS - v.LEVEL | {"priority"}
_LABELS = _PLAIN | v.LABELS | v.RECORDED | v.DESCRIPTIVE - v.REMARKS
_DESCRIBING = _LABELS | v.UNRELATED | v.LEVEL | v.HAS | v.SEAT
_CLOSED = v.CALLED_OFF | {"skip", "skipped", "dropped", "cancel"}
_DIFFICULTY = frozenset({"difficulty", "complexity"})
_CHIEF = frozenset({"manager", "supervisor", "reports"})
_CONTACT = re.compile(r"(?:\S+@\S+|https?://\S+|\+?\d+(?:[ ()/.-]+\d{2,}){2,}|\+?\d{9,}|\d{3}-\d{4}) *")


def _unused(table: Table) -> list[Column]:
    found = [c for c in table.having("ignore") if not (c.chosen or c.settled) and (c.sample or c.faults)]
    return [c for c in found if not (c.numbers_rows or _holds_contacts(c))]


def _holds_contacts(column: Column) -> bool:
    is_figure = column.holds_dates or column.mentions(v.LIMITING | v.COST | v.SURCHARGE | v.PENALTY)
    return not is_figure and column.hits(_CONTACT.fullmatch) >= 0.5


def doubt_columns(resources: Table, groups: Table) -> None:
    for column in (each for each in resources.having("available") if not (each.chosen or each.settled)):
        amounts = {cells.level(value) for value in column.filled} - {None, 0}
        if any(absence.presence(value) is None for value in column.filled):
            _ask_about_status(resources, column)
        elif len(amounts) > 1 or any(key(value).startswith("part") for value in column.filled):
            doubt = "has part-time work, which the plan cannot hold: whoever is there counts in full"
            resources.ask_about(column, doubt, "available", "ignore")
    paired = _ask_to_match(resources, groups)
    is_timed = bool(groups.having(*WHEN))
    has_times = is_timed or any(each.mentions(v.TIME - v.GROUP) for each in groups.having("ignore"))
    is_shared = bool(resources.having("max_groups")) or (groups.options.max_groups or 1) > 1
    unused = {table: [each for each in _unused(table) if each not in paired] for table in (resources, groups)}
    if not any(unused.values()):
        return
    names = {"skill": Terms(groups).listed} | {table.kind: set(references(table)) for table in unused}
    kinds = {kind for each in groups.having("name") if is_timed and each.is_wordy for kind in each.items()}
    for table, columns in unused.items():
        unheld, needs_thought = [], False
        for column in columns:
            if (
                table is resources and column.key in kinds
            ):  # 'Early', where the groups are 'Early Mon' and so on
                unheld.append(column)
                continue
            if table.reference(column) in table.questions or _ask_for_its_role(table, column, names["group"]):
                continue
            words = _BESIDE_TIMES if is_timed else v.TIME if table is resources else _WHEN
            is_time = column.holds_dates or column.mentions(
                words - v.GROUP if is_timed and table is groups else words
            )
            is_time = is_time or (is_timed and (_speaks_of_time(table, column) or "(min)" in column.key))
            differs = is_shared or is_timed or len(column.filled) > 1
            matters = has_times or column.mentions(v.ENDED) if table is resources else differs
            is_passive = column.mentions(v.RECORDED | {"deadline", "due"})
            if (is_time and matters and not is_passive) or _looks_like_a_rule(table, column, names):
                unheld.append(column)
                needs_thought |= is_time and has_times
        if unheld:
            doubt = f"the plan cannot hold what {listed(list(map(table.label, unheld)), 20)} may say"
            if table is groups and any(each.made_of(v.START | {"time"}, v.WHEN) for each in unheld):
                doubt += " (a start needs an end or hours)" * (not groups.mentions(v.END))
            if table is resources and not groups.having("hours", "start", "time"):
                doubt += ", since the groups have no hours" * all(each.mentions(v.HOURS) for each in unheld)
            ignore = table.choice("ignore", *unheld)
            answer = "; plan without it with ", ignore, ", or give it another role"
            table.ask("unheld", doubt, *answer, needs_thought=needs_thought)


def _speaks_of_time(table: Table, column: Column) -> bool:
    """Whatever its heading: by cells such as '30 min', and for people '80%', 'Mon', 'nights' or 'per
    week'."""

    def is_of_time(text: str) -> bool:
        is_length = not cells.is_amount(text) and clock.length(text) is not None
        if table.kind == "group" or is_length:
            return is_length
        has_weekday = any(span.first.weekday is not None for span in clock.spans(text) or ())
        is_period = headings.made_of(text, v.PERIOD | v.DAILY | v.WEEKLY | v.MONTHLY | v.AN_HOUR)
        return text.endswith("%") or has_weekday or is_period or mentions(text, v.PARTS_OF_A_DAY | v.LATE)

    return column.hits(is_of_time) >= 0.5 and not column.mentions(_LABELS)


def doubt_pair_columns(table: Table) -> None:
    for column in _unused(table):
        is_figure = column.amounts >= 0.5 and not column.mentions(_LABELS)
        if is_figure or _looks_like_a_rule(table, column, {"resource": set(), "group": set()}):
            table.doubt(f"the plan does not honour {table.label(column)}", [f"column:{column.heading}"])


def _ask_about_status(table: Table, column: Column) -> None:
    if table.kind == "group":
        kept = [t for t in column.filled if not mentions(t, _CLOSED) and cells.mark(t) is not False]
        doubt, everyone = f"which groups are to be staffed, by {table.label(column)}?", "count all with "
    else:
        kept = [value for value in column.filled if absence.presence(value)]
        unknown = [cited(value) for value in column.filled if absence.presence(value) is None]
        doubt = f"by {table.label(column)}, is someone who is {listed(unknown, 4, 'or')} available?"
        everyone = "count all who are not plainly away with "
    some = "choose rows with ", table.only(column, kept or column.filled[:1])
    every = everyone, table.choice("ignore" if table.kind == "group" else "available", column)
    first, second = (some, every) if kept else (every, some)
    table.ask(table.reference(column), doubt, " Either ", *first, ", or ", *second)


def _ask_for_its_role(table: Table, column: Column, groups: Set[str]) -> bool:
    """Where the plan could honour it. Says whether the column is dealt with."""
    is_status = column.mentions(v.STATUS) and column.is_wordy and not column.mentions({"marital", "state"})
    if table.kind == "group":
        is_marked = column.made_of(v.HERE) and column.holds_marks
        is_off = any(says(value, v.CALLED_OFF) for value in column.filled[:500])
        has_a_no = is_marked and not all(map(cells.mark, column.distinct))
        if is_off or has_a_no or (is_status and len(column.filled) > 1):
            _ask_about_status(table, column)
        elif column.mentions(v.SIZE | v.HEADS) and any(map(cells.span_in_date, column.filled)):
            text = next(filter(cells.span_in_date, column.filled))
            size = "{} to {}".format(*cells.span_in_date(text) or ())
            doubt = f"holds {quoted(text)}, as a spreadsheet makes a date of the size {size}"
            table.ask_about(column, doubt, "size", "ignore")
        return is_status or is_marked or table.reference(column) in table.questions
    is_known = column.mentions(_LABELS | v.UNRELATED | v.LEVEL | _LIMITS | v.HOW_MANY | v.NOT_COST)
    is_known = is_known or column.mentions(v.REST | v.BREAK)
    if is_status:
        _ask_about_status(table, column)
    elif column.is_wordy and naming(column, groups) == 1:
        table.ask_about(column, "names groups", "ignore", "pin", "allow", "forbid")
    elif not (is_known or column.holds_marks or table.having("cost", "choice", *PAY)) and column.amounts == 1:
        roles = ("ignore", "cost") if column.holds_small_numbers() else ("cost", "ignore")
        table.ask_about(column, "may be the cost", *roles)
    return table.reference(column) in table.questions


def _ask_to_match(resources: Table, groups: Table) -> set[Column]:
    """Returns the columns that have a counterpart."""
    paired: set[Column] = set()
    days = [
        each for each in groups.having("ignore", *WHEN) if _holds_days(each) and not each.mentions(v.RECORDED)
    ]
    for ours in _unused(resources):
        found = [(sign, each) for each in groups.having("ignore") if (sign := _sign(ours, each))]
        if _holds_days(ours) and ours.mentions(v.EXPIRY | v.ENDED):
            found = [(">=", days[-1] if days else Column(-1, TODAY, ()))]
        elif _holds_days(ours) and days and ours.mentions(v.HERE) and ours.mentions({"from", "start"}):
            found = [("<=", days[0])]
        for sign, theirs in found:
            is_one = sign == "=" and ours.key == theirs.key
            match = Option("match", theirs.heading if is_one else f"{ours.heading}{sign}{theirs.heading}")
            table, column = (resources, ours) if _holds_days(ours) else (groups, theirs)
            doubt = f"the resources' {resources.label(ours)} may have to fit {groups.label(theirs)}; use "
            if not (column.chosen or column.settled):
                table.ask(table.reference(column), doubt, match, ", or use ", table.choice("ignore", column))
            paired.update((ours, column))
    return paired


def _holds_days(column: Column) -> bool:
    return bool(column.heading and column.sample) and all(map(cells.day, column.filled))


def _sign(ours: Column, theirs: Column) -> str | None:
    """How a column of the resources would compare with one of the groups, if they are about one thing."""
    both, is_hard = (ours, theirs), ours.made_of(v.LEVEL, v.HAS) and theirs.made_of(_DIFFICULTY, v.LEVEL)
    if any(c.holds_dates or not (c.heading and c.sample) or c.mentions(_UNMATCHED) > is_hard for c in both):
        return None
    if ours.is_wordy and theirs.is_wordy:
        have, want = ours.items(), theirs.items()
        is_one_place = ours.key == theirs.key and ours.mentions(v.PLACE)
        return "=" if len(have | want) > 1 and (is_one_place or have & want) else None
    is_one_thing = is_hard or set(ours.rest(_NO_LINK)) & set(theirs.rest(_NO_LINK))
    if not is_one_thing or any(each.share(cells.level) < 0.5 for each in both):
        return None
    is_least = is_hard or theirs.mentions(v.LEAST | v.NEEDS | v.LIMITING | v.LEVEL)
    return "<=" if theirs.mentions(v.MOST) else ">=" if is_least else "="


def _looks_like_a_rule(table: Table, column: Column, names: Mapping[str, Set[str]]) -> bool:
    heading, is_of_groups = column.heading, table.kind == "group"
    if not column.sample:
        return not column.mentions(_LABELS)  # all its cells are errors
    if column.mentions(v.REMARKS):
        words = frozenset() if column.mentions({"description"}) else _IN_A_RULE  # any prose has some
        return any(mentions(text, words) or _states_a_rule(text, names) for text in column.filled[:500])
    is_effort = column.mentions(v.TIME - v.GROUP) and not column.mentions(v.HEADS | v.LIMITING)
    is_soft = column.mentions(v.WISHED - {"optional"}) or (is_effort and not speaks_of_money(column))
    if is_of_groups and is_soft:
        return False
    if column.mentions(_RULES[table.kind]) and not column.mentions(_NAMING):
        return True
    if column.is_wordy:
        is_label = column.mentions(v.ID | v.NAME | v.LABELS) or column.made_of(v.ABOUT_A_SKILL, v.HAS)
        others = [keys for kind, keys in names.items() if kind != table.kind or not column.mentions(_CHIEF)]
        says_away = not is_of_groups and any(map(absence.is_away, column.filled[:5000]))
        if says_away or (not is_label and any(naming(column, keys) >= 0.5 for keys in others)):
            return True
    elif speaks_of_money(column) or column.mentions(v.SURCHARGE):
        return not any(each.chosen for each in table.having("cost"))
    elif key(heading) in names["group"]:
        return True
    is_a_forms_question = heading.endswith("?") and len(headings.words(heading)) > 3
    if is_a_forms_question or column.holds_dates or column.mentions(_DESCRIBING):
        return False
    is_exception = "" in column.distinct and len(column.filled) < 4
    is_foreign = not heading.isascii() and len(column.distinct) < max(3, len(column.values))
    varies = len(column.distinct) > 1 and (column.holds_marks or is_exception or is_foreign)
    return varies or (is_of_groups and not column.is_wordy)


def _states_a_rule(remark: str, names: Mapping[str, Set[str]]) -> bool:
    words = headings.words(remark)
    phrases = {" ".join(words[k : k + length]) for length in (1, 2, 3) for k in range(len(words))}
    names_one = any(
        phrase in names[kind] for kind in ("resource", "group") for phrase in phrases if phrase[1:]
    )
    counts = mentions(remark, v.HEADS | v.NEEDS) and any(word.isdigit() or word in _FEW for word in words)
    return names_one or counts or cells.is_date(remark)
