import itertools
import random
from dataclasses import replace
from math import inf
from pathlib import Path

import numpy as np
import pytest

from gscp_tui import from_dict, load, solve
from gscp_tui.model.diagnosis import rule_filter
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.counting import remark_2_holds, supply_and_demand
from gscp_tui.model.diagnosis.group_proofs import GroupProofs
from gscp_tui.model.diagnosis.matching import Demand, Matcher
from gscp_tui.model.diagnosis.reasons import explanation, instant_proof
from gscp_tui.model.diagnosis.resource_proofs import ResourceProofs
from gscp_tui.model.diagnosis.supply import Grades, balance
from gscp_tui.model.rules import Rule
from tests.oracle import small_instance
from tests.rules_oracle import Judge, ruled_instance

REQUIRED, TWICE = {"required": True}, {"max_groups": 2}


def roster(people, groups, **lists):
    """Each value is skills or needs, or a tuple of those and further keys."""

    def entries(given, key):
        rows = ((name, value if isinstance(value, tuple) else (value, {})) for name, value in given.items())
        return [
            {"name": name, key: items.split() if isinstance(items, str) else items, **more}
            for name, (items, more) in rows
        ]

    return from_dict({"resources": entries(people, "skills"), "groups": entries(groups, "needs"), **lists})


def need(skill, count=1, level=None):
    return {"skill": skill, "count": count} | ({"level": level} if level else {})


def has_no_cover(instance, _seconds=None):
    return Judge(instance).best() is None


def proofs_of(instance):
    """Each one, since an earlier proof would hide a later one's fault."""
    access = Access(instance)
    places, placements = GroupProofs(access), ResourceProofs(access)
    return {
        "need": places._one_need(),
        "group": places._one_group(),
        "skill": places._one_skill(),
        "heads": places._head_count(),
        "matching": places.by_matching(),
        "search": places.by_search(60),
        "placing": placements.first(),
    }


def test_an_instant_proof_is_never_wrong_and_finds_most():
    proven, used = 0, set()
    for seed in range(2000):
        instance = ruled_instance(seed, most_resources=6)
        found = {name for name, reason in proofs_of(instance).items() if reason}
        assert not found or has_no_cover(instance), (seed, found)
        proven, used = proven + bool(instant_proof(instance)), used | found
    assert proven > 750 and len(used) == 7


def test_sparse_costs_are_proven_and_explained_as_dense_ones_are():
    for seed in range(300):
        dense = small_instance(seed, most_resources=6)
        sparse = replace(dense, costs=dense.costs.as_sparse())
        assert bool(instant_proof(sparse)) >= bool(instant_proof(dense))
        if instant_proof(sparse):
            assert has_no_cover(dense) and explanation(sparse, seconds=60)


def test_holders_are_counted_with_levels_pins_and_forbidden_pairs():
    for seed in range(300):
        x = ruled_instance(seed)
        held = [*zip(x.has.owners(), x.has.items, x.levels, strict=True)]
        expected = [
            sum(
                s == skill
                and level >= least
                and x.costs.spread(j, x.m)[i] < inf
                and (x.pins[j] in (0, i + 1) or x.max_groups[j] > 1)
                for j, s, level in held
            )
            for i, skill, least in zip(x.need_groups, x.needs.items, x.need_levels, strict=True)
        ]
        assert Access(x).holders(Grades(x)).tolist() == expected


def test_a_hall_set_is_found_exactly_when_there_is_one():
    found = 0
    for seed in range(1500):
        rng = random.Random(seed)
        capacity = [rng.randint(1, 2) for _ in range(6)]
        demands = [Demand(rng.randrange(4), rng.choice([1, 1, 2]), rng.randrange(1, 64)) for _ in range(5)]
        exists = any(
            sum(each.places for each in part)
            > sum(
                min(most, len({each.group for each in part if each.candidates >> j & 1}))
                for j, most in enumerate(capacity)
            )
            for size in range(1, 6)
            for part in itertools.combinations(demands, size)
        )
        assert bool(Matcher(np.array(capacity)).hall_set(demands)) == exists
        found += exists
    assert 300 < found < 1200


