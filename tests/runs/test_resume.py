import os
import random
import resource
import shutil
import signal
import threading
import time

import numpy as np
import pytest

from gscp_tui.errors import InputError
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.storage import append, read_json, write_json
from gscp_tui.model.generator.generate import generate
from gscp_tui.runs.client import control
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.settings import Settings
from tests.runs.live import ENDLESS, ended, kill, log_of, resting, roomy, same_rows, solving, status_when


def hard():
    """Far beyond a proof by any solver in the time of a test."""
    return generate(
        groups=5, resources=200, kind="unit", skills=120, skill_density=0.08, need_density=0.7, feasible=True
    )


def break_up(run, rng, times):
    """Ends a run in every way at random moments. Each time, what it had reported must still be there."""
    steps = 0
    for way in ["kill", "stop", "kill", "term"][:times]:
        solving(run, after=steps)
        time.sleep(rng.uniform(0, 0.25))
        reported = run.status()
        if way == "stop":
            control.stop(run)
        status = (
            ended(run) if way == "stop" else kill(run, signal.SIGKILL if way == "kill" else signal.SIGTERM)
        )
        assert status.state == ("stopped" if way == "stop" else "interrupted")
        assert run.result().cost <= reported.cost
        steps = status.steps
        control.resume(run)
    solving(run, after=steps)
    control.stop(run)
    return ended(run)


def unbroken(instance, settings, steps):
    """The same run, taken to this step with no break."""
    run = control.start(instance, settings, paused=True)
    control.step(run, steps)
    status_when(run, lambda now: now.steps == steps and now.label == "paused")
    control.stop(run)
    ended(run)
    return run


def improvements(run):
    history = run.history()
    history = history[~np.isnan(history["cost"])]
    return history[np.diff(history["cost"], prepend=np.inf) < 0][["step", "cost"]].tolist()


@pytest.mark.parametrize("solver", ["ga", "memetic", "additive"])
def test_a_run_broken_again_and_again_ends_as_an_unbroken_one(solver):
    instance = {"ga": roomy(), "memetic": hard(), "additive": generate(groups=60, resources=260, seed=1)}[
        solver
    ]
    settings = Settings(solver, {"time_limit": 900, "seed": 5, "jobs": 1})
    run = control.start(instance, settings)
    status = break_up(run, random.Random(solver), 4 if solver == "ga" else 2)
    whole = unbroken(instance, settings, status.steps)

    ours, theirs = run.result(), whole.result()
    assert (ours.assignment, ours.cost, ours.generations) == (
        theirs.assignment,
        theirs.cost,
        theirs.generations,
    )
    assert improvements(run) == improvements(whole)
    assert (np.diff(run.history()["seconds"]) >= 0).all()
    assert (ours.evaluations, ours.stats, ours.bound) == (theirs.evaluations, theirs.stats, theirs.bound)
    if solver != "additive":  # whose rows between improvements come by the clock
        assert same_rows(run.history(), whole.history())
    assert (np.diff(run.history()["step"]) > 0).all()


@pytest.mark.parametrize("solver", ["auto", "mip"])
def test_other_solvers_keep_their_cover_and_bound(solver):
    run = control.start(hard(), Settings(solver, {"time_limit": 900, "jobs": 1}))
    status_when(run, lambda now: now.cost and now.bound is not None and now.seconds > 0.5)
    kill(run)
    before = run.result()
    control.resume(run, paused=True)
    after = resting(run)
    assert after.cost <= before.cost and after.bound >= before.bound and after.seconds >= before.seconds
    control.proceed(run)
    status_when(run, lambda now: now.seconds > after.seconds + 0.2)
    control.stop(run)
    assert ended(run).state == "stopped"
    history = run.history()
    assert not (np.diff(history["cost"]) > 0).any() and not (np.diff(history["bound"]) < 0).any()


def generations(count):
    return Settings("ga", {"generations": count, "population": 30})


def finished(count):
    return find_run(solve_stored(roomy(), generations(count)).result.run)


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 0xFF
    path.write_bytes(data)


def both(damage):
    return lambda files: (damage(files.checkpoint), damage(files.previous_checkpoint))


