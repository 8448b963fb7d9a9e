"""Runs that the first release stopped. ``expected.json`` has its results then, and with no stop."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from gscp_tui.errors import InputError
from gscp_tui.runs.client import control
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.index import find_run
from tests.runs.live import log_of, same_rows

FIXTURES = Path(__file__).parent / "fixtures" / "stopped-1"
EXPECTED = json.loads((FIXTURES / "expected.json").read_text())
EXACT = ["ga", "memetic", "additive", "partial-ga", "from-cover"]


@pytest.fixture
def stored(home):
    return lambda name: find_run(shutil.copytree(FIXTURES / name, home / "runs" / name).name)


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


@pytest.mark.parametrize("name", EXPECTED)
def test_it_opens_as_it_was(stored, name):
    run = stored(name)
    assert_gives(run, EXPECTED[name]["stopped"])
    assert run.status().state == "stopped" and not run.status().final
    assert len(Follower(run).poll().lines) == log_of(run).count("\n")


@pytest.mark.parametrize("name", EXPECTED)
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


@pytest.mark.parametrize("name", ["partial-ga", "partial-auto"])
def test_its_pins_hold(stored, resume_here, name):
    run = stored(name)
    resume_here(run)
    instance, plan = run.instance(), run.result().assignment
    assert instance.resources[0] in plan[instance.groups[1]]
    assert instance.resources[5] in plan[instance.groups[0]]


def test_a_proven_one_is_still_final(stored):
    run = stored("proven")
    assert run.status().final and run.result().status == "optimal"
    with pytest.raises(InputError, match="more time cannot improve it"):
        control.resume(run, more=5)
