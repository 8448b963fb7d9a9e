"""A reading's warnings go wherever its answer does, and its flags reach the reader."""

import csv
import json
import re
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

from gscp_tui import load, solve
from gscp_tui.runs.store.index import find_run
from tests.cli.running import called
from tests.formats.sheets import TEAMS, write, xlsx

WARNING = "people.csv: left out as away: Bo"


def files(folder):
    teams = write(folder, "teams.csv", TEAMS)
    people = "Name,Skills,Status\nAl,Welding,Active\nBo,Crane,Sick\nCy,Crane,Active\nDi,First aid,Active\n"
    return write(folder, "people.csv", people), "--groups", teams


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
    title, *questions, _, command = ended.err.splitlines()[-5:]
    assert ended.code == 2 and title == "gscp-tui: 2 questions are open:"
    assert "--empty-cost" in questions[0] and "--min-level" in questions[1]
    assert command.endswith("--needs Welding --empty-cost forbid --min-level 3")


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


def exported(capsys, folder):
    """All the text of the last run that can be passed on."""
    texts = [called(capsys, *words).out for words in (("export", "last"), ("show", "last", "--json"))]
    for ending in "json", "csv", "xlsx":
        assert called(capsys, "export", "last", "-o", folder / f"plan.{ending}").code == 0
    texts += [(folder / name).read_text() for name in ("plan.json", "plan.csv")]
    return [*texts, str([list(sheet.values) for sheet in load_workbook(folder / "plan.xlsx")])]


@pytest.mark.parametrize(
    ("people", "flags", "warned"),
    [
        ("Name,Skills,Sick leave|Al,weld,|Bo,weld,x", (), "left out as away: Bo"),
        ("Name,Skills,Rehab|Al,weld,|Bo,weld,x", ("--column", "Rehab=away"), "left out as away: Bo"),
        ("Name,Skills,Status|Al,weld,Active|Bo,weld,Sick leave", (), "left out as away: Bo"),
        (
            "Name,Skills,Away|Al,weld,|O'Bo (sick),weld,x|Cy - sick,weld,x",
            (),
            "Bo and Cy",
        ),
        (
            "Name,Skills,Cost|Al,weld,1|Bo (sick leave),weld,2",
            ("--accept", "row:Bo (sick leave)"),
            "the remark in 'Bo [absence]'",
        ),
        ("Name,Skills|Al,weld|Bo (rehab),weld", ("--leave-out", "Bo (rehab)"), "left out as asked: Bo"),
    ],
)
def test_no_export_says_why_someone_is_away(tmp_path, capsys, people, flags, warned):
    rows = [row.split(",") for row in people.split("|")]
    book = write(
        tmp_path, "book.xlsx", xlsx({"People": rows, "Teams": [["Team", "Needs"], ["Dock", "weld"]]})
    )
    solved = called(capsys, "solve", book, *flags, "--solver", "mip", "--json")
    for text in solved.out, *exported(capsys, tmp_path):
        assert warned in text and not re.search("sick|rehab", text, re.IGNORECASE)


def test_nor_does_that_of_a_run_that_stored_the_reason(tmp_path, capsys, home):
    shutil.copytree(Path(__file__).with_name("fixtures") / "sick-leave", home / "runs" / "k7m2qd")
    run = find_run("last")
    assert "'Rehab': Bo" in run.files.result.read_text() and "Cy (sick leave)" in run.files.result.read_text()
    for text in *exported(capsys, tmp_path), str(run.instance().warnings):
        assert "left out as away: Bo" in text and not re.search("sick|rehab", text, re.IGNORECASE)
