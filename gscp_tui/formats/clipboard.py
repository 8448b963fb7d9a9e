"""OSC 52, which asks the terminal itself to set the clipboard, and so crosses SSH.

No terminal answers it. Text that is known not to arrive is therefore refused beforehand.
"""

import base64
import os
import subprocess

from gscp_tui.errors import InputError

MOST_BYTES = 786_426
"""tmux drops a sequence past 1 MiB without a word. This is the longest text that tmux 3.3 took."""
USUAL_BYTES = 74_994
"""The text in a sequence of 100,000 bytes. Terminals set their own limits, so more gets a caution."""


def sequence(text: str) -> bytes:
    return b"\x1b]52;c;" + base64.b64encode(text.encode()) + b"\a"


def check_copyable(text: str, instead: str) -> str:
    """An ``InputError`` that ends in the advice ``instead``, or else a caution, which is mostly empty."""
    size = len(text.encode())
    if size > MOST_BYTES:
        raise InputError(f"it is {size:,} bytes, and at most {MOST_BYTES:,} can be copied; {instead}")
    if _tmux_drops_it():
        raise InputError(f"tmux would drop it; run 'tmux set -g set-clipboard on', or {instead}")
    return f"It is {size:,} bytes, which some terminals drop; if so, {instead}." * (size > USUAL_BYTES)


def _tmux_drops_it() -> bool:
    """With its default, ``external``, tmux ignores the programs in its panes."""
    if not os.environ.get("TMUX"):
        return False
    try:
        answer = subprocess.run(
            ["tmux", "show-options", "-sv", "set-clipboard"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=1,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return answer.stdout.strip() in (b"external", b"off")
