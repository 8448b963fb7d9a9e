"""`memetic` on a real scheduler and real workers, all started here and bound to loopback."""

import socket
from contextlib import ExitStack

import pytest

from gscp_tui import dask_session, generate
from gscp_tui.runs.client import control
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.memetic.migration import destination, next_migrant
from gscp_tui.solvers.settings import Settings
from tests.cli.running import called
from tests.runs.live import ended, log_of, same_rows, solving, stop_everything
from tests.studies.test_cluster import Dask, adaptive_cluster


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as stack:
        stack.callback(stop_everything)
        yield Dask(tmp_path, stack)


def stored(instance, settings):
    return find_run(solve_stored(instance, settings).result.run)


def assert_alike(one, other):
    assert one.status().state == other.status().state == "finished" and one.status().steps > 80
    assert same_rows(one.history(), other.history()) and one.status().stats == other.status().stats
    assert one.result().assignment == other.result().assignment
    assert one.files.population.read_text() == other.files.population.read_text()


def test_a_cluster_gives_one_machines_run_despite_a_stop_and_a_workers_death(dask):
    doomed, _ = dask.worker(), dask.worker()
    instance = generate(groups=8, resources=18, kind="tight", seed=2, feasible=True)
    settings = Settings("memetic", {"generations": 250, "population": 6, "islands": 3})
    local = stored(instance, settings)
    assert local.status().stats["restarts"]
    dask.wait_for_workers(2)
    remote = control.start(instance, settings.changed(scheduler=dask.address, generations=10**6), paused=True)
    control.step(remote, 50)
    control.wait_until(remote, lambda now: now.steps == 50 or not now.active)
    control.stop(remote, wait=100)
    control.resume(remote, generations=250)
    solving(remote, after=50)
    doomed.kill()
    ended(remote)
    assert log_of(remote).count("that breed the islands") >= 2
    assert_alike(local, remote)

    ruled = generate(groups=8, resources=30, kind="tight", seed=2, feasible=True, max_count=2)
    settings = settings.changed(generations=90)
    assert_alike(stored(ruled, settings), stored(ruled, settings.changed(scheduler=dask.address)))


def test_an_adaptive_cluster_starts_a_worker(tmp_path):
    instance = generate(groups=8, resources=18, kind="tight", seed=2, feasible=True)
    with adaptive_cluster(tmp_path) as address:
        status = stored(instance, Settings("memetic", {"generations": 2, "scheduler": address})).status()
    assert (status.state, status.steps) == ("finished", 2)


def test_without_its_scheduler_a_run_fails_and_goes_on_here(capsys, monkeypatch):
    monkeypatch.setattr(dask_session, "CONNECT_SECONDS", 0.3)
    instance = generate(groups=8, resources=18, kind="tight", seed=2, feasible=True)
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(ValueError, match="cannot reach a Dask"),
    ):
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        stored(instance, Settings("memetic", {"generations": 5, "scheduler": address}))
    assert called(capsys, "resume", "last", "--scheduler", "local").code == 0
    assert ended(find_run("last")).steps == 5


@pytest.mark.parametrize("islands", [2, 3, 7])
def test_an_island_waits_exactly_for_its_migrants(islands):
    for number in range(1, islands):
        for step in range(0, 300, 20):
            wanted = next(later for later in range(step + 1, 999) if destination(later, islands) == number)
            assert next_migrant(islands, number, step) == wanted
