"""The instances at hand: files, samples, generated ones, and changed copies."""

import threading
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from gscp_tui.display.names import file_label
from gscp_tui.errors import InputError
from gscp_tui.formats import reading
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.samples import PREFIX, resolved, sample_paths
from gscp_tui.formats.sniffing import is_unrelated_table, may_be_instance
from gscp_tui.jobs.storage import stamp
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.text import natural_order
from gscp_tui.runs.store.arrays import read_instance
from gscp_tui.runs.store.content import content_digest
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import BestKnown, CombinedStatus
from gscp_tui.ui.session.loading import load_aside
from gscp_tui.ui.session.watch import OUTDATED, Watch

_KEPT_UP_TO = 20_000
"""The costs and skills of an instance that stays in memory while another is chosen."""


class Content(NamedTuple):
    digest: str
    groups: int
    resources: int

    @classmethod
    def of(cls, instance: Instance) -> "Content":
        return cls(content_digest(instance), instance.m, instance.n)


class Results(NamedTuple):
    """What the stored runs of one content have found."""

    runs: Sequence[ListedRun] = ()
    known: CombinedStatus | None = None
    best_known: BestKnown = BestKnown()
    """Like ``known``, but with what `auto` has found in the background."""


@dataclass(eq=False)
class Entry:
    label: str
    source: str | None = None
    """The file or sample that holds this instance, as a command line would name it."""
    instance: Instance | None = None
    """None until it has been read."""
    error: InputError | None = None
    is_table: bool = False
    """A spreadsheet, which is first read through the preview."""
    options: ReadOptions | None = None
    """How the user had the spreadsheet read."""
    generated: Mapping[str, Any] | None = None
    read_from: tuple[str | Path, ...] = ()
    """Files behind the instance that ``source`` does not name."""
    written_here: bool = False
    """Whether ``source`` is a file that this session saved, and may save again."""
    draft: Path | None = None
    """Where an unsaved instance is kept."""
    change: "Change | None" = None
    undone: "Entry | None" = None
    """The changed copy that an undo has just left."""
    content: Content | None = None
    results: Results = field(default_factory=Results)
    runs_of_file: Sequence[ListedRun] = ()
    """The stored runs of ``source``, whatever it held at the time; newest first."""
    watch: Watch | None = None
    """The run on show."""
    watch_chosen: bool = False
    """Whether the user started, opened or followed that run. If not, a better one takes its place."""
    starting: int = 0
    """How many runs have been asked for that do not exist yet."""
    _read_at: object = None
    _reading: threading.Lock = field(default_factory=threading.Lock)

    @property
    def path(self) -> Path | None:
        return None if self.source is None else resolved(self.source)

    @property
    def inputs(self) -> list[str | Path]:
        """The files that it came from, which no output may replace."""
        files = [
            file
            for each in self.lineage
            for file in (each.path, *(each.options.files if each.options else ()), *each.read_from)
        ]
        return list(dict.fromkeys(file for file in files if file))

    @property
    def lineage(self) -> list["Entry"]:
        """From the entry before any change to this one."""
        return [*(change.parent for change in self.changes), self]

    @property
    def busy(self) -> bool:
        return bool(self.starting or (self.watch and self.watch.status.active))

    @property
    def known(self) -> CombinedStatus | None:
        return self.results.known

    @property
    def state(self) -> str:
        """In a word or two: what is going on, or else what is known. Empty if there is nothing to tell."""
        if self.error:
            return "bad file"
        if known := self.known:
            failed = known.status == "unknown" and known.best.status.state == "failed"
            return known.going.status.state if known.going else "failed" if failed else known.status
        if self.content and (self.runs_of_file or (self.watch and self.watch.outdated)):
            return OUTDATED
        return "" if self.source else "unsaved"

    @property
    def is_sample(self) -> bool:
        """Whether it is a bundled sample, or an unsaved copy of one."""
        return (self.original.source or "").startswith(PREFIX)

    @property
    def needs_preview(self) -> bool:
        return self.is_table and self.options is None

    @property
    def answer(self) -> Result | None:
        """That of the run on show, unless the instance has changed since."""
        watch = self.watch
        return watch.shown_result() if watch and watch.result and not watch.outdated else None

    @property
    def original(self) -> "Entry":
        """The entry before the changes that are not saved."""
        return next((each for each in reversed(self.lineage) if each.source), self.lineage[0])

    @property
    def changes(self) -> list["Change"]:
        """Oldest first."""
        changes, entry = [], self
        while entry.change:
            changes.append(entry.change)
            entry = entry.change.parent
        return changes[::-1]

    def show(self, watch: Watch | None, chosen: bool = True) -> None:
        self.watch, self.watch_chosen = watch, chosen
        self._date_watch()

    def is_stale(self) -> bool:
        """Whether it has not been read yet, or its files have changed since. Looks at the disk."""
        return self._stamps() != self._read_at

    def read(self) -> Instance | None:
        """Reads the files, unless they are unchanged. Sets ``instance`` or ``error``, and ``content``."""
        with self._reading:
            now, instance = self._stamps(), self.instance
            removed = None in now and self.content is not None
            if instance is None or (self.source and now != self._read_at and not removed):
                instance = self._load(keep_content=now == self._read_at)
            if instance is not None and self.content is None:
                self.content = Content.of(instance)
            self.instance, self._read_at = instance, now
            self._date_watch()
            return instance

    def take_reading(self, options: ReadOptions | None, instance: Instance | None = None) -> None:
        """The choices for a spreadsheet. The next ``read`` follows them."""
        self.options, self.instance, self.error, self._read_at = options, instance, None, None

    def release(self) -> None:
        """Frees the memory of a large instance that can be read again."""
        if (instance := self.instance) and len(instance.costs.items) + len(instance.has.items) > _KEPT_UP_TO:
            if self.source is not None and self.change is None:
                self.instance = None
            if not self.watch_chosen:
                self.watch = None

    def _stamps(self) -> list[object]:
        files = [self.path, *(self.options.files if self.options else ())]
        return [stamp(Path(file)) for file in files if file]

    def _load(self, keep_content: bool) -> Instance | None:
        instance, self.error = None, None
        try:
            instance = self._from_disk()
        except InputError as error:  # a copy, since the traceback would keep the file's content in memory
            self.error = InputError(error.phrase, file=error.file, place=error.place)
        except OSError as error:
            self.error = _unreadable(self.path or self.label, error)
        if instance is None or not keep_content:
            before, self.content = self.content, Content.of(instance) if instance else None
            self.results = self.results if self.content == before else Results()
        return instance

    def _from_disk(self) -> Instance | None:
        if (path := self.path) is None:
            assert self.draft is not None
            return read_instance(self.draft)
        self.is_table = reading.is_table(path)
        if not self.is_table or self.options is not None:
            return load_aside(path, self.options if self.is_table else None)
        if self.runs_of_file:  # a spreadsheet that has been solved as it reads unaided needs no preview
            with suppress(InputError):
                instance = load_aside(path)
                if content_digest(instance) in {each.info.content for each in self.runs_of_file}:
                    self.options = ReadOptions()
                    return instance
        return None

    def _date_watch(self) -> None:
        if (watch := self.watch) and (self.content or self.error):
            watch.outdated = self.content is None or self.content.digest != watch.content


