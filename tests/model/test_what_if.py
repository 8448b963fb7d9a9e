import pytest

from gscp_tui import InputError, Result, from_dict, solve, to_dict
from gscp_tui.model import edits
from gscp_tui.model.difference import difference
from tests.oracle import build, optimum
from tests.rules_oracle import Judge, ruled_instance

INSTANCE = build([[0], [0], [0]], [[0], [0]], [[0.1, 5], [3, 0.2], 4])


def test_each_edit_changes_the_optimum_and_not_the_original():
    assert optimum(edits.pinned(INSTANCE, "r2", "g1")) == 4.1
    assert optimum(edits.forbidden(INSTANCE, "r0", "g0")) == 4.2
    assert optimum(edits.left_out(INSTANCE, "r1")) == 4.1
    assert optimum(edits.unpinned(edits.pinned(INSTANCE, "r2", "g1"), "r2")) == optimum(INSTANCE) == 0.3


def test_forbidding_lifts_a_pin_but_a_forbidden_pair_cannot_be_pinned():
    instance = edits.forbidden(edits.pinned(INSTANCE, "r2", "g1"), "r2", "g1")
    assert not instance.pins.any()
    with pytest.raises(InputError, match="that pair is forbidden"):
        edits.pinned(instance, "r2", "g1")


def test_the_difference_says_who_moved_and_what_it_costs():
    before, after = solve(INSTANCE, "additive"), solve(edits.pinned(INSTANCE, "r0", "g1"), "additive")
    assert difference(before, after).lines() == [
        "Cost 0.3 -> 8 (+7.7); 2 changes",
        "r0 moves from g0 to g1",
        "r1 moves from g1 to g0",
    ]
    none = solve(edits.left_out(edits.left_out(INSTANCE, "r0"), "r1"), "additive")
    [line] = difference(before, none).lines()
    assert line.startswith("No cover now: g0 and g1 both need s0")


def test_under_any_rules_an_edit_is_the_same_as_editing_the_file():
    for seed in range(150):
        instance = ruled_instance(seed, most_resources=6)
        j = seed % instance.n
        name, group = instance.resources[j], instance.groups[seed % instance.m]

        document = to_dict(instance)
        del document["resources"][j]
        for key in "apart", "together":
            document[key] = [[each for each in names if each != name] for names in document.get(key, [])]
        assert Judge(edits.left_out(instance, name)).best() == Judge(from_dict(document)).best(), seed

        document = to_dict(instance)
        entry = document["resources"][j]
        entry.setdefault("forbid", []).append(group)
        if entry.get("pin") == group:
            del entry["pin"]
        edited, expected = edits.forbidden(instance, name, group), from_dict(document)
        assert edited.costs.is_sparse == instance.costs.is_sparse
        assert edited.pins.tolist() == expected.pins.tolist()
        for k in range(instance.n):
            assert (
                edited.costs.spread(k, instance.m).tolist() == expected.costs.spread(k, instance.m).tolist()
            )


def test_forbidding_one_pair_of_sparse_costs_adds_one_exception():
    resources = [{"name": "Ana", "cost": 5}, {"name": "Boris", "cost": {"g1": 2}}]
    instance = from_dict({"resources": resources, "groups": [{"name": f"g{i}"} for i in range(50)]})
    ana, boris = to_dict(edits.forbidden(instance, "Ana", "g7"))["resources"]
    assert (ana["cost"], ana["forbid"], boris["cost"]) == (5, ["g7"], {"g1": 2})


def test_the_difference_lists_each_move_of_a_resource_in_several_groups_and_skips():
    def result(skipped, **teams):
        assignment = {group: teams.get(group, []) for group in "abcd"}
        return Result(
            status="optimal", cost=9, solver="mip", seed=1, seconds=0, assignment=assignment, skipped=skipped
        )

    before = result(["d"], a=["Ana", "Boris"], b=["Ana"], c=["Ana", "Boris"])
    after = result(["a"], b=["Boris"], c=["Ana", "Boris"], d=["Ana", "Boris"])
    assert difference(before, after).lines() == [
        "Cost 9, as before; 4 changes",
        "Ana moves from a to d",
        "Ana leaves b",
        "Boris moves from a to b",
        "Boris joins d",
        "a is now skipped",
        "d is no longer skipped",
    ]
