"""Stopped runs that earlier versions wrote. They open whole, and resume with their best cover.

The first release made ``stopped-1``, and commit ef23ae9 the folder of that name. Each ``expected.json`` has a
run's result when it was stopped, and the cost of the best cover or plan where a proof has given it.
"""

import json
import shutil
from pathlib import Path

import pytest

from gscp_tui.errors import InputError
from gscp_tui.jobs.storage import read_json, write_json
from gscp_tui.model.outcome import empty_places
from gscp_tui.runs.client import control
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.store.permissions import Permissions, permissions_file, read_permissions
from gscp_tui.runs.store.population import read_census
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.solvers.events import End
from tests.runs.live import log_of, same_rows

FIXTURES = Path(__file__).parent / "fixtures"
EXPECTED = {
    f"{folder}/{name}": expected
    for folder in ("stopped-1", "stopped-2", "ef23ae9")
    for name, expected in json.loads((FIXTURES / folder / "expected.json").read_text()).items()
}
STOPPED = [name for name in EXPECTED if not name.endswith("proven")]


@pytest.fixture
def stored(home):
    return lambda name: find_run(shutil.copytree(FIXTURES / name, home / "runs" / Path(name).name).name)


@pytest.mark.parametrize("name", STOPPED)
def test_it_opens_as_it_was(stored, name):
    run, expected = stored(name), EXPECTED[name]["stopped"]
    found = run.result().to_dict()
    found["stats"] = {name: found["stats"].get(name) for name in expected["stats"]}
    assert {name: found.get(name) for name in expected} == expected
    assert run.status().state == "stopped" and not run.status().final
    assert len(Follower(run).poll().lines) == log_of(run).count("\n")


@pytest.mark.parametrize("checkpoints", ["kept", "lost"])
@pytest.mark.parametrize("name", STOPPED)
def test_it_resumes_with_its_best_cover_and_its_history(stored, resume_here, name, checkpoints):
    run = stored(name)
    before, rows, log = run.result(), run.history(), log_of(run)
    if checkpoints == "lost":
        for path in run.path.glob("checkpoint*"):
            path.unlink()
    status, after = resume_here(run), run.result()
    assert status.state == "finished" and "damaged" not in log_of(run)
    assert same_rows(run.history()[: len(rows)], rows) and log_of(run).startswith(log)
    if before.cost is not None:
        assert (empty_places(after), after.cost) <= (empty_places(before), before.cost)
    optimum, settings = EXPECTED[name].get("optimum"), run.info().settings
    if settings.spec.proves:
        assert status.final and after.cost == pytest.approx(optimum, rel=1e-12)
    elif optimum and after.bound:
        assert after.bound <= optimum
    if wanted := settings["alternatives"]:
        assert len(after.alternatives) == wanted and after.alternatives_proven


def test_its_name_population_and_permissions_open(stored):
    run = stored("ef23ae9/memetic-thirds")
    permissions_file(run.path).parent.mkdir()
    permissions = read_json(FIXTURES / "ef23ae9" / "orders.json")
    write_json(permissions_file(run.path), permissions | {"inode": run.path.stat().st_ino})
    info, census = run.info(), read_census(run.files.population)
    assert read_permissions(run.path, info.created) == Permissions("echo done", "/", "tls://127.0.0.1:8786")
    assert (info.name, census.step, len(census.members), len(census.islands)) == ("islands", 2, 4, 2)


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
        (BEST_PLAN + ROUNDED, None),
        ("proven that no cover costs less" + ROUNDED, None),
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
