"""The three panes of the Studies view. They show what the view hands them."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.studies import progress_text, table_of, title_of
from gscp_tui.display.text import duration, meter, plain, state_text
from gscp_tui.model.text import counted
from gscp_tui.studies.figures import Figure
from gscp_tui.studies.layout import layout_of
from gscp_tui.studies.store import Study, StudyProgress
from gscp_tui.ui.studies.gallery import Gallery
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.table import ColumnSpec, LazyTable, Row


class ListedStudy(NamedTuple):
    study: Study
    progress: StudyProgress


class StudyList(Pane):
    HELP = (
        "A study is instances x solvers x parameter values x seeds. Each combination is a trial. "
        "Studies run in the background and go on after you quit; a stopped or interrupted one resumes "
        "with the trials that it has left.\n\n"
        "`r` runs the paper's study or your own, and `e` writes the CSV, SVG and PNG "
        "files to a folder. `enter` shows a study's plan, and why any trials failed. "
        "`C` ranks and tests its solvers."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "screen.select", "details", priority=True, tooltip="Show the plan and any failures")
    ]
    _COLUMNS = (
        ColumnSpec("study", 6, optional=2),
        ColumnSpec("name", 10, grow=1),
        ColumnSpec("state", 11),
        ColumnSpec("progress", 17, optional=1),
        ColumnSpec("trials", 7, right=True, optional=3),
        ColumnSpec("time", 8, right=True, optional=4),
    )

    def __init__(self) -> None:
        super().__init__(title="Studies")
        self.table = LazyTable(self._COLUMNS)

    def compose(self) -> ComposeResult:
        yield self.table

    def show(self, listed: Sequence[ListedStudy], cursor: int, cores: int) -> None:
        self.table.show_rows([_row(*each) for each in listed], cursor)
        foot = ""
        if listed:
            study, progress = listed[cursor]
            failed = progress.state == "failed"
            foot = f"{progress.note}" if failed else progress_text(study.info, progress)
        place = f"{cursor + 1} of {len(listed)} · " * (len(listed) > 1)
        self.set_caption(f"{place}a new one takes {counted(cores, 'core')}", foot)


def _row(study: Study, progress: StudyProgress) -> Row:
    share = progress.done / max(1, study.info.trials)
    bar = meter(share, 12, "cyan" if progress.state == "running" else "green" if share == 1 else "yellow")
    return (
        plain(study.id, "dim"),
        title_of(study.info),
        state_text(progress.state),
        bar.append(f" {int(share * 100):3}%"),
        f"{study.info.trials:,}",
        duration(progress.seconds),
    )


class Figures(Pane):
    HELP = (
        "The chosen study's figures, which fill in as trials end. The arrows step through them, and where "
        "they all fit, `z` shows one alone.\n\n"
        "A point is a mean over n instances, and its bar the 95% confidence interval. A band or a box holds "
        "the middle half, around the median. Deviation is how far "
        "a cover's cost lies above the proven optimum. A false no-solution is a trial that found no cover "
        "where one exists. Times leave out compiling, and instances that counting alone proves infeasible."
    )

    def __init__(self) -> None:
        super().__init__(title="Figures")
        self.gallery = Gallery()

    def compose(self) -> ComposeResult:
        yield self.gallery

    def show(self, figures: Sequence[Figure], chosen: int) -> None:
        self.gallery.figures, self.gallery.chosen = figures, chosen
        self.gallery.redraw()
        if figures:
            figure = figures[chosen]
            self.set_caption(
                f"{chosen + 1} of {len(figures)} · {figure.spec.title}", layout_of(figure).samples
            )
        else:
            self.set_caption()


class Numbers(Pane):
    HELP = (
        "The chosen figure's points. n is the size of the sample: instances, or trials where a point has "
        "one instance.\n\n"
        "Infeasible instances have no cover, unproven ones have no proven optimum, and a zero optimum "
        "has no relative deviation. All three are counted here and left out of the deviation. "
        "No cover, timed out and failed count trials."
    )

    def __init__(self) -> None:
        super().__init__(title="Numbers")
        self.table = LazyTable(empty="A figure's means, intervals and sample sizes appear here.")

    def compose(self) -> ComposeResult:
        yield self.table

    def show(self, figure: Figure | None) -> None:
        header, rows = table_of(figure) if figure else ([], [])
        named = bool(figure and figure.spec.series)
        self.table.columns = [
            ColumnSpec(
                title,
                min(28, max(plain(cell).cell_len for cell in column) + 1),
                right=k >= named,
                optional=(2 if title == "instances" else 1) if k > 3 + named else 0,
            )
            for k, (title, column) in enumerate(zip(header, zip(header, *rows, strict=True), strict=True))
        ]
        self.table.show_rows(rows)
        self.set_caption(figure.spec.title if figure else "")
