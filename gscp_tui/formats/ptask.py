"""Shift minimisation files (Krishnamoorthy, Ernst and Baatar, 2012): do all tasks with the fewest workers.

A task is a group that needs a skill of its own, and a worker is a resource with a hire cost of 1.
"""

import re
from datetime import datetime

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.numbered import first_outside
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, Rules
from gscp_tui.model.text import counted, quoted
from gscp_tui.model.times import HOUR, MAX_GROUP_HOURS, ticks_at

_START = re.compile(rb"\s*+(?:#.*+\s*+)*+(?:Type|Jobs)[ \t]*=", re.IGNORECASE)
_TASK = re.compile(r"([0-9]{1,9})\s+([0-9]{1,9})")
_WORKER = re.compile(r"([0-9]{1,9})\s*:([0-9\s]*)", re.ASCII)
_MINUTE_0 = ticks_at(datetime(2000, 1, 1))


def recognises(data: bytes) -> bool:
    return _START.match(data) is not None


def parse(data: bytes, name: str) -> Instance:
    lines = _Lines(data.decode())
    if lines.setting("Type") != 1:
        raise InputError("only 'Type = 1' is known", place=lines.place)
    m = lines.setting("Jobs")
    check_size(groups=m)
    minutes = np.array([_task(lines, k, m) for k in range(m)], np.int64).reshape(-1, 2)
    n = lines.setting("Qualifications")
    check_size(resources=n, groups=m)
    tasks = [_worker(lines, k, n, m) for k in range(n)]
    lines.end(f"the file goes on after its {counted(n, 'worker')}")
    has = Ragged.from_lengths(np.array([len(each) for each in tasks]), np.concatenate(tasks))
    check_size(values=len(has.items))
    start, end = _MINUTE_0 + minutes.T * (HOUR // 60)
    names = tuple(map(str, range(1, max(m, n) + 1)))
    return Instance(
        name=name,
        resources=names[:n],
        groups=names[:m],
        skills=names[:m],
        has=has,
        needs=Ragged(np.arange(m + 1), np.arange(m, dtype=np.int32)),
        costs=Costs.dense(np.ones(n, np.int64), np.zeros(n)),
        pins=np.zeros(n, np.int32),
        rules=Rules(
            start=start, end=end, dated=np.ones(1), max_groups=np.full(n, ANY_SIZE), hire_cost=np.ones(n)
        ),
    )


class _Lines:
    """Those that are neither blank nor comments. ``place`` names the one that was read last."""

    def __init__(self, text: str) -> None:
        numbered = enumerate(map(str.strip, text.split("\n")), 1)
        self._rest = ((number, line) for number, line in numbered if line and not line.startswith("#"))
        self.place = "line 1"

    def take(self, pattern: re.Pattern[str], expected: str) -> re.Match[str]:
        number, line = next(self._rest, (0, ""))
        if not line:
            raise InputError(f"the file is cut short; expected {expected} next", place=self.place)
        self.place = f"line {number}"
        if not (match := pattern.fullmatch(line)):
            raise InputError(f"expected {expected}, not {quoted(line)}", place=self.place)
        return match

    def setting(self, word: str) -> int:
        pattern = re.compile(rf"{word}\s*=\s*([1-9][0-9]{{0,17}})", re.IGNORECASE)
        return int(self.take(pattern, f"'{word} = N' with a number above 0")[1])

    def end(self, complaint: str) -> None:
        for number, _ in self._rest:
            raise InputError(complaint, place=f"line {number}")


def _task(lines: _Lines, k: int, m: int) -> tuple[int, int]:
    expected = f"the start and the end, in whole minutes, of task {k + 1:,} of {m:,}"
    start, end = map(int, lines.take(_TASK, expected).groups())
    if end <= start:
        raise InputError(f"the end {end} is not after the start {start}", place=lines.place)
    if end - start > MAX_GROUP_HOURS * 60:
        raise InputError(f"it lasts longer than the limit of {MAX_GROUP_HOURS:,} hours", place=lines.place)
    return start, end


def _worker(lines: _Lines, k: int, n: int, m: int) -> np.ndarray:
    count, listed = lines.take(_WORKER, f"'COUNT: TASK TASK ...' for worker {k + 1:,} of {n:,}").groups()
    tasks = np.array(listed.split(), float)
    if len(tasks) != int(count):
        raise InputError(f"it lists {counted(len(tasks), 'task')}, but says {count}", place=lines.place)
    if (wrong := first_outside(tasks + 1, m)) is not None:
        raise InputError(f"task {tasks[wrong]:.15g} is out of the range 0 to {m - 1}", place=lines.place)
    return np.unique(tasks).astype(np.int32)
