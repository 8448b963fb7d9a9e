"""Keeps keys in order when they arrive in a burst, as they do over a slow link.

Textual hands each key to the widget that has the focus when it arrives. A key that opens a dialog has not
done so by then, and the letters typed after it would act as commands of the view behind.
"""

import asyncio
from collections import deque
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App
from textual.message_pump import MessagePump

_LONGEST_WAIT = 1.0
"""Seconds; a widget that is being removed may never answer."""


class Typeahead:
    def __init__(self, app: App[Any]) -> None:
        self._app = app
        self._waiting: deque[events.Event] = deque()
        self._released: events.Event | None = None
        self._task: asyncio.Task[None] | None = None

    def admits(self, event: events.Event) -> bool:
        """Whether the app may act on a key now. If not, the key is posted to it again in its turn."""
        if event is self._released:
            return True
        if self._task and not self._task.done():
            self._waiting.append(event)
            return False
        self._task = asyncio.create_task(self._release_in_turn())
        return True

    async def _release_in_turn(self) -> None:
        await self._settled()
        while self._waiting:
            self._released = self._waiting.popleft()
            self._app.post_message(self._released)
            await self._settled()

    async def _settled(self) -> None:
        """Follows the last key from the focus up to the app, and again if that moved the focus."""
        await caught_up(self._app)
        followed = None
        while self._app.screen_stack and (start := self._app.focused or self._app.screen) is not followed:
            followed = start
            for node in start.ancestors_with_self:
                await caught_up(node)


async def caught_up(node: MessagePump) -> None:
    """Waits until the node has handled all that was sent to it so far."""
    done = asyncio.Event()
    if node.call_later(done.set):
        with suppress(TimeoutError):
            await asyncio.wait_for(done.wait(), _LONGEST_WAIT)
