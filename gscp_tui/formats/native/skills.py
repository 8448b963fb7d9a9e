"""The skills of a document's resources with their levels, and its groups' needs."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain, count
from typing import Any

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.needs import Need, read_need
from gscp_tui.formats.native.values import Entries, a_list, amount, amounts, shown, skill_name, text, whole
from gscp_tui.formats.native.versions import FIRST, too_new
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, OF_NEEDS, rows_of_two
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

    def needed(self, groups: Entries) -> tuple[Ragged, dict[str, Any]]:
        """The skill of each group's needs, and the fields of ``Rules`` beside them."""
        rows = [entry.get("needs", []) for entry in groups.values()]
        one_role = any(entry.get("one_role") for entry in groups.values())
        if not one_role and set(map(type, rows)) <= {list} and _are_names(rows):
            return self._numbered(_without_repeats(rows)), {}
        merged = [self._merged_needs(entry) for entry in groups.values()]
        skills, needs = self._numbered([[need.skill for need in row] for row in merged]), [*chain(*merged)]
        rules: dict[str, Any] = {name: [getattr(need, name) for need in needs] for name in OF_NEEDS}
        also = [[(self.numbers[skill], level) for skill, level in need.also] for need in needs]
        return skills, rules | {"also": rows_of_two(also, np.float64)}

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
        return [skill_name(skill, place) for skill in given]

    def _merged_needs(self, group: dict[str, Any]) -> list[Need]:
        """Simple needs of one skill and level are one. They add up only where a member fills a single
        place."""
        place = f"group {quoted(group['name'])}"
        merged: dict[object, Need] = {}
        for k, given in enumerate(a_list(group.get("needs", []), "needs", place), 1):
            need = read_need(given, self._version, place, k)
            if not (need.counts or need.everyone or need.totals or need.most < ANY_SIZE):
                continue
            key = need[:2] if need.is_simple else k
            if earlier := merged.get(key):
                places = (sum if group.get("one_role") else max)((earlier.counts, need.counts))
                where = f"{place}, need {quoted(need.skill)}"
                need = need._replace(counts=whole(places, "the sum of its counts", where, 1))
            merged[key] = need
        return list(merged.values())


def _are_names(rows: list[Any]) -> bool:
    """The quick test. Where it fails, the slow one finds the place."""
    try:
        "".join(chain.from_iterable(rows)).encode()
    except (TypeError, UnicodeError):
        return False
    return all(map(all, rows))


def _without_repeats(rows: list[list[str]]) -> list[list[str]]:
    return [row if len(set(row)) == len(row) else list(dict.fromkeys(row)) for row in rows]
