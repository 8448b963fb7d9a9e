"""Proofs that the groups' places cannot all be filled, under the rules of ``gscp/2``.

Each counts only groups that every cover staffs, and credits the resources with at least all that they can do.
"""

import time
from collections import defaultdict

import numpy as np

from gscp_tui.model.diagnosis import wording
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.conflict import Need, minimal_conflict
from gscp_tui.model.diagnosis.counting import near_spelling
from gscp_tui.model.diagnosis.matching import Demand, Matcher, bit_sets, most_demands
from gscp_tui.model.diagnosis.supply import Grades, staffed_groups
from gscp_tui.model.text import counted, listed, shortened

_ANYONE = -1
"""In place of a need: places that only ``min_size`` asks for."""


class GroupProofs:
    def __init__(self, access: Access) -> None:
        self._access, self._instance = access, access.instance
        instance = access.instance
        self._grades = Grades(instance)
        self._staffed = staffed_groups(instance)
        self._needs = self._staffed[instance.need_groups].nonzero()[0]
        self._holders, self._candidates = access.holders(self._grades), access.candidates()
        self._for_needs = np.zeros(instance.m, np.int64)
        """The fewest members that can meet each group's needs."""
        np.maximum.at(self._for_needs, instance.need_groups, instance.counts)
        self._for_needs = np.where(instance.one_role, instance.places, self._for_needs) * self._staffed
        self._min_size = instance.min_size * self._staffed

    def by_counting(self) -> str | None:
        return self._one_need() or self._one_group() or self._one_skill() or self._head_count()

    def by_matching(self) -> str | None:
        instance = self._instance
        matcher = Matcher(instance.max_groups)
        uneven = self._access.is_limited or instance.rules.max_groups is not None
        if uneven and (reason := self._match_each_skill(matcher)):
            return reason
        if instance.rules.one_role is not None or (uneven and instance.rules.min_size is not None):
            return self._match_members(matcher)
        return None

    def by_search(self, seconds: float) -> str | None:
        """Needs of several skills that want the same resources. This one is not instant."""
        if not len(needs := self.conflict(seconds)):
            return None
        return f"{self._in_words(needs)}; and {wording.turn_limit(self._instance)}"

    def conflict(self, seconds: float) -> np.ndarray:
        """Needs that cannot all be met, whatever the sizes, roles and lists; empty if none turn up."""
        instance = self._instance
        needs = self._scarcest(self._needs, (self._holders - instance.counts)[self._needs])
        demands = self._demands(needs, instance.need_groups[needs], instance.counts[needs])
        scarce = [
            Need(each.group, instance.needs.items.item(k), each.candidates, each.places, k)
            for k, each in zip(needs.tolist(), demands, strict=True)
        ]
        found = minimal_conflict(scarce, time.monotonic() + seconds, instance.max_groups)
        return np.array(sorted(need.position for need in found or ()), int)

    def _one_need(self) -> str | None:
        instance, needs = self._instance, self._needs
        short = needs[self._holders[needs] < instance.counts[needs]]
        if not len(short):
            return None
        need = short[self._holders[short].argmin()]
        skill, held = (
            instance.needs.items[need],
            np.bincount(instance.has.items, minlength=len(instance.skills)),
        )
        reason = self._in_words(np.array([need])) + (
            "" if held[skill] else near_spelling(instance, skill, held)
        )
        return reason + self._also_short(reason, instance.needs.items[short], skill)

    def _one_group(self) -> str | None:
        instance = self._instance
        for i in (self._for_needs > instance.max_size).nonzero()[0].tolist():
            needs = np.arange(*instance.needs.start[i : i + 2])
            too_many = needs[instance.counts[needs] > instance.max_size[i]]
            (needed,) = wording.what_is_needed(instance, too_many[:1] if len(too_many) else needs)
            roles = "" if len(too_many) else f", which takes {instance.places[i]:,} members under one_role"
            return f"{needed}{roles}, but its max_size is {instance.max_size[i]:,}"
        for i in (self._min_size > self._candidates).nonzero()[0].tolist():
            return self._in_words(np.zeros(0, int), [i])
        return None

    def _one_skill(self) -> str | None:
        grades, needs = self._grades, self._needs
        supply, demand = grades.balance.supply, grades.balance.demand
        short = (supply < demand).nonzero()[0]
        if not len(short):
            return None
        grade = short[np.lexsort((-short, supply[short]))[0]]
        wanted = grades.of_needs[needs]
        needs = needs[(wanted >= grade) & (wanted < grades.ends[grade]) & (grades.added_places[needs] > 0)]
        reason = self._in_words(needs, tally=(demand[grade], supply[grade]))
        return reason + self._also_short(reason, grades.skills[short], grades.skills[grade])

    def _head_count(self) -> str | None:
        instance, fewest = self._instance, np.maximum(self._for_needs, self._min_size)
        turns = np.minimum(instance.max_groups, self._access.groups_open(fewest > 0))
        if fewest.sum() <= turns.sum():
            return None
        causes = {
            "min_size": (self._min_size > self._for_needs).any(),
            "needs": (self._for_needs >= self._min_size)[fewest > 0].any(),
            "one_role": (instance.one_role & (self._for_needs > 1)).any(),
        }
        able, groups = int(np.count_nonzero(turns)), wording.named(instance.groups, fewest.nonzero()[0])
        if able < instance.n:
            offer = f"only {counted(able, 'resource')} may go there"
        else:
            offer = f"there {'is' if able == 1 else 'are'} only {counted(able, 'resource')}"
        if instance.rules.max_groups is not None:
            offer += f", enough for {turns.sum():,} by max_groups"
        return (
            f"it takes {counted(int(fewest.sum()), 'member')} to staff {groups} "
            f"({', '.join(cause for cause, holds in causes.items() if holds)}), but {offer}"
        )

    def _match_each_skill(self, matcher: Matcher) -> str | None:
        """A need with as many holders as its skill has places is in no Hall set."""
        instance, grades = self._instance, self._grades
        needs = self._needs[grades.added_places[self._needs] > 0]
        skills, places = instance.needs.items[needs], grades.added_places[needs]
        needs = needs[self._holders[needs] < np.bincount(skills, places)[skills]]
        needs = self._scarcest(needs, self._holders[needs] - instance.counts[needs])
        demands = self._demands(needs, instance.need_groups[needs], grades.added_places[needs])
        by_skill = defaultdict(list)
        for k, skill in enumerate(instance.needs.items[needs].tolist()):
            by_skill[skill].append(k)
        for own in by_skill.values():
            if found := matcher.hall_set([demands[k] for k in own]):
                stuck = np.sort(needs[own][found.demands])
                return self._in_words(stuck, tally=(grades.added_places[stuck].sum(), found.fillable))
        return None

    def _match_members(self, matcher: Matcher) -> str | None:
        """Places that each take a member of their own: all roles, and another group's size or one need."""
        instance, needs = self._instance, self._needs
        spare = self._holders - instance.counts
        is_role = instance.one_role[instance.need_groups[needs]]
        others = needs[~is_role & (self._min_size[instance.need_groups[needs]] == 0)]
        others = others[spare[others].argsort(kind="stable")]
        needs = np.append(
            needs[is_role], others[np.unique(instance.need_groups[others], return_index=True)[1]]
        )
        beyond = self._min_size - instance.places * instance.one_role
        sized = (beyond > 0).nonzero()[0]
        groups = np.append(instance.need_groups[needs], sized)
        places = np.append(instance.counts[needs], beyond[sized])
        able = np.append(self._holders[needs], self._candidates[sized])
        needs = np.append(needs, np.full(len(sized), _ANYONE))
        at_risk = (able < places.sum()).nonzero()[0]
        chosen = self._scarcest(at_risk, (able - places)[at_risk])
        found = matcher.hall_set(self._demands(needs[chosen], groups[chosen], places[chosen]))
        if not found:
            return None
        stuck = np.sort(chosen[found.demands])
        is_size = needs[stuck] == _ANYONE
        tally = places[stuck].sum(), found.fillable
        return self._in_words(np.sort(needs[stuck[~is_size]]), groups[stuck[is_size]].tolist(), tally)

    def _scarcest(self, items: np.ndarray, spare: np.ndarray) -> np.ndarray:
        return items[spare.argsort(kind="stable")[: most_demands(self._instance.n)]]

    def _demands(self, needs: np.ndarray, groups: np.ndarray, places: np.ndarray) -> list[Demand]:
        if not len(needs):
            return []
        grades, kinds = np.unique(self._grades.of_needs[needs[needs != _ANYONE]], return_inverse=True)
        holders = self._grades.holders(grades)
        table = np.zeros((len(grades) + 1, self._instance.n), bool)
        table[holders.owners(), holders.items], table[_ANYONE] = True, True
        rows = needs.copy()
        rows[needs != _ANYONE] = kinds
        able = bit_sets(table)
        candidates = [able[row] for row in rows.tolist()]
        if self._access.is_limited:
            distinct, rows = np.unique(groups, return_inverse=True)
            allowed = bit_sets(self._access.of_groups(distinct))
            candidates = [bits & allowed[row] for bits, row in zip(candidates, rows.tolist(), strict=True)]
        return list(map(Demand, groups.tolist(), places.tolist(), candidates))

    def _in_words(
        self, needs: np.ndarray, sized: list[int] | None = None, tally: tuple[int, int] | None = None
    ) -> str:
        """``tally`` is the places of these needs and sizes, and how many of them can be filled."""
        instance, sized = self._instance, sized or []
        groups = np.append(instance.need_groups[needs], np.array(sized, int))
        parts = [wording.joined(wording.what_is_needed(instance, needs, sized))]
        if len(needs):
            reaching = self._access.reaching(instance.need_groups[needs])
            parts.append(wording.who_is_able(self._grades, needs, reaching))
        if sized:
            able = self._access.reaching(np.array(sized)).nonzero()[0]
            who = f"only {wording.named(instance.resources, able)}" if len(able) else "no resource"
            parts.append(f"{who} can join {wording.named(instance.groups, sized)}")
        distinct, times = np.unique(groups, return_counts=True)
        if tally:
            roles = distinct[instance.one_role[distinct] & (times > 1)]
            causes = [wording.turn_limit(instance)] * (len(distinct) > 1)
            causes += [wording.single_roles(instance, roles)] if len(roles) else []
            since = f", since {' and '.join(causes)}" if causes else ""
            parts.append(f"so at most {tally[1]:,} of {counted(tally[0], 'place')} can be filled{since}")
        if len(kept := distinct[instance.skippable[distinct]]):
            parts.append(f"a pin keeps {wording.named(instance.groups, kept)} from being skipped")
        return "; ".join(parts)

    def _also_short(self, reason: str, skills: np.ndarray, told: int) -> str:
        others = [shortened(self._instance.skills[s]) for s in np.unique(skills[skills != told])]
        return f"{'.' * (not reason.endswith('?'))} Also in short supply: {listed(others)}" if others else ""
