"""The Runs view: its layout, and the keys that act on runs."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen

from gscp_tui.display.names import run_label
from gscp_tui.errors import InputError
from gscp_tui.model.text import counted, shortened
from gscp_tui.runs.client import control
from gscp_tui.runs.client.batch import more_seeds, next_seed, queue_files
from gscp_tui.runs.client.queue import CORES, core_budget, set_core_budget
from gscp_tui.runs.client.steering import steer
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.comparison import compare_runs
from gscp_tui.ui.questions import (
    Batch,
    ask_batch,
    ask_changes,
    ask_more_time,
    ask_name,
    ask_number,
    ask_seeds,
    ask_settings,
)
from gscp_tui.ui.ranking import RANK, show_ranking
from gscp_tui.ui.runs.comparison import ComparisonPane
from gscp_tui.ui.runs.curves import CurvesPane
from gscp_tui.ui.runs.listing import ListPane
from gscp_tui.ui.view import View
from gscp_tui.ui.widgets.dialogs import Confirm, Notice
from gscp_tui.ui.widgets.paths import PickPath

Answer = TypeVar("Answer")
_APPLIES: dict[str, Callable[[ListedRun], object]] = {
    "stop": lambda each: each.status.active,
    "resume": lambda each: not (each.status.has_worker or each.status.final),
    "delete": lambda each: not each.status.has_worker,
    "steer": lambda each: each.status.state != "finished",
    "rename": lambda each: True,
    "run": lambda each: True,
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
        Binding("space", "pause(True)", "pause", tooltip="Pause this run"),
        Binding("space", "pause(False)", "continue", tooltip="Continue this paused run"),
        Binding(
            "R", "resume", "resume", tooltip="Resume this run, give it more time, or let it jump the queue"
        ),
        Binding("r", "run", "run again", tooltip="Run again with these settings"),
        Binding("equals_sign", "steer", "change run", tooltip="Change the limits or operators of this run"),
        Binding("N", "rename", "name", tooltip="Name this run"),
        Binding("d", "delete", "delete", tooltip="Delete this run"),
        Binding(
            "n",
            "queue_seeds",
            "more seeds",
            tooltip="Queue more seeds of this run, or of each marked setting",
        ),
        Binding("X", "stop_all", "stop all", tooltip="Stop all listed runs"),
        RANK,
    ]
    REFUSALS: ClassVar = {"rank": "First mark the runs to compare, with m or M"}
    COMMANDS_WITHOUT_KEYS: ClassVar = {
        "from_best": "Start a new run from this one's best cover",
        "queue_folder": "Queue a folder of instances, or a file",
        "set_budget": "Set the cores that the queue may use",
        "delete_all": "Delete all listed runs that have ended",
    }

    def __init__(self) -> None:
        super().__init__()
        self.selection = selection = self.session.run_list
        self._list, self._curves = ListPane(selection), CurvesPane(selection)
        self._below = Horizontal(self._curves, ComparisonPane(selection), id="below")
        self._budget = 1

    def body(self) -> ComposeResult:
        yield self._list
        yield self._below

    def sync(self) -> None:
        stored = self.session.stored
        self.selection.best_known_by_run = stored.best_known_by_run
        self._list.take(stored.runs, self._remark(stored.runs))
        self.offer({self._below: self.selection.compared}, self._list)
        super().sync()

    async def poll(self) -> None:
        await asyncio.to_thread(self._read, [listed for listed, _ in self.selection.compared])
        self._curves.sync()

    def _read(self, compared: list[ListedRun]) -> None:
        self._curves.read(compared)
        with suppress(InputError):
            self._budget = core_budget()

    def _remark(self, runs: Sequence[ListedRun]) -> str:
        if unreadable := self.session.stored.unreadable:
            return f"{counted(len(unreadable), 'run')} left out: {shortened(unreadable[0].cause)}"
        waiting = any(each.status.state == "queued" for each in runs)
        return f"the queue may use {counted(self._budget, 'core')}" if waiting else ""

    def on_list_pane_changed(self) -> None:
        self.offer({self._below: self.selection.compared}, self._list)
        super().sync()
        self.poll_now()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "pause":
            state = "running" if parameters[0] else "paused"
            return bool((listed := self._list.at_cursor()) and listed.status.state == state)
        if action == "rank":
            return len(self.selection.compared) > 1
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

    def action_pause(self, pause: bool) -> None:
        self._order(control.pause if pause else control.proceed)

    def action_run(self) -> None:
        self._order(lambda run: self._again(run, run.info().settings))

    def _again(self, run: Run, settings: Settings, from_best: bool = False) -> Run:
        return control.again(run, from_best, self.session.solvers.as_it_is_now(settings))

    def action_rank(self) -> None:
        runs = [listed for listed, _ in self.selection.compared]
        show_ranking(self, lambda: compare_runs(runs))

    def action_resume(self) -> None:
        run, _, status = self._current
        if status.state == "finished":
            dialog = ask_more_time(run.id, status.seconds)
            self._ask(dialog, lambda seconds: self.session.solvers.resume(run, more=seconds))
        else:
            self._order(self.session.solvers.resume)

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
        solvers = self.session.solvers.beside(info.settings)
        dialog = ask_settings(f"Start from the best cover of {run.id}", info.settings, solvers)
        self._ask(dialog, lambda settings: self._again(run, settings, from_best=True))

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

        def marked(models: Sequence[ListedRun], count: int, first: int) -> list[Run]:
            with_code = self.session.solvers.with_code
            infos = [replace(each.info, settings=with_code(each.info.settings)) for each in models]
            runs = list(
                more_seeds(
                    [each._replace(info=info) for each, info in zip(models, infos, strict=True)], count, first
                )
            )
            self.app.call_from_thread(self.selection.mark_when_listed, compared + [run.id for run in runs])
            return runs

        compared = [listed.info.id for listed, _ in self.selection.compared]
        models = [seeds.runs[0] for seeds, _ in self.selection.settings]
        first = next_seed(models, self.selection.runs)
        if len(models) > 1:
            self._ask(ask_seeds(len(models), first), lambda asked: self._queued(marked(models, *asked)))
            return
        run, info, _ = models[0]
        self._queue(
            f"Queue seeds on {shortened(run_label(info), 40)}",
            info.settings.changed(seed=first),
            5,
            lambda batch: marked(
                [ListedRun(run, replace(info, settings=batch.settings), models[0].status)],
                batch.seeds,
                batch.settings["seed"],
            ),
        )

    def action_queue_folder(self) -> None:
        def picked(path: Path | None) -> None:
            if path is not None:
                title = f"Queue {shortened(path.absolute().name or '/', 40)}"
                self._queue(
                    title, base, 1, lambda batch: queue_files([path], newest(batch.settings), batch.seeds)
                )

        base, newest = self.session.settings, self.session.solvers.as_it_is_now
        self.app.push_screen(PickPath("Queue", "A folder of instances, or one file", folders=True), picked)

    def _queue(self, title: str, base: Settings, seeds: int, add: Callable[[Batch], Iterable[Any]]) -> None:
        def work(batch: Batch) -> Run | None:
            if batch.cores is not None:
                set_core_budget(batch.cores)
            return self._queued(add(batch))

        self._ask(ask_batch(title, base, self.session.solvers.beside(base), seeds, self._budget), work)

    def _queued(self, adding: Iterable[Any]) -> Run | None:
        added = list(adding)
        runs = [each for each in added if isinstance(each, Run)]
        self.app.notify(f"Queued {counted(len(runs), 'run')}")
        if skipped := [str(each) for each in added if isinstance(each, InputError)]:
            self.app.call_from_thread(self._complain, f"Skipped {counted(len(skipped), 'file')}", *skipped)
        return runs[0] if runs else None
