"""Reads large files in a child process. A parser in a thread would hold the interpreter, and so every key."""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from gscp_tui import children
from gscp_tui.errors import InputError
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read
from gscp_tui.model.instance import Instance
from gscp_tui.runs.store.arrays import read_instance, write_instance

LARGE = 3_000_000
"""Bytes; a packed file counts fivefold."""
_REFUSED = 2


def options_to_json(options: ReadOptions) -> dict[str, Any]:
    """The choices that were made, meaning the same from any folder."""
    chosen = {name: value for name, value in vars(options).items() if value not in (None, {}, ())}
    return {name: str(v.absolute()) if isinstance(v, Path) else v for name, v in chosen.items()}


def load_aside(path: Path, options: ReadOptions | None = None) -> Instance:
    if not path.is_file() or path.stat().st_size * (5 if path.suffix == ".gz" else 1) < LARGE:
        return read(path, options).instance
    with tempfile.TemporaryDirectory(prefix="gscp-tui-") as folder:
        arrays = Path(folder, "instance.npz")
        child = children.run(__name__, [path, arrays, json.dumps(options_to_json(options or ReadOptions()))])
        if child.returncode == _REFUSED:
            raise InputError(**json.loads(child.stdout))
        if child.returncode == 0:
            return read_instance(arrays)
    return read(path, options).instance  # the child could not do its job, as on a full disk


def _main(source: str, target: str, options: str) -> int:
    try:
        instance = read(source, ReadOptions.of(**json.loads(options))).instance
    except InputError as error:
        json.dump({"cause": error.cause, "file": error.file, "place": error.place}, sys.stdout)
        return _REFUSED
    write_instance(Path(target), instance)
    return 0


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))
