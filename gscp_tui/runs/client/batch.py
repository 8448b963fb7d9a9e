"""Queues many runs at once: a folder of instances, several seeds, or both."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.formats.reading import blamed_on, files_in, load
from gscp_tui.formats.samples import resolved
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import Parameter
from gscp_tui.runs.client.control import start
from gscp_tui.runs.comparing import setting_of
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.solvers.settings import Settings

SEEDS = Parameter(
    "seeds", int, 1, "Runs for each instance, with seeds that count up from the first.", 1, 10_000
)


def queue_seeds(
    instance: Instance,
    settings: Settings,
    seeds: int,
    source: object = None,
    inputs: Iterable[str] = (),
    **extras: Any,
) -> Iterator[Run]:
    """``extras`` are the ``name`` and ``on_end`` of each run."""
    each_seed = [settings.changed(seed=settings["seed"] + k) for k in range(SEEDS.check(seeds))]
    for seeded in each_seed:
        yield start(instance, seeded, source=source, inputs=inputs, queued=True, **extras)


def next_seed(models: Sequence[ListedRun], runs: Sequence[ListedRun]) -> int:
    """The first above all seeds that these runs' settings have had."""
    settings = {setting_of(each.info) for each in models}
    return (max(each.info.settings["seed"] for each in runs if setting_of(each.info) in settings) + 1) % 2**63


def more_seeds(models: Sequence[ListedRun], count: int, first: int) -> Iterator[Run]:
    """Queues the same seeds for each of these runs, seed by seed, with its name and changes."""
    for seed in range(first, first + SEEDS.check(count)):
        for run, info, _ in models:
            settings = info.settings.changed(seed=seed)
            origin: dict[str, Any] = {"source": info.source, "inputs": info.inputs, "name": info.name}
            yield start(run.instance(), settings, queued=True, **origin)


def queue_files(
    paths: Iterable[str | Path], settings: Settings, seeds: int = 1, **extras: Any
) -> Iterator[Run | InputError]:
    """Each run as it is queued, or the error of a file that is unreadable or that the solver refuses."""
    for path in [file for each in paths for file in _files(each)]:
        try:
            instance = load(path)
            with blamed_on(path):
                settings.spec.check_takes(instance)
        except InputError as error:
            yield error
        else:
            yield from queue_seeds(instance, settings, seeds, path, **extras)


def _files(path: str | Path) -> Sequence[str | Path]:
    return files_in(folder) if (folder := resolved(path)).is_dir() else [path]
