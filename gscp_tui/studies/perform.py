"""Runs one trial, in a worker. Loading, generating and compiling stay outside its clock."""

import inspect
import json
import sys
import tempfile
import time
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.generator.generate import generate
from gscp_tui.model.instance import Instance
from gscp_tui.runs.store.arrays import read_instance
from gscp_tui.solvers.compiling.loading import load_compiled
from gscp_tui.solvers.own.algorithm import AlgorithmError, Origin, digest_of
from gscp_tui.solvers.own.naming import from_description, with_code
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.threads import wait_for_tasks
from gscp_tui.studies.executor import ATTEMPTS, Outcome, failure
from gscp_tui.studies.progress import Cover, stored_progress

_STAND_IN = "aco"
"""Warms up the kernels of a user's algorithm, which may not suit a toy instance."""


def perform(
    task: dict[str, Any], stored: Path | bytes | None, is_unwanted: Callable[[], bool] = lambda: False
) -> Outcome:
    """Never raises: whatever goes wrong is the trial's outcome. ``stored`` is the copy of an instance."""
    try:
        settings = _settings(task)
        began = time.monotonic()
        instance = generate(**task["generate"]) if stored is None else _read(stored)
        loading = time.monotonic() - began
        _warm_up(
            _STAND_IN if settings.own else settings.solver, settings.variant(instance), instance.is_plain
        )
        began = time.monotonic()
        outcome = _described(instance) | _solved(instance, settings, is_unwanted)
        wall = round(loading + time.monotonic() - began, 6)
        wait_for_tasks()
        return outcome | {"wall": wall}
    except AlgorithmError as error:
        return failure(str(error)) | {"traceback": error.traceback}
    except InputError as error:
        return failure(str(error))
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}")


def perform_batch(tasks: str, *copies: bytes | None) -> list[Outcome]:
    """On a Dask worker. The tasks come as JSON, which Dask does not search for keys of its own.

    Dask lets a cancelled task run on, and a user's algorithm may never end. So the batch looks for itself.
    """
    from distributed import get_worker

    worker = get_worker()
    batch = worker.state.tasks[worker.get_current_task()]
    pairs = zip(json.loads(tasks), copies, strict=True)
    return [perform(task, copy, lambda: batch.state == "cancelled") for task, copy in pairs]


def _settings(task: dict[str, Any]) -> Settings:
    """Loads a user's algorithm from the source in the task, or imports it if it was named as a module."""
    if "algorithm" not in task:
        return Settings(task["solver"], task["given"])
    origin = Origin(**task["origin"])
    spec = with_code(from_description(task["solver"], task["algorithm"]), task["source"], origin)
    assert spec.algorithm is not None and spec.algorithm.loaded is not None
    module = sys.modules.get(origin.module or "")
    if module and task["source"] and digest_of(inspect.getsource(module)) != spec.algorithm.digest:
        raise InputError("this is not the code that the study began with", file=module.__file__)
    return Settings.of(spec, task["given"])


@cache
def _warm_up(solver: str, variant: str, plain: bool) -> None:
    """A first solve pays for imports and for numba's first dispatch, which are no part of any trial."""
    load_compiled(variant)
    search = Search(
        generate(3, 12, feasible=True, max_count=1 if plain else 3), Settings(solver, {"jobs": 1})
    )
    try:
        while not search.ending and search.steps < 5:
            search.advance(steps=5)
    finally:
        search.close()


def _read(stored: Path | bytes) -> Instance:
    if isinstance(stored, Path):
        return read_instance(stored)
    with tempfile.NamedTemporaryFile() as file:
        file.write(stored)
        file.flush()
        return read_instance(Path(file.name))


def _described(instance: Instance) -> Outcome:
    fingerprint = 0
    for array in (*instance.has, *instance.needs, *instance.costs):
        fingerprint = zlib.crc32(array.data, fingerprint)
    for name, array in instance.rules.to_arrays().items():
        fingerprint = zlib.crc32(array.data, zlib.crc32(name.encode(), fingerprint))
    return {
        "groups": instance.m,
        "resources": instance.n,
        "log10_states": round(instance.log10_states, 3),
        "fingerprint": fingerprint,
    }


def _solved(instance: Instance, settings: Settings, is_unwanted: Callable[[], bool]) -> Outcome:
    """A search that was cut short has measured nothing, so it is made again."""
    for _ in range(ATTEMPTS):
        search = Search(instance, settings)
        searched = search.status not in ("optimal", "infeasible")
        covers = _covers(search, is_unwanted)
        if is_unwanted():
            return failure("the study was stopped")
        if (ending := search.ending) and not ending.cut_short:
            break
    else:
        return failure(str(ending))
    limit = settings["time_limit"]
    proven = search.status in ("optimal", "infeasible")
    return {
        "status": search.status,
        "cost": search.cost,
        "bound": search.bound,
        "seconds": round(search.seconds, 7),
        "steps": search.steps,
        "evaluations": _evaluations(search),
        "searched": searched,
        "timed_out": not proven and limit is not None and search.seconds >= limit,
        "ended": search.ended,
        "local_searches": int(search.stats().get("local_searches", 0)),
        "progress": stored_progress(covers),
    }


def _covers(search: Search, is_unwanted: Callable[[], bool]) -> list[Cover]:
    """Runs the search to its end. A slice of work ends with each better cover."""
    covers: list[Cover] = []
    try:
        while True:
            if search.cost is not None and (not covers or search.cost < covers[-1][2]):
                covers.append((round(search.seconds, 7), _evaluations(search), search.cost))
            if search.ending or is_unwanted():
                return covers
            search.advance()
    finally:
        search.close()


def _evaluations(search: Search) -> int | None:
    return search.evaluations if search.settings.spec.generational else None
