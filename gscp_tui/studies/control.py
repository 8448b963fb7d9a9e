"""Makes, starts, stops and deletes studies."""

import time
from dataclasses import replace
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats.reading import blamed_on
from gscp_tui.jobs.directory import drafting
from gscp_tui.jobs.lock import Lock
from gscp_tui.model.parameter import Parameter
from gscp_tui.solvers.catalog import default_jobs, usable_cores
from gscp_tui.studies.cluster import require_dask
from gscp_tui.studies.inputs import copy_instances, instance_paths, try_generator
from gscp_tui.studies.output import prepare_folder
from gscp_tui.studies.plan_file import BUILT_IN, parse_plan, plan_text
from gscp_tui.studies.store import STUDIES, Study, StudyInfo, list_studies
from gscp_tui.studies.trials import count_trials

JOBS = Parameter(
    "jobs", int, None, "Local workers.", low=1, high=1024, default_rule="half of the cores, from 2 to 4"
)


def default_workers() -> int:
    """Two where there are two cores, and beyond that the modest share that a run takes."""
    return min(usable_cores(), max(2, default_jobs()))


def study_for(source: str, *, quick: bool = False, out: Path | None = None, overwrite: bool = False) -> Study:
    """The study of a built-in plan or a plan file: an unfinished one if there is one, else a new one."""
    text, path = plan_text(source), Path(source).expanduser()
    with blamed_on(source):
        base = Path() if source in BUILT_IN else path.parent
        study = create(text, name=path.stem or "study", base=base, quick=quick, out=out)
    twin = _unfinished_twin(study)
    try:
        if out:
            prepare_folder(out, study.plan, overwrite)
    except InputError:
        delete(study)
        raise
    if twin:
        delete(study)
    return twin or study


def create(text: str, *, name: str, base: Path, quick: bool = False, out: Path | None = None) -> Study:
    """Checks a plan and stores it with its instances. Others see the study only once it is complete."""
    plan = parse_plan(text, name)
    plan = plan.quick() if quick else plan
    try_generator(plan)
    paths = instance_paths(plan, base)
    with drafting(path := STUDIES.unused_path()) as folder:
        draft = Study(folder)
        files = copy_instances(plan, paths, draft.files.instances)
        where = None if out is None else str(out.resolve())
        draft.save_info(
            StudyInfo(
                plan.name,
                time.time(),
                text,
                quick,
                count_trials(plan, files),
                files,
                where,
                has_progress=True,
            )
        )
    return Study(path)


def _unfinished_twin(study: Study) -> Study | None:
    """An earlier study of the same plan, instances and output folder that has trials left."""
    for other in list_studies():
        same = all(
            getattr(other.info, name) == getattr(study.info, name)
            for name in ("plan", "quick", "files", "out")
        )
        if same and other.id != study.id and other.progress().state != "finished":
            copies = sorted(study.files.instances.glob("*.npz"))
            if all(_same_arrays(copy, other.files.instances / copy.name) for copy in copies):
                return other
    return None


def _same_arrays(one: Path, other: Path) -> bool:
    """Archives of the same instance are the same bytes: numpy gives their members a fixed date."""
    return other.exists() and one.read_bytes() == other.read_bytes()


def claim(study: Study, *, jobs: int | None = None, scheduler: str | None = None) -> Lock:
    """The right to work on a study. ``jobs`` or ``scheduler``, if given, say where from now on."""
    info = study.info
    if jobs or scheduler:
        info = replace(info, jobs=jobs, scheduler=scheduler)
    if info.scheduler:
        require_dask()
    lock = Lock.acquire(study.files.lock)
    if lock is None:
        raise InputError(f"the study {study.id} is running already")
    try:
        lock.leave_note("")
        study.clear_leftovers()
        study.files.log.unlink(missing_ok=True)
        study.save_info(info)
    except BaseException:
        lock.release()
        raise
    return lock


def start(study: Study, *, jobs: int | None = None, scheduler: str | None = None) -> None:
    """Starts or resumes a study in a background process, which outlives the terminal."""
    lock = claim(study, jobs=jobs, scheduler=scheduler)
    study.hand_over(lock, "gscp_tui.studies.runner")


def stop(study: Study, wait: float = 0.0) -> bool:
    """Asks a study to stop, and says whether it has within the wait. Stored trials are kept."""
    if study.is_held():
        study.send("stop")
    deadline = time.monotonic() + wait
    while (running := study.is_held()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return not running


def delete(study: Study) -> None:
    """Removes the stored study. Files written to a folder of the user's stay."""
    lock = Lock.acquire(study.files.lock)
    if lock is None:
        raise InputError(f"the study {study.id} is running; stop it first")
    with lock:
        study.remove()
