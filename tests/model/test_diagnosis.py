import json
import random
from math import inf

from gscp_tui import solve
from gscp_tui.formats import native
from gscp_tui.model import edits
from gscp_tui.model.diagnosis.deletion_filter import deletion_filter
from gscp_tui.model.diagnosis.reasons import conflict_in, explanation, instant_proof
from tests.oracle import build, optimum, small_instance


def roster(people, groups):
    document = {
        "format": "gscp/1",
        "resources": [{"name": name, "skills": skills.split()} for name, skills in people.items()],
        "groups": [{"name": name, "needs": needs.split()} for name, needs in groups.items()],
    }
    return native.parse(json.dumps(document).encode(), "roster")


def only(instance, needs):
    """The instance with no other needs than these."""
    kept = [[need.skill for need in needs if need.group == i] for i in range(instance.m)]
    rows = [[instance.has.row(j).tolist(), instance.costs.row(j).tolist()] for j in range(instance.n)]
    return build([has for has, _ in rows], kept, [costs for _, costs in rows], instance.pins.tolist())


def test_a_short_skill_is_named_with_its_groups_and_holders():
    people = {"Ana": "German en", "Boris": "en", "Dmitri": "German"}
    instance = roster(people, {"Museum": "German", "Harbour": "German", "Old town": "German"})
    assert (
        instant_proof(instance) == "Museum, Harbour and Old town all need German; only Ana and Dmitri have it"
    )


def test_a_need_that_nobody_has_suggests_a_spelling():
    reason = instant_proof(roster({"Ana": "German"}, {"Museum": "Germna"}))
    assert reason == "Museum needs Germna; no resource has it; did you mean 'German'?"


def test_remark_2_is_given_in_numbers():
    assert "3 needs but 1 skill on offer" in instant_proof(roster({"Ana": "a"}, {"One": "a b", "Two": "a"}))


def test_one_person_needed_twice_is_named_without_the_bystanders():
    instance = roster(
        {"Ana": "de fr", "Boris": "en", "Chen": "en"}, {"Museum": "de en", "Zoo": "en", "Port": "fr"}
    )
    assert instant_proof(instance) is None
    assert solve(instance, "additive").reason == (
        "Museum needs de; Port needs fr; only Ana has de or fr; and no resource can go to two groups"
    )


def test_pins_and_forbidden_pairs_are_named_as_the_cause():
    instance = roster({"Ana": "de", "Boris": "de", "Chen": "de"}, {"Museum": "de", "Zoo": ""})
    instance = edits.left_out(
        edits.forbidden(edits.pinned(instance, "Ana", "Zoo"), "Boris", "Museum"), "Chen"
    )
    assert instant_proof(instance) == (
        "Museum needs de; only Ana, Boris and Chen have it; but Ana is pinned to Zoo; "
        "Boris is forbidden for Museum; Chen is forbidden for every group"
    )


def test_a_conflict_is_found_exactly_when_there_is_no_cover_and_is_minimal():
    subtle = 0
    for seed in range(500):
        instance = small_instance(seed, most_resources=7)
        conflict, proof = conflict_in(instance, seconds=60), instant_proof(instance)
        assert (conflict is None) == (optimum(instance) is not None)
        assert conflict or not proof
        if conflict:
            subtle += proof is None
            assert optimum(only(instance, conflict)) is None
            assert all(optimum(only(instance, set(conflict) - {need})) is not None for need in conflict)
    assert subtle >= 10


def test_a_conflict_that_no_matching_shows_is_found_among_hundreds_of_needs():
    rng = random.Random(1)
    has = [[0, 1], [1, 2], [0, 2], *(rng.sample(range(4, 14), 4) for _ in range(400))]
    needs = [*(rng.sample(range(4, 14), 4) for _ in range(80)), [0, 1, 2], [0, 1, 2]]
    instance = build(has, needs, [1] * len(has))
    conflict = conflict_in(instance, seconds=60)
    assert {need.group for need in conflict} == {80, 81}


def test_the_deletion_filter_leaves_needs_that_still_conflict():
    filtered = 0
    for seed in range(80):
        instance = small_instance(seed, most_resources=6)
        if optimum(instance) is None and (
            conflict := deletion_filter(instance, lambda part, _: optimum(part) is None, inf)
        ):
            filtered += 1
            assert len(conflict) < instance.p and optimum(only(instance, conflict)) is None
    assert filtered > 20


def test_a_large_conflict_is_summed_up():
    instance = build([[0, 1]] * 15 + [[2]] * 20, [[0, 2]] * 8 + [[1, 2]] * 8, [1] * 35)
    summary = "g0, g1, g2, g3, g4 and 11 more cannot all get what they need of s0 and s1, because"
    assert explanation(instance, seconds=1).startswith(summary)


def test_with_no_time_the_reason_is_general_and_still_true():
    instance = build([[0, 1]] * 59, [[0]] * 30 + [[1]] * 30, [1] * 59)
    assert "no small clash turned up. In shortest supply: s0 (59 resources for 30 groups)" in explanation(
        instance, seconds=-1
    )
