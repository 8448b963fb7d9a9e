"""The Solver pane: a form made from the chosen solver's parameters."""

from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.text import number
from gscp_tui.model.parameter import Parameter
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, SOLVERS
from gscp_tui.solvers.settings import LIMITS, Settings
from gscp_tui.ui.widgets.form import Form
from gscp_tui.ui.workspace.view import WorkspacePane

_SOLVER = Parameter("solver", str, DEFAULT_SOLVER, "", choices=tuple(SOLVERS))


class SolverPane(WorkspacePane):
    HELP = """
        The settings of the next run; they are remembered. Move with the arrows, type a number, or choose with
        `left` and `right`. `del` gives a field its default back, and dim values are defaults. While a
        number's field has the cursor the digits type, so `tab` away before `1` to `4` switch views.

    """ + "\n\n".join(f"`{spec.name}`: {spec.summary}" for spec in SOLVERS.values())
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "next_solver(1)", "solver", tooltip="Choose the next solver"),
        Binding("S", "next_solver(-1)", "solver", show=False, tooltip="Choose the previous solver"),
        Binding("D", "defaults", "defaults", tooltip="Give every setting of this solver its default back"),
    ]

    def __init__(self) -> None:
        super().__init__(title="Solver")
        self._form = Form(passes="r?= ")
        self._shown: Settings | None = None

    def compose(self) -> ComposeResult:
        yield self._form

    def sync(self) -> None:
        settings = self.workspace.settings
        self.set_caption("refuses its rules" if self.workspace.refusal else "")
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
        if solver != self.workspace.settings.solver:
            self._choose(self.workspace.preferences.settings_for(solver))
        else:
            self.workspace.choose_settings(Settings(solver, values))
            self._note(self.workspace.settings)

    def _choose(self, settings: Settings) -> None:
        self.workspace.choose_settings(settings)
        self.view.sync()

    def action_next_solver(self, step: int) -> None:
        names = list(SOLVERS)
        solver = names[(names.index(self.workspace.settings.solver) + step) % len(names)]
        self._choose(self.workspace.preferences.settings_for(solver))

    def action_defaults(self) -> None:
        self._choose(Settings(self.workspace.settings.solver))
