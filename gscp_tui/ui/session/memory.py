"""The opened files and the unsaved instances, kept from one session to the next."""

import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from gscp_tui.display.names import file_label
from gscp_tui.errors import InputError
from gscp_tui.formats.native.versions import NEWEST
from gscp_tui.formats.native.writing import oldest_version
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.samples import PREFIX
from gscp_tui.jobs.home import home, private_folder
from gscp_tui.jobs.storage import check_format, read_json, stamp, write_json
from gscp_tui.model.instance import Instance
from gscp_tui.ui.session.drafts import DraftFiles
from gscp_tui.ui.session.entries import Change, Entry
from gscp_tui.ui.session.loading import options_to_json

OPENED_FORMAT = "gscp-opened/1"
DRAFT_FORMAT = "gscp-draft/2"
_FIRST_DRAFT_FORMAT = "gscp-draft/1"
"""Earlier releases read this one, and would pass over the keys of ``gscp/3`` in it."""
MOST_FILES = 1000
_LONGEST_WAIT = 10.0


class Memory:
    """Writes in one thread, in the order asked. Each write merges with what other dashboards have stored."""

    def __init__(self) -> None:
        self.refusals: list[str] = []
        """Why stored files were not used. They are left as they are."""
        self.on_failure: Callable[[str], None] = lambda why: None
        """Called from the writing thread if an unsaved instance could not be kept."""
        self._opened, self._drafts = home() / "opened.json", DraftFiles(home() / "drafts")
        self._writer = ThreadPoolExecutor(1, "memory")
        self._last: Future[None] | None = None
        self._newest: dict[Path, Instance | None] = {}

    def files(self) -> list[Entry]:
        """The opened files that are still there, the last opened first."""
        try:
            stored = self._stored_files()
        except InputError as error:
            self.refusals.append(str(error))
            return []
        return [
            Entry(file_label(path), path, options=_options(options))
            for path, options in stored.items()
            if stamp(Path(path))
        ]

    def drafts(self, listed: Iterable[Entry]) -> list[Entry]:
        """The unsaved instances, the last changed first. Undoing a changed copy leads to its listed file."""
        by_source, drafts = {entry.source: entry for entry in listed}, []
        for path, stored in self._drafts.read():
            try:
                check_format(stored.get("format"), DRAFT_FORMAT, path)
                drafts.append(_restored(stored, path, by_source))
            except InputError as error:
                self.refusals.append(str(error))
            except (KeyError, TypeError, ValueError):
                self.refusals.append(f"{path}: the file is damaged")
        _label_apart(drafts)
        return drafts

    def note_opened(self, entries: Iterable[Entry]) -> None:
        files = {
            entry.source: entry.options and options_to_json(entry.options)
            for entry in entries
            if entry.source and not entry.source.startswith(PREFIX)
        }

        def merged(stored: dict[str, Any]) -> dict[str, Any]:
            real = {path: options for path, options in files.items() if Path(path).is_file()}
            return real | {path: options for path, options in stored.items() if path not in real}

        if files:
            self._submit(lambda: self._change_files(merged))

    def forget(self, entry: Entry) -> None:
        source = entry.source
        self.drop_draft(entry)
        self._submit(lambda: self._change_files(lambda stored: {k: stored[k] for k in stored if k != source}))

    def keep_draft(self, entry: Entry) -> None:
        """Changed copies of one instance share a draft, which holds the one that was kept last."""
        if (instance := entry.instance) is None:
            return
        entry.draft = path = entry.draft or self._drafts.new_draft()
        self._newest[path] = instance
        stored = {
            "format": DRAFT_FORMAT if oldest_version(instance) == NEWEST else _FIRST_DRAFT_FORMAT,
            "label": entry.label,
            "original": entry.original.source,
            "inputs": [str(Path(each).absolute()) for each in entry.inputs],
            "changes": [change.words for change in entry.changes[len(entry.original.changes) :]],
            "generated": entry.generated,
        }

        def write() -> None:
            try:
                if self._newest[path] is instance:
                    self._drafts.write(path, instance, stored)
            except (OSError, InputError) as error:
                self.on_failure(f"Unsaved changes will not outlast this session: {error}")

        self._submit(write)

    def drop_draft(self, entry: Entry) -> None:
        def remove(path: Path) -> None:
            with suppress(OSError):
                self._drafts.remove(path)

        if (path := entry.draft) is not None:
            self._newest[path] = None
            self._submit(lambda: remove(path))

    def finish_writing(self) -> None:
        deadline = time.monotonic() + _LONGEST_WAIT
        while self._last and not self._last.done() and time.monotonic() < deadline:
            time.sleep(0.01)
        if self._last and self._last.done():
            with suppress(OSError, InputError):
                self._drafts.restore()

    def _submit(self, write: Callable[[], None]) -> None:
        self._last = self._writer.submit(write)

    def _stored_files(self) -> dict[str, Any]:
        if (stored := read_json(self._opened)) is None:
            return {}
        check_format(stored.get("format"), OPENED_FORMAT, self._opened)
        files = stored.get("files")
        return {path: files[path] for path in files if "\0" not in path} if isinstance(files, dict) else {}

    def _change_files(self, changed: Callable[[dict[str, Any]], dict[str, Any]]) -> None:
        with suppress(OSError, InputError):  # the dashboard works without a memory
            stored = self._stored_files()
            if (files := list(changed(stored).items())[:MOST_FILES]) != list(stored.items()):
                private_folder(self._opened.parent)
                write_json(self._opened, {"format": OPENED_FORMAT, "files": dict(files)}, durable=False)


def _options(stored: Any) -> ReadOptions | None:
    """None brings the preview back."""
    try:
        options = ReadOptions.of(**stored)
        sound = all(isinstance(file, str) for file in options.files) and isinstance(options.columns, dict)
    except (InputError, TypeError, ValueError):
        return None
    return options if sound and isinstance(options.groups_columns, dict) else None


def _label_apart(drafts: list[Entry]) -> None:
    """Two dashboards may each have left an edited copy of one instance."""
    taken: set[str] = set()
    for entry in drafts:
        labels = (f"{entry.label}{f' {k}' * (k > 1)}" for k in count(1))
        entry.label = next(label for label in labels if label not in taken)
        taken.add(entry.label)


def _restored(stored: dict[str, Any], path: Path, by_source: Mapping[str | None, Entry]) -> Entry:
    entry = Entry(str(stored["label"]), draft=path.with_suffix(".npz"))
    entry.read_from = tuple(map(str, stored["inputs"]))
    entry.generated = stored["generated"] and dict(stored["generated"])
    if stored["original"] and (parent := by_source.get(stored["original"])):
        words = tuple(map(str, stored["changes"]))
        entry.change = Change(parent, "; ".join(words), None, words)
    return entry
