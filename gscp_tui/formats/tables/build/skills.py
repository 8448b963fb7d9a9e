"""Joins what the resources have and what the groups need into an instance's skills, levels and counts."""

from collections import Counter
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.build.entries import Entries, one_to_a_row
from gscp_tui.formats.tables.build.holdings import UNGRADED, Holdings
from gscp_tui.formats.tables.build.needs import PLAIN, Choices, Conditions, Need, Needs, Wanted
from gscp_tui.formats.tables.build.placing import Match, magnitudes
from gscp_tui.formats.tables.cells import cited, key
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import rows_of_two
from gscp_tui.model.text import listed, quoted

_MOST_TOLD = 12


class Lapse(NamedTuple):
    """The skills that some resources do not have in one group, such as a certificate that has expired."""

    when: str
    skills: set[str]
    left: dict[int, dict[str, float]]
    """The levels that those resources still have."""


def find_lapses(holdings: Holdings, groups: Entries, matches: list[Match]) -> list[Lapse]:
    """For each group. Each of ``matches`` compares a resource's rows one by one."""
    ours = [magnitudes(one_to_a_row(holdings.table), match.ours) for match in matches]
    rows = list(holdings.by_row()) if matches else []
    for match in matches:
        holdings.table.note(f"a row's skill counts where {match}")

    @cache
    def lapse(*theirs: float) -> Lapse:
        fails = np.any([each.fails(a, b) for each, a, b in zip(matches, ours, theirs, strict=True)], axis=0)
        left: dict[int, dict[str, float]] = {holdings.owner[k]: {} for k, _, _ in rows if fails[k]}
        for k, skill, level in rows:
            if not fails[k] and (held := left.get(holdings.owner[k])) is not None:
                held[skill] = max(level, held.get(skill, 0))
        texts = (match.shown(value) for match, value in zip(matches, theirs, strict=True))
        return Lapse(f" for {', '.join(map(str, texts))}", {skill for k, skill, _ in rows if fails[k]}, left)

    theirs = [magnitudes(groups, match.theirs) for match in matches]
    return [lapse(*(each[i] for each in theirs)) for i in range(len(groups.names))]


