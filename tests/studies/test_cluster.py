"""Against a real scheduler and real workers, all started here and bound to loopback."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import psutil
import pytest

from gscp_tui import __version__, dask_session
from gscp_tui.studies import cluster, control, runner
from gscp_tui.studies.store import list_studies
from gscp_tui.studies.trials import all_trials
from tests.cli.running import COMMAND, TIMEOUT, called, wait_for
from tests.studies.helpers import ENDLESS, MINE, OWN_PLAN, created, rows, stored_lines, without_timings

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PLAN = """
[[experiment]]
reference = "additive"
generate = { states = [1e4, 1e8], draws = 10 }
solver = { name = "ga", population = [6, 20], generations = 50 }

[[experiment]]
reference = false
files = ["sample:interpreters"]
seeds = 10
solver = { name = "ga", generations = 300 }
"""
BRIEF = ENDLESS.replace("time_limit = 3000", "generations = 5")
NEWER_PYTHON = "import sys; sys.hexversion = 0x036300F0"
"""Makes a worker report Python 3.99."""
ROOT = Path(__file__).parents[2]


@contextmanager
def adaptive_cluster(folder):
    """It has no worker until a task is submitted."""
    with distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=folder,
    ) as local:
        local.adapt(minimum=0, maximum=1, interval="50ms")
        yield local.scheduler_address


class Dask:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("\n}"))
        self.address = json.loads(file.read_text())["address"]

    def worker(self, **environment):
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny", **environment)

    def wait_for_workers(self, count):
        with distributed.Client(self.address, set_as_default=False) as client:
            wait_for(lambda: len(client.nthreads()) == count)

    def _start(self, *words, **environment):
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *map(str, words), *LOOPBACK],
            cwd=self._folder,
            env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(self._folder), **environment},
            stderr=subprocess.DEVNULL,
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def dask(tmp_path, no_pictures):
    with ExitStack() as stack:
        yield Dask(tmp_path, stack)


def test_a_cluster_that_loses_a_worker_gives_the_same_results_as_the_local_pool(dask, monkeypatch):
    doomed, _ = dask.worker(), dask.worker()
    local, remote = created(PLAN), created(PLAN)
    runner.work(local, control.claim(local, jobs=1))
    dask.wait_for_workers(2)
    submit, sent = cluster.Cluster.submit, []

    def submit_and_kill_midway(self, trial):
        submit(self, trial)
        sent.append(trial)
        if len(sent) == remote.info.trials // 2:
            doomed.kill()

    monkeypatch.setattr(cluster.Cluster, "submit", submit_and_kill_midway)
    progress = runner.work(remote, control.claim(remote, scheduler=dask.address))
    assert doomed.wait(60) == -9
    assert (progress.state, progress.done, progress.failed) == ("finished", 70, 0)
    assert without_timings(stored_lines(remote)) == without_timings(stored_lines(local))


def test_workers_that_lack_an_algorithms_file_give_the_same_trials_and_can_be_stopped(dask, tmp_path):
    dask.worker(), dask.worker()
    (file := tmp_path / "mine.py").write_text(
        MINE + "def stuck(problem, rng):\n    while True: pass\n    yield"
    )
    endless = ENDLESS.replace('"ga"', '"mine.py:stuck"')
    local, remote, stuck = (
        control.create(text, name="own", base=tmp_path) for text in (OWN_PLAN, OWN_PLAN, endless)
    )
    runner.work(local, control.claim(local, jobs=1))
    file.unlink()
    dask.wait_for_workers(2)
    progress = runner.work(remote, control.claim(remote, scheduler=dask.address))
    assert (progress.state, progress.done, progress.failed) == ("finished", 12, 0)
    assert all(line["progress"]["cost"] for line in stored_lines(remote))
    assert without_timings(stored_lines(remote)) == without_timings(stored_lines(local))

    with distributed.Client(dask.address, set_as_default=False) as client:

        def trials_under_way():
            keys = client.run(lambda dask_worker: list(map(str, dask_worker.active_keys))).values()
            return [key for own in keys for key in own if key.startswith("perform_batch")]

        control.start(stuck, scheduler=dask.address)
        wait_for(trials_under_way)
        assert control.stop(stuck, wait=TIMEOUT)
        wait_for(lambda: not trials_under_way())


def test_unfit_workers_and_a_lost_scheduler_get_clear_messages(dask, tmp_path, capsys):
    sources = {
        "does not have gscp-tui": {"__init__.py": "raise ModuleNotFoundError('gscp_tui')"},
        "has gscp-tui 0.0.1": {"__init__.py": "", "version.py": "__version__ = '0.0.1'"},
    }
    (tmp_path / "plan.toml").write_text(PLAN)
    for k, (message, files) in enumerate(sources.items()):
        package = tmp_path / f"site{k}" / "gscp_tui"
        package.mkdir(parents=True)
        for name, text in files.items():
            (package / name).write_text(text)
        worker = dask.worker(PYTHONPATH=str(package.parent))
        code, _, err = called(capsys, "study", tmp_path / "plan.toml", "--scheduler", dask.address)
        assert code == 2
        assert (
            message in err and "the worker tcp://127.0.0.1:" in err and "install gscp-tui[cluster]==" in err
        )
        worker.kill()
        dask.wait_for_workers(0)

    def end_the_scheduler(progress):
        if progress.note == "waiting for a worker to join the scheduler":
            dask.scheduler.kill()

    study = created(PLAN)
    progress = runner.work(study, control.claim(study, scheduler=dask.address), end_the_scheduler)
    assert progress.state == "failed" and "lost the Dask scheduler" in progress.note


def test_a_worker_on_another_python_is_named(dask, tmp_path):
    (tmp_path / "newer.py").write_text(NEWER_PYTHON)
    dask.worker(DASK_DISTRIBUTED__WORKER__PRELOAD=repr([str(tmp_path / "newer.py")]))
    study = created(PLAN)
    note = runner.work(study, control.claim(study, scheduler=dask.address)).note
    assert re.match(r"the worker tcp://127.0.0.1:\d+ runs Python 3.99;", note)


def test_a_worker_that_gets_a_task_before_its_check_refuses_it():
    python = f"3.{sys.version_info.minor}"
    assert dask_session.call_on_worker(__version__, python, "math:sqrt", 9) == 3
    for client in (("0.0.1", python), (__version__, "3.99")):
        with pytest.raises(ImportError, match=f"gscp-tui {__version__} under Python {python}"):
            dask_session.call_on_worker(*client, "math:sqrt", 9)


def test_an_adaptive_cluster_starts_a_worker(tmp_path):
    study = created(BRIEF)
    with adaptive_cluster(tmp_path) as address:
        progress = runner.work(study, control.claim(study, scheduler=address))
    assert (progress.state, progress.done, progress.failed) == ("finished", 1, 0)


def test_an_unreachable_scheduler_gets_a_clear_message(capsys, monkeypatch):
    monkeypatch.setattr(dask_session, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        code, _, err = called(capsys, "study", "paper", "--quick", "--scheduler", address)
    assert code == 2 and f"cannot reach a Dask scheduler at {address}" in err


def test_without_dask_the_message_names_the_extra(capsys, monkeypatch):
    monkeypatch.setattr(dask_session, "find_spec", lambda _: None)
    code, _, err = called(capsys, "study", "paper", "--quick", "--scheduler", "unused")
    assert code == 2 and "gscp-tui[cluster]" in err


def test_a_frozen_scheduler_ends_the_study_with_a_message(dask, monkeypatch):
    def freeze(progress):
        if progress.phase == "waiting":
            monkeypatch.setattr(dask_session, "CONNECT_SECONDS", 0.5)
            dask.scheduler.send_signal(signal.SIGSTOP)

    study = created(PLAN)
    progress = runner.work(study, control.claim(study, scheduler=dask.address), freeze)
    assert progress.state == "failed" and "lost the Dask scheduler" in progress.note
    progress = runner.work(study, control.claim(study))
    assert progress.state == "failed" and "cannot reach a Dask scheduler" in progress.note


@pytest.mark.parametrize(
    ("phase", "way"), [("waiting", "stop"), ("waiting", signal.SIGINT), ("connecting", signal.SIGTERM)]
)
def test_a_study_on_a_frozen_scheduler_can_be_stopped(dask, tmp_path, phase, way):
    (tmp_path / "plan.toml").write_text(PLAN)
    if phase == "connecting":
        dask.scheduler.send_signal(signal.SIGSTOP)
    words = ["study", tmp_path / "plan.toml", "--scheduler", dask.address]
    with subprocess.Popen([*COMMAND, *words], stderr=subprocess.PIPE, text=True) as process:
        try:
            study = wait_for(list_studies)[0]
            wait_for(lambda: study.progress().phase == phase)
            dask.scheduler.send_signal(signal.SIGSTOP)
            control.stop(study) if way == "stop" else process.send_signal(way)
            err = process.communicate(timeout=TIMEOUT)[1]
        finally:
            process.kill()
    state = "interrupted" if way == signal.SIGTERM else "stopped"
    assert (process.returncode, study.progress().state) == (130, state)
    assert "Traceback" not in err


def test_only_the_trial_that_kills_its_workers_fails(tmp_path, monkeypatch):
    (tmp_path / "deadly.py").write_text(
        "import json, os, time\n"
        "def perform(tasks, *copies):\n"
        "    time.sleep(0.5)  # until the others are queued behind it\n"
        "    seeds = [task['given']['seed'] for task in json.loads(tasks)]\n"
        "    return os._exit(1) if 1 in seeds else [{'status': 'unknown'}] * len(seeds)\n"
    )
    monkeypatch.setattr(cluster, "PERFORM", "deadly:perform")
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__WORKER_SATURATION", "inf")
    study = created(ENDLESS.replace("reference", "seeds = 3\nreference"))
    statuses = {}
    with ExitStack() as stack:
        dask = Dask(tmp_path, stack)
        workers = [dask.worker()]
        executor = stack.enter_context(closing(cluster.Cluster(dask.address, study.files.instances)))
        wait_for(executor.workers)
        for trial in all_trials(study.plan, study.info.files):
            executor.submit(trial)

        def all_back():
            if workers[-1].poll() is not None:
                workers.append(dask.worker())
            statuses.update((trial.seed, outcome["status"]) for trial, outcome in executor.finished(0.1))
            return len(statuses) == 3

        wait_for(all_back)
    assert statuses == {1: "failed", 2: "unknown", 3: "unknown"}


def recipes():
    manual = (ROOT / "docs" / "reference" / "studies.md").read_text().partition("## Run on a cluster")[2]
    return [re.sub(r"(?m)^[$>] ", "", block) for block in re.findall(r"(?s)```console\n(.*?)```", manual)]


def test_the_manuals_dask_commands_keep_their_web_pages_on_loopback():
    commands = re.findall(r"dask (?:worker|scheduler) .*", "".join(recipes()))
    assert commands and all("--dashboard-address 127.0.0.1:" in line for line in commands)


@pytest.mark.skipif(not shutil.which("openssl"), reason="the recipe needs openssl")
def test_the_manuals_recipe_runs_a_study_over_tls_on_loopback_only(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    certificate, commands, _ = (block.replace("8786", str(port)) for block in recipes())
    *servers, study = commands.splitlines()
    (tmp_path / "mine.toml").write_text(BRIEF)
    environment = os.environ | {
        "HOME": str(tmp_path),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache")),
        "DASK_TEMPORARY_DIRECTORY": str(tmp_path),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    shell = {"shell": True, "cwd": tmp_path, "env": environment, "stderr": subprocess.DEVNULL}
    subprocess.run(certificate, check=True, **shell)
    with subprocess.Popen("\n".join([*servers, "wait"]), start_new_session=True, **shell) as started:

        def listening():
            processes = psutil.Process(started.pid).children(recursive=True)
            sockets = (each for process in processes for each in process.net_connections())
            return {each.laddr for each in sockets if each.status == psutil.CONN_LISTEN}

        try:
            wait_for(lambda: ("127.0.0.1", port) in listening())
            subprocess.run(study, check=True, timeout=TIMEOUT, **shell)
            assert {each.ip for each in listening()} == {"127.0.0.1"}
            code, _, err = called(
                capsys, "study", "resume", created(BRIEF).id, "--scheduler", f"tls://127.0.0.1:{port}"
            )
        finally:
            os.killpg(started.pid, signal.SIGKILL)
    assert [row["solver"] for row in rows(tmp_path / "results" / "trials.csv")] == ["ga"]
    assert code == 2 and "cannot reach a Dask scheduler" in err  # this process has no certificate
