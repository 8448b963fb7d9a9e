"""Each edit of an instance with times, hours and softer needs gives what that edit of its document gives."""

import json
import random
import shutil
from pathlib import Path

import pytest

from gscp_tui import from_dict, to_dict
from gscp_tui.errors import InputError
from gscp_tui.model import edits, reshaping
from gscp_tui.ui.instance.matrices import CostMatrix, NeedMatrix, SkillMatrix
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.session.memory import Memory
from tests.schedule_oracle import schedule
from tests.ui.dashboard import MONDAY, SITES
from tests.ui.test_edits import skill_of, spelt_out


def said(instance):
    """Its document, with each unit on its own and with every cost."""
    return spelt_out(edits.with_rules(instance, {"units": None}))


def assert_says(instance, document):
    assert said(instance) == said(from_dict(document | {"format": "gscp/3"}))
    assert said(from_dict(to_dict(instance))) == said(instance)


def draws(count=150):
    for seed in range(count):
        yield (instance := from_dict(schedule(seed))), said(instance), random.Random(seed)


def typed(kind, instance, row, title, text):
    matrix = kind(instance)
    return matrix.edited(row, matrix.titles.index(title), text)


def test_removing_a_resource_or_a_group():
    for instance, document, rng in draws():
        name = document["resources"].pop(j := rng.randrange(instance.n))["name"]
        for key in {"apart", "together"} & document.keys():
            document[key] = [[each for each in names if each != name] for names in document[key]]
        assert_says(instance := reshaping.removed(instance, "resource", j), document)
        if instance.m > 1:
            name = document["groups"].pop(i := rng.randrange(instance.m))["name"]
            for resource in document["resources"]:
                resource["cost"].pop(name, None)
                if resource.get("pin") == name:
                    del resource["pin"]
            assert_says(reshaping.removed(instance, "group", i), document)


def test_removing_a_skill_takes_it_out_of_every_also():
    for instance, document, rng in draws(400):
        if len(instance.skills) > 1:
            skill = instance.skills[s := rng.randrange(len(instance.skills))]
            for resource in document["resources"]:
                resource["skills"].pop(skill, None)
            for group in document["groups"]:
                group["needs"] = [need for need in group["needs"] if skill_of(need) != skill]
                for need in group["needs"]:
                    if isinstance(need, dict) and skill in need.get("also", ()):
                        need["also"] = []
            assert_says(reshaping.removed(instance, "skill", s), document)


def test_adding_and_renaming():
    for instance, document, rng in draws():
        larger = instance
        for kind in ("resource", "skill", "group"):
            larger = reshaping.added(larger, kind, f"new {kind}")
        larger = reshaping.removed(larger, "group", instance.m)
        document["resources"].append({"name": "new resource", "skills": [], "cost": 1})
        assert_says(larger, document)
        for kind in ("resource", "group", "skill"):
            names = reshaping.names_of(larger, kind)
            larger = reshaping.renamed(larger, kind, k := rng.randrange(len(names)), kind + "!")
            document = json.loads(json.dumps(document).replace(f'"{names[k]}"', f'"{kind}!"'))
            assert_says(larger, document)


def test_typing_what_a_cell_holds_changes_nothing():
    for instance, document, rng in draws(60):
        for matrix in (SkillMatrix(instance), NeedMatrix(instance)):
            row = rng.randrange(len(matrix.names))
            for column, title in enumerate(matrix.titles):
                assert matrix.described(row, column)
                assert len(matrix.values(column)) == len(matrix.names)
                if title != "pin" and (text := matrix.text(row, column)):
                    again = type(matrix)(matrix.edited(row, column, text))
                    assert again.text(row, column) == text
                    assert in_any_order(said(again.instance)) == in_any_order(document)


def in_any_order(document):
    groups = [group | {"needs": sorted(map(str, group["needs"]))} for group in document["groups"]]
    return document["resources"], groups


