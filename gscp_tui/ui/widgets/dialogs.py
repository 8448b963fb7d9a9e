"""Dialogs. Show one with ``app.push_screen(dialog, callback)``; Escape dismisses any with None."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, TypeVar

from rich.console import RenderableType
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input

from gscp_tui.display.text import plain
from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.ui.textual_private import dimmed
from gscp_tui.ui.widgets.form import Form
from gscp_tui.ui.widgets.keys import KeyBar
from gscp_tui.ui.widgets.reader import Paragraph, Reader
from gscp_tui.ui.widgets.table import ColumnSpec, LazyTable, Row
from gscp_tui.ui.widgets.text_block import TextBlock

Answer = TypeVar("Answer")


class TextField(Input):
    """One line of text, with a cursor that does not blink and so sends nothing."""

    def __init__(self, value: str = "", placeholder: str = "", selected: bool = False, **widget: Any) -> None:
        super().__init__(value, placeholder, compact=True, select_on_focus=selected, **widget)
        self.cursor_blink = False


class Dialog(ModalScreen[Answer | None]):
    """A titled box with its keys at the foot. Override ``body``; the class ``tall`` fills the height."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel", "close")]

    def __init__(self, title: str, classes: str = "") -> None:
        super().__init__(classes=classes)
        self._title = title

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title = plain(self._title)
            yield from self.body()
            yield TextBlock(id="complaint")
            yield KeyBar()

    def render(self) -> RenderableType:
        behind = super().render()
        return dimmed(behind) if self.app.native_ansi_color else behind

    def complain(self, *errors: object) -> None:
        """Says what is wrong, inside the dialog; with no argument, takes it back."""
        self.query_one("#complaint", TextBlock).show(*(plain(each, "bold red") for each in errors if each))

    def action_cancel(self) -> None:
        self.dismiss(None)


class Notice(Dialog[None]):
    """Something to read, which scrolls if it is long."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,q,question_mark", "cancel", show=False)]

    def __init__(self, title: str, *paragraphs: Paragraph | str, error: bool = False) -> None:
        super().__init__(title, "error" if error else "")
        self._paragraphs = [plain(each) if isinstance(each, str) else each for each in paragraphs]

    def body(self) -> ComposeResult:
        yield Reader(*self._paragraphs)


class Confirm(Dialog[bool]):
    """Gives True only for ``y``."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("y", "yes", "yes"), Binding("n", "cancel", "no")]

    def __init__(self, title: str, question: str) -> None:
        super().__init__(title)
        self._question = question

    def body(self) -> ComposeResult:
        yield TextBlock(plain(self._question))

    def action_yes(self) -> None:
        self.dismiss(True)


class Ask(Dialog[Any]):
    """Asks for a line of text, and gives ``convert(text)``. An ``InputError`` from that keeps it open."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "accept", "accept", priority=True)]

    def __init__(
        self, title: str, question: str, value: str = "", convert: Callable[[str], Any] = str
    ) -> None:
        super().__init__(title)
        self._question, self._value, self._convert = question, value, convert

    def body(self) -> ComposeResult:
        yield TextBlock(plain(self._question))
        yield TextField(self._value, selected=True)

    def on_input_changed(self) -> None:
        self.complain()

    def action_accept(self) -> None:
        try:
            self.dismiss(self._convert(self.query_one(TextField).value.strip()))
        except InputError as error:
            self.complain(error)


class AskValues(Dialog[Any]):
    """A form, which gives ``convert(values)``. An ``InputError`` from that keeps it open."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "accept"),
        Binding("tab", "move(1)", "field", key_display="↑↓"),
        Binding("shift+tab", "move(-1)", show=False),
        Binding("right", "move(0)", "choose", key_display="←→"),  # for the footer; the form takes the key
    ]

    def __init__(
        self,
        title: str,
        parameters: Sequence[Parameter],
        values: Mapping[str, Any] | None = None,
        convert: Callable[[dict[str, Any]], Any] = dict,
    ) -> None:
        super().__init__(title, "wide")
        self._form, self._convert = Form(parameters, values), convert

    def body(self) -> ComposeResult:
        yield self._form

    def on_form_changed(self) -> None:
        self.complain()

    def action_move(self, fields: int) -> None:
        self._form.move(fields)

    def on_form_submitted(self) -> None:
        self.action_accept()

    def action_accept(self) -> None:
        try:
            self.dismiss(self._convert(self._form.values()))
        except InputError as error:
            self.complain(error)


class Choose(Dialog[int]):
    """Gives the index of one of many options, which typing narrows down."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "choose", priority=True),
        Binding("down", "move(1)", "move", key_display="↑↓"),
        Binding("up", "move(-1)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("pageup", "move(-10)", show=False),
    ]

    def __init__(
        self,
        title: str,
        options: Sequence[Row | str],
        columns: Sequence[ColumnSpec] = (ColumnSpec(grow=1),),
        cursor: int = 0,
    ) -> None:
        super().__init__(title, "tall" if len(options) > 8 else "")
        self._rows = [[option] if isinstance(option, str) else option for option in options]
        self._shown = list(range(len(options)))
        self._table = LazyTable(columns, "Nothing matches.", classes="active")
        self._table.can_focus = False
        self._table.cursor = cursor
        if len(options) <= 8:
            self._table.styles.height = len(options) + any(column.title for column in columns)

    def body(self) -> ComposeResult:
        yield TextField(placeholder="Type to search")
        yield self._table

    def on_mount(self) -> None:
        self._table.show(len(self._shown), lambda k: self._rows[self._shown[k]])

    def on_input_changed(self, event: Input.Changed) -> None:
        words = event.value.casefold().split()
        texts = (" ".join(map(str, row)).casefold() for row in self._rows)
        found = {k: text for k, text in enumerate(texts) if all(word in text for word in words)}
        self._shown = sorted(found, key=lambda k: not found[k].startswith(" ".join(words)))
        self._table.show(len(self._shown), lambda k: self._rows[self._shown[k]], 0)

    def on_lazy_table_selected(self) -> None:
        self.action_accept()

    def action_move(self, rows: int) -> None:
        self._table.action_move(rows)

    def action_accept(self) -> None:
        if self._shown:
            self.dismiss(self._shown[self._table.cursor])
