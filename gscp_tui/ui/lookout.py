"""Watches all runs, whatever the view: tells of their ends, and keeps the yardstick of the run on show."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from textual.app import App

from gscp_tui.display.names import run_label
from gscp_tui.display.terminal import terminal_of, to_ascii
from gscp_tui.errors import InputError
from gscp_tui.jobs.storage import stamp
from gscp_tui.model.text import counted, shortened
from gscp_tui.runs import wording
from gscp_tui.runs.client.reference import start_reference
from gscp_tui.runs.store.index import RUNS, ListedRun, RunIndex
from gscp_tui.runs.store.yardstick import Yardstick, Yardsticks
from gscp_tui.ui.textual_private import set_title
from gscp_tui.ui.workspace.state import Workspace
from gscp_tui.ui.workspace.watch import Watch

_BUSY_LOOK, _QUIET_LOOK = 1.0, 5.0
_WORK_PER_LOOK = 100
"""With very many runs the looks are spaced further, to take a hundredth of a core."""
LONG_ENOUGH = 2.0
"""Seconds. The end of a shorter run is no news to whoever has just started it."""


def yardstick(app: App[Any], watch: Watch) -> Yardstick:
    lookout: Lookout | None = getattr(app, "lookout", None)
    return lookout.yardsticks.get(watch.run.id, Yardstick()) if lookout else Yardstick()


class Lookout:
    def __init__(self, app: App[Any], workspace: Workspace, on_change: Callable[[], None]) -> None:
        self.yardsticks: dict[str, Yardstick] = {}
        self.title = ""
        self._app, self._workspace, self._on_change = app, workspace, on_change
        self._index, self._measure = RunIndex(), Yardsticks()
        self._active: dict[str, bool] = {}
        self._since = time.time()
        self._news = ""
        self._wake = asyncio.Event()
        self._looked_for: object = None

    def notice(self) -> None:
        """Looks at once if another run is on show, or that has ended."""
        watch = self._workspace.watch
        if (shown := watch and (watch.run, watch.status.active)) != self._looked_for:
            self._looked_for = shown
            self._wake.set()

    async def keep_watch(self) -> None:
        while True:
            self._wake.clear()
            folder = stamp(RUNS.path)
            runs, yardsticks, spent = await asyncio.to_thread(self._look, self._workspace.watch)
            ended = self._newly_ended(runs)
            self._tell(
                runs, ended, await asyncio.to_thread(self._measure.of, ended[:1], runs) if ended else {}
            )
            if yardsticks != self.yardsticks:
                self.yardsticks = yardsticks
                self._on_change()
            busy = any(self._active.values()) or any(each.searching for each in yardsticks.values())
            for _ in range(1 if busy else round(_QUIET_LOOK / _BUSY_LOOK)):
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._wake.wait(), max(_BUSY_LOOK, spent * _WORK_PER_LOOK))
                if self._wake.is_set() or stamp(RUNS.path) != folder:
                    break

    def _look(self, watch: Watch | None) -> tuple[list[ListedRun], dict[str, Yardstick], float]:
        began, runs = time.thread_time(), self._index.list()
        spent = time.thread_time() - began
        shown = [each for each in runs if watch and each.run == watch.run]
        yardsticks = self._measure.of(shown, runs)
        for run, info, status in shown:
            lacking = info.id in yardsticks and not yardsticks[info.id].has_peer
            wanted = self._workspace.preferences.reference and not info.settings.spec.proves
            if lacking and wanted and status.steps and not status.final:
                with suppress(InputError, OSError):  # it is only a help, and another dashboard may be first
                    start_reference(run)
                    yardsticks = self._measure.of(shown, runs)
        return runs, yardsticks, spent

    def _newly_ended(self, runs: list[ListedRun]) -> list[ListedRun]:
        return [
            each
            for each in runs
            if not each.status.active
            and self._active.get(each.info.id, each.info.created > self._since)
            and (each.status.seconds >= LONG_ENOUGH or each.status.state == "failed")
        ]

    def _tell(self, runs: list[ListedRun], ended: list[ListedRun], known: dict[str, Yardstick]) -> None:
        if any(each.status.active and not self._active.get(each.info.id) for each in runs):
            self._news = ""
        self._active = {each.info.id: each.status.active for each in runs}
        if ended:
            more = f", and {counted(len(ended) - 1, 'more run')} ended" if ended[1:] else ""
            self._news = _ending(ended[0], known.get(ended[0].info.id, Yardstick())) + more
            if unasked := [each for each in ended if each.status.state != "stopped"]:
                failed = any(each.status.state != "finished" for each in unasked)
                self._app.notify(self._news, severity="error" if failed else "information")
                self._app.bell()
        going = sum(self._active.values())
        title = " - ".join(filter(None, (self._news, f"{counted(going, 'run')} going" * bool(going))))
        if title != self.title:
            self.title = title
            title = f"{title} - gscp-tui" if title else "gscp-tui"
            set_title(self._app, to_ascii(title) if terminal_of(self._app).ascii_only else title)


def _ending(listed: ListedRun, known: Yardstick) -> str:
    _, info, status = listed
    name = shortened(info.name or f"{info.settings.solver} on {run_label(info)}", 40)
    covered = status.status in ("optimal", "feasible") and status.cost is not None
    cost = f" {wording.amount(status.cost or 0)}" if covered else ""
    behind = f", {wording.distance(share)}" if (share := known.excess(status)) else ""
    return f"{name} {status.state}: {status.status}{cost}{behind}"
