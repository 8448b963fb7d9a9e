import threading
import time

import pytest

from gscp_tui.runs import warmup
from gscp_tui.solvers.catalog import VARIANTS


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))


def test_a_solver_is_compiled_once_while_others_wait(monkeypatch):
    cached, compiles = threading.Event(), []

    def load(name):
        if not cached.is_set():
            compiles.append(name)
            time.sleep(0.1)
            cached.set()

    monkeypatch.setattr(warmup, "load_solver", load)
    threads = [threading.Thread(target=warmup.load_compiled, args=["ga"]) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert compiles == ["ga"] and warmup.is_compiled("ga") and not warmup.is_compiled("additive")


def test_one_process_compiles_all_solvers_and_then_none_is_needed(monkeypatch):
    locks, loaded = [], []
    monkeypatch.setattr(warmup, "spawn", lambda module, log, lock: locks.append(lock))
    monkeypatch.setattr(warmup, "load_solver", loaded.append)
    warmup.warm_up()
    warmup.warm_up()
    (lock,) = locks
    with lock:
        warmup.compile_all()
    assert loaded[0] == "auto" and sorted(loaded) == sorted(VARIANTS)
    warmup.warm_up()
    assert len(locks) == 1


def test_a_cache_that_cannot_be_written_stops_nothing(tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("a file")
    monkeypatch.setattr(warmup, "load_solver", str.upper)
    warmup.warm_up()
    assert warmup.load_compiled("ga") == "GA"
