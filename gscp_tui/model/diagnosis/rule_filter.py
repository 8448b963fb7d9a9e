"""The deletion filter for the rules of ``gscp/2``: a few of an instance's terms that have no cover together.

A *term* is one need, pin, size, list or flag. Without it every cover is still a cover, so terms that are
proven to conflict explain the whole. Whole kinds are dropped first, then ever shorter runs of groups and
of terms. Skills, forbidden pairs and ``max_groups`` say what resources can do, and always stay.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gscp_tui.model.diagnosis import wording
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.deletion_filter import Refuter
from gscp_tui.model.diagnosis.supply import Grades
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import ANY_SIZE, Rule
from gscp_tui.model.text import counted, listed, shortened

Terms = dict[str, np.ndarray]
"""For each kind, a mask of the terms that hold."""

_OF_GROUPS = ("one_role", "min_size", "max_size")


def filtered(instance: Instance, refutes: Refuter, deadline: float) -> Instance:
    """The instance, which has no cover, with no costs and with as few terms as there is time to prove."""
    instance = _without_costs(instance)
    kept = terms_of(instance)
    for dropped in _trials(instance, kept):
        if (left := deadline - time.monotonic()) <= 0:
            break
        fewer = {kind: mask & ~dropped[kind] for kind, mask in kept.items() if kind in dropped}
        changed = any((mask != kept[kind]).any() for kind, mask in fewer.items())
        if changed and refutes(with_only(instance, kept | fewer), left / 2):
            kept |= fewer
    return with_only(instance, kept)


def in_words(part: Instance) -> str:
    """Spells out an instance that has no cover, or sums it up if it has many terms."""
    terms = terms_of(part)
    if sum(map(np.count_nonzero, terms.values())) > wording.MOST_SPELT_OUT:
        return _summary(part, terms)
    told = wording.what_is_needed(part, range(part.p), terms["min_size"].nonzero()[0].tolist())
    if part.rules.one_role is not None:
        told.append(wording.single_roles(part, part.one_role.nonzero()[0]))
    told += [
        f"the max_size of {shortened(part.groups[i])} is {part.max_size[i]:,}"
        for i in terms["max_size"].nonzero()[0]
    ]
    if part.rules.required is not None:
        told.append(f"{wording.named(part.resources, part.required.nonzero()[0])} must be placed")
    told += [
        f"{shortened(part.resources[j])} is pinned to {shortened(part.groups[part.pins[j] - 1])}"
        for j in part.pins.nonzero()[0]
    ]
    for rule, lists in (("apart", part.apart), ("together", part.together)):
        told += [f"{wording.named(part.resources, row)} must be {rule}" for row in lists.lists()]
    return f"these cannot all hold: {'; '.join(told)}" + _circumstances(part, terms)


def _circumstances(part: Instance, terms: Terms) -> str:
    """What the resources can do, as far as it may bear on the terms."""
    unpinned = replace(part, pins=np.zeros_like(part.pins))
    access, told = Access(unpinned), []
    if part.p:
        told.append(
            wording.who_is_able(
                Grades(unpinned), np.arange(part.p), access.reaching(part.need_groups), just_named=False
            )
        )
    for i in terms["min_size"].nonzero()[0]:
        if not (able := access.reaching(np.array([i]))).all():
            who = f"only {wording.named(part.resources, able.nonzero()[0])}" if able.any() else "no resource"
            told.append(f"{who} may join {shortened(part.groups[i])}")
        elif part.n <= wording.MOST_SPELT_OUT:
            told.append(f"{shortened(part.groups[i])} can draw on only {counted(part.n, 'resource')}")
    if part.skippable.any():
        told.append(f"{wording.named(part.groups, part.skippable.nonzero()[0])} can be skipped only if empty")
    tied = (part.required | (part.block_sizes > 1)).nonzero()[0][: wording.MOST_SPELT_OUT]
    for j, open_to in zip(tied, access.of_resources(tied), strict=True):
        if not open_to.all():
            where = (
                f"only to {wording.named(part.groups, open_to.nonzero()[0])}" if open_to.any() else "nowhere"
            )
            told.append(f"{shortened(part.resources[j])} may go {where}")
    text = wording.joined(told)
    if len(np.union1d(_asking(part).nonzero()[0], part.pinned.groups)) > 1:
        text += "; and " * bool(text) + wording.turn_limit(part)
    return text and f". Note that {text}"


def _summary(part: Instance, terms: Terms) -> str:
    rules = [rule.value for rule in Rule if rule in part.uses - {Rule.SKIP_COST}]
    rules += ["pins"] * bool(terms["pins"].any()) + ["forbidden pairs"] * bool(
        np.isinf(part.costs.items).any()
    )
    asking = _asking(part).nonzero()[0]
    text = f"staff {wording.named(part.groups, asking)}" if len(asking) else "place the resources"
    text = f"there is no way to {text}" + (f" under {listed(rules, len(rules))}" if rules else "")
    grades = Grades(part)
    rows, wanted = grades.balance, np.unique(grades.of_needs)
    wanted = wanted[rows.demand[wanted] > 0]
    scarcest = wanted[(rows.supply[wanted] / rows.demand[wanted]).argsort(kind="stable")[:3]]
    tallies = [
        f"{wording.at_level(part, rows.skills[k], rows.levels[k])} "
        f"(supply {rows.supply[k]:,}, demand {rows.demand[k]:,})"
        for k in scarcest
    ]
    return f"{text}, and no small clash turned up" + (
        f". In shortest supply: {', '.join(tallies)}" if tallies else ""
    )


def _asking(instance: Instance) -> np.ndarray:
    return instance.places + instance.min_size > 0


def terms_of(instance: Instance) -> Terms:
    return {
        "together": np.ones(instance.together.rows, bool),
        "apart": np.ones(instance.apart.rows, bool),
        "required": instance.required,
        "pins": instance.pins > 0,
        "one_role": instance.one_role,
        "min_size": instance.min_size > 0,
        "max_size": instance.max_size < ANY_SIZE,
        "needs": np.ones(instance.p, bool),
    }


def _trials(instance: Instance, kept: Terms) -> Iterator[Terms]:
    """The terms to try to do without. Reads ``kept`` anew as it shrinks."""
    for kind in kept:
        yield {kind: kept[kind]}
    with_terms = np.bincount(instance.need_groups[kept["needs"]], minlength=instance.m) > 0
    asking = np.logical_or.reduce([with_terms, *(kept[kind] for kind in _OF_GROUPS)])
    for run in _runs(asking, _spare(instance)):
        yield {"needs": run[instance.need_groups]} | dict.fromkeys(_OF_GROUPS, run)
    for kind in kept:
        for run in _runs(kept[kind]):
            yield {kind: run}


def _spare(instance: Instance) -> np.ndarray:
    """For each group, how many candidates it could lose and still meet each need and its size."""
    access = Access(instance)
    spare = access.candidates() - instance.min_size
    np.minimum.at(spare, instance.need_groups, access.holders(Grades(instance)) - instance.counts)
    return spare


def _runs(mask: np.ndarray, spare: np.ndarray | None = None) -> Iterator[np.ndarray]:
    """Its halves, then its quarters, and so on down to its single items; those with most to spare first."""
    items = mask.nonzero()[0]
    if spare is not None:
        items = items[(-spare[items]).argsort(kind="stable")]
    size = len(items)
    while size:
        size = (size + 1) // 2
        for first in range(0, len(items), size):
            run = np.zeros(len(mask), bool)
            run[items[first : first + size]] = True
            yield run
        size *= size > 1


def _without_costs(instance: Instance) -> Instance:
    costs = instance.costs._replace(items=np.where(instance.costs.items < np.inf, 0.0, np.inf))
    rules = replace(instance.rules, skip_cost=np.where(instance.skip_cost < np.inf, 0.0, np.inf))
    return replace(instance, costs=costs, rules=rules)


def with_only(instance: Instance, kept: Terms) -> Instance:
    rules = replace(
        instance.rules.for_needs(kept["needs"]),
        min_size=instance.min_size * kept["min_size"],
        max_size=np.where(kept["max_size"], instance.max_size, ANY_SIZE),
        required=kept["required"],
        one_role=kept["one_role"],
        apart=instance.apart.take(kept["apart"].nonzero()[0]),
        together=instance.together.take(kept["together"].nonzero()[0]),
    )
    return replace(
        instance, needs=instance.needs.keep(kept["needs"]), pins=instance.pins * kept["pins"], rules=rules
    )
