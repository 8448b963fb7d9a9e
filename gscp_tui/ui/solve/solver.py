"""The Solver pane: a form made from the chosen solver's parameters."""

from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.text import number
from gscp_tui.model.parameter import Parameter
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, LIMITS, SOLVERS
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.form import Form

_SOLVER = Parameter("solver", str, DEFAULT_SOLVER, "", choices=tuple(SOLVERS))


class SolverPane(SessionPane):
    HELP = """
        The settings of the next run. They start as those of the run on show, and "next run" in the title says
        that they differ from it. Move with the arrows, type a number, or choose with `left` and `right`.
        `del` gives a field its default back, and dim values are defaults. While a number's field has the
        cursor, the digits type, so `tab` away before you switch views.

    """ + "\n\n".join(f"`{spec.name}`: {spec.summary}" for spec in SOLVERS.values())
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "next_solver", "solver", tooltip="Choose the next solver"),
    ]
    COMMANDS_WITHOUT_KEYS: ClassVar = {"defaults": "Give every setting of this solver its default back"}

    def __init__(self) -> None:
        super().__init__(title="Solver")
        self._form = Form(passes="r?= ")
        self._shown: Settings | None = None

    def compose(self) -> ComposeResult:
        yield self._form

    def sync(self) -> None:
        settings = self.session.settings
        differs = (watch := self.session.watch) and watch.info.settings != settings
        self.set_caption("refuses its rules" if self.session.refusal else "next run" if differs else "")
        if settings is not self._shown:
            self._note(settings)
            choice = replace(_SOLVER, help=settings.spec.summary)
            self._form.show(
                (choice, *settings.spec.parameters), {"solver": settings.solver, **settings.given}
            )

    def settings(self) -> Settings:
        """Those in the form; an ``InputError`` names a field that is not valid."""
        values = self._form.values()
        return Settings(values.pop("solver", DEFAULT_SOLVER), values)

    def _note(self, settings: Settings) -> None:
        """Blank limits show the value in force, which depends on the other limits."""
        self._shown = settings
        blank = {name: settings.changed(**{name: None})[name] for name in (*LIMITS, "jobs", "target")}
        self._form.placeholders = {name: "none" if v is None else number(v) for name, v in blank.items()}
        self._form.redraw()

    def on_form_changed(self, event: Form.Changed) -> None:
        values = self._form.valid_values()
        solver = values.pop("solver", DEFAULT_SOLVER)
        if solver != self.session.settings.solver:
            self.session.choose_settings(self.session.preferences.settings_for(solver))
        else:
            self._note(settings := Settings(solver, values))
            self.session.choose_settings(settings)

    def action_next_solver(self) -> None:
        names = list(SOLVERS)
        solver = names[(names.index(self.session.settings.solver) + 1) % len(names)]
        self.session.choose_settings(self.session.preferences.settings_for(solver))

    def action_defaults(self) -> None:
        self.session.choose_settings(Settings(self.session.settings.solver))
