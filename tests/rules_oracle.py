"""Small seeded instances that mix the rules of gscp/2, and exhaustive search. Shares no code with solvers."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, RULES_OF_GSCP_2, Rule, Rules
from tests.oracle import COST_KINDS


def ruled_instance(seed, most_groups=3, most_resources=7, most_skills=4, rules=RULES_OF_GSCP_2, least=0.0):
    """Each of the rules is in with some chance. ``least`` is the smallest size, as a share of the largest."""
    rng = random.Random(seed)
    m, n, skills = (
        rng.randint(max(1, int(least * most)), most) for most in (most_groups, most_resources, most_skills)
    )
    n = max(n, rng.randint(1, most_resources))
    chance = rng.choice([0.2, 0.4, 0.7])
    used = {rule for rule in rules if rng.random() < chance} | {rng.choice(rules)}
    draw = rng.choice(list(COST_KINDS.values()))

    def some(rule, count, share, value, default):
        return [value() if rule in used and rng.random() < share else default for _ in range(count)]

    def lists(rule):
        count = rng.randint(1, 1 + n // 5) if rule in used and n > 1 else 0
        return Ragged.of([rng.sample(range(n), min(n, rng.choice([2, 2, 3]))) for _ in range(count)])

    supply, demand = rng.uniform(0.4, 0.85), rng.uniform(0.25, 0.7)
    has = Ragged.of([[s for s in range(skills) if rng.random() < supply] for _ in range(n)])
    wanted = [
        [(s, level) for s in range(skills) if rng.random() < demand for level in _need_levels(rng, used)]
        for _ in range(m)
    ]
    needs, min_size = (
        Ragged.of([[s for s, _ in row] for row in wanted]),
        some(Rule.MIN_SIZE, m, 0.5, lambda: rng.randint(1, 3), 0),
    )
    max_size = some(Rule.MAX_SIZE, m, 0.6, lambda: rng.choice([0, 1, 2, 2, 2, 3, 3, 3, 4, 5]), ANY_SIZE)
    pins = [rng.randint(1, m) if rng.random() < 0.3 / n else 0 for _ in range(n)]
    given = Rules(
        levels=some(Rule.LEVEL, len(has.items), 0.8, lambda: rng.choice([0.5, 2, 2.5, 3, 3]), 1),
        need_levels=[level for row in wanted for _, level in row],
        counts=some(Rule.COUNT, len(needs.items), 0.5, lambda: rng.choice([2, 2, 2, 3]), 1),
        min_size=np.minimum(min_size, max_size),
        max_size=max_size,
        max_groups=some(Rule.MAX_GROUPS, n, 0.6, lambda: rng.randint(2, 3), 1),
        required=some(Rule.REQUIRED, n, rng.choice([0.2, 0.5, 1]), lambda: True, False),
        one_role=some(Rule.ONE_ROLE, m, 0.7, lambda: True, False),
        skip_cost=some(Rule.SKIP_COST, m, 0.7, lambda: round(draw(rng) * rng.randint(1, 4), 2), math.inf),
        apart=lists(Rule.APART),
        together=lists(Rule.TOGETHER),
    )
    names = (tuple(f"{kind}{k}" for k in range(count)) for kind, count in (("r", n), ("g", m), ("s", skills)))
    return Instance("test", *names, has, needs, _costs(rng, draw, m, pins), np.array(pins, np.int32), given)


def _need_levels(rng, used):
    return rng.choice([[0], [0], [2], [2.5], [1, 3], [0, 2]]) if Rule.LEVEL in used else [0]


def _costs(rng, draw, m, pins):
    per_pair, forbidden, rows = rng.choice([0, 0.5, 1]), rng.choice([0, 0, 0.2]), []
    for pin in pins:
        row = [math.inf if i + 1 != pin and rng.random() < forbidden else draw(rng) for i in range(m)]
        rows.append(row if rng.random() < per_pair else [draw(rng)])
    costs = Costs(*Ragged.of(rows, np.float64))
    return costs.as_sparse() if rng.random() < 0.25 else costs


class Judge:
    """States the rules on sets of Python objects, one team at a time."""

    def __init__(self, instance):
        self.instance, n, m = instance, instance.n, instance.m
        levels = Ragged(instance.has.start, instance.levels).lists()
        self._level = [dict(zip(*row, strict=True)) for row in zip(instance.has.lists(), levels, strict=True)]
        needs = [
            *zip(
                *(each.tolist() for each in (instance.needs.items, instance.need_levels, instance.counts)),
                strict=True,
            )
        ]
        self._needs = [needs[first:end] for first, end in itertools.pairwise(instance.needs.start.tolist())]
        self._cost = [[_exact(cost) for cost in instance.costs.spread(j, m).tolist()] for j in range(n)]
        self._pinned = [{j for j in range(n) if instance.pins[j] == i + 1} for i in range(m)]
        self._apart, self._together = instance.apart.lists(), instance.together.lists()

    def team(self, i, members):
        """The empty places and the cost; None if the team breaks a rule that even a partial plan keeps."""
        instance, members = self.instance, set(members)
        if (
            len(members) > instance.max_size[i]
            or not self._pinned[i] <= members
            or any(self._cost[j][i] is None for j in members)
            or any(len(members.intersection(names)) > 1 for names in self._apart)
            or any(0 < len(members.intersection(names)) < len(names) for names in self._together)
        ):
            return None
        able = [
            ({j for j in members if skill in self._level[j] and self._level[j][skill] >= least}, count)
            for skill, least, count in self._needs[i]
        ]
        if instance.one_role[i]:  # by Hall's theorem, the largest deficiency of a set of needs
            missing = max(
                sum(count for _, count in part) - len(set().union(*(who for who, _ in part)))
                for size in range(len(able) + 1)
                for part in itertools.combinations(able, size)
            )
        else:
            missing = sum(max(0, count - len(who)) for who, count in able)
        missing += max(0, int(instance.min_size[i]) - len(members))
        if missing and not members and instance.skip_cost[i] < math.inf:
            return 0, _exact(float(instance.skip_cost[i]))
        return missing, sum(self._cost[j][i] for j in members)

    def plan(self, teams):
        """As ``team``, for a list of members for each group."""
        instance, parts = self.instance, [self.team(i, team) for i, team in enumerate(teams)]
        used = [sum(team.count(j) for team in teams) for j in range(instance.n)]
        if None in parts or any(len(set(team)) < len(team) for team in teams):
            return None
        if not all(instance.required[j] <= used[j] <= instance.max_groups[j] for j in range(instance.n)):
            return None
        return sum(missing for missing, _ in parts), sum(cost for _, cost in parts)

    def best(self, partial=False):
        """The fewest empty places and then the least cost, over all assignments; None if there is none."""
        instance, n = self.instance, self.instance.n
        subsets = [team for size in range(n + 1) for team in itertools.combinations(range(n), size)]
        states = {sum(7 - min(int(most), 7) << 4 * j for j, most in enumerate(instance.max_groups)): (0, 0)}
        (unused,), overflow = states, sum(8 << 4 * j for j in range(n))
        for i in range(instance.m):
            values = ((sum(1 << 4 * j for j in team), self.team(i, team)) for team in subsets)
            teams = [(step, value) for step, value in values if value and (partial or not value[0])]
            after = {}
            for state, (missing, cost) in states.items():
                for step, (more_missing, more_cost) in teams:
                    if not (reached := state + step) & overflow:
                        value = missing + more_missing, cost + more_cost
                        after[reached] = min(value, after.get(reached, value))
            states = after
        required = instance.required.nonzero()[0].tolist()
        placed = (
            value for state, value in states.items() if all(state - unused >> 4 * j & 15 for j in required)
        )
        return min(placed, default=None)


def _exact(cost):
    return None if cost == math.inf else int(cost) if cost.is_integer() else Fraction(repr(cost))


def all_covers(instance):
    """Each cover, as a team for each group, with its exact cost."""
    judge, n = Judge(instance), instance.n
    subsets = [team for size in range(n + 1) for team in itertools.combinations(range(n), size)]
    most, covers = instance.max_groups.tolist(), {(): 0}
    for i in range(instance.m):
        teams = [(team, value[1]) for team in subsets if (value := judge.team(i, team)) and not value[0]]
        longer = {}
        for earlier, paid in covers.items():
            full = {j for j in range(n) if sum(j in each for each in earlier) >= most[j]}
            longer |= {(*earlier, team): paid + cost for team, cost in teams if full.isdisjoint(team)}
        covers = longer
    required = set(instance.required.nonzero()[0].tolist())
    return {teams: cost for teams, cost in covers.items() if required <= set().union(*teams)}


def irredundant(instance, covers):
    """Those that no resource can leave with its companions, short of leaving a group to be skipped."""
    block = instance.blocks.tolist()

    def smaller(teams):
        for i, team in enumerate(teams):
            for j in team:
                rest = tuple(k for k in team if block[k] != block[j])
                if rest or not instance.skippable[i]:
                    yield (*teams[:i], rest, *teams[i + 1 :])

    return {
        teams: cost for teams, cost in covers.items() if not any(each in covers for each in smaller(teams))
    }


def assert_keeps_rules(judge, result, best, partial=False, same=lambda cost, exact: cost == float(exact)):
    """Checks all that a result claims, given ``judge.best(partial)``."""
    instance, has_cover = judge.instance, best is not None and best[0] == 0
    if result.status == "infeasible":
        assert not has_cover and result.reason
    if result.bound is not None and has_cover:
        assert result.bound <= float(best[1]) or same(result.bound, best[1])
    if result.assignment is None:
        assert result.status in ("infeasible", "unknown")
        return
    teams = [
        [instance.resources.index(name) for name in result.assignment[group]] for group in instance.groups
    ]
    missing, cost = value = judge.plan(teams)
    assert result.cost == float(cost) and value >= best
    assert (missing == 0) == (result.status in ("optimal", "feasible")) and (partial or not missing)
    if result.status == "optimal":
        assert result.cost == result.bound and same(result.cost, best[1])
    if partial and instance.uses:
        assert sum(entry["missing"] for entries in result.lacking.values() for entry in entries) == missing
    left_empty = [instance.groups[i] for i, team in enumerate(teams) if not team and instance.skippable[i]]
    assert result.skipped == (None if instance.rules.skip_cost is None else left_empty)
    for i, team in enumerate(teams):
        for j in team if len(team) > instance.skippable[i] else ():
            fewer = judge.plan([*teams[:i], [k for k in team if k != j], *teams[i + 1 :]])
            assert fewer is None or fewer[0] > missing, "a redundant resource is left in"
