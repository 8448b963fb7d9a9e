"""Which relaxation suits a problem."""

import numpy as np

from gscp_tui.solvers.relax.by_group import GroupRelaxation
from gscp_tui.solvers.relax.by_need import NeedRelaxation
from gscp_tui.solvers.relax.pairs import MASK_BITS, Pairs
from gscp_tui.solvers.relax.relaxation import Relaxation

_ALWAYS_EASY = 16
_EASY_NODES = 2500


def relax(pairs: Pairs) -> Relaxation:
    """By group, whose bound is far stronger, wherever the widest groups can be priced quickly."""
    if pairs.needs.rows == 1 or pairs.widest > MASK_BITS:
        return NeedRelaxation(pairs)
    relaxation = GroupRelaxation(pairs)
    if pairs.widest > _ALWAYS_EASY:
        widest = np.argsort(-pairs.needs.lengths(), kind="stable")[:6]
        if relaxation.nodes_to_price(widest) > _EASY_NODES * len(widest):
            return NeedRelaxation(pairs)
    return relaxation
