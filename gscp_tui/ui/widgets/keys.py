"""The keys that apply now, read from the bindings: for the footer, the help and the palette."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.dom import DOMNode
from textual.keys import key_to_character

from gscp_tui.display.text import KEY
from gscp_tui.ui.textual_private import is_possible
from gscp_tui.ui.widgets.lines import Lines
from gscp_tui.ui.widgets.pane import Pane

_NAMES = {
    "escape": "esc",
    "space": "space",
    "enter": "enter",
    "tab": "tab",
    "plus": "+",
    "minus": "-",
    "slash": "/",
}
_ALWAYS_SHOWN = ("palette", "help", "quit", "cancel")
_FOOTER_ORDER = (*"esc r x space . , R P s enter v m p b - * + u a S n C e".split(), "← →", "[ ]", *"o/wdNB")  # noqa: SIM905
"""The most used first, since a narrow footer ends early. Other keys follow these."""


class Action(NamedTuple):
    node: DOMNode
    binding: Binding

    @property
    def key(self) -> str:
        if not (key := self.binding.key):
            return ""
        return (
            self.binding.key_display or _NAMES.get(key) or ("+" not in key and key_to_character(key)) or key
        )

    @property
    def summary(self) -> str:
        words = self.binding.tooltip or self.binding.description
        return words[:1].upper() + words[1:]

    async def run(self) -> None:
        await self.node.app.run_action(self.binding.action, self.node)


def actions_of(nodes: Iterable[DOMNode], only_possible: bool = True) -> Iterator[Action]:
    """The bindings that have a description, each action once. Textual's own are left out.

    A class's ``COMMANDS_WITHOUT_KEYS`` adds rare actions, each with its words, which only the palette runs.
    """
    for node in nodes:
        for binding in _declared(type(node)):
            if not only_possible or is_possible(binding.action, node):
                yield Action(node, binding)


@cache
def _declared(node_type: type) -> list[Binding]:
    by_action: dict[str, Binding] = {}
    for kind in node_type.__mro__:
        declared = [] if kind.__module__.startswith("textual") else vars(kind).get("BINDINGS", [])
        for binding in Binding.make_bindings(declared):
            if binding.description:
                by_action.setdefault(binding.action, binding)
        for action, words in vars(kind).get("COMMANDS_WITHOUT_KEYS", {}).items():
            by_action.setdefault(action, Binding("", action, words, show=False))
    return list(by_action.values())


class KeyBar(Lines):
    """The footer: the keys that apply now, in the same order in every view. A click presses one.

    Textual's ``Footer`` remakes a widget for each key, which makes ``tab`` take 9 times as long.
    """

    DEFAULT_CSS = "KeyBar { dock: bottom; height: 1; padding: 0 1; }"

    def __init__(self, **widget: Any) -> None:
        super().__init__(**widget)
        self._shown: list[Action] = []
        self._places: list[tuple[range, Action]] = []

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self._update())

    def _update(self) -> None:
        if self._applying() != self._shown:
            self.redraw()

    def _applying(self) -> list[Action]:
        screen = self.screen
        inner = [node for node in (screen.focused or screen).ancestors_with_self if node is not self.app]
        others = (
            [] if screen.is_modal else [self.app, *(each for each in screen.query(Pane) if each not in inner)]
        )
        by_key: dict[str, Action] = {}
        for action in actions_of([*inner, *others], only_possible=False):
            key, shown = action.binding.key, action.binding.show
            reachable = action.node in (*inner, self.app) or key not in ("enter", "escape", "right")
            if shown and reachable and key not in by_key and is_possible(action.binding.action, action.node):
                by_key[key] = action
        return list(by_key.values()) if screen.is_modal else sorted(by_key.values(), key=_rank)

    def draw(self, width: int, height: int) -> list[Text]:
        self._shown, self._places, line = self._applying(), [], Text()
        last = [action for action in self._shown if action.binding.action in _ALWAYS_SHOWN]
        room = width - sum(_entry(action).cell_len + 2 for action in last)
        for action in self._shown:
            if action not in last:
                self._place(line, action, room)
        line.pad_right(max(0, room + 2 - line.cell_len))
        for action in sorted(last, key=lambda each: _ALWAYS_SHOWN.index(each.binding.action)):
            self._place(line, action, width)
        return [line]

    def _place(self, line: Text, action: Action, width: int) -> None:
        entry, start = _entry(action), line.cell_len
        if start + entry.cell_len <= width:
            line.append_text(entry).append("  ")
            self._places.append((range(start, start + entry.cell_len), action))

    async def on_click(self, event: events.Click) -> None:
        if (at := event.get_content_offset(self)) is not None:
            for columns, action in self._places:
                if at.x in columns:
                    await action.run()
                    return


def _rank(action: Action) -> tuple[int, str]:
    key = action.key
    return _FOOTER_ORDER.index(key) if key in _FOOTER_ORDER else len(_FOOTER_ORDER), key


def _entry(action: Action) -> Text:
    return Text.assemble((action.key, KEY), " ", action.binding.description)
