"""Plants a cover in a random draw, and changes the draw as little as it can to make that cover hold.

Groups pick their teams greedily, and members are taught what a team still lacks. With rules, counts and roles
that no team could hold are cut, and a required resource that finds no room is required no longer. With times,
a resource's limits give way where nobody else is free.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.generator.booking import Diary, eased, room_in_time
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted

_LOOKED_AT = 64
"""How many resources are compared for one pick."""


def with_a_cover(has: Ragged, needs: Ragged, skills: int) -> Ragged:
    """The resources' skills, plus those that a greedy cover lacks. Takes at least one resource a group.

    Groups pick in turns, so that each has a member before any has two. A need that no free resource can
    meet is taught to the group's newest member.
    """
    holders = has.transposed(skills)
    unread = holders.start[:-1].copy()
    free = np.ones(has.rows, bool)
    anyone = (j for j in range(has.rows) if free[j])
    supply = holders.lengths()
    taught = []
    turns = deque((needs.row(i), -1) for i in range(needs.rows))
    while turns:
        lacking, member = turns.popleft()
        skill = lacking[supply[lacking].argmin()]
        candidates = _free_holders(holders, skill, free, unread)
        if len(candidates) or member < 0:
            member = _most_useful(has, candidates, lacking, skills) if len(candidates) else next(anyone)
            free[member] = False
            supply[has.row(member)] -= 1
            lacking = lacking[~_marked(has.row(member), skills)[lacking]]
        else:
            taught += (member * skills + lacking[supply[lacking] == 0].astype(np.int64)).tolist()
            lacking = lacking[supply[lacking] > 0]
        if len(lacking):
            turns.append((lacking, member))
    cells = np.sort(
        np.concatenate([has.owners().astype(np.int64) * skills + has.items, np.array(taught, int)])
    )
    return Ragged.from_lengths(np.bincount(cells // skills), (cells % skills).astype(np.int32))


def _free_holders(holders: Ragged, skill: int, free: np.ndarray, unread: np.ndarray) -> np.ndarray:
    """The first few. ``unread`` moves past holders that are taken, so that none is looked at for ever."""
    end = holders.start[skill + 1]
    while True:
        window = holders.items[unread[skill] : min(end, unread[skill] + _LOOKED_AT)]
        candidates = window[free[window]]
        if len(candidates) or not len(window):
            return candidates
        unread[skill] += len(window)


def _most_useful(has: Ragged, candidates: np.ndarray, lacking: np.ndarray, skills: int) -> int:
    theirs = has.take(candidates)
    useful = theirs.keep(_marked(lacking, skills)[theirs.items]).lengths()
    return int(candidates[(useful - theirs.lengths() / (skills + 1)).argmax()])  # ties: waste the fewest


def _marked(items: np.ndarray, size: int) -> np.ndarray:
    mask = np.zeros(size, bool)
    mask[items] = True
    return mask


def planted(instance: Instance, rng: np.random.Generator) -> tuple[Instance, Assignment]:
    """The changed instance, and a cover of it. All resources must have the same limits."""
    seats = instance.n * min(int(instance.max_groups[0]), instance.m)
    room = np.minimum(instance.max_size, room_in_time(instance) if instance.is_timed else instance.n)
    if instance.is_timed:
        by_hours = instance.n * int(instance.max_hours[0] // instance.hours.mean())
        seats = min(seats, max(by_hours, int(np.maximum(instance.min_size, 1).sum())))
    sizes = _team_sizes(instance, seats, room)
    instance = _cut_to(instance, sizes)
    picker = (_TimedPicker if instance.is_timed else _Picker)(instance, rng)
    spare, teams = seats - int(sizes.sum()), []
    for i, size in enumerate(sizes.tolist()):
        teams.append(picker.team(i, size, min(size + spare // (instance.m - i), int(room[i]))))
        spare -= len(teams[-1]) - size
    members = Ragged.of(teams)
    who, needs = np.array(picker.lessons, np.int64).reshape(-1, 2).T
    instance = taught(instance, who, instance.needs.items[needs], instance.need_levels[needs])
    instance, cover = _with_required(instance, Assignment.of(members.items, members.owners()))
    return eased(instance, cover) if instance.is_timed else instance, cover


def _team_sizes(instance: Instance, seats: int, room: np.ndarray) -> np.ndarray:
    """What each group's needs and ``min_size`` take; the largest shrink until there are seats for all."""
    least = np.maximum(instance.min_size, 1)
    if least.sum() > seats or least.max() > instance.n:
        raise InputError(
            f"{counted(instance.n, 'resource')} cannot cover {counted(instance.m, 'group')} of at least "
            f"{counted(least.max(), 'member')}; add resources, or raise max groups"
        )
    largest_count = np.maximum.reduceat(instance.counts, instance.needs.start[:-1])
    sizes = np.where(instance.one_role, instance.places, largest_count)
    sizes = sizes.clip(least, room)
    while (excess := sizes.sum() - seats) > 0:
        sizes[(sizes == sizes.max()).nonzero()[0][:excess]] -= 1
    return sizes


