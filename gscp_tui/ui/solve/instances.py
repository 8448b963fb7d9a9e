"""The Instances pane: the list, and the facts of the chosen one."""

import asyncio
from collections import Counter
from pathlib import Path
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.message import Message

from gscp_tui.display.names import Abbreviations
from gscp_tui.display.text import hint, plain, without_folder
from gscp_tui.errors import InputError
from gscp_tui.model.generate import GENERATOR_PARAMETERS, generate
from gscp_tui.model.text import counted, shortened
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.background import attempt
from gscp_tui.ui.solve import standings
from gscp_tui.ui.solve.facts import SKILL_COLUMNS, Facts
from gscp_tui.ui.widgets.dialogs import AskValues, Confirm, Notice
from gscp_tui.ui.widgets.paths import PickPath, ask_to_save
from gscp_tui.ui.widgets.table import LazyTable, Row
from gscp_tui.ui.widgets.text_block import TextBlock
from gscp_tui.ui.workspace.batch import Queued, queue_all
from gscp_tui.ui.workspace.entries import Entry, entries_in
from gscp_tui.ui.workspace.view import WorkspacePane

_ROOMY_FROM = 18
"""Rows in which all the facts leave room for the skills."""


class InstancesPane(WorkspacePane):
    HELP = """
        Your files and the bundled samples. Beside each stands the best cost of all runs of its content, with
        a tick once that is proven optimal. `[` and `]` step through them from any pane. `a` queues them all
        with the Solver pane's settings, and `5` shows and edits the chosen one.

        m groups, n resources and l skills make p constraints, one for each skill that a group needs, and
        (m+1)^n ways to share out the resources. Remark 2 says that a cover needs at least p skills on offer.
        For each skill and level, the table sets the places that its holders can fill against the places to
        be filled, scarcest first. Those after a + are in groups that may be skipped.
    """
    DEFAULT_CSS = """
    InstancesPane {
        #list { height: 2fr; }
        #about { height: 4fr; }
        #facts { max-height: 100%; }
        #skills { margin-top: 1; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("o", "open", "open", tooltip="Open a file, a spreadsheet or a folder"),
        Binding("g", "generate", "generate", tooltip="Generate a random instance"),
        Binding("a", "solve_all", "solve all", tooltip="Queue a run for every listed instance"),
        Binding("L", "screen.tabulate", "table", tooltip="Show the list as a table of results, or as a list"),
        Binding("C", "export_table", "CSV", tooltip="Export the table of results as CSV"),
        Binding("d", "remove", "remove", show=False, tooltip="Take this instance off the list"),
        Binding("right", "focus_table('skills')", "skills", key_display="→", tooltip="Scroll the skills"),
        Binding("left", "focus_table('list')", "list", key_display="←", tooltip="Back to the list"),
    ]

    class AllQueued(Message):
        """The list is about to fill with results."""

    def __init__(self) -> None:
        super().__init__(title="Instances")
        self._list = LazyTable(standings.LIST_COLUMNS, id="list")
        self._facts = TextBlock(id="facts", classes="ruled")
        self._skills = LazyTable(SKILL_COLUMNS, id="skills")
        self._entries: list[Entry] = []
        self._progress = ""
        self._labels: list[str] = []
        self._names = Abbreviations(())
        self._queueing = False
        self._shown: object = None
        self._folder = ""

    def compose(self) -> ComposeResult:
        yield self._list
        with Vertical(id="about"):
            yield self._facts
            yield self._skills

    def point(self) -> bool:
        """Moves only the cursor to the current entry. False if the list itself has changed."""
        if self._entries != self.workspace.entries:
            return False
        here = self._entries.index(self.workspace.current)
        self._list.point_at(here)
        self.set_caption(self._progress, f"{here + 1} of {len(self._entries)}")
        return True

    def sync(self) -> None:
        entries, entry = list(self.workspace.entries), self.workspace.current
        here = entries.index(entry)
        if (labels := [each.label for each in entries]) != self._labels:
            self._labels, self._names = labels, Abbreviations(labels)
        as_table = self._list.size.width >= standings.TABLE_FROM_WIDTH
        self._list.columns = standings.TABLE_COLUMNS if as_table else standings.LIST_COLUMNS
        self._list.show(len(entries), lambda k: self._row(entries[k], as_table), here)
        self._entries, self._progress = entries, _progress(entries) if as_table else ""
        self.point()
        instance = entry.instance
        shown = entry, instance, entry.error, entry.is_table
        if shown == self._shown:
            return
        self._shown = shown
        if instance is None:
            self._facts.show(_why_unread(entry))
            self._skills.show_rows([])
        else:
            facts = Facts(instance)
            width, cramped = self._facts.size.width or self.size.width or 30, self.size.height < _ROOMY_FROM
            self._facts.show(*facts.lines(width, cramped))
            self._skills.show(facts.rows, facts.skill_row, 0)

    def _row(self, entry: Entry, as_table: bool) -> Row:
        cells = standings.table_cells(entry) if as_table else [standings.list_cell(entry)]
        return [self._names.cell(entry.label), *cells]

    def on_resize(self) -> None:
        self._shown = None
        self.call_after_refresh(self.sync)

    def on_lazy_table_highlighted(self, event: LazyTable.Highlighted) -> None:
        if event.table is self._list:
            self.workspace.select(self.workspace.entries[event.index])

    def on_lazy_table_selected(self, event: LazyTable.Selected) -> None:
        if event.table is self._list and self.workspace.current.is_table:
            self.view.preview(self.workspace.current)
        elif event.table is self._list:
            self.view.action_next_pane(1)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "focus_table":
            return self._skills.has_focus == (parameters[0] == "list") and self._skills.size.height > 0
        return action != "remove" or len(self.workspace.entries) > 1

    def action_solve_all(self) -> None:
        workspace, app = self.workspace, self.app

        def after_each(entry: Entry) -> None:
            if entry is not workspace.current:
                entry.release()
            workspace.survey_soon()

        async def queued(settings: Settings) -> None:
            self._queueing = True
            try:
                outcome = await asyncio.to_thread(queue_all, list(workspace.entries), settings, after_each)
            finally:
                self._queueing = False
            workspace.on_change()
            app.notify(_told(outcome, settings))
            if outcome.skipped:
                app.push_screen(
                    Notice(f"Skipped {counted(len(outcome.skipped), 'instance')}", *outcome.skipped)
                )

        try:
            settings = self.view.chosen_settings()
        except InputError as error:
            app.notify(str(error), severity="error")
            return
        self.post_message(self.AllQueued())
        if not self._queueing:
            attempt(app, "Not queued", lambda: queued(settings))

    def action_export_table(self) -> None:
        def write(path: Path) -> None:
            for entry in entries:
                if entry.is_stale():
                    workspace.read(entry)
            workspace.survey.look(entries)
            standings.write_csv(entries, path)

        workspace, entries = self.workspace, list(self.workspace.entries)
        ask_to_save(self.app, "Export the table", "A row for each listed instance:", "results.csv", write)

    def action_remove(self) -> None:
        entry = self.workspace.current
        if entry.source or not entry.draft:
            self.workspace.remove(entry)
            return
        ask = Confirm("Remove", f"{shortened(entry.label)} is not saved. Discard it for good?")
        self.app.push_screen(ask, lambda yes: self.workspace.remove(entry) if yes else None)

    def action_focus_table(self, name: str) -> None:
        self.screen.set_focus(self._list if name == "list" else self._skills)

    def action_open(self) -> None:
        async def opened(path: Path) -> None:
            self.workspace.add(await asyncio.to_thread(entries_in, [path]))
            entry = self.workspace.current
            await self.workspace.read_current()
            if (
                entry.is_table
                and entry.options is None
                and entry is self.workspace.current
                and entry.path == path.absolute()
            ):
                self.view.preview(entry)

        def chosen(path: Path | None) -> None:
            if path is not None:
                self._folder = f"{path.parent}/".removeprefix("./").replace("//", "/")
                attempt(self.app, "Not opened", lambda: opened(path))

        formats = "JSON, OR-Library, PACE, CSV, TSV, xlsx or ods; or a folder of them."
        self.app.push_screen(PickPath("Open", formats, self._folder, folders=True), chosen)

    def action_generate(self) -> None:
        preferences = self.workspace.preferences

        async def generated(values: dict[str, Any]) -> None:
            instance = await asyncio.to_thread(generate, **values)
            self.workspace.add([Entry(instance.name, None, instance, generated=values)])

        def chosen(values: dict[str, Any] | None) -> None:
            if values is not None:
                preferences.generator = values
                preferences.save()
                attempt(self.app, "Not generated", lambda: generated(values))

        self.app.push_screen(
            AskValues("Generate an instance", GENERATOR_PARAMETERS, preferences.generator), chosen
        )


def _progress(entries: list[Entry]) -> str:
    states = Counter(standings.state_of(entry, entry.known) for entry in entries if entry.runs or entry.watch)
    return ", ".join(
        f"{states[state]:,} {state}" for state in ("optimal", "running", "queued") if states[state]
    )


def _told(queued: Queued, settings: Settings) -> str:
    words = f"Queued {counted(queued.runs, 'run')} of {settings.solver}"
    words += f"; {queued.going:,} had one already" * bool(queued.going)
    if queued.unseen_tables:
        words += f". Read {counted(queued.unseen_tables, 'spreadsheet')} unseen: enter on one shows how"
    return words + ". 3 and then X stops them" * (queued.runs > 1)


def _why_unread(entry: Entry) -> Text:
    if entry.error:
        return plain(without_folder(entry.error), "red")
    if entry.is_table and entry.options is None:
        return hint("A spreadsheet. Press `enter` to see how it is read, and to correct that.")
    return Text("Reading…\n\n\n", "dim")
