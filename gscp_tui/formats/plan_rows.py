"""An assignment as the rows of a table. The column of costs adds up to the result's cost."""

from fractions import Fraction
from typing import Any

import numpy as np

from gscp_tui.formats.rota import NOT_STAFFED, by_name, rota_sheets, when
from gscp_tui.formats.xlsx import LIST_SEPARATOR, Row
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.claims import wanted
from gscp_tui.model.coverage import NO_ROLE, needs_met, roles
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import lacking_by_name, subject
from gscp_tui.model.times import datetime_at, exact_hours, hours_of
from gscp_tui.model.verify import as_decimal, incurred, plain_number, skipped, uncovered_by_name

_Cells = dict[str, Any]
BY_GROUP, BY_PERSON = "By group", "By person"
HANDOUT_HEADINGS = {
    "group": "Group",
    "when": "When",
    "resource": "Person",
    "role": "Role",
    "covers": "Covers",
    "uncovered": "Still needed",
    "missing": "How many",
    "skipped": "Note",
}
"""All that a handout shows, by the names that other exports give these columns."""


def plan_rows(instance: Instance, pairs: Assignment) -> list[Row]:
    """A header, and for each group a row for each member, for its being skipped, and for what it lacks.

    Hires and hours off target belong to no group, and come last.
    """
    by_group = _members(instance, pairs)
    for i in skipped(instance, pairs).nonzero()[0].tolist():
        by_group[instance.groups[i]].append({"cost": _plain(float(instance.skip_cost[i])), "skipped": "yes"})
    for group, rows in (gaps := _gaps(instance, pairs)).items():
        by_group[group] += rows
    charges = _charges(instance, pairs) if instance.uses_gscp_3 else []
    optional = {
        "start": instance.has_times.any(),
        "end": instance.has_times.any(),
        "hours": instance.is_timed,
        "role": instance.rules.one_role is not None,
        "skipped": instance.rules.skip_cost is not None,
        "uncovered": gaps,
        "missing": gaps and instance.uses,
        "charge": charges,
    }
    columns = ["group", "resource", "cost", "covers", *(name for name, shown in optional.items() if shown)]
    rows = []
    for i, (group, own) in enumerate(by_group.items()):
        shared = {"group": group} | _times(instance, i)
        rows += [shared | cells for cells in own]
    return [[*columns], *(list(map(cells.get, columns)) for cells in rows + charges)]


def _times(instance: Instance, i: int) -> _Cells:
    if not instance.has_times[i]:
        return {}
    moment = datetime_at if instance.is_dated else hours_of
    return {"start": moment(instance.start[i]), "end": moment(instance.end[i])}


def _charges(instance: Instance, pairs: Assignment) -> list[_Cells]:
    had, step = incurred(instance, pairs), exact_hours(instance.hour_step)
    kinds = {
        "hire": (instance.hire_cost, had.hires, Fraction(1)),
        "overtime": (instance.overtime_cost, had.overtime, step),
        "undertime": (instance.undertime_cost, had.undertime, step),
    }
    return [
        {"resource": instance.resources[j], "charge": kind, "cost": _priced(rates[j], int(times[j]) * unit)}
        for kind, (rates, times, unit) in kinds.items()
        for j in (rates * times).nonzero()[0]
    ]


def _priced(rate: float, amount: Fraction | int, plus: float = 0) -> float:
    """Reckoned with the decimals written, so that 3 hours at 0.1 cost 0.3."""
    return plain_number(as_decimal(Fraction(str(rate)) * amount + Fraction(str(plus))))


def handout_sheets(instance: Instance, pairs: Assignment) -> dict[str, list[Row]]:
    """Every group with its members and what it still needs, and every member with their groups.

    Groups with times come in the order of their starts, and a rota stands in for the sheet by person.
    """
    lacking, idle = lacking_by_name(instance, pairs), skipped(instance, pairs).tolist()
    members, by_group = _members(instance, pairs), list[_Cells]()
    for i in np.lexsort((instance.start, ~instance.has_times)).tolist():
        group = instance.groups[i]
        rows = [each | {"covers": None} if each.get("role") else each for each in members[group]]
        rows.sort(key=_by_name)
        rows += [{"uncovered": wanted(each), "missing": each["missing"]} for each in lacking.get(group, ())]
        rows = rows or [{"skipped": NOT_STAFFED.lower() if idle[i] else "needs nobody"}]
        shared = {"group": group, "when": when(instance, i)}
        by_group += [shared | each for each in rows]
    if instance.has_times.any():
        return rota_sheets(instance, pairs) | {BY_GROUP: _shown(by_group, "group", "when", "resource")}
    by_person = sorted((each for each in by_group if "resource" in each), key=_by_name)
    return {
        BY_GROUP: _shown(by_group, "group", "resource"),
        BY_PERSON: _shown(by_person, "resource", "group"),
    }


def _by_name(cells: _Cells) -> tuple[list[str | int], str]:
    return by_name(cells["resource"])


def _shown(rows: list[_Cells], *first: str) -> list[Row]:
    filled = (name for name in HANDOUT_HEADINGS if any(each.get(name) for each in rows))
    columns = list(dict.fromkeys((*first, *filled)))
    return [
        [HANDOUT_HEADINGS[name] for name in columns],
        *([each.get(name) or None for name in columns] for each in rows),
    ]


def _members(instance: Instance, pairs: Assignment) -> dict[str, list[_Cells]]:
    met = needs_met(instance, pairs.resources, pairs.groups)
    skills = [instance.skills[s] for s in instance.needs.items.tolist()]
    costs = instance.costs.at(pairs.resources, pairs.groups)
    columns = (each.tolist() for each in (pairs.resources, pairs.groups, costs, roles(instance, pairs, met)))
    by_group: dict[str, list[_Cells]] = {group: [] for group in instance.groups}
    for j, i, cost, role, needs in zip(*columns, met.lists(), strict=True):
        cells = {"resource": instance.resources[j], "cost": _plain(cost)}
        if instance.is_timed:
            cells["hours"] = hours_of(instance.hours[i])
            cells["cost"] = _priced(instance.hourly_cost[j], exact_hours(instance.hours[i]), plus=cost)
        if instance.one_role[i]:
            cells["role"] = None if role == NO_ROLE else skills[role]
            needs = [] if role == NO_ROLE else [role]
        cells["covers"] = LIST_SEPARATOR.join(dict.fromkeys(skills[need] for need in needs))
        by_group[instance.groups[i]].append(cells)
    return by_group


def _gaps(instance: Instance, pairs: Assignment) -> dict[str, list[_Cells]]:
    """With rules, a row for each need that is short; without, one for each group."""
    if instance.uses:
        return {
            group: list(map(_gap, entries)) for group, entries in lacking_by_name(instance, pairs).items()
        }
    uncovered = uncovered_by_name(instance, pairs)
    return {group: [{"uncovered": LIST_SEPARATOR.join(skills)}] for group, skills in uncovered.items()}


def _gap(entry: dict[str, Any]) -> _Cells:
    cost = _priced(entry["penalty"], entry["missing"]) if "penalty" in entry else None
    needed = subject(entry) if "min_size" in entry else wanted(entry)
    return {"uncovered": needed, "missing": entry["missing"], "cost": cost}


def _plain(cost: float) -> float:
    return int(cost) if cost.is_integer() else cost
