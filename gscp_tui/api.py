"""``solve``, ``verify`` and ``study`` for Python programs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.claims import breach_text, first_mistake
from gscp_tui.model.earlier_plan import EarlierPlan
from gscp_tui.model.instance import Instance, require_instance
from gscp_tui.model.result import Result, Status
from gscp_tui.model.verify import total_cost, violations
from gscp_tui.solvers.base_search import BaseSearch, Slice
from gscp_tui.solvers.catalog import DEFAULT_SOLVER
from gscp_tui.solvers.compiling.background import compilation_behind
from gscp_tui.solvers.events import End
from gscp_tui.solvers.history import HISTORY, NO_ROWS
from gscp_tui.solvers.own.algorithm import AlgorithmError, Function
from gscp_tui.solvers.own.naming import solver_named
from gscp_tui.solvers.replan import search_for
from gscp_tui.solvers.settings import Settings

if TYPE_CHECKING:
    from gscp_tui.studies.store import Study

Cover = Result | Mapping[str, Sequence[str]] | ArrayLike
"""A result, each group's resources by name, or genes."""
Plan = Result | Mapping[str, Sequence[str]] | str | Path
"""A result, each group's resources by name, a stored run's id, or an exported plan."""


@dataclass(frozen=True)
class Progress:
    """Where a search stands, for a ``callback``. A figure that is not known is None."""

    status: Status
    cost: float | None
    bound: float | None
    improved: bool
    """Whether the cover is better than at the last call."""
    seconds: float
    generations: int | None
    evaluations: int | None
    stats: dict[str, float]


@dataclass(frozen=True)
class Verdict:
    """True if the assignment is a cover, and all that a result says of it holds."""

    cost: float | None
    """None if the assignment does not fit the instance, or has a forbidden pair."""
    problems: tuple[str, ...]

    @property
    def valid(self) -> bool:
        return not self.problems

    def __bool__(self) -> bool:
        return self.valid


def solve(
    instance: Instance,
    solver: str | Function = DEFAULT_SOLVER,
    time_limit: float | None = None,
    seed: int | None = None,
    *,
    start_from: Cover | str | None = None,
    keep_close_to: Plan | None = None,
    change_cost: float | None = None,
    callback: Callable[[Progress], object] | None = None,
    store: bool = False,
    **parameters: Any,
) -> Result:
    """Solves an instance in this process, with a solver's name or with your own generator function.

    ``parameters`` are the solver's own, such as ``jobs``, ``generations`` or ``population``. ``start_from``
    is a cover, or a stored run's id. ``callback`` is called with each better cover and about 20 times a
    second, and ends the search by returning True. With ``store`` the run is kept, as the command keeps it.

    ``keep_close_to`` asks for the fewest new placements beside an earlier plan, or with ``change_cost``
    for the best trade.

    If your algorithm raises an exception, so does this, with the best result so far as its ``result``.
    """
    require_instance(instance)
    settings = Settings.of(solver_named(solver), {"time_limit": time_limit, "seed": seed, **parameters})
    settings = replace(settings, close_to=_earlier_plan(instance, keep_close_to, change_cost))
    run, cover = (start_from, None) if isinstance(start_from, str) else (None, _start(instance, start_from))
    observer, failure = _Observer(callback), None
    if store or run:
        from gscp_tui.runs.store.covers import starting_cover  # the store is slow to import

        cover, run = starting_cover(instance, settings, cover, run)
    if store:
        from gscp_tui.runs.worker.foreground import solve_stored

        outcome = solve_stored(instance, settings, cover=cover, start_from=run, observer=observer)
        result, failure = outcome.result, outcome.failure
        if outcome.warning and not failure:
            result = replace(result, warnings=[*(result.warnings or ()), outcome.warning])
    else:
        search = search_for(instance, settings, cover, compilation_behind(instance, settings))
        search.observer = observer
        try:
            search.run()
        except AlgorithmError as error:
            failure = error
        result = search.result()
    result = replace(result, history=observer.history(settings.spec.generational))
    if isinstance(failure, AlgorithmError):
        failure.error.result = result  # type: ignore[attr-defined]
        raise failure.error
    if failure:
        raise failure
    return result


def verify(instance: Instance, cover: Cover) -> Verdict:
    """Checks a cover against every need and rule, with no code of the solvers."""
    require_instance(instance)
    if isinstance(cover, Result) and cover.assignment is None:
        return Verdict(None, (f"the result has no cover: its status is {cover.status}",))
    try:
        assignment = _assignment(instance, cover)
    except InputError as error:
        return Verdict(None, (str(error),))
    problems = [breach_text(instance, assignment, each) for each in violations(instance, assignment)]
    if isinstance(cover, Result) and not problems and (wrong := first_mistake(instance, vars(cover))):
        problems.append(wrong)
    is_priced = np.isfinite(instance.costs.at(assignment.resources, assignment.groups)).all()
    return Verdict(total_cost(instance, assignment) if is_priced else None, tuple(dict.fromkeys(problems)))


