"""A form made from ``Parameter``s: one row a field, checked as it is typed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rich.text import Text
from textual import events
from textual.geometry import Size
from textual.message import Message

from gscp_tui.display.text import fit, hint, plain, wrapped
from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.text import printable
from gscp_tui.ui.widgets.lines import Lines

_HELP_BESIDE_FROM = 88
_HELP_ROWS = 2


class Form(Lines, can_focus=True):
    """Arrows move and choose, typing sets a value, and Delete gives the default back.

    A ``str`` parameter without choices is free text. Keys that a field has no use for reach the view.
    Textual's ``Input`` would take every letter, so that ``r`` could not start a run from a field.
    """

    DEFAULT_CSS = "Form { height: auto; max-height: 100%; }"

    @dataclass
    class Changed(Message):
        form: "Form"
        name: str

        @property
        def control(self) -> "Form":
            return self.form

    @dataclass
    class Submitted(Message):
        """Enter was pressed."""

        form: "Form"

    def __init__(
        self,
        parameters: Sequence[Parameter] = (),
        values: Mapping[str, Any] | None = None,
        *,
        passes: str = "",
        **widget: Any,
    ) -> None:
        """``passes`` are the letters that end the typing of a number and go on to the view."""
        super().__init__(**widget)
        self.parameters = parameters
        self.placeholders: Mapping[str, str] = {}
        """What a blank field shows in place of its parameter's default."""
        self._texts = _texts(parameters, values or {})
        self._passes = passes
        self._cursor = self._top = 0
        self._before_edit: str | None = None

    def show(self, parameters: Sequence[Parameter], values: Mapping[str, Any]) -> None:
        """Replaces the fields and their values. Posts no message."""
        self.parameters, self._before_edit = parameters, None
        self._texts = _texts(parameters, values)
        self._cursor = max(0, min(self._cursor, len(parameters) - 1))
        self.refresh(layout=True)
        self.redraw()

    def values(self) -> dict[str, Any]:
        """The fields that are set. An ``InputError`` names the first bad one, and the cursor goes to it."""
        for k, parameter in enumerate(self.parameters):
            if error := self._error(parameter):
                self._move_to(k)
                raise error
        return self.valid_values()

    def valid_values(self) -> dict[str, Any]:
        values = {each.name: self._value(each) for each in self.parameters if not self._error(each)}
        return {name: value for name, value in values.items() if value is not None}

    def _value(self, parameter: Parameter) -> Any:
        text = self._texts.get(parameter.name, "")
        return (text.strip() or None) if _is_free_text(parameter) else parameter.parse(text)

    def _error(self, parameter: Parameter) -> InputError | None:
        try:
            self._value(parameter)
        except InputError as error:
            return error
        return None

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.parameters) + 1 + _HELP_ROWS

    def draw(self, width: int, height: int) -> list[Text]:
        if not self.parameters:
            return []
        spare = height - len(self.parameters)
        current = self.parameters[self._cursor]
        error = self._error(current)
        advice = wrapped(
            plain(error.cause, "bold red") if error else plain(current.explanation, "dim"), width
        )
        rows = max(spare, min(_HELP_ROWS + 1, height // 3))
        if len(advice) > rows > 0:
            advice[rows - 1] = fit(advice[rows - 1] + " " + advice[rows], width)
        advice = advice[:rows]
        room = height - max(len(advice), min(_HELP_ROWS, height // 3))
        self._top = max(0, self._cursor - room + 1, min(self._top, self._cursor, len(self.parameters) - room))
        last = min(len(self.parameters), self._top + room)
        label_width = self._label_width
        lines = [self._field(k, width, label_width, last) for k in range(self._top, last)]
        return lines + [Text()] * (height > len(lines) + max(len(advice), _HELP_ROWS)) + advice

    @property
    def _label_width(self) -> int:
        return min(self.size.width // 2, 1 + max(plain(each.label).cell_len for each in self.parameters))

    def _field(self, k: int, width: int, label_width: int, last: int) -> Text:
        parameter, here = self.parameters[k], k == self._cursor and self.has_focus
        text = self._texts.get(parameter.name, "")
        beside = width >= _HELP_BESIDE_FROM and not _is_free_text(parameter)
        room = (24 if beside else width - label_width) - 1
        blank = self.placeholders.get(parameter.name) or _written(parameter.default) or _unset(parameter)
        style = "bold red" if self._error(parameter) else "bold" if text else "dim"
        if here and self._before_edit is not None:
            value = Text.assemble(plain(text[-max(1, room - 2) :], style), (" ", "reverse"))
        elif _choices(parameter):
            value = Text.assemble(("‹ ", "dim"), plain(text or blank, style), (" ›", "dim"))
        else:
            value = plain(text or blank, style)
        label = fit(plain(parameter.label, "reverse cyan" if here else ""), label_width)
        line = Text.assemble(
            label, " ", fit(value, room), plain(parameter.explanation, "dim") if beside else ""
        )
        more = "▲" if k == self._top > 0 else "▼" if k == last - 1 < len(self.parameters) - 1 else ""
        line.rstrip()
        return Text.assemble(fit(line, width - len(more)), hint(more, "dim"))

    def on_key(self, event: events.Key) -> None:
        if self.parameters and self._take_key(event.key, event.character if event.is_printable else None):
            event.stop()
            event.prevent_default()

    def _take_key(self, key: str, character: str | None) -> bool:
        parameter, editing = self.parameters[self._cursor], self._before_edit is not None
        text = self._texts.get(parameter.name, "")
        if key in ("up", "down"):
            self.move(1 if key == "down" else -1)
        elif key == "enter":
            self._move_to(self._cursor)
            self.post_message(self.Submitted(self))
        elif key == "escape" and editing:
            self._set(self._before_edit or "")
            self._move_to(self._cursor)
        elif key in ("delete", "ctrl+u"):
            self._set("")
        elif _choices(parameter):
            if key not in ("left", "right"):
                return False
            self._choose(1 if key == "right" else -1)
        elif key == "backspace":
            self._type(text[:-1])
        elif character and self._wants(parameter, character):
            self._type((text if editing else "") + character)
        else:
            self._move_to(self._cursor)
            return False
        return True

    def _wants(self, parameter: Parameter, character: str) -> bool:
        if _is_free_text(parameter) or character in "0123456789-":
            return True
        if self._before_edit is None:
            return character == "." and parameter.kind is float and parameter.high <= 1
        return character not in self._passes

    def on_paste(self, event: events.Paste) -> None:
        if self.parameters and not _choices(parameter := self.parameters[self._cursor]):
            kept = "" if self._before_edit is None else self._texts.get(parameter.name, "")
            self._type(kept + printable(event.text.strip()))

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is not None and (k := self._top + at.y) < len(self.parameters):
            self._move_to(k)
            if _choices(self.parameters[k]) and at.x > self._label_width:
                self._choose(-1 if at.x <= self._label_width + 2 else 1)

    def on_mouse_scroll_down(self) -> None:
        self._move_to(max(0, min(len(self.parameters) - 1, self._cursor + 1)))

    def on_mouse_scroll_up(self) -> None:
        self._move_to(max(0, self._cursor - 1))

    def watch_has_focus(self, _has_focus: bool) -> None:
        self._move_to(self._cursor)

    def move(self, fields: int) -> None:
        self._move_to((self._cursor + fields) % len(self.parameters))

    def _move_to(self, k: int) -> None:
        self._cursor, self._before_edit = k, None
        self.redraw()

    def _choose(self, step: int) -> None:
        parameter = self.parameters[self._cursor]
        choices = _choices(parameter)
        now = self._texts.get(parameter.name) or _written(parameter.default)
        self._set(choices[(choices.index(now) + step) % len(choices) if now in choices else 0])

    def _type(self, text: str) -> None:
        if self._before_edit is None:
            self._before_edit = self._texts.get(self.parameters[self._cursor].name, "")
        self._set(text)

    def _set(self, text: str) -> None:
        name = self.parameters[self._cursor].name
        self._texts[name] = text
        self.redraw()
        self.post_message(self.Changed(self, name))


def _choices(parameter: Parameter) -> tuple[str, ...]:
    return ("false", "true") if parameter.kind is bool else parameter.choices


def _unset(parameter: Parameter) -> str:
    return parameter.default_rule or "not set"


def _is_free_text(parameter: Parameter) -> bool:
    return parameter.kind is str and not parameter.choices


def _texts(parameters: Sequence[Parameter], values: Mapping[str, Any]) -> dict[str, str]:
    """A long duration reads as it would be typed: 6h, and not 21600."""
    texts = {name: _written(value) for name, value in values.items()}
    for name in (each.name for each in parameters if each.is_duration):
        for size, unit in ((60, "m"), (3600, "h")):
            if (seconds := values.get(name) or 0) > 60 and not seconds % size:
                texts[name] = _written(seconds / size) + unit
    return texts


def _written(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