def _cut_to(instance: Instance, sizes: np.ndarray) -> Instance:
    groups, first = instance.need_groups, instance.needs.start[instance.need_groups]
    counts, room = instance.counts, sizes[groups]
    beyond_one = np.cumsum(counts - 1) - (counts - 1)
    left = room - instance.needs.lengths()[groups] - (beyond_one - beyond_one[first])
    is_role = instance.one_role[groups]
    counts = np.minimum(counts, np.where(is_role, 1 + left.clip(0), room))
    kept = ~is_role | (np.arange(instance.p) - first < room)
    rules = replace(instance.rules, counts=counts).for_needs(kept)
    return replace(instance, needs=instance.needs.keep(kept), rules=rules)


class _Picker:
    """All take one seat before any takes a second, so a group always finds a resource that it lacks."""

    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        self._instance, self._rng = instance, rng
        self._pool: list[int] = []
        self._need_of = np.full(len(instance.skills), -1)
        self.lessons: list[tuple[int, int]] = []
        """Each is a resource, and a need that it must come to meet."""

    def team(self, group: int, least: int, most: int) -> list[int]:
        instance = self._instance
        needs = np.arange(*instance.needs.start[group : group + 2])
        self._need_of[instance.needs.items[needs]] = np.arange(len(needs))
        lacking = instance.counts[needs]
        met: dict[int, np.ndarray] = {}
        while len(met) < least or (len(met) < most and lacking.any()):
            member, meets = self._pick(group, needs, lacking > 0, met)
            if not instance.one_role[group]:
                lacking = (lacking - meets).clip(0)
            elif lacking.any():
                role = ((lacking > 0) * (1 + meets)).argmax()
                lacking[role] -= 1
                self.lessons.append((member, needs[role]))
            met[member] = meets
        for k in lacking.nonzero()[0]:
            self.lessons += [(j, needs[k]) for j, meets in met.items() if not meets[k]][: lacking[k]]
        self._need_of[instance.needs.items[needs]] = -1
        return list(met)

    def _pick(
        self, group: int, needs: np.ndarray, wanted: np.ndarray, team: dict[int, np.ndarray]
    ) -> tuple[int, np.ndarray]:
        """The most useful of a few, and which of the needs it meets."""
        pool = self._pool = self._pool or self._rng.permutation(self._instance.n).tolist()
        start, places = int(self._rng.integers(len(pool))), []
        for k in range(start - len(pool), start):
            if pool[k] not in team:
                places.append(k)
                if len(places) == _LOOKED_AT:
                    break
        best, meets = self._best(np.array([pool[k] for k in places]), needs, wanted)
        member, pool[places[best]] = pool[places[best]], pool[-1]
        pool.pop()
        return member, meets

    def _best(self, candidates: np.ndarray, needs: np.ndarray, wanted: np.ndarray) -> tuple[int, np.ndarray]:
        instance = self._instance
        held = instance.has.positions(candidates)
        need = self._need_of[instance.has.items[held.items]]
        counts = (need >= 0) & (instance.levels[held.items] >= instance.need_levels[needs[need]])
        meets = np.zeros((len(candidates), len(needs)), bool)
        meets[held.owners()[counts], need[counts]] = True
        best = int((meets & wanted).sum(axis=1).argmax())
        return best, meets[best].copy()


class _TimedPicker(_Picker):
    """Picks among those who are free, and who keep their limits if any do."""

    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        super().__init__(instance, rng)
        self._diary = Diary(instance)

    def _pick(
        self, group: int, needs: np.ndarray, wanted: np.ndarray, team: dict[int, np.ndarray]
    ) -> tuple[int, np.ndarray]:
        ranks = self._diary.ranks(group)
        free = (ranks == ranks.min()).nonzero()[0]
        candidates = self._rng.choice(free, min(len(free), _LOOKED_AT), replace=False)
        best, meets = self._best(candidates, needs, wanted)
        self._diary.book(member := int(candidates[best]), group)
        return member, meets


def taught(instance: Instance, who: np.ndarray, skills: np.ndarray, least: np.ndarray) -> Instance:
    """Each of these resources comes to have the skill beside it, at that level or above."""
    has, width = instance.has, np.int64(len(instance.skills))
    cells = np.append(has.owners() * width + has.items, who * width + skills)
    cells, place = np.unique(cells, return_inverse=True)
    levels = np.ones(len(cells))
    np.maximum.at(levels, place, np.append(instance.levels, least))
    has = Ragged.from_lengths(np.bincount(cells // width), (cells % width).astype(np.int32))
    return replace(instance, has=has, rules=replace(instance.rules, levels=levels))


def _with_required(instance: Instance, cover: Assignment) -> tuple[Instance, Assignment]:
    """Spreads the required resources that no team picked over the groups with room."""
    idle = np.setdiff1d(instance.required.nonzero()[0], cover.resources)
    while len(idle) and (room := instance.max_size - np.bincount(cover.groups, minlength=instance.m)).any():
        each = max(1, len(idle) // int(np.count_nonzero(room)))
        groups = np.arange(instance.m).repeat(np.minimum(room, each))[: len(idle)]
        cover, idle = cover + Assignment.of(idle[: len(groups)], groups), idle[len(groups) :]
    required = instance.required.copy()
    required[idle] = False
    return replace(instance, rules=replace(instance.rules, required=required)), cover
