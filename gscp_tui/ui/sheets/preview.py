"""The dialog that shows how a spreadsheet is read, before it becomes an instance."""

import asyncio
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.text import plain
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import save_recipe
from gscp_tui.formats.tables.grid import Remark
from gscp_tui.formats.tables.guess.sheets import GroupsMissing
from gscp_tui.formats.tables.roles import ROLES, SUBJECTS, TITLES, title
from gscp_tui.formats.tables.table import LISTS
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted, shortened
from gscp_tui.ui.sheets.attempt import (
    SETTINGS,
    Attempt,
    answer_label,
    attempt,
    complaints,
    first_question,
    in_keys,
    setting_values,
    with_role,
    with_settings,
)
from gscp_tui.ui.widgets.dialogs import AskValues, Choose, Dialog
from gscp_tui.ui.widgets.paths import PickPath, ask_to_save
from gscp_tui.ui.widgets.table import ColumnSpec, LazyTable, Row
from gscp_tui.ui.widgets.text_block import TextBlock

_COLUMNS = (
    ColumnSpec("Table", 9),
    ColumnSpec("Column", 12, grow=1),
    ColumnSpec("Read as", 20, grow=1),
    ColumnSpec("First cells", 10, grow=4),
)
_COLOURS = {"name": "bold", "cost": "yellow", "ignore": "dim", "id": "dim"}
_NOTES_SHOWN = 3
_LINES_A_QUESTION = 3


