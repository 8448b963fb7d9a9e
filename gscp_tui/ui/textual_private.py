"""All that the dashboard takes from Textual beyond its documented interface.

Any release of Textual may change these members, so ``pyproject.toml`` allows only versions that the tests
have run on. ``tests/ui/test_textual_private.py`` keeps such uses here, and fails if a member is gone.
"""

import codecs
import sys
from collections.abc import Iterable
from functools import partial
from typing import Any

from rich.console import RenderableType
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.app import App
from textual.color import Color
from textual.dom import DOMNode
from textual.drivers import linux_driver
from textual.drivers.linux_driver import LinuxDriver
from textual.geometry import Size
from textual.renderables.background_screen import BackgroundScreen
from textual.screen import Screen
from textual.strip import Strip
from textual.widget import Widget
from textual.worker import WorkerFailed

_DIM = Style(dim=True)
_SAVE_TITLE = "\x1b[22;2t"
_RESTORE_TITLE = "\x1b]2;\x1b\\\x1b[23;2t"
"""Blanks it first, for terminals that keep no earlier title."""


class RaisingApp(App[None]):
    """Passes an error on to its caller, where Textual would print pages of local variables."""

    def _fatal_error(self) -> None:
        self._close_messages_no_wait()

    def run_and_raise(self) -> int:
        """Runs the app, and gives its exit code. An error inside is raised once the terminal is restored."""
        self.run()
        if self._exception is not None:
            raise self._exception.error if isinstance(self._exception, WorkerFailed) else self._exception
        return self.return_code or 0


class FrugalScreen(Screen[None]):
    """Leaves out layouts and renderings that change nothing."""

    def _screen_resized(self, size: Size) -> None:
        """Textual lays a screen out at every return to it, whatever its size."""
        if size != self.outer_size:
            super()._screen_resized(size)

    def _compositor_refresh(self) -> None:
        """While updates are held back, Textual would render one and throw it away."""
        if self.app._batch_count:
            self.refresh()
        else:
            super()._compositor_refresh()


class QuietFocus(Widget):
    """Takes the place of ``Widget._on_focus`` and ``_on_blur``, which send the whole widget again."""

    def on_focus(self, event: events.Focus) -> None:
        self._note_focus(event, events.DescendantFocus(self))

    def on_blur(self, event: events.Blur) -> None:
        self._note_focus(event, events.DescendantBlur(self))

    def _note_focus(self, event: events.Event, news: events.Event) -> None:
        event.prevent_default()
        self.has_focus = isinstance(event, events.Focus)
        if self.parent is not None:
            self.parent.post_message(news)


class MeteredDriver(LinuxDriver):
    """Counts the bytes that go to the terminal, and reads those that come from it in its own encoding."""

    sent = 0

    def run_input_thread(self) -> None:
        """Textual asks for a strict UTF-8 decoder here, with which one other byte ends the app."""
        assert sys.__stdin__ is not None
        decoder = partial(codecs.getincrementaldecoder(sys.__stdin__.encoding), errors="replace")
        vars(linux_driver)["getincrementaldecoder"] = lambda _: decoder
        super().run_input_thread()

    def write(self, data: str) -> None:
        MeteredDriver.sent += len(data.encode(errors="replace"))
        super().write(data)

    def start_application_mode(self) -> None:
        super().start_application_mode()
        self.write(_SAVE_TITLE)

    def stop_application_mode(self) -> None:
        self.write(_RESTORE_TITLE)
        super().stop_application_mode()


def set_title(app: App[Any], title: str) -> None:
    """Of the terminal's window or tab. The text must hold no control character."""
    if app._driver is not None:
        app._driver.write(f"\x1b]2;{title}\x1b\\")


class _Dimmed(BackgroundScreen):
    @classmethod
    def process_segments(cls, segments: Iterable[Segment], color: Color) -> Iterable[Segment]:
        return [each if each.control else Segment(each.text, _DIM) for each in segments]


def dimmed(behind: RenderableType) -> RenderableType:
    """What lies behind a dialog, for a terminal's own colours, which cannot be blended."""
    return _Dimmed(behind.screen, behind.color) if isinstance(behind, BackgroundScreen) else behind


async def build_mode(app: App[Any], mode: str) -> None:
    """Makes the mode's screen without showing it."""
    await app._init_mode(mode)


def is_possible(action: str, node: DOMNode) -> bool:
    """Asks ``check_action`` as a key would."""
    return bool(node.app._check_action_state(action, node))


def screen_lines(app: App[Any]) -> list[Strip]:
    """The strips that the user sees, dialogs included."""
    return app.screen._compositor.render_strips()
