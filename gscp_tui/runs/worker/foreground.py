"""A stored run in this process. The answer matters more than the store, so it goes on without one."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.jobs.commands import Commands
from gscp_tui.jobs.home import home
from gscp_tui.jobs.lock import Lock
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.runs.store.covers import starting_cover
from gscp_tui.runs.store.index import create_run
from gscp_tui.runs.store.journal import BackgroundJournal
from gscp_tui.runs.store.records import LogLine, Report, RunStatus, State
from gscp_tui.runs.wording import cause_of
from gscp_tui.runs.worker.loop import RunLoop
from gscp_tui.runs.worker.recovery import Recovered
from gscp_tui.solvers import base
from gscp_tui.solvers.base_search import Observer
from gscp_tui.solvers.compiling.background import compilation_behind
from gscp_tui.solvers.own.algorithm import AlgorithmError
from gscp_tui.solvers.replan import search_for
from gscp_tui.solvers.settings import Settings

Watch = Callable[[RunStatus, list[LogLine]], None]


class RunOutcome(NamedTuple):
    result: Result
    state: State
    warning: str | None
    """Why the run failed, or was not stored in full."""
    failure: Exception | None = None


class _Forgiving:
    """Stores until the first write fails, and shows every report to the watcher."""

    def __init__(self, watch: Watch | None) -> None:
        self._watch = watch
        self.journal: BackgroundJournal | None = None
        self.lock: Lock | None = None
        self.warning: str | None = None
        self.report_cost = self.checkpoint_cost = 0.0

    @property
    def busy(self) -> bool:
        return self.journal is not None and self.journal.busy

    def report(self, report: Report) -> None:
        self._store(lambda journal: journal.report(report))
        if self._watch:
            with suppress(OSError):  # the terminal has gone
                self._watch(report.status, report.lines)

    def checkpoint(self, state: base.State) -> None:
        self._store(lambda journal: journal.checkpoint(state))

    def drop_checkpoints(self) -> None:
        self._store(BackgroundJournal.drop_checkpoints)

    def give_up(self, error: OSError) -> None:
        self.journal, self.warning = None, f"{home()}: {cause_of(error)}"
        if self.lock:
            self.lock.leave_note(cause_of(error))

    def _store(self, write: Callable[[BackgroundJournal], None]) -> None:
        try:
            if self.journal:
                write(self.journal)
                self.report_cost, self.checkpoint_cost = (
                    self.journal.report_cost,
                    self.journal.checkpoint_cost,
                )
        except OSError as error:
            self.give_up(error)


def solve_stored(
    instance: Instance,
    settings: Settings,
    *,
    source: object = None,
    inputs: Iterable[object] = (),
    cover: Assignment | None = None,
    start_from: str | None = None,
    name: str = "",
    on_end: str | None = None,
    watch: Watch | None = None,
    observer: Observer | None = None,
) -> RunOutcome:
    """Solves until the end, a signal or a ``stop`` command, and returns the best so far.

    ``on_end`` is stored for the ends after a resume. This one is the caller's to tell of.
    """

    def new_search() -> Recovered:
        search = search_for(instance, settings, cover, behind)
        search.observer = observer
        return Recovered(search)

    settings.check_ready()
    failure = None
    cover, start_from = starting_cover(instance, settings, cover, start_from)
    sink, status, run = _Forgiving(watch), RunStatus(state="running", phase="starting"), None
    with ExitStack() as cleanup:
        try:
            run, lock = create_run(
                instance,
                settings,
                status,
                source=source,
                inputs=inputs,
                cover=cover,
                start_from=start_from,
                name=name,
                on_end=on_end,
            )
            sink.journal, sink.lock = BackgroundJournal(run), cleanup.enter_context(lock)
        except OSError as error:
            sink.give_up(error)
        commands = Commands(run.files.commands if run else None)
        cleanup.enter_context(commands.from_signals())
        loop = RunLoop(sink, commands, status)
        try:
            variant, behind = settings.variant(instance), compilation_behind(instance, settings)
            loop.run(variant, new_search, waits=not behind)
        except InputError as error:
            loop.fail(str(error))
            raise
        except Exception as error:
            loop.fail(cause_of(error), error.traceback if isinstance(error, AlgorithmError) else "")
            sink.warning, failure = f"the run failed: {cause_of(error)}", error
        result = loop.result() or Result(
            status="unknown",
            solver=settings.solver,
            seed=settings["seed"],
            seconds=0.0,
            ended=loop.status.ended,
            warnings=list(instance.warnings) or None,
        )
    return RunOutcome(replace(result, run=run.id if run else None), loop.status.state, sink.warning, failure)
