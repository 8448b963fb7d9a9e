import json
import os

import pytest

import gscp_tui
from gscp_tui.errors import InputError
from gscp_tui.jobs.lock import is_held
from gscp_tui.runs.client import control, queue
from gscp_tui.runs.client.batch import queue_files
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.index import RunIndex, list_runs
from gscp_tui.solvers.settings import Settings
from tests.runs.live import ENDLESS, ended, roomy, solving, until


def test_a_folder_runs_in_order_within_the_budget(home, tmp_path):
    folder = tmp_path / "instances"
    folder.mkdir()
    (folder / "a-broken.json").write_text("{")
    gscp_tui.save(roomy(), folder / "b.json")
    queue.set_core_budget(1)
    blocker = control.start(roomy(), ENDLESS)
    error, *runs = queue_files([folder], Settings("ga", {"generations": 300, "seed": 7}), seeds=3)
    assert "a-broken.json" in str(error)
    assert [run.info().settings["seed"] for run in runs] == [7, 8, 9]

    solving(blocker)
    assert [run.status().state for run in runs] == ["queued"] * 3
    control.stop(runs[1])
    control.stop(blocker)
    assert [ended(run).state for run in runs] == ["finished", "stopped", "finished"]
    first, last = (Follower(run).poll().lines for run in runs[::2])
    assert first[-1].time <= next(line.time for line in last if line.text == "Started from the queue")
    until(lambda: not is_held(home / "queue.lock"), "the dispatcher's exit")


@pytest.fixture
def started(monkeypatch):
    """Dispatches by hand, with a held lock in place of each worker."""
    locks = {}

    def launch(run, lock):
        locks[run] = type(lock).inherited(os.dup(lock.descriptor))

    monkeypatch.setattr(control, "ensure_dispatcher", lambda waiting: None)
    monkeypatch.setattr(queue, "launch", launch)
    yield locks
    for lock in locks.values():
        lock.release()


def test_runs_count_with_their_cores_and_none_overtakes(started):
    queue.set_core_budget(4)
    wanted = [("auto", 2), ("ga", 8), ("memetic", 9), ("ga", 1)]
    runs = [control.start(roomy(), Settings(solver, {"jobs": jobs}), queued=True) for solver, jobs in wanted]
    assert queue.dispatch(RunIndex()) and list(started) == runs[:2]
    for run in runs[:2]:
        started[run].release()
    assert queue.dispatch(RunIndex()) and list(started) == runs[:3]
    assert runs[2].info().settings["jobs"] == 4


def test_the_queue_goes_on_after_a_reboot(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(control, "ensure_dispatcher", lambda waiting: None)
        run = control.start(roomy(), Settings("ga", {"generations": 10}), queued=True)
    assert list_runs()[0].status.state == "queued"
    queue.ensure_dispatcher()
    assert ended(run).state == "finished"


def test_the_stored_budget_has_a_version(home):
    home.mkdir()
    (home / "queue.json").write_text(json.dumps({"format": "gscp-queue/1", "cores": 13}))
    assert queue.core_budget() == 13
    (home / "queue.json").write_text(json.dumps({"format": "gscp-queue/2", "cores": 13}))
    with pytest.raises(InputError, match="newer"):
        queue.core_budget()
