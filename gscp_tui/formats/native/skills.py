"""The skills of a document's resources with their levels, and its groups' needs."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain, count
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import Entries, a_list, amount, amounts, shown, text, whole
from gscp_tui.formats.native.versions import FIRST, check_keys, too_new
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import quoted


class SkillReader:
    """Numbers the skills in the order in which they appear."""

    def __init__(self, version: str) -> None:
        self._version = version
        self.numbers: dict[str, int] = defaultdict(count().__next__)

    def held(self, resources: Entries) -> tuple[Ragged, np.ndarray | None]:
        """Each resource's skills, and their levels if any are given."""
        rows = [entry.get("skills", []) for entry in resources.values()]
        kinds = set(map(type, rows))
        if not (kinds <= ({list} if self._version == FIRST else {list, dict}) and _are_names(rows)):
            rows = [self._checked_skills(row, name) for name, row in zip(resources, rows, strict=True)]
        if dict not in kinds:
            return self._numbered(_without_repeats(rows)), None
        rows = [row if type(row) is dict else dict.fromkeys(row, 1) for row in rows]
        levels = amounts(list(chain.from_iterable(map(dict.values, rows))))
        if levels is None or np.isinf(levels).any():
            for name, row in zip(resources, rows, strict=True):
                for skill, level in row.items():
                    amount(level, "the level", f"resource {quoted(name)}, skill {quoted(skill)}")
        assert levels is not None
        if not levels.all():
            rows = [[skill for skill, level in row.items() if level] for row in rows]
        return self._numbered(rows), levels[levels > 0]

    def needed(self, groups: Entries) -> tuple[Ragged, np.ndarray | None, np.ndarray | None]:
        """The skill of each group's needs, and their levels and counts if any are given."""
        rows = [entry.get("needs", []) for entry in groups.values()]
        one_role = any(entry.get("one_role") for entry in groups.values())
        if not one_role and set(map(type, rows)) <= {list} and _are_names(rows):
            return self._numbered(_without_repeats(rows)), None, None
        merged = [self._merged_needs(entry) for entry in groups.values()]
        return (
            self._numbered([[skill for skill, _ in row] for row in merged]),
            np.array([level for row in merged for _, level in row]),
            np.array([places for row in merged for places in row.values()]),
        )

    def _numbered(self, rows: Sequence[Collection[str]]) -> Ragged:
        items = np.fromiter(map(self.numbers.__getitem__, chain.from_iterable(rows)), np.int32)
        return Ragged.from_lengths(np.fromiter(map(len, rows), np.int64), items)

    def _checked_skills(self, given: Any, name: str) -> list[str] | dict[str, Any]:
        place = f"resource {quoted(name)}"
        if type(given) is dict:
            if self._version == FIRST:
                raise too_new("an object of skills and levels", place)
            return {text(skill, "a skill", place): level for skill, level in given.items()}
        if type(given) is not list and self._version != FIRST:
            raise InputError(
                f"skills must be a list, or an object of levels, not {shown(given)}", place=place
            )
        if dict in map(type, a_list(given, "skills", place)):
            of = ', with "format": "gscp/2"' if self._version == FIRST else ""
            raise InputError(
                f'a skill must be text in quotes, not an object; levels are "skills": {{"welding": 3}}{of}',
                place=place,
            )
        return [_skill(skill, place) for skill in given]

    def _merged_needs(self, group: dict[str, Any]) -> dict[tuple[str, float], int]:
        """The count for each skill and level. Repeats add up only where a member fills a single place."""
        place = f"group {quoted(group['name'])}"
        merged: dict[tuple[str, float], int] = {}
        for k, need in enumerate(a_list(group.get("needs", []), "needs", place), 1):
            if type(need) is not dict:
                skill, level, places = _skill(need, place), 0.0, 1
            elif self._version == FIRST:
                raise too_new("a need as an object", place)
            else:
                skill, level, places = self._need(need, place, k)
            earlier = merged.get((skill, level), 0)
            if earlier and group.get("one_role"):
                places = whole(earlier + places, "the sum of its counts", f"{place}, need {quoted(skill)}", 1)
            merged[skill, level] = max(earlier, places)
        return merged

    def _need(self, need: dict[str, Any], group: str, k: int) -> tuple[str, float, int]:
        skill, level = need.get("skill"), need.get("level")
        place = f"{group}, need {quoted(skill) if isinstance(skill, str) and skill else k}"
        check_keys(need, "need", self._version, place)
        if "skill" not in need:
            raise InputError("the key 'skill' is missing", place=place)
        return (
            _skill(skill, place),
            0.0 if level is None else amount(level, "the level", place),
            whole(need.get("count", 1), "the count", place, 1),
        )


def _skill(given: Any, place: str) -> str:
    return text(str(given) if type(given) is int and given.bit_length() < 14_000 else given, "a skill", place)


def _are_names(rows: list[Any]) -> bool:
    """The quick test. Where it fails, the slow one finds the place."""
    try:
        "".join(chain.from_iterable(rows)).encode()
    except (TypeError, UnicodeError):
        return False
    return all(map(all, rows))


def _without_repeats(rows: list[list[str]]) -> list[list[str]]:
    return [row if len(set(row)) == len(row) else list(dict.fromkeys(row)) for row in rows]
