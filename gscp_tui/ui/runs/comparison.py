"""The pane with the results of the marked runs, and the settings in which they differ."""

from collections.abc import Sequence

from rich.text import Text
from textual.app import ComposeResult

from gscp_tui.model.text import counted
from gscp_tui.runs.store.index import ListedRun
from gscp_tui.ui.names import Abbreviations, run_label
from gscp_tui.ui.plot.chart import colour
from gscp_tui.ui.runs.listing import cost_text, mark, setting_text
from gscp_tui.ui.runs.selection import Selection
from gscp_tui.ui.text import MISSING, duration, fit, hint, number, percent, plain, state_text
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.reader import Paragraph, Reader

_WIDEST_CELL = 24


def differences(runs: Sequence[ListedRun]) -> dict[str, list[str]]:
    """For each thing that is not the same in all runs that have it, its value in each run."""
    labels = [run_label(each.info) for each in runs]
    names = Abbreviations(labels)
    found = {
        "instance": [names.cut(label, _WIDEST_CELL) for label in labels],
        "solver": [each.info.settings.solver for each in runs],
        "from": [each.info.start_from or MISSING for each in runs],
    }
    if len({(run_label(each.info), each.info.digest) for each in runs}) > len(set(found["instance"])):
        found["version"] = [each.info.digest[:4] for each in runs]  # one name, but different contents
    found = {name: values for name, values in found.items() if len(set(values)) > 1}
    having: dict[str, list[ListedRun]] = {}
    for each in runs:
        for parameter in each.info.settings.spec.parameters:
            having.setdefault(parameter.name, []).append(each)
    for name, some in having.items():
        set_for_a_few = len(some) < len(runs) and any(name in each.info.settings.given for each in some)
        if set_for_a_few or len({each.info.settings[name] for each in some}) > 1:
            found[name.replace("_", " ")] = [setting_text(each.info.settings[name]) for each in runs]
    return found


class ComparisonPane(Pane):
    HELP = """
        The run under the cursor, or the results of the marked runs with the settings in which they differ.
        "vs best" is how much dearer a run's cover is than the cheapest of the marked runs on that instance.
    """

    def __init__(self, selection: Selection) -> None:
        super().__init__(title="Results")
        self._selection = selection
        self._reader = Reader()

    def compose(self) -> ComposeResult:
        yield self._reader

    def on_resize(self) -> None:
        self.sync()

    def sync(self) -> None:
        compared = self._selection.compared
        if len(compared) > 1:
            self.set_caption(f"{len(compared)} marked")
            self._reader.show(_side_by_side(compared, self.content_size.width - 2))
        elif compared:
            self.set_caption(compared[0][0].info.id)
            advice = "\nMark another with `m`." if self._selection.marks else "\n`m` marks runs to compare."
            self._reader.show([*_details(compared[0][0]), hint(advice, "dim")])
        else:
            self.set_caption()
            self._reader.show([])


def _details(listed: ListedRun) -> list[Paragraph]:
    _, info, status = listed
    settings = {"seed": info.settings["seed"], **info.settings.given}
    chosen = (f"{name.replace('_', ' ')} {setting_text(value)}" for name, value in settings.items())
    size = f"{counted(info.groups, 'group')}, {counted(info.resources, 'resource')}"
    why = status.error or status.ended
    facts: dict[str, Text | str | None] = {
        "state": Text.assemble(state_text(status.label), plain(f": {why}" if why else "")),
        "cost": cost_text(listed),
        "bound": None if status.bound is None else f"{number(status.bound)} (gap {percent(status.gap)})",
        "time": f"{duration(status.seconds)}, {counted(status.steps, info.settings.spec.step_name)}",
        "solver": ", ".join([info.settings.solver, *chosen]),
        "start": info.start_from and f"the best cover of {info.start_from}",
        "instance": f"{run_label(info)}: {size}",
        "file": info.source,
    }
    return [(plain(f"{name:<9}", "dim"), _text(value)) for name, value in facts.items() if value]


def _side_by_side(compared: Sequence[tuple[ListedRun, int]], width: int) -> list[Paragraph]:
    """One table if it fits; else the results, and under them the settings."""
    runs = [listed for listed, _ in compared]
    names = [Text.assemble(mark(look), " ", (each.info.id, colour(look))) for each, look in compared]
    results: dict[str, Sequence[Text | str]] = {
        "cost": [cost_text(each) for each in runs],
        "vs best": [_excess(each, runs) for each in runs],
        "time": [duration(each.status.seconds or None) for each in runs],
        "gap": [percent(each.status.gap) for each in runs],
        "steps": [number(each.status.steps) for each in runs],
    }
    results = {title: cells for title, cells in results.items() if any(cell != MISSING for cell in cells)}
    differing = differences(runs)
    whole = _table({"run": names, **results, **differing}, list(results))
    if differing and whole[0].cell_len <= width:
        return [*whole]
    while len(results) > 1 and _table({"run": names, **results}, ())[0].cell_len > width:
        results.popitem()
    lines: list[Paragraph] = [*_table({"run": names, **results}, list(results)), Text()]
    if not differing:
        return [*lines, plain("Their settings are the same.", "dim")]
    if (settings := _table({"run": names, **differing}, ()))[0].cell_len <= width:
        return [*lines, *settings]
    for k, name in enumerate(names):
        words = " ".join(
            values[k] if title in ("instance", "solver") else f"{title.replace(' ', '_')}={values[k]}"
            for title, values in differing.items()
            if values[k] != MISSING
        )
        lines.append((Text.assemble(name, " "), plain(words)))
    return lines


def _excess(listed: ListedRun, runs: Sequence[ListedRun]) -> str:
    def problem(each: ListedRun) -> object:
        covered = each.status.status in ("optimal", "feasible")
        return covered and each.info.digest

    costs = [each.status.cost or 0 for each in runs if problem(each) and problem(each) == problem(listed)]
    if len(costs) < 2:
        return MISSING
    excess = (listed.status.cost or 0) - min(costs)
    return "best" if not excess else "+" + (percent(excess / min(costs)) if min(costs) else number(excess))


def _table(columns: dict[str, Sequence[Text | str]], to_right: Sequence[str]) -> list[Text]:
    fitted = []
    for title, values in columns.items():
        cells = [plain(title, "bold dim"), *map(_text, values)]
        width = min(_WIDEST_CELL, max(cell.cell_len for cell in cells))
        fitted.append([fit(cell, width, title in to_right) for cell in cells])
    return [Text("  ").join(row) for row in zip(*fitted, strict=True)]


def _text(value: Text | str) -> Text:
    return value if isinstance(value, Text) else plain(value)
