"""Says why an instance has no cover, in the user's names and within a time budget."""

import time
from collections import defaultdict
from dataclasses import replace

import numpy as np

from gscp_tui.model.diagnosis import rule_filter
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.conflict import ALWAYS_MATCHED, Need, hall_violator, minimal_conflict
from gscp_tui.model.diagnosis.counting import shortage, supply_and_demand
from gscp_tui.model.diagnosis.deletion_filter import Refuter, by_scarcity, deletion_filter
from gscp_tui.model.diagnosis.group_proofs import GroupProofs
from gscp_tui.model.diagnosis.hour_proofs import hour_proof
from gscp_tui.model.diagnosis.moment_proofs import MomentProofs
from gscp_tui.model.diagnosis.need_proofs import need_proof, pin_proof
from gscp_tui.model.diagnosis.relaxation import relaxed
from gscp_tui.model.diagnosis.resource_proofs import ResourceProofs
from gscp_tui.model.diagnosis.wording import (
    MOST_NEEDS_TOLD,
    MOST_SPELT_OUT,
    joined,
    who_has,
    who_is_barred,
    who_needs,
)
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import RULES_OF_GSCP_3, Rule
from gscp_tui.model.text import counted, listed, shortened
from gscp_tui.model.verify import uncovered_needs

_QUICK_SECONDS = 0.1
"""For the check before every solve, which must not be felt."""
EXPLANATION_SECONDS = 0.7
"""For an explanation. More time finds smaller conflicts, and delays the answer."""


def instant_proof(instance: Instance) -> str | None:
    """Why there is no cover, if counting or a matching shows it, with pins and forbidden pairs counted in."""
    instance = _without_units(instance)
    if instance.uses_gscp_3:
        return pin_proof(instance) or _relaxed_proof(Access(relaxed(instance), instance))
    if not instance.uses and (reason := shortage(instance)):
        return reason
    if instance.uses or instance.costs.is_sparse:
        access = Access(instance)
        places = GroupProofs(access)
        return (
            places.each_alone()
            or places.by_counting()
            or ResourceProofs(access).first()
            or places.by_matching()
        )
    if not instance.pins.any() and instance.costs.items.max(initial=0) < np.inf:
        return None
    began = time.monotonic()
    by_skill = defaultdict(list)
    for need in _scarce_needs(instance, began + 0.7 * _QUICK_SECONDS, only_at_risk=True):
        by_skill[need.skill].append(need)
    conflicts = [
        conflict for needs in by_skill.values() if (conflict := hall_violator(needs, began + _QUICK_SECONDS))
    ]
    return _in_words(instance, min(conflicts, key=len)) if conflicts else None


def _relaxed_proof(access: Access) -> str | None:
    places = GroupProofs(access)
    return (
        need_proof(access)
        or places.each_alone()
        or MomentProofs(access, places).first()
        or places.by_counting()
        or ResourceProofs(access).first()
        or places.by_matching()
        or hour_proof(access, places)
    )


def _without_units(instance: Instance) -> Instance:
    """They are resources already."""
    if instance.rules.units is None or instance.uses & RULES_OF_GSCP_3 != {Rule.UNITS}:
        return instance
    return replace(instance, rules=replace(instance.rules, units=None))


def conflict_in(instance: Instance, seconds: float = EXPLANATION_SECONDS) -> list[Need] | None:
    """A small set of needs that cannot all be met; None if none turns up in time."""
    began = time.monotonic()
    return minimal_conflict(_scarce_needs(instance, began + seconds / 3), began + seconds)


def explanation(
    instance: Instance, refutes: Refuter | None = None, seconds: float = EXPLANATION_SECONDS
) -> str:
    """Why there is no cover, for an instance that a solver has proven to have none.

    Where the conflict is too large to find by search, a deletion filter asks ``refutes``, a solver.
    """
    instance, deadline = _without_units(instance), time.monotonic() + seconds
    if instance.uses_gscp_3 and (reason := pin_proof(instance)):
        return reason
    own_seconds = seconds / 4 if refutes else seconds
    if instance.uses:
        access = Access(relaxed(instance), instance) if instance.uses_gscp_3 else Access(instance)
        return GroupProofs(access).by_search(own_seconds) or rule_filter.in_words(
            rule_filter.filtered(instance, refutes, deadline) if refutes else instance
        )
    conflict = conflict_in(instance, own_seconds)
    if conflict is None and refutes:
        conflict = deletion_filter(instance, refutes, deadline)
    if conflict is None:
        return (
            "every way to share out the resources leaves some need uncovered, and no small clash turned up. "
            f"In shortest supply: {_tallies(instance, by_scarcity(instance)[:3].tolist())}"
        )
    involved = {need.skill for need in conflict}
    if len(conflict) <= MOST_SPELT_OUT or len(involved) == 1:
        return _in_words(instance, conflict)
    groups = [instance.groups[i] for i in sorted({need.group for need in conflict})]
    skills = [s for s in by_scarcity(instance).tolist() if s in involved]
    names = listed([instance.skills[s] for s in skills])
    has_rules = instance.pins.any() or np.isinf(instance.costs.items).any()
    return (
        f"{listed(groups)} cannot all get what they need of {names}, because no resource can go to two "
        f"groups{' and pins and forbidden pairs hold' * bool(has_rules)}. "
        f"In shortest supply: {_tallies(instance, skills[:3])}"
    )


