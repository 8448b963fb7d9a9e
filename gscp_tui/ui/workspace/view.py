"""The keys that the Solve and Solution views share: run, stop, step through instances, export."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.dom import DOMNode

from gscp_tui.errors import InputError
from gscp_tui.formats.export import clipboard_text, export
from gscp_tui.formats.writing import save
from gscp_tui.model.instance import Instance
from gscp_tui.runs.client import control
from gscp_tui.runs.store.folder import Run
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.background import attempt
from gscp_tui.ui.clipboard import copy
from gscp_tui.ui.text import hint, plain
from gscp_tui.ui.widgets.dialogs import Notice
from gscp_tui.ui.widgets.keys import actions_of
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.paths import ask_to_save
from gscp_tui.ui.widgets.view import View
from gscp_tui.ui.workspace import repeat
from gscp_tui.ui.workspace.entries import Entry
from gscp_tui.ui.workspace.state import Workspace

_REFUSALS = {
    "export": "There is nothing to export: no cover has been found",
    "copy": "There is nothing to copy: no cover has been found",
    "stop": "No run of this instance is going",
    "pause": "No run of this instance is going",
    "resume": "There is no run to resume: it is going, or proven, or not yet started",
    "partial": "A partial plan is for when a run has found no cover",
}


def workspace_of(node: DOMNode) -> Workspace:
    return node.app.workspace  # type: ignore[attr-defined]


def file_stem(label: str) -> str:
    """A name to offer for a new file."""
    return re.sub(r"[\W_]+", "-", re.sub(r"\.\w{2,4}$", "", label)).strip("-")[:60] or "instance"


class WorkspacePane(Pane):
    """A pane that shows some part of the workspace."""

    @property
    def workspace(self) -> Workspace:
        return workspace_of(self)

    @property
    def view(self) -> "WorkspaceView":
        assert isinstance(self.screen, WorkspaceView)
        return self.screen

    def sync(self) -> None:
        """Called whenever the workspace may have changed."""


class CommandNotice(Notice):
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


class WorkspaceView(View):
    RUN_KEYS: ClassVar[list[BindingType]] = [
        Binding("r", "run", "run", tooltip="Run the solver on this instance"),
        Binding("x", "stop", "stop", tooltip="Stop the run, keeping its best"),
        Binding("P", "partial", "partial plan", tooltip="Partial plan: leave the fewest places empty"),
    ]
    BINDINGS: ClassVar[list[BindingType]] = [
        *RUN_KEYS,
        Binding("left_square_bracket", "step_instance(-1)", show=False),
        Binding(
            "right_square_bracket",
            "step_instance(1)",
            "instance",
            key_display="[ ]",
            tooltip="Next instance with ], previous with [",
        ),
        Binding("e", "export", "export", tooltip="Export the solution as JSON, CSV or xlsx"),
        Binding("y", "copy", "copy", tooltip="Copy the solution to the clipboard, also over SSH"),
        Binding("w", "save", "save", tooltip="Save the instance as JSON"),
        Binding("c", "show_command", "command", tooltip="Show the command line that repeats the run"),
    ]

    @property
    def workspace(self) -> Workspace:
        return workspace_of(self)

    def sync(self) -> None:
        for pane in self.query(WorkspacePane):
            pane.sync()
        self.refresh_bindings()

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        self.sync()

    def wants_poll(self) -> bool:
        return self.workspace.wants_poll()

    async def poll(self) -> None:
        await self.workspace.poll()

    def chosen_settings(self) -> Settings:
        """An ``InputError`` if what the user has typed is not valid."""
        return self.workspace.settings

    def start(self, paused: bool = False, **changes: Any) -> bool:
        """Starts a run on the current entry, unless something has to be put right first."""
        entry = self.workspace.current
        try:
            settings = self.chosen_settings().changed(**changes)
            if entry.instance is not None and entry.source is None:  # a file may have changed since
                settings.spec.check_takes(entry.instance)
        except InputError as error:
            self.app.notify(str(error), severity="error")
            return False
        if entry.is_table and entry.instance is None:
            self.preview(entry)
            return False
        if entry.starting:
            return False
        if (watch := entry.watch) and watch.status.active and not watch.told_to_stop:
            if watch.info.settings == settings:
                self.app.notify("This very run is going. Change a setting for another, or stop it with x")
                return False
            self.app.notify(f"The run {watch.run.id} goes on; 3 lists all runs")
        entry.starting += 1
        attempt(self.app, "Not started", partial(self.workspace.start, entry, settings, paused))
        self.sync()
        return True

    def order(self, order: Callable[[Run], None], entry: Entry | None = None) -> None:
        attempt(self.app, "Not done", partial(self.workspace.command, entry or self.workspace.current, order))

    def preview(self, entry: Entry) -> None:
        """Lets the user check and correct how a spreadsheet is read."""
        from gscp_tui.ui.sheets.preview import ImportPreview

        def read(instance: Instance | None) -> None:
            if instance is not None:
                entry.instance, entry.options, entry.watch = instance, dialog.options, None
                self.workspace.select(entry)

        assert entry.path is not None
        dialog = ImportPreview(entry.path, entry.options)
        self.app.push_screen(dialog, read)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        entry, watch = self.workspace.current, self.workspace.watch
        if action == "stop":
            return entry.busy
        if action == "partial":
            return bool(watch and not entry.busy and watch.verdict in ("infeasible", "unknown"))
        if action in ("export", "copy"):
            return bool(watch and watch.result and watch.result.assignment is not None)
        if action == "save":
            return entry.instance is not None
        return super().check_action(action, parameters)

    async def on_key(self, event: events.Key) -> None:
        """A pane's keys work from the other panes too, and a key that cannot act yet says why."""
        if event.key in self.active_bindings:
            return
        for action in actions_of([self, *self.query(WorkspacePane)], only_possible=False):
            if action.binding.key == event.key and event.is_printable:
                if not await self.app.run_action(action.binding.action, action.node) and (
                    why := _REFUSALS.get(action.binding.action)
                ):
                    self.app.notify(why, severity="warning")
                return

    def action_run(self) -> None:
        self.start()

    def action_partial(self) -> None:
        self.start(partial=True)

    def action_stop(self) -> None:
        if watch := self.workspace.watch:
            watch.told_to_stop = True
        self.order(control.stop)

    def action_step_instance(self, step: int) -> None:
        entries = self.workspace.entries
        self.workspace.select(entries[(entries.index(self.workspace.current) + step) % len(entries)])

    def action_export(self) -> None:
        if watch := self.workspace.watch:
            inputs = self.workspace.current.inputs
            ask_to_save(
                self.app,
                "Export the solution",
                "The ending picks the format: .csv, .xlsx or .json.",
                f"{file_stem(self.workspace.current.label)}-solution.csv",
                lambda path: export(watch.instance, watch.run.result(), path, overwrite=True, inputs=inputs),
            )

    def action_copy(self) -> None:
        if (watch := self.workspace.watch) and watch.result:
            copy(self.app, clipboard_text(watch.instance, watch.result), "the solution", "export it with e")

    def action_save(self) -> None:
        entry, inputs = self.workspace.current, self.workspace.current.inputs

        def write(path: Path) -> None:
            assert instance is not None
            save(instance, path, overwrite=True, inputs=inputs)
            if entry.source is None or entry.is_table:
                entry.source, entry.read_from = str(path.absolute()), tuple(inputs)
                entry.is_table, entry.options = False, None

        instance = entry.instance
        name = file_stem(entry.label) + ("-copy" if entry.source and not entry.is_table else "")
        ask_to_save(self.app, "Save the instance", "As JSON:", f"{name}.json", write)

    def action_show_command(self) -> None:
        watch = self.workspace.watch
        self.app.push_screen(
            CommandNotice(self.workspace.current, watch.info.settings if watch else self.workspace.settings)
        )
