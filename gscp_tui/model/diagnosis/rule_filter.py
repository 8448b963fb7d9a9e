"""The deletion filter for instances with rules: a few of its terms that have no cover together.

A *term* is one need, pin, size, list, flag or limit on a resource's time. Without it every cover is still a
cover, so terms that are proven to conflict explain the whole. Whole kinds are dropped first, then ever
shorter runs of groups and of terms. Skills, forbidden pairs, ``max_groups`` and the groups' times say what
resources can do, and always stay.
"""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from gscp_tui.model.diagnosis import wording
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.deletion_filter import Refuter
from gscp_tui.model.diagnosis.relaxation import also_as_skills
from gscp_tui.model.diagnosis.supply import Grades
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS, Rule
from gscp_tui.model.sets import distinct
from gscp_tui.model.text import counted, listed, shortened

Terms = dict[str, np.ndarray]
"""For each kind, a mask of the terms that hold."""

_OF_GROUPS = ("one_role", "min_size", "max_size")
_OF_TIME = {
    "min_hours": "must work {}",
    "max_hours": "may work at most {}",
    "max_daily_hours": "may work at most {} a day",
    "rest": "must rest for {} between groups",
}
_PRICES = ("hourly_cost", "hire_cost", "target_hours", "overtime_cost", "undertime_cost")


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
    part = _without_costs(part)
    terms, limits = terms_of(part), _limits_on_time(part)
    others = sum(np.count_nonzero(mask) for kind, mask in terms.items() if kind not in (*_OF_TIME, "away"))
    if others + len(limits) > wording.MOST_SPELT_OUT:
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
    text = f"these cannot all hold: {'; '.join(told + limits)}" + _circumstances(part, terms)
    return wording.at_moment(part, _involved(part), text)


def _limits_on_time(part: Instance) -> list[str]:
    """Resources with the same limit share a clause."""
    told = []
    for kind, phrase in _OF_TIME.items():
        values = part.stated(kind)
        for value in distinct(values[values != DEFAULTS[kind]]):
            who = wording.subject(part, (values == value).nonzero()[0], "", "each ")
            told.append(who + phrase.format(wording.hours(value)))
    return told


def _calendar(part: Instance) -> list[str]:
    """When the groups are, and what they take, as far as it may bear on the terms."""
    counts_hours = not part.uses.isdisjoint((Rule.MIN_HOURS, Rule.MAX_HOURS, Rule.MAX_DAILY_HOURS))
    groups, told = _involved(part), []
    if part.rules.min_hours is not None:
        groups = np.arange(part.m) if part.m <= wording.MOST_SPELT_OUT else groups
    is_simultaneous = bool(wording.shared_moment(part, groups))
    alike = defaultdict(list)
    for i in groups[part.start[groups].argsort(kind="stable")]:
        is_told = part.has_times[i] and not is_simultaneous
        when = wording.period(part, i[None]) if is_told else ""
        is_long_as_told = is_told and part.hours[i] == part.end[i] - part.start[i]
        alike[when, wording.hours(part.hours[i]) if counts_hours and not is_long_as_told else ""].append(i)
    for (when, hours), own in alike.items():
        ending = "s" * (len(own) == 1)
        facts = [f"run{ending} {when}"] * bool(when) + [f"take{ending} {hours}"] * bool(hours)
        if facts:
            told.append(f"{wording.named(part.groups, own)} {'each ' * (not ending)}{' and '.join(facts)}")
    return told


def _circumstances(part: Instance, terms: Terms) -> str:
    """What the resources can do, as far as it may bear on the terms."""
    unpinned = replace(part, pins=np.zeros_like(part.pins))
    access, told, holders = Access(unpinned), [], np.zeros(0, int)
    if part.p:
        needs, reaching = np.arange(part.p), access.reaching(part.need_groups)
        grades = Grades(also_as_skills(unpinned, needs, part.costs))
        holders = grades.holders(distinct(grades.of_needs)[: wording.MOST_NEEDS_TOLD]).items
        told.append(wording.who_is_able(grades, needs, reaching, unpinned, just_named=False))
    for i in terms["min_size"].nonzero()[0]:
        if not (able := access.reaching(np.array([i]))).all():
            who = f"only {wording.named(part.resources, able.nonzero()[0])}" if able.any() else "no resource"
            told.append(f"{who} may join {shortened(part.groups[i])}")
        elif part.n <= wording.MOST_SPELT_OUT:
            told.append(f"{shortened(part.groups[i])} can draw on only {counted(part.n, 'resource')}")
    if part.skippable.any():
        told.append(f"{wording.named(part.groups, part.skippable.nonzero()[0])} can be skipped only if empty")
    told += _where_the_tied_may_go(part, access, holders)
    text = "; ".join(filter(None, (wording.joined(told), wording.joined(_calendar(part)))))
    groups, limits = _involved(part), []
    if np.count_nonzero(part.has_times[groups]) > 1 or (part.has_times.any() and terms["min_hours"].any()):
        limits.append("nobody can be in two groups at once")
    if len(groups) > 1 and not (part.uses_gscp_3 and (part.max_groups >= len(groups)).all()):
        limits.append(wording.turn_limit(part))
    if limits:
        text += "; and " * bool(text) + ", and ".join(limits)
    return text and f". Note that {text}"


