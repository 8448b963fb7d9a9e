"""Finds the false statements in a result, which may come from another program, or be edited by hand."""

import math
from collections import Counter
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from gscp_tui.model.alternatives import wrong_alternative
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.coverage import NO_ROLE, members_for_needs, needs_met, roles
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import ANYONE, also_by_name, lack_text, lacking_by_name, subject
from gscp_tui.model.text import counted, listed, quoted
from gscp_tui.model.times import DAY, HOUR, hours_of
from gscp_tui.model.verify import (
    Breach,
    Violation,
    as_decimal,
    plain_number,
    short_totals,
    shortfall,
    skipped,
    split_cost,
    total_cost,
    uncovered_by_name,
    unfilled,
    violations,
)
from gscp_tui.model.workload import hours_worked

Teams = Mapping[str, Sequence[str]]
Gaps = Mapping[str, Mapping[str, float]]
"""For each group, how much it is said to lack, by ``wanted``."""
_MOST_HINTS = 20
"""Each takes a look at every name, and the plan of another instance has thousands of unknown ones."""


def first_mistake(instance: Instance, claim: dict[str, Any]) -> str | None:
    return next(mistakes(instance, claim), None)


def mistakes(instance: Instance, claim: dict[str, Any]) -> Iterator[str]:
    """In words. ``claim`` has the keys of a result, with None for what it does not state."""
    status, bound = claim["status"], claim["bound"]
    claims_cover = status in ("optimal", "feasible")
    if claim["assignment"] is None:
        if claims_cover:
            yield f"the status is {status}, but there is no assignment"
        return
    pairs = known_pairs(instance, claim["assignment"])
    yield from _broken_rules(instance, claim["assignment"], pairs)
    if claim["skipped"] is not None:
        yield from _wrong_skips(instance, pairs, claim["skipped"])
    if claims_cover:
        yield from _new_gaps(instance, pairs, {})
    elif not shortfall(instance, pairs).places:
        yield f"the status is {status}, but the assignment is a cover"
    if claim["uncovered"] or not claims_cover:
        yield from _wrong_uncovered(instance, pairs, claim["uncovered"] or {})
    if claim["lacking"] is not None:
        yield from _wrong_lacking(instance, pairs, claim["lacking"])
    if claim["roles"] is not None:
        yield from _wrong_roles(instance, pairs, claim["roles"])
    if claim.get("hours") is not None:
        yield from _wrong_hours(instance, pairs, claim["hours"])
    if (cost := plan_cost(instance, claim["assignment"])) is None:
        return
    if claim["cost"] is not None and not same_amount(cost, claim["cost"]):
        skips = " with its skipped groups" if skipped(instance, pairs).any() else ""
        yield f"the assignment costs {cost}{skips}, not {claim['cost']}"
    elif claims_cover and bound is not None and bound > cost and not same_amount(cost, bound):
        yield f"the bound {bound} is above the cost {cost}"
    elif status == "optimal" and (bound is None or not same_amount(cost, bound)):
        yield "the status is optimal, but the bound differs from the cost"
    if claim.get("costs") is not None:
        yield from _wrong_costs(instance, pairs, claim["costs"])
    if wrong := wrong_alternative(instance, claim.get("alternatives") or []):
        yield wrong


def table_mistakes(
    instance: Instance, teams: Teams, stated_roles: dict[str, dict[str, str]], gaps: Gaps
) -> Iterator[str]:
    """Of a plan in a table. Who edits one need not mend its costs, nor give everybody a role."""
    pairs = known_pairs(instance, teams)
    yield from _broken_rules(instance, teams, pairs)
    yield from _new_gaps(instance, pairs, gaps)
    one_role = {instance.groups[i] for i in instance.one_role.nonzero()[0]}
    if stated := {group: members for group, members in stated_roles.items() if group in one_role}:
        yield from _seated_as_told(instance, pairs, stated)


def known_pairs(instance: Instance, teams: Teams) -> Assignment:
    """Each pair once, and without the names that the instance lacks. It may break any rule."""
    group_at = {group: i for i, group in enumerate(instance.groups)}
    resource_at = {resource: j for j, resource in enumerate(instance.resources)}
    pairs = {
        (resource_at[name], group_at[group])
        for group, team in teams.items()
        for name in team
        if group in group_at and name in resource_at
    }
    return Assignment.of([j for j, _ in pairs], [i for _, i in pairs])


def plan_cost(instance: Instance, teams: Teams) -> float | None:
    """None if a placement has no cost, because it is forbidden or the instance lacks a name."""
    pairs = known_pairs(instance, teams)
    is_whole = len(pairs) == sum(len(set(team)) for team in teams.values())
    is_priced = np.isfinite(instance.costs.at(pairs.resources, pairs.groups)).all()
    return total_cost(instance, pairs) if is_whole and is_priced else None


