"""Reads large files in a child process. A parser in a thread would hold the interpreter, and so every key."""

import json
import sys
import tempfile
from pathlib import Path

from gscp_tui import children
from gscp_tui.errors import InputError
from gscp_tui.formats.reading import load
from gscp_tui.model.instance import Instance
from gscp_tui.runs.store.arrays import read_instance, write_instance

LARGE = 3_000_000
"""Bytes; a packed file counts fivefold."""
_REFUSED = 2


def load_aside(path: Path) -> Instance:
    if not path.is_file() or path.stat().st_size * (5 if path.suffix == ".gz" else 1) < LARGE:
        return load(path)
    with tempfile.TemporaryDirectory(prefix="gscp-tui-") as folder:
        arrays = Path(folder, "instance.npz")
        child = children.run(__name__, [path, arrays])
        if child.returncode == _REFUSED:
            raise InputError(**json.loads(child.stdout))
        if child.returncode == 0:
            return read_instance(arrays)
    return load(path)  # the child could not do its job, as on a full disk


def _main(source: str, target: str) -> int:
    try:
        instance = load(source)
    except InputError as error:
        json.dump({"cause": error.cause, "file": error.file, "place": error.place}, sys.stdout)
        return _REFUSED
    write_instance(Path(target), instance)
    return 0


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))
