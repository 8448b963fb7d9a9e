"""Levels as skills: one derived skill for each (skill, level) that some group needs, and for each need that
has further terms or repeats another."""

from collections import Counter

import numpy as np

from gscp_tui.model.assignment import pair_keys
from gscp_tui.model.coverage import has_also
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE


def levels_as_skills(instance: Instance) -> tuple[Ragged, Ragged, int]:
    """``has``, ``needs`` and the number of skills, such that holding a need's skill is meeting the need.

    The instance's skills keep their numbers. After them, a derived skill has that of its first need.
    """
    if not instance.uses:
        return instance.has, instance.needs, len(instance.skills)
    is_special = instance.is_soft | instance.everyone | (instance.totals > 0) | (instance.most < ANY_SIZE)
    if instance.rules.also is not None:
        is_special |= instance.rules.also.lengths() > 0
    keys = pair_keys(instance.needs.items, instance.need_groups)
    order = np.lexsort((is_special, instance.need_levels, keys))
    is_special[order[1:]] |= (np.diff(keys[order]) == 0) & (np.diff(instance.need_levels[order]) == 0)
    has, needs, skills = _graded(instance, instance.need_levels * ~is_special)
    if not is_special.any():
        return has, needs, skills
    return *_with_special(instance, has, needs, is_special.nonzero()[0]), len(instance.skills) + instance.p


def _with_special(
    instance: Instance, has: Ragged, needs: Ragged, special: np.ndarray
) -> tuple[Ragged, Ragged]:
    """Needs that ask the same share a skill, but never within one group."""
    also, items, skills = instance.rules.also, needs.items.copy(), len(instance.skills)
    first: dict[tuple[object, int], int] = {}
    repeats = Counter[object]()
    for k in special.tolist():
        terms = (
            int(instance.needs.items[k]),
            float(instance.need_levels[k]),
            b"" if also is None else also.row(k).tobytes(),
        )
        repeats[terms, instance.need_groups[k]] += 1
        items[k] = skills + first.setdefault((terms, repeats[terms, instance.need_groups[k]]), k)
    kinds = np.array([*first.values()], np.int64)
    holders = instance.has.transposed(skills)
    check_size(values=holders.lengths()[instance.needs.items[kinds]].sum())
    able = holders.take(instance.needs.items[kinds])
    who, need = able.items, kinds[able.owners()]
    meets = instance.level_of(who, instance.needs.items[need]) >= instance.need_levels[need]
    meets &= has_also(instance, who, need)
    owners, held = np.append(has.owners(), who[meets]), np.append(has.items, skills + need[meets])
    held = held[owners.argsort(kind="stable")].astype(np.int32)
    return Ragged.from_lengths(np.bincount(owners, minlength=instance.n), held), Ragged(needs.start, items)


def _graded(instance: Instance, need_levels: np.ndarray) -> tuple[Ragged, Ragged, int]:
    has, needs, skills = instance.has, instance.needs, len(instance.skills)
    if len(graded := need_levels.nonzero()[0]) == 0:
        return has, needs, skills
    scale = np.unique(instance.need_levels[graded])
    wanted = needs.items[graded] * np.int64(len(scale)) + scale.searchsorted(instance.need_levels[graded])
    keys, first, which = np.unique(wanted, return_index=True, return_inverse=True)
    derived, items = (skills + graded[first]).astype(np.int32), needs.items.copy()
    items[graded] = derived[which]
    own = has.items * np.int64(len(scale))
    low = keys.searchsorted(own)
    reached = keys.searchsorted(own + scale.searchsorted(instance.levels, "right")) - low
    check_size(values=reached.sum())
    gained = Ragged.ranges(low, reached)
    held = np.insert(derived[gained.items], gained.start[:-1], has.items)
    return Ragged(gained.start[has.start] + has.start, held), Ragged(needs.start, items), skills + instance.p
