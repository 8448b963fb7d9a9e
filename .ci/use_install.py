"""Uses an installed gscp-tui as a new user would. Run it with that install's Python, outside the checkout."""

import json
import os
import pty
import select
import subprocess
import sys
import termios
import time
from pathlib import Path

import gscp_tui

COMMAND = str(Path(sys.executable).with_name("gscp-tui"))
PATIENCE = 300


def output(*arguments: str) -> str:
    return subprocess.check_output(arguments, text=True, timeout=PATIENCE)


def solve_in_the_dashboard() -> None:
    terminal, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (40, 120))
    streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
    with subprocess.Popen([COMMAND, "sample:two-tours"], **streams, start_new_session=True) as dashboard:
        steps, seen, end = [(b"Remark 2", b"r"), (b"optimal", b"q")], b"", time.monotonic() + PATIENCE
        while dashboard.poll() is None and time.monotonic() < end:
            if select.select([terminal], [], [], 0.2)[0]:
                seen += os.read(terminal, 1 << 16)
            if steps and steps[0][0] in seen:
                os.write(terminal, steps.pop(0)[1])
                seen = b""
        dashboard.kill()
    assert not steps and dashboard.returncode == 0, seen[-3000:].decode(errors="replace")


def main() -> None:
    package = Path(gscp_tui.__file__).parent
    assert package.is_relative_to(sys.prefix), f"{package} is not the installed copy"
    assert gscp_tui.__version__ in output(COMMAND, "--version")
    assert "examples:" in output(sys.executable, "-m", "gscp_tui", "--help")
    assert len([gscp_tui.load(path) for path in (package / "sample_instances").iterdir()]) >= 10
    result = json.loads(output(COMMAND, "solve", "sample:two-tours", "--json"))
    assert (result["status"], result["cost"]) == ("optimal", 280), result
    solve_in_the_dashboard()
    os.environ["GSCP_TUI_WAIT_FOR_COMPILER"] = "1"  # so far HiGHS may have answered for `auto`
    result = json.loads(output(COMMAND, "solve", "sample:two-tours", "--json"))
    assert (result["status"], result["cost"]) == ("optimal", 280), result


if __name__ == "__main__":
    main()
