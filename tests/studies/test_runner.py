"""Studies on real processes."""

import errno
import shutil
import signal
import subprocess

import psutil
import pytest

from gscp_tui.errors import InputError
from gscp_tui.model.generator.generate import generate
from gscp_tui.studies import control, runner
from gscp_tui.studies.perform import perform
from gscp_tui.studies.pool import LocalPool
from gscp_tui.studies.store import find_study, list_studies
from gscp_tui.studies.trials import all_trials
from tests.cli.running import COMMAND, TIMEOUT, called, wait_for
from tests.oracle import optimum
from tests.studies.helpers import ENDLESS, SMALL, SMALL_TRIALS, created, rows, stored_lines, without_timings

pytestmark = pytest.mark.usefixtures("no_pictures")


def in_one_process(study):
    return [trial.record(perform(trial.task(), None)) for trial in all_trials(study.plan, {})]


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_study_whose_folder_is_removed_says_so():
    study = created(ENDLESS)
    progress = runner.work(study, control.claim(study), lambda _: shutil.rmtree(study.path))
    assert (progress.state, progress.note) == ("failed", f"the study {study.id} has been deleted")
    assert not study.path.exists()


def test_deviation_is_measured_from_the_true_optimum():
    study = created(SMALL.replace("1e8", "1e5"))
    assert runner.work(study, control.claim(study, jobs=2)).state == "finished"
    trials = rows(study.out / "trials.csv")
    assert len(trials) == SMALL_TRIALS
    for row in trials:
        best = optimum(generate(states=float(row["generate_states"]), seed=int(row["generate_seed"])))
        assert row["optimum"] == ("" if best is None else str(int(best)))
        if row["cost"]:
            assert float(row["deviation"]) == pytest.approx(float(row["cost"]) / best - 1)
    assert {"optimal", "feasible", "infeasible"} <= {row["status"] for row in trials}


def test_a_killed_study_resumes_without_redoing_or_doubling_a_trial(tmp_path, capsys):
    (tmp_path / "plan.toml").write_text(SMALL.replace("generations = 10", "generations = 3000"))
    words = ["study", str(tmp_path / "plan.toml"), "--out", str(tmp_path / "out"), "--jobs", "1"]
    with subprocess.Popen([*COMMAND, *words]) as process:
        try:
            study = wait_for(list_studies)[0]
            wait_for(lambda: stored_lines(study))
            workers = psutil.Process(process.pid).children()
        finally:
            process.kill()
    wait_for(lambda: all(map(is_gone, workers)))
    before = stored_lines(study)
    assert workers and len(before) < SMALL_TRIALS and study.progress().state == "interrupted"
    with study.files.trials.open("ab") as file:
        file.write(b'{"trial":"e1-i')

    code, _, err = called(capsys, *words)
    assert code == 0 and f"Resuming the study {study.id}" in err
    assert stored_lines(study)[: len(before)] == before
    assert without_timings(stored_lines(study)) == without_timings(in_one_process(study))
    assert len(rows(tmp_path / "out" / "trials.csv")) == SMALL_TRIALS
    assert len(list_studies()) == 1


def test_a_failed_trial_is_recorded_and_the_rest_go_on(tmp_path, capsys):
    plan = (
        'reference = false\n[generate]\nmin_cost = [0, 2000]\ndraws = 3\n[[solver]]\nname = "ga"\nstall = 2'
    )
    (tmp_path / "plan.toml").write_text(plan)
    code, out, _ = called(capsys, "study", tmp_path / "plan.toml", "--jobs", 1)
    study = find_study("last")
    assert code == 1 and "3 trials failed: min cost: it is above the max cost" in out
    assert (study.progress().state, study.progress().done, study.progress().failed) == ("finished", 6, 3)
    assert [row["failed"] for row in rows(study.out / "figure1.csv")] == ["0", "3"]


def test_a_trial_whose_worker_dies_twice_is_a_failure(tmp_path):
    study = created(ENDLESS)
    (trial,) = all_trials(study.plan, study.info.files)
    pool, before, outcomes = (
        LocalPool(1, study.files.instances, tmp_path / "log"),
        psutil.Process().children(),
        [],
    )
    pool.submit(trial)
    for _ in range(2):
        (worker,) = (child for child in psutil.Process().children() if child not in before)
        worker.kill()
        outcomes.append(list(pool.finished(TIMEOUT)))
    pool.close()
    assert outcomes == [
        [],
        [(trial, {"status": "failed", "error": "its worker process was killed by signal 9"})],
    ]


def test_a_broken_install_fails_the_study_and_not_its_trials(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise ImportError('no numpy here')")
    monkeypatch.syspath_prepend(tmp_path)
    study = created(SMALL)
    progress = runner.work(study, control.claim(study, jobs=1))
    assert (progress.state, progress.done) == ("failed", 0)
    assert "no numpy here" in study.progress().note


def test_a_full_disk_fails_the_study_with_the_cause(monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    study = created(SMALL)
    lock = control.claim(study, jobs=1)
    monkeypatch.setattr(runner, "write_json", full)
    runner.work(study, lock)
    assert study.progress().state == "failed" and "No space left" in study.progress().note


def test_a_background_study_runs_once_and_stops_in_the_middle_of_a_trial():
    study = created(ENDLESS)
    control.start(study, jobs=1)
    wait_for(lambda: study.progress().workers)
    with pytest.raises(InputError, match="running already"):
        control.start(study)
    with pytest.raises(InputError, match="stop it first"):
        control.delete(study)
    assert control.stop(study, wait=TIMEOUT)
    assert (study.progress().state, study.progress().done) == ("stopped", 0)
    control.delete(study)
    assert list_studies() == []


def test_ctrl_c_stops_a_study_and_says_how_to_go_on(tmp_path):
    (tmp_path / "plan.toml").write_text(ENDLESS)
    with subprocess.Popen([*COMMAND, "study", tmp_path / "plan.toml"], stderr=subprocess.PIPE) as process:
        try:
            study = wait_for(list_studies)[0]
            wait_for(lambda: study.progress().workers)
            process.send_signal(signal.SIGINT)
            err = process.communicate(timeout=TIMEOUT)[1].decode()
        finally:
            process.kill()
    assert process.returncode == 130
    assert f"study resume {study.id}" in err and "Traceback" not in err
