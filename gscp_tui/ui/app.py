"""The dashboard: puts the session in the shell, and starts it."""

import asyncio
import gc
import sys
import time
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from gscp_tui.display.terminal import Terminal, locale_is_utf8
from gscp_tui.errors import InputError
from gscp_tui.runs.client.apart import end_calls
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import find_run
from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.solvers.compiling.background import compile_ahead
from gscp_tui.ui.announcer import Announcer
from gscp_tui.ui.hangup import exit_with_the_terminal
from gscp_tui.ui.session.entries import Entry, entries_in, sample_entries
from gscp_tui.ui.session.memory import Memory
from gscp_tui.ui.session.preferences import Preferences
from gscp_tui.ui.session.session import Session
from gscp_tui.ui.shell import Shell
from gscp_tui.ui.solving import SolvingView, tell_left_out
from gscp_tui.ui.textual_private import build_mode
from gscp_tui.ui.throttle import Poller
from gscp_tui.ui.view import VIEWS, OpenRun
from gscp_tui.ui.widgets.dialogs import Notice

FIRST_SAMPLE = "sample:mountain-rescue"
_LULL = 0.6


class Dashboard(Shell):
    def __init__(
        self,
        paths: Sequence[str | Path] = (),
        run_id: str | None = None,
        terminal: Terminal | None = None,
        view: str = "solve",
        solver: SolverSpec | None = None,
    ) -> None:
        """An ``InputError`` tells of a path or a run that does not exist."""
        own, self._left_out = entries_in(paths)
        self._run_to_open = find_run(run_id) if run_id else None
        if self._run_to_open:
            self._run_to_open.info()
        super().__init__(terminal, view)
        preferences = Preferences.load()
        memory = Memory()
        remembered = {entry.source: entry for entry in memory.files()}
        own = [remembered.get(entry.source, entry) for entry in own]
        files = own or list(remembered.values())
        sources = {entry.source for entry in files}
        entries = files + [each for each in sample_entries() if each.source not in sources]
        drafts = memory.drafts(entries)
        wanted = [
            each for name in (preferences.instance, FIRST_SAMPLE) for each in entries if each.source == name
        ]
        first = (
            [each for each in drafts if each.change and each.original in own]
            or own
            or drafts
            or wanted
            or entries
        )[0]
        self.session = Session(drafts + entries, first, preferences, memory)
        self._solver = solver
        if solver:
            self.session.choose_solver(solver)
        self._reading_unread = False
        self.session.observe(self._read_what_is_needed)
        self.announcer, self.poller = Announcer(self, self.session), Poller(self, self.session)
        self._own = own
        self._last_read: Entry | None = None
        if preferences.theme in self.available_themes:
            self.theme = preferences.theme

    def on_ready(self) -> None:
        """Everything that the first paint can do without."""
        self.theme_changed_signal.subscribe(self, lambda _: self._remember_theme())
        memory = self.session.memory
        memory.on_failure = lambda why: self.notify(why, severity="warning")
        memory.note_opened(self._own)
        for refusal in filter(None, (self.session.preferences.refusal, *memory.refusals)):
            self.notify(refusal, severity="warning")
        gc.freeze()  # or each full collection walks all that start-up made, and holds up a key
        gc.enable()
        tell_left_out(self, self._left_out)
        self.session.changed()
        self.poller.start()
        self.run_worker(self._pick_up())

    async def _pick_up(self) -> None:
        """Shows the run that was asked for, or else the newest that is still going."""
        session, first = self.session, self.session.current
        await session.read_current()
        await session.poll()
        await self._build_ahead("solution")
        going = [each for each in session.stored.runs if each.status.active]
        going.sort(key=lambda each: not each.status.has_worker)
        if self._own:
            going = [each for each in going if any(each.info.source == entry.source for entry in self._own)]
        untouched = session.current is first and not (first.starting or first.draft or first.watch_chosen)
        unread_table = first.needs_preview and first in self._own
        if run := self._run_to_open or (going[0].run if going and untouched else None):
            await self._open(run)
            if self._solver:
                session.choose_solver(self._solver)
        elif untouched and unread_table and len(self._own) <= 2 and isinstance(self.screen, SolvingView):
            self.screen.preview(first)
        await asyncio.to_thread(compile_ahead)
        for module in ("plotext", *(location.partition(":")[0] for location in VIEWS.values())):
            await self._lull()
            await asyncio.to_thread(import_module, module)

    async def _build_ahead(self, view: str) -> None:
        """So that the view's key answers at once."""
        if self.is_running:
            await build_mode(self, view)

    async def _lull(self) -> None:
        """Waits for a pause in the typing, since an import slows every key while it lasts."""
        await asyncio.sleep(_LULL / 4)
        while (left := self.terminal.last_input + _LULL - time.monotonic()) > 0:
            await asyncio.sleep(left)

    async def _open(self, run: Run) -> None:
        try:
            await self.session.open_run(run)
        except InputError as error:
            self.push_screen(Notice("The run cannot be opened", str(error), error=True))

    async def on_open_run(self, event: OpenRun) -> None:
        try:
            run = await asyncio.to_thread(find_run, event.run_id)
        except InputError as error:
            self.notify(str(error), severity="error")
            return
        await self.action_view("solve")
        self.run_worker(self._open(run))

    def _read_what_is_needed(self) -> None:
        if self.session.current is not self._last_read:
            self._last_read = self.session.current
            self.run_worker(self.session.read_current)  # type: ignore[arg-type]
        if self.session.stored.unread and not self._reading_unread:
            self._reading_unread = True
            self.run_worker(self._read_unread)  # type: ignore[arg-type]

    async def _read_unread(self) -> None:
        try:
            await self.session.read_unread(self._lull)
        finally:
            self._reading_unread = False

    def on_unmount(self) -> None:
        end_calls()
        self.session.memory.finish_writing()

    def _remember_theme(self) -> None:
        if self.theme != self.session.preferences.theme:
            self.session.preferences.theme = self.theme
            self.session.preferences.save()


def run_dashboard(
    paths: Sequence[str | Path] = (),
    run_id: str | None = None,
    ascii_only: bool | None = None,
    low_bandwidth: bool = False,
    solver: SolverSpec | None = None,
) -> int:
    """Runs until the user quits or the terminal goes, and gives the exit code."""
    gc.disable()  # until the first paint
    sys.setswitchinterval(0.001)  # threads that read or draw give way to keys sooner
    terminal = Terminal(not locale_is_utf8() if ascii_only is None else ascii_only, low_bandwidth)
    app = Dashboard(paths, run_id, terminal, solver=solver)
    exit_with_the_terminal(app, app.session.memory.finish_writing)
    code = app.run_and_raise()
    for watch in (entry.watch for entry in app.session.entries if entry.watch):
        if watch.status.active and not watch.told_to_stop:
            print(f"The run {watch.run.id} goes on. 'gscp-tui --run {watch.run.id}' shows it again.")
    return code
