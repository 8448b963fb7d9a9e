"""The rules on time and hours as the engine's further rows, and the bound of the busiest moment."""

from dataclasses import replace

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.model.work_rows import work_rows
from gscp_tui.solvers.pairs import FORCED, Pairs
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.rows import RowCosts, Rows, Terms


def with_work_rows(pairs: Pairs) -> Pairs | None:
    """They follow the resources' own, in the order of ``WorkRows``. None if the pins alone overfill one."""
    reduction, own, real = pairs.reduction, len(pairs.resources), pairs.real.nonzero()[0]
    work = work_rows(reduction.instance, *pairs.named(real))
    sizes = [len(family.resources) for family in work]
    if reduction.charges is None or not sum(sizes):
        return pairs
    first = own + np.cumsum([0, *sizes])
    at_least, aimed = slice(*first[-3:-1]), slice(first[-2], None)
    owner = np.concatenate([np.arange(own), *(family.resources for family in work)])
    most = np.concatenate([pairs.rows.most, *(family.sides for family in work)])
    least = np.concatenate([pairs.rows.least, np.zeros(sum(sizes[:-2]), np.int64), most[first[-3] :]])
    offered = np.bincount(work.min_hours.rows, work.min_hours.weights, sizes[-2])
    most[at_least] = np.maximum(offered + 1, most[at_least])
    over, under = np.full((2, len(owner)), np.inf)
    over[aimed], under[aimed] = (
        reduction.charges.overtime[owner[aimed]],
        reduction.charges.undertime[owner[aimed]],
    )
    hire, numbers = np.pad(reduction.charges.hires, (0, own - reduction.instance.n)), np.arange(len(owner))
    is_hired = (hire > 0)[owner] & (own <= numbers) & (numbers < first[-3]) & (most > 0)
    listed = np.concatenate([family.pairs for family in work])
    order = listed.argsort(kind="stable")
    terms = Terms(
        *Ragged.from_lengths(
            np.bincount(real[listed], minlength=len(pairs)),
            np.concatenate([np.int32(k) + family.rows for k, family in zip(first, work, strict=False)])[
                order
            ],
        ),
        np.concatenate([family.weights for family in work])[order],
    )
    pairs = replace(
        pairs,
        rows=Rows(least, most, RowCosts(owner, over, under, is_hired, hire, int(first[1]))),
        terms=terms,
    )
    pinned = pairs.load_of((pairs.states == FORCED).nonzero()[0])
    return None if pairs.rows.overfull(pinned)[own:].any() else pairs


def busiest_moment(reduction: Reduction) -> float:
    """A bound: the groups of one moment need different resources, and each of those must be hired."""
    instance = reduction.instance
    if reduction.charges is None or reduction.partial or instance.rules.hire_cost is None:
        return 0.0
    sizes = instance.min_size.clip(instance.places > 0)
    np.maximum.at(sizes, instance.need_groups, instance.hard_counts)
    sizes *= instance.has_times & ~instance.skippable
    order = np.append(instance.end, instance.start).argsort(kind="stable")
    return float(np.sort(reduction.charges.hires)[: np.append(-sizes, sizes)[order].cumsum().max()].sum())
