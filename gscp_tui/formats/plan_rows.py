"""An assignment as the rows of a table. The column of costs adds up to the result's cost."""

from typing import Any

from gscp_tui.formats.xlsx import LIST_SEPARATOR, Row
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.lacking import subject
from gscp_tui.model.meeting import NO_ROLE, needs_met, roles
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.verify import skipped, uncovered_by_name

_Cells = dict[str, Any]


def plan_rows(instance: Instance, pairs: Assignment) -> list[Row]:
    """A header, and for each group a row for each member, for its being skipped, and for what it lacks."""
    by_group = _members(instance, pairs)
    for i in skipped(instance, pairs).nonzero()[0].tolist():
        by_group[instance.groups[i]].append({"cost": _plain(float(instance.skip_cost[i])), "skipped": "yes"})
    for group, rows in (gaps := _gaps(instance, pairs)).items():
        by_group[group] += rows
    optional = {
        "role": instance.rules.one_role is not None,
        "skipped": instance.rules.skip_cost is not None,
        "uncovered": gaps,
        "missing": gaps and instance.uses,
    }
    columns = ["resource", "cost", "covers", *(name for name, shown in optional.items() if shown)]
    return [
        ["group", *columns],
        *([group, *map(cells.get, columns)] for group, rows in by_group.items() for cells in rows),
    ]


def _members(instance: Instance, pairs: Assignment) -> dict[str, list[_Cells]]:
    met = needs_met(instance, pairs.resources, pairs.groups)
    skills = [instance.skills[s] for s in instance.needs.items.tolist()]
    costs = instance.costs.at(pairs.resources, pairs.groups)
    columns = (each.tolist() for each in (pairs.resources, pairs.groups, costs, roles(instance, pairs, met)))
    by_group: dict[str, list[_Cells]] = {group: [] for group in instance.groups}
    for j, i, cost, role, needs in zip(*columns, met.lists(), strict=True):
        cells = {"resource": instance.resources[j], "cost": _plain(cost)}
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
            group: [{"uncovered": subject(entry), "missing": entry["missing"]} for entry in entries]
            for group, entries in rule_outcomes(instance, pairs, partial=True)["lacking"].items()
        }
    uncovered = uncovered_by_name(instance, pairs)
    return {group: [{"uncovered": LIST_SEPARATOR.join(skills)}] for group, skills in uncovered.items()}


def _plain(cost: float) -> float:
    return int(cost) if cost.is_integer() else cost
