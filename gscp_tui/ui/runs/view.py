"""The Runs view: its layout, its polling, and the keys that act on runs."""

import asyncio
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen

from gscp_tui.display.names import run_label
from gscp_tui.errors import InputError
from gscp_tui.model.text import counted, shortened
from gscp_tui.runs.client import control
from gscp_tui.runs.client.batch import more_seeds, next_seed, queue_files
from gscp_tui.runs.client.limits import MORE
from gscp_tui.runs.client.queue import CORES, core_budget, ensure_dispatcher, set_core_budget
from gscp_tui.runs.client.steering import steer
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import ListedRun, RunIndex
from gscp_tui.runs.store.yardstick import Yardsticks
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.runs.comparison import ComparisonPane
from gscp_tui.ui.runs.curves import CurvesPane
from gscp_tui.ui.runs.listing import ListPane
from gscp_tui.ui.runs.questions import (
    Batch,
    ask_batch,
    ask_changes,
    ask_name,
    ask_number,
    ask_seeds,
    ask_settings,
)
from gscp_tui.ui.runs.selection import Selection
from gscp_tui.ui.widgets.dialogs import Confirm, Notice
from gscp_tui.ui.widgets.keys import actions_of
from gscp_tui.ui.widgets.paths import PickPath
from gscp_tui.ui.widgets.view import View

Answer = TypeVar("Answer")
_QUIET_POLL = 2.0
"""Seconds between looks while no run is solving."""
_APPLIES: dict[str, Callable[[ListedRun], object]] = {
    "stop": lambda each: each.status.active,
    "pause": lambda each: each.status.state == "running",
    "proceed": lambda each: each.status.state == "paused",
    "resume": lambda each: not (each.status.active or each.status.final),
    "start_now": lambda each: each.status.state == "queued",
    "delete": lambda each: not each.status.has_worker,
    "steer": lambda each: each.status.state != "finished",
    "rename": lambda each: True,
    "again": lambda each: True,
    "from_best": lambda each: each.status.cost is not None,
    "queue_seeds": lambda each: True,
}


