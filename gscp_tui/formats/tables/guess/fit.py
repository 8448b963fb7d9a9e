"""Chooses what separates the items of a list, by which reading makes the two tables fit together."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

from gscp_tui.errors import Option
from gscp_tui.formats.options import SPACE, ReadOptions
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.evidence import Rows
from gscp_tui.formats.tables.guess.terms import Terms, has_separators
from gscp_tui.formats.tables.lists import LOOSE, SEPARATORS, Syntax, split
from gscp_tui.formats.tables.table import GRID, LISTS, Table
from gscp_tui.model.text import quoted

Reading = dict[Table, Syntax]
_STRONG = SEPARATORS.replace(",", "")


def best_reading(resources: Table, groups: Table, options: ReadOptions, exact: bool) -> Reading:
    tables = resources, groups
    names = {key(column.subject) for table in tables for column in table.having(*GRID)}
    if not (exact or options.list_separator):
        names |= _phrases(resources, groups)
    reading = {
        table: Syntax(
            known=Terms(other, names, decided=True).listed if table.having(*LISTS) else frozenset(),
            names=names,
            counts=table is groups,
            numbered_levels=options.need_numbers == "level" and not exact and _numbers_follow(groups),
            guesses=not exact,
            exact=exact,
            spelling={key(written): meant for written, meant in options.spelling.items()},
        )
        for table, other in (tables, tables[::-1])
    }
    if options.list_separator == SPACE:
        return _loosened(reading, [table for table in tables if _may_be_loose(table, " ")], " ")
    if options.list_separator:
        signs = options.list_separator + "\n"
        return {table: replace(each, separators=signs, guesses=False) for table, each in reading.items()}
    if not exact:
        reading = _with_best_loose_separator(reading, resources, groups)
        _doubt_slashes(groups, reading[groups])
    return reading


def _cells(table: Table) -> list[str]:
    return [value for column in table.having(*LISTS) for value in column.filled]


def _terms(table: Table, syntax: Syntax) -> set[str]:
    listed = {key(syntax.item(part).name) for part in syntax.distinct_parts(_cells(table))}
    return listed | {key(column.subject) for column in table.having(*GRID)}


def _numbers_follow(groups: Table) -> bool:
    """As in ``weld 3``, where no need has a level in another form."""
    plain = Syntax(counts=True)
    items = [plain.item(part) for part in plain.distinct_parts(_cells(groups))]
    ends = [item.name.rpartition(" ")[2] for item in items if " " in item.name]
    has_others = any(item.grade.isdigit() for item in items) or groups.having(*GRID)
    return not has_others and any(cells.level(end) is not None for end in ends)


def _phrases(resources: Table, groups: Table) -> set[str]:
    """Names with a comma in them: both tables have them whole, and neither has a part alone."""
    texts = ["\0".join(_cells(table)) for table in (resources, groups)]
    columns = resources.having(*LISTS) + groups.having(*LISTS)
    may_be_set_off = any(sign in text for text in texts for sign in _STRONG) or any(
        headings.mentions(column.heading, v.ONE_SKILL) for column in columns
    )
    if not may_be_set_off or not all("," in text for text in texts):
        return set()
    between = Syntax(separators=_STRONG, counts=True, guesses=False)
    whole: list[set[str]] = []
    set_off: set[str] = set()
    for table in resources, groups:
        whole.append(set())
        for column in table.having(*LISTS):
            holds_one = headings.mentions(column.heading, v.ONE_SKILL) and Rows(table).repeats
            for value in column.filled:
                found = [key(item.name) for item in between.items(value)]
                whole[-1].update(found)
                set_off.update(found if holds_one or len(found) > 1 else ())
    uses = Counter(key(part) for phrase in whole[0] | whole[1] for part in split(phrase))
    return {
        phrase
        for phrase in whole[0] & whole[1] & set_off
        if "," in phrase and any(uses[key(part)] == 1 for part in split(phrase))
        if not any(key(part) in each for each in whole for part in split(phrase))
    }


def _may_be_loose(table: Table, sign: str) -> bool:
    if any(map(has_separators, table.having(*LISTS))) or any(" or " in value for value in _cells(table)):
        return False
    return any(LOOSE[sign].search(clean(value)) for value in _cells(table))


def _loosened(reading: Reading, tables: list[Table], sign: str) -> Reading:
    """The names in a table that is not cut stay whole in the other."""
    whole = {
        term
        for table, each in reading.items()
        if table not in tables and not _may_be_loose(table, sign)
        for term in _terms(table, each)
    }
    return reading | {
        table: replace(reading[table], loose=sign, names=reading[table].names | whole) for table in tables
    }


def _with_best_loose_separator(plain: Reading, resources: Table, groups: Table) -> Reading:
    def unmet(reading: Reading) -> float:
        needed = _terms(groups, reading[groups])
        return len(needed - _terms(resources, reading[resources])) / max(1, len(needed))

    for sign in LOOSE:
        open_to_it = [table for table in plain if _may_be_loose(table, sign)]
        if not open_to_it:
            continue
        lacking = unmet(plain)
        if not lacking:
            open_to_it = [table for table in open_to_it if _is_headed_as_plural(table)]
        choices = [list(each) for size in (2, 1) for each in combinations(open_to_it, size)]
        if not choices:
            continue
        cut = min(choices, key=lambda tables: unmet(_loosened(plain, tables, sign)))
        loose = _loosened(plain, cut, sign)
        if unmet(loose) > 0 and not (lacking == 1 > unmet(loose)):
            continue
        words = _Words(loose, cut)
        if (
            words.stand_alone
            or words.are_numbers
            or (lacking and words.change_places)
            or (sign == "/" and words.recombine)
        ):
            if lacking or any(
                plain[table].parts(value) != loose[table].parts(value)
                for table in cut
                for value in _cells(table)
            ):
                cut[0].note(f"{'a space' if sign == ' ' else repr(sign)} separates the skills")
            return loose
        if words.recombine and (lacking or words.change_places or words.nest):
            cut[0].ask(
                "separator",
                f"is {quoted(words.example)} one skill or several? Say what separates them with ",
                Option("list_separator", SPACE if sign == " " else sign),
                " or ",
                Option("list_separator", ","),
            )
            return loose
    return plain


def _is_headed_as_plural(table: Table) -> bool:
    return any(
        headings.announces_skills(column.heading)
        and not headings.mentions(column.heading, v.ONE_SKILL | v.SEAT)
        for column in table.having(*LISTS)
    )


class _Words:
    """How freely the pieces of cut cells combine. The words of a name keep their order and their company."""

    def __init__(self, reading: Reading, cut: list[Table]) -> None:
        runs = {
            tuple(key(item.name) for item in reading[table].items(value)): clean(value)
            for table in cut
            for value in _cells(table)
        }
        alone = {run[0] for run in runs if len(run) == 1}
        alone.update(*(_terms(table, syntax) for table, syntax in reading.items() if table not in cut))
        several = [run for run in runs if len(run) > 1]
        uses = Counter(word for run in several for word in set(run)) + Counter(alone)
        self.recombine = any(uses[word] > 1 for run in several for word in run)
        self.stand_alone = any(alone.issuperset(run) for run in several)
        self.are_numbers = all(word.isdigit() for run in several for word in run)
        self.change_places = not {run[0] for run in several}.isdisjoint(run[-1] for run in several)
        few = [set(run) for run in several[:300]]
        self.nest = any(not alone.isdisjoint(run) for run in several) or any(a < b for a in few for b in few)
        self.example = next((runs[run] for run in several if any(uses[word] > 1 for word in run)), "")


def _doubt_slashes(groups: Table, syntax: Syntax) -> None:
    """Beside commas, a slash between two needs more often means "or"."""
    for column in groups.having(*LISTS):
        for value in column.filled:
            for part in split(value) if "/" in value and has_separators(column) else ():
                if "/" in part and len(syntax.parts(part)) > 1:
                    groups.ask(
                        "separator",
                        f"{quoted(part)} may ask for both or for either; write 'or' for either, or use ",
                        Option("list_separator", ",;/"),
                        " for both",
                        place=groups.place(column.values.index(value), column),
                    )
