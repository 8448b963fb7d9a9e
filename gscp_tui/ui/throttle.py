"""Keeps live updates within what the link and the processor can spare."""

import time
from typing import Any

from textual.app import App
from textual.css.query import NoMatches

from gscp_tui.display.terminal import Terminal, terminal_of
from gscp_tui.ui.session.session import Session
from gscp_tui.ui.textual_private import MeteredDriver
from gscp_tui.ui.view import View


class Throttle:
    """Spaces out live updates by what the last one cost, in bytes and in processor time."""

    QUICKEST = 0.25
    SLOWEST = 4.0
    CORE_SHARE = 0.05
    BYTE_RATE, SLOW_BYTE_RATE = 8_000, 3_000
    """Bytes a second: with SSH's own, under 10 KB/s, or 5 KB/s on a slow link."""

    def __init__(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self.restart()

    def restart(self) -> None:
        self._began, self._sent, self._used = time.monotonic(), MeteredDriver.sent, time.process_time()

    def due(self, urgent: bool = False) -> bool:
        """Whether the time since ``restart`` has paid for what was spent in it. Answering keys is free.

        So is an ``urgent`` update, which must not pay for the dashboard's own start.
        """
        now, slow = time.monotonic(), self._terminal.low_bandwidth
        least = 1.0 if slow else self.QUICKEST * 0.9
        price = max(
            (MeteredDriver.sent - self._sent) / (self.SLOW_BYTE_RATE if slow else self.BYTE_RATE),
            (time.process_time() - self._used) / self.CORE_SHARE,
        )
        if urgent or self._terminal.last_input > self._began - least:
            price = min(price, 2 * least)
        return now - self._began >= max(least, min(price, self.SLOWEST * (2 if slow else 1)))


class Poller:
    """The one timer: it polls the session and then the view that is open, as often as the throttle allows."""

    def __init__(self, app: App[Any], session: Session) -> None:
        self._app, self._session = app, session
        self._throttle = Throttle(terminal_of(app))
        self._polling = self._again = False

    def start(self) -> None:
        self._app.set_interval(Throttle.QUICKEST, self._tick)

    def poll_now(self) -> None:
        """Without waiting for the throttle, as after a key that changed something."""
        self._again = True
        if not self._polling:
            self._polling = True
            self._app.run_worker(self._poll_while_asked, group="poll")  # type: ignore[arg-type]

    @property
    def _view(self) -> View | None:
        """None while a dialog is open."""
        screens = self._app.screen_stack
        return screens[-1] if screens and isinstance(screens[-1], View) else None

    def _tick(self) -> None:
        view = self._view
        wanted = self._session.wants_poll() or (view and view.wants_poll())
        if wanted and not self._polling and self._throttle.due(bool(view and view.awaits_news())):
            self.poll_now()

    async def _poll_while_asked(self) -> None:
        try:
            while self._again:
                self._again = False
                self._throttle.restart()
                await self._session.poll()
                if view := self._view:
                    await view.poll()
        except NoMatches:
            if self._app.is_running:  # else it closed, and took its panes away, while the view was reading
                raise
        finally:
            self._polling = False
