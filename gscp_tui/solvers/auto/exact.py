"""Starts the tree search that fits a relaxation."""

from gscp_tui.model.sets import distinct
from gscp_tui.solvers.auto.column_pool import MOST_ROWS, TooLarge
from gscp_tui.solvers.auto.compact import CompactMaster
from gscp_tui.solvers.auto.dantzig_wolfe import DantzigWolfeMaster
from gscp_tui.solvers.auto.deep_master import DeepMaster
from gscp_tui.solvers.auto.master import Master
from gscp_tui.solvers.auto.ruled_master import RuledMaster
from gscp_tui.solvers.relax.capacity import CapacityRelaxation
from gscp_tui.solvers.relax.core import core_of
from gscp_tui.solvers.relax.covering import CoveringRelaxation
from gscp_tui.solvers.relax.deep import DeepRelaxation
from gscp_tui.solvers.relax.relaxation import Relaxation
from gscp_tui.solvers.rules.pairs import RuledPairs


def master_for(relaxation: Relaxation, seed: int) -> Master:
    """A master that starts from the columns that the relaxation likes. Raises ``TooLarge``."""
    pairs = relaxation.pairs
    if isinstance(relaxation, CapacityRelaxation):
        covers = relaxation.covers()
        if pairs.needs.rows + len(distinct(pairs.arrays.resource[covers.items])) > 0.9 * MOST_ROWS:
            raise TooLarge
        if isinstance(relaxation, DeepRelaxation):
            return DeepMaster(pairs, covers, seed, relaxation.deep_pricer.need_duals, relaxation.prices)
        master = RuledMaster if isinstance(pairs, RuledPairs) else DantzigWolfeMaster
        return master(pairs, covers, seed, relaxation.prices)
    assert isinstance(relaxation, CoveringRelaxation)
    if len(pairs.needs.items) > MOST_ROWS:
        raise TooLarge
    return CompactMaster(
        pairs, core_of(pairs, relaxation.bound_and_reduced_costs(relaxation.need_duals)[1], 3), seed
    )
