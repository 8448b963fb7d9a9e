"""What the dashboard remembers between sessions."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.jobs.home import home, private_folder
from gscp_tui.jobs.storage import check_format, read_json, write_json
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, SOLVERS, SolverSpec
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.theme import TERMINAL_THEME

FORMAT = "gscp-preferences/1"
_KINDS = {
    "theme": str,
    "solver": str,
    "settings": dict,
    "generator": dict,
    "instance": str,
    "reference": bool,
    "study_cores": int,
}
_OF_ALL_SOLVERS = set.intersection(*({each.name for each in spec.parameters} for spec in SOLVERS.values()))


def _path() -> Path:
    return home() / "preferences.json"


@dataclass
class Preferences:
    theme: str = TERMINAL_THEME.name
    solver: str = DEFAULT_SOLVER
    settings: dict[str, Any] = field(default_factory=dict)
    """By ``name`` where every solver has the parameter, else by ``solver.name``."""
    generator: dict[str, Any] = field(default_factory=dict)
    instance: str = ""
    """The source of the instance that was last run."""
    study_cores: int = 0
    """For the studies that the dashboard starts; 0 until the user has chosen."""
    reference: bool = True
    """Whether `auto` may run in the background to find a best known cover for a genetic run."""
    refusal: str | None = None
    """Why the stored file was not used. It is then left as it is."""

    @classmethod
    def load(cls) -> "Preferences":
        """What can be understood of the stored file, over the defaults."""
        stored = read_json(_path())
        if stored is None:
            return cls()
        try:
            check_format(stored.get("format"), FORMAT, _path())
        except InputError as error:
            return cls(refusal=str(error))
        loaded = cls(**{name: stored[name] for name in _KINDS if isinstance(stored.get(name), _KINDS[name])})
        if loaded.solver not in SOLVERS:  # a user's code runs only once they have named it again
            loaded.solver = DEFAULT_SOLVER
        return loaded

    def save(self) -> None:
        """Never fails: the dashboard works without a memory."""
        if self.refusal is None:
            with suppress(OSError):
                private_folder(home())
                values = {name: getattr(self, name) for name in _KINDS}
                write_json(_path(), {"format": FORMAT} | values, durable=False)

    def settings_for(self, spec: SolverSpec) -> Settings:
        given = {}
        for parameter in spec.parameters:
            with suppress(InputError, KeyError):
                given[parameter.name] = parameter.check(self.settings[_key(spec.name, parameter.name)])
        return Settings.of(spec, given)

    def remember(self, settings: Settings) -> None:
        self.solver = settings.solver
        changed = {_key(self.solver, p.name): settings.given.get(p.name) for p in settings.spec.parameters}
        self.settings = {key: value for key, value in (self.settings | changed).items() if value is not None}
        self.save()


def _key(solver: str, name: str) -> str:
    return name if name in _OF_ALL_SOLVERS else f"{solver}.{name}"
