import json
from xml.etree import ElementTree

import pytest

from gscp_tui.formats.pictures import Pictures
from gscp_tui.studies import pictures
from gscp_tui.studies.output import prepare_folder, write_output
from gscp_tui.studies.plan_file import parse_plan, plan_text
from gscp_tui.studies.store import find_study, list_studies
from tests.cli.running import called, wait_for
from tests.studies.helpers import rows, stored_fixture

AWKWARD = "=1+1 [/x] $\\frac$"


def test_the_quick_paper_study_writes_and_plots_seven_figures(capsys, tmp_path, no_pictures):
    code, out, _ = called(capsys, "study", "paper", "--quick", "--out", tmp_path / "out")
    assert code == 0
    for number in range(1, 8):
        assert f"figure{number}: " in out
        points = rows(tmp_path / "out" / f"figure{number}.csv")
        assert any(int(point["n"]) > 1 and point["ci_high"] for point in points)
        assert all(point["failed"] == "0" for point in points)
    for point in rows(tmp_path / "out" / "figure3.csv"):
        assert int(point["n"]) + int(point["infeasible"]) == int(point["instances"]) == 50


def test_show_writes_figure_files_in_which_names_stay_text(capsys, tmp_path):
    trials = stored_fixture().files.trials
    trials.write_text(trials.read_text().replace('"two-tours"', json.dumps(AWKWARD)))
    code, out, _ = called(capsys, "study", "show", "k9", "--out", tmp_path / "out")
    assert code == 0 and AWKWARD in out and "interrupted; 5 of 7 trials" in out
    assert (tmp_path / "out" / "figure1.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(tmp_path / "out" / "figure1.svg").getroot().tag.endswith("svg")
    for name in ("figure1.csv", "trials.csv"):
        assert {row["instance"] for row in rows(tmp_path / "out" / name)} == {"'" + AWKWARD}


def test_plots_are_ascii_where_the_locale_is(capsys, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    stored_fixture()
    out = called(capsys, "study", "show", "last").out
    assert out.isascii() and "+---" in out


def test_only_a_studys_own_files_are_replaced_unasked(capsys, tmp_path, no_pictures):
    stored_fixture()
    (tmp_path / "figure1.csv").write_text("mine")
    for words in (["show", "last"], ["paper", "--quick"]):
        code, _, err = called(capsys, "study", *words, "--out", tmp_path)
        assert code == 2 and "figure1.csv: the file exists" in err
    assert (tmp_path / "figure1.csv").read_text() == "mine" and len(list_studies()) == 1
    assert called(capsys, "study", "show", "last", "--out", tmp_path, "--force").code == 0
    assert called(capsys, "study", "show", "last", "--out", tmp_path).code == 0


def test_a_study_is_resumed_in_the_background_listed_and_deleted(capsys):
    study = stored_fixture()
    assert called(capsys, "study", "resume", "last", "--detach").out == "k9f3jv\n"
    wait_for(lambda: study.progress().state != "running")
    (listed,) = json.loads(called(capsys, "study", "list", "--json").out)
    assert (listed["study"], listed["state"], listed["done"]) == ("k9f3jv", "finished", 7)
    (figure,) = json.loads(called(capsys, "study", "show", "last", "--json").out)["figures"]
    assert [(point["x"], point["trials"]) for point in figure["points"]] == [(2, 3), (8, 3)]
    assert "is finished" in called(capsys, "study", "stop", "last").out
    assert called(capsys, "study", "delete", find_study("last").id).code == 0
    assert "No studies yet" in called(capsys, "study", "list").out


def test_a_built_in_plan_prints_as_a_plan(capsys):
    assert parse_plan(called(capsys, "study", "plan", "companion").out) == parse_plan(plan_text("companion"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("papr", "did you mean 'paper'?"),
        ("missing.toml", "missing.toml: there is no such file"),
        ("show", "needs an id"),
        ("show zzz", "there is no study 'zzz'"),
        ("shwo last", "did you mean 'show'?"),
        ("list --quick", "--quick: it does not apply to 'study list'"),
        ("paper --jobs 0", "--jobs: expected a whole number from 1"),
    ],
)
def test_bad_usage_exits_2(capsys, words, message):
    code, _, err = called(capsys, "study", *words.split())
    assert code == 2 and message in err


def test_an_export_claims_only_what_it_wrote(capsys, tmp_path, no_pictures):
    study, out = stored_fixture(), tmp_path / "out"
    shown = json.loads(called(capsys, "study", "show", "last", "--out", out, "--json").out)
    there = sorted(path.name for path in out.iterdir())
    assert there == ["figure1.csv", "summary.json", "trials.csv"] and shown["out"] == str(out)
    assert sorted(shown["files"]) == sorted(json.loads((out / "summary.json").read_text())["files"]) == there

    assert not write_output(study, study.out).has_pictures
    assert f"\nCSV files are in {study.out}\n" in called(capsys, "study", "show", "last").out
    (out / "figure1.png").write_text("mine")
    assert "figure1.png: the file exists" in called(capsys, "study", "show", "last", "--out", out).err


def test_an_export_before_any_trial_says_that_it_has_no_figures(capsys, tmp_path):
    stored_fixture().files.trials.unlink()
    out = called(capsys, "study", "show", "last", "--out", tmp_path / "out").out
    assert write_output(find_study("last"), tmp_path / "out").contents.startswith("only headings")
    assert "only headings" in out and "PNG" not in out and not list(tmp_path.glob("out/*.png"))


def test_pictures_of_an_earlier_export_are_outdated_and_still_its_own(tmp_path, monkeypatch):
    study = stored_fixture()
    for files, outdated in [({"svg": b"<svg/>"}, []), ({}, ["figure1.svg"]), ({"svg": b"<svg/>"}, [])]:
        monkeypatch.setattr(pictures, "pictures_of", lambda _, files=files: Pictures(files))
        prepare_folder(tmp_path, study.plan)
        assert write_output(study, tmp_path).has_pictures == bool(files)
        assert json.loads((tmp_path / "summary.json").read_text())["outdated"] == outdated


@pytest.mark.parametrize("name", ["figure.png", "trials.CSV"])
def test_a_files_name_is_refused_for_the_folder(capsys, tmp_path, name):
    stored_fixture()
    code, _, err = called(capsys, "study", "show", "last", "--out", tmp_path / name)
    assert code == 2 and "a folder of files" in err and not (tmp_path / name).exists()
