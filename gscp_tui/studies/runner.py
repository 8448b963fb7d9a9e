"""Works through a study's trials and stores each as it comes. As a program, the background process."""

import json
import signal
import sys
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import asdict, replace
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.jobs.commands import ENDING_SIGNALS, Commands
from gscp_tui.jobs.lock import Lock
from gscp_tui.jobs.storage import append, drop_torn_line, sync, write_json
from gscp_tui.runs.wording import compiling
from gscp_tui.solvers.compiling.locks import compiled_share
from gscp_tui.studies.cluster import Cluster
from gscp_tui.studies.control import default_workers
from gscp_tui.studies.executor import Executor
from gscp_tui.studies.figures import figures_of
from gscp_tui.studies.output import write_output
from gscp_tui.studies.pool import LocalPool
from gscp_tui.studies.store import Phase, State, Study, StudyProgress
from gscp_tui.studies.trials import Trial, all_trials

_REPORT_EVERY = 0.25
_FIGURES_SHARE = 0.02
"""The most of its time that the runner spends on keeping the live figures fresh."""
_NOTES: dict[Phase, str] = {
    "connecting": "connecting",
    "waiting": "waiting for a worker to join the scheduler",
    "starting": "starting",
    "writing": "writing the figures",
}


def work(
    study: Study, lock: Lock, watch: Callable[[StudyProgress], None] | None = None, reraise: bool = False
) -> StudyProgress:
    """Runs a claimed study until it is finished, stopped or cannot go on, and then releases it.

    With ``reraise``, a signal that stopped it then goes on to the program's own handler.
    """
    commands = Commands(study.files.commands)
    with lock, commands.from_signals(unless_ignored=ENDING_SIGNALS):
        progress = _Runner(study, commands, watch).run(lock)
    if reraise and (commands.signal or commands.had_ctrl_c):
        signal.raise_signal(commands.signal or signal.SIGINT)
    return progress


