import pytest

from gscp_tui import InputError, solve
from gscp_tui.model import edits
from gscp_tui.model.difference import difference
from tests.oracle import build, optimum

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
