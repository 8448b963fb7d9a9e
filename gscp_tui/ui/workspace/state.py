"""The state behind the Solve and Solution views. Files are only ever touched in threads."""

import asyncio
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from gscp_tui.errors import InputError
from gscp_tui.formats import reading
from gscp_tui.jobs.storage import stamp
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.verify import first_violation
from gscp_tui.runs.client import control
from gscp_tui.runs.store.folder import Run
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.names import run_label
from gscp_tui.ui.preferences import Preferences
from gscp_tui.ui.workspace.entries import Change, Entry
from gscp_tui.ui.workspace.watch import Watch

_QUIET_POLL = 1.0
"""Seconds between looks at a run that is not solving, which someone else may yet resume or step."""


class Workspace:
    def __init__(self, entries: Sequence[Entry], current: Entry, preferences: Preferences) -> None:
        self.entries = list(entries)
        self.current = current
        self.preferences = preferences
        self.settings = preferences.settings_for(preferences.solver)
        self.on_change: Callable[[], None] = lambda: None
        self._commands = asyncio.Lock()  # first come, first served, so keys act in the order pressed
        self._reading = asyncio.Lock()
        self._polling = asyncio.Lock()
        self._polled_at = 0.0

    @property
    def watch(self) -> Watch | None:
        return self.current.watch

    @property
    def refusal(self) -> str | None:
        """Why the chosen solver cannot run on the current instance."""
        try:
            if self.current.instance is not None:
                self.settings.spec.check_takes(self.current.instance)
        except InputError as error:
            return f"{error.cause[:1].upper()}{error.cause[1:]}."
        return None

    def choose_settings(self, settings: Settings) -> None:
        self.settings = settings
        self.preferences.remember(settings)

    def select(self, entry: Entry) -> None:
        if entry is not self.current:
            self.current.release()
        self.current = entry
        self.on_change()

    def add(self, entries: Sequence[Entry]) -> None:
        """Lists those that are new, and selects the first."""
        known = {entry.source: entry for entry in self.entries if entry.source}
        self.entries[:0] = [entry for entry in entries if entry.source not in known]
        self.select(known.get(entries[0].source or "", entries[0]))

    def change(self, instance: Instance, words: str) -> None:
        """Selects a what-if copy of the current entry. A copy of a copy takes its place in the list."""
        parent = self.current
        assert parent.watch is not None
        label = f"{parent.original.label} (what if)"
        entry = Entry(label, None, replace(instance, name=label))
        entry.change = Change(parent, words, parent.watch.latest_result())
        here = self.entries.index(parent)
        self.entries[here + (parent.change is None) : here + 1] = [entry]
        self.select(entry)

    def undo_change(self) -> None:
        assert self.current.change is not None
        parent, here = self.current.change.parent, self.entries.index(self.current)
        self.entries[here : here + 1] = [] if parent in self.entries else [parent]
        self.select(parent)

    async def read_current(self) -> None:
        """Entries that the user has already stepped past are never read."""
        async with self._reading:
            entry = self.current
            await asyncio.to_thread(entry.read)
            if entry is not self.current:
                entry.release()
        self.on_change()

    async def open_run(self, run: Run) -> None:
        """Selects the run's instance, and takes over its settings."""
        watch = await asyncio.to_thread(Watch, run)
        entry = next((each for each in self.entries if _is_instance_of(watch, each)), None)
        if entry is None:
            entry = Entry(run_label(watch.info), None, watch.instance, read_from=watch.info.inputs)
            self.entries.insert(0, entry)
        entry.watch, self.settings = watch, watch.info.settings
        self.select(entry)

    async def start(self, entry: Entry, settings: Settings, paused: bool = False) -> None:
        """The caller has added one to ``entry.starting``, so that the very next key finds it busy."""
        try:
            async with self._commands, self._reading:
                entry.watch = await asyncio.to_thread(_start, entry, settings, paused)
        finally:
            entry.starting -= 1
            self.on_change()
        if entry.source:
            self.preferences.instance = entry.source
            self.preferences.save()

    async def command(self, entry: Entry, order: Callable[[Run], None]) -> None:
        """Gives an order to the entry's run, and shows the effect as soon as there is one."""
        async with self._commands:
            if (watch := entry.watch) is None:
                return
            before = watch.status
            await asyncio.to_thread(order, watch.run)
        for _ in range(20):
            await asyncio.sleep(0.03)
            await self.poll()
            if watch.status.label != before.label or (before.state == "paused" and watch.status != before):
                return

    def wants_poll(self) -> bool:
        states = [watch.status.state for watch in self._followed()]
        return "running" in states or (bool(states) and time.monotonic() > self._polled_at + _QUIET_POLL)

    async def poll(self) -> None:
        async with self._polling:
            self._polled_at, watches = time.monotonic(), self._followed()
            changed = bool(watches) and await asyncio.to_thread(lambda: sum(map(Watch.poll, watches)) > 0)
        if changed:
            for entry in self.entries:
                if entry.watch and entry.watch.gone:
                    entry.watch = None
            self.on_change()

    def _followed(self) -> list[Watch]:
        return [each.watch for each in self.entries if each.watch and (each.busy or each is self.current)]


def _start(entry: Entry, settings: Settings, paused: bool) -> Watch:
    entry.read()
    if (instance := entry.instance) is None:
        raise InputError(str(entry.error or "read the spreadsheet first: press enter on it"))
    cover = _cover_to_keep(entry, instance)
    run = control.start(
        instance, settings, source=entry.source, inputs=entry.inputs, paused=paused, cover=cover
    )
    return Watch(run)


def _cover_to_keep(entry: Entry, instance: Instance) -> Assignment | None:
    """The cover from before a what-if change, if it still holds, so that nobody moves for no gain."""
    if entry.change is None or (before := entry.change.before.assignment) is None:
        return None
    cover = instance.assignment(before)
    return None if first_violation(instance, cover) else cover


def _is_instance_of(watch: Watch, entry: Entry) -> bool:
    """Whether the run was made from this entry, and not from an earlier state of its file."""
    if entry.watch and entry.watch.run == watch.run:
        return True
    if entry.source is None or entry.source != watch.info.source or entry.path is None:
        return False
    found = stamp(entry.path)
    return found is not None and found[1] <= watch.info.created * 1e9 and not reading.is_table(entry.path)
