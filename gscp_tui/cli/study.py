"""``gscp-tui study``."""

import argparse
from collections.abc import Callable
from pathlib import Path

from gscp_tui.cli.flags import add_parameter, given_values, loading_code, named_solver
from gscp_tui.cli.study_report import as_json, print_list, print_study
from gscp_tui.cli.terminal import StatusLine, print_json, say
from gscp_tui.display.studies import progress_text
from gscp_tui.errors import InputError
from gscp_tui.model.parameter import suggestion
from gscp_tui.studies import control
from gscp_tui.studies.cluster import require_dask
from gscp_tui.studies.output import prepare_folder, write_output
from gscp_tui.studies.plan_file import BUILT_IN, plan_text
from gscp_tui.studies.runner import work
from gscp_tui.studies.store import Study, StudyProgress, find_study, list_studies

EXAMPLES = """
    gscp-tui study paper --out figures --quick
    gscp-tui study plan paper > mine.toml
    gscp-tui study mine.toml --out results --jobs 8 --detach
    gscp-tui study mine.toml --out results --scheduler tls://head:8786
    gscp-tui study show last
"""
_DESCRIPTION = """\
Run an experiment: instances x solvers x parameter values x seeds.

  paper          the paper's seven figures
  companion      its figures 1 to 3 on far larger instances, with memetic and auto
  PLAN.toml      your own study; the same command again resumes an unfinished one
  plan NAME|ID   print a plan, to copy and change
  list           list the studies
  show ID        print a study's figures so far; with --out, write its files there
  stop ID        stop a study, keeping its trials
  resume ID      continue a study, and run its failed trials again
  delete ID      remove a stored study

Exit codes: 0 done, 1 some trials failed, 2 bad input or the study cannot go on, 130 stopped early."""
_SOME_FAILED, _STOPPED = 1, 130
_RUNNING_FLAGS = ("jobs", "scheduler", "detach", "json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = _DESCRIPTION
    parser.usage = "%(prog)s paper|companion|PLAN.toml [options]\n       %(prog)s ACTION [ID] [options]"
    add = parser.add_argument
    add("what", metavar="PLAN|ACTION", help=argparse.SUPPRESS)
    add("id", nargs="?", help=argparse.SUPPRESS)
    add("-o", "--out", metavar="DIR", help="The folder for CSV and figure files. Default: the study's own.")
    add("--quick", action="store_true", help="Run a twentieth of the draws, or of the seeds on files.")
    add_parameter(parser, control.JOBS)
    add("--scheduler", metavar="ADDRESS", help="Run the trials on this Dask scheduler's workers.")
    add(
        "--solver",
        metavar="FILE.py:FUNCTION",
        action="append",
        help="With resume: your algorithm again, for a study from elsewhere. May be repeated.",
    )
    add("--detach", action="store_true", help="Run in the background, and print only the study's id.")
    add("--force", action="store_true", help="Replace other files of the same names in the folder.")
    add("--json", action="store_true", help="Print the state and the figures' numbers as JSON.")


def run(args: argparse.Namespace) -> int:
    action, flags = _ACTIONS.get(args.what, (_begin, ("out", "quick", "force", *_RUNNING_FLAGS)))
    for flag in ("out", "quick", "force", "solver", *_RUNNING_FLAGS):
        if getattr(args, flag) not in (None, False) and flag not in flags:
            raise InputError(f"it does not apply to 'study {args.what}'", place=f"--{flag}")
    args.jobs = given_values(args, [control.JOBS]).get("jobs")
    if args.scheduler is not None:
        require_dask()
        if not args.scheduler.strip():
            raise InputError("expected an address, such as tls://HOST:8786", place="--scheduler")
    if args.jobs and args.scheduler:
        raise InputError("it counts local workers, so it does not go with --scheduler", place="--jobs")
    if args.id is not None and action in (_begin, _list):
        raise InputError(f"{args.id!r} is one argument too many{suggestion(args.what, _ACTIONS)}")
    if args.id is None and action not in (_begin, _list):
        raise InputError(f"'study {args.what}' needs an id; 'gscp-tui study list' shows them")
    return action(args)


def _begin(args: argparse.Namespace) -> int:
    if args.what not in BUILT_IN and args.what.isalpha() and not Path(args.what[:255]).exists():
        hint = suggestion(args.what, [*BUILT_IN, *_ACTIONS]) or "; name paper, companion or a TOML file"
        raise InputError(f"there is no plan or action {args.what!r}{hint}")
    out = None if args.out is None else Path(args.out).expanduser()
    with loading_code():
        study = control.study_for(args.what, quick=args.quick, out=out, overwrite=args.force)
    if study.progress().state == "running":
        raise InputError(f"this study is running already; 'gscp-tui study show {study.id}' shows it")
    if done := len(study.records()):
        say(f"Resuming the study {study.id}, which has {done:,} of {study.info.trials:,} trials.")
    return _carry_out(study, args, None if args.scheduler else args.jobs or control.default_workers())


def _resume(args: argparse.Namespace) -> int:
    study = find_study(args.id)
    control.allow(study, [named_solver(name) for name in args.solver or ()])
    return _carry_out(study, args, jobs=args.jobs)


def _carry_out(study: Study, args: argparse.Namespace, jobs: int | None) -> int:
    if args.detach:
        control.start(study, jobs=jobs, scheduler=args.scheduler)
        print(study.id)
        return 0
    lock = control.claim(study, jobs=jobs, scheduler=args.scheduler)
    with StatusLine() as line:
        progress = work(study, lock, _watcher(study, line))
    again = f"'gscp-tui study resume {study.id}', or the same command again, goes on from here."
    if progress.state == "failed":
        raise InputError(
            f"{progress.note}\n{again}" if progress.done and study.path.exists() else str(progress.note)
        )
    _report(study, args)
    if progress.state != "finished":
        say(f"{progress.state.capitalize()}; {again}")
        return _STOPPED
    if progress.failed:
        say(f"'gscp-tui study resume {study.id}' runs the failed trials again.")
    return _SOME_FAILED if progress.failed else 0


def _watcher(study: Study, line: StatusLine) -> Callable[[StudyProgress], None]:
    """A log gets no progress, but it does learn that the study stands still for want of workers."""
    told: set[str] = set()

    def watch(progress: StudyProgress) -> None:
        line.show(f"{progress.done / study.info.trials:.0%}  {progress_text(study.info, progress)}")
        if not line.visible and progress.phase == "waiting" and not told:
            told.add(progress.phase)
            say(f"The study is {progress.note}.")

    return watch


def _report(study: Study, args: argparse.Namespace, out: Path | None = None) -> None:
    if args.json:
        print_json(as_json(study, out or study.out, with_figures=True))
    else:
        print_study(study, out or study.out)


def _show(args: argparse.Namespace) -> int:
    study, out = find_study(args.id), None if args.out is None else Path(args.out).expanduser()
    if out:
        prepare_folder(out, study.plan, args.force)
        write_output(study, out)
    _report(study, args, out)
    return 0


def _list(args: argparse.Namespace) -> int:
    if args.json:
        print_json([as_json(study, study.out) for study in list_studies()])
    else:
        print_list(list_studies())
    return 0


def _stop(args: argparse.Namespace) -> int:
    study = find_study(args.id)
    stopped = control.stop(study, wait=60)
    progress = study.progress()
    print(f"{study.id} is {progress.state if stopped else 'stopping'}: {progress_text(study.info, progress)}")
    return 0


def _delete(args: argparse.Namespace) -> int:
    study = find_study(args.id)
    control.delete(study)
    print(f"Deleted {study.id}.")
    return 0


def _plan(args: argparse.Namespace) -> int:
    print((plan_text(args.id) if args.id in BUILT_IN else find_study(args.id).info.plan).rstrip())
    return 0


_ACTIONS: dict[str, tuple[Callable[[argparse.Namespace], int], tuple[str, ...]]] = {
    "plan": (_plan, ()),
    "list": (_list, ("json",)),
    "show": (_show, ("out", "force", "json")),
    "stop": (_stop, ()),
    "resume": (_resume, ("solver", *_RUNNING_FLAGS)),
    "delete": (_delete, ()),
}
"""Each with the flags that it takes."""
