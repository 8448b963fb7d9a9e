import csv
import json
from dataclasses import replace

import highspy
import pytest
from openpyxl import load_workbook

from gscp_tui import InputError, Result, from_arrays, load, save
from gscp_tui.formats.atomic import output_file
from gscp_tui.formats.export import clipboard_text, export
from tests.oracle import build, optimum, small_instance
from tests.rules_oracle import Judge, ruled_instance

NAMES = ["=1+1", "@cmd", "007", "[/x]\x1b[2J 🙂漢字", "a" * 300]
INSTANCE = from_arrays([[1]] * 5, [[1]] * 5, [1, 2.5, 3, 4, 5], resources=NAMES, skills=["-x"])
COVER = Result(
    status="optimal",
    cost=15.5,
    bound=15.5,
    solver="auto",
    seed=1,
    seconds=0,
    assignment={str(k): [name] for k, name in enumerate(NAMES, 1)},
)


def optimum_in_highs(instance, path):
    save(instance, path, overwrite=True)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_another_solver_finds_the_same_optimum_in_the_boolean_model(tmp_path, suffix):
    for instance in [*map(small_instance, range(50)), build([], [[0]], []), build([[0]], [], [1]), INSTANCE]:
        found = optimum_in_highs(instance, tmp_path / f"model.{suffix}")
        assert found == pytest.approx(optimum(instance), abs=1e-3)


def test_the_boolean_model_holds_every_rule(tmp_path):
    covered = 0
    for seed in range(250):
        best = Judge(instance := ruled_instance(seed)).best()
        covered += best is not None
        for suffix in "mps", "lp":
            found = optimum_in_highs(instance, tmp_path / f"model.{suffix}")
            assert found == pytest.approx(best and float(best[1]), abs=1e-3), (seed, suffix)
    assert 50 < covered < 200


def test_names_stay_text_in_a_workbook(tmp_path):
    export(INSTANCE, COVER, tmp_path / "plan.xlsx")
    _, *rows = load_workbook(tmp_path / "plan.xlsx")["Assignment"].rows
    assert [row[1].value for row in rows] == [name.replace("\x1b", "") for name in NAMES]
    assert {row[1].data_type for row in rows} == {"s"}
    assert [row[2].value for row in rows] == [1, 2.5, 3, 4, 5]


def test_formulas_are_disarmed_in_csv_and_on_the_clipboard(tmp_path):
    export(INSTANCE, COVER, tmp_path / "plan.csv")
    rows = list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert rows[:3] == [
        ["group", "resource", "cost", "covers"],
        ["1", "'=1+1", "1", "'-x"],
        ["2", "'@cmd", "2.5", "'-x"],
    ]
    assert [line.split("\t") for line in clipboard_text(INSTANCE, COVER).splitlines()] == rows


def test_json_keeps_names_exactly(tmp_path):
    export(INSTANCE, COVER, tmp_path / "plan.json")
    assert Result.from_dict(json.loads((tmp_path / "plan.json").read_text())) == COVER


def test_a_partial_plan_shows_what_is_missing():
    plan = replace(
        COVER, status="infeasible", assignment=COVER.assignment | {"5": []}, uncovered={"5": ["-x"]}
    )
    lines = clipboard_text(INSTANCE, plan).splitlines()
    assert (lines[0].split("\t")[-1], lines[-1]) == ("uncovered", "5\t\t\t\t'-x")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_nothing_is_written_without_a_valid_cover(tmp_path, suffix):
    for assignment, message in (None, "no cover has been found yet"), ({}, "does not fit"):
        with pytest.raises(InputError, match=message):
            export(INSTANCE, replace(COVER, assignment=assignment), tmp_path / f"plan.{suffix}")
    assert not list(tmp_path.iterdir())


def test_a_file_is_replaced_only_on_request_and_an_input_never(tmp_path):
    path, link = tmp_path / "a.json", tmp_path / "link.json"
    path.write_text("mine")
    path.chmod(0o600)
    link.symlink_to(path)
    with pytest.raises(InputError, match="exists"):
        save(INSTANCE, path)
    with pytest.raises(InputError, match="input file"):
        save(INSTANCE, link, overwrite=True, inputs=[path])
    assert path.read_text() == "mine"
    save(INSTANCE, link, overwrite=True)
    assert (load(path).n, link.is_symlink(), path.stat().st_mode & 0o777) == (5, True, 0o600)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "a"
    path.write_text("old")
    with pytest.raises(InputError, match="no space"), output_file(path, overwrite=True) as file:
        file.write(b"half")
        raise OSError(28, "No space left on device")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_file_that_appears_during_the_write_is_kept(tmp_path):
    with pytest.raises(InputError, match="exists"), output_file(tmp_path / "a"):
        (tmp_path / "a").write_text("theirs")
    assert (tmp_path / "a").read_text() == "theirs"
