"""The figures above a run's log: how good it is, how healthy, and how much longer it has."""

from rich.text import Text

from gscp_tui.display.text import brief, duration, fit, flowed, meter, number, percent, plain, state_text
from gscp_tui.runs import wording
from gscp_tui.runs.outlook import health, seconds_left
from gscp_tui.runs.store.yardstick import Yardstick
from gscp_tui.ui.lookout import yardstick
from gscp_tui.ui.widgets.lines import Lines
from gscp_tui.ui.workspace.watch import Watch

_HEALTH_STYLES = {"improving": "bold green", "converged": "bold yellow", "stalled": "bold red"}
_SHOWN_BESIDE_HEALTH = {"diversity": "diversity", "feasible_share": "covers"}


class Gauges(Lines):
    """A line for each question, the most pressing first. The solver's own counters take what is left."""

    DEFAULT_CSS = "Gauges { height: 3; }"
    watched: Watch | None = None

    def draw(self, width: int, height: int) -> list[Text]:
        if (watch := self.watched) is None:
            return []
        known = Yardstick() if watch.partial else yardstick(self.app, watch)
        behind = bool(known.excess(watch.status))
        lines = [_state(watch, behind, width)]
        if watch.info.settings.spec.generational:
            topics = [_standing(watch, known), _health(watch), _bounds(watch, known) + _time_left(watch)]
            if len(whole := flowed(topics[0] + _bounds(watch, known), width)) == 1:
                topics = [whole, topics[1], []]
            lines += [line for topic in topics for line in flowed(topic, width)[:1]]
            rest = [] if topics[2] else _time_left(watch)
        else:
            lines += flowed([_cost(watch, known), *_own_bound(watch)], width)
            rest = (_standing(watch, known)[1:] if behind else []) + _time_left(watch)
        return lines + flowed(rest + _counters(watch), width)


def _state(watch: Watch, behind: bool, width: int) -> Text:
    status = watch.status
    state = state_text(status.label)
    if status.phase == "compiling":
        return _with_bar(state, status.compiled or 0.0, Text(f" {status.waited:.0f} s", "bold"), width)
    if not status.active or watch.verdict != status.status:
        verdict = plain(watch.verdict, "yellow") if behind else state_text(watch.verdict)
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


def _cost(watch: Watch, known: Yardstick) -> Text:
    share = known.excess(watch.status)
    optimal = watch.status.status == "optimal" or (share == 0 and known.proven)
    style = "bold green" if optimal else "bold yellow" if share else "bold"
    return _figure("cost", number(watch.status.cost), style)


def _own_bound(watch: Watch) -> list[Text]:
    status = watch.status
    return [_figure("bound", number(status.bound), "bold magenta"), _figure("gap", percent(status.gap))]


def _standing(watch: Watch, known: Yardstick) -> list[Text]:
    share = known.excess(watch.status)
    parts = [_cost(watch, known)]
    if share:
        parts.append(plain(wording.distance(share), "yellow"))
    elif known.searching:
        parts.append(plain("auto is finding a yardstick", "dim"))
    elif share is not None and known.has_peer and known.is_telling:
        parts.append(plain("optimal", "green") if known.proven else plain("the best known"))
    return parts


def _bounds(watch: Watch, known: Yardstick) -> list[Text]:
    status = watch.status
    better = known.cost is not None and (status.cost is None or known.cost < status.cost)
    if known.cost is not None and known.cost == known.bound and status.bound != known.bound:
        return [_figure("optimum", number(known.cost), "bold blue")] * better
    parts = [_figure("known", number(known.cost), "bold blue")] * better
    if known.bound and known.bound > (status.bound or 0):
        return [*parts, _figure("bound", number(known.bound), "bold magenta")]
    return parts + (_own_bound(watch) if status.bound is not None else [])


def _health(watch: Watch) -> list[Text]:
    status, parts = watch.status, []
    if not status.final and (found := health(watch.history, status)):
        word = plain(found.word, _HEALTH_STYLES[found.word])
        parts.append(Text.assemble(word, f" {_coarse(found.quiet_seconds)}"))
    shown = ((label, status.stats.get(name)) for name, label in _SHOWN_BESIDE_HEALTH.items())
    return parts + [
        _figure(label, _whole_percent(share)) for label, share in shown if isinstance(share, int | float)
    ]


def _time_left(watch: Watch) -> list[Text]:
    left = seconds_left(watch.info.settings, watch.status) if watch.status.has_worker else None
    return [] if left is None else [_figure("left", _coarse(left))]


def _counters(watch: Watch) -> list[Text]:
    status, step = watch.status, watch.info.settings.spec.step_name
    parts = [_figure(f"{step}s", number(status.steps)), _figure("rate", f"{brief(status.rate)}/s")]
    if status.compiled is not None and status.has_worker and not status.phase:
        parts.insert(0, _figure("compiling", f"{status.compiled:.0%}", "bold yellow"))
    for name, value in status.stats.items():
        if name not in (f"{step}s", *_SHOWN_BESIDE_HEALTH) and isinstance(value, int | float):
            words = percent(value) if name.endswith("share") else brief(value, 4)
            parts.append(_figure(name.replace("_", " "), words, ""))
    return parts


def _whole_percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def _coarse(seconds: float) -> str:
    return f"{seconds:.0f}s" if seconds < 59.5 else duration(seconds).replace(" ", "")


def _figure(name: str, value: str, style: str = "bold") -> Text:
    return Text.assemble(plain(f"{name} ", "dim"), (value, style))
