"""Changing a run that has begun, and what it may do at its end."""

import json
import shutil
from pathlib import Path

import pytest

from gscp_tui import generate
from gscp_tui.errors import InputError
from gscp_tui.jobs.storage import read_json, write_json
from gscp_tui.runs.client import control
from gscp_tui.runs.client.follow import Follower
from gscp_tui.runs.client.queue import set_core_budget
from gscp_tui.runs.client.steering import steer
from gscp_tui.runs.store.index import RunIndex, find_run
from gscp_tui.runs.store.permissions import Permissions, permissions_file, read_permissions
from gscp_tui.runs.store.population import read_census
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.cli.running import called
from tests.runs.live import ENDLESS, ended, kill, log_of, resting, roomy, same_rows, solving, until

FIXTURES = Path(__file__).parent / "fixtures" / "steered-2"


def finished(generations=60, **extras):
    return find_run(solve_stored(roomy(), Settings("ga", {"generations": generations}), **extras).result.run)


def test_a_change_holds_from_its_step_and_not_before():
    plain = Settings("ga", {"generations": 400})
    steered = plain.steered({"mutation_rate": 0.3, "selection": "roulette"}, 100, 0)
    until_then = [Search(roomy(), each.changed(generations=100)).run().stats() for each in (plain, steered)]
    assert until_then[0] == until_then[1]
    live = Search(roomy(), plain)
    while live.steps < 100:
        live.advance(steps=100 - live.steps)
    live.settings = steered
    assert live.run().stats() == Search(roomy(), steered).run().stats()
    assert live.stats()["diversity"] > 2 * Search(roomy(), plain).run().stats()["diversity"]


def test_population_elite_and_penalty_can_change_and_the_run_still_resumes_exactly():
    settings = Settings("ga", {"generations": 90, "population": 30})
    for step, change in [
        (20, {"population": 8, "elite": 3}),
        (40, {"penalty": 50.0}),
        (60, {"population": 50}),
    ]:
        settings = settings.steered(change, step, 0)
    whole, sizes = Search(roomy(), settings), []
    for step in (20, 21, 40, 41, 61):
        while whole.steps < step:
            whole.advance(steps=step - whole.steps)
        sizes.append(whole.census().size)
        resumed = Search(roomy(), settings)
        resumed.restore(whole.save())
        assert resumed.run().stats() == Search(roomy(), settings).run().stats()
    assert sizes == [30, 8, 8, 8, 50]
    assert whole.run().result().evaluations == 30 + 19 * 29 + 40 * 5 + 30 * 47


def test_a_new_penalty_counts_for_the_elite_too():
    tight = generate(10, 22, kind="tight", feasible=True)
    free = Settings("ga", {"generations": 31, "penalty": 0.0})
    fitness = [
        Search(tight, each).run().stats()["best_fitness"]
        for each in (free, free.steered({"penalty": 9.0}, 30, 0))
    ]
    assert fitness[1] > 9000 > fitness[0]


def test_a_steered_run_that_is_killed_and_loses_its_checkpoints_repeats_exactly(resume_here):
    run = control.start(roomy(), ENDLESS)
    solving(run)
    first = steer(run, {"mutation_rate": 0.05}, wait=100).changes[-1]
    solving(run, after=first.step + 100)
    kill(run)
    last = steer(run, {"mutation_rate": None, "crossover_rate": 0.2}).changes[-1]
    assert 0 < first.step < last.step and f"generation {first.step:,}: mutation 0.05" in log_of(run)
    for path in run.path.glob("checkpoint*"):
        path.unlink()
    resume_here(run, generations=last.step + 300)
    unbroken = find_run(solve_stored(roomy(), run.info().settings).result.run)
    assert same_rows(run.history(), unbroken.history()) and run.status().stats == unbroken.status().stats


def test_set_gives_a_paused_run_a_new_limit_and_a_name(capsys):
    run = control.start(roomy(), ENDLESS, paused=True)
    resting(run)
    follower, index = Follower(run), RunIndex()
    index.list()
    code, _, err = called(
        capsys, "set", run.id, "--time-limit", "none", "--generations", "70", "--name", "[/x]"
    )
    assert code == 0 and "no time limit, generations 70" in err
    assert follower.poll() and follower.info.name == index.list()[0].info.name == "[/x]"
    control.proceed(run)
    assert ended(run).steps == 70 == read_census(run.files.population).step


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--time-limit", "6h"], "to give it new limits, resume it"),
        (["--time-limit", "6x"], "such as 90m or 6h, not '6x'"),
        (["--islands", "3"], "no option --islands"),
        (["--name", "x" * 81], "at most 80"),
        ([], "give a setting"),
    ],
)
def test_set_refuses_what_cannot_be(capsys, words, cause):
    run = finished()
    code, _, err = called(capsys, "set", run.id, *words)
    assert code == 2 and cause in err and not run.info().settings.changes


def test_a_limit_that_is_passed_already_is_refused():
    run = control.start(roomy(), ENDLESS)
    solving(run, after=10)
    with pytest.raises(InputError, match="past generations 5 already"):
        steer(run, {"generations": 5})


