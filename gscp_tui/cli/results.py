"""Prints a result for people, and gives the exit code that goes with it."""

import shutil
import sys
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gscp_tui.display import rule_text, time_text
from gscp_tui.model.difference import Move, changes_text, moves_text
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import lack_text, left_open
from gscp_tui.model.result import Result
from gscp_tui.model.rules import ANY_HOURS
from gscp_tui.model.text import counted, printable
from gscp_tui.model.times import HOUR
from gscp_tui.runs import wording
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.store.known import best_known_for_run

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 3, "unknown": 4}
_WIDEST_COLUMN = 28


def exit_code(result: Result) -> int:
    return EXIT_CODES[result.status]


def print_result(result: Result, instance: Instance | None) -> None:
    """The assignment first and the verdict last, where a long answer leaves it on screen.

    The instance is needed only for times, limits on hours, and what skipped groups cost.
    """
    if result.assignment:
        _print_teams(_teams(result, instance), instance)
        print()
    if result.hours and instance and instance.is_timed:
        print("Hours:")
        print_lists(_hours(result.hours, instance))
        print()
    if result.alternatives:
        _print_alternatives(result.alternatives, bool(result.alternatives_proven))
    if result.moves:
        print(
            "Changes:", *(f"  {printable(str(Move.from_dict(each)))}" for each in result.moves), "", sep="\n"
        )
    if result.lacking:
        print("Lacking:")
        print_lists({group: list(map(_lack_text, entries)) for group, entries in result.lacking.items()})
        print()
    elif result.uncovered:
        print("Left uncovered:")
        print_lists(result.uncovered)
        print()
    for warning in result.warnings or ():
        print(f"warning: {printable(warning)}")
    if result.warnings:
        print()
    print_lists({name: [text] for name, text in _facts(result).items() if text})


def _print_alternatives(entries: list[dict[str, Any]], proven: bool) -> None:
    doubt = "proven" if proven else "not proven; some may be missing"
    print(f"The {counted(len(entries), 'cheapest cover')} ({doubt}):")
    print_lists(
        {
            f"{number}. cost {entry['cost']}": [
                moves_text(map(Move.from_dict, entry["moves"]), 12) or "as above"
            ]
            for number, entry in enumerate(entries, 1)
        }
    )
    print()


def _print_teams(teams: dict[str, list[str]], instance: Instance | None) -> None:
    """Groups with times come in the order of their starts."""
    if instance is None or not instance.is_timed:
        print_lists(teams)
        return
    order = np.lexsort((instance.start, ~instance.has_times)).tolist()
    times = {instance.groups[i]: time_text.when(instance, i) for i in order}
    print_lists({group: teams[group] for group in times}, times)


def _hours(worked: dict[str, float], instance: Instance) -> dict[str, list[str]]:
    """Of the resources that work or that have a target."""
    lines = {}
    for j, name in enumerate(instance.resources):
        limits = [f"at least {time_text.hours(instance.min_hours[j])}"] * bool(instance.min_hours[j])
        limits += [f"at most {time_text.hours(instance.max_hours[j])}"] * bool(
            instance.max_hours[j] < ANY_HOURS
        )
        limits += [f"target {time_text.hours(instance.target_hours[j])}"] * rule_text.has_target(instance, j)
        if worked[name] or instance.target_hours[j]:
            lines[name] = [
                time_text.hours(round(worked[name] * HOUR)) + f" ({', '.join(limits)})" * bool(limits)
            ]
    if idle := instance.n - len(lines):
        lines[f"({counted(idle, 'other')})"] = ["0"]
    return lines


def _lack_text(entry: dict[str, Any]) -> str:
    return lack_text(entry) + (
        f" (penalty {wording.amount(entry['penalty'])} a place)" if "penalty" in entry else ""
    )


def _teams(result: Result, instance: Instance | None) -> dict[str, list[str]]:
    teams = dict(result.assignment or {})
    for group, roles in (result.roles or {}).items():
        teams[group] = [f"{name} ({roles[name]})" if name in roles else name for name in teams[group]]
    if result.skipped and instance:
        costs = dict(zip(instance.groups, instance.skip_cost.tolist(), strict=True))
        teams |= {group: [f"- (skipped, at a cost of {costs[group]:.15g})"] for group in result.skipped}
    return teams


def _facts(result: Result) -> dict[str, str | None]:
    effort = f"{result.solver}, seed {result.seed}, {result.seconds:,.3f} s"
    if result.generations is not None:
        effort += f", {counted(result.generations, 'generation')}"
        effort += f", {counted(result.evaluations or 0, 'evaluation')}"
    proven = result.status in ("optimal", "infeasible")
    return {
        "status": result.status + _meaning(result),
        "reason": result.reason,
        "cost": None if result.cost is None else str(result.cost),
        "costs": rule_text.cost_split(result.costs),
        "bound": f"{result.bound} (gap {result.gap:.2%})" if result.gap and not proven else None,
        "changes": changes_text(result),
        "solver": effort,
        "ended": None if proven and not result.uncovered else result.ended,
        "run": result.run,
    }


def _meaning(result: Result) -> str:
    if result.uncovered:
        return f" (this plan leaves {left_open(result)})"
    return {
        "optimal": " (proven: no cover costs less)",
        "feasible": " (a valid cover, not proven the cheapest)",
        "infeasible": " (proven: no cover exists)",
        "unknown": " (no cover found, and none ruled out)",
    }[result.status]


def print_lists(lists: Mapping[str, Sequence[str]], notes: Mapping[str, str] | None = None) -> None:
    """A name, any note and its members on each line. Only a terminal gets wrapped lines; ``grep`` needs
    whole ones."""
    from rich.cells import cell_len

    rows = [(printable(name), printable(", ".join(members)) or "-") for name, members in lists.items()]
    names = min(_WIDEST_COLUMN, max(cell_len(name) for name, _ in rows)) + 2
    asides = [notes[name] if notes else "" for name in lists]
    aside = max(map(len, asides)) + 2 * any(asides)
    room = shutil.get_terminal_size().columns - names - aside if sys.stdout.isatty() else 0
    for (name, text), note in zip(rows, asides, strict=True):
        lines = textwrap.wrap(text, room, break_on_hyphens=False) if room >= 20 else [text]
        lead = name + " " * max(2, names - cell_len(name)) + note.ljust(aside)
        print(lead + ("\n" + " " * (names + aside)).join(lines))


def print_best_known(run_id: str) -> None:
    """How a run's cover compares with the best known. Prints nothing unless another run knows more."""
    status = find_run(run_id).status()
    if status.final:
        return
    known, parts = best_known_for_run(run_id), []
    if known.cost is not None and known.by != run_id:
        share = known.excess(status)
        lead = "the best known is" if share is None else f"{wording.distance(share)},"
        finder = f"run {known.by}" if known.by else "auto, in the background"
        parts.append(f"{lead} {wording.amount(known.cost)} ({finder})")
    if known.bound and known.bound > (status.bound or 0):
        parts.append(
            "that is optimal" if known.bound == known.cost else f"bound {wording.amount(known.bound)}"
        )
    if parts:
        print(f"known   {'; '.join(parts)}")
