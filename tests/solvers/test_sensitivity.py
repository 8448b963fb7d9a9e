"""`explain` and `alternatives` against a list of all covers."""

import itertools
import random
from dataclasses import replace

import pytest

import gscp_tui
from gscp_tui.model.edits import left_out
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.sensitivity import analysis, reoptimizer
from gscp_tui.solvers.settings import Settings
from tests.oracle import optimum, small_instance
from tests.rules_oracle import Judge, all_covers, irredundant, ruled_instance

DRAWS = {
    "plain": lambda seed: small_instance(seed, 3, 7, 5),
    "sparse": lambda seed: replace(
        each := small_instance(seed + 1000, 3, 7, 5), costs=each.costs.as_sparse()
    ),
    "ruled": lambda seed: ruled_instance(seed, 3, 6),
}
SEEDS = {"plain": 120, "sparse": 40, "ruled": 250}


def teams_of(instance, assignment, moves=()):
    teams = {group: set(team) for group, team in assignment.items()}
    for move in moves:
        if move["from"] is not None:
            teams[move["from"]].remove(move["resource"])
        if move["to"] is not None:
            assert move["resource"] not in teams[move["to"]]
            teams[move["to"]].add(move["resource"])
    return tuple(tuple(sorted(map(instance.resources.index, teams[group]))) for group in instance.groups)


def as_result(instance, teams):
    named = {
        group: [instance.resources[j] for j in team]
        for group, team in zip(instance.groups, teams, strict=True)
    }
    return gscp_tui.Result(status="optimal", solver="other", seed=0, seconds=0, assignment=named)


def check_explanation(instance, seed, **limit):
    """Of an optimal cover for even seeds, else of any; each claims to be optimal. Gives the answers."""
    covers = all_covers(instance)
    if not covers:
        return []
    teams = random.Random(seed).choice(list(covers)) if seed % 2 else min(covers, key=covers.get)
    result = as_result(instance, teams)
    answers = gscp_tui.explain(instance, result, **limit)
    assert [each["resource"] for each in answers] == list(instance.resources)
    for j, answer in enumerate(answers):
        assert answer["used"] == any(j in team for team in teams)
        variant = left_out(instance, answer["resource"]) if answer["used"] else instance
        if answer["used"]:
            best = Judge(variant).best()
            best = best and best[1]
        else:
            best = min((cost for each, cost in covers.items() if any(j in t for t in each)), default=None)
        extra = None if best is None else float(best - covers[teams])
        if answer["proven"]:
            assert answer["extra"] == answer["bound"] == extra, (seed, answer)
        elif extra is not None:
            assert answer["bound"] <= extra, (seed, answer)
        if answer["extra"] is not None:
            after = teams_of(instance, result.assignment, answer["moves"])
            missing, cost = Judge(variant).plan(after)
            assert missing == 0 and float(cost - covers[teams]) == answer["extra"]
            assert any(j in team for team in after) != answer["used"]
    return answers


@pytest.mark.parametrize("kind", DRAWS)
def test_every_sensitivity_is_proven_and_right(kind):
    answers = [each for seed in range(SEEDS[kind]) for each in check_explanation(DRAWS[kind](seed), seed)]
    assert all(each["proven"] for each in answers)
    assert {(each["used"], each["extra"] is None) for each in answers} >= {
        (True, True),
        (True, False),
        (False, False),
    }
    assert min(each["extra"] or 0 for each in answers) < 0


@pytest.mark.parametrize("kind", DRAWS)
def test_sensitivities_are_right_with_no_tree(kind, monkeypatch):
    monkeypatch.setattr(reoptimizer, "_relaxation", lambda reduction: None)
    answers = [each for seed in range(40) for each in check_explanation(DRAWS[kind](seed), seed)]
    assert answers and all(each["proven"] for each in answers)


@pytest.mark.parametrize("kind", ["plain", "ruled"])
def test_ranges_hold_wherever_the_time_runs_out(kind, monkeypatch):
    monkeypatch.setattr(analysis, "clock", itertools.count().__next__)
    monkeypatch.setattr(analysis, "_FIRST_TURN", (6, 6))
    answers = [
        each for seed in range(80) for each in check_explanation(DRAWS[kind](seed), seed, time_limit=3 * seed)
    ]
    assert {(each["proven"], each["extra"] is None) for each in answers} == set(
        itertools.product([True, False], repeat=2)
    )


