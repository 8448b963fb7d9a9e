"""Skills, needs and rules in a few words, the same in every view."""

from collections.abc import Callable, Sequence

import numpy as np

from gscp_tui.display.text import number
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE
from gscp_tui.model.text import counted, listed

MOST_NAMES = 40


def at_least(skill: str, level: float) -> str:
    """``"welding (3+)"``, or the skill alone where any holder counts."""
    return f"{skill} ({number(level)}+)" if level else skill


def need_name(instance: Instance, need: int) -> str:
    return at_least(instance.skills[instance.needs.items[need]], instance.need_levels[need])


def need_text(instance: Instance, need: int) -> str:
    """``"2 welding (3+)"``."""
    count = instance.counts[need]
    return f"{count:,} " * bool(count > 1) + need_name(instance, need)


def holding_name(instance: Instance, position: int) -> str:
    """``"welding (3)"`` for a position in ``has.items``. Level 1 goes without saying."""
    skill, level = instance.skills[instance.has.items[position]], instance.levels[position]
    return skill if level == 1 else f"{skill} ({number(level)})"


def positions(rows: Ragged, k: int) -> range:
    return range(rows.start[k], rows.start[k + 1])


def with_commas(items: Sequence[int] | np.ndarray, name: Callable[[int], str]) -> str:
    more = f" and {len(items) - MOST_NAMES:,} more" if len(items) > MOST_NAMES else ""
    return ", ".join(map(name, items[:MOST_NAMES])) + more


def size_range(instance: Instance, group: int) -> str:
    """``"2 to 4"``; empty if the group may have any size."""
    least, most = int(instance.min_size[group]), int(instance.max_size[group])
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
    if (most := instance.max_groups[resource]) > 1:
        rules.append(f"up to {counted(most, 'group')}")
    for words, lists in (("apart from", instance.apart), ("together with", instance.together)):
        if others := companions(lists, resource):
            rules.append(f"{words} {listed([instance.resources[j] for j in others])}")
    return rules


def group_rules(instance: Instance, group: int) -> list[str]:
    rules = [f"size {sizes}"] if (sizes := size_range(instance, group)) else []
    rules += ["one role each"] * bool(instance.one_role[group])
    if instance.skip_cost[group] < np.inf:
        rules.append(f"may be skipped for {number(instance.skip_cost[group])}")
    return rules
