"""What each resource of the cover on show is worth, worked out in the background."""

import time
from collections.abc import Mapping

from rich.text import Text

from gscp_tui.display.text import plain
from gscp_tui.model.sensitivity import Sensitivity
from gscp_tui.model.text import listed
from gscp_tui.runs.client.explaining import Explaining
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.widgets.reader import Paragraph

DWELL = 0.4
"""Seconds that a cover is on show before the work starts, so that stepping past it starts none."""
_KEPT = 20
_MOST_MOVES = 30


class Sensitivities:
    """At most one cover is being explained. The last few that were finished are kept."""

    def __init__(self) -> None:
        self._key: object = None
        self._since = 0.0
        self._solving = False
        self._explained: dict[object, Explaining] = {}

    def follow(self, entry: Entry) -> None:
        """A run that is still solving is left alone, as its cover may change."""
        watch, answer, key = entry.watch, entry.answer, None
        covered = answer and answer.status in ("optimal", "feasible")
        self._solving = bool(covered and watch and watch.status.state in ("running", "queued"))
        if watch and answer and covered and not self._solving:
            key = watch.run, watch.page, answer.cost, answer.bound
        if key != self._key:
            self.close()
            self._key, self._since = key, time.monotonic()

    def close(self) -> None:
        if (current := self._current) and not current.done:
            self._explained.pop(self._key).close()

    @property
    def pending(self) -> bool:
        return self._key is not None and not (self._current and self._current.done)

    @property
    def known(self) -> Mapping[str, Sensitivity]:
        return self._current.sensitivities if self._current else {}

    def poll(self, entry: Entry) -> bool:
        """Whether there is news."""
        self.follow(entry)
        if current := self._current:
            return current.poll()
        if self._key is None or time.monotonic() < self._since + DWELL:
            return False
        assert entry.watch is not None and entry.answer is not None
        self._explained = dict(list(self._explained.items())[-_KEPT:])
        self._explained[self._key] = Explaining(entry.watch.run, entry.answer)
        return True

    def progress(self, resources: int) -> str:
        if (current := self._current) is None:
            return ""
        if current.compiling:
            return "extra costs: compiling {:.0%}, {:.0f} s".format(*current.compiling)
        proven = sum(sensitivity.proven for sensitivity in current.sensitivities.values())
        if current.done and proven == resources:
            return ""
        return f"extra costs: {proven:,} of {resources:,} proven" + "…" * (not current.done)

    def about(self, resource: str) -> list[Paragraph]:
        """What losing or taking it costs, and who moves then."""
        if (current := self._current) is None:
            return [plain("Its worth shows once the run pauses or ends.", "dim")] * self._solving
        if (sensitivity := current.sensitivities.get(resource)) is None:
            failure = f"Its worth is not known: {current.error or 'time ran out'}"
            return [plain(failure if current.done else "Working out its worth…", "dim")]
        lines: list[Paragraph] = [plain(sensitivity.headline, sensitivity_style(sensitivity))]
        moves = [move for move in sensitivity.moves if move.resource != resource or move.after]
        moves.sort(
            key=lambda move: (move.resource != resource, move.after not in sensitivity.groups)
        )  # stand-ins first
        lines += [(Text("- ", "dim"), plain(move)) for move in moves[:_MOST_MOVES]]
        lines += [Text(f"and {len(moves) - _MOST_MOVES:,} more", "dim")] * (len(moves) > _MOST_MOVES)
        if sensitivity.skipped:
            lines.append((Text("- ", "dim"), plain(f"skipped then: {listed(sensitivity.skipped)}")))
        return lines

    @property
    def _current(self) -> Explaining | None:
        return self._explained.get(self._key)


def sensitivity_style(sensitivity: Sensitivity) -> str:
    return "bold red" if sensitivity.bound is None else "yellow" if sensitivity.used else "cyan"
