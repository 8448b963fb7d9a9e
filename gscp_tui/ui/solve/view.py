"""The Solve view: how its panes are laid out, and the keys that pause, step and resume."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.timer import Timer

from gscp_tui.errors import InputError
from gscp_tui.runs.client import control
from gscp_tui.runs.client.steering import steer
from gscp_tui.runs.store.folder import Run
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.questions import ask_changes, ask_more_time
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.session.watch import Watch
from gscp_tui.ui.solve.instances import InstancesPane
from gscp_tui.ui.solve.plots import Plots
from gscp_tui.ui.solve.run import FailurePane, LogPane, RunPane, StartPane
from gscp_tui.ui.solve.solver import SolverPane
from gscp_tui.ui.solve.step import StepPane
from gscp_tui.ui.solve.workings import WorkingsPane, has_workings
from gscp_tui.ui.solving import SolvingView, solve_all
from gscp_tui.ui.widgets.pane import Pane, withhold

_SETTLE = 0.06
"""Seconds; longer than a held key takes to repeat."""
_HELD_KEY = 1.5
"""Seconds within which a step past the end of a run is taken for a slip, and starts no other."""


class SolveView(SolvingView):
    DEFAULT_CSS = """
    SolveView {
        #choice { width: 25%; min-width: 32; max-width: 50; }
        SolverPane { height: auto; max-height: 50%; }
        SolverPane Form { max-height: 100%; }
        #top { height: 21%; min-height: 8; max-height: 11; }
        RunPane { width: 44%; min-width: 48; }
        &.short SolverPane { height: 9; max-height: 50%; }
        &.short SolverPane.editing { height: 70%; max-height: 100%; }
        &.short SolverPane Form { height: 1fr; }
        &.narrow RunPane { width: 1fr; min-width: 0; }
        #top.snug, #top.snug RunPane, #top.snug Summary { height: auto; min-height: 0; }
        FailurePane { height: auto; max-height: 60%; }
        FailurePane Reader { height: auto; max-height: 100%; }
        FailurePane.whole, FailurePane.whole Reader { height: 1fr; max-height: 100%; }
        #top.whole { height: 1fr; max-height: 100%; }
        #choice.working { width: 30%; min-width: 33; max-width: 70; }
        #choice.breeding { min-width: 40; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "pause(True)", "pause", tooltip="Pause the run"),
        Binding("space", "pause(False)", "continue", tooltip="Continue the paused run"),
        Binding(
            "full_stop", "step", "step", tooltip="One generation or node; starts a paused run if need be"
        ),
        Binding("escape", "back('list')", "back", tooltip="Leave the steps of the run that has ended"),
        Binding("escape", "back('panes')", "back", tooltip="Show all panes again"),
        Binding("equals_sign", "steer", "change run", tooltip="Change the limits or operators of the run"),
        Binding("R", "resume", "resume", tooltip="Resume the run, or give it more time"),
        Binding("a", "solve_all", "solve all", tooltip="Solve all your instances, or all the samples"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._instances, self._workings, self._solver = InstancesPane(), WorkingsPane(), SolverPane()
        self._run, self._log, self._plots, self._step = RunPane(), LogPane(), Plots(), StepPane()
        self._choice = Vertical(self._instances, self._workings, self._solver, id="choice")
        self._top = Horizontal(self._run, self._log, id="top")
        self._below = Horizontal(self._plots, self._step)
        self._failure = FailurePane()
        self._start, self._shown_run = StartPane(), Vertical(self._top, self._failure, self._below)
        for part in (self._workings, self._step, self._failure, self._shown_run):
            withhold(part)
        self._step.earlier = lambda: self._workings.earlier
        self._entry: Entry | None = None
        self._settling: Timer | None = None
        self._reading_log = False
        self._last_step_press = 0.0
        self._stepped: Watch | None = None
        self._paused_to_look: Watch | None = None

    def body(self) -> ComposeResult:
        yield Horizontal(self._choice, self._start, self._shown_run)

    def on_descendant_focus(self) -> None:
        self._solver.set_class(self.has_class("short") and self.pane is self._solver, "editing")
        if self._reading_log and self.pane is not self._log:
            self._reading_log = False
            self._sync_panes()

    def on_resize(self) -> None:
        self.call_later(self.sync)

    def panes_in_turn(self) -> list[Pane]:
        """A narrow terminal shows the log in its turn, in place of the run and its plots."""
        if not (self.has_class("narrow") and self.session.watch):
            return super().panes_in_turn()
        left = self._workings if self._workings.visible_in_turn else self._instances
        return [
            left,
            self._solver,
            self._run,
            self._log,
            *[self._failure] * bool(self.session.watch.status.error),
            *[self._step if self._is_stepping() else self._plots.large]
            * (not self._failure.has_class("whole")),
        ]

    def go_to(self, pane: Pane) -> None:
        if self._reading_log != (pane is self._log):
            self._reading_log = pane is self._log
            self.set_focus(None)
            self._sync_panes()
        super().go_to(pane)

    def sync(self) -> None:
        """A step through the list shows at once. The other panes follow when no further step has come."""
        entry, before = self.session.current, self._entry
        self._entry = entry
        if before and entry is not before and self._instances.point():
            if self._settling:
                self._settling.stop()
            self._settling = self.set_timer(_SETTLE, self._settled)
        elif not self._settling:
            self._sync_panes()

    def _settled(self) -> None:
        self._settling = None
        self.sync()

    def on_screen_suspend(self) -> None:
        self._entry = None

    def _sync_panes(self) -> None:
        """Each pane has room only while it has something to show."""
        watch, narrow, stepping = self.session.watch, self._size_classes()["narrow"], self._is_stepping()
        working = bool(stepping and watch and has_workings(watch.status.step))
        log_alone = bool(watch and narrow and self._reading_log)
        self._top.update_classes({"whole": log_alone, "snug": narrow and not (log_alone or self._one_pane)})
        failed = bool(watch and watch.status.error and not self.session.current.starting)
        failure_alone = bool(failed and watch and watch.status.traceback and self._size_classes()["short"])
        self._failure.set_class(failure_alone, "whole")
        breeding = working and bool(watch and watch.info.settings.spec.generational)
        self._choice.update_classes({"working": working, "breeding": breeding})
        self.offer(
            {self._workings: working, self._instances: not working},
            self._workings if working else self._instances,
        )
        self.offer(
            {
                self._run: not log_alone,
                self._start: not watch,
                self._shown_run: watch,
                self._log: log_alone or not narrow,
                self._failure: failed and not log_alone,
                self._below: not (log_alone or failure_alone),
                self._step: stepping,
                self._plots: not (stepping and narrow),
            },
            self._run if watch else self._start,
        )
        super().sync()
        self._plots.sync()

    def _is_stepping(self) -> bool:
        """From a pause, other than one made to look at the plot, until the run goes on at full speed."""
        watch = self.session.watch
        if watch is None or self.session.current.starting:
            return False
        if watch.status.state == "paused" and watch is not self._paused_to_look:
            self._stepped = watch
        elif watch.status.state == "running" and not watch.status.phase:
            self._stepped = None
        return watch is self._stepped and (watch.status.active or bool(watch.status.step))

    def action_solve_all(self) -> None:
        try:
            solve_all(self, self.chosen_settings())
        except InputError as error:
            self.app.notify(str(error), severity="error")

    def action_enlarge(self) -> None:
        super().action_enlarge()
        self._sync_panes()

    def chosen_settings(self) -> Settings:
        return self._solver.settings()

    def start(self, paused: bool = False, **changes: Any) -> bool:
        """Leaves the form, where the digits that switch views would overwrite a setting."""
        started = super().start(paused, **changes)
        if started and self.pane is self._solver:
            self.go_to(self._run if self.session.watch else self._start)
        return started

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        entry, watch = self.session.current, self.session.watch
        state = "running" if entry.starting else watch.status.state if watch else None
        if action == "pause":
            return state == ("running" if parameters[0] else "paused")
        if (action, *parameters) == ("back", "list"):
            return self._step.visible_in_turn and not (entry.busy or self._enlarged)
        if action == "steer":
            return state not in (None, "finished")
        if action == "resume":
            return bool(watch and not entry.busy and not (watch.status.final or watch.outdated))
        return super().check_action(action, parameters)

    def action_pause(self, pause: bool) -> None:
        self._stepped = self._stepped if pause else None
        self._paused_to_look = self.session.watch if self.has_class("narrow") or not pause else None
        self.order(_if_going(control.pause if pause else control.proceed))

    def action_back(self, to: str) -> None:
        if to == "list":
            self._stepped = None
            self.sync()
        else:
            super().action_back(to)

    def on_workings_pane_moved(self) -> None:
        self._step.sync()

    def action_step(self) -> None:
        if self._workings.forward():
            return
        self._paused_to_look = None
        last_press, self._last_step_press = self._last_step_press, time.monotonic()
        ran_out = self._last_step_press - last_press < _HELD_KEY and self.session.watch is self._stepped
        if self.session.current.busy or (not (ran_out and self._stepped) and self.start(paused=True)):
            self.order(_if_going(control.step))

    def action_steer(self) -> None:
        def change(values: dict[str, Any] | None) -> None:
            if values:
                self.order(partial(steer, values=values))

        if watch := self.session.watch:
            self.app.push_screen(ask_changes(watch.info, self.session.settings), change)

    def action_resume(self) -> None:
        def more_time(seconds: float | None) -> None:
            if seconds is not None:
                self.order(partial(self.session.solvers.resume, more=seconds))

        if (watch := self.session.watch) and watch.status.state == "finished":
            self.app.push_screen(ask_more_time(watch.run.id, watch.status.seconds), more_time)
        else:
            self.order(self.session.solvers.resume)


def _if_going(order: Callable[[Run], None]) -> Callable[[Run], None]:
    """A key pressed just as the run ends is no mistake of the user's."""
    return lambda run: order(run) if run.status().has_worker else None
