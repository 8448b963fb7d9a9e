"""Copying says "Sent" only for what can arrive."""

import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from gscp_tui import from_arrays, save
from gscp_tui.formats.clipboard import MOST_BYTES, USUAL_BYTES
from tests.cli.running import COMMAND, called, wait_for

WITHOUT_NAME = "group\tresource\tcost\tcovers\n1\t\t1\ts\n"


def solve_to(size, folder, capsys):
    """Stores a run whose text for the clipboard has this many bytes."""
    name = "a" * (size - len(WITHOUT_NAME))
    save(from_arrays([[1]], [[1]], [1], resources=[name], skills=["s"]), folder / "long.json")
    assert called(capsys, "solve", folder / "long.json", "--solver", "additive").code == 0


def test_too_much_is_refused_before_anything_is_written(tmp_path, capsys):
    solve_to(MOST_BYTES + 1, tmp_path, capsys)
    ended = called(capsys, "export", "last", "--clipboard", "-o", tmp_path / "plan.csv")
    assert ended.code == 2 and "786,427 bytes" in ended.err and "Sent" not in ended.err
    assert not (tmp_path / "plan.csv").exists()


@pytest.mark.skipif(not shutil.which("tmux"), reason="needs tmux")
@pytest.mark.parametrize(("setting", "size"), [("on", 100), ("on", MOST_BYTES), ("external", 100)])
def test_what_is_called_sent_reaches_tmux(tmp_path, capsys, setting, size):
    solve_to(size, tmp_path, capsys)
    (tmp_path / "tmux.conf").write_text(f"set -g set-clipboard {setting}\n")
    said, done = tmp_path / "said", tmp_path / "done"
    copy = shlex.join([*COMMAND, "export", "last", "--clipboard"])
    script = f"{copy} 2> {shlex.quote(str(said))}; touch {shlex.quote(str(done))}; cat"
    with tempfile.TemporaryDirectory() as short:  # a socket's path has about 100 bytes

        def tmux(*words):
            command = ["tmux", "-S", Path(short, "s"), "-f", tmp_path / "tmux.conf", *words]
            return subprocess.run(command, capture_output=True, env=os.environ | {"SHELL": "/bin/sh"}).stdout

        tmux("new-session", "-d", script)
        try:
            wait_for(done.exists)
            assert ("Sent" in said.read_text()) == (setting == "on")
            if setting == "on":
                assert len(wait_for(lambda: tmux("show-buffer"))) == size
                assert ("some terminals drop" in said.read_text()) == (size > USUAL_BYTES)
            else:
                assert "set-clipboard on" in said.read_text()
        finally:
            tmux("kill-server")
