"""Makes, starts, stops and deletes studies."""

import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats.reading import blamed_on
from gscp_tui.jobs.directory import drafting
from gscp_tui.jobs.lock import Lock
from gscp_tui.model.parameter import Parameter
from gscp_tui.solvers.catalog import SolverSpec, default_jobs, usable_cores
from gscp_tui.solvers.own.naming import described
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.cluster import require_dask
from gscp_tui.studies.inputs import Algorithms, copy_instances, instance_paths, try_generator
from gscp_tui.studies.output import prepare_folder
from gscp_tui.studies.plan_file import BUILT_IN, parse_plan, plan_text
from gscp_tui.studies.store import FORMAT, STUDIES, Study, StudyInfo, list_studies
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
    return new_or_twin(study, overwrite)


def new_or_twin(study: Study, overwrite: bool = False) -> Study:
    """Prepares a new study's output folder, and gives it up for an unfinished one that is the same."""
    twin = _unfinished_twin(study)
    try:
        if study.info.out:
            prepare_folder(study.out, study.plan, overwrite)
    except InputError:
        delete(study)
        raise
    if twin:
        twin.allow({name: study.algorithm(name) for name in study.info.algorithms})
        delete(study)
    return twin or study


def create(text: str, *, name: str, base: Path, quick: bool = False, out: Path | None = None) -> Study:
    """Checks a plan and stores it with its instances. Others see the study only once it is complete.

    This loads the algorithms that the plan names, and so runs their code.
    """
    algorithms = Algorithms(base)
    plan = parse_plan(text, name, own=algorithms.named)
    plan = plan.quick() if quick else plan
    try_generator(plan)
    paths = instance_paths(plan, base)
    with drafting(path := STUDIES.unused_path()) as folder:
        draft = Study(folder)
        files, uses_gscp_3 = copy_instances(plan, paths, draft.files.instances)
        where = None if out is None else str(out.resolve())
        info = StudyInfo(plan.name, time.time(), text, quick, count_trials(plan, files), files, where)
        info = replace(info, format=FORMAT) if uses_gscp_3 else info
        descriptions = {name: described(own) for name, own in algorithms.loaded.items()}
        draft.save_info(replace(info, has_progress=True, algorithms=descriptions))
        draft.allow(algorithms.loaded)
    return Study(path)


def _unfinished_twin(study: Study) -> Study | None:
    """An earlier study of the same plan, instances, code and output folder that has trials left."""
    for other in list_studies():
        same = all(
            getattr(other.info, name) == getattr(study.info, name)
            for name in ("plan", "quick", "files", "out", "algorithms")
        )
        if same and other.id != study.id and other.progress().state != "finished":
            copies = sorted(study.files.instances.glob("*.npz"))
            if all(_same_arrays(copy, other.files.instances / copy.name) for copy in copies):
                return other
    return None


def _same_arrays(one: Path, other: Path) -> bool:
    """Archives of the same instance are the same bytes: numpy gives their members a fixed date."""
    return other.exists() and one.read_bytes() == other.read_bytes()


def allow(study: Study, named: Sequence[SolverSpec]) -> None:
    """Lets a study run algorithms that the user has named again, if they are the code that it began with."""
    stored = {name: study.algorithm(name).algorithm for name in study.info.algorithms}
    allowed: dict[str, SolverSpec] = {}
    for own in named:
        same = {name: own for name, algorithm in stored.items() if algorithm == own.algorithm}
        if not same:
            raise InputError(
                f"{own.name} is not the code that the study {study.id} began with. "
                f"Name its copy in {study.path}, or run the plan as a new study"
                if stored
                else f"the study {study.id} has no algorithm of yours"
            )
        allowed |= same
    study.allow(allowed)


def claim(study: Study, *, jobs: int | None = None, scheduler: str | None = None) -> Lock:
    """The right to work on a study. ``jobs`` or ``scheduler``, if given, say where from now on."""
    info = study.info
    for name in info.algorithms:
        Settings.of(study.algorithm(name)).check_allowed(elsewhere=True)
    if jobs or scheduler:
        info = replace(info, jobs=jobs, scheduler=scheduler)
    elif info.scheduler and info.scheduler != study.permissions().scheduler:  # it could run code here
        raise InputError(
            f"a study joins only a cluster that you name; resume {study.id} with --scheduler or --jobs"
        )
    if info.scheduler:
        require_dask()
    lock = Lock.acquire(study.files.lock)
    if lock is None:
        raise InputError(f"the study {study.id} is running already")
    try:
        lock.leave_note("")
        study.clear_leftovers()
        study.files.log.unlink(missing_ok=True)
        study.give_permissions(scheduler=info.scheduler)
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