class Skills:
    """The option ``min_level`` decides who has a skill wherever a need has no level of its own."""

    def __init__(self, holdings: Holdings, needs: Needs, lapses: list[Lapse]) -> None:
        self._holdings, self._needs, self._min_level = holdings, needs, needs.table.options.min_level
        self._honours_levels = bool(holdings.graded) or needs.table.syntax.exact
        every = {need for counts in needs.counts for need in counts}
        wanted = {each for need in every for choice in (*need.choices, need.terms.also) for each in choice}
        self._levelled = {skill for skill, level in wanted if level is not None and self._honours_levels}
        self._check_levels({skill for skill, level in wanted if level is None})
        has_levels = bool(holdings.graded or self._levelled)
        has = self._has = list(map(self._counted, holdings.levels)) if has_levels else holdings.levels
        held = set().union(*has)
        spare = {s: name for s, name in holdings.spelling.items() if s in held and s not in needs.spelling}
        self._spelling = needs.spelling | spare
        self._derived: dict[tuple[Choices, str, bool], str] = {}
        rows: list[Counter[tuple[Wanted, Conditions]]] = [Counter() for _ in needs.counts]
        for row, counts, lapse in zip(rows, needs.counts, lapses, strict=True):
            for need, count in counts.items():
                row[self._as_one_skill(need, lapse)] += count
        check_size(skills=len(self._spelling))
        index = {skill: s for s, skill in enumerate(self._spelling)}
        self.names = tuple(self._spelling.values())
        self.has = Ragged.of([[index[skill] for skill in row] for row in has])
        self.needs = Ragged.of([[index[skill] for (skill, _), _ in row] for row in rows])
        self.rules: dict[str, Any] = {
            "levels": np.array([level or 1 for row in has for level in row.values()]) if has_levels else None,
            "need_levels": np.array([level for row in rows for (_, level), _ in row]),
            "counts": np.array(
                [count * terms.has_count for row in rows for (_, terms), count in row.items()]
            ),
        }
        if any(need.terms != PLAIN for need in every):
            terms = [each for row in rows for _, each in row]
            self.rules |= {name: [getattr(each, name) for each in terms] for name in Conditions._fields[:4]}
            also = [[(index[s], self._least(s, level)) for s, level in each.also] for each in terms]
            self.rules["also"] = rows_of_two(also, np.float64)
        self._warn_of_unmet_needs(held)

    def _counted(self, levels: dict[str, float]) -> dict[str, float]:
        if (least := self._min_level) is None:
            return {skill: level or 1 for skill, level in levels.items()}
        return {
            skill: (level or max(1, least)) if skill in self._levelled else 1
            for skill, level in levels.items()
            if skill in self._levelled or level == UNGRADED or level >= least
        }

    def _least(self, skill: str, level: float | None) -> float:
        if skill not in self._levelled:
            return 0
        return (self._min_level or 0) if level is None else level

    def _as_one_skill(self, need: Need, lapse: Lapse) -> tuple[Wanted, Conditions]:
        """A seat with several skills, a choice, or one that lapses becomes a skill of those who meet it."""
        choices, terms = need
        if any(skill in lapse.skills for skill, _ in terms.also):
            choices, terms = (*choices, *((each,) for each in terms.also)), terms._replace(also=())
        when = lapse.when * any(skill in lapse.skills for choice in choices for skill, _ in choice)
        if len(choices) == len(choices[0]) == 1 and not when:
            return (choices[0][0][0], self._least(*choices[0][0])), terms
        if (derived := (choices, when, terms.totals > 0)) not in self._derived:
            texts = (
                [self._spelling[s] + (f" ({level:g})" if level else "") for s, level in c] for c in choices
            )
            name = " + ".join(map(" or ".join, texts)) + when
            while key(name) in self._spelling:
                name += "*"
            self._derived[derived], self._spelling[key(name)] = key(name), name
            for j, row in enumerate(self._has):
                left = self._counted(lapse.left[j]) if j in lapse.left else row
                if all(any(left.get(s, -1) >= self._least(s, level) for s, level in c) for c in choices):
                    row[key(name)] = max(left.get(s, 0) for s, _ in choices[0]) if terms.totals else 1
        return (self._derived[derived], 0), terms

    def _check_levels(self, unlevelled: set[str]) -> None:
        holdings, needs, least = self._holdings, self._needs, self._min_level
        grades = {key(grade) for grade in holdings.all_grades}
        words = ", ".join(f"{word} = {level}" for word, level in cells.LEVEL_WORDS.items() if word in grades)
        if least is None:
            self._ask_for_min_level(unlevelled)
        elif not holdings.graded:
            holdings.table.warn(Option("min_level"), " is unused: there are no levels")
        else:
            own = ", where a need has no level of its own" * bool(self._levelled)
            holdings.table.note(f"a skill counts from level {least:g} on{own}" + f" ({words})" * bool(words))
        if needs.grades and not self._honours_levels:
            spot = next(iter(needs.grades.values()))
            text = f"the plan does not honour the levels in {needs.table.label(spot.column)}"
            needs.table.doubt(f"{text}: the resources have none", [f"levels:{spot.column.heading}"])
        elif needs.grades and "need numbers" not in needs.table.questions:
            self._compare_scales()

    def _ask_for_min_level(self, unlevelled: set[str]) -> None:
        holdings = self._holdings
        for skill, spot in holdings.graded.items():
            is_flat = self._levelled and all(cells.level(grade) == 1 for grade in holdings.grades[skill])
            if skill in unlevelled and not is_flat:
                lowest = min(cells.level(grade) or 1 for grade in holdings.all_grades)
                doubt = f"{cited(spot.text)} is a level; say from which level on a skill counts, with "
                holdings.table.ask("level", doubt, Option("min_level", f"{lowest:g}"), " or higher", at=spot)
                return

    def _compare_scales(self) -> None:
        holdings, table = self._holdings, self._needs.table
        above_one = {skill for skill, grade in self._needs.grades if (cells.level(grade) or 0) > 1}
        for (skill, grade), spot in self._needs.grades.items():
            for other in sorted(holdings.grades.get(skill, ())):
                if len({cells.scale(grade), cells.scale(other)} - {""}) > 1:
                    ours, theirs = cited(grade), cited(other)
                    cause = f"the level {ours} does not compare with the resources' {theirs}"
                    table.refuse(spot, cause, "; write both on one scale")
        if ungraded := {s for row in holdings.levels for s in above_one & row.keys() if row[s] == UNGRADED}:
            names = listed([quoted(holdings.spelling[skill]) for skill in sorted(ungraded)])
            text = f"some have {names} with no level, which counts as {max(1, self._min_level or 1):g}"
            holdings.table.doubt(text, [f"no-level:{skill}" for skill in sorted(ungraded)], "give the levels")

    def _warn_of_unmet_needs(self, held: set[str]) -> None:
        needs, table = self._needs, self._needs.table
        unmet = [skill for skill in needs.first_seen if skill not in held]
        others = [name[:100] for name in self._holdings.spelling.values()][:2000] if unmet else []
        for skill in unmet[:_MOST_TOLD]:
            spot, is_held = needs.first_seen[skill], skill in self._holdings.spelling
            hint = " at the least level" if is_held else suggestion(spot.text[:100], others)
            table.warn(f"{table.place(spot)}: no resource has {quoted(spot.text)}{hint}")
        if len(unmet) > _MOST_TOLD:
            table.warn(f"no resource meets {len(unmet) - _MOST_TOLD:,} more needs")
