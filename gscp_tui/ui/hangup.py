"""Ends the dashboard when its terminal goes. Runs are processes of their own, and go on."""

import asyncio
import os
import signal
import threading
import time
from collections.abc import Callable
from typing import Any

from textual.app import App

_HUNG_UP = 128 + signal.SIGHUP


def exit_with_the_terminal(app: App[Any], finish_writing: Callable[[], None]) -> None:
    """With no terminal left to restore, and every file written atomically, the exit waits for
    nothing but ``finish_writing``.

    The signal is not always sent, so the terminal is watched too. SIGTERM quits as ``q`` does.
    """

    def hang_up(*_: object) -> None:
        try:
            finish_writing()
        finally:
            os._exit(_HUNG_UP)

    def watch() -> None:
        while os.isatty(0):
            time.sleep(0.5)
        hang_up()

    def quit_soon(*_: object) -> None:
        try:
            asyncio.get_running_loop().call_soon_threadsafe(app.exit)
        except RuntimeError:  # the app has not taken over the terminal yet, or has given it back
            raise SystemExit(128 + signal.SIGTERM) from None

    signal.signal(signal.SIGHUP, hang_up)
    signal.signal(signal.SIGTERM, quit_soon)
    threading.Thread(target=watch, name="terminal watch", daemon=True).start()
