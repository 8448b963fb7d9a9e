import os
import signal

import pytest

from gscp_tui.formats.pictures import Pictures

os.environ.setdefault("GSCP_TUI_WAIT_FOR_COMPILER", "1")  # or, on a cold cache, HiGHS would answer for `auto`


def pytest_configure():
    """In a background job Ctrl-C is ignored, and the commands that tests interrupt would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test stores its runs and settings in a folder of its own."""
    folder = tmp_path / "home"
    monkeypatch.setenv("GSCP_TUI_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def outside_tmux(monkeypatch):
    """Copying asks the tmux that it runs in, which must not be the developer's."""
    monkeypatch.delenv("TMUX", raising=False)


@pytest.fixture
def no_pictures(monkeypatch):
    """Drawing a study's figures takes longer than its trials."""
    monkeypatch.setattr("gscp_tui.studies.pictures.pictures_of", lambda _: Pictures({}))
