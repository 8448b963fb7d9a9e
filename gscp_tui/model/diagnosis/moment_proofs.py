"""Proofs that too few resources are free at one moment: Hall's theorem on groups that all overlap.

Groups also exclude each other where they overlap once each is lengthened by a resource's rest.
"""

import numpy as np

from gscp_tui.model.diagnosis import wording
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.group_proofs import ANYONE, GroupProofs, Places
from gscp_tui.model.diagnosis.matching import Matcher, most_demands
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.sets import distinct
from gscp_tui.model.text import counted

_MOST_RESTS = 3
_MOST_ENTRIES = 150_000
_MOST_MATCHINGS = 100
"""These three limit the work, so that the check is not felt. The busiest moments come first."""
_MOST_CLAUSES = 2


class MomentProofs:
    def __init__(self, access: Access, groups: GroupProofs) -> None:
        self._access, self._stated, self._groups = access, access.stated, groups

    def first(self) -> str | None:
        stated = self._stated
        if np.count_nonzero(stated.has_times) < 2:
            return None
        by_skill, members = self._groups.places_by_skill(), self._groups.places_of_members()
        places = Places(*map(np.append, by_skill, members))
        skills = self._access.instance.needs.items[by_skill.needs]
        kinds = np.append(skills, np.full(len(members.needs), len(self._access.instance.skills)))
        timed = stated.has_times[places.groups].nonzero()[0]
        timed = timed[places.able[timed].argsort(kind="stable")]
        rests, shares = np.unique(stated.rest[stated.rest > 0], return_counts=True)
        for rest in [0, *np.sort(rests[(-shares).argsort(kind="stable")[:_MOST_RESTS]]).tolist()]:
            if len(timed) and (reason := self._matched(places.take(timed), kinds[timed], rest)):
                return reason
        return None

    def _matched(self, places: Places, kinds: np.ndarray, rest: int) -> str | None:
        """Places of one kind each take a member of their own. They come with the fewest candidates first."""
        stated = self._stated
        matcher = Matcher(np.where(stated.rest >= rest, 1, stated.max_groups), share=0.25)
        for rows in self._at_risk(places, kinds, rest):
            if matcher.is_spent:
                break
            if found := matcher.hall_set(self._groups.demands(places.take(rows))):
                return self._in_words(places.take(rows[found.demands]), found.fillable, rest)
        return None

    def _at_risk(self, places: Places, kinds: np.ndarray, rest: int) -> list[np.ndarray]:
        """Sets of places of one kind and moment, which might not all be filled in the order given."""
        present = _overlapping(self._stated.start[places.groups], self._stated.end[places.groups] + rest)
        rows = present.owners()
        keys = kinds[rows].astype(np.int64) * len(kinds) + present.items
        order = keys.argsort(kind="stable")
        rows, keys = rows[order], keys[order]
        first, counts = keys.searchsorted(keys), places.counts[rows]
        taken = counts.cumsum()
        short = (places.able[rows] < taken - (taken - counts)[first]).nonzero()[0]
        last = short[np.diff(keys[short], append=-1) != 0][:_MOST_MATCHINGS]
        return [rows[first[k] : k + 1][: most_demands(self._stated.n)] for k in last]

    def _in_words(self, stuck: Places, fillable: int, rest: int) -> str:
        stated, access, groups = self._stated, self._access, distinct(stuck.groups)
        holders = self._groups.holders_of(stuck)
        is_open = access.of_groups(groups)[groups.searchsorted(stuck.groups)]
        free = (holders & is_open).any(axis=0)
        who = wording.subject(stated, free.nonzero()[0], "is", "are")
        when = wording.shared_moment(stated, groups) or wording.period(stated, groups)
        text = f"{when}, {self._needed(stuck)}, and only {who} free"
        if rest and len(resting := (free & (stated.rest >= rest)).nonzero()[0]):
            who = wording.subject(stated, resting, "can", "can each")
            text += f"; with {wording.hours(rest)} of rest, {who} take only one of these groups"
        if (stuck.counts > 1).any() or len(stuck.counts) != len(groups) or fillable != free.sum():
            text += f"; so at most {fillable:,} of {counted(stuck.counts.sum(), 'place')} can be filled"
        roles = groups[stated.one_role[groups] & (np.bincount(stuck.groups)[groups] > 1)]
        notes = [wording.single_roles(stated, roles)] if len(roles) else []
        absent = (row.nonzero()[0] for row in (holders & ~free)[: wording.MOST_NEEDS_TOLD])
        notes += wording.who_is_barred(stated, zip(stuck.groups.tolist(), absent, strict=False))
        notes += wording.kept_by_pins(stated, groups)
        return text + (f"; {wording.joined(notes)}" if notes else "")

    def _needed(self, stuck: Places) -> str:
        """Group by group, or summed up where they ask for many different things."""
        instance, grades = self._access.instance, self._groups.grades
        needs, sized = np.sort(stuck.needs[stuck.needs != ANYONE]), stuck.groups[stuck.needs == ANYONE]
        clauses = wording.what_is_needed(instance, needs, np.sort(sized).tolist())
        if len(clauses) <= _MOST_CLAUSES:
            return "; ".join(clauses)
        what = counted(stuck.counts.sum(), "member")
        if not len(sized) and len(distinct(instance.needs.items[needs])) == 1:
            lowest = grades.of_needs[needs].min()
            what += f" with {wording.at_level(instance, grades.skills[lowest], grades.levels[lowest])}"
        return f"{wording.named(instance.groups, distinct(stuck.groups))} need {what} between them"


def _overlapping(start: np.ndarray, end: np.ndarray) -> Ragged:
    """For each interval, the numbers of the maximal cliques that it is in. Each is met at some start."""
    begun, ended = np.sort(start), np.sort(end)
    moments = distinct(begun[begun.searchsorted(ended) - 1])
    sizes = begun.searchsorted(moments, "right") - ended.searchsorted(moments, "right")
    busiest = (-sizes).argsort(kind="stable")
    moments = np.sort(moments[busiest[: 1 + sizes[busiest].cumsum().searchsorted(_MOST_ENTRIES)]])
    first = moments.searchsorted(start)
    return Ragged.ranges(first, moments.searchsorted(end) - first)
