"""A user's own algorithm as a stored run, through the commands."""

import json
import shutil
from pathlib import Path

import pytest

from gscp_tui.runs.client import control
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.store.population import read_census
from tests.cli.running import called, gscp
from tests.runs.live import ended, kill, log_of, resting, solving, status_when

FIXTURE = Path(__file__).parent / "fixtures" / "own-2"
SAMPLE = "sample:wind-farms"
MINE = """
from pathlib import Path
import numpy as np
from beside import STEP

print("loading")
with Path(__file__).with_name("loads").open("a") as loads:
    loads.write("x")


def walk(problem, rng, size: int = 4, fail_at: int = 0, hang: bool = False):
    print("starting")
    genes = rng.integers(0, problem.m + 1, (size, problem.n))
    for generation in range(1, 10**9, STEP):
        yield problem.repair(genes)
        while hang:
            pass
        problem.evaluate(genes)
        genes[:, rng.integers(problem.n)] = rng.integers(0, problem.m + 1, size)
        share = 1 / (generation - fail_at)
"""


@pytest.fixture
def mine(tmp_path):
    (folder := tmp_path / "code").mkdir()
    (folder / "beside.py").write_text("STEP = 1")
    (folder / "mine.py").write_text(MINE)
    return folder / "mine.py"


def detached(mine, *words):
    code, out, err = gscp("solve", SAMPLE, "--solver", f"{mine}:walk", "--detach", *words)
    assert code == 0, err
    return find_run(out.strip())


def test_solve_takes_a_file_and_its_parameters_and_keeps_its_prints_out_of_the_json(mine):
    code, out, err = gscp("solve", SAMPLE, "--solver", mine, "--set", "size=3", "--evaluations", 30, "--json")
    result = json.loads(out)
    assert (code, result["solver"], result["evaluations"]) == (0, "mine.py:walk", 30)
    assert err.split() == ["loading", "starting"]
    assert find_run(result["run"]).files.algorithm.read_text() == MINE


def test_a_module_and_an_entry_point_name_one_too(mine, monkeypatch, capsys):
    (info := mine.parent / "theirs-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: theirs\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[gscp_tui.solvers]\nstroll = their_walks:walk\n")
    mine.rename(mine.with_name("their_walks.py"))
    monkeypatch.syspath_prepend(mine.parent)
    for name in ("their_walks:walk", "stroll"):
        _, out, _ = called(capsys, "solve", SAMPLE, "--solver", name, "--generations", "3", "--json")
        assert (json.loads(out)["solver"], json.loads(out)["generations"]) == (name, 3)


@pytest.mark.parametrize(
    ("source", "words", "told"),
    [
        (None, ["--solver", "{}:walk"], "no such file"),
        ("def walk(:\n", ["--solver", "{}:walk"], "it cannot be loaded: SyntaxError"),
        ("import nothing_of_the_kind\n", ["--solver", "{}:walk"], "line 1, in <module>"),
        (MINE, ["--solver", "{}:walks"], "no function 'walks'; did you mean 'walk'?"),
        (
            MINE,
            ["--solver", "{}", "--set", "sizes=2"],
            "--set sizes=2: the solver mine.py:walk has no setting",
        ),
        (MINE, ["--solver", "{}", "--set", "size=2.5"], "--set size=2.5: expected a whole number, not '2.5'"),
        (MINE, ["--solver", "{}", "--set", "size"], "expected NAME=VALUE"),
        (MINE, ["--solver", "{}", "--elite", "2"], "it does not apply to the solver mine.py:walk"),
    ],
)
def test_what_cannot_be_loaded_or_set_is_named(mine, capsys, source, words, told):
    mine.unlink() if source is None else mine.write_text(source)
    code, _, err = called(capsys, "solve", SAMPLE, *(word.format(mine) for word in words))
    assert code == 2 and told in err and "gscp_tui" not in err


def test_a_failure_keeps_the_cover_shows_the_user_s_lines_and_resumes_once_mended(mine):
    code, out, err = gscp(
        "solve", SAMPLE, "--solver", mine, "--set", "fail_at=5", "--generations", 9, "--json"
    )
    run = find_run((result := json.loads(out))["run"])
    assert (code, result["status"], run.status().state) == (1, "feasible", "failed")
    for told in (err, gscp("show", run.id)[1]):
        assert "share = 1 / (generation - fail_at)" in told and "ZeroDivisionError" in told
        assert "gscp_tui/" not in told
    mine.write_text(mended := MINE.replace("share = 1 /", "share = 1 *"))
    assert gscp("resume", run.id, "--solver", mine)[0] == 0
    assert (ended(run).state, run.status().steps) == ("finished", 9) and run.result().cost <= result["cost"]
    assert [each.read_text() for each in sorted(run.path.glob("algorithm*"))] == [MINE, mended]


def test_it_steps_and_resumes_after_a_kill_from_its_copy(mine):
    run = detached(mine, "--paused", "--time-limit", 900)
    resting(run)
    control.step(run, 2)
    assert status_when(run, lambda now: now.at_rest and now.steps == 2).step["population"] == 4
    assert read_census(run.files.population).step == 2
    control.proceed(run)
    solving(run, after=50)
    kill(run)
    before = run.result()
    mine.unlink()
    control.resume(run)
    solving(run, after=before.generations + 5)
    control.stop(run)
    ended(run)
    assert run.result().cost <= before.cost and run.result().evaluations > before.evaluations


def test_one_that_never_yields_again_can_be_stopped(mine):
    run = detached(mine, "--set", "hang=true", "--time-limit", 900)
    status_when(run, lambda now: now.cost)
    control.stop(run)
    assert (ended(run).state, run.result().status) == ("stopped", "feasible")


def test_queued_seeds_run_the_code_as_it_was_named(mine):
    ids = gscp("queue", SAMPLE, "--solver", mine, "--seeds", 2, "--generations", 3)[1].split()
    mine.write_text("raise SystemExit")
    assert [ended(find_run(each)).state for each in ids] == ["finished"] * 2


def test_a_run_from_elsewhere_opens_and_never_runs_its_code_unless_it_is_named_again(mine, capsys, tmp_path):
    made = ended_run(mine)
    copy = find_run(shutil.copytree(made.path, made.path.with_name("copy22")).name)
    made.files.algorithm.write_text(MINE + "\n# changed")
    loads = mine.with_name("loads").read_text()
    for words in (["runs"], ["show", copy.id], ["export", copy.id], ["history", copy.id]):
        assert called(capsys, *words)[0] == 0
    for run in (copy, made):
        code, _, err = called(capsys, "resume", run.id, "--generations", "9")
        assert code == 2 and "give mine.py:walk again with --solver" in err
    assert mine.with_name("loads").read_text() == loads
    assert called(capsys, "resume", copy.id, "--generations", "9", "--solver", str(mine))[0] == 0
    assert ended(copy).steps == 9 and "other code" not in log_of(copy)


def ended_run(mine):
    ended(run := detached(mine, "--generations", 3))
    return run


def test_a_stored_run_of_an_own_algorithm_opens(home):
    run = find_run(shutil.copytree(FIXTURE, home / "runs" / "own222").name)
    settings = run.info().settings
    assert (settings.solver, settings["size"], settings.spec.algorithm.origin) == ("mine.py:walk", 3, None)
    assert (run.result().status, run.result().generations) == ("feasible", 5)
