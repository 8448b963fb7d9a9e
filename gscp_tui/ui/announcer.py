"""Tells of the ends of runs, whatever the view: by a notice, the bell and the terminal's title."""

import time
from typing import Any

from textual.app import App

from gscp_tui.display.names import run_label
from gscp_tui.display.terminal import terminal_of, to_ascii
from gscp_tui.model.text import counted, shortened
from gscp_tui.runs import wording
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.ui.session.session import Session
from gscp_tui.ui.textual_private import set_title

LONG_ENOUGH = 2.0
"""Seconds. The end of a shorter run is no news to whoever has just started it."""


class Announcer:
    def __init__(self, app: App[Any], session: Session) -> None:
        self.title = ""
        self._app, self._stored = app, session.stored
        self._runs: list[ListedRun] = []
        self._active: dict[str, bool] = {}
        self._since = time.time()
        self._news = ""
        session.observe(self._tell)

    def _tell(self) -> None:
        if (runs := self._stored.runs) is self._runs:
            return
        ended = [each for each in runs if self._has_just_ended(each)]
        if any(each.status.active and not self._active.get(each.info.id) for each in runs):
            self._news = ""
        self._runs, self._active = runs, {each.info.id: each.status.active for each in runs}
        if ended:
            more = f", and {counted(len(ended) - 1, 'more run')} ended" if ended[1:] else ""
            self._news = (
                _ending(ended[0], self._stored.best_known_by_run.get(ended[0].info.id, BestKnown())) + more
            )
            if unasked := [each for each in ended if each.status.state != "stopped"]:
                failed = any(each.status.state != "finished" for each in unasked)
                self._app.notify(self._news, severity="error" if failed else "information")
                self._app.bell()
        going = sum(self._active.values())
        title = " - ".join(filter(None, (self._news, f"{counted(going, 'run')} going" * bool(going))))
        if title != self.title:
            self.title = title
            title = f"{title} - gscp-tui" if title else "gscp-tui"
            set_title(self._app, to_ascii(title) if terminal_of(self._app).ascii_only else title)

    def _has_just_ended(self, listed: ListedRun) -> bool:
        _, info, status = listed
        was_going = self._active.get(info.id, info.created > self._since)
        return was_going and not status.active and (status.seconds >= LONG_ENOUGH or status.state == "failed")


def _ending(listed: ListedRun, known: BestKnown) -> str:
    _, info, status = listed
    name = shortened(info.name or f"{info.settings.solver} on {run_label(info)}", 40)
    covered = status.status in ("optimal", "feasible") and status.cost is not None
    cost = f" {wording.amount(status.cost or 0)}" if covered else ""
    behind = f", {wording.distance(share)}" if (share := known.excess(status)) else ""
    return f"{name} {status.state}: {status.status}{cost}{behind}"
