"""A private OpenSSH server on loopback, and a terminal that talks to the dashboard through it."""

import os
import pty
import re
import select
import shlex
import shutil
import socket
import subprocess
import sys
import termios
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pyte

import gscp_tui

PATIENCE = 30.0


@contextmanager
def private_sshd(folder: Path) -> Iterator[list[str]]:
    """Starts a server with keys, settings and a port of its own, and gives the command that reaches it."""
    sshd = shutil.which("sshd", path=os.environ["PATH"] + ":/usr/sbin")
    if sshd is None:
        sys.exit("This benchmark needs OpenSSH's server: on Debian, the package openssh-server.")
    if os.getuid() == 0:
        Path("/run/sshd").mkdir(mode=0o755, exist_ok=True)  # root's sshd needs it; its service would make it
    for key in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (folder / "known_hosts").write_text(f"[127.0.0.1]:{port} {(folder / 'host.pub').read_text()}")
    (folder / "sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nAuthorizedKeysFile {folder}/user.pub\n"
        "AuthenticationMethods publickey\nDisableForwarding yes\nPermitUserRC no\nPidFile none\n"
        "StrictModes no\n"  # the keys are in a private folder, but under the shared temporary one
    )
    (folder / "ssh_config").write_text(
        f"Port {port}\nIdentityFile {folder}/user\nIdentitiesOnly yes\nIdentityAgent none\nBatchMode yes\n"
        f"UserKnownHostsFile {folder}/known_hosts\nEscapeChar none\n"
    )
    command = [sshd, "-D", "-e", "-f", str(folder / "sshd_config")]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            if "listening" not in (line := server.stderr.readline()):
                sys.exit(f"sshd did not start: {line}")
            yield ["ssh", "-F", str(folder / "ssh_config"), "-tt", "127.0.0.1"]
        finally:
            server.terminate()


class Session:
    """The dashboard over SSH. Bytes are timed as they arrive and emulated later, which is slow."""

    def __init__(self, ssh: list[str], arguments: list[str], size: tuple[int, int]) -> None:
        self._screen = pyte.Screen(*size)
        self._lines = [""] * size[1]
        self._stream = pyte.ByteStream(self._screen)
        self._terminal, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, size[::-1])
        passed = [f"{k}={v}" for k, v in os.environ.items() if k.startswith(("GSCP_", "XDG_", "NUMBA_"))]
        passed.append(f"PYTHONPATH={Path(gscp_tui.__file__).parents[1]}")  # this code, not another install's
        remote = shlex.join(["env", "LANG=C.UTF-8", *passed, sys.executable, "-m", "gscp_tui", *arguments])
        self._client = subprocess.Popen(
            [*ssh, f"echo pid=$$=; exec {remote}"],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            env=os.environ | {"TERM": "xterm-256color"},
            start_new_session=True,
        )
        os.close(theirs)
        self.began = self.wait_for("pid=", at_once=True)
        """When the login was over and the command started."""
        self.dashboard = psutil.Process(int(re.search(r"pid=(\d+)=", self.text())[1]))

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.cut()
        os.close(self._terminal)
        with suppress(psutil.NoSuchProcess):
            self.dashboard.kill()

    def text(self) -> str:
        screen = self._screen
        for y in screen.dirty:
            self._lines[y] = "".join(screen.buffer[y][x].data for x in range(screen.columns))
        screen.dirty.clear()
        return "\n".join(self._lines)

    def corner_colours(self, _screen: str) -> list[str]:
        """Of the panes' top left corners, which tell where the focus is."""
        lines = enumerate(self._lines)
        return [
            self._screen.buffer[y][found.start()].fg for y, line in lines for found in re.finditer("╭", line)
        ]

    def wait_for(self, text: str, at_once: bool = False) -> float:
        """When the bytes came that put this text on the screen."""
        return self._wait(lambda screen: text in screen, 0.002 if at_once else 0.25)

    def press(self, key: str, part: Callable[[str], object] = str) -> float:
        """The seconds until this part of the screen changed."""
        self._show(self._receive(0))
        before, sent = part(self.text()), time.monotonic()
        os.write(self._terminal, key.encode())
        return self._wait(lambda screen: part(screen) != before, 0.2) - sent

    def listen(self, seconds: float) -> tuple[float, float]:
        """The encrypted bytes a second that the client got, and the dashboard's share of a core."""
        client = psutil.Process(self._client.pid)
        received, used = client.io_counters().read_chars, self.processor_time()
        chunks = self._receive(seconds)
        received, used = (
            client.io_counters().read_chars - received,
            self.processor_time() - used,
        )
        self._show(chunks)
        return received / seconds, used / seconds

    def processor_time(self) -> float:
        return sum(self.dashboard.cpu_times()[:2])

    def cut(self) -> None:
        self._client.kill()
        self._client.wait()

    def _wait(self, shown: Callable[[str], bool], batch: float) -> float:
        end = time.monotonic() + PATIENCE
        while time.monotonic() < end and self._client.poll() is None:
            chunks = self._receive(batch)
            for position, (moment, data) in enumerate(chunks):
                self._stream.feed(data)
                if shown(self.text()):
                    self._show(chunks[position + 1 :])
                    return moment
        raise TimeoutError(f"the screen did not change as expected:\n{self.text()}")

    def _receive(self, seconds: float) -> list[tuple[float, bytes]]:
        chunks, end = [], time.monotonic() + seconds
        with suppress(OSError):  # the client has gone
            while select.select([self._terminal], [], [], max(0, end - time.monotonic()))[0]:
                chunks.append((time.monotonic(), os.read(self._terminal, 1 << 16)))
        return chunks

    def _show(self, chunks: list[tuple[float, bytes]]) -> None:
        self._stream.feed(b"".join(data for _, data in chunks))
