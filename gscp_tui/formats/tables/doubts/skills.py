"""Asks about skills that were read on slight evidence, and about those that may be one under two names."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Set

from gscp_tui.errors import Option, Phrase
from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.holdings import Holdings
from gscp_tui.formats.tables.build.needs import Needs
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.column import SMALL, USUAL_TOP_LEVEL, Column, highest
from gscp_tui.formats.tables.table import GRID, LISTS, PAY, SIZES, Table
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import listed, quoted

_ENGLISH = v.TRADES | {"name", "id", "employee", "person", "people", "staff", "worker", "member", "resource"}
"""Beside these, a heading that spoke of absence would most likely have been understood."""
_FEW_SPARE = 2
"""More unneeded columns than this show that the grid lists skills whether or not they are needed."""
_MOST_SKILLS = _MOST_RESOURCES = 2000
_LENGTHS_WITH_A_SLIP = range(5, 61)
_JOINTS = re.compile(r"[ _.\-\u0300-\u036f]")
_NUMBERING = re.compile(r"\d|[ _\-]\w\w?$|[+#]")
_CUTS = [re.compile(r" ?[()\[\]]"), *(pattern for sign, pattern in lists.LOOSE.items() if sign != " ")]
_AROUND_A_NAME = re.compile(r"\(.*\)|\[.*\]|(?:^| )[^ ]*[0-9][^ ]*(?= |$)")
_DITTO = frozenset({"ditto", "same", "same as above", "as above", "idem", "everything", '"', "〃"})


def require_skills(resources: Table, groups: Table) -> None:
    """Both tables have skills, unless the groups only need a number of members."""
    lacking = [table for table in (groups, resources) if table.rows and not table.skill_columns]
    are_placed = groups.options.place_all or resources.having("choice") or "place all" in groups.questions
    if groups in lacking and (are_placed or groups.options.min_size or groups.having(*SIZES)):
        if resources.skill_columns:
            groups.doubt("the resources have skills, but the groups seem to have no needs", ["no-needs"])
    elif len(lacking) == 2:
        doubt = "no column of either table seems to hold skills; if anyone will do, say how many, as with "
        groups.ask("skills", doubt, Option("min_size", "1"))
    else:
        for table in lacking:
            doubt = f"no column seems to hold {'skills' if table is resources else 'needs'}"
            wordy = (each for each in table.having("ignore") if each.is_wordy and not each.settled)
            if not (spare := [each for each in wordy if not each.mentions(v.NEGATION)]):
                raise table.grid.error(Phrase(f"{doubt}; use ", table.option("columns", "LETTER=skills")))
            table.ask("skills", doubt, *(table.choice("skills", each) for each in spare[:4]))
            spare[0].role = "skills"


def doubt_an_empty_plan(instance: Instance, groups: Table) -> None:
    """Where nothing is asked for, something was missed."""
    wants = instance.p or instance.min_size.any() or instance.required.any() or instance.pins.any()
    if instance.m and not (wants or groups.syntax.exact or {"skills", "place all"} & groups.questions.keys()):
        cure = Option("place_all") if groups.having("max_size") else Option("min_size", "1")
        groups.doubt("no group needs anything", ["nothing-needed"], "ask for members with ", cure)


def doubt_skills(holdings: Holdings, needs: Needs) -> None:
    for table in holdings.table, needs.table:
        first: dict[tuple[str, bool], Column] = {}
        for column in table.skill_grid:  # such as a present and a target level
            twin = first.setdefault((key(column.subject), column.role == "max"), column)
            if twin.values != column.values and not column.chosen:
                doubt = f"is in columns {table.reference(twin)} and {table.reference(column)}, which differ"
                table.ask_about(column, doubt, "ignore", column.role)
    _doubt_spare_columns(holdings.table, needs.table, needs.spelling.keys())
    _doubt_trailing_levels(holdings, needs)
    _doubt_spellings(holdings, needs)
    if holdings.levels and needs.table.grid.kind and not any(c.chosen for c in needs.table.skill_columns):
        _doubt_the_fit(holdings, needs)


def _doubt_spare_columns(table: Table, groups: Table, needed: Set[str]) -> None:
    """Those at the edge of the grid that no group needs may say who is away, or what each costs."""
    grid, headed = table.skill_grid, groups.grid_skills
    used = [column for column in grid if key(table.syntax.meant(column.subject)) in needed]
    spare = [column for column in grid if column not in used and key(column.subject) not in headed]
    outer = [each for each in spare if used and each.sample and not (each.chosen or each.stands_among(used))]
    signs = {key(value) for column in used for value in column.filled} if outer else set()

    def stands_out(column: Column) -> bool:
        between = [column, used[0]] if column.index < used[0].index else [used[-1], column]
        is_apart = any(each.stands_among(between) and each.role not in GRID for each in table.columns)
        return is_apart or (column.role == "mark" and signs.isdisjoint(map(key, column.filled)))

    is_rare = len(spare) <= _FEW_SPARE and bool(groups.grid.kind)
    marked = [column for column in outer if column.holds_marks and (is_rare or stands_out(column))]
    others = [each for each in table.columns if each.heading and each.role not in (*GRID, "ignore")]
    is_foreign = others and not any(each.mentions(_ENGLISH) for each in others)
    for column in marked if is_foreign or any(map(stands_out, marked)) else ():
        table.ask_about(column, "is an unneeded skill, or says who is away", column.role, "away", "available")
    for column in outer if not table.having("cost", *PAY) else ():
        if highest([column]) > max(USUAL_TOP_LEVEL, highest([each for each in grid if each is not column])):
            table.ask_about(column, "is the cost, or a skill that no group needs", "cost", column.role)


def _doubt_trailing_levels(holdings: Holdings, needs: Needs) -> None:
    """As in ``weld 3``. Whoever has both ``Line 1`` and ``Line 2`` shows those to be names."""
    seen, table = needs.first_seen, needs.table
    wanted = _by_stem(skill for skill, at in seen.items() if at.column.role in LISTS and not at.column.chosen)
    for stem, held in (_by_stem(holdings.spelling) if wanted and holdings.table.lists else {}).items():
        are_names = (len(row.keys() & dict(held).values()) > 1 for row in holdings.levels[:_MOST_RESOURCES])
        if stem in wanted and max(held)[0] > min(wanted[stem])[0] and not any(are_names):
            at, higher = seen[min(wanted[stem])[1]], holdings.spelling[max(held)[1]]
            doubt = f"{quoted(higher)} meets the need {quoted(at.text)} only as a level; say so with "
            levels, names = Option("need_numbers", "level"), table.choice(at.column.role, at.column)
            table.ask("need numbers", doubt, levels, ", or keep the names with ", names, at=at)


def _by_stem(skills: Iterable[str]) -> dict[str, list[tuple[float, str]]]:
    found = defaultdict(list)
    for skill in skills:
        stem, _, last = skill.rpartition(" ")
        level = cells.level(last) if stem and not headings.is_common(stem) else None
        if level is not None and level <= SMALL:
            found[stem.removesuffix(" level").removesuffix(" lvl")].append((level, skill))
    return found


def _doubt_spellings(holdings: Holdings, needs: Needs) -> None:
    """An unneeded skill may be a need with a slip in it, or joined to more, as 'crane (tower)' is."""
    spelt, needed, table = holdings.spelling, needs.spelling, holdings.table
    spare, in_grid = [skill for skill in spelt if skill not in needed], table.grid_skills
    is_small = max(len(spelt), len(needed)) <= _MOST_SKILLS
    near = {form: skill for skill in needed if spare and is_small for form in _forms(skill)}
    holders = Counter(skill for row in holdings.levels[: _MOST_RESOURCES * bool(near)] for skill in row)
    meant = {}
    for skill in spare:
        like = next((near[form] for form in (_forms(skill) if near else ()) if form in near), "")
        is_rare = holders[skill] < max(3, holders[like] / 4)  # many a 'baker' is no slip for 'maker'
        is_slip = like and (is_rare or next(_forms(skill.rstrip("s"))) == next(_forms(like.rstrip("s"))))
        parts = [like] if is_slip else [part for cut in _CUTS for part in cut.split(skill) if part in needed]
        if like and like not in spelt:
            meant[needed[like]] = spelt[skill]
        elif skill in in_grid:
            continue
        elif parts:
            meant[spelt[skill]] = needed[parts[0]]
        elif skill in _DITTO or cells.is_unlimited(skill):
            table.doubt(f"{quoted(spelt[skill])} stands for no other skill", [f"skill:{skill}"], "list them")
    if meant:
        text = listed([f"{quoted(written)} is not {quoted(skill)}" for written, skill in meant.items()])
        cure = Option("spelling", *(f"{key(written)}={skill}" for written, skill in meant.items()))
        table.doubt(f"as skills, {text}", [f"skill:{key(each)}" for each in meant], "read it so with ", cure)


def _forms(skill: str) -> Iterator[str]:
    """Two names share one where they differ in accents, hyphens and spaces, or by one letter."""
    yield (bare := _JOINTS.sub("", unicodedata.normalize("NFD", skill)))
    if len(bare) in _LENGTHS_WITH_A_SLIP and not _NUMBERING.search(skill):
        yield from (bare[:k] + bare[k + 1 :] for k in range(1, len(bare)))


def _doubt_the_fit(holdings: Holdings, needs: Needs) -> None:
    table, held = needs.table, holdings.spelling
    for skill, at in needs.first_seen.items():
        keep = table.choice(at.column.role, at.column)
        if skill not in held and (bare := clean(_AROUND_A_NAME.sub(" ", skill))) in held:
            doubt = f"nobody has {quoted(at.text)}, but some have {quoted(bare)}; write details as in "
            table.ask("fit", doubt, quoted(f"2x {bare} (3)"), ", or take it as it stands with ", keep, at=at)
    if len(needs.first_seen) > 1 and held.keys().isdisjoint(needs.spelling):
        wanted, had = (listed(list(map(quoted, each.values())), 3) for each in (needs.spelling, held))
        doubt = f"the tables do not fit: the groups need {wanted}, and the resources have {had or 'none'}; "
        table.ask("fit", doubt, "name skills alike in both, or choose the columns, as with ", keep)