def _where_the_tied_may_go(part: Instance, access: Access, holders: np.ndarray) -> list[str]:
    """Of those who must work or have companions. What keeps ``holders`` from a need is told with that need.

    In a schedule, only the groups of the clash bear on companions who need not work.
    """
    must_work, told = part.required | (part.min_hours > 0), []
    tied = (must_work | (part.block_sizes > 1)).nonzero()[0][: wording.MOST_SPELT_OUT]
    for j, open_to in zip(tied.tolist(), access.of_resources(tied), strict=True):
        if part.uses_gscp_3 and not must_work[part.blocks == part.blocks[j]].any():
            groups = _involved(part)
            is_told = (part.needs.lengths()[groups] > 0) & (j in holders)
            told += wording.kept_from(part, j, groups[~is_told])
        elif not open_to.all():
            where = (
                f"only to {wording.named(part.groups, open_to.nonzero()[0])}" if open_to.any() else "nowhere"
            )
            told.append(f"{shortened(part.resources[j])} may go {where}")
            told += wording.kept_from(part, j, (~open_to).nonzero()[0]) if part.uses_gscp_3 else []
    return told


def _summary(part: Instance, terms: Terms) -> str:
    idle = {Rule.SKIP_COST} | ({Rule.MAX_GROUPS} if (part.max_groups == ANY_SIZE).all() else set())
    used = [rule for rule in Rule if rule in part.uses - idle]
    rules = ["the groups' times" if rule is Rule.START else rule.value for rule in used]
    rules += ["pins"] * bool(terms["pins"].any()) + ["forbidden pairs"] * bool(
        np.isinf(part.costs.items).any()
    )
    asking = _asking(part).nonzero()[0]
    text = f"staff {wording.named(part.groups, asking)}" if len(asking) else "place the resources"
    if len(asking) and part.has_times[asking].all():
        text += f" {wording.period(part, asking)}"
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


def _involved(instance: Instance) -> np.ndarray:
    return np.union1d(_asking(instance).nonzero()[0], instance.pinned.groups)


def terms_of(instance: Instance) -> Terms:
    away = instance.rules.away
    return {
        **{kind: instance.stated(kind) != DEFAULTS[kind] for kind in _OF_TIME},
        "away": np.zeros(instance.n, bool) if away is None else away.lengths() > 0,
        "together": np.ones(instance.together.rows, bool),
        "apart": np.ones(instance.apart.rows, bool),
        "required": instance.required,
        "pins": instance.pins > 0,
        "one_role": instance.one_role,
        "min_size": instance.stated("min_size") > 0,
        "max_size": instance.max_size < ANY_SIZE,
        "needs": np.ones(instance.p, bool),
    }


def _trials(instance: Instance, kept: Terms) -> Iterator[Terms]:
    """The terms to try to do without. Reads ``kept`` anew as it shrinks."""
    for kind in kept:
        yield {kind: kept[kind]}
    with_terms = np.bincount(instance.need_groups[kept["needs"]], minlength=instance.m) > 0
    asking = np.logical_or.reduce([with_terms, *(kept[kind] for kind in _OF_GROUPS)])
    for run in _runs(asking, instance.start if instance.has_times.any() else _spare(instance)):
        yield {"needs": run[instance.need_groups]} | dict.fromkeys(_OF_GROUPS, run)
    for kind in sorted(kept, key=lambda kind: kind in (*_OF_TIME, "away")):
        for run in _runs(kept[kind]):
            yield {kind: run}


def _spare(instance: Instance) -> np.ndarray:
    """For each group, how many candidates it could lose and still meet each need and its size."""
    access = Access(instance)
    spare = access.candidates() - instance.min_size
    np.minimum.at(spare, instance.need_groups, access.holders(Grades(instance)) - instance.counts)
    return spare


def _runs(mask: np.ndarray, spare: np.ndarray | None = None) -> Iterator[np.ndarray]:
    """Its halves, then its quarters, and so on down to its single items; those with most to spare first.

    With their starts in place of that, each run of groups is a stretch of time.
    """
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
    """And without the needs that have a penalty, which can always stay unmet."""
    costs = instance.costs._replace(items=np.where(instance.costs.items < np.inf, 0.0, np.inf))
    rules = replace(
        instance.rules.for_needs(~instance.is_soft),
        skip_cost=np.where(instance.skip_cost < np.inf, 0.0, np.inf),
        **dict[str, Any].fromkeys((*_PRICES, "units")),
    )
    return replace(instance, needs=instance.needs.keep(~instance.is_soft), costs=costs, rules=rules)


def with_only(instance: Instance, kept: Terms) -> Instance:
    away = instance.rules.away
    limits: dict[str, Any] = {
        kind: np.where(kept[kind], instance.stated(kind), DEFAULTS[kind]) for kind in _OF_TIME
    }
    rules = replace(
        instance.rules.for_needs(kept["needs"]),
        **limits,
        away=away and away.keep(kept["away"][away.owners()]),
        min_size=instance.stated("min_size") * kept["min_size"],
        max_size=np.where(kept["max_size"], instance.max_size, ANY_SIZE),
        required=kept["required"],
        one_role=kept["one_role"],
        apart=instance.apart.take(kept["apart"].nonzero()[0]),
        together=instance.together.take(kept["together"].nonzero()[0]),
    )
    return replace(
        instance, needs=instance.needs.keep(kept["needs"]), pins=instance.pins * kept["pins"], rules=rules
    )
