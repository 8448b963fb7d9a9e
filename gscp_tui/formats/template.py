"""A filled workbook that uses every rule, for a planner to write over."""

from dataclasses import replace

from gscp_tui.formats.native import from_dict
from gscp_tui.formats.planner_workbook import sheets_of
from gscp_tui.formats.xlsx import workbook_bytes
from gscp_tui.model.instance import Instance

_AWAY: dict[str, str | float] = {"Name": "Ivo", "Skills": "welding (4); crane", "Cost": 100, "Away": "x"}


def example() -> Instance:
    instance = from_dict(
        {
            "format": "gscp/3",
            "name": "Shipyard",
            "resources": [
                {
                    "name": "Ana",
                    "skills": {"welding": 4, "crane": 1},
                    "cost": 20,
                    "hourly_cost": 32,
                    "rest": 11,
                    "max_groups": 2,
                },
                {
                    "name": "Boris",
                    "skills": {"welding": 2},
                    "hourly_cost": 24,
                    "required": True,
                    "min_hours": 4,
                    "max_hours": 20,
                },
                {
                    "name": "Chen",
                    "skills": ["crane", "first aid"],
                    "hourly_cost": 28,
                    "forbid": ["Dock"],
                    "max_daily_hours": 9,
                },
                {"name": "Dara", "skills": {"welding": 3, "painting": 1}, "cost": [140, 125, 140]},
                {"name": "Emeka", "skills": ["first aid"], "cost": 90, "pin": "Dock"},
                {"name": "Farah", "skills": ["painting", "crane"], "cost": {"Yard": 110, "Mast": 160}},
                {
                    "name": "Gül",
                    "skills": {"welding": 2, "painting": 1},
                    "hourly_cost": 20,
                    "target_hours": 8,
                    "overtime_cost": 10,
                    "undertime_cost": 5,
                },
                {
                    "name": "Hana",
                    "skills": ["painting"],
                    "hourly_cost": 18,
                    "hire_cost": 40,
                    "away": [["2027-03-01T00:00", "2027-03-02T00:00"]],
                },
                {"name": "Lift", "skills": {"load": 2}, "cost": 30, "units": 3},
            ],
            "groups": [
                {
                    "name": "Dock",
                    "start": "2027-03-01T08:00",
                    "end": "2027-03-01T16:30",
                    "hours": 8,
                    "needs": [
                        {"skill": "welding", "count": 2, "level": 2},
                        "first aid",
                        {"skill": "crane", "also": ["welding"]},
                    ],
                    "min_size": 3,
                    "max_size": 4,
                },
                {
                    "name": "Yard",
                    "start": "2027-03-01T13:00",
                    "end": "2027-03-01T18:00",
                    "needs": [
                        {"skill": "welding", "level": 3},
                        "painting",
                        {"skill": "load", "total": 4},
                        {"skill": "first aid", "penalty": 60},
                    ],
                    "one_role": True,
                },
                {
                    "name": "Mast",
                    "start": "2027-03-02T22:00",
                    "end": "2027-03-03T04:00",
                    "needs": [{"skill": "painting", "count": "all"}, {"skill": "welding", "max": 1}],
                    "min_size": 2,
                    "skip_cost": 500,
                },
            ],
            "apart": [["Dara", "Hana"]],
            "together": [["Boris", "Emeka"]],
        }
    )
    return replace(instance, costs=instance.costs.as_sparse())


def template_bytes() -> bytes:
    sheets = sheets_of(example())
    sheets["People"].append([_AWAY.get(str(heading)) for heading in sheets["People"][0]])
    return workbook_bytes(sheets)
