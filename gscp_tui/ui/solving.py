"""The keys that the Solve, Solution and Instance views share: run, stop, step through instances, export."""

import asyncio
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.text import hint, plain
from gscp_tui.errors import InputError
from gscp_tui.formats.calendars import Calendars
from gscp_tui.formats.endings import ending
from gscp_tui.formats.export import clipboard_text, export
from gscp_tui.formats.writing import save
from gscp_tui.model.instance import Instance
from gscp_tui.model.reshaping import blank, checked_name
from gscp_tui.model.text import counted, listed
from gscp_tui.runs.client import control
from gscp_tui.runs.client.describing import is_edited
from gscp_tui.runs.store.folder import Run
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.background import attempt
from gscp_tui.ui.clipboard import copy
from gscp_tui.ui.remarks import better_is_known
from gscp_tui.ui.session import repeat
from gscp_tui.ui.session.entries import Entry, entries_in
from gscp_tui.ui.session.session import Session
from gscp_tui.ui.view import View, session_of
from gscp_tui.ui.widgets.dialogs import Ask, Notice
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.paths import PickPath, ask_to_save
from gscp_tui.ui.widgets.reader import Reader

_REFUSALS = {
    "export": "There is nothing to export: no cover of the instance as it is has been found",
    "copy": "There is nothing to copy: no cover of the instance as it is has been found",
    "stop": "No run of this instance is going",
    "pause(True)": "No run of this instance is going",
    "resume": "There is no run to resume: it is going, or proven, or not yet started",
    "show_best": "No other run of this instance has done better",
    "undo": "There is no change to undo",
    "redo": "There is no change to redo",
    "partial": "A partial plan is for when a run has found no cover",
}


def tell_left_out(app: App[Any], files: list[Path]) -> None:
    if files:
        app.notify(f"Left out what is not an instance: {listed([file.name for file in files], 4)}")


def solve_all(view: View, settings: Settings) -> None:
    """Queues the runs, and opens the table in which their results arrive."""

    async def work() -> None:
        await app.run_action("view('results')")
        queued = await session.queue_all(settings)
        words = f"Queued {counted(queued.runs, 'run')} of {settings.solver}"
        words += f"; {queued.going:,} had one already" * bool(queued.going)
        if queued.unseen_tables:
            words += f". Read {counted(queued.unseen_tables, 'spreadsheet')} without a preview"
        app.notify(words)
        if queued.skipped:
            app.push_screen(Notice(f"Skipped {counted(len(queued.skipped), 'instance')}", *queued.skipped))

    app, session = view.app, view.session
    attempt(app, "Not queued", work)


def file_stem(label: str) -> str:
    """A name to offer for a new file."""
    return re.sub(r"[\W_]+", "-", re.sub(r"\.\w{2,4}$", "", label)).strip("-")[:60] or "instance"


class SessionPane(Pane):
    """A pane that shows some part of the session."""

    @property
    def session(self) -> Session:
        return session_of(self)

    @property
    def view(self) -> "SolvingView":
        assert isinstance(self.screen, SolvingView)
        return self.screen


class TextPane(SessionPane):
    def __init__(self, title: str) -> None:
        super().__init__(title=title)
        self.reader = Reader()

    def compose(self) -> ComposeResult:
        yield self.reader


