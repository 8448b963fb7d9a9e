"""A reading's warnings go wherever its answer does, and its flags reach the reader."""

import csv
import json

from openpyxl import load_workbook

from gscp_tui import load, solve
from tests.cli.running import called
from tests.formats.sheets import PEOPLE, write

WARNING = "teams.csv: the plan does not honour 'Budget'"


def files(folder):
    teams = write(folder, "teams.csv", "Team,Needs,Budget\nDock,Welding;Crane,5\nYard,First aid,900\n")
    return write(folder, "people.csv", PEOPLE), "--groups", teams


def test_warnings_reach_the_result_the_stored_run_and_every_export(tmp_path, capsys):
    solved = called(capsys, "solve", *files(tmp_path), "--solver", "mip", "--json")
    assert json.loads(solved.out)["warnings"] == [WARNING]
    assert json.loads(called(capsys, "show", "last", "--json").out)["warnings"] == [WARNING]
    assert WARNING in called(capsys, "show", "last").out
    assert WARNING in called(capsys, "export", "last").out
    for ending in "json", "csv", "xlsx":
        assert called(capsys, "export", "last", "-o", tmp_path / f"plan.{ending}").code == 0
    assert json.loads((tmp_path / "plan.json").read_text())["warnings"] == [WARNING]
    rows = csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row["warnings"] for row in rows] == [WARNING, "", ""]
    assert list(load_workbook(tmp_path / "plan.xlsx")["Warnings"].values)[1:] == [(WARNING,)]
    assert solve(load(*files(tmp_path)[::2]), solver="mip").warnings == [WARNING]


def test_a_result_without_warnings_has_no_such_key(capsys):
    assert "warnings" not in json.loads(
        called(capsys, "solve", "sample:two-tours", "--solver", "mip", "--json").out
    )


def test_open_questions_are_listed_together(tmp_path, capsys):
    people = write(tmp_path, "people.csv", "Name,Welding,Cost\nAl,3,\n")
    ended = called(capsys, "solve", people, "--needs", "Welding")
    title, *questions = ended.err.splitlines()[-3:]
    assert ended.code == 2 and title == "gscp-tui: 2 questions are open:"
    assert "--empty-cost" in questions[0] and "--min-level" in questions[1]


def test_the_flags_reach_the_reader(tmp_path, capsys):
    people = write(tmp_path, "people.csv", "Name,Skills,Site\nAl,weld,N\nBo,weld,S\nCy,weld,W\nDi,weld,N\n")
    teams = write(tmp_path, "teams.csv", "Team,Needs,Site\nDock,weld,N\n")
    flags = "--only Site=N --only Site=S --skip-rows 5 --match Site "
    flags += "--max-size 2 --max-groups 3 --place-all --one-role"
    document = json.loads(called(capsys, "convert", people, "--groups", teams, *flags.split()).out)
    rules = {"max_groups": 3, "required": True}
    assert document["resources"] == [
        {"name": "Al", "skills": ["weld"], "cost": 1, **rules},
        {"name": "Bo", "skills": ["weld"], "cost": [None], **rules},
    ]
    assert document["groups"] == [{"name": "Dock", "needs": ["weld"], "max_size": 2, "one_role": True}]
