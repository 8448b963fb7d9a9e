"""Words sent to a background process through a file, which works from any machine that shares the folder."""

from pathlib import Path

from gscp_tui.runs.storage import append, read_from, stamp


def send(path: Path, word: str) -> None:
    append(path, word.encode() + b"\n")


class Inbox:
    """Gives each word once, in the order sent, from the start of the file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._offset = 0

    def read(self) -> list[str]:
        found = stamp(self._path)
        if found is None or found[2] <= self._offset:
            return []
        data = read_from(self._path, self._offset)
        whole = data[: data.rfind(b"\n") + 1]
        self._offset += len(whole)
        return whole.decode(errors="replace").splitlines()
