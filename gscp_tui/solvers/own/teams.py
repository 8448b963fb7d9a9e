"""One individual as linked lists of team members, under every rule that genes can express.

Groups go by their genes here: record 0 stands for "in no group".
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import inline, inner
from gscp_tui.solvers.presolve.levels import levels_as_skills

NOBODY = -1

_RESOURCE = np.dtype(
    [(name, "i4") for name in ("gene", "next", "previous", "seat", "pin", "required")]
    + [(name, "i4") for name in ("leader", "companion", "block_size", "block_pin", "block_required")]
)
"""``companion`` is the next in the ring of those that must be together, and ``leader`` the first of them."""
_GROUP = np.dtype(
    [
        (name, "i8")
        for name in ("first", "size", "min_size", "max_size", "one_role", "seen", "queued", "queue")
    ]
    + [("missing", "i8"), ("cost", "f8"), ("skip_cost", "f8")]
)
"""``missing`` and ``cost`` are as of the last move that was kept. ``queue`` only borrows these records."""
_SKILL = np.dtype([(name, "i8") for name in ("needed", "left", "reached", "via")])
_MOVE = np.dtype([("resource", "i4"), ("gene", "i4")])
_RANKED = np.dtype([("cost", "f8"), ("resource", "i8")])
_TALLY = np.dtype([(name, "i8") for name in ("team", "stamp", "moves", "unplaced")] + [("dearest", "f8")])


class Teams(NamedTuple):
    has: Ragged
    holders: Ragged
    needs: Ragged
    counts: np.ndarray
    costs: Costs
    apart: Ragged
    """Each resource's lists."""
    resource: np.ndarray
    group: np.ndarray
    skill: np.ndarray
    """``needed`` is ``tally.team`` for the needs of the team last assessed; ``left``: their empty places."""
    listed: np.ndarray
    """``tally.team`` for the lists of ``apart`` that have a member in that team."""
    moves: np.ndarray
    """What to undo: each resource that was moved, and its gene before."""
    ranked: np.ndarray
    tally: np.ndarray
    rng: np.ndarray


def teams_of(instance: Instance, rng: np.ndarray) -> Teams:
    n, (has, needs, skills), blocks = instance.n, levels_as_skills(instance), instance.blocks
    resource, group, tally = np.zeros(n, _RESOURCE), np.zeros(instance.m + 1, _GROUP), np.zeros(1, _TALLY)
    resource["pin"], resource["required"] = instance.pins, instance.required
    resource["leader"], resource["block_size"] = blocks, instance.block_sizes
    order = blocks.argsort(kind="stable")
    after = np.roll(order, -1)
    resource["companion"][order] = np.where(blocks[after] == blocks[order], after, blocks[order])
    for name in ("pin", "required"):
        of_block = np.zeros(n, np.int32)
        np.maximum.at(of_block, blocks, resource[name])
        resource[f"block_{name}"] = of_block[blocks]
    for name in ("min_size", "max_size", "one_role"):
        group[name][1:] = getattr(instance, name)
    group["skip_cost"] = np.append(np.inf, np.where(instance.skippable, instance.skip_cost, np.inf))
    tally["dearest"] = instance.costs.dearest or 1.0
    return Teams(
        *(has, has.transposed(skills), needs, instance.counts, instance.costs, instance.apart.transposed(n)),
        *(resource, group, np.zeros(skills, _SKILL), np.zeros(instance.apart.rows, np.int64)),
        *(np.zeros(8 * n + 8, _MOVE), np.zeros(n, _RANKED), tally, rng),
    )


@inner
def load(teams: Teams, genes: np.ndarray) -> None:
    for gene in range(len(teams.group)):
        teams.group[gene].first, teams.group[gene].size = NOBODY, 0
    teams.tally[0].unplaced = teams.tally[0].moves = 0
    for j in range(len(genes)):
        _link(teams, j, genes[j])


@inline
def _link(teams: Teams, j: int, gene: int) -> None:
    resource, group = teams.resource[j], teams.group[gene]
    resource.gene, resource.previous, resource.next = gene, NOBODY, group.first
    if group.first != NOBODY:
        teams.resource[group.first].previous = j
    group.first, group.size = j, group.size + 1
    teams.tally[0].unplaced += resource.required * (gene == 0)


