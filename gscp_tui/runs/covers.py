"""The cover that a new run starts from."""

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.instance import Instance
from gscp_tui.model.verify import broken_rule, fault
from gscp_tui.runs.store import find_run
from gscp_tui.solvers.settings import Settings


def starting_cover(
    instance: Instance, settings: Settings, cover: np.ndarray | None, start_from: str | None
) -> tuple[np.ndarray | None, str | None]:
    """The verified genes, and the full id of the run that they come from.

    A run's cover is matched by names, so the instance may have changed, as long as it is still a cover.
    """
    check = broken_rule if settings["partial"] else fault
    if start_from is None:
        if cover is not None and (wrong := check(instance, cover)):
            raise InputError(f"the cover to start from is not valid: {wrong}")
        return cover, None
    run = find_run(start_from)
    assignment = run.result().assignment
    if assignment is None:
        raise InputError(f"the run {run.id} has no cover to start from")
    try:
        genes = instance.encoded(assignment)
        wrong = check(instance, genes)
    except InputError as error:
        wrong = error.cause
    if wrong:
        raise InputError(f"the best of run {run.id} is no cover of this instance: {wrong}")
    return genes, run.id
