"""Starts the tree search that fits a relaxation."""

import numpy as np

from gscp_tui.solvers.auto.columns import MOST_ROWS, TooLarge
from gscp_tui.solvers.auto.group_master import GroupMaster
from gscp_tui.solvers.auto.master import Master
from gscp_tui.solvers.auto.need_master import NeedMaster
from gscp_tui.solvers.relax.by_group import GroupRelaxation
from gscp_tui.solvers.relax.by_need import NeedRelaxation
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.relaxation import Relaxation


def master_for(relaxation: Relaxation, seed: int) -> Master:
    """A master that starts from the columns that the relaxation likes. Raises ``TooLarge``."""
    pairs = relaxation.pairs
    if isinstance(relaxation, GroupRelaxation):
        covers = relaxation.covers()
        if pairs.needs.rows + len(np.unique(pairs.menu.resource[covers.items])) > 0.9 * MOST_ROWS:
            raise TooLarge
        return GroupMaster(pairs, covers, seed)
    assert isinstance(relaxation, NeedRelaxation)
    if len(pairs.needs.items) > MOST_ROWS:
        raise TooLarge
    return NeedMaster(pairs, core_of(pairs, relaxation.weigh(relaxation.worths)[1], 3), seed)
