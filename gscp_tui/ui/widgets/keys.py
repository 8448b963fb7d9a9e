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

_NAMES = {"escape": "esc", "space": "space", "enter": "enter", "tab": "tab", "delete": "del", "slash": "/"}
_ALWAYS_SHOWN = ("help", "quit", "cancel")
_LEADING = 4


class Action(NamedTuple):
    node: DOMNode
    binding: Binding

    @property
    def key(self) -> str:
        key = self.binding.key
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
    """The bindings that have a description, each action once. Textual's own are left out."""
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
    return list(by_action.values())


class KeyBar(Lines):
    """The footer: the focused pane's keys, then the view's. A click presses one.

    Textual's ``Footer`` remakes a widget for each key, which makes ``tab`` take 9 times as long.
    """

    DEFAULT_CSS = "KeyBar { dock: bottom; height: 1; padding: 0 1; }"

    def __init__(self, **widget: Any) -> None:
        super().__init__(**widget)
        self._shown: list[Action] = []
        self._places: list[tuple[int, range, Action]] = []

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self._update())

    def _update(self) -> None:
        if self._applying() != self._shown:
            self.redraw()

    def _applying(self) -> list[Action]:
        screen = self.screen
        inner = [node for node in (screen.focused or screen).ancestors_with_self if node is not self.app]
        by_key: dict[str, Action] = {}
        for action in actions_of(inner if screen.is_modal else [*inner, self.app]):
            by_key.setdefault(action.binding.key, action)
        return [action for action in by_key.values() if action.binding.show]

    def draw(self, width: int, height: int) -> list[Text]:
        screen = self.screen
        shown = self._shown = self._applying()
        last = [action for action in shown if action.binding.action in _ALWAYS_SHOWN]
        own = [action for action in shown if action.node not in (screen, self.app)]
        general = [action for action in shown if action not in own and action not in last]
        lines, self._places = [Text() for _ in range(height)], []
        room = width - sum(_entry(action).cell_len + 2 for action in last)
        # With two rows the pane's keys go above the view's. With one, the view's first few come first.
        for action in general[:_LEADING] + own + general[_LEADING:]:
            for y in range(height) if action in own else reversed(range(height)):
                if self._place(lines, y, action, room if y == height - 1 else width):
                    break
        lines[-1].pad_right(max(0, room + 2 - lines[-1].cell_len))
        for action in last:
            self._place(lines, height - 1, action, width)
        return lines

    def _place(self, lines: list[Text], y: int, action: Action, width: int) -> bool:
        entry, start = _entry(action), lines[y].cell_len
        if start + entry.cell_len > width:
            return False
        lines[y].append_text(entry).append("  ")
        self._places.append((y, range(start, start + entry.cell_len), action))
        return True

    async def on_click(self, event: events.Click) -> None:
        if (at := event.get_content_offset(self)) is not None:
            for y, columns, action in self._places:
                if y == at.y and at.x in columns:
                    await action.run()
                    return


def _entry(action: Action) -> Text:
    return Text.assemble((action.key, KEY), " ", action.binding.description)
