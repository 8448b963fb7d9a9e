"""What every view runs inside: the tabs, the theme, the help and the palette."""

import time
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any, ClassVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.color import Color
from textual.filter import LineFilter, NoColor
from textual.screen import Screen
from textual.theme import Theme

from gscp_tui.display.terminal import Terminal, to_ascii
from gscp_tui.model.text import printable
from gscp_tui.ui.help import Help, palette
from gscp_tui.ui.textual_private import MeteredDriver, RaisingApp
from gscp_tui.ui.theme import TERMINAL_THEME
from gscp_tui.ui.typeahead import Typeahead, caught_up
from gscp_tui.ui.view import VIEWS, View
from gscp_tui.ui.widgets.dialogs import Choose


def _new_view(location: str) -> Screen[Any]:
    module, _, name = location.partition(":")
    return getattr(import_module(module), name)()


class AsciiFilter(LineFilter):
    """The last step before the screen, so that no widget has to think of ASCII."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [each if each.text.isascii() else each._replace(text=to_ascii(each.text)) for each in segments]


class Shell(RaisingApp):
    TITLE = "gscp-tui"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False  # ours lists the bindings of every pane, and has no animation to send
    ALLOW_SELECT = False
    MODES: ClassVar = {name: partial(_new_view, location) for name, location in VIEWS.items()}
    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            Binding(
                str(k), f"view('{name}')", name, show=False, tooltip=f"Go to the {name.capitalize()} view"
            )
            for k, name in enumerate(VIEWS, 1)
        ),
        Binding("colon,ctrl+p", "palette", "more", tooltip="Search all commands"),
        Binding("question_mark,f1", "help", "help", tooltip="Help on the focused pane, and the terms"),
        Binding("q", "quit", "quit", tooltip="Quit; runs go on"),
        Binding("ctrl+c", "quit", show=False, priority=True),
    ]
    COMMANDS_WITHOUT_KEYS: ClassVar = {"choose_theme": "Change the theme"}

    def __init__(self, terminal: Terminal | None = None, view: str = "solve") -> None:
        self.DEFAULT_MODE = view  # type: ignore[misc]
        super().__init__(driver_class=MeteredDriver)
        self.terminal = terminal or Terminal()
        self._typeahead = Typeahead(self)
        self.animation_level = "none"
        self._last_filters: list[LineFilter] = [AsciiFilter()] if self.terminal.ascii_only else []
        if self.no_color:
            self._last_filters.append(NoColor())
        self.register_theme(TERMINAL_THEME)
        self.theme = TERMINAL_THEME.name

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.MouseDown | events.Resize):
            self.terminal.last_input = time.monotonic()
        typed = isinstance(event, events.Key | events.Paste) and not event.is_forwarded
        if not typed or self.is_headless or self._typeahead.admits(event):  # a pilot waits after each key
            await super().on_event(event)

    def get_theme(self, theme_name: str) -> Theme | None:
        """Asked for at every line painted, where Textual would copy the table of all themes."""
        return TERMINAL_THEME if theme_name == TERMINAL_THEME.name else super().get_theme(theme_name)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return self._last_filters if self.no_color else [*super().get_line_filters(), *self._last_filters]

    def notify(self, message: str, **options: Any) -> None:
        """Shows the message as it is, never as markup."""
        super().notify(printable(message), **{**options, "markup": False})

    async def action_view(self, name: str) -> None:
        """Paints once, as soon as the view is up to date."""
        if name != self.current_mode:
            with self.batch_update():
                await self.switch_mode(name)
                await caught_up(self.screen)
            self.screen.refresh()

    def delay_update(self, delay: float = 0.05) -> None:
        """Textual would hold back every change of view for this long."""

    def action_help(self) -> None:
        if isinstance(self.screen, View):
            self.push_screen(Help(self.screen))

    def action_palette(self) -> None:
        if isinstance(self.screen, View):
            self.push_screen(*palette(self.screen))

    def action_choose_theme(self) -> None:
        names = sorted(name for name, theme in self.available_themes.items() if not theme.ansi)
        names.insert(0, TERMINAL_THEME.name)

        def chosen(index: int | None) -> None:
            if index is not None:
                self.theme = names[index]

        self.push_screen(
            Choose(
                "Theme (all but the first look best in 24-bit colour)", names, cursor=names.index(self.theme)
            ),
            chosen,
        )
