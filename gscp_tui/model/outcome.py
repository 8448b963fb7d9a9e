"""What a result tells beside its assignment: skipped groups, roles and empty places, by name and in words."""

from decimal import Decimal
from typing import Any

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.coverage import NO_ROLE, roles
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.text import counted
from gscp_tui.model.times import hours_of
from gscp_tui.model.verify import (
    as_decimal,
    plain_number,
    short_totals,
    shortfall,
    skipped,
    split_cost,
    unfilled,
)
from gscp_tui.model.workload import hours_worked

ANYONE = "anyone"
"""What a handout says that a group below its ``min_size`` still needs."""


def rule_outcomes(instance: Instance, assignment: Assignment | None, partial: bool) -> dict[str, Any]:
    """``Result``'s ``skipped``, ``roles``, ``lacking``, ``costs`` and ``hours``, as far as they apply."""
    outcomes: dict[str, Any] = {}
    if assignment is None:
        return outcomes
    if instance.rules.skip_cost is not None:
        outcomes["skipped"] = [instance.groups[i] for i in skipped(instance, assignment).nonzero()[0]]
    if instance.rules.one_role is not None:
        outcomes["roles"] = _roles(instance, assignment)
    if (partial and instance.uses) or instance.uses_gscp_3:
        outcomes["lacking"] = lacking_by_name(instance, assignment)
    if instance.uses_gscp_3:
        parts, worked = split_cost(instance, assignment), hours_worked(instance, assignment).tolist()
        outcomes["costs"] = {name: plain_number(as_decimal(part)) for name, part in parts.items()}
        outcomes["hours"] = dict(zip(instance.resources, map(hours_of, worked), strict=True))
    return outcomes


def _roles(instance: Instance, assignment: Assignment) -> dict[str, dict[str, str]]:
    named: dict[str, dict[str, str]] = {instance.groups[i]: {} for i in instance.one_role.nonzero()[0]}
    for j, i, need in zip(assignment.resources, assignment.groups, roles(instance, assignment), strict=True):
        if need != NO_ROLE:
            named[instance.groups[i]][instance.resources[j]] = instance.skills[instance.needs.items[need]]
    return named


def lacking_by_name(instance: Instance, assignment: Assignment) -> dict[str, list[dict[str, Any]]]:
    short, empty = shortfall(instance, assignment), unfilled(instance, assignment)
    below = short_totals(instance, assignment)
    lacking: dict[int, list[dict[str, Any]]] = {}
    for need in (empty + below).nonzero()[0]:
        entry: dict[str, Any] = {"skill": instance.skills[instance.needs.items[need]]}
        entries = lacking.setdefault(instance.need_groups[need], [])
        if level := float(instance.need_levels[need]):
            entry["level"] = plain_number(Decimal(repr(level)))
        if also := also_by_name(instance, need):
            entry["also"] = also
        if empty[need]:
            entries.append(entry | {"count": int(instance.counts[need]), "missing": int(empty[need])})
            if instance.is_soft[need]:
                entries[-1]["penalty"] = plain_number(Decimal(repr(float(instance.penalties[need]))))
        if below[need]:
            entries.append(
                entry | {"total": hours_of(instance.totals[need]), "missing": hours_of(below[need])}
            )
    for i in short.sizes.nonzero()[0].tolist():
        entry = {"min_size": int(instance.min_size[i]), "missing": int(short.sizes[i])}
        lacking.setdefault(i, []).append(entry)
    return {instance.groups[i]: lacking[i] for i in sorted(lacking)}


def also_by_name(instance: Instance, need: int) -> dict[str, float]:
    """The least level of each further skill that the need asks for. With 0, any will do."""
    rows = [] if instance.rules.also is None else instance.rules.also.row(need).tolist()
    return {instance.skills[int(skill)]: plain_number(Decimal(repr(least))) for skill, least in rows}


def empty_places(result: Result) -> int:
    """What ``partial`` minimises. Without rules, each need is one place."""
    if result.lacking is None:
        return sum(map(len, (result.uncovered or {}).values()))
    hard = (entry for entries in result.lacking.values() for entry in entries if "penalty" not in entry)
    return sum(1 if "total" in entry else entry["missing"] for entry in hard)


def left_open(result: Result) -> str:
    return places_text(empty_places(result), result.lacking is not None)


def places_text(count: int, with_rules: bool) -> str:
    """``"2 needs uncovered"``, or ``"3 places empty"``."""
    return f"{counted(count, 'place')} empty" if with_rules else f"{counted(count, 'need')} uncovered"


def subject(entry: dict[str, Any]) -> str:
    """Of an entry of ``Result.lacking``: ``"welding at level 3"``, ``"pilot + radio"``, or ``"min_size
    4"``."""
    if "min_size" in entry:
        return f"min_size {entry['min_size']}"
    skills = [(entry["skill"], entry.get("level")), *entry.get("also", {}).items()]
    return " + ".join(f"{skill} at level {level}" if level else skill for skill, level in skills)


def lack_text(entry: dict[str, Any]) -> str:
    """``"2 of 3 with welding at level 3"``, or ``"1 of at least 4 members"``."""
    if "min_size" in entry:
        return f"{entry['missing']:,} of at least {counted(entry['min_size'], 'member')}"
    if "total" in entry:
        return f"{entry['missing']:,g} of a total of {entry['total']:,g} in {subject(entry)}"
    return f"{entry['missing']:,} of {entry['count']:,} with {subject(entry)}"
