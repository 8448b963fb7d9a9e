"""How far a compile is, in this process or another: the share of the variant's functions that are done."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from gscp_tui.solvers.first_run.locks import compile_lock

_TICK = 0.25
_percent_here: dict[str, int] = {}


def compiled_share(variant: str) -> float | None:
    """From 0 to just under 1; None if nobody is compiling the variant."""
    if (percent := _percent_here.get(variant)) is not None:
        return percent / 100
    lock = compile_lock(variant)
    if lock.path is None or not lock.is_held():
        return None
    with suppress(OSError, ValueError):
        return int(lock.path.read_bytes()[:2]) / 100
    return 0.0


@contextmanager
def publishing(variant: str, lock: int | None, uncompiled: Callable[[], int]) -> Iterator[None]:
    """For the block that compiles. Other processes read the share from the file of the ``lock``."""
    total = max(uncompiled(), 1)

    def publish() -> None:
        percent = min(100 * (total - uncompiled()) // total, 99)
        _percent_here[variant] = percent = max(percent, _percent_here.get(variant, 0))
        if lock is not None:
            with suppress(OSError):
                os.pwrite(lock, b"%02d" % percent, 0)

    try:
        with _ticking(publish):
            yield
    finally:
        _percent_here.pop(variant, None)


@contextmanager
def following(variant: str, tell: Callable[[float, float], None]) -> Iterator[None]:
    """For a block that waits. Tells the share and the seconds so far, from another thread."""
    began, share = time.monotonic(), 0.0

    def look() -> None:
        nonlocal share
        share = max(share, compiled_share(variant) or 0.0)
        tell(share, round(time.monotonic() - began, 1))

    with _ticking(look):
        yield


@contextmanager
def _ticking(act: Callable[[], None]) -> Iterator[None]:
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_TICK):
            act()

    act()
    ticker = threading.Thread(target=tick, name="compile progress", daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
