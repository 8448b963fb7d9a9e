"""The phrases that reasons are made of, in the user's names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from gscp_tui.model.diagnosis.supply import Grades
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted, listed, shortened

_MOST_CLAUSES = 8
MOST_NEEDS_TOLD = 40
MOST_SPELT_OUT = 12
_MOST_BARRED = 6
"""These four keep a reason short enough to read, at the cost of its detail."""


def joined(clauses: list[str]) -> str:
    return "; ".join(clauses[:_MOST_CLAUSES]) + (", and so on" if len(clauses) > _MOST_CLAUSES else "")


def named(names: Sequence[str], indices: Iterable[int]) -> str:
    return listed([names[k] for k in indices])


def who_needs(groups: list[str], skills: list[str]) -> str:
    verb = {1: "needs", 2: "both need"}.get(len(groups), "all need")
    return f"{listed(groups)} {verb} {listed(skills)}"


def who_has(holders: list[str], what: str) -> str:
    if not holders:
        return f"no resource has {what}"
    return f"only {listed(holders)} {'has' if len(holders) == 1 else 'have'} {what}"


def at_level(instance: Instance, skill: int, level: float) -> str:
    """``"welding at level 4"``."""
    return shortened(instance.skills[skill], 32) + (f" at level {level:.15g}" if level else "")


def what_is_needed(instance: Instance, needs: Iterable[int], sized: Iterable[int] = ()) -> list[str]:
    """Of these needs, and the ``min_size`` of these groups. Groups that ask the same share a clause."""
    wanted, alike = defaultdict(list), defaultdict(list)
    for k in needs:
        what, count = at_level(instance, instance.needs.items[k], instance.need_levels[k]), instance.counts[k]
        wanted[int(instance.need_groups[k])].append(f"{count:,} with {what}" if count > 1 else what)
    for i in sized:
        wanted[i].append(f"at least {counted(instance.min_size[i], 'member')}")
    for i in sorted(wanted):
        alike[tuple(wanted[i])].append(instance.groups[i])
    return [who_needs(groups, list(what)) for what, groups in alike.items()]


def who_is_able(grades: Grades, needs: np.ndarray, reaching: np.ndarray, just_named: bool = True) -> str:
    """The holders for these needs, and what keeps some away. ``reaching`` marks those not kept from all."""
    instance, wanted = grades.instance, np.unique(grades.of_needs[needs])[:MOST_NEEDS_TOLD]
    holders = grades.holders(wanted)
    many_barred = len(np.unique(holders.items[~reaching[holders.items]])) > _MOST_BARRED
    if many_barred:
        holders = holders.keep(reaching[holders.items])
    held_by = defaultdict(list)
    for grade, able in zip(wanted, holders.lists(), strict=True):
        held_by[tuple(sorted(able))].append(at_level(instance, grades.skills[grade], grades.levels[grade]))
    text = joined(
        [
            who_has(
                [instance.resources[j] for j in able],
                "it" if just_named and len(wanted) == 1 else listed(what, joint="or"),
            )
            for able, what in held_by.items()
        ]
    )
    told = needs[np.isin(grades.of_needs[needs], wanted)][:MOST_NEEDS_TOLD]
    rows = map(holders.row, wanted.searchsorted(grades.of_needs[told]))
    barred = who_is_barred(instance, zip(instance.need_groups[told].tolist(), rows, strict=True))
    return "of those who may go there, " * many_barred + text + (f"; but {joined(barred)}" if barred else "")


def who_is_barred(instance: Instance, wanted: Iterable[tuple[int, np.ndarray]]) -> list[str]:
    """The pins and forbidden pairs that keep these resources from these groups."""
    barred: dict[int, dict[str, None]] = defaultdict(dict)
    for i, able in wanted:
        pins = instance.pins[able] * (instance.max_groups[able] == 1)
        kept_out = ((pins != 0) & (pins != i + 1)) | (instance.costs.at(able, np.array(i)) == np.inf)
        for j in able[kept_out].tolist():
            barred[j][instance.groups[i]] = None
    alike = defaultdict(list)
    nowhere = instance.costs.allowed_counts(instance.m) == 0 if barred else []
    for j, groups in sorted(barred.items()):
        if instance.pins[j] and instance.max_groups[j] == 1:
            rule = f"pinned to {shortened(instance.groups[instance.pins[j] - 1])}"
        elif instance.m > 1 and nowhere[j]:
            rule = "forbidden for every group"
        else:
            rule = f"forbidden for {listed(list(groups))}"
        alike[rule].append(instance.resources[j])
    return [f"{listed(names)} {'is' if len(names) == 1 else 'are'} {rule}" for rule, names in alike.items()]


def turn_limit(instance: Instance) -> str:
    if instance.rules.max_groups is None:
        return "no resource can go to two groups"
    return "no resource can go to more groups than its max_groups"


def single_roles(instance: Instance, groups: Iterable[int]) -> str:
    return f"in {named(instance.groups, groups)} each member fills only one place (one_role)"
