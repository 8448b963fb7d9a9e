"""The folder that holds all jobs of one kind, each under its id."""

import os
import random
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.jobs.home import home, private_folder
from gscp_tui.jobs.storage import sync
from gscp_tui.model.parameter import suggestion

_ID = re.compile(r"[\w-]+")
_LETTERS = "abcdefghjkmnpqrstuvwxyz"  # without those that look like digits
_DIGITS = "23456789"


@dataclass(frozen=True)
class Directory:
    name: str
    """Of the folder, and the plural of ``kind``."""
    kind: str
    list_command: str

    @property
    def path(self) -> Path:
        return home() / self.name

    def ids(self) -> list[str]:
        try:
            with os.scandir(self.path) as entries:
                return sorted(entry.name for entry in entries if _ID.fullmatch(entry.name) and entry.is_dir())
        except OSError:
            return []

    def find(self, name: str) -> Path:
        """The folder with this id, or with the only id that starts so."""
        ids = self.ids()
        matches = [name] if name in ids else [each for each in ids if name and each.startswith(name)]
        if len(matches) > 1:
            raise InputError(f"several {self.name} start with {name!r}: {', '.join(matches[:8])}")
        if not matches:
            hint = suggestion(name, ids) or f"; {self.list_command} lists them"
            raise InputError(f"there is no {self.kind} {name!r}{hint}", file=self.path)
        return self.path / matches[0]

    def unused_path(self) -> Path:
        while (path := self.path / _new_id()).exists():
            pass
        return path


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """A hidden folder that becomes ``path`` if the block ends well, so that nobody sees half a job."""
    draft = private_folder(path.with_name(f".new-{path.name}"))
    try:
        yield draft
        draft.rename(path)
    except BaseException:
        shutil.rmtree(draft, ignore_errors=True)
        raise
    sync(path.parent)


def _new_id() -> str:
    """Six characters that are easy to type, and that a spreadsheet takes for neither number nor date."""
    pick = random.SystemRandom().choice
    return "".join(map(pick, (_LETTERS, _DIGITS, _LETTERS, *[_LETTERS + _DIGITS] * 3)))
