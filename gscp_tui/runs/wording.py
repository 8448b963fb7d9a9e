"""The words for a run: the sentences of its log, and its figures."""

import math
import time

from gscp_tui.model.outcome import left_open, places_text
from gscp_tui.model.result import Result
from gscp_tui.model.text import counted
from gscp_tui.runs.store.records import RunInfo
from gscp_tui.solvers.catalog import LIMITS
from gscp_tui.solvers.own.algorithm import AlgorithmError
from gscp_tui.solvers.settings import Change, Settings


def amount(value: float) -> str:
    """A cost with all its digits."""
    return f"{value:,.15g}" if abs(value) < 1e15 else f"{value:,.0f}"


def compiling(solver: str, share: float, seconds: float) -> str:
    return f"compiling {solver} (once after an install): {share:.0%}, {seconds:.0f} s"


def duration(seconds: float, compact: bool = False) -> str:
    """``"1 min 05 s"``. The compact form, for tables and axes, is ``"1m 05s"`` and goes down to µs."""
    if compact and 0 < seconds < 0.9995:
        return f"{seconds * 1e6:.3g} µs" if seconds < 0.9995e-3 else f"{seconds * 1e3:.3g} ms"
    if not compact and seconds < 0.9995:
        return f"{seconds * 1e3:.{1 if seconds < 0.01 else 0}f} ms"
    if seconds < 59.95:
        return f"{seconds:.1f} s"
    hour, minute, second = ("h", "m", "s") if compact else (" h", " min", " s")
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes}{minute} {rest:02}{second}"
    return f"{minutes // 60}{hour} {minutes % 60:02}{minute}"


def opening(info: RunInfo) -> str:
    size = f"{counted(info.groups, 'group')}, {counted(info.resources, 'resource')}"
    return f"{info.settings.solver} on {info.instance} ({size}), seed {info.settings['seed']}"


def setting(name: str, value: object) -> str:
    """``"mutation 0.02"``, ``"time limit 90m"``."""
    label = name.removesuffix("_rate" if name == "mutation_rate" else "").replace("_", " ")
    if value is None:
        return f"no {label}" if name in (*LIMITS, "target", "scheduler") else f"default {label}"
    if isinstance(value, bool):
        return label if value else f"not {label}"
    if not isinstance(value, int | float):
        return f"{label} {value}"
    if name != "time_limit":
        return f"{label} {amount(value)}"
    size, unit = next((each for each in ((3600, "h"), (60, "m")) if value and not value % each[0]), (1, " s"))
    return f"{label} {amount(value / size)}{unit}"


def changed(change: Change) -> str:
    return ", ".join(setting(name, value) for name, value in change.after.items())


def change(settings: Settings) -> str:
    """Tells of the last one."""
    last = settings.changes[-1]
    return f"Changed at {settings.spec.step_name} {last.step:,}: {changed(last)}"


def improvement(
    cost: float, before: float | None, missing: int, step_name: str, steps: int, with_rules: bool
) -> str:
    where = f" at {step_name} {steps:,}" if steps else ""
    if missing:
        return f"Plan with {places_text(missing, with_rules)}: {amount(cost)}{where}"
    if before is None or cost >= before:
        return f"First cover: {amount(cost)}{where}"
    return f"Better cover: {amount(cost)} ({round(cost - before, 9):+,.10g}){where}"


def closing(verb: str, result: Result) -> str:
    """``"Finished: reached 500 generations. Best cover 1,819, gap 2.10%"``."""
    if result.status == "optimal":
        return f"{verb}: {amount(result.cost or 0)} is proven optimal"
    head = f"{verb}: {result.ended}" if result.ended else verb
    if result.uncovered:
        return f"{head}. The best plan leaves {left_open(result)} and costs {amount(result.cost or 0)}"
    if result.status == "infeasible":
        return f"{verb}: no cover exists. {result.reason}"
    if result.status == "unknown":
        return f"{head}. No cover found, and none ruled out"
    gap = "" if result.gap is None else f", gap {result.gap:.2%}"
    return f"{head}. Best cover {amount(result.cost or 0)}{gap}"


def cause_of(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"cannot store the run: {error.strerror.lower()}"
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, AlgorithmError):
        return str(error)
    return f"{type(error).__name__}: {error}"


def excess(share: float) -> str:
    """``"128%"``. It never reads as zero unless it is."""
    if share == math.inf:
        return "far"
    return "<0.01%" if 0 < share < 1e-4 else f"{share:,.0%}" if share >= 0.1 else f"{share:.2%}"


def distance(share: float) -> str:
    return f"{excess(share)} above the best known" if share else "the best known"


def time_of_day(seconds_from_now: float) -> str:
    """``"17:42"``, with the day if that is another."""
    then = time.localtime(time.time() + min(seconds_from_now, 1e10))
    if then[:3] == time.localtime()[:3]:
        return time.strftime("%H:%M", then)
    return time.strftime("%a %H:%M" if seconds_from_now < 6 * 86400 else "%Y-%m-%d", then)
