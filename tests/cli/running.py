"""Runs the command line as users do, or in this process where that proves as much."""

import os
import subprocess
import sys
import time
from typing import NamedTuple

from gscp_tui.cli.main import main

COMMAND = [sys.executable, "-m", "gscp_tui"]
TIMEOUT = 300


class Ended(NamedTuple):
    code: int
    out: str
    err: str


def gscp(*args, stdin="", env=None):
    done = subprocess.run(
        [*COMMAND, *map(str, args)],
        input=stdin,
        capture_output=True,
        text=True,
        env={**os.environ, **(env or {})},
        timeout=TIMEOUT,
    )
    return Ended(done.returncode, done.stdout, done.stderr)


def called(capsys, *args):
    try:
        code = main(list(map(str, args)))
    except SystemExit as exit:
        code = exit.code
    return Ended(code, *capsys.readouterr())


def wait_for(condition):
    deadline = time.monotonic() + TIMEOUT
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value
