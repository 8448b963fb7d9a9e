"""Proofs about one group's ``total`` or ``max``, and about a pin that a ``gscp/3`` rule bars."""

import numpy as np

from gscp_tui.model.coverage import has_also, needs_met
from gscp_tui.model.diagnosis import wording
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.relaxation import bars
from gscp_tui.model.diagnosis.supply import staffed_groups
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE
from gscp_tui.model.text import counted, shortened
from gscp_tui.model.times import HOUR

_MOST_CELLS = 500_000
"""Of needs by resources, so that the check is not felt."""


def pin_proof(instance: Instance) -> str | None:
    who, where = instance.pinned.resources, instance.pinned.groups
    if not len(who):
        return None
    for k in np.logical_or.reduce([mask for _, mask in bars(instance, who, where)]).nonzero()[0]:
        (why,) = wording.kept_from(instance, who[k], where[k : k + 1])
        return _at(instance, where[k], f"{_pinned(instance, who[k : k + 1], where[k])}; but {why}")
    if instance.rules.most is not None:
        met = needs_met(instance, who, where)
        for need in (np.bincount(met.items, minlength=instance.p) > instance.most).nonzero()[0].tolist():
            pinned = _pinned(instance, who[met.owners()[met.items == need]], instance.need_groups[need])
            return f"{pinned}, which takes {wording.at_most(instance, need)}"
    return None


def need_proof(access: Access) -> str | None:
    stated = access.stated
    is_summed = (stated.totals > 0) | (stated.most < ANY_SIZE)
    groups = (staffed_groups(stated) & (stated.needs.keep(is_summed).lengths() > 0)).nonzero()[0]
    groups = groups[stated.needs.lengths()[groups].cumsum() * stated.n <= _MOST_CELLS]
    if not len(groups):
        return None
    needs, is_open = stated.needs.positions(groups), access.of_groups(groups)
    levels = _levels(stated, needs.items)
    return _total(stated, needs.items, levels, is_open[needs.owners()]) or _max(
        stated, groups, needs, levels > 0, is_open
    )


def _levels(instance: Instance, needs: np.ndarray) -> np.ndarray:
    """For each need and resource, its level if it meets the need, or else 0."""
    held = Ragged(np.arange(len(instance.has.items) + 1), instance.has.items).transposed(len(instance.skills))
    held = held.take(instance.needs.items[needs])
    rows, who, levels = held.owners(), instance.has.owners()[held.items], instance.levels[held.items]
    table = np.zeros((len(needs), instance.n))
    table[rows, who] = levels * (
        (levels >= instance.need_levels[needs[rows]]) & has_also(instance, who, needs[rows])
    )
    return table


def _total(instance: Instance, needs: np.ndarray, levels: np.ndarray, is_open: np.ndarray) -> str | None:
    """Even the highest levels that may join fall short."""
    rows = instance.totals[needs].nonzero()[0]
    needs, levels, is_open = needs[rows], levels[rows], is_open[rows]
    room = np.minimum(instance.most[needs], instance.max_size[instance.need_groups[needs]])
    shares = np.rint(np.minimum(levels * HOUR, instance.totals[needs, None])) * is_open
    reached = (np.sort(shares)[:, ::-1] * (np.arange(instance.n) < room[:, None])).sum(axis=1)
    for k in (reached < instance.totals[needs]).nonzero()[0]:
        need, group, able = needs[k], instance.need_groups[needs[k]], shares[k].nonzero()[0]
        if len(able) > room[k]:
            rule = "max" if room[k] == instance.most[need] else "max_size"
            why = (
                f"with {counted(room[k], 'member')} ({rule}) it reaches at most {wording.number(reached[k])}"
            )
        elif len(able):
            why = f"{wording.subject(instance, able, 'has', 'have')} only {wording.number(reached[k])}"
            why += " between them" * (len(able) > 1)
        else:
            why = "no resource that may join has it"
        barred = wording.who_is_barred(instance, [(group, (levels[k] * ~is_open[k]).nonzero()[0])])
        needed = f"{shortened(instance.groups[group])} needs {wording.in_total(instance, need)}"
        notes = [*barred, *wording.kept_by_pins(instance, np.array([group]))]
        return _at(instance, group, wording.joined([f"{needed}, but {why}", *notes]))
    return None


def _max(
    instance: Instance, groups: np.ndarray, needs: Ragged, meets: np.ndarray, is_open: np.ndarray
) -> str | None:
    """A count or a size takes more members who meet a need than its ``max`` allows."""
    owners = needs.owners()
    capped = (instance.most[needs.items] < ANY_SIZE).nonzero()[0]
    for row in capped[: _MOST_CELLS // (20 * max(instance.n, 25))].tolist():
        need, k = needs.items[row], owners[row]
        group, own, others = groups[k], needs.row(k), is_open[k] & ~meets[row]
        spare = np.append((meets[needs.start[k] : needs.start[k + 1]] & others).sum(axis=1), others.sum())
        counts = np.append(instance.hard_counts[own], instance.min_size[group])
        for short in (counts > spare + instance.most[need]).nonzero()[0].tolist():
            if short < len(own):
                asked, able = wording.holders_needed(instance, own[short]), meets[needs.start[k] + short]
            else:
                asked, able = f"at least {counted(counts[short], 'member')}", is_open[k]
            text = f"{shortened(instance.groups[group])} needs {asked}"
            text += f", but takes {wording.at_most(instance, need)}"
            if short == len(own) or own[short] != need:
                exempt = (able & others).nonzero()[0]
                who = f"all but {wording.named(instance.resources, exempt)}" if len(exempt) else "all"
                text += f"; of those who could fill these places, {who} have that"
            return _at(
                instance, group, wording.joined([text, *wording.kept_by_pins(instance, groups[k : k + 1])])
            )
    return None


def _pinned(instance: Instance, resources: np.ndarray, group: int) -> str:
    return (
        f"{wording.subject(instance, resources, 'is', 'are')} pinned to {shortened(instance.groups[group])}"
    )


def _at(instance: Instance, group: int, text: str) -> str:
    return wording.at_moment(instance, np.array([group]), text)
