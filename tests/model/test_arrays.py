import numpy as np
import pytest

from gscp_tui import InputError, from_arrays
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
        (([[1, 2]], B), r"A\[0, 1\]: expected 0 or 1, not 2"),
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
