"""Tells how a run's cover compares with the best known."""

from gscp_tui.runs import wording
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.store.yardstick import yardstick_of


def print_standing(run_id: str) -> None:
    """Prints nothing unless another run knows more."""
    status = find_run(run_id).status()
    if status.final:
        return
    known, parts = yardstick_of(run_id), []
    if known.cost is not None and known.by != run_id:
        share = known.excess(status)
        lead = "the best known is" if share is None else f"{wording.distance(share)},"
        finder = f"run {known.by}" if known.by else "auto, in the background"
        parts.append(f"{lead} {wording.amount(known.cost)} ({finder})")
    if known.bound and known.bound > (status.bound or 0):
        parts.append(
            "that is optimal" if known.bound == known.cost else f"bound {wording.amount(known.bound)}"
        )
    if parts:
        print(f"known   {'; '.join(parts)}")
