"""Keeps live updates within what the link and the processor can spare."""

import time

from gscp_tui.display.terminal import Terminal
from gscp_tui.ui.textual_private import MeteredDriver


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
        return now - self._began >= max(least, min(price, self.SLOWEST))
