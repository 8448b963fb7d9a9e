"""The users' own algorithms in a plan, by the names that the plan gives them."""

from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.model.text import printable
from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.solvers.own.naming import solver_named

_LOADING = ContextVar("loading", default=False)


class Algorithms:
    """Loads each once. That runs its code, so only a user's own command may make one."""

    def __init__(self, base: Path) -> None:
        if _LOADING.get():  # each worker would start the study again, without end
            raise InputError(
                "a file with an algorithm may start a study only under if __name__ == '__main__':"
            )
        self._base = base
        self.loaded: dict[str, SolverSpec] = {}

    def named(self, name: str) -> SolverSpec:
        if name not in self.loaded:
            token = _LOADING.set(True)
            try:
                self.loaded[name] = replace(solver_named(name, self._base), name=printable(name))
            finally:
                _LOADING.reset(token)
        return self.loaded[name]
