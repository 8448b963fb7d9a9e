"""The instances at hand: files, samples, generated ones, and what-if changes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.formats import reading
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.samples import PREFIX, resolved, sample_paths
from gscp_tui.jobs.storage import stamp
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.ui.names import file_label
from gscp_tui.ui.workspace.loading import load_aside
from gscp_tui.ui.workspace.watch import Watch


@dataclass(eq=False)
class Entry:
    label: str
    source: str | None = None
    """The file or sample that holds this instance, as a command line would name it."""
    instance: Instance | None = None
    """None until it has been read."""
    error: InputError | None = None
    is_table: bool = False
    """A spreadsheet, which is read through the preview."""
    options: ReadOptions | None = None
    """How the user had the spreadsheet read."""
    generated: Mapping[str, Any] | None = None
    read_from: tuple[str | Path, ...] = ()
    """Files behind the instance that ``source`` does not name."""
    change: "Change | None" = None
    watch: Watch | None = None
    """Its latest run."""
    starting: int = 0
    """How many runs have been asked for that do not exist yet."""
    _read_at: object = None

    @property
    def path(self) -> Path | None:
        return None if self.source is None else resolved(self.source)

    @property
    def inputs(self) -> list[str | Path]:
        """The files that it came from, which no output may replace."""
        first = self.original
        files = [first.path, first.options and first.options.groups, *first.read_from]
        return [file for file in files if file]

    @property
    def busy(self) -> bool:
        return bool(self.starting or (self.watch and self.watch.status.active))

    @property
    def original(self) -> "Entry":
        """The entry before any what-if change."""
        return self.change.parent.original if self.change else self

    @property
    def changes(self) -> list["Change"]:
        return [*self.change.parent.changes, self.change] if self.change else []

    def read(self) -> None:
        """Reads the file, unless it is unchanged since the last time. Sets ``instance`` or ``error``."""
        if (path := self.path) is None or (self.instance is not None and self.is_table):
            return
        now = stamp(path)
        if self.instance is not None and now in (self._read_at, None):
            return
        try:
            self.is_table = reading.is_table(path)
            self.instance, self.error = None if self.is_table else load_aside(path), None
        except InputError as error:  # a copy, since the traceback would keep the file's content in memory
            self.instance, self.error = None, InputError(error.phrase, file=error.file, place=error.place)
        except OSError as error:
            self.instance, self.error = None, _unreadable(path, error)
        self._read_at = now

    def release(self) -> None:
        """Frees the memory of an instance that can be read again."""
        if self.source is not None and not self.is_table:
            self.instance = None


@dataclass(frozen=True)
class Change:
    parent: Entry
    words: str
    before: Result
    """The parent's answer when the change was made."""


def _unreadable(file: str | Path, error: OSError) -> InputError:
    return InputError((error.strerror or "it cannot be read").lower(), file=file)


def sample_entries() -> list[Entry]:
    return [Entry(path.stem, PREFIX + path.stem) for path in sample_paths()]


def entries_in(paths: Iterable[str | Path]) -> list[Entry]:
    """One for each file, and for each likely file in each folder. Nothing is read yet."""
    samples = {path: PREFIX + path.stem for path in sample_paths()}
    files: list[Path] = []
    for given in paths:
        path = resolved(given)
        try:
            if path.is_dir():
                files += reading.files_in(path)
            else:
                path.stat()
                files.append(path)
        except OSError as error:
            raise _unreadable(given, error) from None
    return [
        Entry(file_label(str(path)), samples.get(path, str(path)))
        for path in dict.fromkeys(file.absolute() for file in files)
    ]
