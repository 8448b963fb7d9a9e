"""Joins what the resources have and what the groups need into an instance's skills, levels and counts."""

from collections import Counter
from typing import Any

import numpy as np

from gscp_tui.errors import Option
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.build.holdings import UNGRADED, Holdings
from gscp_tui.formats.tables.build.needs import Need, Needs, Wanted
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import suggestion
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import listed, quoted

_MOST_TOLD = 12


class Skills:
    """``min_level`` decides who has a skill wherever a need has no level of its own."""

    def __init__(self, holdings: Holdings, needs: Needs, min_level: float | None, exact: bool) -> None:
        self._holdings, self._needs, self._min_level = holdings, needs, min_level
        self._honours_levels = bool(holdings.graded) or exact
        wanted = {each for counts in needs.counts for need in counts for choice in need for each in choice}
        self._levelled = {skill for skill, level in wanted if level is not None and self._honours_levels}
        self._check_levels({skill for skill, level in wanted if level is None})
        self._has = (
            [self._counted(row) for row in holdings.levels] if holdings.graded or self._levelled else None
        )
        has = self._has or holdings.levels
        held = set().union(*has)
        self._spelling = needs.spelling | {
            skill: name
            for skill, name in holdings.spelling.items()
            if skill in held and skill not in needs.spelling
        }
        self._derived: dict[Need, str] = {}
        rows: list[Counter[Wanted]] = [Counter() for _ in needs.counts]
        for row, counts in zip(rows, needs.counts, strict=True):
            for need, count in counts.items():
                row[self._as_one_skill(need, has)] += count
        check_size(skills=len(self._spelling))
        index = {skill: s for s, skill in enumerate(self._spelling)}
        self.names = tuple(self._spelling.values())
        self.has = Ragged.of([[index[skill] for skill in row] for row in has])
        self.needs = Ragged.of([[index[skill] for skill, _ in row] for row in rows])
        self.rules: dict[str, Any] = {
            "levels": np.array([level or 1 for row in has for level in row.values()]) if self._has else None,
            "need_levels": np.array([level for row in rows for _, level in row]),
            "counts": np.array([count for row in rows for count in row.values()]),
        }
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

    def _as_one_skill(self, need: Need, has: list[dict[str, float]]) -> Wanted:
        """A seat with several skills, or a choice of skills, becomes a skill of those who can fill it."""
        if len(need) == len(need[0]) == 1:
            return need[0][0][0], self._least(*need[0][0])
        if need not in self._derived:
            name = " + ".join(
                " or ".join(
                    self._spelling[skill] + (f" ({level:g})" if level else "") for skill, level in choice
                )
                for choice in need
            )
            while key(name) in self._spelling:
                name += "*"
            self._derived[need], self._spelling[key(name)] = key(name), name
            for row in has:
                if all(
                    any(each[0] in row and row[each[0]] >= self._least(*each) for each in choice)
                    for choice in need
                ):
                    row[key(name)] = 1
        return self._derived[need], 0

    def _check_levels(self, unlevelled: set[str]) -> None:
        holdings, needs, least = self._holdings, self._needs, self._min_level
        grades = {key(grade) for each in holdings.grades.values() for grade in each}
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
                lowest = min(cells.level(grade) or 1 for each in holdings.grades.values() for grade in each)
                holdings.table.ask(
                    "min level",
                    f"{quoted(clean(spot.text))} is a level; say from which level on a skill counts, with ",
                    Option("min_level", f"{lowest:g}"),
                    " or higher",
                    place=holdings.table.place(spot.k, spot.column),
                )

    def _compare_scales(self) -> None:
        holdings, table = self._holdings, self._needs.table
        above_one = set()
        for (skill, grade), spot in self._needs.grades.items():
            for other in sorted(holdings.grades.get(skill, ())):
                if len({cells.scale(grade), cells.scale(other)} - {""}) > 1:
                    ours, theirs = quoted(clean(grade)), quoted(clean(other))
                    cause = f"the level {ours} does not compare with the resources' {theirs}"
                    raise table.error(spot.k, spot.column, f"{cause}; write both on one scale")
            if (cells.level(grade) or 0) > 1:
                above_one.add(skill)
        ungraded = {
            skill for row in holdings.levels for skill in above_one & row.keys() if row[skill] == UNGRADED
        }
        if ungraded:
            names = listed([quoted(holdings.spelling[skill]) for skill in sorted(ungraded)])
            text = f"some have {names} with no level, which counts as {max(1, self._min_level or 1):g}"
            holdings.table.doubt(text, [f"no-level:{skill}" for skill in sorted(ungraded)], "give the levels")

    def _warn_of_unmet_needs(self, held: set[str]) -> None:
        needs, table = self._needs, self._needs.table
        unmet = [skill for skill in needs.first_seen if skill not in held]
        others = [name[:100] for name in self._holdings.spelling.values()][:2000] if unmet else []
        for skill in unmet[:_MOST_TOLD]:
            spot = needs.first_seen[skill]
            hint = (
                " at the least level"
                if skill in self._holdings.spelling
                else suggestion(spot.text[:100], others)
            )
            table.warn(f"{table.place(spot.k, spot.column)}: no resource has {quoted(spot.text)}{hint}")
        if len(unmet) > _MOST_TOLD:
            table.warn(f"no resource meets {len(unmet) - _MOST_TOLD:,} more needs")
