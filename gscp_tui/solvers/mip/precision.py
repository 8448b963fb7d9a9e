"""What HiGHS's word is worth, and an exact program for costs too large for its tolerances.

HiGHS calls costs above 1e6 excessive, and near 1e11 it proves wrong optima. So large costs are scaled down,
and its bounds on them lose a margin. The proof then comes from a second program with small whole
coefficients only, whose infeasibility shows that nothing is cheaper than the best cover.
"""

import math

import numpy as np

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.mip.program import Program

LARGEST_COST = 1e6
LARGEST_OBJECTIVE = 1e8
"""Up to here, a relative error of 1e-9 is far below one unit."""
_DIGIT_BITS = 10
"""A coefficient of 1,024 times HiGHS's integrality tolerance of 1e-6 is far below one unit."""


def scale_of(cost: np.ndarray) -> float:
    """The power of two by which to divide these costs; 1 if HiGHS can take them as they are."""
    dearest = cost.max(initial=0.0)
    return 1.0 if dearest <= LARGEST_COST else 2.0 ** math.ceil(math.log2(dearest / 1e5))


def safe_bound(claimed: float, scale: float, variables: int, optimal: bool) -> float:
    """The bound, in units, that follows from one that HiGHS claims on the scaled costs."""
    if scale == 1 and claimed <= LARGEST_OBJECTIVE:
        return claimed - 0.5 if optimal else claimed * (1 - 1e-9) - 1e-6
    return scale * (claimed * (1 - 1e-6) - 1e-6 * variables)  # ten times its tolerance on each variable


def cheaper_than(program: Program, cost: np.ndarray, best: float) -> Program:
    """Adds ``cost @ x <= best - 1`` as long addition: a row for each digit, with whole carries between them.

    Row d is ``digit_d(cost) @ x + carry[d-1] - base * carry[d] <= digit_d(best - 1)``. The rows times
    ``base ** d`` add up to the whole, and a solution of the whole has carries that meet each.
    """
    limit, base, first_row = int(best) - 1, 1 << _DIGIT_BITS, len(program.lower)
    places = np.arange(max(1, -(-limit.bit_length() // _DIGIT_BITS)))
    affordable = cost <= limit
    digits = (np.where(affordable, cost, 0).astype(np.int64)[:, None] >> _DIGIT_BITS * places) % base
    variable, place = digits.nonzero()
    carries, old = places[:-1], Ragged(program.start, program.rows)
    columns = np.concatenate([old.owners(), variable, len(cost) + carries, len(cost) + carries])
    rows = np.concatenate([old.items, first_row + place, first_row + carries, first_row + carries + 1])
    values = np.concatenate([program.values, digits[variable, place], np.repeat([-base, 1], len(carries))])
    order = columns.argsort(kind="stable")
    ceiling = program.ceiling * affordable
    return program._replace(
        cost=np.append(program.cost, np.zeros(len(carries))),
        ceiling=np.append(ceiling, np.full(len(carries), ceiling.sum() + 1)),
        start=columns[order].searchsorted(np.arange(len(cost) + len(carries) + 1)),
        rows=rows[order],
        values=values[order],
        lower=np.append(program.lower, np.full(len(places), -np.inf)),
        upper=np.append(program.upper, (limit >> _DIGIT_BITS * places) % base),
        known=np.zeros(0),
    )
