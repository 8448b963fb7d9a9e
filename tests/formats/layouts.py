"""Draws a roster, and lays it out in a random mix of the ways in which planners write one."""

import csv
import io
import random
from itertools import combinations
from math import inf

import numpy as np

from gscp_tui import from_dict
from tests.formats.sheets import write, xlsx

PEOPLE = ["Ana", "Boris", "Chen Li", "Dara", "Émile", "Farah", "Gus", "Hana", "Max", "May", "Price"]
GROUPS = ["Dock", "Yard", "Old town", "North 2", "Team A", "Mast"]
SKILLS = ["weld", "crane", "First aid", "German", "C++", "Data entry", "rig", "Time management", "SQL"]
LIKE_COSTS = ["CAD", "Cost accounting", "Price negotiation", "CAD review", "Rate", "Pay", "Budget planning"]
FEATURES = "level count size min_max max_groups required apart together skip one_role forbid pin pairs away"
LIKE_RULES = {"Floors", "Union member", "Budget", "Start date", "Hours per week", "Experience", "Location"}
"""The columns that mean nothing in a drawn roster, though in a real one they might."""


def meaning(instance):
    """All that decides the answer, by name. A need is known by who can meet it."""
    holders = [set() for _ in range(instance.p)]
    for k, (skill, least) in enumerate(zip(instance.needs.items, instance.need_levels, strict=True)):
        held = (instance.has.items == skill) & (instance.levels >= least)
        holders[k] = sorted(instance.resources[j] for j in instance.has.owners()[held])
    groups = {
        name: (
            sorted(
                (instance.skills[instance.needs.items[k]].lower(), holders[k], int(instance.counts[k]))
                for k in np.flatnonzero(instance.need_groups == i)
            ),
            int(instance.min_size[i]),
            int(instance.max_size[i]),
            bool(instance.one_role[i] and instance.places[i] > 1),
            float(instance.skip_cost[i]),
        )
        for i, name in enumerate(instance.groups)
    }
    resources = {
        name: (
            dict(zip(instance.groups, instance.costs.spread(j, instance.m).tolist(), strict=True)),
            instance.groups[instance.pins[j] - 1] if instance.pins[j] else None,
            int(instance.max_groups[j]),
            bool(instance.required[j]),
        )
        for j, name in enumerate(instance.resources)
    }
    ties = [
        {
            frozenset(pair)
            for row in rows.lists()
            for pair in combinations([instance.resources[j] for j in row], 2)
        }
        for rows in (instance.apart, instance.together)
    ]
    return resources, groups, ties


