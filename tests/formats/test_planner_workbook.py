"""The template, and instances written as workbooks."""

import json
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from gscp_tui import InputError, from_dict, load, save, to_dict
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.planner_workbook import sheets_of
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.guess import sheets
from gscp_tui.formats.tables.roster import Roster
from gscp_tui.formats.template import example
from gscp_tui.model.rules import Rule
from tests.cli.running import called
from tests.rules_oracle import ruled_instance
from tests.schedule_oracle import schedule

FIXTURE = Path(__file__).parent / "fixtures" / "gscp-workbook-1.xlsx"
AWKWARD = [
    *[
        "weld",
        "Weld",
        "WELD ",
        " weld",
        "a, b",
        "a; b",
        "2x weld",
        "weld x2",
        "German (B2)",
        "weld: 3",
        "a  b",
    ],
    *["none", "-", "n/a", "x", "no", "any", "all", "0", "1", "1.10", "007", "Total", "Name", "Cost", "Group"],
    *[
        "People",
        "Units",
        "=1+1",
        "#REF!",
        "#1",
        "* note",
        '"quoted"',
        'say "hi"',
        "back\\slash",
        "[a]",
        "{a}",
    ],
    *[
        "tab\tand\nline",
        "\x1b[2J",
        "é",
        "e\u0301",
        "ß",
        "ss",
        "Ａ",
        "A",
        "a",
        "_x0041_",
        "😀",
        "a or b",
        "a/b",
    ],
    *[
        "a and b",
        "forbidden",
        "a;",
        "(3)",
        "a.",
        "zero\u200bwidth",
        "one two three four five six",
        "yes",
        "Cost Dock",
    ],
]


def renamed(instance, rng):
    kinds = ("resources", "groups", "skills")
    names = {kind: tuple(rng.sample(AWKWARD, len(getattr(instance, kind)))) for kind in kinds}
    return replace(instance, name=rng.choice(AWKWARD), **names)


def through_cells(instance):
    """As through a file, without the second that each one takes."""
    grids = [
        Grid("book", [[text(cell) for cell in row] for row in rows], "workbook", title)
        for title, rows in sheets_of(instance).items()
    ]
    options = ReadOptions(decimal="point")
    return Roster(sheets.choose(grids, None, None, options), options).instance("book")


def text(cell):
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def test_any_instance_reads_back_the_same():
    for seed in range(400):
        instance = ruled_instance(seed)
        instance = renamed(instance, random.Random(seed)) if seed % 4 else instance
        assert to_dict(through_cells(instance)) == to_dict(instance), seed


def test_any_schedule_reads_back_the_same():
    for seed in range(300):
        instance = from_dict(schedule(seed))
        if seed % 2 and instance.rules.units is None:
            instance = renamed(instance, random.Random(seed))
        assert to_dict(through_cells(instance)) == to_dict(instance), seed


def test_only_the_keys_of_gscp_3_take_the_second_version():
    assert sheets_of(load("sample:clinic-rota"))["About"][0] == ["Format", "gscp-workbook/1"]
    assert sheets_of(example())["About"][0] == ["Format", "gscp-workbook/2"]


def test_awkward_names_and_numbers_survive_the_file(tmp_path):
    costs = [0.1 + 0.2, 1.234, 1e-7, 1e12, 0, 1200, 1 / 3]
    resources = [
        {"name": name, "skills": {name: 1 / 3, "rope": 1e-5}, "cost": costs[k % len(costs)], "forbid": [name]}
        for k, name in enumerate(AWKWARD)
    ]
    groups = [{"name": name, "needs": [name, {"skill": "rope", "level": 1.234}]} for name in AWKWARD]
    instance = from_dict({"format": "gscp/2", "resources": resources, "groups": groups, "apart": [AWKWARD]})
    save(instance, tmp_path / "book.xlsx")
    assert to_dict(load(tmp_path / "book.xlsx")) == to_dict(instance)
    kinds = {
        cell.data_type for sheet in load_workbook(tmp_path / "book.xlsx") for row in sheet for cell in row
    }
    assert kinds == {"s", "n"}


def test_a_list_that_is_too_long_for_a_cell_runs_on(tmp_path):
    skills = [f"skill number {k}" for k in range(5000)]
    resources = [
        {"name": "Ana", "skills": skills, "cost": 3},
        {"name": "Bo", "skills": skills[:1], "cost": 4},
    ]
    instance = from_dict(
        {"format": "gscp/2", "resources": resources, "groups": [{"name": "All", "needs": skills}]}
    )
    save(instance, tmp_path / "book.xlsx")
    assert to_dict(load(tmp_path / "book.xlsx")) == to_dict(instance)


def test_convert_writes_a_workbook(tmp_path, capsys):
    assert called(capsys, "convert", "sample:clinic-rota", "-o", tmp_path / "rota.xlsx").code == 0
    assert (
        called(capsys, "convert", tmp_path / "rota.xlsx").out
        == called(capsys, "convert", "sample:clinic-rota").out
    )


def test_the_template_uses_every_rule_and_is_solved(tmp_path, capsys):
    path = tmp_path / "roster.xlsx"
    assert called(capsys, "template", path).code == 0
    instance = load(path)
    assert to_dict(instance) == to_dict(example())
    assert instance.uses == set(Rule) and instance.pins.any() and np.isinf(instance.costs.items).any()
    result = json.loads(called(capsys, "solve", path, "--solver", "mip", "--json").out)
    assert result["status"] == "optimal"
    assert result["warnings"] == ["roster.xlsx, sheet 'People': left out as away: Ivo"]
    assert called(capsys, "template", path).code == called(capsys, "template", tmp_path / "a.csv").code == 2


@pytest.mark.parametrize("stem", ["workbook-ef23ae9", "gscp-workbook-1", "gscp-workbook-2"])
def test_every_version_of_the_workbook_opens(stem):
    path = FIXTURE.with_stem(stem)
    document = to_dict(load(path))
    assert document == json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))


def test_an_edited_template_is_read_by_evidence_too(tmp_path):
    book = load_workbook(FIXTURE)
    book["People"]["I1"], book["People"]["I2"] = "Not with", "Hana"
    book["People"].append(["Jo", "painting, crane", 70])
    book["Groups"]["G1"], book["Groups"]["G2"] = "Budget", 900
    book.save(tmp_path / "mine.xlsx")
    with pytest.raises(InputError, match="'Budget'"):
        load(tmp_path / "mine.xlsx")
    found = load(tmp_path / "mine.xlsx", groups_columns={"Budget": "ignore"})
    assert to_dict(found)["apart"] == [["Ana", "Hana"], ["Dara", "Hana"]]
    assert to_dict(found)["resources"][-1] == {"name": "Jo", "skills": ["painting", "crane"], "cost": 70}
    del book["About"]
    book.save(tmp_path / "mine.xlsx")
    assert to_dict(load(tmp_path / "mine.xlsx", groups_columns={"Budget": "ignore"})) == to_dict(found) | {
        "name": "mine"
    }


def test_a_newer_workbook_is_refused(tmp_path):
    book = load_workbook(FIXTURE)
    book["About"]["B1"] = "gscp-workbook/3"
    book.save(tmp_path / "new.xlsx")
    with pytest.raises(InputError, match="newer than gscp-workbook/2"):
        load(tmp_path / "new.xlsx")
