"""The real program in a real pseudo-terminal."""

import fcntl
import os
import select
import signal
import struct
import subprocess
import sys
import termios
import time

import psutil
import pyte
import pytest
from rich.cells import cell_len

from gscp_tui.display.terminal import locale_is_utf8, to_ascii
from gscp_tui.runs.store.index import list_runs
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.preferences import Preferences
from tests.ui.dashboard import written
from tests.ui.pilot import TIMEOUT

START = """
import fcntl, sys, termios
if sys.argv.pop(1) == "controlling":
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
import gscp_tui.ui.app
gscp_tui.ui.app.compile_ahead = lambda: None
from gscp_tui.cli.main import main
sys.exit(main())
"""


class Session:
    def __init__(self, *arguments, controlling=True, **variables):
        self.fd, child = os.openpty()
        fcntl.ioctl(self.fd, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [sys.executable, "-c", START, "controlling" if controlling else "-", *arguments],
            stdin=child,
            stdout=child,
            stderr=child,
            start_new_session=True,
            env=inherited | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"} | variables,
        )
        os.close(child)
        self.screen, self.received = pyte.Screen(80, 24), b""
        self._stream = pyte.ByteStream(self.screen)

    def read(self, seconds):
        data = os.read(self.fd, 1 << 16) if select.select([self.fd], [], [], seconds)[0] else b""
        self.received += data
        self._stream.feed(data)
        return data

    def wait_for(self, text):
        deadline = time.monotonic() + TIMEOUT
        while text not in (shown := "\n".join(self.screen.display)):
            assert time.monotonic() < deadline, shown
            self.read(0.1)

    def press(self, keys):
        os.write(self.fd, keys.encode())

    def exit_code(self):
        """Reads on until the program has closed the terminal."""
        with pytest.raises(OSError, match="Input/output"):
            for _ in range(TIMEOUT * 10):
                self.read(0.1)
        os.close(self.fd)
        return self.process.wait(TIMEOUT)


@pytest.fixture
def session():
    started = []

    def start(*arguments, **options):
        started.append(Session(*arguments, **options))
        started[-1].wait_for(" groups, ")
        return started[-1]

    yield start
    for each in started:
        each.process.kill()
        each.process.wait()


def test_a_run_is_watched_survives_the_terminal_and_is_found_again(session):
    Preferences.load().remember(Settings("ga", {"time_limit": 600}))
    first = session("sample:ward-shifts")
    first.press("r")
    first.wait_for("best cover")
    os.close(first.fd)
    assert first.process.wait(TIMEOUT) == 128 + signal.SIGHUP
    ((run, _, status),) = list_runs()
    assert status.state == "running"

    second = session(LC_ALL="C", NO_COLOR="1")
    second.wait_for("* best cover  x fittest  + mean")
    second.press("x")
    second.wait_for("stopped, feasible")
    second.press("2")
    second.wait_for(f"cost {run.result().cost:,}")
    second.press("q")
    assert second.exit_code() == 0
    assert second.received.isascii()


def test_an_idle_dashboard_sends_nothing_loads_no_numba_and_exits_without_a_signal(session):
    idle = session(controlling=False)
    idle.press("o")
    idle.wait_for("Type a path")
    quiet = (not idle.read(1.2) for _ in range(200))
    assert any(quiet)
    assert "llvmlite" not in " ".join(each.path for each in psutil.Process(idle.process.pid).memory_maps())
    os.close(idle.fd)
    assert idle.process.wait(TIMEOUT) == 128 + signal.SIGHUP


@pytest.mark.parametrize(("encoding", "shown"), [("utf-8", "caf\ufffds"), ("latin-1", "cafés")])
def test_a_typed_byte_is_read_in_the_terminals_encoding_or_marked(session, encoding, shown):
    typed = session(PYTHONIOENCODING=encoding)
    typed.press("o")
    typed.wait_for("Type a path")
    os.write(typed.fd, b"caf\xe9s")
    typed.wait_for(shown if encoding == "utf-8" else shown.encode(encoding).decode(errors="replace"))
    assert shown.encode(encoding) in typed.received


def test_keys_that_arrive_in_one_burst_act_in_order(session):
    written(name="quarry.json")
    burst = session()
    burst.press("oquarry.json\rg3\t9\r")
    burst.wait_for("3 groups, 9 resources")
    burst.wait_for("quarry")
    assert not list_runs()


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"LANG": "en_US.UTF-8"}, True),
        ({"LANG": "en_US.UTF-8", "LC_ALL": "C"}, False),
        ({"LANG": "de_DE.ISO-8859-1"}, False),
        ({"LANG": "C", "LC_CTYPE": "C.UTF-8"}, False),
        ({"LC_CTYPE": "UTF-8"}, True),
        ({}, True),
    ],
)
def test_the_locale_chooses_ascii(monkeypatch, variables, expected):
    for name in ("LANG", "LC_ALL", "LC_CTYPE"):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert locale_is_utf8() is expected


def test_ascii_keeps_the_width_of_names():
    assert to_ascii("╭─ Chloé 通訳") == "+- Chloe ????"
    assert len(to_ascii("👨‍👩‍👧 e\u0301")) == cell_len("👨‍👩‍👧 e\u0301")
