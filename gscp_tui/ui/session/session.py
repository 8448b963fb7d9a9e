"""The instances, their runs and what is selected. Files are only ever touched in threads."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from pathlib import Path

from gscp_tui.display.names import file_label, run_label
from gscp_tui.errors import InputError
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import TABLE_SUFFIXES
from gscp_tui.model.instance import Instance
from gscp_tui.runs.client import control
from gscp_tui.runs.client.queue import ensure_dispatcher
from gscp_tui.runs.client.reference import start_reference
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.solvers.catalog import SOLVERS, SolverSpec
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.batch import Queued, queue_all
from gscp_tui.ui.session.copies import changed_copy, cover_to_keep
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.session.memory import Memory
from gscp_tui.ui.session.preferences import Preferences
from gscp_tui.ui.session.run_list import RunList
from gscp_tui.ui.session.solvers import Solvers, moved_to
from gscp_tui.ui.session.stored_runs import StoredRuns
from gscp_tui.ui.session.watch import Watch

_QUIET_LOOK, _BUSY_LOOK = 1.0, 0.5
"""Seconds between looks for what others may do: start, resume or step a run, or change a file."""
_WORK_PER_LOOK = 20
"""With very many runs or files the looks are spaced further, to take a twentieth of a core."""
_FOR_ONE_INSTANCE = {"partial", "alternatives", "target"}
"""Settings of a stored run that do not carry over to the next instance."""


class Session:
    """Views keep no figures of their own. They ``observe`` this, and read all that they show from it."""

    def __init__(
        self, entries: Sequence[Entry], current: Entry, preferences: Preferences, memory: Memory
    ) -> None:
        self.entries = list(entries)
        self.current = current
        self.preferences, self.memory = preferences, memory
        self.settings = preferences.settings_for(SOLVERS[preferences.solver])
        """For the next run: those of the run on show, until the user changes them."""
        self.stored, self.run_list, self.solvers = StoredRuns(), RunList(), Solvers()
        self._observers: list[Callable[[], None]] = []
        self._settings_edited = False
        self._settings_from: object = None
        self._commands = asyncio.Lock()  # first come, first served, so keys act in the order pressed
        self._reading = asyncio.Lock()
        self._polling = asyncio.Lock()
        self._queueing = asyncio.Lock()
        self._look_due = 0.0

    def observe(self, observer: Callable[[], None]) -> None:
        self._observers.append(observer)

    def changed(self) -> None:
        self._follow_settings()
        for observer in self._observers:
            observer()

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

    @property
    def best_known(self) -> BestKnown:
        """What the run on show is measured against. A partial plan is no cover, so it has nothing."""
        watch, nothing = self.watch, BestKnown()
        return (
            self.stored.best_known_by_run.get(watch.run.id, nothing)
            if watch and not watch.partial
            else nothing
        )

    def choose_settings(self, settings: Settings) -> None:
        """They hold, whatever run is on show, until a run is started or opened."""
        self.settings, self._settings_edited = settings, True
        self.preferences.remember(settings)
        self.solvers.note(settings)
        self.changed()

    def choose_solver(self, spec: SolverSpec) -> None:
        """With the values that it was last given. An algorithm that is named again keeps those on show."""
        again = self.settings.own and spec.name == self.settings.solver
        self.choose_settings(moved_to(spec, self.settings) if again else self.preferences.settings_for(spec))

    async def with_newest_code(self, settings: Settings) -> Settings:
        """For a start, which takes a user's file as it is now. The next run's settings follow it."""
        if settings.own is None:
            return settings
        settings = await asyncio.to_thread(self.solvers.as_it_is_now, settings)
        if self.settings.own and self.settings.solver == settings.solver:
            self.settings = moved_to(settings.spec, self.settings)
            self.changed()
        for name in settings.spec.signature.required if settings.spec.signature else ():
            if name not in (*settings.given, "seed"):
                raise InputError(f"{settings.solver} needs a value for {name!r}. Type it in the Solver pane.")
        return settings

    def _shown_run(self) -> object:
        return self.current, self.watch and (self.watch.run, self.watch.info.settings)

    def _follow_settings(self) -> None:
        entry, before, self._settings_from = self.current, self._settings_from, self._shown_run()
        if before == self._settings_from or self._settings_edited or entry.starting:
            return
        if entry.watch:  # a run copied from elsewhere must not choose whom the next one connects to
            shown = entry.watch.info.settings
            self.settings = Settings.of(shown.spec, {**shown.given, "scheduler": None})
            self.solvers.note(self.settings, chosen=False)
        elif self.settings.given.keys() & _FOR_ONE_INSTANCE:
            self.settings = self.settings.changed(**dict.fromkeys(_FOR_ONE_INSTANCE))

    def select(self, entry: Entry) -> None:
        if entry is not self.current:
            self.current.release()
        self.current = entry
        self.changed()

    def add(self, entries: Sequence[Entry]) -> None:
        """Lists those that are new, and selects the first."""
        known = {entry.source: entry for entry in self.entries if entry.source}
        self.entries[:0] = [entry for entry in entries if entry.source not in known]
        listed = [known.get(entry.source or "", entry) for entry in entries]
        self.memory.note_opened(listed)
        for entry in listed:
            if entry.source is None:
                self.memory.keep_draft(entry)
        self.select(listed[0])

    def remove(self, entry: Entry) -> None:
        """Takes it off the list, which must hold another. Its file and its runs stay."""
        here = self.entries.index(entry)
        del self.entries[here]
        self.memory.forget(entry)
        self.select(self.entries[min(here, len(self.entries) - 1)])

    def change(self, instance: Instance, words: str, what_if: bool = False) -> None:
        """Selects a changed copy of the current entry."""
        self.current.undone = None
        labels = {entry.label for entry in self.entries}
        self._go_on_to(changed_copy(self.current, instance, words, what_if, labels))

    def redo_change(self) -> None:
        assert self.current.undone is not None
        self._go_on_to(self.current.undone)

    def _go_on_to(self, entry: Entry) -> None:
        """A copy of an unsaved copy takes its place in the list."""
        parent, here = self.current, self.entries.index(self.current)
        replaces = parent.source is None and parent.draft is not None and parent.draft == entry.draft
        self.entries[here + (not replaces) : here + 1] = [] if entry in self.entries else [entry]
        if entry.source is None:
            self.memory.keep_draft(entry)
        self.select(entry)

    def undo_change(self) -> None:
        entry = self.current
        assert entry.change is not None
        parent, here = entry.change.parent, self.entries.index(entry)
        parent.undone = entry
        self.entries[here + bool(entry.source) : here + 1] = [] if parent in self.entries else [parent]
        if parent.source is None and parent.draft is not None:
            self.memory.keep_draft(parent)
        if parent.source is not None or parent.draft != entry.draft:
            self.memory.drop_draft(entry)
        self.select(parent)

    def saved_as(self, entry: Entry, path: Path) -> None:
        """An unsaved entry becomes the file that it was written to, in place of any other entry of it."""
        self.memory.drop_draft(entry)
        entry.read_from = tuple(each for each in entry.inputs if Path(each) != path)
        entry.label, entry.source, entry.written_here = file_label(str(path)), str(path), True
        entry.is_table, entry.draft = path.suffix.lower() in TABLE_SUFFIXES, None
        entry.take_reading(ReadOptions() if entry.is_table else None, entry.instance)
        others = [each for each in self.entries if each.source == entry.source and each is not entry]
        if entry in self.entries:
            self.entries = [each for each in self.entries if each not in others]
        if entry.change and any(change.parent in others for change in entry.changes):
            entry.change = None
        self.memory.note_opened([entry])
        self.select(self.current if self.current in self.entries else entry)

    async def read_current(self) -> None:
        """Entries that the user has already stepped past are never read."""
        async with self._reading:
            entry = self.current
            await asyncio.to_thread(self.read, entry)
        self.changed()
        if entry is self.current:
            await self.poll()

    async def read_unread(self, lull: Callable[[], Awaitable[None]]) -> None:
        """Reads the listed files that may have results, whenever ``lull`` allows."""
        while unread := self.stored.unread:
            await lull()
            await asyncio.to_thread(self._read_some, unread)
            self.changed()

    def _read_some(self, unread: list[Entry]) -> None:
        deadline = time.monotonic() + 0.05
        while unread and time.monotonic() < deadline:
            self.read(unread.pop(0))

    def read(self, entry: Entry) -> None:
        """Belongs in a thread."""
        entry.read()
        self.stored.match([entry])
        if entry is not self.current:
            entry.release()

    async def open_run(self, run: Run) -> None:
        """Selects the run's instance, and takes over its settings."""
        watch = await asyncio.to_thread(Watch, run)
        entry = await asyncio.to_thread(_entry_of, watch, list(self.entries))
        if entry is None or entry not in self.entries:
            entry = Entry(run_label(watch.info), None, watch.instance, read_from=watch.info.inputs)
            self.entries.insert(0, entry)
        entry.show(watch)
        self._settings_edited, self._settings_from = False, None
        self.select(entry)
        self.look_soon()

    async def show_best(self) -> None:
        entry = self.current
        if known := entry.known:
            entry.show(await asyncio.to_thread(Watch, known.best.run))
            self._settings_edited = False
            self.changed()

    async def start(self, entry: Entry, settings: Settings, paused: bool = False) -> None:
        """The caller has added one to ``entry.starting``, so that the very next key finds it busy."""
        chosen = self.settings
        try:
            async with self._commands:
                settings = await self.with_newest_code(settings)
                async with self._reading:
                    watch = await asyncio.to_thread(_start, entry, settings, paused)
                entry.show(watch)
                self._settings_edited &= (self.settings.solver, self.settings.given) != (
                    chosen.solver,
                    chosen.given,
                )
                self._settings_from = self._shown_run()
                self.look_soon()
        finally:
            entry.starting -= 1
            self.changed()
        if entry.source:
            self.preferences.instance = entry.source
            self.preferences.save()
        await self.poll()

    async def queue_all(self, settings: Settings) -> Queued:
        """Queues the user's own instances; or the samples, if one of those is selected."""

        def after_each(entry: Entry) -> None:
            if entry is not self.current:
                entry.release()
            self.look_soon()

        entries = [each for each in self.entries if each.is_sample == self.current.is_sample]
        settings = await self.with_newest_code(settings)
        self._settings_edited = False
        async with self._queueing:
            queued = await asyncio.to_thread(queue_all, entries, settings, after_each)
            await self.poll()
        return queued

    async def command(self, entry: Entry, order: Callable[[Run], object]) -> None:
        """Gives an order to the entry's run, and shows the effect as soon as there is one."""
        async with self._commands:
            if (watch := entry.watch) is None:
                return
            before, entry.watch_chosen = watch.status, True
            await asyncio.to_thread(order, watch.run)
        for _ in range(20):
            await asyncio.sleep(0.03)
            await self.poll()
            if watch.status.label != before.label or (before.state == "paused" and watch.status != before):
                return

    def wants_poll(self) -> bool:
        return time.monotonic() >= self._look_due

    def look_soon(self) -> None:
        """Has the next poll list all runs again, and not just read the watched ones."""
        self._look_due = 0.0

    async def poll(self) -> None:
        async with self._polling:
            changed = await asyncio.to_thread(self._read_runs, list(self.entries), self.watch)
            for entry in self.entries if changed else ():
                if entry.watch and entry.watch.gone:
                    entry.show(None, chosen=False)
                    self.look_soon()
            changed |= await self._follow()
        if changed:
            self.changed()

    def _read_runs(self, entries: list[Entry], shown: Watch | None) -> bool:
        stored, looking = self.stored, self.wants_poll()
        if looking:
            began = time.thread_time()
            self._look_due = time.monotonic() + _BUSY_LOOK
            stored.look(entries)
            states = {each.status.state for each in stored.runs}
            if self._look_due:  # else another look was asked for meanwhile
                pause = _BUSY_LOOK if states & {"running", "queued"} else _QUIET_LOOK
                self._look_due = time.monotonic() + max(pause, (time.thread_time() - began) * _WORK_PER_LOOK)
            with suppress(InputError, OSError):
                ensure_dispatcher("queued" in states)
        watches = [each.watch for each in entries if each.watch and (each.busy or each.watch is shown)]
        changed = sum(map(Watch.poll, watches)) > 0
        if looking or changed:
            changed |= stored.merge(watches, shown.content if shown and looking else None)
            stored.match(entries)
        if shown and looking:
            self._find_best_known(shown)
        return changed or bool(stored.unread)

    def _find_best_known(self, watch: Watch) -> None:
        """Starts `auto` in the background for a run that has nothing to be measured against."""
        known, status = self.stored.best_known_by_run.get(watch.run.id), watch.status
        wanted = self.preferences.reference and not watch.info.settings.spec.proves
        if wanted and known and not known.has_peer and status.steps and not status.final:
            with suppress(InputError, OSError):  # it is only a help, and another dashboard may be first
                start_reference(watch.run)

    async def _follow(self) -> bool:
        """Puts the run that tells most of the current entry on show. Whether that is another."""
        entry, shown = self.current, self.watch
        if (run := _run_to_show(entry)) is None or (shown and shown.run == run):
            return False
        with suppress(InputError):  # deleted since the last look
            watch = await asyncio.to_thread(Watch, run)
            if entry.watch is shown and not entry.starting:
                entry.show(watch, chosen=watch.status.has_worker and entry is self.current)
                return True
        return False


def _run_to_show(entry: Entry) -> Run | None:
    watch, known = entry.watch, entry.known
    if entry.starting:
        return None
    if known is None:
        return entry.runs_of_file[0].run if entry.runs_of_file and entry.content and not watch else None
    if watch and entry.watch_chosen and not watch.outdated:
        newer = known.going and not watch.status.active and known.going.info.created > watch.info.created
        return known.going.run if known.going and newer else None
    return (known.going if known.going and known.going.status.has_worker else known.best).run


def _start(entry: Entry, settings: Settings, paused: bool) -> Watch:
    if (instance := entry.read()) is None:
        raise InputError(str(entry.error or "read the spreadsheet first: press enter on it"))
    cover = cover_to_keep(entry, instance)
    run = control.start(
        instance, settings, source=entry.source, inputs=entry.inputs, paused=paused, cover=cover
    )
    return Watch(run)


def _entry_of(watch: Watch, entries: list[Entry]) -> Entry | None:
    """The entry with the run's content; that of the run's own file, if that still holds it."""
    own = [entry for entry in entries if entry.source and entry.source == watch.info.source]
    for entry in own:
        entry.read()
    return next(
        (each for each in own + entries if each.content and each.content.digest == watch.content), None
    )
