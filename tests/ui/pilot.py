"""Reading the screen and waiting for it, in pilot tests."""

import time

from gscp_tui.ui.textual_private import screen_lines

TIMEOUT = 180


def screen_text(app):
    """What the user sees, dialogs included."""
    return "\n".join(strip.text.rstrip() for strip in screen_lines(app))


async def until(pilot, wanted):
    """Waits until the screen holds this text, or until this function gives something true."""
    holds = wanted if callable(wanted) else lambda: wanted in screen_text(pilot.app)
    deadline = time.monotonic() + TIMEOUT
    while not holds():
        assert time.monotonic() < deadline, f"waited for {wanted!r}:\n{screen_text(pilot.app)}"
        await pilot.pause(0.08)
