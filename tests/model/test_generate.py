import numpy as np
import pytest

from gscp_tui import InputError, load, solve
from gscp_tui.formats.samples import sample_paths
from gscp_tui.formats.writing import dumps
from gscp_tui.model.generator.generate import KINDS, SHAPES, generate


def test_the_default_is_the_papers_protocol():
    instance = generate(50, 400)
    assert (instance.m, instance.n, len(instance.skills)) == (50, 400, 10)
    assert (instance.costs.items.min(), instance.costs.items.max()) == (0, 1000)
    assert len(instance.costs.items) == 50 * 400


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_decides_the_instance(kind):
    first, again, other = (generate(kind=kind, seed=seed, feasible=True) for seed in (1, 1, 2))
    assert dumps(first) == dumps(again)
    assert not np.array_equal(first.has.items, other.has.items)


def test_densities_hold_and_no_row_is_empty_or_repeats_a_skill():
    instance = generate(500, 500, skills=200, skill_density=0.1, need_density=0)
    assert instance.has.lengths().mean() == pytest.approx(20, rel=0.05)
    assert set(instance.needs.lengths()) == {1}
    assert all((np.diff(instance.has.row(j)) > 0).all() for j in range(500))


@pytest.mark.parametrize(("kind", "extra", "costs_each"), [("wage", 242, 20), ("flat", 200, 1)])
def test_wages_rise_with_the_skills(kind, extra, costs_each):
    instance = generate(20, 100, kind=kind)
    above = instance.costs.items - 100 * instance.has.lengths().repeat(costs_each)
    assert 0 <= above.min() < above.max() <= extra


def test_unit_costs_are_not_expanded_to_pairs():
    assert generate(30, 120, kind="unit").costs.items.tolist() == [1] * 120


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("power", [3, 4, 5, 6, 30, 100, 300])
def test_a_state_count_picks_a_size_in_its_band(shape, power):
    fewest, most = SHAPES[shape]
    for seed in range(5):
        instance = generate(states=float(f"1e{power}"), shape=shape, seed=seed)
        assert 10**power <= (instance.m + 1) ** instance.n < 10 ** (power + 1)
        assert fewest <= instance.n / instance.m <= most


@pytest.mark.parametrize("shape", SHAPES)
def test_every_state_count_gives_at_least_that_many(shape):
    for states in [*range(2, 70), *(7.0**power for power in range(3, 350, 9))]:
        assert generate(states=states, shape=shape).log10_states >= np.log10(states) - 1e-9


@pytest.mark.parametrize("kind", KINDS)
def test_feasible_guarantees_a_cover_and_only_adds_skills(kind):
    for seed in range(20):
        size = {"groups": 3, "resources": 3 + seed % 6, "kind": kind, "seed": seed}
        drawn, planted = generate(**size), generate(**size, feasible=True)
        assert solve(planted, "additive").status == "optimal"
        assert all(set(drawn.has.row(j)) <= set(planted.has.row(j)) for j in range(drawn.n))


def test_feasible_leaves_an_ample_draw_alone():
    assert dumps(generate(20, 100, feasible=True)) == dumps(generate(20, 100))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"groups": 0}, "groups"),
        ({"skils": 3}, "did you mean 'skills'"),
        ({"kind": "dear"}, "one of paper"),
        ({"states": 1e6, "groups": 3}, "either states"),
        ({"groups": 5, "resources": 4, "feasible": True}, "cannot cover"),
        ({"min_size": 3, "max_size": 2}, "above the max size"),
        ({"groups": 4, "resources": 7, "min_size": 2, "feasible": True}, "4 groups of at least 2 members"),
        ({"min_cost": 2000}, "above the max cost"),
        ({"groups": 10_000, "resources": 50_000}, "past the limit"),
    ],
)
def test_bad_settings_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        generate(**given)


@pytest.mark.parametrize("path", sample_paths(), ids=lambda path: path.stem)
def test_every_sample_but_one_has_a_cover(path):
    instance = load(path)
    if not instance.is_plain:
        assert solve(instance, "mip").status == "optimal"
        return
    result = solve(instance, "ga", target=instance.dearest_cover, generations=20_000)
    assert result.status == ("infeasible" if path.stem == "overbooked" else "feasible")
