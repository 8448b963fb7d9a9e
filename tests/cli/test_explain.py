"""`explain`, its child for the dashboard, and `--alternatives` through a stored run."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest

import gscp_tui
from gscp_tui.model.alternatives import as_results
from gscp_tui.runs.client.explaining import Explaining
from gscp_tui.runs.store.index import find_run
from tests.cli.running import called, wait_for

DOCUMENT = {
    "format": "gscp/1",
    "resources": [
        {"name": "Ana", "skills": ["German"], "cost": 10},
        {"name": "Boris", "skills": ["French"], "cost": 20.1},
        {"name": "=Chen", "skills": ["French"], "cost": 25.3},
        {"name": "Dara", "skills": ["French"], "cost": 40},
    ],
    "groups": [{"name": "Museum", "needs": ["German", "French"]}],
}
EXTRAS = {"Ana": None, "Boris": 5.2, "=Chen": 5.2, "Dara": 19.9}


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "museum.json").write_text(json.dumps(DOCUMENT))
    return path


def test_explain_prints_what_python_gives(file, capsys):
    called(capsys, "solve", file)
    answers = json.loads(called(capsys, "explain", "last", "--json").out)
    assert answers == gscp_tui.explain(gscp_tui.load(file))
    assert {each["resource"]: each["extra"] for each in answers if each["proven"]} == EXTRAS
    lines = [" ".join(line.split()) for line in called(capsys, "explain", "last").out.splitlines()]
    assert lines[1:3] == ["Ana no cover", "Boris +5.2 Boris leaves Museum; =Chen joins Museum"]


def test_with_no_time_a_missing_cover_is_not_called_proven(file, capsys):
    called(capsys, "solve", file)
    ana = json.loads(called(capsys, "explain", "last", "--json", "--time-limit", 0).out)[0]
    assert (ana["extra"], ana["bound"], ana["proven"]) == (None, 0, False)
    assert "+0 or more" in called(capsys, "explain", "last", "--time-limit", 0).out


def test_a_run_with_no_cover_is_refused(capsys):
    called(capsys, "solve", "sample:overbooked")
    ended = called(capsys, "explain", "last")
    assert ended.code == 2 and "no cover exists" in ended.err and not ended.out


def finished(explaining):
    wait_for(lambda: explaining.poll() and explaining.done)
    return explaining


def test_the_child_gives_every_answer_or_the_cause(file, capsys):
    called(capsys, "solve", file, "--alternatives", 2)
    run = find_run("last")
    best, second = as_results(run.result())
    sensitivities = finished(Explaining(run, best)).sensitivities
    assert {name: sensitivity.extra for name, sensitivity in sensitivities.items()} == EXTRAS
    assert finished(Explaining(run, second)).sensitivities["=Chen"].headline == "Losing it costs -5.2"
    assert "nothing to explain" in finished(Explaining(run, replace(best, assignment=None))).error
    (closed := Explaining(run, best)).close()
    assert finished(closed).error is None


def test_alternatives_are_stored_shown_and_exported(file, tmp_path, capsys):
    solved = json.loads(called(capsys, "solve", file, "--alternatives", 5, "--json").out)
    assert [each["cost"] for each in solved["alternatives"]] == [30.1, 35.3, 50] and solved[
        "alternatives_proven"
    ]
    assert json.loads(called(capsys, "show", "last", "--json").out)["alternatives"] == solved["alternatives"]
    assert "3. cost 50    Boris leaves Museum; Dara joins Museum" in called(capsys, "show", "last").out
    for ending in ("json", "csv", "xlsx"):
        assert called(capsys, "export", "last", "-o", tmp_path / f"plan.{ending}").code == 0
    assert json.loads((tmp_path / "plan.json").read_text())["alternatives"] == solved["alternatives"]
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
    assert [(row["alternative"], row["resource"]) for row in rows[2:4]] == [("2", "Ana"), ("2", "'=Chen")]
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert (book["Assignment"].max_row, book["Alternatives"].max_row) == (3, 7)


def test_a_wrong_alternative_is_neither_shown_nor_passed(file, capsys):
    called(capsys, "solve", file, "--alternatives", 2)
    path = find_run("last").files.result
    assert called(capsys, "check", file, path).code == 0
    stored = json.loads(path.read_text())
    stored["alternatives"][1]["assignment"]["Museum"].remove("Ana")
    path.write_text(json.dumps(stored))
    shown = json.loads(called(capsys, "show", "last", "--json").out)
    assert shown["cost"] == 30.1 and not {"alternatives", "alternatives_proven"} & shown.keys()
    checked = called(capsys, "check", file, path)
    assert checked.code == 1 and "German" in checked.out + checked.err


def test_other_solvers_refuse_alternatives(file, capsys):
    ended = called(capsys, "solve", file, "--solver", "ga", "--alternatives", 2)
    assert ended.code == 2 and "--solver auto" in ended.err
