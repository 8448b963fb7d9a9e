"""Weighted rows in every part of the engine, against exhaustive search."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from gscp_tui import from_dict
from gscp_tui.solvers.auto.neighbourhoods import Neighbourhoods
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.local.guide import guide_by
from gscp_tui.solvers.local.parts import suits_weighting
from gscp_tui.solvers.pairs import NO_PAIRS
from gscp_tui.solvers.rows import Rows, Terms
from gscp_tui.solvers.tree.masters import master_for
from gscp_tui.solvers.tree.search import Tree
from tests.oracle import finished
from tests.solvers.problems import ruled_pairs

KINDS = ("overlap", "max hours", "min hours", "hire")
PEOPLE, SHIFTS = 4, 4


def rota(seed, kind):
    """The pairs of some shifts, with rows of this kind; and the rows as (weights by pair, least, most)."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    hires = [f"hire {j}" for j in range(PEOPLE)] * (kind == "hire")
    people = [
        {
            "name": f"p{j}",
            "skills": ["any", *rng.choice(["a", "b", "c"], 2, replace=False).tolist(), *hires[j : j + 1]],
            "cost": rng.integers(1, 40, SHIFTS + len(hires)).tolist(),
            "max_groups": 9,
        }
        for j in range(PEOPLE)
    ]
    needs = [
        [{"skill": "any", "count": int(rng.integers(1, 3))}, str(rng.choice(["a", "b", "c"]))]
        for _ in range(SHIFTS)
    ]
    groups = [{"name": f"s{i}", "needs": each} for i, each in enumerate(needs)]
    groups += [{"name": name, "needs": [name], "skip_cost": 0} for name in hires]
    pairs = ruled_pairs(from_dict({"resources": people, "groups": groups}))
    starts, minutes, rows = rng.integers(0, 1200, SHIFTS), 60 * rng.integers(2, 7, SHIFTS), []
    for j in range(PEOPLE):
        own = {int(pairs.arrays.group[pair]): pair for pair in pairs.uses.row(j).tolist()}
        if "hours" in kind:
            least = 60 * int(rng.integers(0, 8)) * (kind == "min hours")
            rows.append(
                ({own[i]: minutes[i] for i in range(SHIFTS)}, least, least + 60 * int(rng.integers(5, 11)))
            )
            continue
        for moment in starts:
            at_once = {own[i]: 1 for i in range(SHIFTS) if starts[i] <= moment < starts[i] + minutes[i]}
            rows.append((at_once | {own[SHIFTS + j]: -1}, -1, 0) if hires else (at_once, 0, 1))
    listed = [
        [(PEOPLE + 1 + r, row[pair]) for r, (row, _, _) in enumerate(rows) if pair in row]
        for pair in range(len(pairs))
    ]
    numbers, weights = zip(*itertools.chain(*listed), strict=True)
    terms = Terms(np.cumsum([0, *map(len, listed)]), np.array(numbers, np.int32), np.array(weights, np.int64))
    sides = Rows(*(np.append(pairs.rows[k], [row[1 + k] for row in rows]) for k in range(2)))
    return replace(pairs, rows=sides, terms=terms), rows


def keeps(rows, chosen):
    return all(least <= sum(row.get(pair, 0) for pair in chosen) <= most for row, least, most in rows)


def optimum(pairs, rows):
    """Over every set of pairs that meets each shift's needs."""
    real = pairs.real.nonzero()[0]
    taken = np.arange(2 ** len(real))[:, None] >> np.arange(len(real)) & 1 if len(real) <= 16 else None
    if taken is None:  # a hire is taken just where its person works
        shifts = real[pairs.arrays.group[real] < SHIFTS]
        taken = np.arange(2 ** len(shifts))[:, None] >> np.arange(len(shifts)) & 1
        works = [taken[:, pairs.arrays.resource[shifts] == j].any(axis=1) for j in range(PEOPLE)]
        taken = np.column_stack([taken, *works])
    valid = np.ones(len(taken), bool)
    for need in range(pairs.needs.start[SHIFTS]):
        valid &= taken[:, np.isin(real, pairs.candidates.row(need))].sum(axis=1) >= pairs.counts[need]
    taken = taken[valid]
    for row, least, most in rows:
        load = taken @ [row.get(pair, 0) for pair in real.tolist()]
        taken = taken[(least <= load) & (load <= most)]
    return (taken @ pairs.arrays.cost[real]).min(initial=math.inf)


@pytest.mark.parametrize("kind", KINDS)
def test_the_ascent_and_the_tree_prove_the_optimum(kind):
    raised = branched = 0
    for seed in range(30):
        pairs, rows = rota(seed, kind)
        best, relaxation, incumbent = (
            optimum(pairs, rows),
            CapacityRelaxation(pairs),
            Incumbent(pairs.reduction),
        )
        unpriced = finished(relaxation.evaluate(relaxation.prices))
        list(relaxation.ascend(9))
        assert relaxation.bound <= best
        incumbent.expect_at_most(pairs.dearest)
        if relaxation.bound < math.inf:
            master, tree = master_for(relaxation, 0), Tree(pairs, incumbent, relaxation.bound)
            for _ in itertools.chain(tree.solve_root(master), tree.explore(master)):
                assert min(tree.bound, incumbent.cost) <= best
            raised, branched = raised + (relaxation.bound > unpriced + 1), branched + (tree.nodes > 1)
        assert incumbent.cost == best, seed
        assert best == math.inf or keeps(rows, pairs.chosen_by(incumbent.cover).tolist())
    assert raised > 10 and (branched or "hours" not in kind)


@pytest.mark.parametrize("weighting", [0, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_the_searches_keep_every_row_and_mostly_reach_the_optimum(kind, weighting):
    reached = []
    for seed in range(20):
        pairs, rows = rota(seed, kind)
        if (best := optimum(pairs, rows)) == math.inf:
            continue
        assert suits_weighting(pairs, NO_PAIRS) == (not pairs.has_given)
        relaxation, incumbent, rng = (
            CapacityRelaxation(pairs),
            Incumbent(pairs.reduction),
            np.random.default_rng(seed),
        )
        list(relaxation.ascend(3))
        guide = replace(finished(guide_by(relaxation)), weighting=weighting)
        for found in guide.improve(rng, NO_PAIRS, math.inf, 3_000_000):
            if found is not None:
                assert pairs.is_cover(found) and keeps(rows, found.tolist())
                incumbent.offer(pairs.assignment(found))
        reached.append(incumbent.cost == best)
        if incumbent.cover is not None:
            list(Neighbourhoods(incumbent, rng).search_one(guide, incumbent.cover))
            assert incumbent.cost >= best and keeps(rows, pairs.chosen_by(incumbent.cover).tolist())
    assert np.mean(reached) > 0.8 and len(reached) > 8
