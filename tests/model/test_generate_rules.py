import json
import random
import zlib

import numpy as np
import pytest

from gscp_tui import InputError, from_dict, load, to_dict
from gscp_tui.formats.samples import sample_paths
from gscp_tui.formats.writing import dumps
from gscp_tui.model.diagnosis.reasons import instant_proof
from gscp_tui.model.generator.generate import KINDS, generate, generate_with_cover
from gscp_tui.model.generator.random_rules import rules_drawn
from gscp_tui.model.rules import Rule
from gscp_tui.model.verify import first_violation

SETTINGS = {
    "max_level": [3, 5],
    "max_count": [3, 9],
    "min_size": [1, 2, 3],
    "max_size": [3, 1, 6],
    "max_groups": [2, 5],
    "required": [0.3, 1],
    "one_role": [0.3, 1],
    "skippable": [0.3, 1],
    "apart": [0.3, 1],
    "together": [0.3, 1],
    "reach": [5, 1, 100],
}


def test_feasible_plants_a_cover_under_every_mix():
    planted = 0
    for seed in range(500):
        rng = random.Random(seed)
        given = {name: rng.choice(values) for name, values in SETTINGS.items() if rng.random() < 0.5}
        m, n = rng.randint(1, 8), rng.choice([rng.randint(1, 12), rng.randint(1, 90)])
        given |= {"groups": m, "resources": n, "kind": rng.choice([*KINDS]), "seed": seed, "feasible": True}
        least = max(1, given.get("min_size", 0))
        if least > min(n, given.get("max_size", n)) or m * least > n * given.get("max_groups", 1):
            with pytest.raises(InputError):
                generate(**given)
        elif rules_drawn(given):
            instance, cover = generate_with_cover(given)
            assert first_violation(instance, cover) is None and instant_proof(instance) is None
            assert instance.uses <= rules_drawn(given) and instance.needs.lengths().all()
            planted += 1
    assert planted > 300


@pytest.mark.parametrize("feasible", [False, True])
@pytest.mark.parametrize("name", SETTINGS)
def test_each_setting_draws_its_rule_alone_repeats_and_can_be_read_back(name, feasible):
    given = {name: SETTINGS[name][0], "feasible": feasible}
    instance = generate(**given)
    assert instance.uses == rules_drawn(given) and len(instance.uses) + instance.costs.is_sparse == 1
    assert dumps(instance) == dumps(generate(**given)) == dumps(from_dict(json.loads(dumps(instance))))


def test_rules_leave_the_skills_needs_and_costs_of_a_seed_as_they_are():
    plain, ruled = generate(kind="wage"), generate(kind="wage", max_count=3, skippable=0.5, apart=0.5)
    assert all(np.array_equal(array, ruled.to_arrays()[name]) for name, array in plain.to_arrays().items())
    assert (ruled.skippable.sum(), ruled.apart.rows, ruled.counts.max()) == (5, 10, 3)


def test_reach_holds_only_the_pairs_allowed():
    instance = generate(2000, 600_000, kind="wage", skills=1, reach=20)
    assert np.bincount(instance.costs.allowed(instance.m)[1]).tolist() == [20] * 2000
    assert len(instance.costs.items) == instance.n + 40_000


def test_a_seed_without_rules_gives_what_the_first_release_gave():
    texts = (dumps(generate(6, 9, kind=kind, feasible=sure)) for kind in KINDS for sure in (False, True))
    assert zlib.crc32("".join(texts).encode()) == 2492161522


def test_the_samples_use_every_rule_between_them():
    samples = [load(path) for path in sample_paths()]
    assert set().union(*(each.uses for each in samples)) == set(Rule)
    assert any(each.costs.is_sparse for each in samples)


