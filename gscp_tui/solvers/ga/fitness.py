"""Fitness with a static penalty, cost + penalty * uncovered needs: the two terms for an individual."""

from typing import NamedTuple

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.access import pair_cost
from gscp_tui.solvers.kernels.jit import count_bits, inline, inner
from gscp_tui.solvers.problem import Problem

WORD = 64


class Scorer(NamedTuple):
    """A problem laid out for evaluation. Arrays by gene have an entry for "unused" first."""

    costs: np.ndarray
    """A row for each resource: 0, then its one cost or its cost in each group."""
    row: np.ndarray
    """Where each resource's costs start."""
    last: np.ndarray
    """The last position in each resource's costs, so a gene costs ``costs[row + min(gene, last)]``."""
    has_bits: np.ndarray
    """Each resource's skills as one word. Empty if there are more skills than bits, or sparse costs."""
    need_bits: np.ndarray
    stored_costs: Costs
    """For the evaluation by lists, which takes either layout."""
    has: Ragged
    needs: Ragged
    by_gene: np.ndarray
    """Scratch, all 0 between evaluations."""
    next_member: np.ndarray
    held: np.ndarray
    """Scratch: for each skill, the stamp of the last group seen to have it. The last entry counts stamps."""


def make_scorer(problem: Problem) -> Scorer:
    has, needs, costs = problem.has, problem.needs, problem.costs
    narrow = problem.holders.rows <= WORD and not costs.is_sparse
    return Scorer(
        costs=np.insert(costs.items, costs.start[:-1], 0.0),
        row=(costs.start[:-1] + np.arange(has.rows)).astype(np.uint32),
        last=costs.lengths().astype(np.uint32),
        has_bits=_as_bits(has)[1:] if narrow else np.zeros(0, np.int64),
        need_bits=_as_bits(needs) if narrow else np.zeros(0, np.int64),
        stored_costs=costs,
        has=has,
        needs=needs,
        by_gene=np.zeros(needs.rows + 1, np.int64),
        next_member=np.zeros(has.rows, np.int64),
        held=np.zeros(problem.holders.rows + 1, np.int64),
    )


def _as_bits(sets: Ragged) -> np.ndarray:
    """0, then a word for each row."""
    bits = np.zeros(sets.rows + 1, np.int64)
    np.bitwise_or.at(bits, sets.owners() + 1, np.int64(1) << sets.items)
    return bits


@inline
def evaluate_by_bits(scorer: Scorer, genes: np.ndarray) -> tuple[float, int]:
    """The cost and the uncovered needs. No branch depends on the genes, so none is mispredicted."""
    covered = scorer.by_gene
    cost = other_half = 0.0  # two sums in turn, so that an addition need not wait for the one before
    for j in range(len(genes)):
        gene = genes[j]
        covered[gene] |= scorer.has_bits[j]
        cost, other_half = other_half + scorer.costs[scorer.row[j] + min(gene, scorer.last[j])], cost
    uncovered = 0
    for gene in range(len(covered)):
        uncovered += count_bits(scorer.need_bits[gene] & ~covered[gene])
        covered[gene] = 0
    return cost + other_half, uncovered


@inner
def evaluate_by_lists(scorer: Scorer, genes: np.ndarray) -> tuple[float, int]:
    """The same for any number of skills: chains each group's members (as index plus 1), then reads them."""
    has, needs, first_member, held = scorer.has, scorer.needs, scorer.by_gene, scorer.held
    cost = 0.0
    for j in range(len(genes)):
        gene = genes[j]
        if gene:
            cost += pair_cost(scorer.stored_costs, j, gene - 1)
            scorer.next_member[j] = first_member[gene]
            first_member[gene] = j + 1
    uncovered = 0
    for gene in range(1, len(first_member)):
        stamp = held[-1] = held[-1] + 1
        member = first_member[gene]
        first_member[gene] = 0
        while member:
            for k in range(has.start[member - 1], has.start[member]):
                held[np.uint32(has.items[k])] = stamp
            member = scorer.next_member[member - 1]
        for need in range(needs.start[gene - 1], needs.start[gene]):
            uncovered += held[np.uint32(needs.items[need])] != stamp
    return cost, uncovered