class RunsView(View):
    DEFAULT_CSS = """
    RunsView {
        ListPane { height: 2fr; }
        #below { height: 3fr; }
        CurvesPane { width: 3fr; }
        ComparisonPane { width: 2fr; min-width: 38; }
        &.short ListPane { height: 5fr; }
        &.short #below { height: 6fr; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("x", "stop", "stop", tooltip="Stop this run, keeping its best"),
        Binding("space", "pause", "pause", tooltip="Pause this run"),
        Binding("space", "proceed", "continue", tooltip="Continue this paused run"),
        Binding("r,R", "resume", "resume", tooltip="Resume this run, or give it more time"),
        Binding("r,R", "start_now", "start now", tooltip="Start this run now, beyond the queue's budget"),
        Binding("a", "again", "again", tooltip="Run again with these settings"),
        Binding("equals_sign", "steer", "steer", tooltip="Change the limits or operators of this run"),
        Binding("N", "rename", "name", tooltip="Name this run"),
        Binding("d,delete", "delete", "delete", tooltip="Delete this run"),
        Binding("b", "from_best", "from best", tooltip="Start a new run from this one's best cover"),
        Binding(
            "n", "queue_seeds", "seeds", tooltip="Queue more seeds of this run, or of each marked setting"
        ),
        Binding("o", "queue_folder", "queue", tooltip="Queue a folder of instances, or a file"),
        Binding("c", "set_budget", "cores", show=False, tooltip="Set the queue's core budget"),
        Binding("X", "stop_all", "stop all", show=False, tooltip="Stop all listed runs"),
        Binding(
            "D", "delete_all", "delete all", show=False, tooltip="Delete all listed runs that have ended"
        ),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.selection = selection = Selection()
        self._list, self._curves = ListPane(selection), CurvesPane(selection)
        self._comparison = ComparisonPane(selection)
        self._index, self._yardsticks = RunIndex(), Yardsticks()
        self._budget = 1
        self._polled_at = self._acted_at = 0.0

    def body(self) -> ComposeResult:
        yield self._list
        yield Horizontal(self._curves, self._comparison, id="below")

    def wants_poll(self) -> bool:
        now = time.monotonic()
        changing = any(each.status.active and each.status.label != "paused" for each in self.selection.runs)
        return changing or now < self._acted_at + _QUIET_POLL or now > self._polled_at + _QUIET_POLL

    async def poll(self) -> None:
        self._polled_at = time.monotonic()
        runs = await asyncio.to_thread(self._read)
        self._list.take(runs, self._remark(runs))
        await asyncio.to_thread(self._curves.read, [listed for listed, _ in self.selection.compared])
        self._sync()

    def _read(self) -> list[ListedRun]:
        runs = self._index.list()
        self.selection.yardsticks = self._yardsticks.of(runs, runs)
        ensure_dispatcher(any(each.status.state == "queued" for each in runs))
        with suppress(InputError):
            self._budget = core_budget()
        return runs

    def _remark(self, runs: Sequence[ListedRun]) -> str:
        if unreadable := self._index.unreadable:
            return f"{counted(len(unreadable), 'run')} left out: {shortened(unreadable[0].cause)}"
        waiting = any(each.status.state == "queued" for each in runs)
        return f"the queue may use {counted(self._budget, 'core')}; c changes that" if waiting else ""

    def _sync(self) -> None:
        self._curves.sync()
        self._comparison.sync()
        self.refresh_bindings()

    def on_list_pane_changed(self) -> None:
        self._sync()
        self.poll_now()

    async def on_key(self, event: events.Key) -> None:
        """A pane's keys work from the other panes too."""
        if event.is_printable and event.key not in self.active_bindings:
            for action in actions_of([self._list, self._curves, self._comparison]):
                if action.binding.key == event.key and action.binding.action != "filter":
                    await action.run()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in _APPLIES:
            return bool((listed := self._list.at_cursor()) and _APPLIES[action](listed))
        if action in ("stop_all", "delete_all"):
            return any(each.status.active == (action == "stop_all") for each in self.selection.shown)
        return super().check_action(action, parameters)

    @property
    def _current(self) -> ListedRun:
        listed = self._list.at_cursor()
        assert listed is not None
        return listed

    def job_done(self, outcome: object) -> None:
        """The cursor goes to a run that comes of a job."""
        self._acted_at = time.monotonic()
        if isinstance(outcome, Run):
            self.selection.go_to(outcome.id)

    def _complain(self, title: str, *causes: str) -> None:
        self.app.push_screen(Notice(title, *causes, error=True))

    def _ask(self, dialog: Screen[Answer | None], work: Callable[[Answer], object]) -> None:
        self.app.push_screen(
            dialog,
            lambda answer: None if answer is None else self.in_thread("Not done", lambda: work(answer)),
        )

    def _order(self, order: Callable[[Run], object]) -> None:
        run = self._current.run
        self.in_thread("Not done", lambda: order(run))

    def action_stop(self) -> None:
        self._order(control.stop)

    def action_pause(self) -> None:
        self._order(control.pause)

    def action_proceed(self) -> None:
        self._order(control.proceed)

    def action_start_now(self) -> None:
        self._order(control.resume)

    def action_again(self) -> None:
        self._order(control.again)

    def action_resume(self) -> None:
        run, _, status = self._current
        if status.state == "finished":
            dialog = ask_number(f"More time for {run.id}", MORE, max(10, round(status.seconds)))
            self._ask(dialog, lambda seconds: control.resume(run, more=seconds))
        else:
            self._order(control.resume)

    def action_delete(self) -> None:
        run, info, _ = self._current
        question = (
            f"Delete the run {run.id} ({info.settings.solver} on {shortened(run_label(info))}) for good?"
        )
        self._ask(Confirm("Delete", question), lambda _: control.delete(run))

    def action_delete_all(self) -> None:
        runs = [each.run for each in self.selection.shown if not each.status.active]
        question = f"Delete {counted(len(runs), 'listed run')} for good? Runs that are going or waiting stay."
        self._ask(Confirm("Delete all", question), lambda _: list(map(control.delete, runs)))

    def action_stop_all(self) -> None:
        runs = [each.run for each in self.selection.shown if each.status.active]
        question = f"Stop {counted(len(runs), 'listed run')}? Each keeps its best, and can be resumed."
        self._ask(Confirm("Stop all", question), lambda _: control.stop_all(runs))

    def action_from_best(self) -> None:
        run, info, _ = self._current
        dialog = ask_settings(f"Start from the best cover of {run.id}", info.settings)
        self._ask(dialog, lambda settings: control.again(run, from_best=True, settings=settings))

    def action_set_budget(self) -> None:
        self._ask(ask_number("Core budget", CORES, self._budget), set_core_budget)

    def action_steer(self) -> None:
        run, info, _ = self._current
        self._ask(ask_changes(info, info.settings), lambda values: steer(run, values))

    def action_rename(self) -> None:
        run, info, _ = self._current
        self._ask(ask_name(info), run.rename)

    def action_queue_seeds(self) -> None:
        """For each marked setting, or that of the run under the cursor. All get the same seeds."""
        models = [seeds.runs[0] for seeds, _ in self.selection.settings]
        first = next_seed(models, self.selection.runs)
        if len(models) > 1:
            self._ask(ask_seeds(len(models), first), lambda asked: self._queued(more_seeds(models, *asked)))
            return
        run, info, _ = models[0]
        self._queue(
            f"Queue seeds on {shortened(run_label(info), 40)}",
            info.settings.changed(seed=first),
            5,
            lambda batch: more_seeds(
                [ListedRun(run, replace(info, settings=batch.settings), models[0].status)],
                batch.seeds,
                batch.settings["seed"],
            ),
        )

    def action_queue_folder(self) -> None:
        def picked(path: Path | None) -> None:
            if path is not None:
                title = f"Queue {shortened(path.absolute().name or '/', 40)}"
                self._queue(title, base, 1, lambda batch: queue_files([path], batch.settings, batch.seeds))

        workspace = getattr(self.app, "workspace", None)
        base = workspace.settings if workspace else Settings()
        self.app.push_screen(PickPath("Queue", "A folder of instances, or one file", folders=True), picked)

    def _queue(self, title: str, base: Settings, seeds: int, add: Callable[[Batch], Iterable[Any]]) -> None:
        def work(batch: Batch) -> Run | None:
            if batch.cores is not None:
                set_core_budget(batch.cores)
            return self._queued(add(batch))

        self._ask(ask_batch(title, base, seeds, self._budget), work)

    def _queued(self, adding: Iterable[Any]) -> Run | None:
        added = list(adding)
        runs = [each for each in added if isinstance(each, Run)]
        self.app.notify(f"Queued {counted(len(runs), 'run')}")
        if skipped := [str(each) for each in added if isinstance(each, InputError)]:
            self.app.call_from_thread(self._complain, f"Skipped {counted(len(skipped), 'file')}", *skipped)
        return runs[0] if runs else None