@pytest.mark.parametrize(
    ("title", "text", "keys"),
    [
        ("start, end", "2027-03-02 22:00-6:00", {"start": "2027-03-02T22:00", "end": "2027-03-03T06:00"}),
        ("start, end", "2027-03-02 to 2027-03-04", {"start": "2027-03-02", "end": "2027-03-05"}),
        ("hours", "0:20", {"hours": 1 / 3}),
        ("Spanish", "all@5 max 3", {"needs": [{"skill": "Spanish", "level": 5, "count": "all", "max": 3}]}),
        ("Spanish", "total 9.5", {"needs": [{"skill": "Spanish", "total": 9.5}]}),
        (
            "Spanish",
            "2 Penalty 45 also first aid, French@2; 1",
            {
                "needs": [
                    {"skill": "Spanish", "count": 2, "penalty": 45, "also": {"first aid": 0, "French": 2}},
                    "Spanish",
                ]
            },
        ),
    ],
)
def test_typed_keys_of_a_group(title, text, keys):
    first, second = MONDAY["groups"]
    assert_says(
        typed(NeedMatrix, from_dict(MONDAY), 0, title, text), MONDAY | {"groups": [first | keys, second]}
    )


@pytest.mark.parametrize(
    ("title", "text", "value"),
    [
        (
            "away",
            "2027-03-02, 2027-03-04T09:00 to 24:00",
            [["2027-03-02", "2027-03-03"], ["2027-03-04T09:00", "2027-03-05"]],
        ),
        ("max_hours", "", None),
        ("target_hours", "37.5", 37.5),
        ("hire_cost", "0.1", 0.1),
        ("max_groups", "1", 1),
        ("units", "3", 3),
    ],
)
def test_typed_keys_of_a_resource(title, text, value):
    first, *others = MONDAY["resources"]
    edited = typed(SkillMatrix, from_dict(MONDAY), 0, title, text)
    assert to_dict(edited) == to_dict(from_dict(MONDAY | {"resources": [first | {title: value}, *others]}))


def test_units_shrink_and_part():
    instance = typed(SkillMatrix, from_dict(MONDAY), 4, "units", "4")
    assert to_dict(reshaping.removed(instance, "resource", 6))["resources"][3]["units"] == 3
    assert reshaping.removed(instance, "resource", 4).resources[3:] == ("Van #1", "Van #3", "Van #4")
    assert to_dict(typed(SkillMatrix, instance, 5, "units", ""))["resources"][3:] == [
        {"name": "Van", "skills": ["seats"], "cost": 20}
    ]


def test_the_first_times_let_resources_join_any_number_of_groups_as_in_a_file():
    dock, yard = SITES["groups"]
    timed = typed(NeedMatrix, from_dict(SITES), 0, "start, end", "9-13")
    assert_says(timed, SITES | {"groups": [dock | {"start": 9, "end": 13}, yard]})
    assert_says(typed(NeedMatrix, timed, 0, "start, end", ""), SITES)


@pytest.mark.parametrize(
    ("kind", "row", "title", "text", "why"),
    [
        (NeedMatrix, 0, "start, end", "9 to 13", "other times are dates"),
        (NeedMatrix, 0, "start, end", "2027-02-30 09:00 to 10:00", "no such date"),
        (NeedMatrix, 0, "start, end", "2027-03-01 09:00 to 09:00", "not after the start"),
        (NeedMatrix, 0, "start, end", "1/3/2027", "one of the forms"),
        (NeedMatrix, 0, "Spanish", "all penalty 3", "penalty cannot go with"),
        (NeedMatrix, 0, "Spanish", "1 max", "one number"),
        (NeedMatrix, 0, "Spanish", "1 also license", "did you mean 'licence'"),
        (SkillMatrix, 0, "rest", "0.12345678", "six decimals"),
        (SkillMatrix, 2, "pin", "Summit", "away then"),
    ],
)
def test_bad_values_are_refused_with_the_cause(kind, row, title, text, why):
    with pytest.raises(InputError, match=why):
        typed(kind, from_dict(MONDAY), row, title, text)


def test_costs_show_hourly_pay_and_absences():
    matrix = CostMatrix(from_dict(MONDAY))
    assert [cell.text for cell in matrix.cells(2, range(3))] == ["0", "×", "60"]
    assert matrix.described(2, 1) == "Cleo cannot join Summit: it is away then."
    assert matrix.described(2, 2) == "Cleo costs 60 in Museum (0 + 2 h at 30)."


def test_a_draft_keeps_the_new_keys_in_a_format_that_earlier_releases_refuse(home):
    shutil.copytree(Path(__file__).with_name("fixtures") / "drafts-2", home / "drafts")
    memory = Memory()
    memory.keep_draft(Entry("again", None, from_dict(MONDAY)))
    memory.finish_writing()
    assert [to_dict(draft.read()) for draft in Memory().drafts([])] == [to_dict(from_dict(MONDAY))] * 2
    assert {json.loads(path.read_text())["format"] for path in home.glob("drafts/*.json")} == {"gscp-draft/2"}
