"""The Instances pane: the list, and the facts of the chosen one."""

import asyncio
from pathlib import Path
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical

from gscp_tui.model.generate import GENERATOR_PARAMETERS, generate
from gscp_tui.ui.background import attempt
from gscp_tui.ui.names import Abbreviations
from gscp_tui.ui.solve.facts import SKILL_COLUMNS, Facts
from gscp_tui.ui.text import STATE_STYLES, brief, hint, number, plain, without_folder
from gscp_tui.ui.widgets.dialogs import AskValues
from gscp_tui.ui.widgets.paths import PickPath
from gscp_tui.ui.widgets.table import ColumnSpec, LazyTable
from gscp_tui.ui.widgets.text_block import TextBlock
from gscp_tui.ui.workspace.entries import Entry, entries_in
from gscp_tui.ui.workspace.view import WorkspacePane


class InstancesPane(WorkspacePane):
    HELP = """
        Your files and the bundled samples. Beside each stands the best cost of its latest run, with a tick
        once that is proven optimal. `[` and `]` step through them from any pane.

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
        Binding("right", "focus_table('skills')", "skills", key_display="→", tooltip="Scroll the skills"),
        Binding("left", "focus_table('list')", "list", key_display="←", tooltip="Back to the list"),
    ]

    def __init__(self) -> None:
        super().__init__(title="Instances")
        self._list = LazyTable(
            [ColumnSpec(width=10, grow=1), ColumnSpec(width=9, right=True, optional=1)], id="list"
        )
        self._facts = TextBlock(id="facts", classes="ruled")
        self._skills = LazyTable(SKILL_COLUMNS, id="skills")
        self._listed: object = None
        self._shown: object = None
        self._folder = ""

    def compose(self) -> ComposeResult:
        yield self._list
        with Vertical(id="about"):
            yield self._facts
            yield self._skills

    def sync(self) -> None:
        entries, entry = list(self.workspace.entries), self.workspace.current
        here = entries.index(entry)
        listed = entries, here, [_outcome(each) for each in entries if each.watch or each is entry]
        if listed != self._listed:
            self._listed, names = listed, Abbreviations(each.label for each in entries)
            self._list.show(
                len(entries), lambda k: [names.cell(entries[k].label), _outcome(entries[k])], here
            )
        self.set_caption(foot=f"{here + 1} of {len(entries)}")
        instance = entry.instance or (entry.watch.instance if entry.watch and not entry.error else None)
        shown = entry, instance, entry.error, entry.is_table
        if shown == self._shown:
            return
        self._shown = shown
        if instance is None:
            self._facts.show(_why_unread(entry))
            self._skills.show_rows([])
        else:
            facts = Facts(instance)
            self._facts.show(*facts.lines(self._facts.size.width or self.size.width or 30))
            self._skills.show(facts.rows, facts.skill_row, 0)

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
        return action != "focus_table" or self._skills.has_focus == (parameters[0] == "list")

    def action_focus_table(self, name: str) -> None:
        self.screen.set_focus(self._list if name == "list" else self._skills)

    def action_open(self) -> None:
        async def opened(path: Path) -> None:
            self.workspace.add(await asyncio.to_thread(entries_in, [path]))
            entry = self.workspace.current
            await self.workspace.read_current()
            if entry.is_table and entry is self.workspace.current and entry.path == path.absolute():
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


def _outcome(entry: Entry) -> Text:
    if entry.watch is None:
        return Text("bad file", "red") if entry.error else Text("unsaved" if not entry.source else "", "dim")
    status, verdict = entry.watch.status, entry.watch.verdict
    if status.active or status.state == "failed":
        return Text(status.state, STATE_STYLES.get(status.state, ""))
    if verdict in ("optimal", "feasible"):
        cost = number(status.cost) if len(number(status.cost)) <= 7 else brief(status.cost)
        return Text(cost + (" ✓" if verdict == "optimal" else "  "), "green")
    return Text("no cover" if verdict == "infeasible" else verdict, STATE_STYLES[verdict])


def _why_unread(entry: Entry) -> Text:
    if entry.error:
        return plain(without_folder(entry.error), "red")
    if entry.is_table:
        return hint("A spreadsheet. Press `enter` to see how it is read, and to correct that.")
    return Text("Reading…\n\n\n", "dim")
