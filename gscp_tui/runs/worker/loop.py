"""The loop around a search: commands, reports and checkpoints, the same for every solver."""

import os
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import Protocol

from gscp_tui.errors import InputError
from gscp_tui.jobs.commands import Abandoned, Commands
from gscp_tui.model.result import Result
from gscp_tui.runs import wording
from gscp_tui.runs.store.records import LogLine, Phase, Report, RunStatus, State
from gscp_tui.runs.worker.recovery import Recovered
from gscp_tui.runs.worker.reporter import Reporter
from gscp_tui.solvers import base
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.base_search import SLICE, BaseSearch
from gscp_tui.solvers.compiling.loading import is_at_hand, load_compiled
from gscp_tui.solvers.compiling.locks import following
from gscp_tui.solvers.events import Ending

REPORT_SECONDS = 0.2
CHECKPOINT_SECONDS = 3.0
_NO_TIME_LIMIT = 10**9
_WORK_PER_WRITE = 100
"""Dear writes are spaced out, so that each kind takes a hundredth of a core."""


class Sink(Protocol):
    report_cost: float
    checkpoint_cost: float
    """The processor time of the last write of each kind, where that was spent in another thread."""

    @property
    def busy(self) -> bool:
        """Still writing what it was last given."""

    def report(self, report: Report) -> None: ...

    def checkpoint(self, state: base.State) -> None: ...

    def drop_checkpoints(self) -> None: ...


class _Timer:
    def __init__(self, first: float, usual: float, longest: float) -> None:
        self.due = clock() + first
        self._usual, self._longest = usual, longest

    def restart(self, cost: float) -> None:
        """After a write that takes this much processor time."""
        self.due = clock() + min(max(self._usual, cost * _WORK_PER_WRITE), self._longest)


