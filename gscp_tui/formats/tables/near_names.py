"""Skills that are read as different, though their names suggest that one meets a need for the other."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables.holdings import Holdings
from gscp_tui.formats.tables.needs import Needs
from gscp_tui.formats.tables.roles.evidence import SMALL
from gscp_tui.formats.tables.table import LISTS
from gscp_tui.model.text import listed, quoted

_MOST_SKILLS = _MOST_RESOURCES = 2000
_SHORTEST_WITH_A_SLIP, _LONGEST_WITH_A_SLIP = 5, 60
_JOINTS = re.compile(r"[ _.\-\u0300-\u036f]")
_NUMBERING = re.compile(r"\d|[ _\-]\w\w?$|[+#]")
_STANDS_FOR_OTHERS = frozenset(
    {"ditto", "same", "same as above", "as above", "idem", "everything", '"', "〃"}
)


def doubt_trailing_levels(holdings: Holdings, needs: Needs) -> None:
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
    levels = Option("need_numbers", "level")
    if len(held) > 1:
        names = table.choice(spot.column, spot.column.role)
        table.ask(
            "need numbers",
            doubt,
            levels,
            ", or keep the names with ",
            names,
            place=table.place(spot.k, spot.column),
        )
    else:
        table.warn(doubt, levels)


def _by_stem(skills: Iterable[str]) -> dict[str, dict[str, float]]:
    found: dict[str, dict[str, float]] = defaultdict(dict)
    for skill in skills:
        stem, _, last = skill.rpartition(" ")
        if stem and (level := cells.level(last)) is not None and level <= SMALL:
            found[stem.removesuffix(" level").removesuffix(" lvl")][skill] = level
    return found


def warn_of_slips(holdings: Holdings, needs: Needs) -> None:
    """A need that nobody meets has its own warning; here somebody does, and another is passed over."""
    if max(len(holdings.spelling), len(needs.spelling)) > _MOST_SKILLS:
        return
    spare = [skill for skill in holdings.spelling if skill not in needs.spelling]
    met = [skill for skill in needs.spelling if skill in holdings.spelling] if spare else []
    near = {form: skill for skill in met for form in _forms(skill)}
    slips = []
    for skill in spare:
        if meant := next((near[form] for form in _forms(skill) if form in near), None):
            slips.append(f"{quoted(holdings.spelling[skill])} is not {quoted(needs.spelling[meant])}")
        elif skill in _STANDS_FOR_OTHERS or cells.is_unlimited(skill):
            slips.append(f"{quoted(holdings.spelling[skill])} stands for no other skill")
    if slips and holdings.table.having(*LISTS):
        holdings.table.warn(f"read as it is spelt, and so meeting no need: {listed(slips)}")


def _forms(skill: str) -> Iterator[str]:
    """Two names share one where they differ in accents, hyphens and spaces, or by one letter."""
    bare = _JOINTS.sub("", unicodedata.normalize("NFD", skill))
    yield bare
    if _SHORTEST_WITH_A_SLIP <= len(bare) <= _LONGEST_WITH_A_SLIP and not _NUMBERING.search(skill):
        yield from (bare[:k] + bare[k + 1 :] for k in range(1, len(bare)))
