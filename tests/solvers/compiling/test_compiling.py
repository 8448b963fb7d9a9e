"""Who compiles, and how others know."""

import os
import shutil
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import numba
import psutil
import pytest

from gscp_tui import load
from gscp_tui.solvers.catalog import VARIANTS
from gscp_tui.solvers.compiling import background, loading, marks
from gscp_tui.solvers.compiling.background import WAIT_VARIABLE, Compilation, compilation_behind
from gscp_tui.solvers.compiling.locks import compiled_share, turn_lock
from gscp_tui.solvers.compiling.marks import is_compiled, mark_compiled
from gscp_tui.solvers.settings import Settings
from tests.cli.running import wait_for
from tests.solvers.compiling.cold import being_compiled

SOLVE = """
import sys, gscp_tui
result = gscp_tui.solve(gscp_tui.load("sample:two-tours"))
print(result.solver, result.status, result.cost, "numba" in sys.modules)
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty one, in a process that has loaded no solver."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv(WAIT_VARIABLE, raising=False)
    monkeypatch.setattr(loading, "_loaded", {})
    monkeypatch.setattr(background, "_compilation_of", Compilation)
    monkeypatch.setattr(background, "_LOOK_EVERY", 0.0)
    return tmp_path / "cache"


@pytest.fixture
def entry(cache):
    path = cache / "gscp-tui/install/module/kernel.nbc"
    path.parent.mkdir(parents=True)
    path.parents[2].chmod(0o700)
    path.write_text("code")
    return path


@pytest.fixture
def children(monkeypatch):
    """The errands of children that end at once, having compiled nothing."""
    errands = []
    monkeypatch.setattr(background, "start_compiler", lambda errand, _variants: errands.append(errand))
    return errands


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_loaded_variant_is_known_to_be_compiled(variant):
    loading.load_solver(variant)
    assert is_compiled(variant)


@pytest.mark.parametrize("change", ["entry gone", "entry cut", "source", "bounds checks", "torn mark"])
def test_a_mark_lapses(entry, monkeypatch, change):
    mark_compiled("ga", [entry])
    assert is_compiled("ga") and not is_compiled("auto")
    {
        "entry gone": entry.unlink,
        "entry cut": lambda: entry.write_text("co"),
        "source": lambda: monkeypatch.setattr(marks, "_build", lambda: "another"),
        "bounds checks": lambda: monkeypatch.setenv("NUMBA_BOUNDSCHECK", "01"),
        "torn mark": lambda: marks.file_for("ga", "json").write_text('{"bui'),
    }[change]()
    assert not is_compiled("ga")


def test_a_solver_is_compiled_once_while_others_wait_and_see_its_progress(entry, monkeypatch):
    compiles, left, seen = [], [4], threading.Event()

    def compile_or_read(variant):
        if not is_compiled(variant):
            compiles.append(variant)
            left[0] = 1
            seen.wait(60)

    jit = SimpleNamespace(uncompiled=lambda: left[0], cache_entries=lambda: [entry])
    monkeypatch.setattr(loading, "load_jit", lambda: jit)
    monkeypatch.setattr(loading, "_imported", str)
    monkeypatch.setattr(loading, "_load", compile_or_read)
    threads = [threading.Thread(target=loading.load_solver, args=["ga"]) for _ in range(4)]
    for thread in threads:
        thread.start()
    wait_for(lambda: compiled_share("ga") == 0.75)
    seen.set()
    for thread in threads:
        thread.join()
    assert compiles == ["ga"] and is_compiled("ga") and compiled_share("ga") is None


def test_a_compile_that_is_under_way_is_left_to_its_process(entry, children):
    behind = Compilation("auto")
    with being_compiled("auto", 40):
        assert (behind.is_done(), behind.is_done(), behind.share) == (False, False, 0.4)
        mark_compiled("auto", [entry])
    assert behind.is_done() and children == []


def test_if_a_child_leaves_the_cache_cold_a_thread_compiles(cache, children, monkeypatch):
    loaded = []
    monkeypatch.setattr(background, "load_solver", loaded.append)
    wait_for(Compilation("auto").is_done)
    assert children == loaded == ["auto"]


def test_a_child_compiles_nothing_that_cannot_be_kept(cache, monkeypatch):
    monkeypatch.setattr(background, "load_jit", lambda: SimpleNamespace(cache_entries=lambda: None))
    monkeypatch.setattr(background, "load_solver", pytest.fail)
    background.work("auto", ["auto"])


def test_with_no_cache_at_all_nothing_waits_or_starts(cache, monkeypatch):
    monkeypatch.setattr(marks, "cache_root", lambda: None)
    monkeypatch.setattr(background, "Child", None)
    monkeypatch.setattr(background, "load_solver", str)
    began = time.monotonic()
    wait_for(Compilation("auto").is_done)
    with turn_lock().held() as lock:
        assert lock is None and time.monotonic() < began + 60


def test_who_waits_for_the_compiler(cache, children, monkeypatch):
    instance = load("sample:harbour-crews")
    assert compilation_behind(instance, Settings()).variant == "auto-rules"
    assert compilation_behind(instance, Settings("memetic")) is None
    assert compilation_behind(instance, Settings("auto", {"alternatives": 2})) is None
    monkeypatch.setenv(WAIT_VARIABLE, "1")
    assert compilation_behind(instance, Settings()) is None


def test_first_solves_end_at_once_and_leave_one_compiler_that_ends_with_the_cache(cache):
    def compilers():
        return [
            each
            for each in psutil.process_iter(["cmdline", "environ"])
            if "gscp_tui.solvers.compiling" in (each.info["cmdline"] or ())
            and (each.info["environ"] or {}).get("NUMBA_CACHE_DIR") == str(cache)
        ]

    with turn_lock().held():  # so that the child compiles nothing
        try:
            for _ in range(2):
                done = subprocess.run(
                    [sys.executable, "-c", SOLVE], capture_output=True, text=True, timeout=90
                )
                assert (done.stdout, done.stderr) == ("auto optimal 280 False\n", "")
            (child,) = compilers()
            assert child.nice() > 0 and os.getsid(child.pid) == child.pid
        finally:
            shutil.rmtree(cache)
        wait_for(lambda: not compilers())


def test_compiling_ahead_of_need_gives_way_to_what_a_run_waits_for(monkeypatch):
    steps = []

    def compile_a_function(_variant):
        numba.njit(lambda: 1)()
        steps.append("ahead")

    monkeypatch.setattr(background, "load_solver", compile_a_function)
    monkeypatch.setattr(background, "is_compiled", lambda _variant: False)
    monkeypatch.setattr(background.load_jit(), "cache_entries", list)
    child = threading.Thread(target=background.work, args=[background.ALL_SOLVERS, ["auto"]])
    with being_compiled("additive"):
        child.start()
        child.join(1.0)
        steps.append("wanted")
    child.join()
    assert steps == ["wanted", "ahead"]