@pytest.mark.parametrize("change", [{"step": -1}, {"after": {"seed": 2}}, {"before": {"mutation_rate": 7}}])
def test_a_damaged_change_is_not_replayed(change):
    steer(run := finished(), {"mutation_rate": 0.5})
    stored = read_json(run.files.info)
    write_json(run.files.info, stored | {"changes": [stored["changes"][0] | change]})
    with pytest.raises(InputError, match=r"run\.json"):
        run.info()


def test_on_end_gets_the_result_and_never_a_name_as_code(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "$(touch a); touch b `touch c`"
    command = 'echo "$GSCP_STATE $GSCP_COST $GSCP_RUN $GSCP_NAME" >> told; exit 3'
    run = control.start(roomy(), Settings("ga", {"generations": 300}), name=name, on_end=command)
    until(lambda: "exited with 3" in log_of(run))
    assert (tmp_path / "told").read_text() == f"finished {run.result().cost} {run.id} {name}\n"
    assert {path.name for path in tmp_path.iterdir()} == {"home", "told"}


@pytest.mark.parametrize("moment", ["starting", "running", "paused"])
def test_on_end_tells_of_a_removed_folder(tmp_path, monkeypatch, moment):
    monkeypatch.chdir(tmp_path)
    command = 'echo "$GSCP_STATE,$GSCP_ENDED,$GSCP_NAME,$GSCP_COST" > draft; mv draft told'
    run = control.start(roomy(), ENDLESS, name="mine", on_end=command, paused=moment == "paused")
    {"starting": id, "running": solving, "paused": resting}[moment](run)
    shutil.rmtree(run.path.rename(tmp_path / "gone"), ignore_errors=True)
    until((tmp_path / "told").exists)
    *words, cost = (tmp_path / "told").read_text().strip().split(",")
    assert words == ["failed", f"the run {run.id} has been deleted", "mine"] and not run.path.exists()
    assert cost or moment != "running"


def test_on_end_gets_the_environment_that_its_run_was_started_or_queued_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    for name in ("PYTHONPATH", "OPENBLAS_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    command = 'echo "$WORD ${PYTHONPATH-none} ${OPENBLAS_NUM_THREADS-none} $PYTHONUNBUFFERED" >> told'
    set_core_budget(1)
    runs = {}
    for word in ("direct", "first", "second", "stopped", "removed"):  # the first starts the queue's process
        monkeypatch.setenv("WORD", word)
        settings = ENDLESS if word == "direct" else Settings("ga", {"generations": 1})
        runs[word] = control.start(roomy(), settings, on_end=command, queued=word != "direct")
    shutil.rmtree(runs["removed"].path)
    control.stop_all([runs["stopped"], runs["direct"]])
    told = tmp_path / "told"
    until(lambda: told.exists() and told.read_text().count("\n") == 3)
    assert sorted(told.read_text().splitlines()) == [f"{word} none none 1" for word in list(runs)[:3]]
    orphan = permissions_file(runs.pop("removed").path)
    until(lambda: not orphan.exists())
    assert not any('WORD":' in permissions_file(run.path).read_text() for run in runs.values())


def test_on_end_in_the_foreground_keeps_the_json_clean(capfd):
    words = ["solve", "sample:two-tours", "--solver", "additive", "--json", "--on-end", "echo $GSCP_STATUS"]
    code, out, err = called(capfd, *words)
    assert (code, json.loads(out)["cost"], err) == (0, 280, "optimal\n")


def test_a_copy_of_a_folder_or_of_the_whole_home_has_no_permissions(home, tmp_path):
    run = finished(on_end="true")
    created = run.info().created
    assert read_permissions(run.path, created).on_end == "true"
    assert not any(b"true" in path.read_bytes() for path in (run.files.info, run.files.events))
    assert read_permissions(shutil.copytree(run.path, run.path.with_name("copy")), created) == Permissions()
    assert (
        read_permissions(shutil.copytree(home, tmp_path / "other") / "runs" / run.id, created)
        == Permissions()
    )
    control.delete(run)
    assert not permissions_file(run.path).exists()


def test_a_folder_cannot_name_a_scheduler():
    run = finished()
    write_json(
        run.files.info, read_json(run.files.info) | {"solver": "memetic", "settings": {"scheduler": "x"}}
    )
    assert run.info().settings["scheduler"] is None


def test_the_stored_steered_run_opens_and_resumes(home, resume_here):
    run = find_run(shutil.copytree(FIXTURES / "ga", home / "runs" / "ga").name)
    info, census = run.info(), read_census(run.files.population)
    assert (info.name, [each.step for each in info.settings.changes]) == ("steered", [40])
    assert (census.step, census.size, len(census.members)) == (80, 20, 20)
    permissions = read_json(FIXTURES / "orders.json") | {"inode": run.path.stat().st_ino}
    permissions_file(run.path).parent.mkdir()
    write_json(permissions_file(run.path), permissions)
    assert read_permissions(run.path, info.created) == Permissions("echo done", "/", None)
    before = run.result().cost
    assert resume_here(run, generations=200).steps == 200 and run.result().cost <= before
