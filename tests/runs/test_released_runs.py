"""Stopped runs of each format. ``expected.json`` has their results then, and with no stop.

The first release made ``stopped-1``.
"""

import fcntl
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from gscp_tui.errors import InputError
from gscp_tui.jobs.storage import read_json, write_json
from gscp_tui.runs.client import control
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.solvers.events import End
from tests.runs.live import log_of, same_rows

FIXTURES = Path(__file__).parent / "fixtures"
EXPECTED = {
    f"{folder}/{name}": expected
    for folder in ("stopped-1", "stopped-2")
    for name, expected in json.loads((FIXTURES / folder / "expected.json").read_text()).items()
}
STOPPED = [name for name in EXPECTED if not name.endswith("proven")]
EXACT = [name for name in STOPPED if not name.endswith(("auto", "mip"))]


@pytest.fixture
def stored(home):
    return lambda name: find_run(shutil.copytree(FIXTURES / name, home / "runs" / Path(name).name).name)


def assert_gives(run, expected):
    found = run.result().to_dict()
    found["stats"] = {name: found["stats"].get(name) for name in expected["stats"]}
    assert {name: found.get(name) for name in expected} == expected


def assert_ends_as_unbroken(run, expected):
    assert_gives(run, expected["unbroken"])
    history = run.history()[~np.isnan(run.history()["cost"])]
    changes = history[np.diff(history["cost"], prepend=np.inf) != 0][["step", "cost"]]
    assert list(map(list, changes.tolist())) == expected["improvements"]
    assert run.status().steps == expected["steps"]


@pytest.mark.parametrize("name", STOPPED)
def test_it_opens_as_it_was(stored, name):
    run = stored(name)
    assert_gives(run, EXPECTED[name]["stopped"])
    assert run.status().state == "stopped" and not run.status().final
    assert len(Follower(run).poll().lines) == log_of(run).count("\n")


@pytest.mark.parametrize("name", STOPPED)
def test_it_resumes_from_its_checkpoint_with_nothing_lost(stored, resume_here, name):
    run = stored(name)
    before, rows, log = run.status(), run.history(), log_of(run)
    status = resume_here(run)
    assert status.state == "finished" and status.steps >= before.steps and status.seconds > before.seconds
    assert same_rows(run.history()[: len(rows)], rows) and log_of(run).startswith(log)
    assert not any(words in log_of(run) for words in ("damaged", "Catching up", "repeated"))
    if name in EXACT:
        assert_ends_as_unbroken(run, EXPECTED[name])
    else:
        result, unbroken = run.result().to_dict(), EXPECTED[name]["unbroken"]
        assert all(result[key] == unbroken[key] for key in ("status", "cost", "bound", "ended"))


@pytest.mark.parametrize("name", EXACT)
def test_without_its_checkpoints_it_repeats_its_work_exactly(stored, resume_here, name):
    run = stored(name)
    for path in run.path.glob("checkpoint*"):
        path.unlink()
    resume_here(run)
    assert_ends_as_unbroken(run, EXPECTED[name])


@pytest.mark.parametrize("name", ["stopped-1/partial-ga", "stopped-1/partial-auto"])
def test_its_pins_hold(stored, resume_here, name):
    run = stored(name)
    resume_here(run)
    instance, plan = run.instance(), run.result().assignment
    assert instance.resources[0] in plan[instance.groups[1]]
    assert instance.resources[5] in plan[instance.groups[0]]


@pytest.mark.parametrize("name", ["stopped-1/proven", "stopped-2/proven"])
def test_a_proven_one_is_still_final(stored, name):
    run = stored(name)
    assert run.status().final and run.result().status == "optimal"
    with pytest.raises(InputError, match="more time cannot improve it"):
        control.resume(run, more=5)


BEST_PLAN = "proven that no plan leaves fewer needs uncovered, or as few for less"
ROUNDED = ", to within the rounding of the costs"


@pytest.mark.parametrize(
    ("words", "stored_name"),
    [
        ("proven optimal", "optimal"),
        ("proven infeasible", "infeasible"),
        (BEST_PLAN, "best_plan"),
        (BEST_PLAN + ROUNDED, "best_plan_rounded"),
        ("proven that no cover costs less", "best_cover"),
        ("proven that no cover costs less" + ROUNDED, "best_cover_rounded"),
        ("reached 500 generations", None),
        ("searched the whole tree", None),
        ("HiGHS ended: Unknown", None),
    ],
)
def test_the_first_formats_endings_become_data(words, stored_name):
    status = RunStatus.from_dict({"state": "finished", "status": "unknown", "ended": words})
    assert (status.final, status.to_dict()["ending"]) == (stored_name is not None, stored_name)
    assert RunStatus.from_dict(status.to_dict() | {"ended": "other words"}).final == status.final


def test_only_a_resume_marks_a_folder_as_the_new_format(stored, resume_here):
    run = stored("stopped-1/ga")
    Follower(run).poll()
    before = read_json(run.files.info)
    assert before["format"] == "gscp-run/1"
    assert resume_here(run).ending is End.GENERATIONS
    assert read_json(run.files.info) == before | {"format": "gscp-run/2"}


def test_a_worker_of_the_first_release_counts_as_alive(stored):
    """It holds ``flock`` and names no holder."""
    run = stored("stopped-1/ga")
    write_json(run.files.status, read_json(run.files.status) | {"state": "running", "ended": None})
    with run.files.lock.open("r+b") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert run.status().state == "running"
        with pytest.raises(InputError, match="already running"):
            control.resume(run)
    assert run.status().state == "interrupted"
