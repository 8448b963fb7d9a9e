"""Huge numbers beside small ones: a proof is exact, or there is none."""

import json
import random
from pathlib import Path

import pytest

from gscp_tui import explain, from_dict, load, solve
from gscp_tui.solvers.events import End
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.extremes import assert_exact, extreme
from tests.oracle import build, small_instance
from tests.rules_oracle import Judge, ruled_instance
from tests.solvers.compiling.cold import cold_search

FIXTURES = Path(__file__).with_name("fixtures")
OPTIMA = {
    "highs-tolerance": 56943183,
    "huge-skip-cost": 1000000001099.3333,
    "huge-skip-cost-cents": 12000000000840.96,
    "tiny-beside-huge-wrong": 1.6e-05,
    "tiny-beside-huge": 7.2469135782e-05,
    "small-costs-unproven": 1.49e-07,
}
ODD = [731_234_567_890.12, 123_456_789_012.34, 987_654_321_098.76, 555_000_111_222.33]
"""Huge, and no multiples of one value."""


def fixture(name):
    return load(FIXTURES / f"{name}.json")


@pytest.mark.parametrize("solver", ["auto", "mip", "auto before its compile"])
@pytest.mark.parametrize("name", OPTIMA)
def test_the_exact_optimum_is_proven(name, solver):
    instance = fixture(name)
    search = Search(instance, Settings(solver)) if " " not in solver else cold_search(instance)
    result = search.run().result()
    assert (result.status, result.cost, result.bound) == ("optimal", OPTIMA[name], OPTIMA[name])


@pytest.mark.parametrize("solver", ["auto", "additive", "memetic"])
def test_every_claim_holds_in_exact_arithmetic(solver):
    proofs = 0
    for seed in range(250):
        plain = seed % 2 or solver == "additive"
        judge = Judge(
            extreme(small_instance(seed, most_resources=7) if plain else ruled_instance(seed), seed)
        )
        given = {"partial": seed % 5 == 0, "jobs": 1} | ({"generations": 2} if solver == "memetic" else {})
        given |= {"alternatives": 4} if solver == "auto" and seed % 3 == 0 else {}
        search = Search(judge.instance, Settings(solver, given)).run()
        assert_exact(judge, search, judge.best(given["partial"]))
        proofs += search.ending.proven
    assert proofs > 220


@pytest.mark.parametrize("costs", [[3 / 7, 28 / 3], [11 / 3, 5, 1e12]])
def test_the_slack_of_rounded_costs_hides_no_empty_place_and_no_huge_cost(costs):
    result = solve(build([[0]] * len(costs), [[0]], costs), partial=True, alternatives=2)
    assert [each["cost"] for each in result.alternatives] == costs[:2] and result.alternatives_proven


def test_units_in_several_tiers_still_add_up_exactly():
    judge = Judge(extreme(small_instance(78501, most_resources=7), 78501))
    search = Search(judge.instance, Settings("additive", {"partial": True})).run()
    assert search.ending.proven or search.ending.kind is End.ROUNDING
    assert_exact(judge, search, judge.best(partial=True))


@pytest.mark.parametrize("solver", ["auto", "additive", "mip"])
def test_huge_costs_that_no_good_cover_pays_are_capped(solver):
    costs = [[1.4e-05, ODD[0]], [6e-06, ODD[1]], [ODD[2], 1e-05], [ODD[3], 1.1e-05]]
    result = solve(build([[0]] * 4, [[0], [0]], costs), solver)
    assert (result.status, result.cost) == ("optimal", 1.6e-05)


def test_a_search_in_finer_units_resumes_in_them():
    rng = random.Random(1)
    costs = [[rng.choice([*ODD, *[rng.randint(1, 999) / 1e6] * 12]) for _ in range(4)] for _ in range(14)]
    instance = build(
        [rng.sample(range(5), 2) for _ in costs], [rng.sample(range(5), 3) for _ in range(4)], costs
    )
    first, second = (Search(instance, Settings("additive")) for _ in range(2))
    while first.save()["units"][0] == float("inf"):
        first.advance(steps=1)
    first.advance(steps=1)
    assert not first.ending
    second.restore(first.save())
    assert second.run().result().status == "optimal"
    assert (second.cost, second.steps) == (first.run().cost, first.steps)


def test_costs_that_every_cover_pays_are_taken_out():
    resources = [
        {"name": f"R{k}", "skills": ["s"], "cost": cost} for k, cost in enumerate([2.0003, 2.0002, 2.0004])
    ]
    resources += [
        {"name": "only", "skills": ["t"], "cost": ODD[0]},
        {"name": "required", "skills": [], "cost": ODD[1], "required": True},
    ]
    groups = [{"name": "G", "needs": ["s", "t"]}, {"name": "never", "needs": ["z"], "skip_cost": ODD[2]}]
    result = solve(from_dict({"resources": resources, "groups": groups}))
    assert (result.status, result.assignment["G"]) == ("optimal", ["R1", "only", "required"])


@pytest.mark.parametrize("solver", ["auto", "additive", "memetic", "mip"])
def test_where_no_units_hold_the_costs_in_play_nothing_is_proven(solver):
    instance = build([[0], [2], [2], [0], [1], [1]], [[0, 1, 2]], [*ODD, 0.00041, 0.00012])
    search = Search(instance, Settings(solver)).run()
    assert (search.status, search.ending.kind, search.ending.proven) == ("feasible", End.ROUNDING, False)
    assert ODD[1] + ODD[3] - 100 < search.bound < ODD[1] + ODD[3]


def test_what_a_resource_is_worth_is_exact_beside_a_huge_skip_cost():
    instance = fixture("huge-skip-cost")
    document = json.loads((FIXTURES / "huge-skip-cost.json").read_text())
    without = from_dict(document | {"groups": document["groups"][:-1]})
    worth = [[(each["extra"], each["proven"]) for each in explain(one)] for one in (instance, without)]
    assert worth[0] == worth[1] and all(proven for _, proven in worth[0])


def test_no_alternative_is_lost_beside_huge_skip_costs():
    document = json.loads((FIXTURES / "alternatives-missing.json").read_text())
    result = solve(from_dict(document), alternatives=8)
    for group in (group for group in document["groups"] if group.get("skip_cost", 0) >= 1e9):
        group["skip_cost"] = {999_999_999_999: 999_999, 10**12: 10**6, 10**9: 1000}[group["skip_cost"]]
    modest = solve(from_dict(document), alternatives=8)
    assert result.alternatives_proven and modest.alternatives_proven
    assert [each["assignment"] for each in result.alternatives] == [
        each["assignment"] for each in modest.alternatives
    ]


@pytest.mark.parametrize(("name", "costs"), [("one-cover", [12]), ("three-covers", [12, 14, 16])])
def test_fewer_alternatives_than_were_asked_for_are_plain_json(name, costs):
    result = json.loads(json.dumps(solve(fixture(f"alternatives-{name}"), alternatives=4).to_dict()))
    assert [each["cost"] for each in result["alternatives"]] == costs and result[
        "alternatives_proven"
    ] is True


@pytest.mark.parametrize("solver", ["auto", "memetic", "mip"])
@pytest.mark.parametrize("name", ["partial-huge-count", "partial-huge-min-size"])
def test_a_million_places_that_nobody_can_fill_are_counted(name, solver):
    search = Search(fixture(name), Settings(solver, {"partial": True})).run()
    assert (search.ending.kind, search.cost, search.missing) == (End.BEST_PLAN, 12, 999_998)
