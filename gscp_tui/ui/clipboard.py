"""Copies from the dashboard, and says what became of it."""

from typing import Any

from textual.app import App

from gscp_tui.errors import InputError
from gscp_tui.formats.clipboard import check_copyable


def copy(app: App[Any], text: str, what: str, instead: str) -> bool:
    """Whether it was sent. ``instead`` tells the user of another way."""
    try:
        caution = check_copyable(text, instead)
    except InputError as error:
        app.notify(f"Not copied: {error}", severity="error", timeout=10)
        return False
    app.copy_to_clipboard(text)
    sent = f"Sent {what} to your terminal's clipboard"
    app.notify(f"{sent}. {caution}" if caution else sent, severity="warning" if caution else "information")
    return True
