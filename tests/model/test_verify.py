import numpy as np
import pytest

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.verify import first_violation, total_cost, uncovered_by_name
from tests.oracle import build

INSTANCE = build([[0], [0, 1], [1], []], [[0, 1], [1]], [0.1, [0.2, None], 7, 0], pins=[0, 0, 0, 2])


def pairs(genes):
    return Assignment.from_genes(np.array(genes))


@pytest.mark.parametrize(
    ("genes", "expected"),
    [
        ([0, 1, 2, 2], None),
        ([1, 0, 2, 2], "'g0' lacks 's1'"),
        ([0, 1, 0, 2], "'g1' lacks 's1'"),
        ([1, 2, 1, 2], "'r1' may not go to 'g1'"),
        ([0, 1, 2, 0], "'r3' is pinned to 'g1'"),
        ([0, 1, 3, 2], "the assignment does not fit the instance"),
        ([0, 1, 2, 2, 1], "the assignment does not fit the instance"),
    ],
)
def test_the_verifier_names_the_first_fault(genes, expected):
    assert first_violation(INSTANCE, pairs(genes)) == expected


def test_costs_add_as_decimals():
    assert total_cost(INSTANCE, pairs([1, 1, 0, 0])) == 0.3
    assert repr(total_cost(INSTANCE, pairs([0, 0, 1, 1]))) == "7"


def test_open_needs_are_listed_by_group():
    assert uncovered_by_name(INSTANCE, pairs([0, 0, 2, 2])) == {"g0": ["s0", "s1"]}