DAMAGE = {
    "flipped byte": lambda files: flip_a_byte(files.checkpoint),
    "cut checkpoints": both(lambda path: os.truncate(path, 300)),
    "empty checkpoints": both(lambda path: path.write_bytes(b"")),
    "no checkpoints": both(lambda path: path.unlink()),
    "foreign checkpoint": lambda files: shutil.copy(files.instance, files.checkpoint),
    "pickled checkpoint": lambda files: np.savez(files.checkpoint, seconds=np.array([{}], object)),
    "torn event": lambda files: append(files.events, b'{"time": 1, "seconds": 0.1, "ki'),
    "torn row": lambda files: append(files.history, b"\x07" * 20),
    "zeros after a power cut": lambda files: append(files.history, bytes(4096)),
    "empty status": lambda files: files.status.write_bytes(b""),
    "cut result": lambda files: os.truncate(files.result, 40),
    "false result": lambda files: write_json(files.result, read_json(files.result) | {"cost": 1}),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_loses_nothing(damage, resume_here):
    run = finished(200)
    resume_here(run, generations=400)
    before, rows = run.result(), run.history()
    DAMAGE[damage](run.files)
    assert run.result().assignment == before.assignment
    assert same_rows(run.history(), rows)

    assert resume_here(run, generations=700).state == "finished"
    whole = finished(700)
    assert run.result().assignment == whole.result().assignment
    assert run.result().evaluations == whole.result().evaluations
    assert same_rows(run.history(), whole.history())
    assert [line.text for line in Follower(run).poll().lines].count("Resumed") == 2
    assert ("is damaged" in log_of(run)) == (
        damage != "no checkpoints" and ("checkp" in damage or "flip" in damage)
    )


def test_a_finished_run_can_be_given_more_time(resume_here):
    run = finished(100)
    with pytest.raises(InputError, match="--more"):
        control.resume(run)
    with pytest.raises(InputError, match="100 generations already"):
        control.resume(run, generations=50)
    spent = run.status().seconds
    status = resume_here(run, more=0.2)
    assert status.steps > 100 and status.seconds >= spent + 0.199 and "time limit" in status.ended
    assert resume_here(run, generations=status.steps + 5).steps == status.steps + 5


def test_a_stalled_run_can_be_given_more_time(resume_here):
    run = find_run(solve_stored(roomy(), Settings("ga", {"stall": 3})).result.run)
    assert "no progress" in run.status().ended
    assert "time limit" in resume_here(run, more=0.05).ended


def test_a_proven_run_cannot_be_resumed():
    run = find_run(solve_stored(generate(groups=2, resources=8, seed=1), Settings("additive")).result.run)
    with pytest.raises(InputError, match="proven"):
        control.resume(run, more=5)


def test_only_one_of_many_simultaneous_resumes_wins():
    run, outcomes, together = finished(50), [], threading.Barrier(6)

    def resume():
        together.wait()
        try:
            control.resume(run, more=900)
            outcomes.append("won")
        except InputError as error:
            outcomes.append(error.cause)

    threads = [threading.Thread(target=resume) for _ in range(6)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert outcomes.count("won") == 1 and sum("still going" in each for each in outcomes) == 5
    solving(run, after=50)
    assert log_of(run).count("Resumed") == 1


def test_a_reused_process_id_means_nothing():
    run = finished(50)
    write_json(run.files.status, read_json(run.files.status) | {"state": "running", "pid": os.getpid()})
    assert (run.status().state, run.status().pid) == ("interrupted", None)
    control.stop(run)  # would end this test, if it went by the id
    with Lock.acquire(run.files.lock):
        assert run.status().state == "running"


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="limits another process")
def test_a_full_disk_fails_the_run_and_a_resume_mends_it():
    run = control.start(roomy(), ENDLESS)
    reported = solving(run)
    resource.prlimit(reported.pid, resource.RLIMIT_FSIZE, (420, 420))  # not even the status fits
    status = ended(run)
    assert (status.state, status.error) == ("failed", "cannot store the run: file too large")
    assert run.result().cost <= reported.cost

    control.resume(run)
    solving(run, after=status.steps)
    control.stop(run)
    status = ended(run)
    assert (status.state, status.error) == ("stopped", None)
    whole = solve_stored(roomy(), ENDLESS.changed(generations=status.steps)).result
    assert same_rows(run.history(), find_run(whole.run).history())
