"""Seeded random instances: the paper's protocol, and kinds that are harder or more like real rosters."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.costs import Costs
from gscp_tui.model.generator.planting import planted, with_a_cover
from gscp_tui.model.generator.random_needs import NEED_PARAMETERS, with_penalties, with_terms
from gscp_tui.model.generator.random_rules import (
    RULE_PARAMETERS,
    rules_drawn,
    with_rules,
    with_skip_costs,
    with_ties,
    with_units,
)
from gscp_tui.model.generator.random_times import TIME_PARAMETERS, with_days_off_and_pay, with_times
from gscp_tui.model.instance import UNPINNED, Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.parameter import Parameter, suggestion
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, RULES_OF_GSCP_3, Rule
from gscp_tui.model.sets import union


class Kind(NamedTuple):
    costs: str
    skills: int
    skill_density: float
    need_density: float


KINDS = {
    "paper": Kind("random", 10, 0.5, 0.5),
    "tight": Kind("random", 10, 0.3, 0.5),
    "wide": Kind("random", 60, 0.1, 0.5),
    "wage": Kind("wage", 16, 0.25, 0.4),
    "flat": Kind("flat", 16, 0.25, 0.5),
    "unit": Kind("unit", 16, 0.25, 0.5),
}

SHAPES = {"mixed": (1.0, 10.0), "ample": (5.0, 20.0), "scarce": (1.0, 1.5)}
"""The fewest and the most resources a group."""

GENERATOR_PARAMETERS = (
    Parameter("groups", int, None, "How many groups (m).", low=1, high=100_000, default_rule="10"),
    Parameter(
        "resources", int, None, "How many resources (n).", low=1, high=1_000_000, default_rule="4 a group"
    ),
    Parameter(
        "skills", int, None, "How many skills (l).", 1, 100_000, default_rule="the kind's; 10 for paper"
    ),
    Parameter(
        "kind",
        str,
        "paper",
        "Costs: random a pair (paper; tight, with few skills; wide, with many needs), "
        "wage plus travel, a flat wage, or unit.",
        choices=tuple(KINDS),
    ),
    Parameter("seed", int, 1, "The same seed gives the same instance.", high=2**63 - 1),
    Parameter("feasible", bool, False, "Guarantee that a cover exists, by adding skills and easing rules."),
    Parameter(
        "skill_density", float, None, "Chance that a resource has a skill.", high=1, default_rule="by kind"
    ),
    Parameter(
        "need_density", float, None, "Chance that a group needs a skill.", high=1, default_rule="by kind"
    ),
    Parameter("min_cost", int, 0, "The lowest random cost (paper, tight, wide).", high=10**9),
    Parameter("max_cost", int, 1000, "The highest random cost (paper, tight, wide).", high=10**9),
    Parameter(
        "states",
        float,
        None,
        "In place of groups and resources: (m+1)^n is from this to ten times this, such as 1e6.",
        low=2,
    ),
    Parameter(
        "shape",
        str,
        "mixed",
        "With states, resources a group: mixed 1 to 10, ample 5 to 20, scarce 1 to 1.5.",
        choices=tuple(SHAPES),
    ),
    *RULE_PARAMETERS,
    Parameter(
        "reach", int, None, "Sparse costs: how many resources may join each group.", 1, default_rule="all"
    ),
    *TIME_PARAMETERS,
    *NEED_PARAMETERS,
)


def generate(groups: int | None = None, resources: int | None = None, **parameters: Any) -> Instance:
    """A random instance, by default to the paper's protocol: 10 skills and costs from 0 to 1000.

    ``parameters`` are ``skills``, ``kind``, ``seed``, ``feasible``, ``skill_density``, ``need_density``,
    ``min_cost``, ``max_cost``, ``states`` and ``shape``; for rules ``max_level``, ``max_count``,
    ``min_size``, ``max_size``, ``max_groups``, ``required``, ``one_role``, ``skippable``, ``apart``,
    ``together`` and ``units``; ``reach``, for sparse costs; for time and pay ``days``, ``shift_hours``,
    ``min_hours``, ``max_hours``, ``max_daily_hours``, ``rest``, ``target_hours``, ``days_off``,
    ``hourly_cost`` and ``hire_cost``; and for needs ``soft_needs``, ``all_needs``, ``also_needs``,
    ``total_needs`` and ``max_needs``. Every resource gets at least one skill, and every group at least one
    need.
    """
    return generate_with_cover({"groups": groups, "resources": resources, **parameters})[0]


def generate_with_cover(parameters: dict[str, Any]) -> tuple[Instance, Assignment]:
    """The instance, and the cover that ``feasible`` planted under rules or ``reach``; else no pairs."""
    chosen = _checked(parameters)
    rng = np.random.default_rng(chosen["seed"])
    m, n = _size(chosen, rng)
    kind = KINDS[chosen["kind"]]
    kind = kind._replace(**{name: chosen[name] for name in Kind._fields[1:] if chosen[name] is not None})
    _refuse_too_large(kind, m, n, chosen["reach"])
    instance = Instance(
        name=f"{chosen['kind']}-{m}x{n}-seed{chosen['seed']}",
        resources=_names("r", n),
        groups=_names("g", m),
        skills=_names("s", kind.skills),
        has=_random_sets(rng, n, kind.skills, kind.skill_density),
        needs=_random_sets(rng, m, kind.skills, kind.need_density),
        costs=Costs.dense(np.ones(n, np.int64), np.zeros(n)),
        pins=np.full(n, UNPINNED, np.int32),
    )
    for_rules = np.random.default_rng([chosen["seed"], 1])  # so that rules leave the other draws as they are
    for_times = np.random.default_rng([chosen["seed"], 2])
    cover, drawn = Assignment.of(), rules_drawn(chosen)
    if drawn or chosen["reach"]:
        instance = with_rules(instance, chosen, for_rules)
        if Rule.START in drawn:
            instance = with_times(instance, chosen, for_times)
        if chosen["feasible"]:
            instance, cover = planted(instance, for_rules)
        instance = with_ties(instance, chosen, cover, for_rules)
        instance = with_terms(instance, chosen, cover, np.random.default_rng([chosen["seed"], 3]))
    elif chosen["feasible"]:
        instance = replace(instance, has=with_a_cover(instance.has, instance.needs, kind.skills))
    span = chosen["min_cost"], chosen["max_cost"]
    if chosen["reach"]:
        pairs = _within_reach(for_rules, m, n, chosen["reach"], cover)
        prices = _costs(rng, kind.costs, instance.has.lengths(), m, span, pairs)
        costs = Costs.sparse(np.full(n, np.inf), *pairs, prices)
    else:
        table = _costs(rng, kind.costs, instance.has.lengths(), m, span, np.ogrid[:n, :m])
        costs = Costs.dense(np.full(n, table.shape[1]), table.astype(np.float64, copy=False).ravel())
    instance = replace(instance, costs=costs)
    if drawn & RULES_OF_GSCP_3:
        instance = with_days_off_and_pay(instance, chosen, cover, for_times)
    instance = with_skip_costs(instance, chosen["skippable"], for_rules)
    instance = with_penalties(instance, chosen["soft_needs"], for_rules)
    return with_units(instance, chosen["units"], cover) if Rule.UNITS in drawn else (instance, cover)


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    known = {parameter.name: parameter for parameter in GENERATOR_PARAMETERS}
    for name in given.keys() - known.keys():
        raise InputError(f"the generator has no setting {name!r}{suggestion(name, known)}")
    chosen = {
        name: parameter.default if given.get(name) is None else parameter.check(given[name])
        for name, parameter in known.items()
    }
    if chosen["min_cost"] > chosen["max_cost"]:
        raise InputError(f"it is above the max cost, {chosen['max_cost']:,}", place="min cost")
    if chosen["max_size"] is not None and chosen["min_size"] > chosen["max_size"]:
        raise InputError(f"it is above the max size, {chosen['max_size']:,}", place="min size")
    if chosen["max_hours"] is not None and (chosen["min_hours"] or 0) > chosen["max_hours"]:
        raise InputError(f"it is above the max hours, {chosen['max_hours']:,g}", place="min hours")
    chosen["max_groups"] = chosen["max_groups"] or (ANY_SIZE if Rule.START in rules_drawn(chosen) else 1)
    return chosen


def _size(chosen: dict[str, Any], rng: np.random.Generator) -> tuple[int, int]:
    m, n = chosen["groups"], chosen["resources"]
    if chosen["states"] is not None:
        if m or n:
            raise InputError("give either states, or groups and resources")
        sizes = _sizes_in_band(chosen["states"], chosen["shape"])
        return sizes[rng.integers(len(sizes))]
    m = m or 10
    n = n or 4 * m
    if chosen["feasible"] and n < m and chosen["max_groups"] == 1:
        raise InputError(f"{n:,} resources cannot cover {m:,} groups; each group needs one of its own")
    return m, n


def _sizes_in_band(states: float, shape: str) -> list[tuple[int, int]]:
    """Every size of this shape with one to ten times this many states; if there is none, the next larger."""
    fewest, most = SHAPES[shape]
    least = math.ceil(states * (1 - 1e-15))  # 1e22 and above are not exact powers of ten
    sizes, larger = [], []
    for m in range(1, math.ceil(math.log2(states)) + 1):
        n = max(math.ceil(fewest * m), math.floor(math.log(states, m + 1)))
        while n <= most * m:
            count = (m + 1) ** n
            if count >= 10 * least:
                larger.append((count, m, n))
                break
            if count >= least:
                sizes.append((m, n))
            n += 1
        if m ** (fewest * m / 2) > states:
            break
    return sizes or [min(larger, default=(0, 2, math.ceil(2 * fewest)))[1:]]


def _refuse_too_large(kind: Kind, m: int, n: int, reach: int | None) -> None:
    pairs = m * min(n, reach or n)
    costs = pairs if reach or kind.costs in ("random", "wage") else n
    listed = kind.skills * (n * kind.skill_density + m * kind.need_density)
    check_size(resources=n, groups=m, pairs=pairs, values=costs + listed)


def _within_reach(
    rng: np.random.Generator, m: int, n: int, reach: int, cover: Assignment
) -> tuple[np.ndarray, np.ndarray]:
    """The resources and groups of the allowed pairs: so many for each group, and those of the cover."""
    drawn = Ragged.from_lengths(
        np.full(m, min(n, reach)),
        np.concatenate([rng.choice(n, min(n, reach), replace=False, shuffle=False) for _ in range(m)]),
    )
    keys = union(pair_keys(drawn.items, drawn.owners()), cover.keys())
    return keys & 0xFFFFFFFF, keys >> 32


def _random_sets(rng: np.random.Generator, rows: int, skills: int, density: float) -> Ragged:
    """Each row holds each skill by chance, and an empty one gets one. Work follows what is drawn."""
    total = rows * skills
    cells = rng.choice(total, rng.binomial(total, density), replace=False, shuffle=False)
    empty = (np.bincount(cells // skills, minlength=rows) == 0).nonzero()[0]
    cells = np.sort(np.concatenate([cells, empty * skills + rng.integers(skills, size=len(empty))]))
    return Ragged.from_lengths(np.bincount(cells // skills), (cells % skills).astype(np.int32))


def _costs(
    rng: np.random.Generator,
    costs: str,
    skills_held: np.ndarray,
    m: int,
    span: tuple[int, int],
    pairs: tuple[np.ndarray, ...],
) -> np.ndarray:
    """Of the pairs' resources and groups, broadcast; shaped as the resources if groups do not matter."""
    n, (who, where) = len(skills_held), pairs
    if costs == "random":
        return rng.integers(*span, size=np.broadcast_shapes(who.shape, where.shape), endpoint=True)
    if costs == "unit":
        return np.ones(who.shape)
    wage = 100 * skills_held + rng.integers(200 if costs == "flat" else 100, size=n, endpoint=True)
    if costs == "flat":
        return wage[who]
    homes, sites = (rng.uniform(0, 100, count) + 1j * rng.uniform(0, 100, count) for count in (n, m))
    return wage[who] + np.rint(np.abs(homes[who] - sites[where]))


def _names(prefix: str, count: int) -> tuple[str, ...]:
    return tuple(f"{prefix}{k}" for k in range(1, count + 1))
