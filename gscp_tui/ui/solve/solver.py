"""The Solver pane: a form made from the chosen solver's parameters."""

import asyncio
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.text import number
from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.runs.client.describing import solver_described
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, LIMITS, SOLVERS, SolverSpec
from gscp_tui.solvers.own.naming import SeveralFunctions
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.background import attempt
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.dialogs import Ask, Choose
from gscp_tui.ui.widgets.form import Form
from gscp_tui.ui.widgets.paths import PickPath

_SOLVER = Parameter("solver", str, DEFAULT_SOLVER, "")


class SolverPane(SessionPane):
    HELP = """
        The settings of the next run. They start as those of the run on show, and "next run" in the title says
        that they differ from it. Move with the arrows, type a number, or choose with `left` and `right`.
        `del` gives a field its default back, and dim values are defaults. While a number's field has the
        cursor, the digits type, so `tab` away before you switch views.

        `O` chooses a Python file with an algorithm of your own. Each start takes the file as it is then.

    """ + "\n\n".join(f"`{spec.name}`: {spec.summary}" for spec in SOLVERS.values())
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "next_solver", "solver", tooltip="Choose the next solver"),
        Binding("O", "own_file", "own algorithm", tooltip="Choose a file with an algorithm of your own"),
    ]
    COMMANDS_WITHOUT_KEYS: ClassVar = {
        "defaults": "Give every setting of this solver its default back",
        "own_module": "Name an algorithm of your own in a module or an installed package",
    }

    def __init__(self) -> None:
        super().__init__(title="Solver")
        self._form = Form(passes="r?= ")
        self._shown: Settings | None = None

    def compose(self) -> ComposeResult:
        yield self._form

    def sync(self) -> None:
        settings = self.session.settings
        differs = (watch := self.session.watch) and watch.info.settings != settings
        caption = (
            "needs its code" if self.session.solvers.lacks_code(settings) else "next run" * bool(differs)
        )
        self.set_caption("refuses its rules" if self.session.refusal else caption)
        if settings is not self._shown:
            self._note(settings)
            choice = replace(_SOLVER, help=settings.spec.summary, choices=tuple(self._solvers))
            self._form.show(
                (choice, *_in_order(settings.spec)), {"solver": settings.solver, **settings.given}
            )

    def settings(self) -> Settings:
        """Those in the form; an ``InputError`` names a field that is not valid."""
        values = self._form.values()
        return Settings.of(self._solvers[values.pop("solver", DEFAULT_SOLVER)], values)

    @property
    def _solvers(self) -> dict[str, SolverSpec]:
        return self.session.solvers.beside(self._shown or self.session.settings)

    def _note(self, settings: Settings) -> None:
        """Blank limits show the value in force, which depends on the other limits."""
        self._shown = settings
        blank = {name: settings.changed(**{name: None})[name] for name in (*LIMITS, "jobs", "target")}
        self._form.placeholders = {name: "not set" if v is None else number(v) for name, v in blank.items()}
        self._form.redraw()

    def on_form_changed(self, event: Form.Changed) -> None:
        values = self._form.valid_values()
        solver = values.pop("solver", DEFAULT_SOLVER)
        if solver != self.session.settings.solver:
            self.session.choose_solver(self._solvers[solver])
        else:
            self._note(settings := Settings.of(self.session.settings.spec, values))
            self.session.choose_settings(settings)

    def action_next_solver(self) -> None:
        solvers = self.session.solvers.beside(self.session.settings)
        names = list(solvers)
        self.session.choose_solver(
            solvers[names[(names.index(self.session.settings.solver) + 1) % len(names)]]
        )

    def action_own_file(self) -> None:
        def picked(path: Path | None) -> None:
            if path is not None:
                self._choose_own(str(path))

        question = "A Python file. In a shell, 'gscp-tui template mine.py' writes one."
        self.app.push_screen(PickPath("Your own algorithm", question, ending=".py"), picked)

    def action_own_module(self) -> None:
        def checked(name: str) -> str:
            if not name:
                raise InputError("type a name")
            return name

        ask = Ask(
            "Your own algorithm", "Type package.module:function, or an entry point's name.", "", checked
        )
        self.app.push_screen(ask, lambda name: self._choose_own(name) if name else None)

    def _choose_own(self, name: str) -> None:
        async def work() -> None:
            slow = self.set_timer(2, lambda: self.app.notify(f"Still loading {name}…"))
            try:
                self.session.choose_solver(await asyncio.to_thread(solver_described, name))
            except SeveralFunctions as several:
                names = [f"{name.removesuffix(':')}:{each}" for each in several.functions]
                choose = Choose("Which function?", several.functions)
                self.app.push_screen(choose, lambda k: None if k is None else self._choose_own(names[k]))
            finally:
                slow.stop()

        attempt(self.app, "Not loaded", work)

    def action_defaults(self) -> None:
        self.session.choose_settings(Settings.of(self.session.settings.spec))


def _in_order(spec: SolverSpec) -> list[Parameter]:
    """An algorithm's own parameters follow the time limit, where a small pane still shows them."""
    own = spec.signature.parameters if spec.signature else ()
    return sorted(spec.parameters, key=lambda each: (each.name != "time_limit", each not in own))