def _tallies(instance: Instance, skills: list[int]) -> str:
    supply, demand = supply_and_demand(instance)
    return ", ".join(
        f"{shortened(instance.skills[s])} ({counted(supply[s], 'resource')} "
        f"for {counted(demand[s], 'group')})"
        for s in skills
    )


def _scarce_needs(instance: Instance, deadline: float, only_at_risk: bool = False) -> list[Need]:
    """The needs that no pin meets, with the least to spare first: as many as there is time for."""
    open_needs = uncovered_needs(instance, instance.pinned)
    groups, skills = instance.needs.owners()[open_needs], instance.needs.items[open_needs]
    has = instance.has.keep((instance.pins == 0).repeat(instance.has.lengths()))
    holders = has.transposed(len(instance.skills))
    demand = np.bincount(skills, minlength=len(instance.skills))
    least_spare = (holders.lengths() - demand)[skills] - _forbidden_counts(instance)[groups]
    order = least_spare.argsort(kind="stable")
    if only_at_risk:
        order = order[least_spare[order] < 0]
    needs: list[Need] = []
    for k in order:
        if len(needs) >= ALWAYS_MATCHED and time.monotonic() > deadline:
            break
        able = holders.row(skills[k])
        is_candidate = np.zeros(instance.n, bool)
        is_candidate[able] = instance.costs.at(able, groups[k]) < np.inf
        candidates = int.from_bytes(np.packbits(is_candidate, bitorder="little").tobytes(), "little")
        needs.append(Need(int(groups[k]), int(skills[k]), candidates))
    wanted = demand.tolist()
    return sorted(
        needs, key=lambda need: (need.candidates.bit_count() - wanted[need.skill], wanted[need.skill])
    )


def _forbidden_counts(instance: Instance) -> np.ndarray:
    """For each group, the resources that may not go to it."""
    costs = instance.costs
    if costs.is_sparse:
        return instance.n - Access(instance).candidates()
    forbidden = costs.items == np.inf
    single = costs.lengths() == 1
    everywhere = np.count_nonzero(forbidden[costs.start[:-1][single]])
    rows = forbidden[(~single).repeat(costs.lengths())].reshape(-1, max(instance.m, 1))
    return everywhere + rows.sum(axis=0)


def _in_words(instance: Instance, conflict: list[Need]) -> str:
    conflict = sorted(conflict)
    skills = sorted({need.skill for need in conflict})
    relevant = instance.has.keep(np.isin(instance.has.items, skills))
    holders = relevant.transposed(len(instance.skills))
    wanted, held_by = defaultdict(list), defaultdict(list)
    for need in conflict:
        wanted[instance.groups[need.group]].append(instance.skills[need.skill])
    alike = defaultdict(list)
    for group, names in wanted.items():
        alike[tuple(names)].append(group)
    for skill in skills:
        held_by[tuple(holders.row(skill).tolist())].append(instance.skills[skill])
    demands = [who_needs(groups, list(names)) for names, groups in alike.items()]
    supplies = [
        who_has(
            [instance.resources[j] for j in able], "it" if len(skills) == 1 else listed(names, joint="or")
        )
        for able, names in held_by.items()
    ]
    text = f"{joined(demands)}; {joined(supplies)}"
    told = conflict[:MOST_NEEDS_TOLD]
    if rules := who_is_barred(instance, ((need.group, holders.row(need.skill)) for need in told)):
        text += f"; but {joined(rules)}"
    return text + ("; and no resource can go to two groups" if len(skills) > 1 and len(wanted) > 1 else "")