@pytest.mark.parametrize("kind", ["paper", "wage", "unit"])
@pytest.mark.parametrize("rules", [{}, {"max_count": 2, "max_groups": 2, "skippable": 0.3, "together": 0.2}])
def test_sensitivities_that_need_branching_agree_with_separate_solves(kind, rules):
    instance = gscp_tui.generate(4, 15, kind=kind, feasible=True, **rules)
    result = gscp_tui.solve(instance)
    for j, answer in enumerate(gscp_tui.explain(instance, result)):
        document = gscp_tui.to_dict(instance)
        document["resources"][j]["required"] = True
        variant = left_out(instance, answer["resource"]) if answer["used"] else gscp_tui.from_dict(document)
        cost = gscp_tui.solve(variant).cost
        assert answer["proven"] and answer["extra"] == (None if cost is None else cost - result.cost)


def test_costs_that_must_be_rounded_are_proven_too():
    instance = gscp_tui.from_arrays(A=[[1]] * 3, B=[[1]], c=[1 / 3, 2 / 3, 10 / 7])
    result = gscp_tui.solve(instance, alternatives=5)
    assert result.alternatives_proven and [each["cost"] for each in result.alternatives] == [
        1 / 3,
        2 / 3,
        10 / 7,
    ]
    answers = gscp_tui.explain(instance, result)
    assert [each["extra"] for each in answers if each["proven"]] == pytest.approx([1 / 3, 1 / 3, 23 / 21])


def test_moves_leave_unconcerned_groups_alone():
    instance = gscp_tui.from_arrays(A=[[1, 0]] * 3 + [[0, 1]] * 3, B=[[1, 0], [0, 1]])
    for answer in gscp_tui.explain(instance, as_result(instance, [(2,), (5,)])):
        assert len({move[end] for move in answer["moves"] for end in ("from", "to")} - {None}) == 1


def test_with_no_result_the_instance_is_solved_first():
    instance = gscp_tui.load("sample:two-tours")
    answers = gscp_tui.explain(instance)
    assert {each["resource"]: each["groups"] for each in answers if each["used"]} == {
        "Boris": ["Museum"],
        "Dmitri": ["Old town"],
    }
    assert optimum(left_out(instance, "Boris")) is None
    assert (answers[1]["extra"], answers[1]["bound"], answers[1]["proven"]) == (None, None, True)


def test_what_cannot_be_explained_is_refused():
    tours, overbooked = gscp_tui.load("sample:two-tours"), gscp_tui.load("sample:overbooked")
    for result in (None, gscp_tui.solve(overbooked, partial=True)):
        with pytest.raises(gscp_tui.InputError, match="no cover exists"):
            gscp_tui.explain(overbooked, result)
    with pytest.raises(gscp_tui.InputError, match="does not fit"):
        gscp_tui.explain(left_out(tours, "Boris"), gscp_tui.solve(tours))
    with pytest.raises(gscp_tui.InputError, match="time limit"):
        gscp_tui.explain(tours, time_limit=-1)
    with pytest.raises(TypeError, match="Result"):
        gscp_tui.explain(tours, 10)


def check_alternatives(instance, result, wanted):
    covers = irredundant(instance, all_covers(instance))
    listed = [teams_of(instance, each["assignment"]) for each in result.alternatives]
    costs = [each["cost"] for each in result.alternatives]
    assert len(set(listed)) == len(listed) and costs == [float(covers[each]) for each in listed]
    assert listed == [teams_of(instance, result.assignment, each["moves"]) for each in result.alternatives]
    if result.alternatives_proven:
        assert costs == list(map(float, sorted(covers.values())[:wanted]))
        assert result.status == ("optimal" if covers else "infeasible")


@pytest.mark.parametrize("kind", DRAWS)
def test_alternatives_are_the_cheapest_irredundant_covers(kind):
    for seed in range(SEEDS[kind]):
        instance, wanted = DRAWS[kind](seed), (1, 2, 5, 12, 40)[seed % 5]
        result = gscp_tui.solve(instance, alternatives=wanted, partial=seed % 7 == 0, jobs=1 + seed % 2)
        assert result.alternatives_proven, seed
        check_alternatives(instance, result, wanted)


@pytest.mark.parametrize("kind", ["plain", "ruled"])
def test_alternatives_outlast_a_restart(kind):
    unproven = 0
    for seed in range(40):
        instance, settings = DRAWS[kind](seed), Settings("auto", {"alternatives": 30, "jobs": 1})
        first, second = Search(instance, settings), Search(instance, settings)
        first.advance(0)
        first.suspend()
        check_alternatives(instance, before := first.result(), 30)
        unproven += not before.alternatives_proven
        second.restore(first.save())
        assert len(second.result().alternatives) == len(before.alternatives)
        check_alternatives(instance, second.run().result(), 30)
    assert unproven
