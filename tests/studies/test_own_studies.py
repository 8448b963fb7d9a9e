"""Studies of a user's own algorithm, and studies from Python."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import gscp_tui
from gscp_tui.cli.main import main
from gscp_tui.errors import InputError
from gscp_tui.runs.store.index import RUNS
from gscp_tui.runs.store.permissions import drop_orphaned_permissions
from gscp_tui.solvers import search
from gscp_tui.studies import control
from gscp_tui.studies.store import STUDIES, Study, find_study
from tests.studies.helpers import MINE, OWN_PLAN, rows, stored_lines

FAULTY = """
import os, sys, time
def faulty(problem, rng, fault: str):
    print("[1, 2]", repr(sys.stdin.read()))
    if fault == "raises":
        {}["my key"]
    if fault == "exits":
        os._exit(3)
    if fault == "sleeps":
        time.sleep(600)
    while fault == "spins":
        pass
    yield [0] * problem.n
"""


@pytest.fixture
def folder(tmp_path, monkeypatch, no_pictures):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE + "\nopen('loaded', 'w').close()\n")
    Path("plan.toml").write_text(OWN_PLAN)
    return tmp_path


def test_a_dict_runs_to_its_trials_and_their_comparison(folder):
    solvers = [
        {"name": "mine.py:walk", "steps": np.array([1, 3]), "evaluations": 400},
        {"name": "memetic", "evaluations": 40},
    ]
    plan = {
        "files": [Path("sample:interpreters")],
        "seeds": range(1, 3),
        "reference": False,
        "solver": solvers,
    }
    found = gscp_tui.study(plan, jobs=1, out="out")
    assert found.state == "finished" and json.loads(json.dumps(found.trials)) == found.trials
    assert [each["factors"].get("steps") for each in found.trials] == [1, 3, None] * 2
    local = {each["solver"]: each["local_search"] for each in found.comparison["solvers"]}
    assert local == {"memetic": True, "mine.py:walk, steps 1": False, "mine.py:walk, steps 3": False}
    assert found.comparison == find_study(found.id).comparison().to_dict()
    first = rows(found.out / "trials.csv")[0]
    assert (first["set_steps"], first["set_evaluations"]) == ("1", "400") and int(first["steps"]) > 1


def test_no_fault_of_an_algorithm_spoils_another_trial(folder, capsys):
    Path("mine.py").write_text(FAULTY)
    solver = (
        'name = "mine.py:faulty", time_limit = 0.1, fault = ["raises", "spins", "exits", "sleeps", "none"]'
    )
    Path("plan.toml").write_text(f'files = "sample:interpreters"\nreference = false\nsolver = {{ {solver} }}')
    assert main(["study", "plan.toml", "--jobs", "1"]) == 1
    study = find_study("last")
    assert [line["status"] for line in stored_lines(study)] == [
        "failed",
        "unknown",
        "failed",
        "unknown",
        "unknown",
    ]
    assert 'mine.py", line 6, in faulty\n    {}["my key"]' in capsys.readouterr().out
    assert study.files.pool_log.read_text().count("[1, 2] ''") == 5


def test_an_algorithm_that_evaluates_and_never_yields_ends_at_its_evaluations(monkeypatch):
    def silent(problem, rng):
        while True:
            problem.evaluate([0] * problem.n)
        yield

    monkeypatch.setattr(search, "LAST_GENERATION_SECONDS", 0.1)
    result = gscp_tui.solve(gscp_tui.load("sample:interpreters"), silent, evaluations=10)
    assert (result.status, result.ended) == ("unknown", "reached 10 evaluations")


def test_a_copied_study_is_read_without_its_code_and_runs_it_only_when_named(folder, capsys):
    original = control.study_for("plan.toml")
    copy = Study(shutil.copytree(original.path, STUDIES.path / "c2c345"))
    for name in ("mine.py", "loaded"):
        Path(name).unlink()
    assert [main(["study", *words]) for words in (["list"], ["show", copy.id], ["resume", copy.id])] == [
        0,
        0,
        2,
    ]
    assert "--solver" in capsys.readouterr().err and not Path("loaded").exists()

    Path("mine.py").write_text(MINE)
    assert main(["study", "resume", copy.id, "--solver", "mine.py:walk"]) == 2
    assert "not the code" in capsys.readouterr().err
    assert (
        main(["study", "resume", copy.id, "--solver", f"{copy.path}/algorithm1.py:walk", "--jobs", "1"]) == 0
    )
    Path("loaded").unlink()
    assert main(["compare", copy.id]) == main(["study", "show", copy.id]) == 0
    assert "mine.py:walk, steps 3" in capsys.readouterr().out and not Path("loaded").exists()


def test_leave_to_run_outlasts_a_tidying_but_not_an_edit_of_the_copy(folder):
    study = control.study_for("plan.toml")
    drop_orphaned_permissions(RUNS.path)
    control.claim(study).release()
    (study.path / "algorithm1.py").write_text("print('other code')")
    with pytest.raises(InputError, match="--solver"):
        control.claim(study)


def test_changed_source_makes_a_new_study(folder):
    first = control.study_for("plan.toml")
    assert control.study_for("plan.toml").id == first.id
    Path("mine.py").write_text(MINE.replace("(8,", "(9,"))
    assert control.study_for("plan.toml").id != first.id


def test_a_module_that_changed_since_the_start_fails_its_trials(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    Path("changing.py").write_text(MINE)
    Path("plan.toml").write_text(OWN_PLAN.replace("mine.py", "changing"))
    study = control.study_for("plan.toml")
    Path("changing.py").write_text(MINE + "# changed")
    assert main(["study", "resume", study.id, "--jobs", "1"]) == 1
    assert all("not the code" in line["error"] for line in stored_lines(study))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (MINE + "import gscp_tui; gscp_tui.study('plan.toml')", "__main__"),
        (MINE.replace("steps: int = 1", "rate: float, steps: int = 1"), "needs a value for 'rate'"),
    ],
)
def test_a_plan_that_cannot_work_is_refused_before_any_trial(folder, source, message):
    Path("mine.py").write_text(source)
    with pytest.raises(InputError, match=message):
        gscp_tui.study("plan.toml")
    assert STUDIES.ids() == []
