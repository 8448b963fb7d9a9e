"""The master LP that fits a relaxation."""

from gscp_tui.model.sets import distinct
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.bounds.covering import CoveringRelaxation
from gscp_tui.solvers.bounds.relaxation import Relaxation
from gscp_tui.solvers.core import core_of
from gscp_tui.solvers.tree.column_pool import MOST_ROWS, TooLarge
from gscp_tui.solvers.tree.compact import CompactMaster
from gscp_tui.solvers.tree.dantzig_wolfe import DantzigWolfeMaster
from gscp_tui.solvers.tree.master import Master


def master_for(relaxation: Relaxation, seed: int) -> Master:
    """It starts from the columns that the relaxation likes. Raises ``TooLarge``."""
    pairs = relaxation.pairs
    if isinstance(relaxation, CapacityRelaxation):
        covers = relaxation.covers()
        if pairs.needs.rows + len(distinct(pairs.arrays.resource[covers.items])) <= 0.9 * MOST_ROWS:
            return DantzigWolfeMaster(
                pairs, covers, seed, relaxation.prices, relaxation.unit, relaxation.pricing.need_duals
            )
    elif isinstance(relaxation, CoveringRelaxation) and len(pairs.counts) <= MOST_ROWS:
        reduced = relaxation.bound_and_reduced_costs(relaxation.need_duals)[1]
        return CompactMaster(pairs, core_of(pairs, reduced, 3), seed)
    raise TooLarge
