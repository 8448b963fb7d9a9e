"""Skills that are read as different, though their names suggest that one meets a need for the other."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables.build.holdings import Holdings
from gscp_tui.formats.tables.build.needs import Needs
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.evidence import SMALL
from gscp_tui.formats.tables.table import GRID, LISTS
from gscp_tui.model.text import listed, quoted

_MOST_SKILLS = _MOST_RESOURCES = 2000
_SHORTEST_WITH_A_SLIP, _LONGEST_WITH_A_SLIP = 5, 60
_JOINTS = re.compile(r"[ _.\-\u0300-\u036f]")
_NUMBERING = re.compile(r"\d|[ _\-]\w\w?$|[+#]")
_BRACKET = re.compile(r" ?[()\[\]]")
_AROUND_A_NAME = re.compile(r"\(.*\)|\[.*\]|(?:^| )[^ ]*[0-9][^ ]*(?= |$)")
_STANDS_FOR_OTHERS = frozenset(
    {"ditto", "same", "same as above", "as above", "idem", "everything", '"', "〃"}
)


def doubt_skill_names(holdings: Holdings, needs: Needs) -> None:
    for doubt in _doubt_joined_names, _doubt_trailing_levels, _doubt_slips, _doubt_the_fit:
        doubt(holdings, needs)


def _doubt_trailing_levels(holdings: Holdings, needs: Needs) -> None:
    """As in ``weld 3``. Whoever has both ``Line 1`` and ``Line 2`` shows those to be names."""
    listed_needs = (
        skill
        for skill, spot in needs.first_seen.items()
        if spot.column.role in LISTS and not spot.column.chosen
    )
    wanted = _by_stem(listed_needs)
    held = _by_stem(holdings.spelling) if wanted and holdings.table.having(*LISTS) else {}
    stems = [
        stem
        for stem in wanted
        if stem in held and max(held[stem].values()) > min(wanted[stem].values())
        if not headings.is_common(stem)
        if not any(len(held[stem].keys() & row.keys()) > 1 for row in holdings.levels[:_MOST_RESOURCES])
    ]
    if not stems:
        return
    table, stem = needs.table, stems[0]
    spot = needs.first_seen[min(wanted[stem], key=wanted[stem].__getitem__)]
    higher = holdings.spelling[max(held[stem], key=held[stem].__getitem__)]
    doubt = f"{quoted(higher)} meets the need {quoted(spot.text)} only if they end in levels; say so with "
    levels, names = Option("need_numbers", "level"), table.choice(spot.column, spot.column.role)
    table.ask(
        "need numbers",
        doubt,
        levels,
        ", or keep the names with ",
        names,
        place=table.place(spot.k, spot.column),
    )


def _by_stem(skills: Iterable[str]) -> dict[str, dict[str, float]]:
    found: dict[str, dict[str, float]] = defaultdict(dict)
    for skill in skills:
        stem, _, last = skill.rpartition(" ")
        if stem and (level := cells.level(last)) is not None and level <= SMALL:
            found[stem.removesuffix(" level").removesuffix(" lvl")][skill] = level
    return found


def _doubt_slips(holdings: Holdings, needs: Needs) -> None:
    """A need that nobody meets has its own warning; here somebody does, and another is passed over."""
    if max(len(holdings.spelling), len(needs.spelling)) > _MOST_SKILLS:
        return
    spare = [skill for skill in holdings.spelling if skill not in needs.spelling]
    met = [skill for skill in needs.spelling if skill in holdings.spelling] if spare else []
    near = {form: skill for skill in met for form in _forms(skill)}
    spelt, table = holdings.spelling, holdings.table
    in_grid = {key(column.subject) for column in table.having(*GRID)}
    slips = {}
    for skill in spare if table.having(*LISTS) else ():
        if meant := next((near[form] for form in _forms(skill) if form in near), None):
            slips[skill] = needs.spelling[meant]
        elif skill in _STANDS_FOR_OTHERS or cells.is_unlimited(skill):
            table.doubt(f"{quoted(spelt[skill])} stands for no other skill", [f"skill:{skill}"], "list them")
    holders = (
        Counter(skill for row in holdings.levels[:_MOST_RESOURCES] for skill in row) if slips else Counter()
    )

    def is_a_slip(skill: str, meant: str) -> bool:
        """A word that many have, as 'baker' beside 'maker', is a skill of its own."""
        is_rare = holders[skill] < max(3, holders[key(meant)] / 4)
        return skill not in in_grid and (
            is_rare
            or next(_forms(skill)) == next(_forms(key(meant)))
            or skill.removesuffix("s") == key(meant).removesuffix("s")
        )

    _offer_spellings(holdings, {skill: meant for skill, meant in slips.items() if is_a_slip(skill, meant)})


def _offer_spellings(holdings: Holdings, meant: dict[str, str]) -> None:
    """``meant`` has the need that each of these skills may stand for."""
    if meant:
        text = listed(
            [f"{quoted(holdings.spelling[skill])} is not {quoted(meant[skill])}" for skill in meant]
        )
        cure = Option("spelling", *(f"{skill}={need}" for skill, need in meant.items()))
        topics = [f"skill:{skill}" for skill in meant]
        holdings.table.doubt(f"{text}, and so meets no need", topics, "read it so with ", cure)


def _forms(skill: str) -> Iterator[str]:
    """Two names share one where they differ in accents, hyphens and spaces, or by one letter."""
    bare = _JOINTS.sub("", unicodedata.normalize("NFD", skill))
    yield bare
    if _SHORTEST_WITH_A_SLIP <= len(bare) <= _LONGEST_WITH_A_SLIP and not _NUMBERING.search(skill):
        yield from (bare[:k] + bare[k + 1 :] for k in range(1, len(bare)))


def _doubt_joined_names(holdings: Holdings, needs: Needs) -> None:
    """Such as 'crane and paint' or 'crane (tower)', where only a crane is needed."""
    needed = needs.spelling
    cuts = [_BRACKET, *(pattern for sign, pattern in lists.LOOSE.items() if sign != " ")]
    joined = {
        skill: [needed[part] for cut in cuts for part in cut.split(skill) if part in needed]
        for skill in (holdings.spelling if holdings.table.having(*LISTS) else ())
        if skill not in needed and not skill.isalnum()
    }
    _offer_spellings(holdings, {skill: parts[0] for skill, parts in joined.items() if parts})


def _doubt_the_fit(holdings: Holdings, needs: Needs) -> None:
    table, needed = needs.table, list(needs.spelling.values())
    held = list(holdings.spelling.values())
    columns = table.having(*LISTS, *GRID)
    if not holdings.levels or not table.grid.kind or any(each.chosen for each in columns):
        return
    for skill, spot in needs.first_seen.items():
        bare = clean(_AROUND_A_NAME.sub(" ", skill))
        if skill not in holdings.spelling and bare in holdings.spelling:
            table.ask(
                "fit",
                f"nobody has {quoted(spot.text)}, but some have {quoted(bare)}; write a count and "
                f"a level as in {quoted(f'2x {bare} (3)')}, or take it as it stands with ",
                table.choice(spot.column, spot.column.role),
                place=table.place(spot.k, spot.column),
            )
    if len(needed) > 1 and holdings.spelling.keys().isdisjoint(needs.spelling):
        table.ask(
            "fit",
            f"the tables do not fit: the groups need {listed(list(map(quoted, needed)), 3)}, "
            f"and the resources have {listed(list(map(quoted, held)), 3) or 'nothing'}; "
            "name skills alike in both, or choose the columns, as with ",
            table.choice(columns[0], columns[0].role),
        )
