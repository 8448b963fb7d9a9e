"""The cover that a new run starts from, and the plan that it keeps close to."""

from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats.claim import read_plan
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.verify import first_violation
from gscp_tui.runs.store.index import find_run
from gscp_tui.solvers.settings import Settings


def starting_cover(
    instance: Instance, settings: Settings, cover: Assignment | None, start_from: str | None
) -> tuple[Assignment | None, str | None]:
    """The verified cover, and the full id of the run that it comes from.

    A run's cover is matched by names, so the instance may have changed, as long as it is still a cover.
    """
    partial = settings["partial"]
    if settings.close_to:
        settings.close_to.matched(instance)  # refuses a plan of another instance before any run is made
    if start_from is None:
        if cover is not None and (wrong := first_violation(instance, cover, partial)):
            raise InputError(f"the cover to start from is not valid: {wrong}")
        return cover, None
    run = find_run(start_from)
    assignment = run.result().assignment
    if assignment is None:
        raise InputError(f"the run {run.id} has no cover to start from")
    try:
        cover = instance.assignment(assignment)
        wrong = first_violation(instance, cover, partial)
    except InputError as error:
        wrong = error.cause
    if wrong:
        raise InputError(f"the best of run {run.id} is no cover of this instance: {wrong}")
    return cover, run.id


def plan_named(name: str | Path, instance: Instance) -> dict[str, list[str]]:
    """Each group's resources in an exported plan, or else in the run with this id."""
    if isinstance(name, Path) or Path(name).suffix or Path(name).is_file():
        return read_plan(name, instance)
    run = find_run(name)
    if (assignment := run.result().assignment) is None:
        raise InputError(f"the run {run.id} has no plan to keep close to")
    return assignment
