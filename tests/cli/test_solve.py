import json
import os
import pty
import select
import signal
import subprocess

import pytest

from gscp_tui import load
from gscp_tui.model.result import Result
from gscp_tui.runs.store.index import find_run, list_runs
from gscp_tui.solvers.catalog import SOLVERS
from tests.cli.running import COMMAND, TIMEOUT, called, wait_for
from tests.oracle import assert_sound, optimum

CLASH = {
    "format": "gscp/1",
    "resources": [{"name": "Ana", "skills": ["de", "fr"]}, {"name": "Bo", "skills": ["zh"]}],
    "groups": [{"name": "Museum", "needs": ["de"]}, {"name": "Opera", "needs": ["fr", "zh"]}],
}
"""Counting finds no fault, yet Ana is needed twice."""


def written(tmp_path, document):
    (tmp_path / "instance.json").write_text(json.dumps(document))
    return tmp_path / "instance.json"


def test_json_is_one_object_with_the_optimum_and_a_stored_run(capsys):
    code, out, err = called(capsys, "solve", "sample:two-tours", "--solver", "additive", "--json")
    result, instance = Result.from_dict(json.loads(out)), load("sample:two-tours")
    assert (code, err, result.status) == (0, "", "optimal")
    assert_sound(instance, result, optimum(instance))
    assert find_run(result.run).result().assignment == result.assignment


def test_flags_reach_the_solver(capsys):
    flags = ["--generations", 7, "--population", 12, "--seed", 5, "--crossover", "one-point"]
    result = json.loads(
        called(capsys, "solve", "sample:interpreters", "--solver", "ga", *flags, "--json").out
    )
    assert (result["generations"], result["seed"]) == (7, 5)
    given = find_run(result["run"]).info().settings.given
    assert given == {"generations": 7, "population": 12, "seed": 5, "crossover": "one-point"}


def test_every_parameter_of_every_solver_has_a_flag(capsys):
    out = called(capsys, "solve", "--help").out
    assert all(parameter.flag in out for spec in SOLVERS.values() for parameter in spec.parameters)


@pytest.mark.parametrize(
    ("solver", "code", "status"),
    [(["additive"], 3, "infeasible"), (["ga", "--generations", 3], 4, "unknown")],
)
def test_the_exit_code_follows_the_status(capsys, tmp_path, solver, code, status):
    ended = called(capsys, "solve", written(tmp_path, CLASH), "--solver", *solver)
    assert ended.code == code
    assert ended.out.split()[:2] == ["status", status]


def test_a_partial_plan_lists_what_is_missing_and_is_no_success(capsys, tmp_path):
    code, out, _ = called(capsys, "solve", written(tmp_path, CLASH), "--solver", "additive", "--partial")
    assert code == 3
    assert "Left uncovered:" in out and "leaves 1 need uncovered" in out


def test_names_are_printed_as_text(capsys, tmp_path):
    document = {
        "format": "gscp/1",
        "resources": [{"name": "[/x]\x1b[2JAna", "skills": ["de"], "cost": 0.1}],
        "groups": [{"name": "博物館", "needs": ["de"]}, {"name": "Idle", "needs": []}],
    }
    out = called(capsys, "solve", written(tmp_path, document), "--solver", "additive").out
    assert out.splitlines()[:2] == ["博物館  [/x][2JAna", "Idle    -"]
    assert "cost    0.1\n" in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--solver gaa", "did you mean 'ga'?"),
        ("--time-limit soon", "--time-limit: expected a number"),
        ("--time-limit nan", "--time-limit: expected a number"),
        ("--seed=", "--seed: expected a whole number"),
        ("--solver ga --population 1", "--population: expected a whole number from 2"),
        ("--solver additive --population 9", "--population: it does not apply to the solver additive"),
        ("--paused", "it needs --detach"),
    ],
)
def test_bad_flags_are_refused_before_a_run_is_stored(capsys, flags, message):
    code, out, err = called(capsys, "solve", "sample:two-tours", *flags.split())
    assert (code, out, list_runs()) == (2, "", [])
    assert message in err


def test_detach_prints_only_the_id_of_a_run_that_goes_on(capsys):
    code, out, _ = called(capsys, "solve", "sample:two-tours", "--solver", "additive", "--detach")
    run = find_run(out.removesuffix("\n"))
    wait_for(lambda: not run.status().active)
    assert (code, run.result().status) == (0, "optimal")


def test_a_terminal_gets_progress_and_ctrl_c_prints_the_best_so_far():
    ours, theirs = pty.openpty()
    words = ["solve", "sample:interpreters", "--solver", "ga", "--time-limit", "3000", "--json"]
    with subprocess.Popen(
        [*COMMAND, *words], stdout=subprocess.PIPE, stderr=theirs, env={**os.environ, "TERM": "xterm"}
    ) as process:
        try:
            shown = b""
            while b"cost " not in shown:
                assert select.select([ours], [], [], TIMEOUT)[0], shown
                shown += os.read(ours, 4096)
            process.send_signal(signal.SIGINT)
            result = json.loads(process.communicate(timeout=TIMEOUT)[0])
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
    assert (process.returncode, result["status"]) == (0, "feasible")