class StudyResult:
    """A stored study, as it was when ``study`` returned."""

    def __init__(self, stored: "Study") -> None:
        self._plan, self._records = stored.plan, stored.records()
        self._files = stored.info.files
        self.id: str = stored.id
        self.state: str = stored.progress().state
        self.out: Path = stored.out

    @cached_property
    def trials(self) -> list[dict[str, Any]]:
        """A dict of JSON values for each, in the plan's order."""
        from gscp_tui.studies.trials import all_trials

        keys = (trial.key for trial in all_trials(self._plan, self._files))
        return [self._records[key] for key in keys if key in self._records]

    @cached_property
    def comparison(self) -> dict[str, Any]:
        """What ``gscp-tui compare --json`` prints."""
        from gscp_tui.studies.comparison import compare_trials

        return compare_trials(self._plan, self.trials).to_dict()

    def __repr__(self) -> str:
        return f"<study {self.id}: {self.state}, {len(self._records):,} trials>"


def study(
    plan: str | Path | Mapping[str, Any],
    *,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    quick: bool = False,
    overwrite: bool = False,
) -> StudyResult:
    """Runs a plan to its end and stores it, as the command does. The same call resumes an unfinished one.

    ``plan`` is a TOML file, or a dict with a plan's keys, whose paths start at the current folder.
    """
    from gscp_tui.studies import control, runner  # slow to import
    from gscp_tui.studies.plan_file import plan_from_dict

    if jobs is not None and scheduler:
        raise InputError("it counts local workers, so it does not go with a scheduler", place="jobs")
    workers = control.default_workers() if jobs is None else control.JOBS.check(jobs)
    folder = None if out is None else Path(out).expanduser()
    if isinstance(plan, Mapping):
        new = control.create(plan_from_dict(plan), name="study", base=Path(), quick=quick, out=folder)
        stored = control.new_or_twin(new, overwrite)
    else:
        stored = control.study_for(str(Path(plan)), quick=quick, out=folder, overwrite=overwrite)
    lock = control.claim(stored, jobs=None if scheduler else workers, scheduler=scheduler)
    progress = runner.work(stored, lock, reraise=True)
    if progress.state == "failed":
        raise InputError(str(progress.note))
    return StudyResult(stored)


def _earlier_plan(instance: Instance, plan: Plan | None, change_cost: float | None) -> EarlierPlan | None:
    if plan is None:
        if change_cost is not None:
            raise InputError(
                "it needs keep_close_to, the plan that changes are counted from", place="change_cost"
            )
        return None
    if isinstance(plan, str | Path):
        from gscp_tui.runs.store.covers import plan_named

        return EarlierPlan.of(plan_named(plan, instance), change_cost)
    if (teams := plan.assignment if isinstance(plan, Result) else plan) is None:
        raise InputError("the result has no plan to keep close to")
    return EarlierPlan.of(teams, change_cost)


def _start(instance: Instance, cover: Cover | None) -> Assignment | None:
    try:
        return None if cover is None else _assignment(instance, cover)
    except InputError as error:
        raise InputError(f"the cover to start from is not valid: {error}") from None


def _assignment(instance: Instance, cover: Cover) -> Assignment:
    if isinstance(cover, Result):
        if cover.assignment is None:
            raise InputError("the result has no cover")
        return instance.assignment(cover.assignment)
    if isinstance(cover, Mapping):
        return instance.assignment({group: list(team) for group, team in cover.items()})
    genes = np.asarray(cover)
    if genes.shape != (instance.n,) or not np.isin(genes, np.arange(instance.m + 1)).all():
        raise InputError(
            f"genes are {instance.n} whole numbers from 0 to {instance.m}, one for each resource"
        )
    return Assignment.from_genes(genes)


class _Observer:
    """Keeps the history, and calls the user's callback."""

    def __init__(self, callback: Callable[[Progress], object] | None) -> None:
        self._callback = callback
        self._rows, self._marks = [NO_ROWS], [(0, 0)]

    def __call__(self, search: BaseSearch, made: Slice) -> End | None:
        if len(made.rows):
            self._rows.append(made.rows)
        if search.steps > self._marks[-1][0]:
            self._marks.append((search.steps, search.evaluations))
        if self._callback is None:
            return None
        breeds = search.settings.spec.generational
        progress = Progress(
            status=search.status,
            cost=search.cost,
            bound=search.bound,
            improved=made.improved,
            seconds=search.seconds,
            generations=search.steps if breeds else None,
            evaluations=search.evaluations if breeds else None,
            stats=search.stats(),
        )
        answer = self._callback(progress)
        return End.CALLBACK if isinstance(answer, bool | np.bool_) and answer else None

    def history(self, with_evaluations: bool) -> dict[str, np.ndarray]:
        """Evaluations are exact at each better cover, and spread evenly over the generations between."""
        rows = np.concatenate(self._rows)
        history = {name: rows[name].copy() for name in HISTORY.names or ()}
        if with_evaluations:
            steps, evaluations = np.array(self._marks).T
            history["evaluations"] = np.interp(rows["step"], steps, evaluations).round().astype(int)
        return history