@dataclass(frozen=True)
class Change:
    parent: Entry
    words: str
    before: Result | None = None
    """The answer to compare with."""
    since: tuple[str, ...] = ()
    """The words of all changes since that answer, this one's last."""


def _unreadable(file: str | Path, error: OSError) -> InputError:
    return InputError((error.strerror or "it cannot be read").lower(), file=file)


def sample_entries() -> list[Entry]:
    return [Entry(path.stem, PREFIX + path.stem) for path in sample_paths()]


def entries_in(paths: Iterable[str | Path]) -> tuple[list[Entry], list[Path]]:
    """An entry for each file and for each instance in each folder; and the folders' other files."""
    samples = {path: PREFIX + path.stem for path in sample_paths()}
    files: list[Path] = []
    others: list[Path] = []
    for given in paths:
        path = resolved(given)
        try:
            if path.is_dir():
                found = reading.files_in(path)
                likely = [file for file in found if may_be_instance(file)]
                files += [file for file in likely if not is_unrelated_table(file)] or likely
                others += found
                if not likely:
                    raise InputError("none of its files is an instance; name one to see why", file=given)
            else:
                path.stat()
                files.append(path)
        except OSError as error:
            raise _unreadable(given, error) from None
    return [
        Entry(file_label(str(path)), samples.get(path, str(path)))
        for path in dict.fromkeys(file.absolute() for file in files)
    ], sorted(set(others) - set(files), key=lambda file: natural_order(file.name))