REASONS = {
    "Dock needs 3 with welding at level 4; only Ana and Boris have it": roster(
        {"Ana": {"welding": 4}, "Boris": {"welding": 5}, "Chen": {"welding": 3}},
        {"Dock": [need("welding", 3, 4)]},
    ),
    "Dock needs 2 with weldnig; no resource has it; did you mean 'welding'?": roster(
        {"Ana": "welding"}, {"Dock": [need("weldnig", 2)]}
    ),
    "Dock needs 2 with crane; of those who may go there, only r0 has it": roster(
        {f"r{j}": ("crane", {"cost": {"Yard" if j else "Dock": 1}}) for j in range(9)},
        {"Dock": [need("crane", 2)], "Yard": ""},
    ),
    "Mon, Tue and Wed all need triage; only Ana has it; so at most 2 of 3 places can be filled, "
    "since no resource can go to more groups than its max_groups": roster(
        {"Ana": ("triage", TWICE)}, dict.fromkeys(["Mon", "Tue", "Wed"], "triage")
    ),
    "Dock needs crane; no resource has it": roster({"Ana": ("", TWICE)}, {"Dock": "crane"}),
    "Dock needs 2 with crane; only Ana has it; a pin keeps Dock from being skipped": roster(
        {"Ana": ("crane", {"pin": "Dock"})}, {"Dock": ([need("crane", 2)], {"skip_cost": 9})}
    ),
    "Gig needs bass and drums; only Ana has bass or drums; so at most 1 of 2 places can be filled, "
    "since in Gig each member fills only one place (one_role)": roster(
        {"Ana": "bass drums", "Boris": "flute"}, {"Gig": ("bass drums", {"one_role": True})}
    ),
    "Dock needs 2 with crane, but its max_size is 1": roster(
        {"Ana": "crane", "Boris": "crane"}, {"Dock": ([need("crane", 2)], {"max_size": 1})}
    ),
    "Ana and Boris are pinned to Dock; but the group's max_size is 1": roster(
        dict.fromkeys(["Ana", "Boris"], ("", {"pin": "Dock"})), {"Dock": ("", {"max_size": 1})}
    ),
    "it takes 4 members to staff Dock and Yard (min_size), but there are only 3 resources": roster(
        dict.fromkeys("ABC", ""), dict.fromkeys(["Dock", "Yard"], ("", {"min_size": 2}))
    ),
    "17 resources must be placed, but the groups hold 15 (max_size)": roster(
        {f"r{j}": ("", REQUIRED) for j in range(17)}, dict.fromkeys("ABC", ("", {"max_size": 5}))
    ),
    "Ana and Boris must be placed, and may go only to Dock, with room for 1 (max_size)": roster(
        dict.fromkeys(["Ana", "Boris"], ("", REQUIRED | {"forbid": ["Yard"]})),
        {"Dock": ("", {"max_size": 1}), "Yard": ""},
    ),
    "Ana must be placed; but Ana is forbidden for every group": roster(
        {"Ana": ("", REQUIRED | {"forbid": ["Dock"]})}, {"Dock": ""}
    ),
    "A, B and C must all be placed and be apart, which takes 3 groups, not 2": roster(
        dict.fromkeys("ABC", ("", REQUIRED)), {"Dock": "", "Yard": ""}, apart=[["A", "B", "C"]]
    ),
}


@pytest.mark.parametrize("reason", REASONS)
def test_the_reason_names_the_rule(reason):
    assert instant_proof(REASONS[reason]) == reason


