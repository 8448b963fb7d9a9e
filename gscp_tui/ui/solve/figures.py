"""A run's figures as lines of text: how far it is, how good, and how healthy."""

from rich.text import Text

from gscp_tui.display.text import (
    MISSING,
    brief,
    duration,
    fit,
    flowed,
    meter,
    number,
    percent,
    plain,
    state_text,
)
from gscp_tui.runs import wording
from gscp_tui.runs.health import health, seconds_left
from gscp_tui.runs.store.known import BestKnown
from gscp_tui.ui.session.watch import Watch

_HEALTH_STYLES = {"improving": "cyan", "converged": "yellow", "stalled": "red"}
_LEAST_WIDTH, _GAP = 20, 3

Figure = tuple[str, Text]


def state_line(watch: Watch, known: BestKnown, width: int) -> Text:
    status = watch.status
    state = state_text(status.label)
    if status.phase == "compiling":
        return _with_bar(state, status.compiled or 0.0, Text(f" {status.waited:.0f} s", "bold"), width)
    if not status.active or watch.verdict != status.status:
        verdict = plain(watch.verdict, "yellow") if known.excess(status) else state_text(watch.verdict)
        state = Text.assemble(state, ", ", verdict)
    elapsed = Text(f" {duration(status.seconds)}", "bold")
    if not status.active or status.progress is None:
        return Text.assemble(fit(state, width - elapsed.cell_len), elapsed)
    left = seconds_left(watch.info.settings, status)
    if left is not None and status.label == "running":
        elapsed = Text.assemble(elapsed, (", ends ", "dim"), wording.time_of_day(left))
    return _with_bar(state, status.progress, elapsed, width)


def _with_bar(state: Text, done: float, elapsed: Text, width: int) -> Text:
    state = fit(state, max(8, state.cell_len + 1))
    share, elapsed = f" {done:4.0%}", fit(elapsed, max(8, elapsed.cell_len), True)
    bar = meter(done, width - state.cell_len - len(share) - elapsed.cell_len)
    return Text.assemble(state, bar, share, elapsed)


def verdict_line(watch: Watch, known: BestKnown, width: int) -> list[Text]:
    """How the cover compares, and whether a genetic run still improves. Empty if neither can be told."""
    status, parts = watch.status, []
    if share := known.excess(status):
        parts.append(plain(wording.distance(share), "yellow"))
    elif known.searching:
        parts.append(plain("auto seeks a best known", "dim"))
    elif share == 0 and known.is_telling and status.status != "optimal":
        parts.append(
            plain("another run proves it optimal", "green") if known.proven else plain("the best known")
        )
    breeds = watch.info.settings.spec.generational
    if breeds and not status.final and (found := health(watch.history, status)):
        since = (
            ""
            if found.word == "improving" or found.quiet_seconds < 1
            else f" for {_coarse(found.quiet_seconds)}"
        )
        parts.append(plain(found.word + since, _HEALTH_STYLES[found.word]))
    return flowed(parts, width)[:1] or [Text()] * (breeds and status.active)


def figure_lines(watch: Watch, known: BestKnown, width: int, rows: int) -> list[Text]:
    """In two columns where they fit. The most telling are there even if they take more than ``rows``."""
    figures, columns = _figures(watch, known), 2 if width >= 2 * _LEAST_WIDTH + _GAP else 1
    room = min(30, (width - _GAP * (columns - 1)) // columns)
    cells = [
        Text.assemble(fit(plain(name, "dim"), room - value.cell_len - 1), " ", value)
        for name, value in figures
    ]
    least = 4 if watch.info.settings.spec.generational or columns == 1 else 6
    del cells[max(least, rows * columns) :]
    return [Text(" " * _GAP).join(cells[k : k + columns]) for k in range(0, len(cells), columns)]


def _figures(watch: Watch, known: BestKnown) -> list[Figure]:
    status, spec = watch.status, watch.info.settings.spec
    stats = {name: value for name, value in status.stats.items() if isinstance(value, int | float)}
    stats.pop(f"{spec.step_name}s", None)
    share = known.excess(status)
    optimal = status.status == "optimal" or (share == 0 and known.proven)
    cost = _value(
        "cost", number(status.cost), "bold green" if optimal else "bold yellow" if share else "bold"
    )
    best = _value("best known", number(known.cost) + " ✓" * known.proven)
    steps = _value(spec.step_name + "s" * (not spec.generational), number(status.steps))
    bounds = [_value("lower bound", number(status.bound), "bold magenta"), _value("gap", percent(status.gap))]
    speed = _value("speed", f"{brief(status.rate)}/s")
    if watch.has_one_individual:
        fitness = _value("fitness", brief(stats.get("best_fitness"), 4))
        figures = [cost, steps, best, fitness, *bounds * (status.bound is not None), speed]
        stats = {name: stats[name] for name in ("evaluations", "local_searches") if name in stats}
    elif spec.generational:
        diversity, valid = (_whole_percent(stats.pop(name, None)) for name in ("diversity", "feasible_share"))
        figures = [cost, steps, best, _value("diversity", diversity), *bounds * (status.bound is not None)]
        figures += [_value("valid covers", valid), speed]
    else:
        figures = [cost, best, *bounds, *[steps, speed] * bool(status.steps)]
    if status.compiled is not None and status.has_worker and not status.phase:
        figures.insert(4, _value("compiling", f"{status.compiled:.0%}", "bold yellow"))
    if status.has_worker and (left := seconds_left(watch.info.settings, status)) is not None:
        figures.append(_value("time left", _coarse(left)))
    return figures + [
        _value(name.replace("_", " "), percent(value) if name.endswith("share") else brief(value, 4), "")
        for name, value in stats.items()
    ]


def _whole_percent(share: float | None) -> str:
    return MISSING if share is None else "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def _coarse(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 59.5 else duration(seconds)


def _value(name: str, value: str, style: str = "bold") -> Figure:
    return name, Text(value, style)
