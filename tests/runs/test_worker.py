import json
import os
import pty
import signal
import stat
import subprocess
import sys

import pytest

import gscp_tui
from gscp_tui.errors import InputError
from gscp_tui.model.generator.generate import generate
from gscp_tui.runs.client import control
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.arrays import read_arrays
from gscp_tui.runs.store.index import find_run, list_runs
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.settings import Settings
from tests.runs.live import ENDLESS, ended, kill, resting, roomy, same_rows, solving, status_when, until


def test_followers_see_a_whole_run_and_its_folder_is_private(home):
    settings = Settings("ga", {"generations": 3000})
    run = control.start(roomy(), settings)
    early, lines = Follower(run), []
    until(lambda: lines.extend(early.poll().lines) or not early.status.active)
    late = Follower(run)
    assert late.poll().lines == lines and not late.poll()
    assert same_rows(early.history, late.history) and len(late.history) == 3000

    direct = gscp_tui.solve(roomy(), "ga", generations=3000)
    assert (early.result.assignment, early.result.run) == (direct.assignment, run.id)
    assert lines[0].text.startswith("ga on ")
    assert lines[-1].text == f"Finished: reached 3,000 generations. Best cover {direct.cost:,}"
    assert f"{direct.cost:,}" in [line for line in lines if line.kind == "improved"][-1].text
    assert not [path for path in (home, *home.rglob("*")) if stat.S_IMODE(path.stat().st_mode) & 0o077]


def test_a_run_outlives_the_terminal_that_started_it():
    script = (
        "import time; from gscp_tui.runs.client import control; from tests.runs.live import *;"
        "import os; os.close(os.open(os.ttyname(0), os.O_RDWR));"  # makes it the controlling terminal
        "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL);"  # the tests may run under nohup
        "control.start(roomy(), ENDLESS); time.sleep(900)"
    )
    terminal, inside = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), inside)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    starter = subprocess.Popen(
        [sys.executable, "-c", script], start_new_session=True, env=environment, **streams
    )
    try:
        os.close(inside)
        run = until(list_runs)[0].run
        solving(run)
        os.close(terminal)
        assert starter.wait(60) == -signal.SIGHUP
    finally:
        starter.kill()
    solving(run, after=solving(run, after=run.status().steps).steps)
    until(run.files.checkpoint.exists, "a checkpoint that nobody asked for")


def test_stepping_from_a_paused_start_follows_the_tree():
    instance = gscp_tui.load("sample:two-tours")
    run = control.start(instance, Settings("additive"), paused=True)
    assert resting(run).steps == 0
    for node in (1, 2, 3):
        control.step(run)
        status = status_when(run, lambda now, node=node: now.steps >= node)
        assert (status.state, status.steps, status.step["node"]) == ("paused", node, node)
        assert status.step["why"]
    control.resume(run)
    assert ended(run).status == "optimal"
    with pytest.raises(InputError, match="it is finished"):
        control.step(run)


def test_a_pause_saves_and_sigterm_checkpoints():
    run = control.start(roomy(), ENDLESS)
    solving(run)
    control.pause(run)
    paused = resting(run)
    assert paused.step["generation"] == paused.steps and len(paused.step["spread_fitness"]) == 5
    until(lambda: (read_arrays(run.files.checkpoint) or {"steps": [0]})["steps"][0] == paused.steps)
    with pytest.raises(InputError, match="stop it first"):
        control.delete(run)
    control.proceed(run)
    solving(run, after=paused.steps)
    with pytest.raises(InputError, match="already running"):
        control.resume(run)
    status = kill(run, signal.SIGTERM)
    assert (status.state, status.ended) == ("interrupted", "ended by SIGTERM")
    assert read_arrays(run.files.checkpoint)["steps"][0] == status.steps
    control.delete(run)
    assert list(run.path.parent.iterdir()) == []


def test_a_crash_shows_as_failed_with_its_cause():
    run = control.start(roomy(), ENDLESS)
    reported = solving(run)
    status = kill(run, signal.SIGSEGV)
    assert (status.state, status.error) == ("failed", "the process crashed: Segmentation fault")
    assert run.result().cost <= reported.cost
    assert Follower(run).poll().lines[-1].text == "Failed: the process crashed: Segmentation fault"


def test_an_error_in_the_worker_shows_as_failed_with_its_cause():
    run = control.start(generate(groups=2, resources=3000, seed=1), Settings("ga", {"population": 100_000}))
    status = ended(run)
    assert status.state == "failed" and "too much memory" in status.error


def test_ctrl_c_in_the_foreground_gives_the_best_so_far():
    def interrupt(status, _lines):
        if status.cost and status.active:
            os.kill(os.getpid(), signal.SIGINT)

    handler = signal.getsignal(signal.SIGINT)
    result, state, warning, _ = solve_stored(roomy(), ENDLESS, watch=interrupt)
    assert (result.status, state, warning) == ("feasible", "stopped", None)
    assert find_run(result.run).result().to_dict() == json.loads(json.dumps(result.to_dict()))
    assert signal.getsignal(signal.SIGINT) is handler


def test_the_answer_comes_even_if_nothing_can_be_stored(home):
    home.write_text("a file where the folder should be")
    result, state, warning, _ = solve_stored(roomy(), Settings("ga", {"generations": 200}))
    assert (result.status, result.run, state) == ("feasible", None, "finished")
    assert str(home) in warning
    with pytest.raises(InputError, match="cannot store the run"):
        control.start(roomy(), ENDLESS)


def test_a_run_starts_from_the_best_cover_of_another():
    first = solve_stored(roomy(), Settings("ga", {"generations": 2000})).result
    second = solve_stored(
        roomy(), Settings("ga", {"generations": 1, "seed": 9}), start_from=first.run[:4]
    ).result
    assert second.cost == first.cost and find_run(second.run).info().start_from == first.run
    with pytest.raises(InputError, match="no cover of this instance"):
        solve_stored(generate(groups=12, resources=90, seed=4), ENDLESS, start_from=first.run)


def test_a_partial_plan_is_stored_as_such():
    result = solve_stored(gscp_tui.load("sample:overbooked"), Settings("additive", {"partial": True})).result
    stored = find_run(result.run).result()
    assert stored == result and stored.status == "infeasible" and stored.uncovered


def test_following_runs_loads_no_numba():
    script = (
        "import sys, gscp_tui.runs.client.control, gscp_tui.runs.client.follow;"
        "import gscp_tui.solvers.compiling.loading; print(*sys.modules)"
    )
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert "gscp_tui.solvers.compiling.loading" in modules and "numba" not in modules
