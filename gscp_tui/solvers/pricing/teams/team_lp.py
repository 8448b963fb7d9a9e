"""One group's cheapest team by LP-based branch and bound (Land and Doig, 1960).

    min sum(c[j] x[j]) + penalty * sum(e[k])     sum(x[j] over those who meet k) + e[k] >= left[k]
                                                 sum(x[j]) <= room

Each of the group's sums is one more row.

It branches first on the team's size, which rounds the bound where costs are alike, and then on a member.
Every bound is computed afresh from the duals, so rounding error in the tableau can only weaken one.
"""

import numpy as np

from gscp_tui.solvers.kernels.jit import inline, inner, line, lowest_bit
from gscp_tui.solvers.pricing.teams.candidates import adds_as_much
from gscp_tui.solvers.pricing.teams.memory import FIRST_SUM, TeamPricer
from gscp_tui.solvers.pricing.teams.tableau import (
    BASIS,
    FIRST_ROW,
    LOWER,
    NOTES,
    REDUCED,
    SIDE,
    UPPER,
    VALUE,
    reoptimise,
    shift,
)

_INTEGRAL = 1e-6


@inline
def _weight(pricer: TeamPricer, j: int, row: int) -> int:
    candidate = pricer.candidates[j]
    return candidate.mask >> row & 1 if row < FIRST_SUM else pricer.adds[candidate.pair, row - FIRST_SUM]


@inner
def first_frame(pricer: TeamPricer, real: int, count: int, rows: int, room: int) -> None:
    """Writes the LP with its slacks basic. The last row is the size."""
    frame, candidates, need, width = pricer.frames, pricer.candidates, pricer.need, count + rows
    for cell in range((FIRST_ROW + rows) * width):
        frame[cell] = 0.0
    value, upper, side = line(frame, VALUE, width), line(frame, UPPER, width), line(frame, SIDE, width)
    for r in range(rows):
        row, slack = line(frame, FIRST_ROW + r, width), count + r
        row[slack], frame[BASIS * width + r] = 1.0, slack
        if r < rows - 1:
            value[slack], upper[slack] = -need[need[r].row].left, np.inf
            for j in range(count if need[r].row < FIRST_SUM else real):
                row[j] = -_weight(pricer, j, need[r].row)
        else:
            value[slack] = upper[slack] = room
            for j in range(real):
                row[j] = 1.0
    for j in range(count):
        cost = frame[REDUCED * width + j] = candidates[j].cost
        upper[j], side[j] = 1 if j < real else need[need[j - real].row].left, 1.0
        if cost < 0:
            shift(frame, rows, width, j, 1.0)
            side[j] = -1.0
    frame[NOTES * width] = -np.inf


@inner
def _lagrangian(pricer: TeamPricer, frame: np.ndarray, real: int, count: int, rows: int, room: int) -> float:
    """The bound of the frame's duals. The candidates' reduced costs are written anew."""
    candidates, need, width = pricer.candidates, pricer.need, count + rows
    reduced, lower, upper = line(frame, REDUCED, width), line(frame, LOWER, width), line(frame, UPPER, width)
    size_dual = reduced[width - 1]
    bound = size_dual * ((lower[width - 1] if size_dual > 0 else upper[width - 1]) - room)
    for r in range(rows - 1):
        own = need[np.uint64(need[r].row)]
        own.dual = max(reduced[count + r], 0.0)
        bound += own.dual * own.left
    for j in range(count):
        if upper[j] > 0:
            cost, bits = candidates[j].cost + (size_dual if j < real else 0.0), candidates[j].mask
            while bits:
                cost -= need[np.uint64(lowest_bit(bits))].dual
                bits &= bits - 1
            for number in range(pricer.tally[0].sums if j < real else 0):
                cost -= need[FIRST_SUM + number].dual * pricer.adds[candidates[j].pair, number]
            reduced[j] = cost
            bound += cost * (lower[j] if cost > 0 else upper[j])
    return bound


