"""Which runs the Runs view lists, in what order, and which are marked."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, count
from typing import Any

from gscp_tui.display.names import run_label
from gscp_tui.model.text import natural_order
from gscp_tui.runs.comparing import Seeds, by_setting, setting_of
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.solvers.catalog import SOLVERS

MOST_MARKS = 120
_STATES = ("running", "paused", "queued", "interrupted", "failed", "stopped", "finished")
_STATUSES = ("optimal", "feasible", "unknown", "infeasible")
_KEYWORDS = {*_STATES, *_STATUSES, *SOLVERS}

ORDERS: dict[str, Callable[[ListedRun, BestKnown], Any]] = {
    "started": lambda each, _: -each.info.created,
    "state": lambda each, _: _STATES.index(each.status.state),
    "instance": lambda each, _: natural_order(run_label(each.info)),
    "solver": lambda each, _: each.info.settings.solver,
    "seed": lambda each, _: each.info.settings["seed"],
    "status": lambda each, _: _STATUSES.index(each.status.status),
    "cost": lambda each, _: each.status.cost,
    "vs best": lambda each, known: known.excess(each.status),
    "gap": lambda each, _: each.status.gap,
    "time": lambda each, _: each.status.seconds,
    "steps": lambda each, _: each.status.steps,
    "name": lambda each, _: each.info.name.casefold() or None,
    "run": lambda each, _: each.info.id,
}


class RunList:
    def __init__(self) -> None:
        self.runs: Sequence[ListedRun] = ()
        self.shown: list[ListedRun] = []
        self.filter = ""
        self.order = "started"
        self.reversed = False
        self.current: ListedRun | None = None
        """Under the cursor, which stays with its run as the list changes."""
        self.marks: dict[str, int] = {}
        """Each marked run's look: its colour and marker, which seeds of one setting share."""
        self.best_known_by_run: Mapping[str, BestKnown] = {}
        self._wanted: str | None = None
        self._to_mark: list[str] = []

    @property
    def cursor(self) -> int:
        return next((k for k, each in enumerate(self.shown) if each is self.current), 0)

    @property
    def compared(self) -> list[tuple[ListedRun, int]]:
        """The marked runs with their looks; with none marked, the run under the cursor."""
        by_id = {each.info.id: each for each in self.runs if each.info.id in self.marks}
        marked = [(by_id[run_id], look) for run_id, look in self.marks.items()]
        return marked or ([(self.current, 0)] if self.current else [])

    @property
    def settings(self) -> list[tuple[Seeds, int]]:
        """The compared runs, setting by setting, with their looks."""
        groups = by_setting([listed for listed, _ in self.compared], run_label)
        return [(seeds, self.marks.get(seeds.runs[0].info.id, 0)) for seeds in groups]

    def go_to(self, run_id: str) -> None:
        """Moves the cursor to a run, as soon as that is listed."""
        self._wanted = run_id

    def mark_when_listed(self, run_ids: Sequence[str]) -> None:
        self._to_mark = [*self._to_mark, *run_ids]

    def update(self, runs: Sequence[ListedRun] | None = None) -> None:
        """Takes a new list, or applies a changed filter or order to the old one."""
        before = self.cursor
        self.runs = self.runs if runs is None else runs
        ids = {each.info.id for each in self.runs}
        self.marks = {run_id: look for run_id, look in self.marks.items() if run_id in ids}
        for run_id in [each for each in self._to_mark if each in ids]:
            self._to_mark.remove(run_id)
            if run_id not in self.marks:
                self.toggle_mark(run_id)
        words = self.filter.casefold().split()

        def key(listed: ListedRun) -> Any:
            return ORDERS[self.order](listed, self.best_known_by_run.get(listed.info.id, BestKnown()))

        matching = [each for each in self.runs if not words or _matches(each, words)]
        self.shown = sorted(
            (each for each in matching if key(each) is not None), key=key, reverse=self.reversed
        )
        self.shown += [each for each in matching if key(each) is None]
        wanted = self.current and self.current.info.id
        if self._wanted in ids:
            wanted, self._wanted = self._wanted, None
        nearest = self.shown[min(before, len(self.shown) - 1)] if self.shown else None
        self.current = next((each for each in self.shown if each.info.id == wanted), nearest)

    def sort_by(self, order: str) -> None:
        """Choosing the same order again reverses it."""
        self.order, self.reversed = order, order == self.order and not self.reversed
        self.update()

    def toggle_mark(self, run_id: str) -> bool:
        """False if there is no room for another mark."""
        if self.marks.pop(run_id, None) is None:
            if len(self.marks) >= MOST_MARKS:
                return False
            settings = {
                each.info.id: setting_of(each.info)
                for each in self.runs
                if each.info.id in (run_id, *self.marks)
            }
            shared = (look for other, look in self.marks.items() if settings[other] == settings[run_id])
            self.marks[run_id] = next(
                chain(shared, (look for look in count() if look not in self.marks.values()))
            )
        return True


def _matches(listed: ListedRun, words: Sequence[str]) -> bool:
    """A state, status or solver is matched as such: ``feasible`` finds no infeasible run."""
    _, info, status = listed
    exact = {status.state, status.status, info.settings.solver}
    exact |= {f"{name}={value}".casefold().removesuffix(".0") for name, value in info.settings.given.items()}
    exact.add(f"seed={info.settings['seed']}")
    text = f"{info.id} {info.name} {info.instance} {(info.source or '').rpartition('/')[2]}".casefold()
    return all(
        word in exact
        if word in _KEYWORDS or "=" in word
        else word in text or any(each.startswith(word) for each in exact)
        for word in words
    )
