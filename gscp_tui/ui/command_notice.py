"""The dialog with the command line that repeats a run."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from gscp_tui.display.text import hint, plain
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.clipboard import copy
from gscp_tui.ui.session import repeat
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.widgets.dialogs import Notice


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