def _broken_rules(instance: Instance, teams: Teams, pairs: Assignment) -> Iterator[str]:
    groups, resources, hints = set(instance.groups), set(instance.resources), iter(range(_MOST_HINTS))

    def hint(name: str, known: Sequence[str]) -> str:
        close = get_close_matches(name, known, 1, 0.75) if next(hints, None) is not None else []
        return f"; is it {quoted(close[0])}?" if close else ""

    for group, team in teams.items():
        if group not in groups:
            yield f"the instance has no group {quoted(group)}{hint(group, instance.groups)}"
        for name, times in Counter(team).items():
            if name not in resources:
                cause = f"the instance has no resource {quoted(name)}{hint(name, instance.resources)}"
                yield f"group {quoted(group)}: {cause}"
            elif times > 1:
                yield f"group {quoted(group)}: {quoted(name)} is used {_times(times)}"
    for each in violations(instance, pairs, partial=True):
        if each.breach is Breach.CAPACITY:
            where = [quoted(instance.groups[i]) for i in pairs.groups[pairs.resources == each.resource]]
            used = f"{quoted(instance.resources[each.resource])} is used {_times(len(where))}"
            most = counted(instance.max_groups[each.resource], "group")
            yield f"{used}, in {listed(where)}, but may be in only {most}"
        else:
            yield breach_text(instance, pairs, each)


