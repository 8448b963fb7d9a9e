"""Proofs that the groups' places cannot all be filled, under the rules of ``gscp/2``.

Each counts only groups that every cover staffs, and credits the resources with at least all that they can do.
"""

import time
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from gscp_tui.model.diagnosis import wording
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.conflict import Need, minimal_conflict
from gscp_tui.model.diagnosis.counting import near_spelling
from gscp_tui.model.diagnosis.matching import Demand, Matcher, bit_sets, most_demands
from gscp_tui.model.diagnosis.supply import Grades, staffed_groups
from gscp_tui.model.text import counted, listed, shortened

ANYONE = -1
"""In place of a need: places that only ``min_size`` asks for."""


class Places(NamedTuple):
    """Each row is some places of one group, with the number of resources that are able to fill them."""

    needs: np.ndarray
    groups: np.ndarray
    counts: np.ndarray
    able: np.ndarray

    def take(self, rows: np.ndarray | list[int]) -> "Places":
        return Places(*(column[rows] for column in self))


class GroupProofs:
    def __init__(self, access: Access) -> None:
        self._access, self._instance = access, access.instance
        instance = access.instance
        self.grades = Grades(instance)
        self._staffed = staffed_groups(instance)
        self._needs = self._staffed[instance.need_groups].nonzero()[0]
        self._holders, self._candidates = access.holders(self.grades), access.candidates()
        self._for_needs = np.zeros(instance.m, np.int64)
        """The fewest members that can meet each group's needs."""
        np.maximum.at(self._for_needs, instance.need_groups, instance.counts)
        self._for_needs = np.where(instance.one_role, instance.places, self._for_needs) * self._staffed
        self._min_size = instance.min_size * self._staffed
        self.fewest_members = np.maximum(self._for_needs, self._min_size)
        self._shares_out = access.stated is instance or bool((instance.max_groups < instance.m).any())
        """Whether ``max_groups`` may make the groups compete for resources."""

    def each_alone(self) -> str | None:
        return self._one_need() or self._one_group()

    def by_counting(self) -> str | None:
        return self._one_skill() or self._head_count()

    def by_matching(self) -> str | None:
        instance = self._instance
        matcher = Matcher(instance.max_groups)
        uneven = self._shares_out and (self._access.is_limited or instance.rules.max_groups is not None)
        if uneven and (reason := self._match_each_skill(matcher)):
            return reason
        if instance.rules.one_role is not None or (uneven and instance.rules.min_size is not None):
            return self._match_members(matcher)
        return None

    def by_search(self, seconds: float) -> str | None:
        """Needs of several skills that want the same resources. This one is not instant."""
        if not self._shares_out or not len(needs := self.conflict(seconds)):
            return None
        return f"{self._in_words(needs)}; and {wording.turn_limit(self._instance)}"

    def conflict(self, seconds: float) -> np.ndarray:
        """Needs that cannot all be met, whatever the sizes, roles and lists; empty if none turn up."""
        instance = self._instance
        needs = self._scarcest(self._needs, (self._holders - instance.counts)[self._needs])
        demands = self.demands(self._places(needs, instance.counts))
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
        skill, stated = instance.needs.items[need], self._access.stated
        held = np.bincount(stated.has.items, minlength=len(stated.skills))
        reason = self._in_words(np.array([need]))
        if skill < len(held) and not held[skill]:
            reason += near_spelling(stated, skill, held)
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
        grades, needs = self.grades, self._needs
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
        instance, fewest = self._instance, self.fewest_members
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
        instance, grades = self._instance, self.grades
        needs = self._needs[grades.added_places[self._needs] > 0]
        skills, places = instance.needs.items[needs], grades.added_places[needs]
        needs = needs[self._holders[needs] < np.bincount(skills, places)[skills]]
        needs = self._scarcest(needs, self._holders[needs] - instance.counts[needs])
        demands = self.demands(self._places(needs, grades.added_places))
        by_skill = defaultdict(list)
        for k, skill in enumerate(instance.needs.items[needs].tolist()):
            by_skill[skill].append(k)
        for own in by_skill.values():
            if found := matcher.hall_set([demands[k] for k in own]):
                stuck = np.sort(needs[own][found.demands])
                return self._in_words(stuck, tally=(grades.added_places[stuck].sum(), found.fillable))
        return None

    def places_by_skill(self) -> Places:
        """Within a group, the places of one skill each take a member of their own."""
        return self._places(self._needs[self.grades.added_places[self._needs] > 0], self.grades.added_places)

    def places_of_members(self) -> Places:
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
        for_size = Places(np.full(len(sized), ANYONE), sized, beyond[sized], self._candidates[sized])
        return Places(*map(np.append, self._places(needs, instance.counts), for_size))

    def _places(self, needs: np.ndarray, counts: np.ndarray) -> Places:
        return Places(needs, self._instance.need_groups[needs], counts[needs], self._holders[needs])

    def _match_members(self, matcher: Matcher) -> str | None:
        places = self.places_of_members()
        in_group = np.bincount(places.groups, places.counts)[places.groups]
        at_risk = (places.able < (places.counts.sum() if self._shares_out else in_group)).nonzero()[0]
        chosen = self._scarcest(at_risk, (places.able - places.counts)[at_risk])
        if not (found := matcher.hall_set(self.demands(places.take(chosen)))):
            return None
        needs, groups, counts, _ = places.take(np.sort(chosen[found.demands]))
        tally = counts.sum(), found.fillable
        return self._in_words(np.sort(needs[needs != ANYONE]), groups[needs == ANYONE].tolist(), tally)

    def _scarcest(self, items: np.ndarray, spare: np.ndarray) -> np.ndarray:
        return items[spare.argsort(kind="stable")[: most_demands(self._instance.n)]]

    def demands(self, places: Places) -> list[Demand]:
        if not len(places.needs):
            return []
        candidates = bit_sets(self.holders_of(places))
        if self._access.is_limited:
            distinct, rows = np.unique(places.groups, return_inverse=True)
            allowed = bit_sets(self._access.of_groups(distinct))
            candidates = [bits & allowed[row] for bits, row in zip(candidates, rows.tolist(), strict=True)]
        return list(map(Demand, places.groups.tolist(), places.counts.tolist(), candidates))

    def holders_of(self, places: Places) -> np.ndarray:
        """For each row, a mask of the resources that meet its need, whether they may join or not."""
        rows, is_need = places.needs.copy(), places.needs != ANYONE
        grades, rows[is_need] = np.unique(self.grades.of_needs[rows[is_need]], return_inverse=True)
        holders = self.grades.holders(grades)
        table = np.zeros((len(grades) + 1, self._instance.n), bool)
        table[holders.owners(), holders.items], table[ANYONE] = True, True
        return table[rows]

    def _in_words(
        self, needs: np.ndarray, sized: list[int] | None = None, tally: tuple[int, int] | None = None
    ) -> str:
        """``tally`` is the places of these needs and sizes, and how many of them can be filled."""
        instance, stated, sized = self._instance, self._access.stated, sized or []
        groups = np.append(instance.need_groups[needs], np.array(sized, int))
        parts = [wording.joined(wording.what_is_needed(instance, needs, sized))]
        if len(needs):
            reaching = self._access.reaching(instance.need_groups[needs])
            parts.append(wording.who_is_able(self.grades, needs, reaching, stated))
        if sized:
            able = self._access.reaching(np.array(sized)).nonzero()[0]
            who = f"only {wording.named(instance.resources, able)}" if len(able) else "no resource"
            parts.append(f"{who} can join {wording.named(instance.groups, sized)}")
            if stated is not instance:
                others = np.setdiff1d(np.arange(instance.n), able)
                parts += wording.who_is_barred(stated, [(i, others) for i in sized[: wording.MOST_SPELT_OUT]])
        distinct, times = np.unique(groups, return_counts=True)
        if tally:
            roles = distinct[instance.one_role[distinct] & (times > 1)]
            causes = [wording.turn_limit(instance)] * (len(distinct) > 1 and self._shares_out)
            causes += [wording.single_roles(instance, roles)] if len(roles) else []
            since = f", since {' and '.join(causes)}" if causes else ""
            parts.append(f"so at most {tally[1]:,} of {counted(tally[0], 'place')} can be filled{since}")
        parts += wording.every_member(stated, distinct) + wording.kept_by_pins(instance, distinct)
        return wording.at_moment(stated, distinct, "; ".join(parts))

    def _also_short(self, reason: str, skills: np.ndarray, told: int) -> str:
        others = [shortened(self._instance.skills[s]) for s in np.unique(skills[skills != told])]
        return f"{'.' * (not reason.endswith('?'))} Also in short supply: {listed(others)}" if others else ""
