"""The stored runs as of the last look, and what they tell of each listed instance."""

from collections import defaultdict
from collections.abc import Sequence

from gscp_tui.errors import InputError
from gscp_tui.jobs.storage import stamp
from gscp_tui.runs.store.index import ListedRun, RunIndex
from gscp_tui.runs.store.known import BestKnown, BestKnownFinder, RunsByContent, combined_status
from gscp_tui.ui.session.entries import Entry, Results
from gscp_tui.ui.session.watch import Watch

_READ_AHEAD_UP_TO = 100_000
"""Bytes. A larger file is read unasked only if some run names it."""


class StoredRuns:
    """Its methods read files, so they belong in a thread."""

    def __init__(self) -> None:
        self.runs: list[ListedRun] = []
        """Newest first."""
        self.best_known_by_run: dict[str, BestKnown] = {}
        """The best known cover and bound, by the id of any run of that instance."""
        self.unread: list[Entry] = []
        """The entries that must be read before their results can be told."""
        self._index, self._by_content, self._measure = RunIndex(), RunsByContent(), BestKnownFinder()
        self._listed: list[ListedRun] = []
        self._results: dict[str, Results] = {}

    @property
    def unreadable(self) -> list[InputError]:
        return self._index.unreadable

    def look(self, entries: Sequence[Entry]) -> None:
        """Lists the runs again, and finds the files that have changed."""
        self._listed = self._index.list()
        by_source = defaultdict(list)
        for listed in self._listed:
            by_source[listed.info.source].append(listed)
        unread = []
        for entry in entries:
            untried = entry.needs_preview and not entry.runs_of_file
            entry.runs_of_file = by_source[entry.source] if entry.source else ()
            if (untried and entry.runs_of_file) or (self._may_have_results(entry) and entry.is_stale()):
                unread.append(entry)
        self.unread = unread

    def merge(self, watches: Sequence[Watch], remeasure: str | None = None) -> bool:
        """Takes the watched runs as they are now, and gives whether anything has changed.

        The best known is worked out again where runs have changed, and for the content ``remeasure``.
        """
        watched = {each.info.id: ListedRun(each.run, each.info, each.status) for each in watches}
        runs = [watched.get(each.info.id, each) for each in self._listed]
        sizes = {(each.info.groups, each.info.resources) for each in runs}
        results, best_known_by_run = {}, dict(self.best_known_by_run)
        for content, alike in self._by_content.group(runs, sizes).items():
            found = self._results.get(content, Results())
            if found.runs != alike or found.best_known.searching or content == remeasure:
                best_known_by_run |= self._measure.of(alike, alike)
                found = Results(
                    alike, combined_status(alike), best_known_by_run.get(alike[0].info.id, BestKnown())
                )
            results[content] = found
        changed = (runs, results) != (self.runs, self._results)
        self.runs, self._results, self.best_known_by_run = runs, results, best_known_by_run
        return changed

    def match(self, entries: Sequence[Entry]) -> None:
        """Gives each entry the results of its content."""
        for entry in entries:
            if content := entry.content:
                entry.results = self._results.get(content.digest) or Results()

    def _may_have_results(self, entry: Entry) -> bool:
        if entry.content or entry.error or entry.runs_of_file:
            return True
        found = self._listed and (file := entry.path or entry.draft) and stamp(file)
        return bool(found and 0 < found[2] <= _READ_AHEAD_UP_TO)