@inner
def search_by_lps(
    pricer: TeamPricer,
    group: int,
    real: int,
    count: int,
    rows: int,
    room: int,
    given: int,
    best: float,
    remember: bool,
    grace: int,
) -> float:
    """Depth first. A node's first child is a copy on top of it, and its second child takes its place.

    Until it has a team, it goes on for ``grace`` nodes past the limit on work.
    """
    tally, candidates, width = pricer.tally[0], pricer.candidates, count + rows
    cells, least, depth = (FIRST_ROW + rows) * width, np.inf, 0
    while depth >= 0:
        frame = line(pricer.frames, depth, cells)
        value, lower, upper = line(frame, VALUE, width), line(frame, LOWER, width), line(frame, UPPER, width)
        side, bound, depth = line(frame, SIDE, width), frame[NOTES * width], depth - 1
        target, solved = best - 1e-7 - 1e-13 * abs(best), False
        if bound < target and (tally.work < tally.last_work or (grace > 0 and tally.trial_cost == np.inf)):
            objective, grace = 0.0, grace - 1
            for j in range(count):
                objective += candidates[j].cost * value[j]
            solved, updates = reoptimise(frame, rows, width, best - objective)
            bound = max(bound, _lagrangian(pricer, frame, real, count, rows, room))
            tally.work += (updates + rows // 2 + 12) * (width + 8)
            if remember and solved:
                remember_duals(pricer, group, rows, frame[REDUCED * width + width - 1])
            remember = False
        column = _fractional(frame, real, rows, width) if solved and bound < target else -2
        if column == -1:
            best = keep_team(pricer, value, real, rows, room, given, best)
        if column < 0:
            least = min(least, bound)
            continue
        for j in range(real):
            if side[j] * frame[REDUCED * width + j] >= best - bound:
                lower[j] = upper[j] = value[j]
                side[j] = 0.0
        frame[NOTES * width], depth, below = bound, depth + 1, np.floor(value[column])
        child = frame
        if (depth + 2) * cells <= len(pricer.frames):
            child, depth = line(pricer.frames, depth + 1, cells), depth + 1
            for cell in range(cells):
                child[cell] = frame[cell]
            if column < real:
                _leave_out(pricer, frame, real, rows, width, column)
            else:
                lower[column] = below + 1
        else:
            least = min(least, bound)
        child[(LOWER if column < real else UPPER) * width + column] = 1.0 if column < real else below
    return min(least, best)


@inner
def remember_duals(pricer: TeamPricer, group: int, rows: int, size_dual: float) -> None:
    first, need = pricer.arrays.need_start[group], pricer.need
    for r in range(rows - 1):
        if need[r].row < FIRST_SUM:
            pricer.duals[first + need[r].row] = min(need[need[r].row].dual, pricer.rules.penalty)
        else:
            pricer.sum_duals[group, need[r].row - FIRST_SUM] = need[need[r].row].dual
    pricer.duals[len(pricer.counts) + group] = max(size_dual, 0.0)


@inner
def _fractional(frame: np.ndarray, real: int, rows: int, width: int) -> int:
    """The size's slack if it is fractional, else the largest fractional candidate, else -1."""
    value = line(frame, VALUE, width)
    if _INTEGRAL < value[width - 1] - np.floor(value[width - 1]) < 1 - _INTEGRAL:
        return width - 1
    column, largest = -1, _INTEGRAL
    for r in range(rows):
        c = int(frame[BASIS * width + r])
        if c < real and largest < value[c] < 1 - _INTEGRAL:
            column, largest = c, value[c]
    return column


@inner
def _leave_out(pricer: TeamPricer, frame: np.ndarray, real: int, rows: int, width: int, column: int) -> None:
    """Fixes a basic candidate at 0, and with it the free ones that it dominates."""
    lower, upper, side = line(frame, LOWER, width), line(frame, UPPER, width), line(frame, SIDE, width)
    own = pricer.candidates[column]
    for j in range(column, real):
        other = pricer.candidates[j]
        if other.mask & ~own.mask == 0 and lower[j] == 0 and adds_as_much(pricer, own.pair, other.pair):
            if side[j] < 0:
                shift(frame, rows, width, j, -1.0)
            upper[j] = side[j] = 0.0


@inner
def keep_team(
    pricer: TeamPricer, value: np.ndarray, real: int, rows: int, room: int, given: int, best: float
) -> float:
    """Counts the LP's team in whole numbers, and keeps it if it is valid and the best. Returns the best."""
    tally, candidates, need = pricer.tally[0], pricer.candidates, pricer.need
    cost, size, missing = 0.0, 0, 0
    for r in range(rows - 1):
        need[r].target = need[need[r].row].left
    for j in range(real):
        if value[j] > 0.5:
            cost, size = cost + candidates[j].cost, size + 1
            for r in range(rows - 1):
                need[r].target -= _weight(pricer, j, need[r].row)
    for r in range(rows - 1):
        if need[r].target > 0 and need[r].row >= FIRST_SUM:
            return best
        missing += max(need[r].target, 0)
    cost += pricer.rules.penalty * missing if missing else 0.0
    if cost >= best or size > room:
        return best
    tally.trial_size, tally.trial_cost, tally.missing = given, cost, missing
    for j in range(real):
        if value[j] > 0.5:
            pricer.pair[tally.trial_size].trial = candidates[j].pair
            tally.trial_size += 1
    return cost