class _Runner:
    def __init__(
        self, study: Study, commands: Commands, watch: Callable[[StudyProgress], None] | None
    ) -> None:
        self._study = study
        self._commands = commands
        self._watch = watch
        self._began = time.monotonic() - study.reported().seconds
        self._trials = all_trials(study.plan, study.info.files)
        self._forecast = Forecast(self._trials)
        # A failure may have been the machine's, so failed trials are run again.
        stored = {key: record for key, record in study.records().items() if record["status"] != "failed"}
        self._records = {trial.key: stored[trial.key] for trial in self._trials if trial.key in stored}
        self._waiting = deque(trial for trial in self._trials if trial.key not in stored)
        for trial in self._trials:
            if trial.key in stored:
                self._forecast.count(trial, stored[trial.key].get("wall", 0.0))
        self._failed = 0
        self._variants = list({each for trial in self._waiting for each in trial.settings.spec.variants})
        self._compiling: dict[str, float] = {}
        """The share done of each variant that some process of this machine is compiling."""
        self._start = time.monotonic()
        self._next_figures = 0.0

    def run(self, lock: Lock) -> StudyProgress:
        cause = None
        try:
            drop_torn_line(self._study.files.trials)
            self._report("connecting" if self._study.info.scheduler else "starting")
            if self._waiting:
                with closing(self._executor()) as executor:
                    self._work_through(executor)
        except (InputError, OSError) as error:
            cause = _cause(error)
        try:
            sync(self._study.files.trials)
            self._report("writing")
            self._save_figures()
            if self._records and (self._forecast.has_begun or not cause):
                write_output(self._study, self._study.out)
        except (InputError, OSError) as error:
            cause = cause or _cause(error)
        if not self._study.path.exists():
            cause = f"the study {self._study.id} has been deleted"
        elif self._commands.signal and self._is_unfinished():
            cause = None  # the same signal ends the workers and the scheduler of a batch job
        last = replace(self._progress(), state="failed", seconds_left=None, note=cause)
        if not cause:
            unfinished: State = "interrupted" if self._commands.signal else "stopped"
            last = replace(last, state=unfinished if self._is_unfinished() else "finished")
        lock.leave_note(cause or "")  # this works on a full disk too
        with suppress(OSError):
            write_json(self._study.files.progress, asdict(last))
        return last

    def _is_unfinished(self) -> bool:
        return len(self._records) < len(self._trials)

    def _executor(self) -> Executor:
        study = self._study
        if study.info.scheduler:
            self._variants.clear()
            return Cluster(study.info.scheduler, study.files.instances)
        return LocalPool(study.info.jobs or default_workers(), study.files.instances, study.files.pool_log)

    def _work_through(self, executor: Executor) -> None:
        next_report = 0.0
        while self._is_unfinished() and not self._commands.stopped:
            while self._waiting and executor.has_room():
                executor.submit(self._waiting.popleft())
            for trial, outcome in executor.finished(_REPORT_EVERY):
                record = trial.record(outcome)
                append(self._study.files.trials, json.dumps(record, separators=(",", ":")).encode() + b"\n")
                self._records[trial.key] = record
                self._failed += record["status"] == "failed"
                self._forecast.count(trial, record.get("wall", 0.0), time.monotonic())
            if time.monotonic() >= next_report:
                next_report = time.monotonic() + _REPORT_EVERY
                self._look_up(executor)

    def _look_up(self, executor: Executor) -> None:
        """What is done between trials a few times a second."""
        self._commands.read()
        shares = ((each, compiled_share(each)) for each in self._variants)
        self._compiling = {each: share for each, share in shares if share is not None}
        self._report(self._phase(executor), executor.workers())
        if (began := time.monotonic()) >= self._next_figures:
            self._save_figures()
            self._next_figures = began + max(1.0, (time.monotonic() - began) / _FIGURES_SHARE)

    def _phase(self, executor: Executor) -> Phase:
        if not executor.connected:
            return "connecting"
        if not executor.workers():
            return "waiting"
        if self._compiling:
            return "compiling"
        return "" if self._forecast.has_begun else "starting"

    def _save_figures(self) -> None:
        self._study.save_figures(figures_of(self._study.plan, self._records.values()))

    def _progress(self) -> StudyProgress:
        now = time.monotonic()
        seconds = round(now - self._began, 2)
        return StudyProgress(
            "running", len(self._records), self._failed, seconds, self._forecast.seconds_left(now)
        )

    def _report(self, phase: Phase, workers: int = 0) -> None:
        note = _NOTES.get(phase)
        if phase == "compiling":
            note = compiling(*next(iter(self._compiling.items())), time.monotonic() - self._start)
        progress = replace(self._progress(), workers=workers, note=note, phase=phase)
        write_json(self._study.files.progress, asdict(progress), durable=False)
        if self._watch:
            self._watch(progress)


def _cause(error: Exception) -> str:
    return f"cannot store the study: {error.strerror or error}" if isinstance(error, OSError) else str(error)


class Forecast:
    """The time left, if each trial takes as long as those of its kind have, at the throughput so far."""

    def __init__(self, trials: Iterable[Trial]) -> None:
        self._left = Counter(trial.kind for trial in trials)
        self._done: Counter[str] = Counter()
        self._work: dict[str, float] = {}
        self._first: float | None = None
        self._work_since_first = 0.0

    @property
    def has_begun(self) -> bool:
        return self._first is not None

    def count(self, trial: Trial, work: float, now: float | None = None) -> None:
        """Takes a finished trial's seconds of work. ``now`` is None for one from before a resume."""
        self._left[trial.kind] -= 1
        self._done[trial.kind] += 1
        self._work[trial.kind] = self._work.get(trial.kind, 0.0) + work
        if self._first is None:
            self._first = now  # start-up and compiling lie before this
        else:
            self._work_since_first += work

    def seconds_left(self, now: float) -> float | None:
        if self._first is None or now - self._first < 1 or not self._work_since_first:
            return None
        typical = sum(self._work.values()) / self._done.total()
        work_left = sum(
            left * (self._work[kind] / self._done[kind] if kind in self._work else typical)
            for kind, left in self._left.items()
        )
        return work_left * (now - self._first) / self._work_since_first


if __name__ == "__main__":
    work(Study(Path(sys.argv[2])), Lock.inherited(int(sys.argv[1])))