def breach_text(instance: Instance, pairs: Assignment, violation: Violation) -> str:
    """With the hours or the skills that show it."""
    text = violation.text(instance)
    if violation.breach in (Breach.MIN_HOURS, Breach.MAX_HOURS, Breach.MAX_DAILY_HOURS):
        own = pairs.groups[pairs.resources == violation.resource]
        if violation.breach is Breach.MAX_DAILY_HOURS:
            own = own[
                instance.has_times[own]
                & (instance.start[own] // DAY == instance.start[violation.group] // DAY)
            ]
        return f"{text}: it comes to {hours_of(instance.hours[own].sum()):g}"
    return text + (_also_text(instance, violation.need) if violation.need >= 0 else "")


def _also_text(instance: Instance, need: int) -> str:
    also = [] if instance.rules.also is None else instance.rules.also.row(need).tolist()
    skills = [
        subject({"skill": instance.skills[int(s)], "level": f"{least:g}" if least else 0})
        for s, least in also
    ]
    return f" (the need also asks for {listed(skills)})" if skills else ""


def wanted(entry: dict[str, Any]) -> str:
    """What a table says is still needed, for an entry of ``Result.lacking``."""
    return ANYONE if "min_size" in entry else subject(entry) + " in total" * ("total" in entry)


def _times(count: int) -> str:
    return "twice" if count == 2 else f"{count} times"


def _new_gaps(instance: Instance, pairs: Assignment, gaps: Gaps) -> Iterator[str]:
    """What must not be lacking, beyond these gaps. Which role of a group goes short can be a choice."""
    group_at = {group: i for i, group in enumerate(instance.groups)}
    for group, entries in lacking_by_name(instance, pairs).items():
        said, i = gaps.get(group, {}), group_at[group]
        if instance.one_role[i] and sum(each["missing"] for each in entries) <= sum(said.values()):
            continue
        for entry in (each for each in entries if "penalty" not in each):
            missing = sum(each["missing"] for each in entries if wanted(each) == wanted(entry))
            admitted = said.get(wanted(entry), said.get(subject(entry), 0) * ("min_size" in entry))
            if missing > admitted and not same_amount(missing, admitted):
                what = lack_text(entry) if instance.uses else quoted(entry["skill"])
                yield f"{quoted(group)} lacks {what}"


def _needs_like(instance: Instance, i: int, entry: dict[str, Any]) -> list[int]:
    """The group's needs that an entry of ``Result.lacking`` may stand for. It may omit ``also``."""
    return [
        need
        for need in range(*instance.needs.start[i : i + 2])
        if instance.skills[instance.needs.items[need]] == entry.get("skill")
        and instance.need_levels[need] == entry.get("level", 0)
        and entry.get("also") in (None, also_by_name(instance, need))
        and instance.penalties[need] == entry.get("penalty", np.inf)
        and (
            hours_of(instance.totals[need]) == entry["total"]
            if "total" in entry
            else instance.counts[need] == entry["count"]
        )
    ]


def _wrong_hours(instance: Instance, pairs: Assignment, stated: dict[str, float]) -> Iterator[str]:
    true = dict(zip(instance.resources, map(hours_of, hours_worked(instance, pairs).tolist()), strict=True))
    for name in true | stated:
        if name not in true:
            yield f'"hours" names {quoted(name)}, which is no resource'
        elif not same_amount(true[name], stated.get(name, 0)):
            yield f'{quoted(name)} works {true[name]} hours, but "hours" has {stated.get(name, "none")}'


def cost_parts(instance: Instance, pairs: Assignment) -> dict[str, float]:
    """As ``Result.costs`` has them."""
    return {name: plain_number(as_decimal(part)) for name, part in split_cost(instance, pairs).items()}


def _wrong_costs(instance: Instance, pairs: Assignment, stated: dict[str, float]) -> Iterator[str]:
    true = cost_parts(instance, pairs)
    for name in true | stated:
        if name not in true:
            yield f'"costs" names {quoted(name)}; its parts are {listed(list(true))}'
        elif not same_amount(true[name], stated.get(name, 0)):
            yield f'{name} comes to {true[name]}, but "costs" has {stated.get(name, "none")}'


def same_amount(true: float, stated: float) -> bool:
    """Allows for a program that added 0.1 and 0.2 in floating point, and never for a whole unit."""
    return math.isclose(true, stated, rel_tol=1e-13) and abs(true - stated) < 0.5


def _wrong_skips(instance: Instance, pairs: Assignment, stated: list[str]) -> Iterator[str]:
    true = {instance.groups[i] for i in skipped(instance, pairs).nonzero()[0]}
    for group in sorted(true.symmetric_difference(stated)):
        if group in true:
            yield f'{quoted(group)} is empty, but not in "skipped"'
        elif group not in instance.groups:
            yield f'"skipped" names {quoted(group)}, which is no group'
        elif instance.skip_cost[i := instance.groups.index(group)] == np.inf:
            yield f"{quoted(group)} may not be skipped"
        else:
            yield f'{quoted(group)} is in "skipped", but ' + (
                "has members" if len(pairs.team(i)) else "asks for nobody, and so is covered"
            )


def _wrong_uncovered(instance: Instance, pairs: Assignment, stated: dict[str, list[str]]) -> Iterator[str]:
    true = uncovered_by_name(instance, pairs)
    one_role = {instance.groups[i]: i for i in instance.one_role.nonzero()[0].tolist()}
    for group in sorted(true.keys() | stated.keys()):
        lacked, told = set(true.get(group, ())), set(stated.get(group, ()))
        if lacked and lacked != told and group in one_role:
            i = one_role[group]
            below = (short_totals(instance, pairs) > 0) & (instance.need_groups == i)
            summed = {instance.skills[s] for s in instance.needs.items[below]}
            if summed <= told and any(_may_lack(instance, pairs, i, each) for each in (told, told - summed)):
                continue
        for skill in sorted(lacked ^ told):
            truth = "lacks" if skill in lacked else "does not lack"
            yield f'{quoted(group)} {truth} {quoted(skill)}, but "uncovered" says otherwise'
        if group not in stated:
            yield f'{quoted(group)} is below its min_size, but not in "uncovered"'


def _may_lack(instance: Instance, pairs: Assignment, i: int, skills: set[str]) -> bool:
    """Whether some best choice of roles leaves a ``one_role`` group short of just these skills.

    The sets of places that can be filled form a matroid, so it is enough that the other skills' places can
    all be filled, and that as many places can be filled with one fewer of each of these skills.
    """
    first, end = instance.needs.start[i : i + 2].tolist()
    hardest, others = {}, instance.hard_counts.copy()
    for need in sorted(range(first, end), key=lambda need: instance.need_levels[need]):
        if (skill := instance.skills[instance.needs.items[need]]) in skills and others[need]:
            hardest[skill], others[need] = need, 0
    fewer = instance.hard_counts.copy()
    fewer[list(hardest.values())] -= 1
    team = pairs.keep(pairs.groups == i)
    most, with_fewer, of_others = (
        _filled(instance, team, each)[i] for each in (instance.hard_counts, fewer, others)
    )
    return len(hardest) == len(skills) and with_fewer == most and of_others == others[first:end].sum()


def _filled(instance: Instance, pairs: Assignment, counts: np.ndarray) -> np.ndarray:
    """The places that each group fills, if its needs had these counts."""
    members = members_for_needs(replace(instance, rules=replace(instance.rules, counts=counts)), pairs)
    return np.bincount(instance.need_groups, np.minimum(members, counts), instance.m)


def _wrong_lacking(
    instance: Instance, pairs: Assignment, stated: dict[str, list[dict[str, Any]]]
) -> Iterator[str]:
    """Which need of a ``one_role`` group goes short can be a choice, so any best choice passes."""
    group_at = {group: i for i, group in enumerate(instance.groups)}
    true, short, below = (
        lacking_by_name(instance, pairs),
        unfilled(instance, pairs),
        short_totals(instance, pairs),
    )
    needs, totals, sizes = (
        np.zeros(instance.p, np.int64),
        np.zeros(instance.p),
        np.zeros(instance.m, np.int64),
    )
    for group, entries in stated.items():
        if (i := group_at.get(group)) is None:
            yield f'"lacking" names {quoted(group)}, which is no group'
            return
        for entry in entries:
            if entry.get("min_size") == instance.min_size[i]:
                sizes[i] += entry["missing"]
            elif not (alike := _needs_like(instance, i, entry)):
                yield f'{quoted(group)} does not ask for {quoted(subject(entry))} as "lacking" states it'
            elif "total" in entry:
                ticks = entry["missing"] * HOUR
                totals[min(alike, key=lambda k: abs(below[k] - totals[k] - ticks))] += ticks
            else:
                needs[min(alike, key=lambda k: abs(short[k] - needs[k] - entry["missing"]))] += entry[
                    "missing"
                ]
    groups, rest = instance.need_groups, np.maximum(instance.counts - needs, 0)
    is_short = np.bincount(groups, short, instance.m) > 0
    wrong = is_short & (_filled(instance, pairs, rest) < np.bincount(groups, rest, instance.m))
    wrong |= _differs(instance, needs, short) | (sizes != shortfall(instance, pairs).sizes)
    wrong[groups[np.abs(totals - below) > 0.5]] = True
    for group in (instance.groups[k] for k in wrong.nonzero()[0]):
        truth = ", ".join(map(lack_text, true.get(group, []))) or "0 places"
        yield f'{quoted(group)} lacks {truth}, but "lacking" says otherwise'


def _differs(instance: Instance, places: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each group, whether two choices of places by need differ in their number or their penalties."""
    rates = (1, instance.is_soft, np.where(instance.is_soft, instance.penalties, 0))
    one, other = (
        np.array([np.bincount(instance.need_groups, each * rate, instance.m) for rate in rates])
        for each in (places, others)
    )
    return ~np.isclose(one, other, rtol=1e-13, atol=0).all(axis=0)


def _wrong_roles(instance: Instance, pairs: Assignment, stated: dict[str, dict[str, str]]) -> Iterator[str]:
    """Any roles pass that fill as many places as can be filled, and the dearest."""
    teams = {group: set(team) for group, team in instance.named(pairs).items()}
    one_role = {instance.groups[i] for i in instance.one_role.nonzero()[0]}
    for group, members in stated.items():
        if group not in one_role:
            yield f'"roles" names {quoted(group)}, which is no one_role group'
        for member in sorted(members.keys() - teams.get(group, set())):
            yield f"{quoted(member)} has a role in {quoted(group)}, but is no member of it"
    seated = yield from _seated_as_told(instance, pairs, stated)
    told, best = (
        np.bincount(each[each != NO_ROLE], minlength=instance.p) for each in (seated, roles(instance, pairs))
    )
    filled, most = (np.bincount(instance.need_groups, each, instance.m).astype(int) for each in (told, best))
    for i in _differs(instance, told, best).nonzero()[0]:
        group = quoted(instance.groups[i])
        if filled[i] < most[i]:
            yield f"the roles fill {counted(filled[i], 'place')} of {group}, not {most[i]}"
        else:
            yield f"the roles of {group} leave a dearer place empty than they must"


def _seated_as_told(
    instance: Instance, pairs: Assignment, stated: dict[str, dict[str, str]]
) -> Generator[str, None, np.ndarray]:
    """Yields the roles that cannot be filled, and returns the need that each pair fills, or ``NO_ROLE``."""
    named = [
        (instance.resources[j], instance.groups[i])
        for j, i in zip(pairs.resources, pairs.groups, strict=True)
    ]
    told = [stated.get(group, {}).get(member) for member, group in named]
    met = needs_met(instance, pairs.resources, pairs.groups)
    skills = zip(met.owners().tolist(), instance.needs.items[met.items].tolist(), strict=True)
    as_told = met.keep(np.array([told[k] == instance.skills[s] for k, s in skills], bool))
    seated: np.ndarray = roles(instance, pairs, as_told)
    for (member, group), skill, need in zip(named, told, seated, strict=True):
        if skill is not None and need == NO_ROLE:
            yield f"{quoted(group)} has no place of {quoted(skill)} that {quoted(member)} can fill"
    return seated
