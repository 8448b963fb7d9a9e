"""What an instance is called in lists, and how names are cut so that they still differ."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import partial
from os.path import commonprefix
from pathlib import PurePath

from rich.cells import cell_len
from rich.text import Text

from gscp_tui.display.text import plain
from gscp_tui.formats.samples import PREFIX
from gscp_tui.model.text import printable
from gscp_tui.runs.store.records import RunInfo

_WORDS = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+")


def file_label(source: str) -> str:
    return PurePath(source.removeprefix(PREFIX)).name.removesuffix(".json")


def run_label(info: RunInfo) -> str:
    """A run's instance, as the Instances list calls it."""
    return info.instance if info.source in (None, "-") else file_label(info.source or "")


class Abbreviations:
    """Cuts each name where it is like the others: ``plan-2026-north-12`` to ``plan…north-12``."""

    def __init__(self, names: Iterable[str]) -> None:
        self._sorted = sorted(set(map(printable, names)))
        self._known: dict[tuple[str, int], str] = {}

    def cell(self, name: str, style: str = "") -> Callable[[int], Text]:
        """For a ``LazyTable``."""
        return partial(self._text, printable(name), style)

    def _text(self, name: str, style: str, width: int) -> Text:
        if (name, width) not in self._known:
            self._known[name, width] = self.cut(name, width)
        return plain(self._known[name, width], style)

    def cut(self, name: str, width: int) -> str:
        if cell_len(name) <= width:
            return name
        forks = self._forks(name)
        words = [range(*found.span()) for found in _WORDS.finditer(name)]
        around = [k for fork in forks for word in words if fork in word for k in word]
        kept: set[int] = set()
        for wanted in (forks, around, range(len(name))):
            for k in wanted:
                if cell_len(_with_gaps(name, kept | {k})) > width:
                    break
                kept.add(k)
        return _with_gaps(name, kept)

    def _forks(self, name: str) -> list[int]:
        """Where it first differs from each of the others; the last such place first."""
        names, forks, stem = self._sorted, [], name
        first = bisect_left(names, name)
        end = first + (name in names[first : first + 1])
        while outside := names[max(0, first - 1) : first] + names[end : end + 1]:
            stem = max((commonprefix([name, other]) for other in outside), key=len)  # noqa: RUF071
            forks.append(min(len(stem), len(name) - 1))
            first = bisect_left(names, stem)
            end = bisect_left(names, True, lo=first, key=lambda other: not other.startswith(stem))
        return forks


def _with_gaps(name: str, kept: set[int]) -> str:
    parts, last = [], -1
    for k in [*sorted(kept), len(name)]:
        parts += ["" if k == last + 1 else name[k - 1] if k == last + 2 else "…", name[k : k + 1]]
        last = k
    return "".join(parts)
