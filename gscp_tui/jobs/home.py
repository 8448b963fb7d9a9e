"""The folder where the program keeps what is a user's."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """Where runs, studies and preferences are kept. It may not exist yet."""
    chosen = os.environ.get("GSCP_TUI_HOME")
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_data_path("gscp-tui")


def private_folder(path: Path) -> Path:
    """Makes a folder, and any missing parents, for the owner alone."""
    if not path.parent.exists():
        private_folder(path.parent)
    path.mkdir(mode=0o700, exist_ok=True)
    return path
