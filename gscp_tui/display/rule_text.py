"""Skills, needs and rules in a few words, the same in every view."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from gscp_tui.display import time_text
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS
from gscp_tui.model.text import counted, listed
from gscp_tui.model.times import hours_of
from gscp_tui.runs.wording import amount

MOST_NAMES = 40
_LIMITS = {
    "min_hours": "at least {} h",
    "max_hours": "at most {} h",
    "max_daily_hours": "at most {} h a day",
    "rest": "rests {} h",
}


def at_least(skill: str, level: float) -> str:
    """``"welding (3+)"``, or the skill alone where any holder counts."""
    return f"{skill} ({amount(level)}+)" if level else skill


def also_of(instance: Instance, need: int) -> list[tuple[str, float]]:
    """The further skills that a need asks for, with their least levels."""
    rows = [] if instance.rules.also is None else instance.rules.also.row(need).tolist()
    return [(instance.skills[int(skill)], level) for skill, level in rows]


def need_name(instance: Instance, need: int) -> str:
    """``"welding (3+) + licence"``: whom it asks for."""
    own = instance.skills[instance.needs.items[need]], instance.need_levels[need]
    return " + ".join(at_least(*each) for each in (own, *also_of(instance, need)))


def need_text(instance: Instance, need: int) -> str:
    """``"2 welding (3+)"``, ``"all Spanish"``, ``"1 to 2 juniors"`` or ``"years totalling 20"``."""
    count, most, name = int(instance.counts[need]), int(instance.most[need]), need_name(instance, need)
    if instance.everyone[need]:
        text = f"all {name}" + f" (at most {most:,})" * (most < ANY_SIZE)
    elif most < ANY_SIZE:
        text = f"{_between(count, most)} {name}"
    else:
        text = f"{count:,} " * (count > 1 or bool(count and instance.totals[need])) + name
    if total := instance.totals[need]:
        text += f" totalling {amount(hours_of(total))}"
    return text + (f" (or {amount(instance.penalties[need])} a place)" if instance.is_soft[need] else "")


def holding_name(instance: Instance, position: int) -> str:
    """``"welding (3)"`` for a position in ``has.items``. Level 1 goes without saying."""
    skill, level = instance.skills[instance.has.items[position]], instance.levels[position]
    return skill if level == 1 else f"{skill} ({amount(level)})"


def positions(rows: Ragged, k: int) -> range:
    return range(rows.start[k], rows.start[k + 1])


def with_commas(items: Sequence[int] | np.ndarray, name: Callable[[int], str]) -> str:
    more = f" and {len(items) - MOST_NAMES:,} more" if len(items) > MOST_NAMES else ""
    return ", ".join(map(name, items[:MOST_NAMES])) + more


def size_range(instance: Instance, group: int) -> str:
    """``"2 to 4"``; empty if the group may have any size."""
    return _between(int(instance.stated("min_size")[group]), int(instance.max_size[group]))


def _between(least: int, most: int) -> str:
    if most == ANY_SIZE:
        return f"at least {least:,}" if least else ""
    return (
        f"exactly {most:,}" if least == most else f"{least:,} to {most:,}" if least else f"at most {most:,}"
    )


def companions(lists: Ragged, resource: int) -> list[int]:
    """The others on any of the lists that hold the resource."""
    others = lists.take(lists.owners()[lists.items == resource]).items
    return np.unique(others[others != resource]).tolist()


def resource_rules(instance: Instance, resource: int) -> list[str]:
    rules = ["required"] * bool(instance.required[resource])
    if pin := instance.pins[resource]:
        rules.append(f"pinned to {instance.groups[pin - 1]}")
    if (most := instance.max_groups[resource]) != (ANY_SIZE if instance.is_timed else 1):
        rules.append("any number of groups" if most == ANY_SIZE else f"up to {counted(most, 'group')}")
    for words, lists in (("apart from", instance.apart), ("together with", instance.together)):
        if others := companions(lists, resource):
            rules.append(f"{words} {listed([instance.resources[j] for j in others])}")
    return rules + _rules_of_time(instance, resource) if instance.uses_gscp_3 else rules


def has_target(instance: Instance, resource: int) -> bool:
    return bool(instance.target_hours[resource] or instance.overtime_cost[resource])


def _rules_of_time(instance: Instance, j: int) -> list[str]:
    rules = [
        words.format(time_text.hours(ticks))
        for rule, words in _LIMITS.items()
        if (ticks := getattr(instance, rule)[j]) != DEFAULTS[rule]
    ]
    if has_target(instance, j):
        over, under = amount(instance.overtime_cost[j]), amount(instance.undertime_cost[j])
        rules.append(
            f"target {time_text.hours(instance.target_hours[j])} h ({over} an hour over, {under} under)"
        )
    rules += [f"{amount(instance.hourly_cost[j])} an hour"] * bool(instance.hourly_cost[j])
    rules += [f"{amount(instance.hire_cost[j])} to hire"] * bool(instance.hire_cost[j])
    if instance.rules.away is not None and (spans := sorted(instance.rules.away.row(j).tolist())):
        rules.append(
            f"away {listed([time_text.span(start, end, instance.is_dated) for start, end in spans])}"
        )
    return rules


def cost_split(costs: Mapping[str, float] | None) -> str:
    """``Result.costs`` as ``"pay 530 + empty places 45"``; empty where all is pay."""
    parts = {name: part for name, part in (costs or {}).items() if part}
    words = " + ".join(f"{name.replace('_', ' ')} {amount(part)}" for name, part in parts.items())
    return words if parts.keys() - {"pay"} else ""


def group_rules(instance: Instance, group: int) -> list[str]:
    rules = [f"size {sizes}"] if (sizes := size_range(instance, group)) else []
    rules += ["one role each"] * bool(instance.one_role[group])
    if instance.skip_cost[group] < np.inf:
        rules.append(f"may be skipped for {amount(instance.skip_cost[group])}")
    return rules
