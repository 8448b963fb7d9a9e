"""The background compiler: ``python -m gscp_tui.solvers.compiling LOCK ERRAND VARIANT...``."""

import os
import sys
import threading
import time
from contextlib import suppress

from gscp_tui.solvers.compiling.background import work


def _end_with_cache(lock: int) -> None:
    """Whoever removes the cache does not want it back."""
    with suppress(OSError):
        while os.fstat(lock).st_nlink:
            time.sleep(0.2)
    os._exit(0)


if __name__ == "__main__":
    if os.fstat(lock := int(sys.argv[1])).st_nlink:
        threading.Thread(target=_end_with_cache, args=[lock], daemon=True).start()
        work(sys.argv[2], sys.argv[3:])
