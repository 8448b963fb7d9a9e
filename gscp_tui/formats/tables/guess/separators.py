"""Chooses what separates the items of a list, by which reading makes the two tables fit together."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations

from gscp_tui.errors import Option
from gscp_tui.formats.options import SPACE
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.guess.terms import Terms
from gscp_tui.formats.tables.lists import LOOSE, SEPARATORS, Syntax, split
from gscp_tui.formats.tables.recipe import Layout
from gscp_tui.formats.tables.table import Spot, Table
from gscp_tui.model.text import quoted

_Reading = dict[Table, Syntax]
_STRONG = SEPARATORS.replace(",", "")
_JOINTS = re.compile(r"(?<=[^\W\d_])[ _.\-]+(?=[^\W\d_])")


def find_syntax(resources: Table, groups: Table, saved: dict[str, Layout]) -> None:
    """A recipe's choice holds. If it made none, and the cells now call for one, that is a question."""
    tables, exact, options = (resources, groups), groups.syntax.exact, groups.options
    grid = {key(column.subject) for table in tables for column in table.skill_grid}
    phrases = {name for layout in saved.values() for name in map(key, layout.whole_names)}
    phrases |= set() if exact or options.list_separator else _phrases(resources, groups)
    plain = Syntax(names=grid | phrases, guesses=not exact, exact=exact)
    if options.need_numbers == "level" and not exact:
        plain = replace(plain, numbered_levels=_numbers_follow(groups))
    if options.list_separator not in (None, SPACE):
        plain = replace(plain, separators=f"{options.list_separator}\n", guesses=False)
    spelling = {key(written): meant for written, meant in options.spelling.items()}
    reading = {}
    for table, other in tables, tables[::-1]:
        known = Terms(other, names=plain.names).listed if table.lists else set()
        reading[table] = replace(plain, known=known, counts=table is groups, spelling=spelling)
    signs = {
        t: sign for t in tables if (sign := saved[t.kind].list_separator) in LOOSE and _may_be_loose(t, sign)
    }
    if options.list_separator == SPACE:
        reading = _loosened(reading, [table for table in tables if _may_be_loose(table, " ")], " ")
    elif signs and not options.list_separator:
        reading = _loosened(reading, list(signs), min(signs.values()))
    elif plain.guesses:
        reading = _with_best_loose_separator(reading, saved["resource"].list_separator is not None)
        _doubt_slashes(groups, reading[groups])
    for table in tables:
        table.syntax = reading[table]
    if not exact and (alike := _written_alike(resources, groups, set(map(key, options.accept)))):
        for table in tables:
            table.syntax = replace(table.syntax, spelling=alike | spelling)
        resources.note(f"{quoted(min(alike))} is read as {quoted(alike[min(alike)])}")


def _cells(table: Table) -> list[str]:
    return [value for column in table.lists for value in column.filled]


def _terms(table: Table, syntax: Syntax) -> set[str]:
    return syntax.skills(_cells(table)) | table.grid_skills


def _written_alike(resources: Table, groups: Table, accepted: set[str]) -> dict[str, str]:
    """The need for each skill that differs from one only in the spaces, points and hyphens between words."""
    names = [groups.syntax.item(part).name for part in sorted(groups.syntax.distinct_parts(_cells(groups)))]
    needed = {key(name): name for name in (*names, *(column.subject for column in groups.skill_grid))}
    joined = {_JOINTS.sub("", skill): name for skill, name in needed.items()}
    spare = (groups.syntax.known or Terms(resources).listed) - needed.keys()
    bare = {skill: _JOINTS.sub("", skill) for skill in spare if f"skill:{skill}" not in accepted}
    return {skill: joined[each] for skill, each in bare.items() if each in joined}


def _numbers_follow(groups: Table) -> bool:
    """As in ``weld 3``, where no need has a level in another form."""
    plain = Syntax(counts=True)
    items = [plain.item(part) for part in plain.distinct_parts(_cells(groups))]
    ends = [item.name.rpartition(" ")[2] for item in items if " " in item.name]
    has_others = any(item.grade.isdigit() for item in items) or groups.skill_grid
    return not has_others and any(cells.level(end) is not None for end in ends)


