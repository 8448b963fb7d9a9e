import json

import pytest

from gscp_tui import load
from gscp_tui.cli.main import main
from tests.cli.running import called
from tests.formats.sheets import COSTS, HAS, NEEDS, PEOPLE, TEAMS, content, write


@pytest.fixture(autouse=True)
def sheets(tmp_path, monkeypatch):
    write(tmp_path, "people.csv", PEOPLE.replace("Cost", "Wert"))
    write(tmp_path, "teams.csv", TEAMS)
    monkeypatch.chdir(tmp_path)


ROSTER = ["people.csv", "--groups", "teams.csv", "--column", "Wert=cost"]


def test_spreadsheets_become_an_instance_and_the_reading_is_told(capsys):
    assert main(["convert", *ROSTER, "-o", "out.json"]) == 0
    assert content(load("out.json")) == (HAS, NEEDS, COSTS)
    out, err = capsys.readouterr()
    assert not out and "cost: 'Wert'" in err


def test_the_model_goes_to_standard_output(capsys):
    assert main(["convert", *ROSTER, "--to", "lp"]) == 0
    assert " need_1_2: x_3_1 >= 1\n" in capsys.readouterr().out


def test_neither_input_is_overwritten_even_by_force(tmp_path, capsys):
    for name in "people.csv", "teams.csv":
        assert main(["convert", *ROSTER, "-o", name, "--force"]) == 2
        assert "input file" in capsys.readouterr().err
    assert (tmp_path / "teams.csv").read_text() == TEAMS


def test_a_run_is_exported_but_not_over_its_inputs(tmp_path, monkeypatch, capsys):
    assert main(["solve", *ROSTER, "--solver", "additive"]) == 0
    monkeypatch.chdir(tmp_path.parent)
    plan = tmp_path / "plan.csv"
    assert [main(["export", "last", "-o", str(plan), *force]) for force in ([], [], ["--force"])] == [0, 2, 0]
    assert "Dock,Ravi,9,Welding" in plan.read_text("utf-8-sig")
    for name in "people.csv", "teams.csv":
        assert main(["export", "last", "-o", str(tmp_path / name), "--force"]) == 2
        assert "input file" in capsys.readouterr().err


def test_only_a_partial_plan_can_be_exported_when_there_is_no_cover(tmp_path, capsys):
    write(tmp_path, "teams.csv", TEAMS + "Quay,Crane\n")
    assert main(["solve", *ROSTER, "--solver", "additive"]) == 3
    assert main(["export", "last", "-o", "plan.csv"]) == 2
    assert "nothing to export" in capsys.readouterr().err
    assert main(["solve", *ROSTER, "--solver", "additive", "--partial"]) == 3
    assert main(["export", "last", "-o", "plan.csv"]) == 3
    assert ",,,,Crane" in (tmp_path / "plan.csv").read_text("utf-8-sig")


def test_export_names_the_run_and_its_instance(tmp_path, capsys):
    def solved(sample):
        return json.loads(called(capsys, "solve", f"sample:{sample}", "--solver", "mip", "--json").out)["run"]

    which = f"run {solved('two-tours')} of {load('sample:two-tours').name!r}"
    assert which in called(capsys, "export", "last", "-o", tmp_path / "plan.csv").err
    printed = called(capsys, "export", "last")
    assert which in printed.err and which not in printed.out
    which = f"run {solved('overbooked')} of {load('sample:overbooked').name!r}"
    assert f"{which}: there is nothing to export" in called(capsys, "export", "last").err