def test_supply_and_demand_count_places_by_level_and_tell_optional_ones_apart():
    needs = [need("welding", 2), need("welding", 1, 3)]
    instance = roster(
        {"Ana": ({"welding": 3}, TWICE), "Boris": "welding flute", "Chen": "welding"},
        {"Dock": needs, "Yard": (needs, {"one_role": True}), "Pier": (needs, {"skip_cost": 5})},
    )
    assert [column.tolist() for column in balance(instance)] == [
        [0, 0, 1],
        [0, 3, 0],
        [3, 1, 1],
        [4, 2, 1],
        [5, 2, 0],
        [2, 1, 0],
    ]
    assert [column.tolist() for column in supply_and_demand(instance)] == [[4, 1], [5, 0]]
    assert remark_2_holds(instance)


def test_the_filter_leaves_terms_that_conflict_and_none_to_spare():
    filtered = 0
    for seed in range(400):
        instance = ruled_instance(seed, most_resources=5)
        if not instant_proof(instance) and has_no_cover(instance):
            part = rule_filter.filtered(instance, has_no_cover, inf)
            terms, filtered = rule_filter.terms_of(part), filtered + 1
            assert has_no_cover(part) and rule_filter.in_words(part).startswith("these cannot all hold")
            for kind, mask in terms.items():
                for k in mask.nonzero()[0]:
                    fewer = terms | {kind: mask & (np.arange(len(mask)) != k)}
                    assert not has_no_cover(rule_filter.with_only(part, fewer))
    assert filtered > 15


def clash_among_bystanders(extra):
    return roster(
        {"Ana": "welding", "Boris": "crane"} | {f"r{j}": ("paint", REQUIRED) for j in range(extra)},
        {"Dock": ("welding crane paint", {"min_size": 3}), "Yard": "paint"},
        apart=[["r0", "r1"], ["Ana", "Boris"]],
    )


def test_a_conflict_that_only_a_solver_shows_is_named_without_the_bystanders():
    instance = clash_among_bystanders(4)
    assert explanation(instance, has_no_cover, seconds=600) == (
        "these cannot all hold: Dock needs welding and crane; Ana and Boris must be apart. "
        "Note that only Ana has welding; only Boris has crane"
    )
    assert Rule.APART.value in solve(instance, "mip").reason


def test_without_a_solver_the_reason_is_general_and_still_true():
    assert explanation(clash_among_bystanders(20)).startswith(
        "there is no way to staff Dock and Yard under min_size, required and apart, and no small clash "
        "turned up. In shortest supply: welding (supply 1, demand 1)"
    )


def test_a_clash_between_skills_is_named_in_a_large_roster_without_a_solver():
    reason = explanation(load(Path(__file__).with_name("vague-reason.json")))
    assert reason.startswith(
        "B-2613 Wed 0930-1200 and B-2637 Wed 0900-1300 both need Arabic at level 5; "
        "B-2658 Wed 0900-1500 needs 2 with Italian at level 5; "
    )


def tight_roster(seed):
    """Only counts, levels and max_groups, with few resources to spare."""
    rng = random.Random(seed)
    people = {
        f"r{j}": (
            {skill: rng.randint(1, 2) for skill in rng.sample("abcd", rng.randint(2, 3))},
            {"max_groups": rng.choice([1, 1, 1, 2])},
        )
        for j in range(5)
    }
    groups = {
        f"g{i}": [
            need(skill, rng.choice([1, 1, 2]), rng.choice([None, None, 2])) for skill in rng.sample("abcd", 2)
        ]
        for i in range(3)
    }
    return roster(people, groups)


def test_a_clash_among_needs_is_found_exactly_when_there_is_one_and_is_minimal():
    def only(instance, needs):
        kept = np.isin(np.arange(instance.p), needs)
        return replace(instance, needs=instance.needs.keep(kept), rules=instance.rules.for_needs(kept))

    found = 0
    for instance in map(tight_roster, range(250)):
        if not instant_proof(instance):
            needs = GroupProofs(Access(instance)).conflict(inf)
            assert bool(len(needs)) == has_no_cover(instance) == has_no_cover(only(instance, needs))
            assert not any(has_no_cover(only(instance, needs[needs != k])) for k in needs)
            found += bool(len(needs))
    assert found > 15
