"""Makes a study from a file or from the form. If its plan names a user's algorithm, a child does that."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from gscp_tui.formats.reading import blamed_on
from gscp_tui.runs.client.apart import call_apart
from gscp_tui.runs.client.describing import solver_described
from gscp_tui.solvers.catalog import SolverSpec
from gscp_tui.studies import control
from gscp_tui.studies.plan_file import parse_plan, plan_text
from gscp_tui.studies.store import Study, find_study
from gscp_tui.ui.studies.setup import plan_of

_SECONDS = 3600
"""For copying the instances too. The code has loaded once already, within its own limit."""


class _Described(dict[str, SolverSpec]):
    def __init__(self, base: Path) -> None:
        self._base = base

    def __missing__(self, name: str) -> SolverSpec:
        return self.setdefault(name, replace(solver_described(name, self._base), name=name))

    def made(self, make: Callable[[str], str], source: str) -> Study:
        return find_study(call_apart(make, source, seconds=_SECONDS) if self else make(source))


def study_from_file(path: Path) -> Study:
    own = _Described(path.parent)
    with blamed_on(path):
        parse_plan(plan_text(path), own=own.__getitem__)
    return own.made(_from_file, str(path))


def study_from_form(values: dict[str, Any]) -> Study:
    own = _Described(Path())
    return own.made(_from_text, plan_of(values, own.__getitem__))


def _from_file(path: str) -> str:
    return control.study_for(path).id


def _from_text(text: str) -> str:
    return control.create(text, name="study", base=Path()).id
