"""The commands on instances with the rules of gscp/2."""

import csv
import itertools
import json
import random
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from gscp_tui import from_dict, solve
from gscp_tui.formats.export import clipboard_text
from gscp_tui.model.claims import first_mistake
from gscp_tui.runs.store.index import list_runs
from tests import documents
from tests.cli.running import called
from tests.rules_oracle import ruled_instance

SITES = {
    "format": "gscp/2",
    "resources": [
        {"name": "Ana", "skills": {"weld": 3, "crane": 1}, "cost": 10, "max_groups": 2},
        {"name": "Boris", "skills": ["weld", "crane"], "cost": {"Yard": 2.5}},
        {"name": "Chen", "skills": ["weld"], "cost": 4, "forbid": ["Yard"]},
    ],
    "groups": [
        {"name": "Dock", "needs": [{"skill": "weld", "level": 2}], "min_size": 2},
        {"name": "Yard", "needs": ["crane", {"skill": "weld", "level": 3}], "one_role": True},
        {"name": "Pier", "needs": ["aid"], "skip_cost": 100},
    ],
}
SHORT = SITES | {
    "groups": [
        SITES["groups"][0] | {"needs": [{"skill": "weld", "level": 2, "count": 3}], "min_size": 3},
        *SITES["groups"][1:],
    ]
}
TEAMS = {"Dock": ["Ana", "Chen"], "Yard": ["Ana", "Boris"], "Pier": []}
UNSTATED = dict.fromkeys(("cost", "bound", "uncovered", "lacking", "skipped", "roles"))


@pytest.fixture
def file(tmp_path):
    def written(content, name="sites.json"):
        (tmp_path / name).write_text(json.dumps(content))
        return tmp_path / name

    return written


def test_solve_show_and_export_carry_roles_and_skipped_groups(capsys, file, tmp_path):
    teams = "Dock  Ana, Chen\nYard  Ana (weld), Boris (crane)\nPier  - (skipped, at a cost of 100)\n"
    for command in ("solve", file(SITES), "--solver", "mip"), ("show", "last"):
        code, out, _ = called(capsys, *command)
        assert code == 0 and out.startswith(teams) and "126.5" in out
    assert called(capsys, "export", "last", "-o", tmp_path / "plan.xlsx").code == 0
    assert list(load_workbook(tmp_path / "plan.xlsx")["Assignment"].values) == [
        ("group", "resource", "cost", "covers", "role", "skipped"),
        ("Dock", "Ana", 10, "weld", None, None),
        ("Dock", "Chen", 4, None, None, None),
        ("Yard", "Ana", 10, "weld", "weld", None),
        ("Yard", "Boris", 2.5, "crane", "crane", None),
        ("Pier", None, 100, None, None, "yes"),
    ]
    called(capsys, "export", "last", "-o", tmp_path / "plan.json")
    assert called(capsys, "check", file(SITES), tmp_path / "plan.json")[:2] == (
        0,
        "valid: a cover of cost 126.5, with 1 group skipped\n"
        "rules: level (2 needs), min_size (1 group), max_groups (1 resource), one_role (1 group), "
        "skip_cost (1 group)\n",
    )


def test_a_partial_plan_says_how_many_each_need_lacks(capsys, file):
    code, out, _ = called(capsys, "solve", file(SHORT), "--solver", "mip", "--partial")
    assert code == 3 and "leaves 3 places empty" in out
    assert "Lacking:\nDock  2 of 3 with weld at level 2, 1 of at least 3 members\n" in out
    assert "leaves 3 places empty and costs" in called(capsys, "show", "last", "--log").out
    code, out, _ = called(capsys, "export", "last")
    assert code == 3 and out.splitlines()[0].endswith("uncovered\tmissing")
    assert "Dock\t\t\t\t\t\tweld at level 2\t2\nDock\t\t\t\t\t\tmin_size 3\t1\n" in out


def test_a_solver_refuses_a_rule_before_any_run_is_made(capsys, file):
    for command in ("solve",), ("solve", "--detach"), ("queue",):
        code, out, err = called(capsys, *command, file(SITES), "--solver", "ga")
        assert (code, out, list_runs()) == (2, "", [])
        assert "ga does not take the rules min_size, max_groups, one_role and skip_cost" in err
    assert "skipped " in err and "sites.json" in err


