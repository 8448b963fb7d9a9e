"""The dual simplex method with bound flipping, on the small dense tableau of one group's LP.

A frame holds a whole LP as lines of ``width`` numbers: the named lines, then a line for each row. Its
columns are the candidates and then a slack for each row. Row r reads

    value[basis[r]] + sum(line[j] * value[j] over the nonbasic j) = constant
"""

import numpy as np

from gscp_tui.solvers.kernels.jit import inline, inner, line

REDUCED, VALUE, LOWER, UPPER, SIDE, BASIS, NOTES, FIRST_ROW = range(8)
"""SIDE is 1 at the lower bound, -1 at the upper, 0 when basic or fixed. NOTES is the search's own."""
_FEASIBLE = 1e-7
_SMALLEST_PIVOT = 1e-7


@inline
def shift(frame: np.ndarray, rows: int, width: int, column: int, change: float) -> None:
    """Moves a nonbasic column, and the basic ones with it."""
    value, basis = line(frame, VALUE, width), line(frame, BASIS, width)
    value[np.uint64(column)] += change
    for r in range(rows):
        value[np.uint64(np.int64(basis[r]))] -= change * frame[np.uint64((FIRST_ROW + r) * width + column)]


@inner
def reoptimise(frame: np.ndarray, rows: int, width: int, gap: float) -> tuple[bool, int]:
    """Whether the LP is solved before its objective has risen by ``gap``, and the lines that were updated.

    If it is not, the reduced costs are those of duals that show the rise.
    """
    reduced, value, side = line(frame, REDUCED, width), line(frame, VALUE, width), line(frame, SIDE, width)
    lower, upper, basis = line(frame, LOWER, width), line(frame, UPPER, width), line(frame, BASIS, width)
    updates = 0
    for _ in range(20 * rows + width):
        position, excess = -1, _FEASIBLE
        for r in range(rows):
            c = np.uint64(np.int64(basis[r]))
            if max(value[c] - upper[c], lower[c] - value[c]) > excess:
                position, excess = r, max(value[c] - upper[c], lower[c] - value[c])
        if position < 0:
            return True, updates
        leaving, alpha = np.int64(basis[position]), line(frame, FIRST_ROW + position, width)
        sign = 1.0 if value[leaving] > upper[leaving] else -1.0
        while True:
            entering, step, largest = -1, np.inf, 0.0
            for j in range(width):
                pivot, cost = sign * side[j] * alpha[j], max(side[j] * reduced[j], 0.0)
                if (pivot > _SMALLEST_PIVOT) & (cost <= step * pivot) and (
                    cost < step * pivot or pivot > largest
                ):
                    entering, step, largest = j, cost / pivot, pivot
            step = min(step, (2 * gap + 1) / excess)
            for j in range(width):
                reduced[j] -= sign * step * alpha[j]
            gap, updates = gap - step * excess, updates + 2
            if gap <= 0 or entering < 0:
                return False, updates
            span = upper[entering] - lower[entering]
            if span * largest >= excess - _FEASIBLE:
                break
            shift(frame, rows, width, entering, side[entering] * span)
            side[entering], excess = -side[entering], excess - span * largest
        shift(frame, rows, width, entering, side[entering] * excess / largest)
        value[leaving] = upper[leaving] if sign > 0 else lower[leaving]
        side[leaving] = -sign if lower[leaving] < upper[leaving] else 0.0
        side[entering], reduced[entering], basis[position] = 0.0, 0.0, entering
        scale = 1 / alpha[entering]
        for j in range(width):
            alpha[j] *= scale
        for r in range(rows):
            other = line(frame, FIRST_ROW + r, width)
            times = other[entering]
            if r != position and times != 0:
                for j in range(width):
                    other[j] -= times * alpha[j]
        updates += rows // 2
    return False, updates
