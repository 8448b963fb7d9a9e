"""A filled workbook that uses every rule, for a planner to write over."""

from dataclasses import replace

from gscp_tui.formats.native import from_dict
from gscp_tui.formats.planner_workbook import sheets_of
from gscp_tui.formats.tables.exact import COLUMNS
from gscp_tui.formats.xlsx import workbook_bytes
from gscp_tui.model.instance import Instance

_AWAY = {"Name": "Ivo", "Skills": "welding (4); crane", "Cost": 100, "Away": "x"}


def example() -> Instance:
    instance = from_dict(
        {
            "format": "gscp/2",
            "name": "Shipyard",
            "resources": [
                {"name": "Ana", "skills": {"welding": 4, "crane": 1}, "cost": 180, "max_groups": 2},
                {"name": "Boris", "skills": {"welding": 2}, "cost": 120, "required": True},
                {"name": "Chen", "skills": ["crane", "first aid"], "cost": 150, "forbid": ["Dock"]},
                {"name": "Dara", "skills": {"welding": 3, "painting": 1}, "cost": [140, 125, 140]},
                {"name": "Emeka", "skills": ["first aid"], "cost": 90, "pin": "Dock"},
                {"name": "Farah", "skills": ["painting", "crane"], "cost": {"Yard": 110, "Mast": 160}},
                {"name": "Gül", "skills": {"welding": 2, "painting": 1}, "cost": 95},
                {"name": "Hana", "skills": ["painting"], "cost": 80},
            ],
            "groups": [
                {
                    "name": "Dock",
                    "needs": [{"skill": "welding", "count": 2, "level": 2}, "crane", "first aid"],
                    "min_size": 3,
                    "max_size": 4,
                },
                {"name": "Yard", "needs": [{"skill": "welding", "level": 3}, "painting"], "one_role": True},
                {"name": "Mast", "needs": ["crane", {"skill": "painting", "count": 2}], "skip_cost": 300},
            ],
            "apart": [["Dara", "Hana"]],
            "together": [["Boris", "Emeka"]],
        }
    )
    return replace(instance, costs=instance.costs.as_sparse())


def template_bytes() -> bytes:
    sheets = sheets_of(example())
    sheets["People"].append([_AWAY.get(heading) for heading in COLUMNS["resource"]])  # type: ignore[misc]
    return workbook_bytes(sheets)
