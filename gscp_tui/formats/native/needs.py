"""One need of a document, checked."""

from typing import Any, NamedTuple

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.native.values import amount, shown, skill_name, ticks, whole
from gscp_tui.formats.native.versions import FIRST, NEWEST, SECOND, check_keys, too_new
from gscp_tui.model.rules import ANY_SIZE, MAX_SOFT_COUNT
from gscp_tui.model.text import quoted

ALL = "all"


class Need(NamedTuple):
    """All but the skill are named like the fields of ``Rules``."""

    skill: str
    need_levels: float = 0.0
    counts: int = 1
    everyone: bool = False
    most: int = ANY_SIZE
    totals: int = 0
    penalties: float = np.inf
    also: tuple[tuple[str, float], ...] = ()

    @property
    def is_simple(self) -> bool:
        """Whether ``gscp/2`` can say it."""
        return self == Need(*self[:3])


def read_need(given: Any, version: str, group: str, number: int) -> Need:
    if type(given) is not dict:
        return Need(skill_name(given, group))
    if version == FIRST:
        raise too_new("a need as an object", group)
    skill, level = given.get("skill"), given.get("level")
    place = f"{group}, need {quoted(skill) if isinstance(skill, str) and skill else number}"
    check_keys(given, "need", version, place)
    if "skill" not in given:
        raise InputError("the key 'skill' is missing", place=place)
    need = Need(skill_name(skill, place), 0.0 if level is None else amount(level, "the level", place))
    is_summed = "max" in given or "total" in given
    if (count := given.get("count", int(not is_summed))) != ALL:
        need = need._replace(counts=whole(count, "the count", place, int(not is_summed), ALL))
    elif version == SECOND:
        raise too_new('the count "all"', place, SECOND, NEWEST)
    else:
        need = need._replace(counts=0, everyone=True)
    if "max" in given:
        need = need._replace(most=whole(given["max"], "max", place))
    if "total" in given:
        need = need._replace(totals=ticks(given["total"], "the total", place))
    if "also" in given:
        need = need._replace(also=_also(given["also"], place))
    if "penalty" in given:
        if is_summed or need.everyone:
            other = 'the count "all"' if need.everyone else "max" if "max" in given else "a total"
            raise InputError(f"a penalty cannot go with {other}; write two needs", place=place)
        if need.counts > MAX_SOFT_COUNT:
            raise InputError(f"with a penalty, the limit of a count is {MAX_SOFT_COUNT:,}", place=place)
        need = need._replace(penalties=amount(given["penalty"], "the penalty", place))
    return need


def _also(given: Any, place: str) -> tuple[tuple[str, float], ...]:
    if type(given) is dict:
        return tuple(
            (skill_name(s, place), amount(given[s], f"the level of {quoted(s)}", place)) for s in given
        )
    if type(given) is not list:
        raise InputError(
            f"also must be a list of skills, or an object of levels, not {shown(given)}", place=place
        )
    return tuple(dict.fromkeys((skill_name(skill, place), 0.0) for skill in given))
