"""A solver and the values chosen for its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.model.earlier_plan import EarlierPlan
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import suggestion
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, LIMITS, SOLVERS, SolverSpec, default_jobs


class Change(NamedTuple):
    """Settings that were changed once a run had taken ``step`` steps. None is a value that is not set."""

    step: int
    seconds: float
    before: dict[str, Any]
    after: dict[str, Any]


@dataclass(frozen=True)
class Settings:
    """Valid by construction. ``given`` holds what the user set; ``settings[name]`` is the value in force."""

    solver: str = DEFAULT_SOLVER
    given: Mapping[str, Any] = field(default_factory=dict)
    changes: tuple[Change, ...] = field(default=(), compare=False)
    """How a run came by these values, oldest first."""
    own: SolverSpec | None = None
    """The solver, if it is a user's own. ``own/naming.py`` makes one."""
    close_to: EarlierPlan | None = None
    """Makes the search a ``Replan``."""

    @classmethod
    def of(cls, spec: SolverSpec, given: Mapping[str, Any] | None = None) -> "Settings":
        return cls(spec.name, given or {}, own=None if spec is SOLVERS.get(spec.name) else spec)

    def __post_init__(self) -> None:
        if self.own is None and self.solver not in SOLVERS:
            hint = suggestion(str(self.solver), SOLVERS) or f"; choose one of {', '.join(SOLVERS)}"
            raise InputError(f"there is no solver {self.solver!r}{hint}")
        checked = {
            name: self._checked(name, value) for name, value in self.given.items() if value is not None
        }
        object.__setattr__(self, "given", checked)
        if self.close_to and not self.spec.replans:
            able = " or ".join(spec.name for spec in SOLVERS.values() if spec.replans)
            raise InputError(f"the solver {self.solver} cannot keep close to a plan; use {able}")
        for name in {"alternatives", "target"} & checked.keys() if self.close_to else ():
            raise InputError("it cannot be had while keeping close to a plan", place=name)

    def _checked(self, name: str, value: Any) -> Any:
        for parameter in self.spec.parameters:
            if parameter.name == name:
                return parameter.check(value)
        users = [spec.name for spec in SOLVERS.values() if any(p.name == name for p in spec.parameters)]
        hint = suggestion(name, (p.name for p in self.spec.parameters))
        if users and not (hint and self.own):
            hint = f"; it applies to {' and '.join(users)}"
        raise InputError(f"the solver {self.solver} has no setting {name!r}{hint}")

    def variant(self, instance: Instance) -> str:
        return self.spec.variant(instance, self["partial"])

    @property
    def spec(self) -> SolverSpec:
        return self.own or SOLVERS[self.solver]

    def __getitem__(self, name: str) -> Any:
        """The value in force; None where there is none, or the solver has no such parameter."""
        if name in self.given:
            return self.given[name]
        if name in LIMITS:
            return None if self.given.keys() & LIMITS else self.spec.default_limits.get(name)
        if name == "jobs":
            return default_jobs()
        return next((p.default for p in self.spec.parameters if p.name == name), None)

    def check_allowed(self, elsewhere: bool = False) -> None:
        """Refuses an own algorithm that may not run here, or in another process."""
        if (own := self.own) is None or own.algorithm is None:
            return
        if own.algorithm.origin is None and (elsewhere or own.algorithm.given is None):
            raise InputError(
                f"code runs only where your own command has named it; give {self.solver} again with --solver"
            )

    def check_ready(self, elsewhere: bool = False) -> None:
        """As ``check_allowed``, and refuses one that lacks a setting."""
        self.check_allowed(elsewhere)
        if (own := self.own) is None or own.signature is None:
            return
        for name in (each for each in own.signature.required if each not in self.given and each != "seed"):
            raise InputError(
                f"the solver {self.solver} needs a value for {name!r}; give it with --set {name}=VALUE"
            )

    def changed(self, **values: Any) -> "Settings":
        """A copy with these values set; None unsets one."""
        return replace(self, given={**self.given, **values})

    def steered(self, values: Mapping[str, Any], step: int, seconds: float) -> "Settings":
        """A copy in which these values hold after this step. It is this one if they hold already."""
        new = self.changed(**values)
        differing = [name for name in values if new.given.get(name) != self.given.get(name)]
        if fixed := set(differing) - {each.name for each in self.spec.steerable}:
            raise InputError("it cannot change once a run has begun", place=min(fixed).replace("_", " "))
        if not differing:
            return self
        step = max([step, *(each.step for each in self.changes)])
        before, after = ({name: each.given.get(name) for name in differing} for each in (self, new))
        return replace(new, changes=(*self.changes, Change(step, round(seconds, 6), before, after)))

    def at(self, step: int) -> "Settings":
        """Those with which the step after this one is made. At -1, those that the run was started with."""
        if not self.changes:
            return self
        given = dict(self.given)
        for change in reversed(self.changes):
            if change.step > step:
                given |= change.before
        return replace(self, given=given, changes=())