def _phrases(*tables: Table) -> set[str]:
    """Names with a comma in them: both tables have them whole, and neither has a part alone."""
    texts = ["\0".join(_cells(table)) for table in tables]
    single = {c for table in tables for c in table.lists if c.mentions(v.ONE_SKILL) and table.repeats}
    if not all("," in text for text in texts) or not (single or any(s in "".join(texts) for s in _STRONG)):
        return set()
    between = Syntax(separators=_STRONG, counts=True, guesses=False)
    whole, set_off = [set[str]() for _ in tables], set[str]()
    for table, own in zip(tables, whole, strict=True):
        for column, value in ((c, value) for c in table.lists for value in c.filled):
            own.update(found := [key(item.name) for item in between.items(value)])
            set_off.update(found if column in single or len(found) > 1 else ())
    alone = whole[0] | whole[1]
    uses = Counter(key(part) for each in alone for part in split(each))
    parts = {each: set(map(key, split(each))) for each in whole[0] & whole[1] & set_off if "," in each}
    return {phrase for phrase, own in parts.items() if 1 in map(uses.get, own) and alone.isdisjoint(own)}


def _may_be_loose(table: Table, sign: str) -> bool:
    if any(each.has_separators for each in table.lists) or any(" or " in text for text in _cells(table)):
        return False
    return any(LOOSE[sign].search(clean(value)) for value in _cells(table))


def _loosened(reading: _Reading, tables: list[Table], sign: str) -> _Reading:
    """The names in a table that is not cut stay whole in the other."""
    uncut = (table for table in reading if table not in tables and not _may_be_loose(table, sign))
    whole = set().union(*(_terms(table, reading[table]) for table in uncut))
    return reading | {t: replace(reading[t], loose=sign, names=reading[t].names | whole) for t in tables}


def _with_best_loose_separator(plain: _Reading, must_ask: bool) -> _Reading:
    resources, groups = plain

    def unmet(reading: _Reading) -> float:
        needed = _terms(groups, reading[groups])
        return len(needed - _terms(resources, reading[resources])) / max(1, len(needed))

    for sign in LOOSE:
        open_to_it = [table for table in plain if _may_be_loose(table, sign)]
        if not (lacking := unmet(plain) if open_to_it else 0):
            open_to_it = list(filter(_is_headed_as_plural, open_to_it))
        if not (choices := [list(each) for size in (2, 1) for each in combinations(open_to_it, size)]):
            continue
        cut = min(choices, key=lambda tables: unmet(_loosened(plain, tables, sign)))
        loose = _loosened(plain, cut, sign)
        if unmet(loose) > 0 and not (lacking == 1 > unmet(loose)):
            continue
        is_sure, example = _judge_pieces(loose, cut, sign, bool(lacking))
        if is_sure and not (must_ask and example):
            if example:
                cut[0].note(f"{'a space' if sign == ' ' else repr(sign)} separates the skills")
            return loose
        if example and is_sure is not False:
            answers = Option("list_separator", SPACE if sign == " " else sign), Option("list_separator", ",")
            cut[0].ask("separator", f"{quoted(example)} may be one skill or several", *answers)
            return loose
    return plain


def _is_headed_as_plural(table: Table) -> bool:
    listing = table.lists
    return any(c.announces_skills and not c.mentions(v.ONE_SKILL | v.SEAT) for c in listing)


def _judge_pieces(reading: _Reading, cut: list[Table], sign: str, lacking: bool) -> tuple[bool | None, str]:
    """Whether they are skills, and a cell to show. The words of a name keep their order and company."""
    runs = {tuple(key(item.name) for item in reading[t].items(text)): text for t in cut for text in _cells(t)}
    alone = {run[0] for run in runs if len(run) == 1}
    alone.update(*(_terms(table, syntax) for table, syntax in reading.items() if table not in cut))
    several = [run for run in runs if len(run) > 1]
    uses = Counter(word for run in several for word in set(run)) + Counter(alone)
    recombining = [run for run in several if any(uses[word] > 1 for word in run)]
    example = next((clean(runs[run]) for run in recombining or several), "")
    change_places = not {run[0] for run in several}.isdisjoint(run[-1] for run in several)
    are_numbers = all(word.isdigit() for run in several for word in run)
    stand_alone = any(map(alone.issuperset, several))
    if are_numbers or stand_alone or (lacking and change_places) or (sign == "/" and recombining):
        return True, example
    few = [set(run) for run in several[:300]]
    nest = not all(map(alone.isdisjoint, several)) or any(a < b for a in few for b in few)
    return None if recombining and (lacking or change_places or nest) else False, example


def _doubt_slashes(groups: Table, syntax: Syntax) -> None:
    """Beside commas, a slash between two needs more often means "or"."""
    for column in (each for each in groups.lists if each.has_separators):
        for text, part in ((t, part) for t in column.filled if "/" in t for part in split(t)):
            if "/" in part and len(syntax.parts(part)) > 1:
                doubt = f"{quoted(part)} may ask for both or for either; write 'or', or for both use "
                groups.ask("separator", doubt, Option("list_separator", ",;/"), at=Spot.first(column, text))
