import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from gscp_tui.errors import InputError
from gscp_tui.jobs.lock import Lock, is_held, watching
from gscp_tui.jobs.process import crash_cause
from gscp_tui.jobs.storage import LineTail, append, read_json, write_json
from gscp_tui.runs.client import control
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.arrays import read_instance, write_instance
from gscp_tui.runs.store.index import RunIndex, find_run, list_runs
from gscp_tui.runs.store.journal import BackgroundJournal
from gscp_tui.runs.store.records import Report, RunStatus
from gscp_tui.runs.store.series import write_csv
from gscp_tui.solvers.history import blank_rows
from tests.oracle import small_instance
from tests.runs.live import ended, log_of

FIXTURE = Path(__file__).parent / "fixtures" / "version-1"


@pytest.fixture
def old(home):
    shutil.copytree(FIXTURE, home / "runs" / "a2b345")
    return find_run("a2b345")


def test_the_first_format_opens_and_resumes(old):
    info, result, history = old.info(), old.result(), old.history()
    assert (info.instance, info.settings["population"], old.status().state) == (
        "Equipment for workshops",
        10,
        "finished",
    )
    assert (result.cost, result.generations, result.run) == (33561.4, 30, "a2b345")
    assert result.assignment["Sheet metal"] == ["MIG welder", "Ironworker"]
    assert history["step"].tolist() == list(range(1, 31)) and history["cost"][-1] == 33561.4
    assert Follower(old).poll().lines[1].text == "First cover: 33,561.4 at generation 15"

    control.resume(old, generations=40)
    assert ended(old).steps == 40
    assert "damaged" not in log_of(old) and old.result().cost <= 33561.4


def test_a_newer_format_gets_a_clear_message(old):
    write_json(old.files.info, read_json(old.files.info) | {"format": "gscp-run/4"})
    for use in (old.info, old.result, lambda: control.resume(old, more=1), lambda: Follower(old)):
        with pytest.raises(InputError, match=r"run\.json: a newer gscp-tui wrote this"):
            use()
    index = RunIndex()
    assert index.list() == [] and "newer" in str(index.unreadable[0])


@pytest.mark.parametrize("name", ["run.json", "status.json", "result.json"])
def test_any_wrong_value_gives_a_run_or_a_clear_error(old, name):
    sound = read_json(old.path / name)
    for key in sound:
        for wrong in (None, "x", -1, 1e400, [1], {"a": [{}]}):
            (old.path / name).write_text(json.dumps(sound | {key: wrong}))
            list_runs()
            try:
                result = old.result()
            except InputError as error:
                assert name in str(error)
            else:
                assert result.cost == 33561.4 and result.status == "feasible", (key, wrong)
                json.dumps(result.to_dict(), allow_nan=False)


def test_runs_are_found_by_id_prefix_or_age(old):
    newer = shutil.copytree(old.path, old.path.with_name("a2c678"))
    write_json(newer / "run.json", read_json(old.files.info) | {"created": old.info().created + 1})
    assert [find_run(name).id for name in ("a2b", "a2c678", "last")] == ["a2b345", "a2c678", "a2c678"]
    with pytest.raises(InputError, match="several runs"):
        find_run("a2")
    for name in ("", "..", "../runs/a2b345", "a2b346", "\0"):
        with pytest.raises(InputError, match="there is no run"):
            find_run(name)


def test_an_index_and_a_follower_notice_changes(old):
    index, follower = RunIndex(), Follower(old)
    follower.poll()
    assert index.list()[0].status.state == "finished"
    with Lock.acquire(old.files.lock):
        write_json(old.files.status, RunStatus(state="running").to_dict())
        assert index.list()[0].status.state == "running"
    assert index.list()[0].status.state == "interrupted"
    assert index.list()[0].status.cost == 33561.4
    control.delete(old)
    assert index.list() == [] and index.unreadable == []
    with pytest.raises(InputError, match="deleted"):
        follower.poll()


def test_the_copy_of_an_instance_is_exact(tmp_path):
    for seed in range(20):
        instance = small_instance(seed)
        write_instance(tmp_path / "copy", instance)
        copy = read_instance(tmp_path / "copy")
        assert (copy.resources, copy.groups, copy.skills) == (
            instance.resources,
            instance.groups,
            instance.skills,
        )
        for ours, theirs in zip(
            *([*x.has, *x.needs, *x.costs, x.pins] for x in (copy, instance)), strict=True
        ):
            assert ours.dtype == theirs.dtype and np.array_equal(ours, theirs)


def test_a_torn_line_waits_and_a_damaged_one_is_skipped(tmp_path):
    path = tmp_path / "events"
    tail = LineTail(path)
    append(path, b'{"a": 1}\n\xff\x00\n[]\n{"b"')
    assert tail.read() == [{"a": 1}]
    append(path, b": 2}\n")
    assert (tail.read(), tail.read()) == ([{"b": 2}], [])


def test_nothing_is_written_after_a_failed_write(old):
    journal, status = BackgroundJournal(old), old.status()
    old.files.events.unlink()
    old.files.events.mkdir()
    line = Follower(find_run("last")).poll().lines[0]
    with pytest.raises(IsADirectoryError):
        journal.report(Report(RunStatus(state="running"), [line]))
        journal.report(Report(RunStatus(state="paused"), [], blank_rows(3)))
    assert len(old.history()) == 30 and old.status() == status


def test_a_lock_has_one_holder_and_watchers_do_not_count(tmp_path):
    path = tmp_path / "lock"
    assert not is_held(path)
    with Lock.acquire(path):
        assert is_held(path) and Lock.acquire(path) is None
    with watching(path) as held:
        assert not held and not is_held(path)


def test_the_cause_of_a_crash_is_the_uncaught_exception(tmp_path):
    def cause(script):
        with (tmp_path / "log").open("wb") as log:
            subprocess.run([sys.executable, "-S", "-c", script], stderr=log)
        return crash_cause(tmp_path / "log")

    assert cause("import no_such_module") == "ModuleNotFoundError: No module named 'no_such_module'"
    assert cause("class A:\n def __del__(self): 1 / 0\nA()") is None


def test_the_history_exports_as_csv(old, tmp_path):
    write_csv(old.history(), tmp_path / "curve.csv")
    rows = list(csv.DictReader((tmp_path / "curve.csv").read_text().splitlines()))
    assert [(row["step"], row["cost"]) for row in rows[13:15]] == [("14", ""), ("15", "33561.4")]
    with pytest.raises(InputError, match="exists"):
        write_csv(old.history(), tmp_path / "curve.csv")
