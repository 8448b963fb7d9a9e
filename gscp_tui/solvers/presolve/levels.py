"""Levels as skills: one derived skill for each (skill, level) that some group needs."""

import numpy as np

from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged


def levels_as_skills(instance: Instance) -> tuple[Ragged, Ragged, int]:
    """``has``, ``needs`` and the number of skills, such that holding a need's skill is meeting the need.

    The instance's skills keep their numbers. After them, a derived skill has that of its first need.
    """
    has, needs, skills = instance.has, instance.needs, len(instance.skills)
    if instance.rules.need_levels is None:
        return has, needs, skills
    graded = instance.need_levels.nonzero()[0]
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