class SolvingView(View):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "run", "run", tooltip="Run the solver on this instance"),
        Binding("x", "stop", "stop", tooltip="Stop the run, keeping its best"),
        Binding("P", "partial", "partial plan", tooltip="Partial plan: leave the fewest places empty"),
        Binding("B", "show_best", "best run", tooltip="Show the best run of this instance"),
        Binding("u", "undo", "undo", tooltip="Undo the last edit or what-if change"),
        Binding("U", "redo", "redo", tooltip="Redo the change that was undone"),
        Binding("left_square_bracket", "step_instance(-1)", show=False),
        Binding(
            "right_square_bracket",
            "step_instance(1)",
            "instance",
            key_display="[ ]",
            tooltip="Next instance with ], previous with [",
        ),
        Binding("o", "open", "open", tooltip="Open a file, a spreadsheet or a folder"),
        Binding("e", "export", "export", tooltip="Export the solution as JSON, CSV or xlsx"),
        Binding("y", "copy", "copy", show=False, tooltip="Copy the solution to the clipboard, also over SSH"),
        Binding("w", "save", "save", tooltip="Save the instance as JSON or a workbook"),
        Binding("c", "show_command", "command", show=False, tooltip="Show the command that repeats the run"),
    ]
    COMMANDS_WITHOUT_KEYS: ClassVar = {
        "new_instance": "New instance, from nothing",
        "handout": "Export a handout to print or send",
        "calendars": "Export a calendar for each person",
    }
    REFUSALS: ClassVar = _REFUSALS
    _folder = ""

    def wants_poll(self) -> bool:
        return bool(self.session.watch and self.session.watch.status.state == "running")

    def awaits_news(self) -> bool:
        """A new run's first cover, and the end of a quick one."""
        status = self.session.watch.status if self.session.watch else None
        if status is None or status.state != "running":
            return False
        return status.seconds < (3 if status.cost is None else 1)

    def chosen_settings(self) -> Settings:
        """An ``InputError`` if what the user has typed is not valid."""
        return self.session.settings

    def start(self, paused: bool = False, **changes: Any) -> bool:
        """Starts a run on the current entry, unless something has to be put right first."""
        try:
            settings = self.chosen_settings().changed(**changes)
        except InputError as error:
            self.app.notify(str(error), severity="error")
            return False
        return self.start_with(settings, paused)

    def start_with(self, settings: Settings, paused: bool = False) -> bool:
        entry = self.session.current
        if entry.needs_preview:
            self.preview(entry)
            return False
        if entry.starting:
            return False
        if (watch := entry.watch) and watch.status.active and not (watch.told_to_stop or watch.outdated):
            if watch.info.settings == settings and not (entry.is_stale() or is_edited(settings.spec)):
                self.app.notify("This very run is going. Change a setting for another, or stop it with x")
                return False
            self.app.notify(f"The run {watch.run.id} goes on; 3 lists all runs")
        entry.starting += 1
        attempt(self.app, "Not started", partial(self.session.start, entry, settings, paused))
        self.sync()
        return True

    def order(self, order: Callable[[Run], object], entry: Entry | None = None) -> None:
        attempt(self.app, "Not done", partial(self.session.command, entry or self.session.current, order))

    def preview(self, entry: Entry) -> None:
        """Lets the user check and correct how a spreadsheet is read."""
        from gscp_tui.ui.sheets.preview import ImportPreview

        def read(instance: Instance | None) -> None:
            if instance is not None:
                entry.take_reading(dialog.options, instance)
                self.session.memory.note_opened([entry])
                self.session.select(entry)
                self.run_worker(self.session.read_current)  # type: ignore[arg-type]

        assert entry.path is not None
        dialog = ImportPreview(entry.path, entry.options)
        self.app.push_screen(dialog, read)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        entry, watch = self.session.current, self.session.watch
        if action == "stop":
            return entry.busy
        if action == "partial":
            return bool(watch and not entry.busy and watch.verdict in ("infeasible", "unknown"))
        if action in ("export", "handout", "copy"):
            return bool((answer := entry.answer) and answer.assignment is not None)
        if action == "calendars":
            return bool(self.check_action("export", ()) and watch and watch.instance.is_dated)
        if action == "show_best":
            return better_is_known(entry)
        if action in ("undo", "redo"):
            return (entry.change if action == "undo" else entry.undone) is not None
        if action == "save":
            return entry.instance is not None
        return super().check_action(action, parameters)

    def action_open(self) -> None:
        async def opened(path: Path) -> None:
            entries, left_out = await asyncio.to_thread(entries_in, [path])
            session.add(entries)
            tell_left_out(self.app, left_out)
            entry = session.current
            await session.read_current()
            if entry.needs_preview and entry is session.current and entry.path == path.absolute():
                self.preview(entry)

        def chosen(path: Path | None) -> None:
            if path is not None:
                self._folder = f"{path.parent}/".removeprefix("./").replace("//", "/")
                attempt(self.app, "Not opened", lambda: opened(path))

        session, formats = self.session, "JSON, OR-Library, PACE, CSV, TSV, xlsx or ods; or a folder of them."
        self.app.push_screen(PickPath("Open", formats, self._folder, folders=True), chosen)

    def action_run(self) -> None:
        self.start()

    def action_partial(self) -> None:
        self.start(partial=True)

    def action_stop(self) -> None:
        if watch := self.session.watch:
            watch.told_to_stop = True
        self.order(control.stop)

    def action_show_best(self) -> None:
        attempt(self.app, "Not shown", self.session.show_best)

    def change(self, instance: Instance, words: str, what_if: bool = False) -> None:
        self._stop_superseded()
        self.session.change(instance, words, what_if)

    def action_new_instance(self) -> None:
        async def named(name: str | None) -> None:
            if name is not None:
                self.session.add([Entry(name, None, blank(name))])
                await self.app.run_action("view('instance')")

        ask = Ask("New instance", "Its name:", "untitled", lambda text: checked_name(text, "instance"))
        self.app.push_screen(ask, named)

    def action_undo(self) -> None:
        self._stop_superseded()
        self.session.undo_change()

    def action_redo(self) -> None:
        self._stop_superseded()
        self.session.redo_change()

    def _stop_superseded(self) -> None:
        """Ends the run of a changed copy that is about to leave the list."""
        entry = self.session.current
        if entry.change and entry.source is None and entry.busy:
            self.order(control.stop)

    def action_step_instance(self, step: int) -> None:
        entries = self.session.entries
        self.session.select(entries[(entries.index(self.session.current) + step) % len(entries)])

    def action_export(self, handout: bool = False) -> None:
        if watch := self.session.watch:
            inputs, shown = self.session.current.inputs, watch.shown_result() if watch.page else None
            ask_to_save(
                self.app,
                "Export the solution",
                "A handout is an .xlsx workbook without costs."
                if handout
                else "The ending picks the format: .csv, .xlsx or .json.",
                file_stem(self.session.current.label) + ("-handout.xlsx" if handout else "-solution.csv"),
                lambda path: export(
                    watch.instance,
                    shown or watch.run.result(),
                    path,
                    overwrite=True,
                    inputs=inputs,
                    handout=handout,
                ),
            )

    def action_calendars(self) -> None:
        if not (watch := self.session.watch):
            return
        inputs, shown = self.session.current.inputs, watch.shown_result() if watch.page else None

        def write(folder: Path) -> str:
            calendars = Calendars(watch.instance, shown or watch.run.result(), folder, overwrite=True)
            told = counted(calendars.write(inputs), "calendar")
            return told + f", without what has no times: {listed(calendars.left_out)}" * bool(
                calendars.left_out
            )

        question = "The folder gets an .ics file for each person."
        name = file_stem(self.session.current.label) + "-calendars"
        ask_to_save(self.app, "Export the calendars", question, name, write)

    def action_handout(self) -> None:
        self.action_export(handout=True)

    def action_copy(self) -> None:
        if (watch := self.session.watch) and watch.result:
            copy(
                self.app,
                clipboard_text(watch.instance, watch.shown_result()),
                "the solution",
                "export it with e",
            )

    def action_save(self) -> None:
        entry, instance = self.session.current, self.session.current.instance
        ours = [each.path for each in entry.lineage if each.written_here and each.path]
        inputs = [file for file in entry.inputs if file not in ours]

        def write(path: Path) -> None:
            assert instance is not None
            save(instance, path, overwrite=True, inputs=inputs)
            if (entry.source is None or entry.is_table) and ending(path) not in (".mps", ".lp"):
                self.app.call_from_thread(self.session.saved_as, entry, path.absolute())

        name = file_stem(entry.label) + ("-copy" if entry.source and not entry.is_table else "") + ".json"
        question = "The ending picks the format: .json, or .xlsx for a workbook."
        ask_to_save(self.app, "Save the instance", question, str(ours[-1]) if ours else name, write)

    def action_show_command(self) -> None:
        watch = self.session.watch
        self.app.push_screen(
            _CommandNotice(self.session.current, watch.info.settings if watch else self.session.settings)
        )


class _CommandNotice(Notice):
    """The command line that repeats a run."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("y", "copy", "copy")]

    def __init__(self, entry: Entry, settings: Settings) -> None:
        self._commands = repeat.commands(entry, settings)
        advice = (
            [] if repeat.names_its_instance(entry) else [f"First save it with `w`, as {repeat.UNSAVED}.\n"]
        )
        lines = (plain(line, "bold") for line in self._commands)
        super().__init__("Repeat this run from a shell", *map(hint, advice), *lines)
        self.add_class("wide")

    def action_copy(self) -> None:
        if copy(self.app, " && ".join(self._commands), "the command", "select it with the mouse"):
            self.dismiss(None)
