"""A result's list of the cheapest covers."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.difference import moves_between
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.result import Result
from gscp_tui.model.verify import first_violation, total_cost


def listed_covers(instance: Instance, covers: Iterable[Assignment]) -> list[dict[str, Any]]:
    """``Result.alternatives`` for verified covers, of which the first is the result's own."""
    entries: list[dict[str, Any]] = []
    for cover in covers:
        teams = instance.named(cover)
        moves = moves_between(entries[0]["assignment"], teams) if entries else []
        entries.append(
            {
                "cost": total_cost(instance, cover),
                "assignment": teams,
                **rule_outcomes(instance, cover, partial=False),
                "moves": [move.to_dict() for move in moves],
            }
        )
    return entries


def with_verified_alternatives(instance: Instance, result: Result) -> Result:
    """The result, without its alternatives if any of them is wrong."""
    if result.alternatives is None or not wrong_alternative(instance, result.alternatives):
        return result
    return replace(result, alternatives=None, alternatives_proven=None)


def wrong_alternative(instance: Instance, entries: Any) -> str | None:
    """What is wrong with a list from outside, in words; None if nothing is."""
    try:
        covers = [instance.assignment(entry["assignment"]) for entry in entries]
    except InputError as error:
        return f"in an alternative, {error.cause}"
    except (AttributeError, LookupError, TypeError):
        return "the alternatives are not a list of objects with an assignment"
    for number, cover in enumerate(covers, 1):
        if wrong := first_violation(instance, cover):
            return f"in alternative {number}, {wrong}"
    for number, (entry, true) in enumerate(zip(entries, listed_covers(instance, covers), strict=True), 1):
        for key in (key for key, value in true.items() if entry.get(key) != value):
            return f"alternative {number} has the wrong {key}"
    return None


def as_results(result: Result) -> list[Result]:
    """A result for each alternative, to show, compare or export like any other."""
    results = []
    for entry in result.alternatives or ():
        own: dict[str, Any] = {key: entry.get(key) for key in ("cost", "assignment", "skipped", "roles")}
        own |= {key: entry[key] for key in ("costs", "hours", "lacking") if key in entry}
        own["status"] = "optimal" if entry["cost"] == result.bound else "feasible"
        results.append(replace(result, alternatives=None, alternatives_proven=None, **own))
    return results
