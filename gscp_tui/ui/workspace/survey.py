"""Looks at the disk for the whole list: which runs are stored, and which files have changed."""

from collections import defaultdict
from collections.abc import Sequence

from gscp_tui.jobs.storage import stamp
from gscp_tui.runs.store.index import ListedRun, RunIndex
from gscp_tui.runs.store.known import RunsByContent, known_from
from gscp_tui.ui.workspace.entries import Entry

_READ_AHEAD_UP_TO = 100_000
"""Bytes. A larger file is read unasked only if some run names it."""


class Survey:
    """Its methods belong in a thread."""

    def __init__(self) -> None:
        self.unread: list[Entry] = []
        """The entries that must be read before their results can be told."""
        self._index, self._by_content = RunIndex(), RunsByContent()
        self._runs: list[ListedRun] = []

    def look(self, entries: Sequence[Entry]) -> bool:
        """Whether anything has changed."""
        self._runs = self._index.list()
        by_source = defaultdict(list)
        for listed in self._runs:
            by_source[listed.info.source].append(listed)
        unread = []
        for entry in entries:
            untried = entry.is_table and entry.options is None and not entry.runs_of_file
            entry.runs_of_file = by_source[entry.source] if entry.source else ()
            if (untried and entry.runs_of_file) or (self._may_have_results(entry) and entry.is_stale()):
                unread.append(entry)
        self.unread = unread
        return self.match(entries) or bool(unread)

    def match(self, entries: Sequence[Entry]) -> bool:
        """Gives each entry the runs of its content, as of the last look."""
        contents = {entry: content for entry in entries if (content := entry.content)}
        found = self._by_content.group(self._runs, {content[1:] for content in contents.values()})
        changed = False
        for entry, content in contents.items():
            if (runs := _telling(found.get(content.digest, []))) != list(entry.runs):
                entry.runs, changed = runs, True
        return changed

    def _may_have_results(self, entry: Entry) -> bool:
        if entry.content or entry.error or entry.runs_of_file:
            return True
        found = self._runs and (file := entry.path or entry.draft) and stamp(file)
        return bool(found and 0 < found[2] <= _READ_AHEAD_UP_TO)


def _telling(runs: list[ListedRun]) -> list[ListedRun]:
    """The few from which as much is known as from all."""
    if (known := known_from(runs)) is None:
        return []
    bounding = [each for each in runs if each.status.bound == known.bound][:1]
    return [known.best, *bounding, *([known.going] if known.going else [])]
