"""Instances with numbers that strain floating point, and a check of every claim in exact arithmetic."""

import math
import random
from dataclasses import replace

import numpy as np

from gscp_tui.model.rules import MAX_COUNT
from tests.rules_oracle import all_covers, assert_keeps_rules, irredundant

_SMALL = [
    lambda rng: rng.randint(0, 200),
    lambda rng: rng.randint(0, 20_000) / 100,
    lambda rng: round(rng.uniform(20, 200), rng.choice([0, 0, 4])),
    lambda rng: float(f"{rng.randint(1, 99)}e-6"),
    lambda rng: rng.randint(1, 99) * 1e-6,  # as a program leaves it, with noise in the last digit
    lambda rng: rng.randint(1, 30) / rng.choice([3, 7]),
    lambda rng: rng.uniform(0, 100),
]
_HUGE = [
    lambda rng: 1e12,
    lambda rng: 1e9,
    lambda rng: rng.choice([1e12, 999_999_999_999, 1e9, 5e11, 99_999_999]),
    lambda rng: 1e12 - rng.randint(0, 300) / 100,
    lambda rng: rng.randint(10**10, 10**14) / 100,
    lambda rng: rng.uniform(1e6, 1e12),
    lambda rng: min(float(f"{10 ** rng.uniform(-6, 12):.2e}"), 1e12),
]


def extreme(instance, seed):
    """The instance with costs from 1e-6 to 1e12, and now and then a count or a size of up to a million."""
    rng = random.Random(seed)
    small, huge, share = rng.choice(_SMALL), rng.choice(_HUGE), rng.choice([0, 0, 0.15, 0.15, 0.5, 1])

    def drawn(values, share):
        return np.array(
            [v if v == math.inf else (huge if rng.random() < share else small)(rng) for v in values], float
        )

    def raised(values, allowed):
        big = rng.choice([9, 1000, MAX_COUNT])
        return [
            big - rng.randint(0, 2) if each and rng.random() < 0.2 else v
            for v, each in zip(values, allowed, strict=True)
        ]

    rules = replace(instance.rules, skip_cost=drawn(instance.skip_cost.tolist(), 0.7))
    if not instance.is_plain and rng.random() < 0.25:
        counts = raised(instance.counts, [True] * instance.p)
        rules = replace(
            rules, counts=counts, min_size=raised(instance.min_size, instance.max_size > MAX_COUNT)
        )
    costs = instance.costs._replace(items=drawn(instance.costs.items.tolist(), share))
    return replace(instance, costs=costs, rules=rules)


def assert_exact(judge, search, best):
    """A proof may miss the exact optimum only by the last digits of a float."""
    result, partial = search.result(), bool(search.settings["partial"])
    assert_keeps_rules(judge, result, best, partial, same=last_digits_apart)
    if search.ending and search.ending.proven:
        assert (search.cost is None) == (best is None), "a false proof"
        assert best is None or (search.missing == best[0] and last_digits_apart(search.cost, best[1])), (
            "a false proof"
        )
    if result.alternatives_proven:
        cheapest = sorted(irredundant(judge.instance, all_covers(judge.instance)).values())
        listed, cheapest = (
            [each["cost"] for each in result.alternatives],
            cheapest[: search.settings["alternatives"]],
        )
        assert len(listed) == len(cheapest) and all(map(last_digits_apart, listed, cheapest)), (
            "an alternative is missing"
        )


def last_digits_apart(cost, exact):
    return abs(cost - float(exact)) <= 4 * math.ulp(cost)
