"""An assignment as the rows of a table. The column of costs adds up to the result's cost."""

import unicodedata
from typing import Any

from gscp_tui.formats.xlsx import LIST_SEPARATOR, Row
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.coverage import NO_ROLE, needs_met, roles
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import ANYONE, lacking_by_name, subject
from gscp_tui.model.text import natural_order
from gscp_tui.model.verify import skipped, uncovered_by_name

_Cells = dict[str, Any]
BY_GROUP, BY_PERSON = "By group", "By person"
HANDOUT_HEADINGS = {
    "group": "Group",
    "resource": "Person",
    "role": "Role",
    "covers": "Covers",
    "uncovered": "Still needed",
    "missing": "How many",
    "skipped": "Note",
}
"""All that a handout shows, by the names that other exports give these columns."""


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


def handout_sheets(instance: Instance, pairs: Assignment) -> dict[str, list[Row]]:
    """Every group with its members and what it still needs, and every member with their groups."""
    lacking, idle = lacking_by_name(instance, pairs), skipped(instance, pairs).tolist()
    by_group: list[_Cells] = []
    for (group, members), is_skipped in zip(_members(instance, pairs).items(), idle, strict=True):
        rows = [each | {"covers": None} if each.get("role") else each for each in members]
        rows.sort(key=_by_name)
        for entry in lacking.get(group, ()):
            needed = ANYONE if "min_size" in entry else subject(entry)
            rows.append({"uncovered": needed, "missing": entry["missing"]})
        rows = rows or [{"skipped": "not staffed" if is_skipped else "needs nobody"}]
        by_group += [{"group": group} | each for each in rows]
    by_person = sorted((each for each in by_group if "resource" in each), key=_by_name)
    return {
        BY_GROUP: _shown(by_group, "group", "resource"),
        BY_PERSON: _shown(by_person, "resource", "group"),
    }


def _by_name(cells: _Cells) -> tuple[list[str | int], str]:
    """So that Émile stands among the other names with E."""
    return natural_order(unicodedata.normalize("NFKD", cells["resource"]))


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
            for group, entries in lacking_by_name(instance, pairs).items()
        }
    uncovered = uncovered_by_name(instance, pairs)
    return {group: [{"uncovered": LIST_SEPARATOR.join(skills)}] for group, skills in uncovered.items()}


def _plain(cost: float) -> float:
    return int(cost) if cost.is_integer() else cost
