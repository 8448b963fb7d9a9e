"""The pane with the results of the marked runs, setting by setting."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from gscp_tui.display.chart import colour
from gscp_tui.display.names import run_label
from gscp_tui.display.text import brief, duration, fit, hint, number, percent, plain, state_text
from gscp_tui.model.text import counted
from gscp_tui.runs import wording
from gscp_tui.runs.comparing import Summary, summary_of, write_summaries
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.ui.runs.listing import cost_text, excess_text, mark, setting_text
from gscp_tui.ui.session.run_list import RunList
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.paths import ask_to_save
from gscp_tui.ui.widgets.reader import Paragraph, Reader


class ComparisonPane(Pane):
    HELP = """
        The run under the cursor, or a row for each setting among the marked runs. Seeds of one setting share
        a row, with the mean, the standard deviation (±) and the best of their covers. "vs best" is how far
        the mean is above the best known cover of that instance, from any stored run. "3/5" says that only
        three of five runs have a cover; the others are left out of the figures.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("e", "export", "export", tooltip="Export the comparison as CSV"),
    ]

    def __init__(self, selection: RunList) -> None:
        super().__init__(title="Comparison")
        self._selection = selection
        self._reader = Reader()

    def compose(self) -> ComposeResult:
        yield self._reader

    def on_resize(self) -> None:
        self.sync()

    def sync(self) -> None:
        compared = self._selection.compared
        if len(compared) > 1:
            self.title = "Comparison"
            self.set_caption(f"{len(compared)} marked")
            looks = [look for _, look in self._selection.settings]
            firsts = (seeds.runs[0].info.id for seeds, _ in self._selection.settings)
            known = [self._selection.best_known_by_run.get(each, BestKnown()) for each in firsts]
            table = _side_by_side(self._rows(), known, looks, self.content_size.width - 1)
            self._reader.show([*table, *[hint("\n`C` ranks and tests them.", "dim")] * (len(looks) > 1)])
        elif compared:
            self.title = "Run"
            self.set_caption(compared[0][0].info.id)
            advice = "\nMark another with `m`." if self._selection.marks else "\n`m` marks runs to compare."
            self._reader.show(
                [*_details(compared[0][0], self._selection.best_known_by_run), hint(advice, "dim")]
            )
        else:
            self.set_caption()
            self._reader.show([])

    def _rows(self) -> list[Summary]:
        return [summary_of(seeds, self._selection.best_known_by_run) for seeds, _ in self._selection.settings]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self._selection.compared)

    def action_export(self) -> None:
        write = partial(write_summaries, self._rows(), overwrite=True)
        ask_to_save(
            self.app, "Export the comparison", "A row for each setting, as CSV:", "comparison.csv", write
        )


def _details(listed: ListedRun, best_known_by_run: Mapping[str, BestKnown]) -> list[Paragraph]:
    _, info, status = listed
    known = best_known_by_run.get(info.id, BestKnown())
    share = known.excess(status)
    settings = {"seed": info.settings["seed"], **info.settings.given}
    chosen = (f"{name.replace('_', ' ')} {setting_text(value)}" for name, value in settings.items())
    size = f"{counted(info.groups, 'group')}, {counted(info.resources, 'resource')}"
    why = status.error or status.ended
    facts: dict[str, Text | str | None] = {
        "name": info.name,
        "state": Text.assemble(state_text(status.label), plain(f": {why}" if why else "")),
        "cost": cost_text(listed),
        "known": f"{number(known.cost)}; this is {wording.excess(share)} above" if share else None,
        "bound": None if status.bound is None else f"{number(status.bound)} (gap {percent(status.gap)})",
        "time": f"{duration(status.seconds)}, {counted(status.steps, info.settings.spec.step_name)}",
        "solver": ", ".join([info.settings.solver, *chosen]),
        "changed": "; ".join(f"{wording.changed(each)} at {each.step:,}" for each in info.settings.changes),
        "start": info.start_from and f"the best cover of {info.start_from}",
        "instance": f"{run_label(info)}: {size}",
        "file": info.source,
    }
    lines = [(plain(f"{name:<9}", "dim"), _text(value)) for name, value in facts.items() if value]
    return [*lines, *map(plain, status.traceback.splitlines())]


def _side_by_side(
    rows: Sequence[Summary], known: Sequence[BestKnown], looks: Sequence[int], width: int
) -> list[Paragraph]:
    """One table if it fits; else the figures by their marks, and under them what each mark stands for."""
    several = any(row.runs > 1 for row in rows)
    figures: dict[str, Sequence[Text | str]] = {
        "runs": [f"{row.covers}/" * (row.covers < row.runs) + str(row.runs) for row in rows],
        "mean" if several else "cost": [_rounded(row.mean) for row in rows],
        "±": [brief(row.sd) for row in rows],
        "best": [number(row.best) for row in rows],
        "vs best": [excess_text(row.mean_excess, each) for row, each in zip(rows, known, strict=True)],
        "time": [duration(row.mean_seconds or None) for row in rows],
    }
    figures = {
        title: cells for title, cells in figures.items() if several or title not in ("runs", "±", "best")
    }
    names = [
        Text.assemble(mark(look), " ", plain(row.setting, colour(look)))
        for row, look in zip(rows, looks, strict=True)
    ]
    if (whole := _table({"setting": names, **figures}, "  "))[0].cell_len <= width:
        return [*whole]
    marks = {"": [mark(look) for look in looks]}
    while len(figures) > 1 and _table(marks | figures, " ")[0].cell_len > width:
        figures.popitem()
    return [*_table(marks | figures, " "), Text(), *((name[:2], name[2:]) for name in names)]


def _rounded(mean: float | None) -> str:
    return number(None if mean is None else round(mean) if mean >= 1000 else float(f"{mean:.4g}"))


def _table(columns: Mapping[str, Sequence[Text | str]], gap: str) -> list[Text]:
    fitted = []
    for k, (title, values) in enumerate(columns.items()):
        cells = [plain(title, "bold dim"), *map(_text, values)]
        width = max(cell.cell_len for cell in cells)
        fitted.append([fit(cell, width, right=k > 0) for cell in cells])
    return [Text(gap).join(row) for row in zip(*fitted, strict=True)]


def _text(value: Text | str) -> Text:
    return value if isinstance(value, Text) else plain(value)
