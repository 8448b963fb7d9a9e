"""A study that the first release stopped. ``unbroken.jsonl`` has the trials that it gave with no stop."""

import json
import shutil
from pathlib import Path

from gscp_tui.studies import control, pictures, runner
from gscp_tui.studies.store import STUDIES, Study
from tests.studies.helpers import rows, stored_lines, without_timings

FIXTURE = Path(__file__).parent / "fixtures" / "stopped-1"


def test_it_opens_and_resumes_to_the_same_trials(monkeypatch):
    monkeypatch.setattr(pictures, "can_draw", lambda: False)
    study = Study(shutil.copytree(FIXTURE / "study", STUDIES.path / "s2s345"))
    before, progress = stored_lines(study), study.progress()
    assert (progress.state, progress.done, len(study.records())) == ("stopped", 11, 11)
    assert study.recent_figures() == study.figures()

    assert runner.work(study, control.claim(study)).state == "finished"
    unbroken = without_timings(map(json.loads, (FIXTURE / "unbroken.jsonl").read_text().splitlines()))
    assert stored_lines(study)[:11] == before and len(rows(study.out / "trials.csv")) == 22
    for ours, theirs in zip(without_timings(stored_lines(study)), unbroken, strict=True):
        assert {key: ours[key] for key in theirs} == theirs
