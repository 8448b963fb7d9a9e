"""The solvers that the dashboard offers: ours, and the algorithms that the user has named since its start."""

from dataclasses import replace

from gscp_tui.errors import InputError
from gscp_tui.runs.client import control
from gscp_tui.runs.client.describing import described_again, origin_of
from gscp_tui.runs.store.folder import Run
from gscp_tui.solvers.catalog import SOLVERS, SolverSpec
from gscp_tui.solvers.settings import Settings


class Solvers:
    def __init__(self) -> None:
        self._named: dict[str, SolverSpec] = {}

    def note(self, settings: Settings, chosen: bool = True) -> None:
        """One that only a run on show has brought gives way to one of its name that was chosen."""
        if origin_of(settings.spec) and (chosen or settings.solver not in self._named):
            self._named[settings.solver] = settings.spec

    def beside(self, settings: Settings) -> dict[str, SolverSpec]:
        """All by their names, with that of these settings among them."""
        return SOLVERS | self._named | {settings.solver: settings.spec}

    def lacks_code(self, settings: Settings) -> bool:
        return is_from_elsewhere(settings) and settings.solver not in self._named

    def with_code(self, settings: Settings) -> Settings:
        """A run from elsewhere takes the code that the user has named by the same name."""
        if self.lacks_code(settings):
            raise InputError(
                f"The code of {settings.solver} came from elsewhere, and runs only once you name it. "
                "Press O in the Solve view to choose its file."
            )
        return moved_to(self._named[settings.solver], settings) if is_from_elsewhere(settings) else settings

    def resume(self, run: Run, more: float | None = None) -> None:
        """With the run's own copy of the code, if that may run."""
        settings = run.info().settings
        control.resume(
            run, more=more, solver=self.with_code(settings).own if is_from_elsewhere(settings) else None
        )

    def as_it_is_now(self, settings: Settings) -> Settings:
        """Reads the user's file again, so it belongs in a thread."""
        if settings.own is None:
            return settings
        self.note(settings := moved_to(described_again(self.with_code(settings).spec), settings))
        return settings


def is_from_elsewhere(settings: Settings) -> bool:
    return settings.own is not None and origin_of(settings.own) is None


def moved_to(spec: SolverSpec, settings: Settings) -> Settings:
    """For another version of the same algorithm, which may have lost a parameter."""
    names = {each.name for each in spec.parameters}
    return replace(settings, own=spec, given={name: v for name, v in settings.given.items() if name in names})
