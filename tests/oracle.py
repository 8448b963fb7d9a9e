"""Small seeded instances and exhaustive search, sharing no code with the solvers."""

import math
import random
from fractions import Fraction

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged

COST_KINDS = {
    "whole": lambda rng: rng.randint(0, 1000),
    "ties": lambda rng: rng.randint(0, 3),
    "unit": lambda rng: 1,
    "decimal": lambda rng: rng.randint(0, 500) / 100,
    "fives": lambda rng: 5 * rng.randint(1, 20),
    "huge": lambda rng: 10**9 + rng.randint(0, 3),
}


def build(has, needs, costs, pins=None):
    """An instance from lists of skill indices. A cost is a number, or a list where None forbids."""
    rows = [[math.inf if c is None else c for c in row] if isinstance(row, list) else [row] for row in costs]
    skills = 1 + max((s for row in [*has, *needs] for s in row), default=-1)
    return Instance(
        name="test",
        resources=tuple(f"r{j}" for j in range(len(has))),
        groups=tuple(f"g{i}" for i in range(len(needs))),
        skills=tuple(f"s{s}" for s in range(skills)),
        has=Ragged.of(has),
        needs=Ragged.of(needs),
        costs=Costs(*Ragged.of(rows, np.float64)),
        pins=np.array(pins or [0] * len(has), np.int32),
    )


def small_instance(seed, most_groups=4, most_resources=9, most_skills=6):
    """Mixes every cost kind with forbidden pairs, pins, empty groups and infeasible draws."""
    rng = random.Random(seed)
    m, skills = rng.randint(1, most_groups), rng.randint(1, most_skills)
    n = rng.randint(min(m, most_resources), most_resources)
    draw = rng.choice(list(COST_KINDS.values()))
    supply, demand = rng.uniform(0.3, 0.7), rng.uniform(0.3, 0.9)
    per_pair, forbidden, pinned = rng.choice([0, 0.5, 1]), rng.choice([0, 0, 0.25]), rng.choice([0, 0, 0.15])
    has = [[s for s in range(skills) if rng.random() < supply] for _ in range(n)]
    needs = [[s for s in range(skills) if rng.random() < demand] for _ in range(m)]
    costs, pins = [], []
    for _ in range(n):
        pin = rng.randint(1, m) if rng.random() < pinned else 0
        row = [None if i + 1 != pin and rng.random() < forbidden else draw(rng) for i in range(m)]
        costs.append(row if rng.random() < per_pair else draw(rng))
        pins.append(pin)
    return build(has, needs, costs, pins)


def knotty(seed):
    """Small enough for exhaustive search, and often with a fractional LP: every resource has two skills."""
    rng = random.Random(seed)
    has = [rng.sample(range(5), 2) for _ in range(rng.randint(6, 8))]
    draw = COST_KINDS[rng.choice(["whole", "whole", "ties", "huge", "decimal"])]
    costs = [[draw(rng) for _ in range(3)] if seed % 3 else draw(rng) for _ in has]
    return build(has, [rng.sample(range(5), 3) for _ in range(3)], costs)


def _cost(instance, j, i):
    row = instance.costs.row(j).tolist()
    value = row[i] if len(row) > 1 else row[0]
    return None if value == math.inf else Fraction(repr(value))


def optimum(instance):
    """The least cost over all assignments, or None. Assignments that cover the same needs are merged."""
    needs = [(i, s) for i in range(instance.m) for s in instance.needs.row(i).tolist()]
    cheapest = {0: Fraction(0)}
    for j in range(instance.n):
        skills, pin = set(instance.has.row(j).tolist()), int(instance.pins[j])
        after = {} if pin else dict(cheapest)
        for i in [pin - 1] if pin else range(instance.m):
            if (cost := _cost(instance, j, i)) is not None:
                brings = sum(1 << k for k, (group, s) in enumerate(needs) if group == i and s in skills)
                for covered, total in cheapest.items():
                    if total + cost < after.get(covered | brings, math.inf):
                        after[covered | brings] = total + cost
        cheapest = after
    best = cheapest.get((1 << len(needs)) - 1)
    return None if best is None else float(best)


def assert_sound(instance, result, best):
    """Checks all that a result claims, given the true optimum (None where no cover exists)."""
    if result.status == "infeasible":
        assert best is None and result.reason
    if result.bound is not None and best is not None:
        assert result.bound <= best
    assert (result.assignment is not None) == (result.status in ("optimal", "feasible"))
    if result.assignment is None:
        return
    index = {name: j for j, name in enumerate(instance.resources)}
    teams = [[index[name] for name in result.assignment[group]] for group in instance.groups]
    assert len({j for team in teams for j in team}) == sum(map(len, teams))
    assert all(j in teams[pin - 1] for j, pin in enumerate(instance.pins) if pin)
    for i, team in enumerate(teams):
        needed = set(instance.needs.row(i).tolist())
        assert needed <= {s for j in team for s in instance.has.row(j).tolist()}
        for j in team:
            others = {s for k in team if k != j for s in instance.has.row(k).tolist()}
            assert instance.pins[j] or not needed <= others, "a redundant resource is left in"
    assert result.cost == float(sum(_cost(instance, j, i) for i, team in enumerate(teams) for j in team))
    assert result.cost >= best
    if result.status == "optimal":
        assert result.cost == result.bound == best


def finished(work):
    """What a generator returns."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value