def test_check_describes_an_instance(capsys, file):
    code, out, _ = called(capsys, "check", file(SITES))
    assert (
        code == 0
        and "3 groups, 3 resources, 3 skills, 6 allowed pairs" in out
        and "one_role (1 group)" in out
    )
    code, out, _ = called(capsys, "check", "sample:overbooked")
    assert code == 3 and "German (supply 2 for 3 places)" in out


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": 26.5}, "costs 126.5 with its skipped groups, not 26.5"),
        ({"assignment": TEAMS | {"Dock": ["Ana"]}}, "'Dock' lacks 1 of at least 2 members"),
        ({"assignment": TEAMS | {"Yard": ["Boris"]}}, "'Yard' lacks 1 of 1 with weld at level 3"),
        ({"assignment": TEAMS | {"Pier": ["Ana"]}}, "'Ana' is used 3 times"),
        ({"skipped": []}, "'Pier' is empty, but not in"),
        ({"skipped": ["Pier", "Dock"]}, "'Dock' may not be skipped"),
        ({"skipped": ["Pier", "Quay"]}, "'Quay', which is no group"),
        ({"roles": {"Yard": {"Ana": "crane", "Boris": "weld"}}}, "no place of 'weld' that 'Boris' can fill"),
        ({"roles": {"Yard": {"Ana": "weld"}}}, "the roles fill 1 place of 'Yard', not 2"),
        ({"roles": {"Yard": {"Chen": "weld"}}}, "'Chen' has a role in 'Yard', but is no member"),
        ({"roles": {"Dock": {}}}, "'Dock', which is no one_role group"),
        ({"lacking": {"Dock": [{"min_size": 2, "missing": 1}]}}, "'Dock' lacks 0 places"),
        ({"lacking": {"Dock": [{"skill": "aid", "count": 1, "missing": 1}]}}, "does not ask for 'aid'"),
        ({"status": "unknown", "assignment": TEAMS | {"Dock": ["Ana"]}}, "'Dock' is below its min_size"),
    ],
)
def test_check_finds_a_false_statement_about_a_rule(capsys, file, change, message):
    code, out, _ = called(capsys, "check", file(SITES), file({"assignment": TEAMS} | change, "result.json"))
    assert code == 1 and message in out


@pytest.mark.parametrize(
    "change", [{"skipped": "Pier"}, {"roles": {"Yard": []}}, {"lacking": {"Dock": [{}]}}]
)
def test_check_refuses_malformed_outcomes(capsys, file, change):
    code, _, err = called(capsys, "check", file(SITES), file({"assignment": TEAMS} | change, "result.json"))
    assert code == 2 and f"result.json: {next(iter(change))}: expected" in err


def test_check_agrees_with_the_rules_on_any_assignment():
    valid = 0
    for seed in range(200):
        document, rng = documents.document(seed), random.Random(seed)
        instance = from_dict(document)
        for _ in range(8):
            teams = [[name for name in instance.resources if rng.random() < 0.4] for _ in instance.groups]
            cost = documents.cover_cost(document, teams)
            claim = {
                "status": "feasible",
                "cost": cost,
                "assignment": dict(zip(instance.groups, teams, strict=True)),
            }
            assert (first_mistake(instance, UNSTATED | claim) is None) == (cost is not None), seed
            valid += cost is not None
    assert valid > 50


def test_any_best_choice_of_roles_may_say_what_is_lacking():
    resources = [{"name": "Ana", "skills": ["a", "b"]}, {"name": "Boris", "skills": ["c"]}]
    instance = from_dict(
        {"resources": resources, "groups": [{"name": "g", "needs": [*"abc"], "one_role": True}]}
    )
    plan = UNSTATED | {"status": "unknown", "assignment": {"g": ["Ana", "Boris"]}}
    for skills in (list(each) for size in range(4) for each in itertools.combinations("abcd", size)):
        lacking = {"g": [{"skill": skill, "count": 1, "missing": 1} for skill in skills]}
        for claim in {"uncovered": {"g": skills}}, {"uncovered": {"g": ["a"]}, "lacking": lacking}:
            assert (first_mistake(instance, plan | claim) is None) == (skills in (["a"], ["b"])), claim


def test_every_result_passes_the_check_and_its_export_adds_up():
    for seed in range(100):
        result = solve(instance := ruled_instance(seed), "mip", partial=True)
        assert first_mistake(instance, UNSTATED | result.to_dict()) is None, seed
        if result.assignment is not None:
            rows = list(csv.DictReader(clipboard_text(instance, result).splitlines(), delimiter="\t"))
            assert float(sum(Decimal(row["cost"] or 0) for row in rows)) == result.cost, seed
            missing = [entry["missing"] for entries in (result.lacking or {}).values() for entry in entries]
            assert [int(row["missing"]) for row in rows if row.get("missing")] == missing
            roles = [(row["group"], row["resource"], row["role"]) for row in rows if row.get("role")]
            assert roles == [
                (group, *role) for group, each in (result.roles or {}).items() for role in each.items()
            ]
