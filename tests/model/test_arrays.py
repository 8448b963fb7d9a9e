import numpy as np
import pytest

from gscp_tui import InputError, from_arrays, to_dict
from tests.oracle import optimum

A, B = [[1, 0], [1, 1], [0, 1]], [[1, 1], [0, 1]]


@pytest.mark.parametrize(("c", "best"), [(1, 2), ([1, 5, 2], 7), ([[1, 1], [None, 9], [2, 0]], 12)])
def test_costs_may_be_one_number_one_a_resource_or_one_a_pair(c, best):
    assert optimum(from_arrays(np.array(A, bool), B, c)) == best


def test_empty_matrices_are_an_instance():
    assert (optimum(from_arrays([], [])), optimum(from_arrays([], B)), optimum(from_arrays(A, []))) == (
        0,
        None,
        0,
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, -2]], B), r"A\[0, 1\]: expected a number from 0 to 1e\+12, not -2"),
        (([[1, np.nan]], B), r"A\[0, 1\]: .* not nan"),
        (([[1, None]], B), r"A\[0, 1\]: .* not None"),
        (([["1", "0"]], B), r"A\[0, 0\]: .* not '1'"),
        ((A, [[1, 1.5]]), r"B\[0, 1\]: expected a whole number from 0 to 1,000,000, not 1.5"),
        (([[1], [1, 0]], B), "rows differ in length"),
        ((np.transpose(A), np.transpose(B)), "transpose both"),
        ((A, B, np.ones((2, 3))), "transpose it"),
        ((A, B, [1, np.nan, 1]), r"c\[1\]: the cost nan"),
        ((A, B, [1, np.inf, 1]), r"c\[1\]: the cost inf"),
        ((A, B, [1, -1, 1]), "the cost -1"),
        ((A, B, "dear"), "expected numbers"),
    ],
)
def test_bad_arrays_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        from_arrays(*arguments)


def test_levels_counts_and_rules_mean_what_they_do_in_a_file():
    required = np.array([False, True, False])
    instance = from_arrays(
        np.array([[2.1, 0], [1, 1], [0, 3]], np.float32),
        [[2, 1], [0, 1]],
        resources=["Ana", "Boris", "Chen"],
        skills=["weld", "crane"],
        min_level=[[0, 2.5], [9, 0]],
        max_groups=[2, 1, 1],
        required=required,
        min_size=1,
        max_size=[4, None],
        one_role=[True, False],
        skip_cost=[None, 7.5],
        apart=[("Ana", 2)],
        together=np.array([[0, 1]]),
    )
    required[0] = True
    assert to_dict(instance) == {
        "format": "gscp/2",
        "name": "instance",
        "resources": [
            {"name": "Ana", "skills": {"weld": 2.1}, "cost": 1, "max_groups": 2},
            {"name": "Boris", "skills": ["weld", "crane"], "cost": 1, "required": True},
            {"name": "Chen", "skills": {"crane": 3}, "cost": 1},
        ],
        "groups": [
            {
                "name": "1",
                "needs": [{"skill": "weld", "count": 2}, {"skill": "crane", "level": 2.5}],
                "min_size": 1,
                "max_size": 4,
                "one_role": True,
            },
            {"name": "2", "needs": ["crane"], "min_size": 1, "skip_cost": 7.5},
        ],
        "apart": [["Ana", "Chen"]],
        "together": [["Ana", "Boris"]],
    }
    assert not from_arrays(A, B).uses


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"min_level": [1, 2, 3]}, r"min_level: expected one value or the shape \(2,\) or \(2, 2\)"),
        ({"max_groups": [1, 0, 1]}, r"max_groups\[1\]: expected a whole number from 1"),
        ({"min_size": True}, "min_size: .* not True or False"),
        ({"min_size": [1, None]}, r"min_size\[1\]: .* not None"),
        ({"min_size": 3, "max_size": [None, 2]}, "group '2': its min_size of 3 is above"),
        ({"required": [0, 2, 0]}, r"required\[1\]: expected True or False, not 2"),
        ({"skip_cost": np.inf}, "skip_cost: .*, or None, not inf"),
        ({"apart": [0, 1]}, r"apart\[0\]: expected a list of resources"),
        ({"apart": [[0, 3]]}, "3 is neither a resource's name nor a row from 0 to 2"),
        ({"together": [[0, "1"]]}, "names '1' twice"),
    ],
)
def test_bad_rules_are_named(rule, message):
    with pytest.raises(InputError, match=message):
        from_arrays(A, B, **rule)
