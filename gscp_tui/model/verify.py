"""Checks a cover against the instance itself, sharing no code with the solvers."""

from decimal import Decimal

import numpy as np

from gscp_tui.model.instance import Instance


def uncovered_needs(instance: Instance, genes: np.ndarray) -> np.ndarray:
    """The positions in ``instance.needs.items`` of the needs that the genes leave open."""
    used = genes.nonzero()[0]
    brought = instance.has.take(used)
    width = np.int64(len(instance.skills))
    supplied = np.append(
        ((genes[used] - 1) * width).repeat(brought.lengths()) + brought.items, instance.m * width
    )
    supplied.sort()
    wanted = instance.needs.owners() * width + instance.needs.items
    return (supplied[supplied.searchsorted(wanted)] != wanted).nonzero()[0]


def uncovered_by_name(instance: Instance, genes: np.ndarray) -> dict[str, list[str]]:
    """The skills that the genes leave each group without. Groups that lack nothing are left out."""
    open_needs = uncovered_needs(instance, genes)
    lacking: dict[str, list[str]] = {}
    for i, s in zip(instance.needs.owners()[open_needs], instance.needs.items[open_needs], strict=True):
        lacking.setdefault(instance.groups[i], []).append(instance.skills[s])
    return lacking


def broken_rule(instance: Instance, genes: np.ndarray) -> str | None:
    """The first pin or forbidden pair that the genes break, in words."""
    if genes.shape != (instance.n,) or genes.min(initial=0) < 0 or genes.max(initial=0) > instance.m:
        return "the assignment does not fit the instance"
    for j in ((instance.pins != 0) & (genes != instance.pins)).nonzero()[0]:
        return f"{instance.resources[j]!r} is pinned to {instance.groups[instance.pins[j] - 1]!r}"
    used = genes.nonzero()[0]
    for j in used[np.isinf(instance.costs.at(used, genes[used] - 1))]:
        return f"{instance.resources[j]!r} may not go to {instance.groups[genes[j] - 1]!r}"
    return None


def fault(instance: Instance, genes: np.ndarray) -> str | None:
    """Why the genes are no cover, in words; None if they are one."""
    if broken := broken_rule(instance, genes):
        return broken
    for need in uncovered_needs(instance, genes):
        group = instance.groups[instance.needs.owners()[need]]
        return f"{group!r} lacks {instance.skills[instance.needs.items[need]]!r}"
    return None


def total_cost(instance: Instance, genes: np.ndarray) -> float:
    """The costs added as the decimals that they were written as, so 0.1 and 0.2 make 0.3."""
    used = genes.nonzero()[0]
    costs = instance.costs.at(used, genes[used] - 1).tolist()
    if all(map(float.is_integer, costs)):
        return int(sum(costs))
    return plain_number(sum(map(Decimal, map(repr, costs)), Decimal(0)))


def plain_number(value: Decimal) -> float:
    """An ``int`` where the value is whole, so that it prints without a point."""
    return int(value) if value == value.to_integral_value() else float(value)