@inner
def _relink(teams: Teams, j: int, gene: int) -> None:
    resource, group = teams.resource[j], teams.group[teams.resource[j].gene]
    if resource.previous == NOBODY:
        group.first = resource.next
    else:
        teams.resource[resource.previous].next = resource.next
    if resource.next != NOBODY:
        teams.resource[resource.next].previous = resource.previous
    group.size -= 1
    teams.tally[0].unplaced -= resource.required * (resource.gene == 0)
    _link(teams, j, gene)


@inner
def move(teams: Teams, j: int, gene: int) -> None:
    """Moves a resource, and its companions with it."""
    tally = teams.tally[0]
    for _ in range(teams.resource[j].block_size):
        teams.moves[tally.moves].resource, teams.moves[tally.moves].gene = j, teams.resource[j].gene
        tally.moves += 1
        _relink(teams, j, gene)
        j = int64(teams.resource[j].companion)


@inner
def undo(teams: Teams, moves: int) -> None:
    """Goes back to when this many moves were made."""
    tally = teams.tally[0]
    while tally.moves > moves:
        tally.moves -= 1
        _relink(teams, int64(teams.moves[tally.moves].resource), int64(teams.moves[tally.moves].gene))


@inner
def assess(teams: Teams, gene: int) -> tuple[int, int, float]:
    """A team's empty places, its broken rules, and its members' cost. A forbidden pair is a broken rule."""
    group, tally, has, skill = teams.group[gene], teams.tally[0], teams.has, teams.skill
    tally.team += 1
    first, end = teams.needs.start[gene - 1], teams.needs.start[gene]
    for need in range(first, end):
        skill[teams.needs.items[need]].needed, skill[teams.needs.items[need]].left = (
            tally.team,
            teams.counts[need],
        )
    broken, cost, j = max(group.size - group.max_size, 0), 0.0, group.first
    while j != NOBODY:
        price = pair_cost(teams.costs, j, gene - 1)
        broken, cost = broken + (price == np.inf), cost + (price if price < np.inf else 0.0)
        for k in range(teams.apart.start[j], teams.apart.start[j + 1]):
            broken += teams.listed[teams.apart.items[k]] == tally.team
            teams.listed[teams.apart.items[k]] = tally.team
        if group.one_role:
            _seat(teams, group.first, j)
        else:
            for k in range(has.start[j], has.start[j + 1]):
                skill[has.items[k]].left -= 1
        j = int64(teams.resource[j].next)
    empty = max(group.min_size - group.size, 0)
    for need in range(first, end):
        empty += max(skill[teams.needs.items[need]].left, 0)
    return empty, broken, cost


@inner
def score_team(teams: Teams, gene: int) -> tuple[int, float]:
    """What a team misses and costs, where an empty one may be skipped."""
    if teams.group[gene].size == 0 and teams.group[gene].skip_cost < np.inf:
        return 0, teams.group[gene].skip_cost
    empty, broken, cost = assess(teams, gene)
    return empty + broken, cost


@inner
def score_all(teams: Teams) -> tuple[int, float]:
    missing, cost = teams.tally[0].unplaced, 0.0
    for gene in range(1, len(teams.group)):
        group = teams.group[gene]
        group.missing, group.cost = score_team(teams, gene)
        missing, cost = missing + group.missing, cost + group.cost
    for j in range(len(teams.resource)):
        resource = teams.resource[j]
        missing += resource.pin != 0 and resource.pin != resource.gene
        missing += resource.gene != teams.resource[resource.leader].gene
    return missing, cost


@inner
def _seat(teams: Teams, first: int, newcomer: int) -> None:
    """Gives a member a role if those before it can move over to make room: one augmenting path (Kuhn)."""
    tally, has, skill, resource = teams.tally[0], teams.has, teams.skill, teams.resource
    tally.stamp += 1
    resource[newcomer].seat, j, grown = NOBODY, newcomer, False
    while True:
        if j == newcomer or (resource[j].seat != NOBODY and skill[resource[j].seat].reached == tally.stamp):
            for k in range(has.start[j], has.start[j + 1]):
                place = int64(has.items[k])
                if skill[place].needed == tally.team and skill[place].reached != tally.stamp:
                    skill[place].reached, skill[place].via, grown = tally.stamp, j, True
                    if skill[place].left > 0:
                        skill[place].left -= 1
                        while place != NOBODY:
                            mover = resource[skill[place].via]
                            mover.seat, place = place, int64(mover.seat)
                        return
        if j == newcomer and not grown:
            return
        j, grown = (first, False) if j == newcomer else (int64(resource[j].next), grown)