class Drawn:
    """``instance`` is what the files mean, and ``answers`` settle what they leave open."""

    def __init__(self, seed, folder, has_noise):
        self.rng = rng = random.Random(seed)
        self.has_noise = has_noise
        self.uses = {each for each in FEATURES.split() if rng.random() < 0.25}
        self.skills = rng.sample(SKILLS, rng.randint(2, 4)) + rng.sample(LIKE_COSTS, rng.randint(0, 2))
        rng.shuffle(self.skills)
        self.has_costs = rng.random() < 0.6 or "pairs" in self.uses
        self.groups = [self._group(name) for name in rng.sample(GROUPS, rng.randint(1, 4))]
        self.people = [self._person(name) for name in rng.sample(PEOPLE, rng.randint(3, 8))]
        for skill in self.skills:
            rng.choice(self.people)["skills"][skill] = 4 if "level" in self.uses else 1
        names = [person["name"] for person in self.people]
        self.ties = {kind: [rng.sample(names, 2)] * (kind in self.uses) for kind in ("apart", "together")}
        document = {"format": "gscp/2", "resources": self.people, "groups": self.groups, **self.ties}
        self.instance = from_dict(document)
        self.answers = {}
        self.tables = {"people": self._people_table(), "teams": self._groups_table()}
        if "pairs" in self.uses and not self.pairs_inline:
            self.tables["costs"] = self._costs_table()
        self.path, self.options = self._written(folder)

    def _some(self, feature, chance=0.5):
        return feature in self.uses and self.rng.random() < chance

    def _group(self, name):
        rng = self.rng
        wanted = rng.sample(self.skills, rng.randint(1, min(3, len(self.skills))))
        needs = [
            {"skill": skill, "count": rng.randint(2, 3) if self._some("count") else 1} for skill in wanted
        ]
        for need in needs if "level" in self.uses else ():
            need["level"] = rng.randint(1, 4)
        group = {"name": name, "needs": needs, "one_role": "one_role" in self.uses}
        if "size" in self.uses:
            group["min_size"] = group["max_size"] = rng.randint(2, 5)
        elif "min_max" in self.uses:
            group |= {"min_size": rng.randint(1, 2), "max_size": rng.randint(3, 6)}
        return group | ({"skip_cost": rng.randint(50, 900)} if self._some("skip") else {})

    def _person(self, name):
        rng, groups = self.rng, [group["name"] for group in self.groups]
        held = rng.sample(self.skills, rng.randint(1, min(3, len(self.skills))))
        person = {
            "name": name,
            "skills": {skill: rng.randint(1, 5) if "level" in self.uses else 1 for skill in held},
            "cost": rng.randint(40, 600) / 2 if self.has_costs else 1,
            "max_groups": 2 if self._some("max_groups") else 1,
            "required": self._some("required", 0.3),
        }
        if "pairs" in self.uses:
            person["cost"] = {group: rng.randint(20, 300) for group in groups}
        elif self._some("forbid", 0.4):
            person["forbid"] = [rng.choice(groups)]
        if self._some("pin", 0.3) and "forbid" not in person:
            person["pin"] = rng.choice(groups)
        return person

    def _table(self, entries, name, skill_columns, others):
        """``skill_columns`` gives an entry's rows as dicts; ``others`` maps a heading to an entry's value."""
        rng = self.rng
        others = list(others.items())
        rng.shuffle(others)
        cut = rng.randint(0, len(others))
        with_id = rng.random() < 0.3
        rows = []
        for k, entry in enumerate(entries):
            before, after = (
                {key: value(entry) for key, value in part} for part in (others[:cut], others[cut:])
            )
            first = ({"ID": f"K{k + 11}"} if with_id else {}) | {name: entry["name"]}
            rows += [first | before | part | after for part in skill_columns(entry)]
        is_long = len(rows) > len(entries)
        table = [list(rows[0]), *([row[heading] for heading in rows[0]] for row in rows)]
        if rng.random() < 0.15:
            table = [["Plan for the spring"], [], *table]
        return table if is_long or rng.random() < 0.9 else [["", *row] if row else row for row in table]

    def _decoys(self, kinds):
        rng, remembered = self.rng, {}

        def column(heading, values):
            return lambda entry: remembered.setdefault((heading, entry["name"]), rng.choice(values))

        headings = [heading for heading in kinds if self.has_noise or heading not in LIKE_RULES]
        return {each: column(each, kinds[each]) for each in rng.sample(headings, rng.randint(0, 3))}

    def _people_table(self):
        rng, levels = self.rng, "level" in self.uses
        pick = rng.choice
        yes, no = pick([("x", ""), (1, 0), ("Yes", "No"), ("✓", "")])
        joint, graded = pick([", ", "; ", "|", "\n"]), pick(["{} ({})", "{}: {}", "{}={}"])
        listed, skill, level = (
            pick(["Skills", "skill_set", "Qualifications"]),
            pick(["Skill", "skill_name"]),
            pick(["Level", "Proficiency"]),
        )
        none = pick([0, ""])

        def items(person):
            return [graded.format(*each) if levels else each[0] for each in person["skills"].items()]

        layouts = {
            "list": lambda person: [{listed: joint.join(items(person))}],
            "columns": lambda person: [{f"Skill {k + 1}": [*items(person), *[""] * 6][k] for k in range(6)}],
            "long": lambda person: [
                {skill: s} | ({level: x} if levels else {}) for s, x in person["skills"].items()
            ],
            "grid": lambda person: [
                {
                    s: person["skills"].get(s, none) if levels else yes if s in person["skills"] else no
                    for s in self.skills
                }
            ],
        }
        others = self._decoys(
            {
                "Phone": ["555-0101", "555-0177"],
                "Age": [24, 31, 58],
                "Experience": [1, 2, 3, 6],
                "Location": ["North", "South"],
                "Start date": ["2021-03-01", "2019-11-15"],
                "Cost centre": [410, 411],
                "Hours per week": [20, 40],
                "Notes": ["", "call first", "likes the crane"],
                "Union member": ["yes", "no"],
                "Manager": ["Zed", self.people[0]["name"]],
            }
        )
        self.pairs_inline = rng.random() < 0.4
        if "pairs" in self.uses and self.pairs_inline:
            form = pick(["Cost {}", "{}", "Rate ({})"])
            others |= {form.format(g["name"]): lambda p, g=g: p["cost"][g["name"]] for g in self.groups}
        elif self.has_costs and "pairs" not in self.uses:
            others[pick(["Cost", "Day rate", "hourly_rate", "Salary (EUR)"])] = lambda person: person["cost"]
        columns = {
            "max_groups": (["Max projects", "max_teams", "Maximum assignments"], lambda p: p["max_groups"]),
            "required": (
                ["Must be placed", "Mandatory", "must_assign"],
                lambda p: yes if p["required"] else no,
            ),
            "forbid": (
                ["Not for", "Excluded projects", "Cannot join"],
                lambda p: "".join(p.get("forbid", ())),
            ),
            "pin": (["Pinned to", "Fixed team", "Must join"], lambda p: p.get("pin", "")),
            "apart": (
                ["Not with", "Cannot work with", "conflicts_with"],
                lambda p: dict(self.ties["apart"]).get(p["name"], ""),
            ),
            "together": (
                ["With", "Must work with", "Together with"],
                lambda p: dict(self.ties["together"]).get(p["name"], ""),
            ),
        }
        others |= {pick(headings): value for use, (headings, value) in columns.items() if use in self.uses}
        people = list(self.people)
        if "away" in self.uses:
            heading, here, gone = pick(
                [
                    ("Status", "Active", "On leave"),
                    ("Available", "yes", "no"),
                    ("On leave", "", "x"),
                    ("availability", 1, 0),
                ]
            )
            others[heading] = lambda person: gone if person["name"] == "Orla" else here
            people.insert(rng.randint(0, len(people)), self._person("Orla"))
        name = pick(["Name", "Employee", "Person", "full_name"])
        return self._table(people, name, layouts[pick(list(layouts))], others)

    def _groups_table(self):
        rng, uses = self.rng, self.uses
        pick = rng.choice
        levels, counts = "level" in uses, "count" in uses
        joint, graded, counted = (
            pick([", ", "; "]),
            pick(["{} ({})", "{}: {}", "{} >= {}"]),
            pick(["{1}x {0}", "{0} x{1}", "{1} × {0}", None]),
        )
        listed, skill = pick(["Needs", "Required skills", "requirements"]), pick(["Skill", "Required skill"])
        level, count, seat = (
            pick(["Min level", "min_proficiency"]),
            pick(["Count", "Qty", "Headcount"]),
            pick(["Role", "Position"]),
        )
        none = pick([0, ""])

        def items(group):
            for need in group["needs"]:
                text = graded.format(need["skill"], need["level"]) if levels else need["skill"]
                yield from (
                    [counted.format(text, need["count"])]
                    if counted and need["count"] > 1
                    else [text] * need["count"]
                )

        def level_of(need):
            return {level: need["level"]} if levels else {}

        def grid(group):
            numbers = {need["skill"]: need["level" if levels else "count"] for need in group["needs"]}
            return [{s: numbers.get(s, none) for s in self.skills}]

        layouts = {
            "list": lambda group: [{listed: joint.join(items(group))}],
            "long": lambda group: [
                {skill: n["skill"]} | level_of(n) | ({count: n["count"]} if counts else {})
                for n in group["needs"]
            ],
        }
        if not (levels and counts):
            layouts["grid"] = grid
        if "one_role" in uses:
            layouts["seats"] = lambda group: [
                {seat: n["skill"]} | level_of(n) for n in group["needs"] for _ in range(n["count"])
            ]
        layout = pick(list(layouts))
        if levels:
            self.answers["need_numbers"] = "level"
        others = self._decoys(
            {
                "Priority": [1, 2, 3],
                "Budget": [900, 25_000],
                "Location": ["North", "South"],
                "Deadline": ["2031-05-01", "2031-06-15"],
                "Experience": [1, 2, 5],
                "Hours required": [8, 40],
                "Client": ["Acme", "Borealis"],
                "Urgent": ["yes", "no"],
                "Floors": [1, 2, 4],
            }
        )
        if "size" in uses:
            others[pick(["Team size", "Crew size"] + ["People needed"] * (layout == "grid"))] = lambda g: g[
                "min_size"
            ]
        elif "min_max" in uses:
            least, most = pick(
                [("Min size", "Max size"), ("min_team_size", "max_team_size")]
                + [("min", "max")] * (layout == "grid")
            )
            others |= {least: lambda group: group["min_size"], most: lambda group: group["max_size"]}
        if "skip" in uses:
            others[pick(["Penalty if unstaffed", "skip_cost", "Penalty"])] = lambda group: group.get(
                "skip_cost", ""
            )
        if "one_role" in uses and layout != "seats":
            others["One role"] = lambda group: "yes"
        return self._table(
            self.groups, pick(["Team", "Project", "project_name", "Name"]), layouts[layout], others
        )

    def _costs_table(self):
        groups, people = [group["name"] for group in self.groups], self.people
        matrix = [["Name", *groups], *([p["name"], *(p["cost"].get(g, inf) for g in groups)] for p in people)]
        rows = [
            ["Person", "Project", "Cost"],
            *([p["name"], g, c] for p in people for g, c in p["cost"].items()),
        ]
        return self.rng.choice([matrix, rows, [list(row) for row in zip(*matrix, strict=True)]])

    def _written(self, folder):
        if self.rng.random() < 0.04:
            sheets = {title.capitalize(): rows for title, rows in self.tables.items()}
            return write(folder, "book.xlsx", xlsx(sheets)), {}
        paths, separator = {}, self.rng.choice(",;\t")
        for name, rows in self.tables.items():
            text = io.StringIO()
            csv.writer(text, delimiter=separator).writerows(rows)
            paths[name] = write(folder, f"{name}.csv", text.getvalue())
        return paths["people"], {"groups": paths["teams"], "costs": paths.get("costs")}
