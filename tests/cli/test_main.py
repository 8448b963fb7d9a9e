import os
import subprocess
import sys

import pytest

from gscp_tui import __version__
from gscp_tui.cli import generate
from gscp_tui.cli.main import COMMANDS
from tests.cli.running import COMMAND, TIMEOUT, called, gscp


def test_the_version_is_printed_without_loading_a_solver_or_the_dashboard():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--version"], capture_output=True
    )
    assert done.stdout.decode() == f"gscp-tui {__version__}\n"
    assert b"gscp_tui.cli.main" in done.stderr
    assert b"numba" not in done.stderr and b"textual" not in done.stderr


def test_the_help_names_every_command(capsys):
    code, out, _ = called(capsys, "--help")
    assert code == 0
    assert all(f"  {name} " in out for name in COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_commands_help_has_an_example(capsys, name):
    code, out, _ = called(capsys, "help", name)
    assert code == 0
    assert f"gscp-tui {name}" in out.partition("examples:")[2]


def test_without_a_terminal_the_dashboard_points_to_solve(capsys):
    code, out, err = called(capsys)
    assert (code, out) == (2, "")
    assert "needs a terminal" in err and "gscp-tui solve" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("slove x.json", "did you mean 'solve'?"),
        ("xyzzy", "the commands are solve, generate"),
        ("solve x.json --time-limt 3", "did you mean '--time-limit'?"),
        ("solve x.json y.json", "'y.json' is one argument too many"),
        ("solve", "required: FILE"),
    ],
)
def test_bad_usage_exits_2_with_a_hint(capsys, words, message):
    code, out, err = called(capsys, *words.split())
    assert (code, out) == (2, "")
    assert message in err


def test_escape_codes_in_a_message_do_not_reach_the_terminal(capsys):
    code, _, err = called(capsys, "solve", "\x1b[2Jmissing.json")
    assert code == 2
    assert "missing.json" in err and "\x1b" not in err


def test_a_fault_of_ours_is_a_message_and_not_a_traceback(capsys, monkeypatch):
    monkeypatch.setattr(generate, "run", lambda _: 1 / 0)
    code, _, err = called(capsys, "generate")
    assert code == 1
    assert "internal error: ZeroDivisionError" in err and "Traceback" not in err


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "generate"], stdout=writer, stderr=subprocess.PIPE, timeout=TIMEOUT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_output_that_the_locale_cannot_encode_is_escaped(tmp_path):
    (tmp_path / "result.json").write_text('{"assignment": {"Музей": []}}', encoding="utf-8")
    code, out, err = gscp(
        "check", "sample:two-tours", tmp_path / "result.json", env={"PYTHONIOENCODING": "ascii"}
    )
    assert (code, err) == (1, "")
    assert "\\u041c" in out