class ImportPreview(Dialog[Instance]):
    """Gives the instance once the user accepts it. ``options`` then holds what they chose."""

    DEFAULT_CSS = """
    ImportPreview LazyTable { height: 1fr; min-height: 2; margin: 1 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "answer/import", priority=True),
        Binding("asterisk", "role", "column"),
        Binding("equals_sign", "settings", "settings"),
        Binding("o", "groups", "groups"),
        Binding("w", "save", "recipe"),
        Binding("ctrl+r", "read", "reread"),
    ]

    def __init__(self, path: Path, options: ReadOptions | None = None) -> None:
        super().__init__(f"Import {path.name}", "full")
        self.path, self.options = path, options or ReadOptions()
        self._attempt = Attempt()
        self._columns = self._attempt.columns()
        self._sources, self._verdict, self._table = TextBlock(), TextBlock(), LazyTable(_COLUMNS, "")

    def body(self) -> ComposeResult:
        yield self._sources
        yield self._table
        yield self._verdict

    def on_mount(self) -> None:
        self._read(ask_for_groups=True)

    def action_read(self) -> None:
        self._read()

    def _read(self, options: ReadOptions | None = None, ask_for_groups: bool = False) -> None:
        self.options = options or self.options
        self._attempt.instance = self._attempt.error = None  # out of date, and must not be accepted meanwhile
        self._verdict.show(plain("Reading...", "dim"))
        self.complain()

        async def work() -> None:
            self._attempt = await asyncio.to_thread(attempt, self.path, self.options)
            self._show()
            if ask_for_groups and isinstance(self._attempt.error, GroupsMissing):
                self.action_groups()

        self.run_worker(work, exclusive=True)  # type: ignore[arg-type]

    def _corrected(self, options: ReadOptions | None) -> None:
        if options is not None:
            self._read(options)

    def _show(self) -> None:
        made = self._attempt
        self._columns = made.columns()
        self._table.show(len(self._columns), self._row)
        self._sources.show(
            *(plain(title(table, Path(table.grid.file).name), "dim") for table in made.tables())
        )
        asked, most = complaints(made.error), max(2, (self.size.height - 12) // _LINES_A_QUESTION)
        if len(asked) > most:
            asked[most:] = [f"and {counted(len(asked) - most, 'more question')}"]
        self._verdict.show(*(self._notes() if len(asked) < max(2, most - 1) else ()), *self._outcome())
        self.complain(*asked)

    def _notes(self) -> list[Text]:
        roster = self._attempt.roster
        notes = [note for table in self._attempt.tables() if roster for note in roster.notes(table)]
        notes.sort(key=lambda note: not note.warning)
        most = max(_NOTES_SHOWN, self.size.height // 5)
        if len(notes) > most:
            notes[most - 1 :] = [Remark(f"and {counted(len(notes) - most + 1, 'more note')}")]
        return [plain(in_keys(note), "yellow" if note.warning else "") for note in notes]

    def _outcome(self) -> list[Text]:
        if (instance := self._attempt.instance) is None:
            return []
        sizes = counted(instance.n, "resource"), counted(instance.m, "group"), counted(instance.p, "need")
        ready = plain(f"{', '.join(sizes)}. Enter imports them.", "bold green")
        reason = self._attempt.no_cover
        return [plain(shortened(f"No cover exists: {reason}", 220), "yellow"), ready] if reason else [ready]

    def _row(self, k: int) -> Row:
        table, column = self._columns[k]
        role = ROLES[table.kind][column.role] if column.role else "not read yet"
        if column.role == "cost" and column.subject:
            role = f"cost for {column.subject}"
        elif column.role not in LISTS and column.subject in SUBJECTS.get(column.role, ()):
            role += f" ({column.subject})"
        colour = _COLOURS.get(column.role, "cyan") if column.role else "dim"
        if table.reference(column) in table.questions:
            role, colour = "in question", "bold red"
        elif column.role == "ignore" and column.settled:
            role = "chooses rows or pairs"
        return [
            plain(TITLES[table.kind] if column is table.columns[0] else "", "bold"),
            Text.assemble((f"{table.reference(column):<2} ", "dim"), plain(column.heading)),
            plain(role + " *" * column.chosen, colour),
            plain(" | ".join(shortened(value, 40) or " " for value in column.values[:12]), "dim"),
        ]

    def on_lazy_table_selected(self) -> None:
        self.action_role()

    def action_role(self) -> None:
        if not self._columns or self._attempt.roster is None:
            return
        table, column = self._columns[self._table.cursor]
        if table.kind == "pair":
            return
        choices: dict[str | None, str] = {**ROLES[table.kind], None: "automatic"}  # type: ignore[dict-item]
        for role in (each for each in ROLES[table.kind] if each not in LISTS):
            meaning = ROLES[table.kind][role]
            choices |= {f"{role}:{each}": f"{meaning} ({each})" for each in SUBJECTS.get(role, ())}
        if table.kind == "resource":
            choices |= {f"cost:{group}": f"cost for {group}" for group in self._attempt.roster.group_names}
        roles = list(choices)

        def chosen(k: int | None) -> None:
            if k is not None:
                self._read(with_role(self.options, table, column, roles[k]))

        now = exact if (exact := f"{column.role}:{column.subject}") in roles else column.role
        cursor = roles.index(now) if now in roles else 0
        self.app.push_screen(
            Choose(f"Read {table.label(column)} as", list(choices.values()), cursor=cursor), chosen
        )

    def action_settings(self) -> None:
        values = setting_values(self.options)
        form = AskValues("How to read it", SETTINGS, values, lambda given: with_settings(self.options, given))
        self.app.push_screen(form, self._corrected)

    def action_groups(self) -> None:
        def chosen(path: Path | None) -> None:
            if path is not None:
                self._read(
                    replace(self.options, groups=path, needs=None, groups_columns={}, groups_sheet=None)
                )

        question = f"{self.path.name} lists the resources. Which file lists the groups and their needs?"
        self.app.push_screen(PickPath("Table of groups", question, f"{self.path.parent}/"), chosen)

    def action_accept(self) -> None:
        if self._attempt.instance is not None:
            self.dismiss(self._attempt.instance)
        elif isinstance(self._attempt.error, GroupsMissing):
            self.action_groups()
        elif question := first_question(self._attempt.error):
            answers = question.answers

            def chosen(k: int | None) -> None:
                if k is not None:
                    self._read(self.options.answered(answers[k]))

            self.app.push_screen(
                Choose("Answer the first question", list(map(answer_label, answers))), chosen
            )

    def action_save(self) -> None:
        roster = self._attempt.roster
        if self._attempt.instance is None:
            self.app.notify("A recipe can be saved once no question is open.")
            return
        ask_to_save(
            self.app,
            "Save the recipe",
            "Where? To use it later, name it under 'recipe' in the settings, or give --recipe.",
            str(self.path.with_suffix(".toml")),
            lambda target: save_recipe(target, self.path, self.options, roster, overwrite=True),
        )
