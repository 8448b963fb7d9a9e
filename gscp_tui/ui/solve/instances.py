"""The Instances pane: the list, with the best known cost of each."""

import asyncio
from functools import partial
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.names import Abbreviations
from gscp_tui.display.text import STATE_STYLES, brief, fit, number
from gscp_tui.model.generator.generate import GENERATOR_PARAMETERS, generate
from gscp_tui.model.text import shortened
from gscp_tui.ui.background import attempt
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.dialogs import AskValues, Confirm
from gscp_tui.ui.widgets.table import LazyTable, Row


class InstancesPane(SessionPane):
    HELP = """
        Your files, then the bundled samples. Beside each stands the best known cost, with a tick once that is
        proven optimal. `[` and `]` step through them from any pane, and `5` shows and edits the chosen one.

        `a` solves all your own instances with the Solver pane's settings, and opens the table of results.
        With the cursor on a sample, it solves all the samples.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("g", "generate", "generate", tooltip="Generate a random instance"),
    ]
    COMMANDS_WITHOUT_KEYS: ClassVar = {"remove": "Take this instance off the list"}

    def __init__(self) -> None:
        super().__init__(title="Instances")
        self._list = LazyTable(id="list")
        self._entries: list[Entry] = []
        self._labels: list[str] = []
        self._names = Abbreviations(())
        self._has_own = False

    def compose(self) -> ComposeResult:
        yield self._list

    def point(self) -> bool:
        """Moves only the cursor to the current entry. False if the list itself has changed."""
        if self._entries != self.session.entries:
            return False
        here = self._entries.index(self.session.current)
        self._list.point_at(here)
        self.set_caption("", f"{here + 1} of {len(self._entries)}")
        return True

    def sync(self) -> None:
        self._entries = entries = list(self.session.entries)
        if (labels := [each.label for each in entries]) != self._labels:
            self._labels, self._names = labels, Abbreviations(labels)
            self._has_own = not all(each.is_sample for each in entries)
        self._list.show(len(entries), lambda k: self._row(entries[k]), entries.index(self.session.current))
        self.point()

    def _row(self, entry: Entry) -> Row:
        return [partial(self._line, entry)]

    def _line(self, entry: Entry, width: int) -> Text:
        """The name takes all the room that the result leaves."""
        state, known = entry.state, entry.results.best_known
        if state in ("optimal", "feasible"):
            cost = number(known.cost) if len(number(known.cost)) <= 9 else brief(known.cost)
            cell = Text(f"{cost} ✓", "green") if known.proven else Text(f"{cost}  ")
        else:
            words = {"infeasible": "no cover", "": "sample" * (self._has_own and entry.is_sample)}
            cell = Text(words.get(state, state), STATE_STYLES.get(state, "dim"))
        room = max(min(width, 8), width - cell.cell_len - 1)
        return Text.assemble(fit(self._names.cell(entry.label)(room), room), " " * bool(cell), cell)

    def on_lazy_table_highlighted(self, event: LazyTable.Highlighted) -> None:
        self.session.select(self.session.entries[event.index])

    def on_lazy_table_selected(self) -> None:
        if self.session.current.is_table:
            self.view.preview(self.session.current)
        else:
            self.view.action_next_pane(1)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "remove" or len(self.session.entries) > 1

    def action_remove(self) -> None:
        entry = self.session.current
        if entry.source or not entry.draft:
            self.session.remove(entry)
            return
        ask = Confirm("Remove", f"{shortened(entry.label)} is not saved. Discard it for good?")
        self.app.push_screen(ask, lambda yes: self.session.remove(entry) if yes else None)

    def action_generate(self) -> None:
        preferences = self.session.preferences

        async def generated(values: dict[str, Any]) -> None:
            instance = await asyncio.to_thread(generate, **values)
            self.session.add([Entry(instance.name, None, instance, generated=values)])

        def chosen(values: dict[str, Any] | None) -> None:
            if values is not None:
                preferences.generator = values
                preferences.save()
                attempt(self.app, "Not generated", lambda: generated(values))

        self.app.push_screen(
            AskValues("Generate an instance", GENERATOR_PARAMETERS, preferences.generator), chosen
        )
