"""Starts studies and follows them."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from gscp_tui.display.studies import failures, progress_text
from gscp_tui.errors import InputError
from gscp_tui.formats.atomic import AlreadyExists
from gscp_tui.formats.pictures import font_advice
from gscp_tui.jobs.storage import stamp
from gscp_tui.studies import control
from gscp_tui.studies.comparison import Comparison
from gscp_tui.studies.figures import Figure
from gscp_tui.studies.output import prepare_folder, write_output
from gscp_tui.studies.store import Study, StudyProgress, list_studies
from gscp_tui.ui.ranking import RANK, show_ranking
from gscp_tui.ui.studies.gallery import Gallery
from gscp_tui.ui.studies.making import study_from_file, study_from_form
from gscp_tui.ui.studies.panes import Figures, ListedStudy, Numbers, StudyList
from gscp_tui.ui.studies.setup import CORES, FIELDS, may_name_code, plan_of
from gscp_tui.ui.view import View
from gscp_tui.ui.widgets.dialogs import Ask, AskValues, Choose, Confirm, Notice
from gscp_tui.ui.widgets.pane import withhold
from gscp_tui.ui.widgets.paths import PickPath, typed_path
from gscp_tui.ui.widgets.table import LazyTable


class StudiesView(View):
    AUTO_FOCUS = "Gallery"
    DEFAULT_CSS = """
    StudiesView #top { height: 30%; min-height: 5; }
    StudiesView StudyList { width: 2fr; }
    StudiesView Numbers { width: 3fr; }
    StudiesView Figures { height: 1fr; }
    StudiesView.narrow #top { height: 5; layout: vertical; }
    StudiesView.narrow StudyList { width: 1fr; height: 5; }
    StudiesView.narrow Numbers { width: 1fr; }
    StudiesView.narrow.numbers #top { height: 1fr; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "run", "new study", tooltip="Run a study: the paper's, or your own"),
        Binding("o", "open", "open", tooltip="Run a study from a TOML file"),
        Binding("right", "across(1)", "figure", key_display="← →", tooltip="Next figure"),
        Binding("left", "across(-1)", show=False),
        Binding("z", "zoom", "zoom", tooltip="Show one figure alone, or all of them"),
        Binding("v", "turn", "plot/numbers", tooltip="Show the figure's numbers, or its plot"),
        Binding("x", "stop", "stop", tooltip="Stop the study, keeping its trials"),
        Binding("R", "resume", "resume", tooltip="Run the trials that the study has left"),
        Binding("e", "export", "export", tooltip="Write the CSV and figure files to a folder"),
        Binding("d", "delete", "delete", tooltip="Delete the study"),
        RANK,
    ]
    COMMANDS_WITHOUT_KEYS: ClassVar = {"set_cores": "Set the cores that studies may use"}

    def __init__(self) -> None:
        super().__init__()
        self._listed: list[ListedStudy] = []
        self._wanted: str | None = None
        self._figures: list[Figure] = []
        self._figures_seen: object = None
        self._chosen = 0
        self._typed: dict[str, Any] = {}
        self._preferences = self.session.preferences

    def body(self) -> ComposeResult:
        with Horizontal(id="top") as top:
            withhold(top)
            yield StudyList()
            yield Numbers()
        yield Figures()

    @property
    def _current(self) -> ListedStudy | None:
        return _pick(self._listed, self._wanted)

    @property
    def _cores(self) -> int:
        chosen = self._preferences.study_cores
        return chosen if CORES.low <= chosen <= CORES.high else control.default_workers()

    def _choose_cores(self, cores: int | None) -> None:
        if cores is not None:
            self._preferences.study_cores = cores
            self._preferences.save()
            self.poll_now()

    def action_set_cores(self) -> None:
        ask = Ask("Cores", f"{CORES.help} It holds from the next start.", str(self._cores), CORES.parse)
        self.app.push_screen(ask, self._choose_cores)

    def wants_poll(self) -> bool:
        return any(each.progress.state == "running" for each in self._listed)

    async def poll(self) -> None:
        gallery, wanted = self.query_one(Gallery), self._wanted
        listed, seen, figures = await asyncio.to_thread(self._read, wanted, gallery)
        if wanted != self._wanted:
            return
        states = [[each.progress.state for each in both] for both in (listed, self._listed)]
        was_empty, self._listed = not self._listed, listed
        self._arrange()
        if was_empty and listed:
            self.go_to(self.query_one(StudyList))
        current = self._current
        self._wanted = current.study.id if current else None
        self.query_one(StudyList).show(listed, listed.index(current) if current else 0, self._cores)
        if seen != self._figures_seen:
            self._figures, self._figures_seen = figures, seen
            self._show_figures()
        elif states[0] != states[1]:
            self.refresh_bindings()

    def _read(self, wanted: str | None, gallery: Gallery) -> tuple[list[ListedStudy], object, list[Figure]]:
        """In a thread: the studies, and the figures of the wanted one with a mark of their version."""
        listed = [ListedStudy(study, study.progress()) for study in list_studies()]
        current = _pick(listed, wanted)
        seen = current and (current.study.id, stamp(current.study.files.figures), current.progress.state)
        if seen == self._figures_seen:
            return listed, seen, self._figures
        figures = []
        with suppress(InputError):  # a plan that this version cannot read still shows in the list
            figures = current.study.recent_figures() if current else []
        gallery.prepare(figures)
        return listed, seen, figures

    def _show_figures(self) -> None:
        self._chosen = self._chosen % len(self._figures) if self._figures else 0
        self.query_one(Figures).show(self._figures, self._chosen)
        self.query_one(Numbers).show(self._figures[self._chosen] if self._figures else None)
        self.refresh_bindings()

    def on_resize(self) -> None:
        self._arrange()
        self.call_after_refresh(self.refresh_bindings)

    def _arrange(self) -> None:
        """A narrow terminal has room for the plots or for their numbers."""
        figures, numbers = self.query_one(Figures), self.query_one(Numbers)
        wide, swapped = not self._size_classes()["narrow"], self.has_class("numbers") and bool(self._listed)
        self.offer(
            {self.query_one("#top"): self._listed, numbers: wide or swapped, figures: wide or not swapped},
            numbers if swapped and not wide else figures,
        )

    def on_lazy_table_highlighted(self, event: LazyTable.Highlighted) -> None:
        if event.table is self.query_one(StudyList).table:
            self._wanted = self._listed[event.index].study.id
            self.refresh_bindings()
            self.poll_now()

    def on_gallery_picked(self, event: Gallery.Picked) -> None:
        self._chosen = event.index
        self._show_figures()
        if event.twice:
            self.action_zoom()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        current = self._current
        state = current.progress.state if current else None
        applies = {
            "stop": state == "running",
            "resume": state not in (None, "running", "finished"),
            "delete": state not in (None, "running"),
            "export": state is not None,
            "rank": state is not None,
            "select": state is not None,
            "across": len(self._figures) > 1,
            "zoom": any(gallery.grid() for gallery in self.query(Gallery)),
            "turn": self.has_class("narrow") and (bool(self._figures) or self.has_class("numbers")),
        }
        return applies[action] if action in applies else super().check_action(action, parameters)

    def action_across(self, step: int) -> None:
        self._chosen += step
        self._show_figures()

    def action_zoom(self) -> None:
        gallery = self.query_one(Gallery)
        gallery.zoomed = not gallery.zoomed
        gallery.redraw()

    def action_turn(self) -> None:
        self.toggle_class("numbers")
        self._arrange()
        self.go_to(self.query_one(Numbers) if self.has_class("numbers") else self.query_one(Figures))

    def action_run(self) -> None:
        def built_in(name: str, quick: bool = False) -> Callable[[], None]:
            return lambda: self._begin(lambda: control.study_for(name, quick=quick))

        choices = {
            "The paper's seven figures, which take a few minutes": built_in("paper"),
            "A quick look at the paper's figures": built_in("paper", quick=True),
            "The companion: four solvers, far past the paper's sizes": built_in("companion"),
            "Your own study, from a form": self._ask_for_plan,
            "Your own study, from a TOML file": self.action_open,
        }
        self.app.push_screen(
            Choose("Run a study", list(choices)), lambda k: None if k is None else list(choices.values())[k]()
        )

    def action_open(self) -> None:
        def picked(path: Path | None) -> None:
            if path is not None:
                self._begin(lambda: study_from_file(path.absolute()))

        self.app.push_screen(PickPath("Run a study", "Which plan? It is a TOML file."), picked)

    def _ask_for_plan(self) -> None:
        def convert(values: dict[str, Any]) -> dict[str, Any]:
            self._typed = values
            if not may_name_code(values):  # else a child must load it first
                plan_of(values)
            return values

        def chosen(values: dict[str, Any] | None) -> None:
            if values is not None:
                self._choose_cores(values.get("cores"))
                self._begin(lambda: study_from_form(values))

        fields = (*FIELDS, replace(CORES, default=self._cores, default_rule=""))
        self.app.push_screen(AskValues("New study", fields, self._typed | {"cores": None}, convert), chosen)

    def _begin(self, make: Callable[[], Study]) -> None:
        """Starts a study and moves to it. One that is running already is only moved to."""

        def begin() -> None:
            study = make()
            if study.progress().state != "running":
                control.start(study, jobs=self._cores)
            self._wanted, self._chosen = study.id, 0

        self.in_thread("The study did not start", begin)

    def action_select(self) -> None:
        def notice(title: str, lines: list[str]) -> None:
            self.app.push_screen(Notice(title, *lines))

        def show(study: Study, progress: StudyProgress) -> None:
            lines = [f"{progress.state}: {progress_text(study.info, progress)}"]
            lines += [f"Cause: {progress.note}"] * (progress.state == "failed")
            lines += failures(study.records().values()) if progress.failed else []
            lines += [f"Files: {study.out}", "", *study.info.plan.splitlines()]
            self.app.call_from_thread(notice, f"Study {study.id}", lines)

        if current := self._current:
            self.in_thread("The study cannot be read", lambda: show(*current))

    def action_rank(self) -> None:
        """In the experiment of the figure on show, if that has several solvers."""

        def compare(study: Study) -> Comparison:
            several = {each.name for each in study.plan.experiments if len(each.variants) > 1}
            return study.comparison(shown if shown in several else None)

        shown = self._figures[self._chosen].spec.experiment if self._figures else None
        if current := self._current:
            show_ranking(self, lambda: compare(current.study))

    def action_stop(self) -> None:
        if current := self._current:
            self.in_thread("Not stopped", lambda: control.stop(current.study))

    def action_resume(self) -> None:
        if current := self._current:
            study, cores = current.study, self._cores if self._preferences.study_cores else None
            self.in_thread(
                "Not resumed", lambda: control.start(study, jobs=None if study.info.scheduler else cores)
            )

    def action_delete(self) -> None:
        if current := self._current:
            study = current.study

            def answered(yes: bool | None) -> None:
                if yes:
                    self.in_thread("Not deleted", lambda: control.delete(study))

            question = f"Delete {study.info.name} ({study.id}) and its {current.progress.done:,} trials?"
            self.app.push_screen(Confirm("Delete the study", question), answered)

    def action_export(self) -> None:
        if current := self._current:
            study = current.study
            ask = Ask(
                "Export", "Write the CSV and figure files to this folder:", f"study-{study.id}", typed_path
            )
            self.app.push_screen(ask, lambda folder: self._export(study, folder) if folder else None)

    def _export(self, study: Study, folder: Path, overwrite: bool = False) -> None:
        def ask_to_replace(file: str | None) -> None:
            again = Confirm("Export", f"{file} exists. Replace it, and any others of the study's names?")
            self.app.push_screen(again, lambda yes: self._export(study, folder, True) if yes else None)

        def export() -> None:
            try:
                prepare_folder(folder, study.plan, overwrite)
            except AlreadyExists as error:
                self.app.call_from_thread(ask_to_replace, error.file)
                return
            self.app.notify(f"Writing to {folder}...", timeout=2)
            written = write_output(study, folder)
            advice = f"; {font_advice(written.no_font)}" if written.no_font else ""
            self.app.notify(f"Saved {written.contents} in {folder}{advice}")

        self.in_thread("Not saved", export, queue="export")


def _pick(listed: list[ListedStudy], wanted: str | None) -> ListedStudy | None:
    """The wanted study, or else the newest."""
    return next((each for each in listed if each.study.id == wanted), next(iter(listed), None))