class RunLoop:
    """Takes a run from its stored ``status`` to its end. ``status`` is always the last one reported."""

    def __init__(self, sink: Sink, commands: Commands, status: RunStatus) -> None:
        self._sink = sink
        self._commands = commands
        self.status = replace(status, pid=os.getpid())
        self._reporter: Reporter | None = None

    def result(self) -> Result | None:
        return replace(self._reporter.result(), ended=self.status.ended) if self._reporter else None

    def run(self, variant: str, recover: Callable[[], Recovered], waits: bool = True) -> None:
        """``variant`` is a key of ``VARIANTS``; unless the run ``waits``, its search begins without it.

        Errors pass on to the caller, to record with ``fail``.
        """
        try:
            if waits:
                self._load(variant)
        except Abandoned:
            return self._end_unstarted()
        recovered = recover()
        search = recovered.search
        try:
            for note in recovered.notes:
                self._announce(note, self.status.phase)
            if not self._catch_up(recovered):
                return self._end_unstarted()
            self._reporter = reporter = Reporter(recovered)
            self._reports = _Timer(SLICE, REPORT_SECONDS, 2.0)
            self._checkpoints = _Timer(CHECKPOINT_SECONDS, CHECKPOINT_SECONDS, 60.0)
            self._obey(search, reporter)
            while not (search.ending or self._commands.stopped):
                (self._stay_paused if self._commands.paused else self._solve)(search, reporter)
        except Exception as error:
            if self._reporter and not isinstance(error, OSError):
                with suppress(
                    Exception
                ):  # keep the covers since the last report, if the search still answers
                    self._report(self._reporter, "running")
            raise
        finally:
            search.close()
        return self._end(search, reporter)

    def fail(self, cause: str, traceback: str = "") -> None:
        """``traceback`` is that of a user's algorithm."""
        self.status = replace(
            self.status, state="failed", phase="", pid=None, error=cause, traceback=traceback
        )
        lines = [*traceback.splitlines()[:-1], f"Failed: {cause}"]
        self._sink.report(
            Report(self.status, [LogLine.now(self.status.seconds, "error", each) for each in lines])
        )

    def _load(self, variant: str) -> None:
        def tell(share: float, seconds: float) -> None:
            with suppress(OSError):  # the run's next report meets it too
                if not self._sink.busy:
                    self._send(Report(replace(self.status, compiled=share, waited=seconds), []))

        if compiles := not is_at_hand(variant):
            self._announce(f"Compiling {variant}; this happens once after an install", "compiling")
        with following(variant, tell) if compiles else nullcontext(), self._commands.abandoning():
            load_compiled(variant)
        self.status = replace(self.status, compiled=None, waited=0.0)

    def _catch_up(self, recovered: Recovered) -> bool:
        """Repeats the steps that were reported after the checkpoint. False if stopped meanwhile."""
        if recovered.last_row is None:
            return True
        search, seconds = recovered.search, recovered.search.seconds
        steps = int(recovered.last_row["step"])
        if search.steps < steps:
            step_name = search.settings.spec.step_name
            self._announce(f"Catching up from {step_name} {search.steps:,} to {steps:,}", "catching up")
        settings = search.settings  # whose limits may be tighter than those that these steps were made under
        search.settings = settings.changed(
            time_limit=_NO_TIME_LIMIT, target=None, generations=None, evaluations=None, stall=None
        )
        while search.steps < steps and not search.ending:
            self._commands.read()
            if self._commands.stopped:
                return False
            search.advance(steps=steps - search.steps)
            search.seconds = seconds  # that time has been counted once
        search.settings = settings
        search.seconds = max(seconds, float(recovered.last_row["seconds"]))
        return True

    def _obey(self, search: BaseSearch, reporter: Reporter) -> None:
        """Reads the commands. A change of settings is stored before any step that is made with it."""
        self._commands.read()
        while self._commands.changes:
            try:
                before = search.settings
                search.settings = steered = before.steered(
                    self._commands.changes.pop(0), search.steps, search.seconds
                )
            except InputError as error:
                reporter.say("note", f"Not changed: {error}")
                continue
            if steered is not before:
                reporter.say("note", wording.change(steered))
                report = reporter.report(replace(self.status, phase=""), self._commands.paused)
                self._send(report._replace(settings=steered))

    def _solve(self, search: BaseSearch, reporter: Reporter) -> None:
        commands, next_look = self._commands, 0.0
        while not (search.ending or commands.stopped or commands.paused):
            reporter.take(search.advance())
            if clock() >= next_look and not search.ending:  # every better cover ends a slice
                self._write_what_is_due(search, reporter, "running")
                self._obey(search, reporter)
                next_look = clock() + SLICE * 0.8

    def _stay_paused(self, search: BaseSearch, reporter: Reporter) -> None:
        commands = self._commands
        search.suspend()
        reporter.say("info", f"Paused at {search.settings.spec.step_name} {search.steps:,}")
        self._report(reporter, "paused")
        self._checkpoint(search)
        last_step_at = clock()
        while commands.paused and not (search.ending or commands.stopped):
            if commands.steps:
                self._step(search, reporter)
                last_step_at = clock()
            else:
                time.sleep(0.01 if clock() - last_step_at < 30 else 0.1)
            self._obey(search, reporter)
        if not (search.ending or commands.stopped):
            reporter.say("info", "Continued")
            self._report(reporter, "running")

    def _step(self, search: BaseSearch, reporter: Reporter) -> None:
        commands = self._commands
        self._reports.due = clock() + REPORT_SECONDS
        while commands.steps and not (search.ending or commands.stopped):
            before = search.steps
            reporter.take(search.advance(steps=min(commands.steps, 2**40)))
            commands.steps = max(0, commands.steps - (search.steps - before))
            if commands.steps:
                self._write_what_is_due(search, reporter, "paused", "stepping")
            commands.read()
        search.suspend()
        if not search.ending:
            self._report(reporter, "paused")

    def _write_what_is_due(
        self, search: BaseSearch, reporter: Reporter, state: State, phase: Phase = ""
    ) -> None:
        if self._sink.busy:
            return
        now = clock()
        if now >= min(self._reports.due, self._checkpoints.due):
            self._report(reporter, state, phase)  # a checkpoint is never ahead of the history
        if now >= self._checkpoints.due:
            self._checkpoint(search)

    def _report(self, reporter: Reporter, state: State, phase: Phase = "") -> None:
        began = time.thread_time()
        self._send(reporter.report(replace(self.status, state=state, phase=phase), state == "paused"))
        self._reports.restart(time.thread_time() - began + self._sink.report_cost)

    def _checkpoint(self, search: BaseSearch) -> None:
        """A busy search is not waited for. It resumes from an earlier checkpoint, as after a kill."""
        if search.is_busy:
            return
        began = time.thread_time()
        self._sink.checkpoint(search.save())
        self._checkpoints.restart(time.thread_time() - began + self._sink.checkpoint_cost)

    def _send(self, report: Report) -> None:
        self._sink.report(report)
        self.status = report.status

    def _announce(self, text: str, phase: Phase) -> None:
        self._send(
            Report(replace(self.status, phase=phase), [LogLine.now(self.status.seconds, "info", text)])
        )

    def _ending(self, ending: Ending | None) -> RunStatus:
        status = replace(self.status, phase="", pid=None)
        # The solver's own processes get a signal too, and may have ended the search before it was seen here.
        if self._commands.signal and not (ending and ending.proven):
            return replace(status, state="interrupted", ended=f"ended by {self._commands.signal.name}")
        if ending and ending.cut_short:
            return replace(status, state="interrupted", ended=str(ending))
        if ending:
            return replace(status, state="finished", ending=ending.kind, ended=str(ending))
        return replace(status, state="stopped", ended="stopped on request")

    def _end_unstarted(self) -> None:
        status = self._ending(None)
        self._send(Report(status, [LogLine.now(status.seconds, "ended", status.state.capitalize())]))

    def _end(self, search: BaseSearch, reporter: Reporter) -> None:
        """The last state is reported after the checkpoint, so a run that shows as ended is all there."""
        report = reporter.report(self._ending(search.ending), self._commands.paused)
        status, result = report.status, report.result
        assert result is not None
        live = replace(status, state=self.status.state, ending=None, ended=None, pid=self.status.pid)
        self._send(report._replace(status=live))
        if status.final:
            self._sink.drop_checkpoints()
        else:
            self._checkpoint(search)
        told = replace(result, ended=None if status.state == "stopped" else status.ended)
        text = wording.closing(status.state.capitalize(), told)
        self._send(Report(status, [LogLine.now(status.seconds, "ended", text)]))
