"""Studies that earlier versions stopped. ``unbroken.jsonl`` has the trials that each gave with no stop."""

import json
import shutil
from pathlib import Path

import pytest

from gscp_tui.solvers.own.naming import solver_named
from gscp_tui.studies import control, runner
from gscp_tui.studies.store import STUDIES, Study
from tests.studies.helpers import rows, stored_lines, without_timings

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.mark.parametrize(("name", "done", "trials"), [("stopped-1", 11, 22), ("ef23ae9", 5, 13)])
def test_it_keeps_its_trials_and_does_the_rest_on_the_same_instances(no_pictures, name, done, trials):
    study = Study(shutil.copytree(FIXTURES / name / "study", STUDIES.path / "s2s345"))
    before, progress = stored_lines(study), study.progress()
    assert (progress.state, progress.done, len(study.records())) == ("stopped", done, done)
    assert study.recent_figures() == study.figures()

    progress = runner.work(study, control.claim(study))
    assert (progress.state, progress.failed) == ("finished", 0)
    assert stored_lines(study)[:done] == before and len(rows(study.out / "trials.csv")) == trials
    unbroken = without_timings(map(json.loads, (FIXTURES / name / "unbroken.jsonl").read_text().splitlines()))
    for ours, theirs in zip(without_timings(stored_lines(study)), unbroken, strict=True):
        same = ["trial", "instance", "fingerprint"] + ["status", "cost"] * theirs["reference"]
        assert [ours[key] for key in same] == [theirs[key] for key in same]


def test_a_study_with_progress_and_an_algorithm_opens_and_goes_on(no_pictures):
    study = Study(shutil.copytree(FIXTURES / "version2", STUDIES.path / "s2s345"))
    figures = study.figures()
    assert study.recent_figures() == figures and len(study.records()) == 3
    assert [each.spec.kind for each in figures if each.points][-3:] == ["convergence", "ecdf", "box"]
    assert {each.solver: each.trials for each in study.comparison().solvers} == {"mine.py:walk": 2, "ga": 1}

    control.allow(study, [solver_named("algorithm1.py:walk", study.path)])
    progress = runner.work(study, control.claim(study, jobs=1))
    assert (progress.state, progress.done, progress.failed) == ("finished", 4, 0)
