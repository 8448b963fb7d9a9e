"""The Solve view: how its panes are laid out, and the keys that pause, step and resume."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.timer import Timer

from gscp_tui.model.parameter import Parameter
from gscp_tui.runs.client import control
from gscp_tui.runs.client.steering import steer
from gscp_tui.runs.store.folder import Run
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.runs.questions import ask_changes
from gscp_tui.ui.solution.cover import CoverPane
from gscp_tui.ui.solve.instances import InstancesPane
from gscp_tui.ui.solve.plots import PlotsPane
from gscp_tui.ui.solve.run import RunPane
from gscp_tui.ui.solve.solver import SolverPane
from gscp_tui.ui.solve.step import StepPane
from gscp_tui.ui.solve.workings import WorkingsPane, has_workings
from gscp_tui.ui.widgets.dialogs import Ask
from gscp_tui.ui.workspace.entries import Entry
from gscp_tui.ui.workspace.view import WorkspaceView
from gscp_tui.ui.workspace.watch import Watch

_MORE = Parameter("seconds", float, None, "", low=0.001, high=10**9, is_duration=True)
_COVER_FROM_WIDTH = 170
_SETTLE = 0.06
"""Seconds; longer than a held key takes to repeat."""
_HELD_KEY = 1.5
"""Seconds within which a step past the end of a run is taken for a slip, and starts no other."""


class SolveView(WorkspaceView):
    DEFAULT_CSS = """
    SolveView {
        #choice { width: 28%; min-width: 34; max-width: 56; }
        SolverPane { height: auto; max-height: 50%; }
        SolverPane Form { max-height: 100%; }
        #top { height: 34%; min-height: 11; }
        Gauges { height: 4; }
        &.short SolverPane { height: 34%; min-height: 7; max-height: 100%; }
        &.short SolverPane.editing { height: 62%; }
        &.short SolverPane Form { height: 1fr; }
        &.short InstancesPane #about { min-height: 5; }
        &.short InstancesPane #skills { margin-top: 0; }
        &.short #top { height: 45%; min-height: 10; }
        &.short Gauges { height: 3; }
        Gauges.genetic, &.short Gauges.genetic { height: 5; }
        &.narrow.stepping Gauges.genetic { height: 3; }
        &.narrow.stepping #top { height: 7; min-height: 7; }
        &.working #choice { width: 34%; min-width: 40; max-width: 70; }
        &.tabulated #choice { width: 55%; max-width: 100; }
        &.tabulated InstancesPane #list { height: 8fr; }
        &.tabulated InstancesPane.alone #list { width: 6fr; }
        &.tabulated.narrow InstancesPane #about { display: none; }
        InstancesPane.alone { layout: horizontal; }
        InstancesPane.alone #list { width: 2fr; margin-right: 2; }
        InstancesPane.alone #about { width: 3fr; height: 1fr; }
        &.slim InstancesPane.alone #about { display: none; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        *WorkspaceView.RUN_KEYS,
        Binding("space", "pause", "pause", tooltip="Pause the run"),
        Binding("space", "proceed", "continue", tooltip="Continue the paused run"),
        Binding(
            "full_stop", "step", "step", tooltip="One generation or node; starts a paused run if need be"
        ),
        Binding(
            "escape", "leave_steps", "back to the list", tooltip="Leave the steps of the run that has ended"
        ),
        Binding("escape", "shrink", "shrink", tooltip="Show all panes again"),
        Binding("equals_sign", "steer", "steer", tooltip="Change the limits or operators of the run"),
        Binding("R", "resume", "resume", tooltip="Resume the run, or give it more time"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._solver, self._plots, self._step = SolverPane(), PlotsPane(), StepPane()
        self._cover_pane, self._instances, self._workings = CoverPane(), InstancesPane(), WorkingsPane()
        self._step.earlier = lambda: self._workings.earlier
        self._entry: Entry | None = None
        self._settling: Timer | None = None
        self._last_step_press = 0.0
        self._stepped: Watch | None = None
        self._paused_to_look: Watch | None = None

    def body(self) -> ComposeResult:
        self._step.add_class("withheld")
        self._workings.add_class("withheld")
        self._cover_pane.set_class(self.app.size.width < _COVER_FROM_WIDTH, "withheld")
        with Horizontal():
            with Vertical(id="choice"):
                yield self._instances
                yield self._workings
                yield self._solver
            with Vertical():
                yield Horizontal(RunPane(), self._cover_pane, id="top")
                yield Horizontal(self._plots, self._step)

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        self._plots.forget_runs()

    def on_descendant_focus(self) -> None:
        self._solver.set_class(self.has_class("short") and self.pane is self._solver, "editing")

    def on_resize(self) -> None:
        self.call_later(self.sync)

    def sync(self) -> None:
        """A step through the list shows at once. The other panes follow when no further step has come."""
        entry, before = self.workspace.current, self._entry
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
        stepping, width = self._is_stepping(), self.app.size.width
        self.set_class(stepping, "stepping")
        watch = self.workspace.watch
        working = bool(
            stepping and watch and has_workings(watch.status.step) and not self.has_class("tabulated")
        )
        breeding = bool(watch and watch.info.settings.spec.generational)
        self.set_class(working and (breeding or not self.has_class("narrow")), "working")
        self.offer(self._workings, working, instead=self._instances)
        self.offer(self._instances, not working, instead=self._workings)
        self.offer(self._step, stepping, instead=self._plots)
        self.offer(self._plots, not stepping or width >= 120, instead=self._step)
        self.offer(self._cover_pane, width >= _COVER_FROM_WIDTH, instead=self._plots)
        super().sync()

    def _is_stepping(self) -> bool:
        """From a pause, other than one made to look at the plot, until the run goes on at full speed."""
        watch = self.workspace.watch
        if watch is None or self.workspace.current.starting:
            return False
        if watch.status.state == "paused" and watch is not self._paused_to_look:
            self._stepped = watch
        elif watch.status.state == "running" and not watch.status.phase:
            self._stepped = None
        return watch is self._stepped and (watch.status.active or bool(watch.status.step))

    def on_instances_pane_all_queued(self) -> None:
        if not self.has_class("tabulated"):
            self.action_tabulate()

    def action_tabulate(self) -> None:
        """The table takes more of a wide terminal, and all of a narrow one."""
        self.toggle_class("tabulated")
        self.sync()
        self.go_to(self._instances if self._instances.visible_in_turn else self._workings)
        if self._enlarged != (self.has_class("tabulated") and self.has_class("narrow")):
            self.action_enlarge()
        self.call_after_refresh(self._instances.sync)

    def action_enlarge(self) -> None:
        if self._enlarged and self.has_class("narrow"):
            self.remove_class("tabulated")
        super().action_enlarge()

    def chosen_settings(self) -> Settings:
        return self._solver.settings()

    def start(self, paused: bool = False, **changes: Any) -> bool:
        """Leaves the form, where the digits that switch views would overwrite a setting."""
        started = super().start(paused, **changes)
        if started and self.pane is self._solver:
            self.go_to(self.query_one(RunPane))
        return started

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        entry, watch = self.workspace.current, self.workspace.watch
        state = "running" if entry.starting else watch.status.state if watch else None
        if action in ("pause", "proceed"):
            return state == ("running" if action == "pause" else "paused")
        if action == "leave_steps":
            return self.has_class("stepping") and not (entry.busy or self._enlarged)
        if action == "steer":
            return state not in (None, "finished")
        if action == "resume":
            return bool(watch and not entry.busy and not (watch.status.final or watch.outdated))
        return super().check_action(action, parameters)

    def action_pause(self) -> None:
        self._paused_to_look = self.workspace.watch if self.has_class("narrow") else None
        self.order(_if_going(control.pause))

    def action_proceed(self) -> None:
        self._stepped, self._paused_to_look = None, self.workspace.watch
        self.order(_if_going(control.proceed))

    def action_leave_steps(self) -> None:
        self._stepped = None
        self.sync()

    def on_workings_pane_moved(self) -> None:
        self._step.sync()

    def action_step(self) -> None:
        if self._workings.forward():
            return
        self._paused_to_look = None
        last_press, self._last_step_press = self._last_step_press, time.monotonic()
        ran_out = self._last_step_press - last_press < _HELD_KEY and self.workspace.watch is self._stepped
        if self.workspace.current.busy or (not (ran_out and self._stepped) and self.start(paused=True)):
            self.order(_if_going(control.step))

    def action_steer(self) -> None:
        def change(values: dict[str, Any] | None) -> None:
            if values:
                self.order(partial(steer, values=values))

        if watch := self.workspace.watch:
            self.app.push_screen(ask_changes(watch.info, self.workspace.settings), change)

    def action_resume(self) -> None:
        def more_time(seconds: float | None) -> None:
            if seconds is not None:
                self.order(partial(control.resume, more=seconds))

        if (watch := self.workspace.watch) and watch.status.state == "finished":
            ask = Ask(
                "Give the run more time",
                "How much longer? Seconds, or 90m, 6h.",
                "60",
                lambda t: _MORE.parse(t or "60"),
            )
            self.app.push_screen(ask, more_time)
        else:
            self.order(control.resume)


def _if_going(order: Callable[[Run], None]) -> Callable[[Run], None]:
    """A key pressed just as the run ends is no mistake of the user's."""
    return lambda run: order(run) if run.status().has_worker else None
