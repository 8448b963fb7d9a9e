import multiprocessing
import os
import resource
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from gscp_tui import children
from gscp_tui.children import PIPE, Child

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Writes a module that only this process's ``sys.path`` leads to."""
    monkeypatch.syspath_prepend(tmp_path)

    def written(text):
        (tmp_path / "child_program.py").write_text(f"import os, sys, time\n{text}\n")
        return "child_program"

    return written


def test_a_pause_loses_nothing_that_a_child_writes(program, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    child = Child(program("print('x' * 10**6)"), stdout=PIPE)
    assert children.readable([child], 30)
    child.send_signal(signal.SIGSTOP)
    os.waitpid(child.pid, os.WUNTRACED)
    child.send_signal(signal.SIGCONT)
    assert len(child.stdout.read()) == 10**6 + 1
    child.end()


def test_a_child_gets_this_interpreter_and_its_path_and_input(program):
    module = program("print(sys.prefix, sys.argv[1], sys.stdin.read()); sys.exit('sorry')")
    done = children.run(module, [7], data=b"hello")
    assert (done.returncode, done.stdout.decode(), done.stderr) == (1, f"{sys.prefix} 7 hello\n", b"sorry\n")


def test_a_script_is_run_by_its_path(program, tmp_path):
    script = tmp_path / f"{program('print(1 + 1)')}.py"
    assert children.run(script).stdout == b"2\n"


def test_a_child_that_takes_too_long_is_killed(program):
    with pytest.raises(children.TimeoutExpired):
        children.run(program("time.sleep(600)"), timeout=0.05)


def test_a_detached_child_has_its_own_session_and_the_kept_descriptor(program):
    module = program("os.write(int(sys.argv[1]), f'{os.getsid(0)} {os.getcwd()}'.encode())")
    reading, writing = os.pipe()
    child = Child(module, [writing], keep=[writing], detached=True)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        assert pipe.read() == f"{child.pid} /"
    assert child.wait() == 0


def test_pipes_work_with_over_1024_files_open(program):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= hard < 1200:
        pytest.skip("the system allows too few open files")
    with ExitStack() as stack:
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 1200), hard))
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, (soft, hard))
        for _ in range(1050):
            stack.callback(os.close, os.open(os.devnull, os.O_RDONLY))
        child = Child(program("print(input(), flush=True); input()"), stdin=PIPE, stdout=PIPE, own_group=True)
        assert child.stdout.fileno() > 1024 and children.readable([child], 0) == []
        os.write(child.stdin.fileno(), b"hello\n")
        assert children.readable([child], 60) == [child] and child.stdout.readline() == b"hello\n"
        assert child.end() == child.end() == -signal.SIGKILL


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_children_start_from_pool_workers_and_threads(program, method):
    module = program("print('here')")
    with multiprocessing.get_context(method).Pool(1) as pool, ThreadPoolExecutor(2) as threads:
        done = [pool.apply(children.run, [module]), *threads.map(children.run, [module] * 2)]
    assert [each.stdout for each in done] == [b"here\n"] * 3


def test_a_fork_neither_ends_its_parents_child_nor_keeps_it_alive(program):
    child = Child(program("sys.stdin.read(); sys.exit(5)"), stdin=PIPE, own_group=True)
    context = multiprocessing.get_context("fork")
    ending = context.Process(target=lambda: (child.kill(), child.end(), sys.exit(child.is_ours)))
    lingering = context.Process(target=signal.pause, daemon=True)
    ending.start()
    ending.join()
    lingering.start()
    child.stdin.close()
    try:
        assert (ending.exitcode, child.wait(60)) == (0, 5)
    finally:
        lingering.kill()
