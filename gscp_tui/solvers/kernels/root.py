"""Where the kernel cache lies. Loads no numba."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs


def cache_root() -> Path | None:
    """The first folder that only this user can write. It holds machine code, so nobody else may."""
    chosen = [Path(given) / "gscp-tui"] if (given := os.environ.get("NUMBA_CACHE_DIR")) else []
    for folder in (*chosen, platformdirs.user_cache_path("gscp-tui") / "kernels", None):
        with suppress(OSError):
            folder = folder or Path(tempfile.gettempdir()) / f"gscp-tui-kernels-{os.getuid()}"
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o022 and os.access(folder, os.W_OK):
                return folder.absolute()
    return None
