"""What the user must know before trusting the run on screen, or starting another."""

from rich.text import Text

from gscp_tui.display.text import hint, number, plain
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.session.session import Session


def remarks(session: Session) -> list[Text]:
    lines = about_the_answer(session.current)
    if refusal := session.refusal:
        lines += [plain(refusal, "bold yellow"), hint("`s` chooses another solver.")]
    elif session.solvers.lacks_code(session.settings):
        lines.append(hint("Its code came from elsewhere. To run it, choose the file with `O`.", "yellow"))
    return lines


def about_the_answer(entry: Entry) -> list[Text]:
    if entry.watch and entry.watch.outdated:
        advice = plain(entry.error, "red") if entry.error else hint("`r` solves it as it is now.")
        return [Text("Out of date: the instance has changed since this run.", "bold yellow"), advice]
    if not entry.busy and better_is_known(entry) and (known := entry.known):
        found = "there is no cover" if known.cost is None else f"{number(known.cost)}, {known.status}"
        return [hint(f"{known.best.info.settings.solver} did better: {found}. `B` shows it.", "yellow")]
    return []


def better_is_known(entry: Entry) -> bool:
    """Whether another run has a cheaper cover or a proof that the run on show lacks."""
    watch, known = entry.watch, entry.known
    if watch is None or known is None or known.best.run == watch.run or watch.partial:
        return False
    best = known.best.status
    return best.status != "unknown" and (best.status, best.cost) != (watch.status.status, watch.status.cost)
