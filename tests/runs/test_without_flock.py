"""On a file system that refuses ``flock``, as some network home folders do."""

import errno
import fcntl
import json
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from gscp_tui.jobs import holder, lock
from gscp_tui.jobs.lock import Lock, is_held, note_in
from gscp_tui.runs.client import control
from gscp_tui.runs.store.index import find_run
from gscp_tui.studies import control as studies
from tests.cli.running import called
from tests.runs.live import ENDLESS, ended, kill, roomy, solving, until
from tests.studies import helpers

REFUSING = """
import errno, fcntl
def flock(*_):
    raise OSError(errno.ENOLCK, "No locks available")
fcntl.flock = flock
"""


def refuse(*_):
    raise OSError(errno.ENOLCK, "No locks available")


@pytest.fixture
def no_flock(tmp_path, monkeypatch):
    """Here, and in every child."""
    (tmp_path / "sitecustomize.py").write_text(REFUSING)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(fcntl, "flock", refuse)


def test_a_run_is_listed_killed_resumed_stopped_and_deleted(no_flock, capsys):
    def states():
        code, out, _ = called(capsys, "runs", "--json")
        assert code == 0
        return [each["state"] for each in json.loads(out)]

    run = control.start(roomy(), ENDLESS)
    assert states() == ["running"]
    solving(run)
    assert called(capsys, "resume", "last").code == called(capsys, "delete", "last", "--yes").code == 2
    steps = kill(run).steps
    assert states() == ["interrupted"] and called(capsys, "resume", "last").code == 0
    solving(run, after=steps)
    assert called(capsys, "stop", "last").code == 0 and states() == ["stopped"]
    assert called(capsys, "delete", "last", "--yes").code == 0 and states() == []


def test_the_queue_and_a_foreground_run_work(no_flock, capsys):
    for command in ("queue", "solve"):
        assert called(capsys, command, "sample:two-tours", "--solver", "additive").code == 0
        assert ended(find_run("last")).status == "optimal"


def test_a_study_runs_once_and_stops(no_flock, capsys):
    study = helpers.created(helpers.ENDLESS)
    studies.start(study, jobs=1)
    try:
        until(lambda: study.progress().workers)
        assert "running already" in called(capsys, "study", "resume", "last").err
    finally:
        assert "is stopped" in called(capsys, "study", "stop", "last").out


def test_one_of_many_takes_the_lock_and_a_copy_of_it_is_free(no_flock, tmp_path):
    with ThreadPoolExecutor(8) as threads:
        (taken,) = filter(None, threads.map(Lock.acquire, [tmp_path / "lock"] * 8))
    with taken:
        assert is_held(tmp_path / "lock") and not is_held(shutil.copy(tmp_path / "lock", tmp_path / "copy"))
    assert not is_held(tmp_path / "lock") and note_in(tmp_path / "lock") is None


@pytest.mark.parametrize("ways", [(fcntl.flock, refuse), (refuse, fcntl.flock)])
def test_processes_with_and_without_flock_exclude_each_other(tmp_path, monkeypatch, ways):
    monkeypatch.setattr(fcntl, "flock", ways[0])
    with Lock.acquire(tmp_path / "lock"):
        monkeypatch.setattr(fcntl, "flock", ways[1])
        assert is_held(tmp_path / "lock") and Lock.acquire(tmp_path / "lock") is None
    with Lock.acquire(tmp_path / "lock"):
        assert is_held(tmp_path / "lock")


def test_a_holder_on_another_machine_lives_while_it_touches_the_file(no_flock, tmp_path, monkeypatch):
    path, long_ago = tmp_path / "lock", (time.time() - holder.EXPIRY_SECONDS - 1,) * 2
    monkeypatch.setattr(lock, "HEARTBEAT_SECONDS", 0.01)
    with Lock.acquire(path):
        here = lock.holder_of(path).machine.encode()
        path.write_bytes(path.read_bytes().replace(here, b"0" * len(here)))
        os.utime(path, long_ago)
        until(lambda: is_held(path))
        left_by_a_crash = path.read_bytes()
    path.write_bytes(left_by_a_crash)
    assert is_held(path)
    os.utime(path, long_ago)
    assert not is_held(path)