TIMES = {
    "days": [3, 1, 30],
    "shift_hours": [8, 5, 24],
    "min_hours": [2, 0.5],
    "max_hours": [16, 7.5, 40],
    "max_daily_hours": [8, 0],
    "rest": [11, 1 / 3, 100],
    "target_hours": [12, 0],
    "days_off": [0.3, 1],
    "hourly_cost": [40, 1],
    "hire_cost": [500],
    "soft_needs": [0.3, 1],
}
TERMS = {
    "all_needs": [0.2, 1],
    "also_needs": [0.3, 1],
    "total_needs": [0.3, 1],
    "max_needs": [0.3, 1],
    "units": [2, 5],
}


def test_feasible_plants_a_cover_with_times_too():
    planted = 0
    for seed in range(300):
        rng = random.Random(seed)
        given = {
            name: rng.choice(values)
            for name, values in (SETTINGS | TIMES | TERMS).items()
            if rng.random() < 0.35
        }
        given |= {
            "groups": rng.randint(1, 25),
            "resources": rng.randint(1, 30),
            "seed": seed,
            "feasible": True,
        }
        try:
            instance, cover = generate_with_cover(given)
        except InputError as error:
            assert (
                "add resources" in str(error) or "above the max" in str(error) or "of its own" in str(error)
            )
            continue
        assert first_violation(instance, cover) is None and instant_proof(instance) is None
        assert instance.uses <= rules_drawn(given)
        assert dumps(instance) == dumps(from_dict(json.loads(dumps(instance))))
        planted += instance.is_timed
    assert planted > 200


@pytest.mark.parametrize("name", TIMES | TERMS)
def test_each_setting_of_gscp_3_draws_its_rules_repeats_and_can_be_read_back(name):
    given = {name: (TIMES | TERMS)[name][0]}
    instance = generate(**given)
    assert instance.uses == rules_drawn(given) and instance.uses_gscp_3
    assert dumps(instance) == dumps(generate(**given)) == dumps(from_dict(json.loads(dumps(instance))))


def test_shifts_fill_the_days_and_ample_staff_keep_the_limits_asked_for():
    ward = to_dict(generate(42, 60, days=7, shift_hours=8, rest=11, max_hours=40, feasible=True))
    assert [(each["start"], each["end"]) for each in ward["groups"][3:5]] == [
        ("2027-03-01T14:00", "2027-03-01T22:00"),
        ("2027-03-01T22:00", "2027-03-02T06:00"),
    ]
    assert ward["groups"][-1]["start"] == "2027-03-07T22:00"
    assert {(each["rest"], each["max_hours"]) for each in ward["resources"]} == {(11, 40)}


def test_a_seed_with_the_rules_of_gscp_2_gives_what_it_gave_before_there_were_times():
    mixes = [{name: values[0] for name, values in SETTINGS.items()}, {"max_groups": 1}, {"skippable": 0.5}]
    texts = (dumps(generate(6, 20, feasible=sure, **given)) for given in mixes for sure in (False, True))
    assert zlib.crc32("".join(texts).encode()) == 1986878500


def test_the_generator_can_draw_every_rule_but_hours_without_times():
    given = {name: values[0] for name, values in (SETTINGS | TIMES | TERMS).items() if name != "min_hours"}
    assert generate(20, 60, **given).uses == set(Rule) - {Rule.HOURS, Rule.MIN_HOURS}


@pytest.mark.parametrize(
    ("settings", "checksum"), [(SETTINGS | TIMES, 1677532358), (SETTINGS | TERMS, 1799717151)]
)
def test_a_seed_with_the_rules_of_gscp_3_gives_what_it_always_gave(settings, checksum):
    given = {name: values[0] for name, values in settings.items()}
    texts = (dumps(generate(6, 20, feasible=sure, **given)) for sure in (False, True))
    assert zlib.crc32("".join(texts).encode()) == checksum


def test_too_many_units_are_refused_before_they_are_made():
    with pytest.raises(InputError, match="limit"):
        generate(10, 1000, units=1_000_000)
