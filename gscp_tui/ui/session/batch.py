"""Queues a run for each of several instances."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from gscp_tui.errors import InputError
from gscp_tui.formats.options import ReadOptions
from gscp_tui.runs.client import control
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.entries import Entry


@dataclass
class Queued:
    runs: int = 0
    going: int = 0
    """Instances that have such a run going or waiting already."""
    unseen_tables: int = 0
    """Spreadsheets that were read without a preview."""
    skipped: list[str] = field(default_factory=list)
    """Why each of the others has no run."""


def queue_all(entries: Iterable[Entry], settings: Settings, after_each: Callable[[Entry], None]) -> Queued:
    """Reads files, so it belongs in a thread."""
    queued = Queued()
    for entry in entries:
        try:
            _queue(entry, settings, queued)
        except InputError as error:
            queued.skipped.append(f"{entry.label}: {InputError(error.phrase, place=error.place)}")
        after_each(entry)
    return queued


def _queue(entry: Entry, settings: Settings, queued: Queued) -> None:
    if (instance := entry.read()) is None and entry.error is None:
        entry.take_reading(ReadOptions())
        instance = entry.read()
        queued.unseen_tables += instance is not None
        entry.options = entry.options if instance else None
    if instance is None:
        raise entry.error or InputError("it could not be read")
    if any(each.status.active and each.info.settings == settings for each in entry.results.runs):
        queued.going += 1
        return
    control.start(instance, settings, source=entry.source, inputs=entry.inputs, queued=True)
    entry.watch_chosen = False
    queued.runs += 1
