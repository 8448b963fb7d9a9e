"""Dialogs for choosing a file to read or to write."""

import asyncio
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.text import plain
from gscp_tui.errors import InputError
from gscp_tui.model.text import natural_order
from gscp_tui.ui.background import attempt
from gscp_tui.ui.widgets.dialogs import Ask, Confirm, Dialog, TextField
from gscp_tui.ui.widgets.table import LazyTable
from gscp_tui.ui.widgets.text_block import TextBlock

_THIS_FOLDER = "./"


def typed_path(text: str) -> Path:
    if not text or "\0" in text:
        raise InputError("type the name of a file")
    return Path(os.path.expanduser(text))  # noqa: PTH111 - Path.expanduser raises for an unknown user


class PickPath(Dialog[Path]):
    """Gives an existing file, typed or picked from the list; with ``folders``, a folder will do too."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "open", priority=True),
        Binding("tab", "complete", "complete", priority=True),
        Binding("down", "move(1)", "move", key_display="↑↓"),
        Binding("up", "move(-1)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("pageup", "move(-10)", show=False),
    ]

    def __init__(
        self, title: str, question: str = "", start: str = "", folders: bool = False, ending: str = ""
    ) -> None:
        super().__init__(title, "tall")
        self._question, self._folders, self._ending = question, folders, ending
        self._field = TextField(start, "Type a path, or pick one below")
        self._table = LazyTable(empty="No such file here.", classes="active")
        self._table.can_focus = False
        self._names: list[str] = []
        self._listed: str | None = None

    def body(self) -> ComposeResult:
        if self._question:
            yield TextBlock(plain(self._question, "dim"))
        yield self._field
        yield self._table

    def on_mount(self) -> None:
        self._list()

    def on_input_changed(self) -> None:
        self._list()

    def _split(self) -> tuple[str, str]:
        folder, slash, start = self._field.value.rpartition("/")
        return folder + slash, start

    def _list(self) -> None:
        if self._listed == self._field.value:
            return
        self._listed = self._field.value
        folder, start = self._split()
        try:
            with os.scandir(typed_path(folder or ".")) as entries:
                found = [entry.name + "/" * entry.is_dir() for entry in entries] + ["../"]
        except (OSError, InputError):
            found = []
        names = [
            name
            for name in found
            if start.casefold() in name.casefold() and name.endswith(("/", self._ending))
        ]
        names = [name for name in names if start.startswith(".") or not name.startswith(".") or name == "../"]
        names.sort(
            key=lambda n: (n.rstrip("/") != start, not n.startswith(start), n[-1] != "/", natural_order(n))
        )
        self._names = [_THIS_FOLDER] * (self._folders and not start and bool(found)) + names
        self._table.show(len(self._names), self._row, 0)
        self.complain()

    def _row(self, k: int) -> list[Any]:
        name = self._names[k]
        label = "./  (this whole folder)" if name == _THIS_FOLDER else name
        return [plain(label, "bold blue" if name.endswith("/") else "")]

    def on_lazy_table_selected(self) -> None:
        self.action_accept()

    def action_move(self, rows: int) -> None:
        self._list()
        self._table.action_move(rows)

    def action_complete(self) -> None:
        self._list()
        if self._names and (name := self._names[self._table.cursor]) != _THIS_FOLDER:
            self._field.value = self._split()[0] + name
            self._field.cursor_position = len(self._field.value)

    def action_accept(self) -> None:
        self._list()
        name = self._names[self._table.cursor] if self._names else None
        if name is None and os.path.isfile(self._field.value):  # noqa: PTH113 - in a folder that cannot be listed
            self.dismiss(Path(self._field.value))
        elif name is None:
            self.complain(f"{self._field.value}: there is no such file")
        elif name.endswith("/") and name != _THIS_FOLDER:
            self.action_complete()
        else:
            self.dismiss(typed_path(self._split()[0] + name))


def ask_to_save(
    app: App[Any], title: str, question: str, name: str, write: Callable[[Path], str | None]
) -> None:
    """Asks where, asks again before replacing a file, then calls ``write`` in a thread and reports.

    If ``write`` returns text, the report includes it.
    """

    async def work(path: Path) -> None:
        note = await asyncio.to_thread(write, path)
        app.notify(f"Saved {path}" + (f"; {note}" if note else ""))

    def start(path: Path) -> None:
        attempt(app, "Not saved", lambda: work(path))

    def chosen(path: Path | None) -> None:
        if path is not None and os.path.lexists(path):
            what = "its files of the same names" if os.path.isdir(path) else "it"  # noqa: PTH112 - never raises
            again = Confirm(title, f"{path} exists. Replace {what}?")
            app.push_screen(again, lambda yes: start(path) if yes else None)
        elif path is not None:
            start(path)

    app.push_screen(Ask(title, question, name, typed_path), chosen)
