"""One child of the coming generation, made ahead of time on a copy, for someone who is stepping.

The kernel records nothing. It breeds the child twice from the same random numbers: from the real parents,
and without mutation from parents whose genes are all their own index, which tells where each gene came from.
"""

import math
from typing import Any

import numpy as np

from gscp_tui.solvers.ga.evolve import WORK_PER_CLOCK_CHECK, GaParameters, Population, evolve
from gscp_tui.solvers.ga.fitness import Scorer
from gscp_tui.solvers.ga.operators import Alleles
from gscp_tui.solvers.history import blank_rows

MOST_GENES = 5_000_000
"""Of a population that is copied."""
_CHILDREN_TRIED = 20
_GENES_TOLD = 100


def next_child(
    scorer: Scorer, alleles: Alleles, parameters: GaParameters, population: Population
) -> dict[str, Any]:
    """The first that has two parents and a mutation; if the first few have none, the very first."""
    size, length = population.genes.shape[1:]
    if size * length > MOST_GENES:
        return {}
    real = Population(*(array.copy() for array in population))
    real.rng[0], real.tally["made"] = real.rng[1], 0
    labelled = Population(*(array.copy() for array in real))
    labelled.genes[:] = np.arange(size, dtype=np.uint32)[:, None]
    one_child = parameters._replace(work=WORK_PER_CLOCK_CHECK)  # with a deadline long past, it then returns
    unscored, first = _unscored(scorer, size), None
    for k in range(parameters.elite, min(size, parameters.elite + _CHILDREN_TRIED)):
        labelled.rng[:] = real.rng
        evolve(
            unscored,
            alleles,
            one_child._replace(mutation_spacing=math.inf),
            labelled,
            blank_rows(1),
            -math.inf,
            0,
        )
        evolve(scorer, alleles, one_child, real, blank_rows(1), -math.inf, 0)
        child = _account(real, labelled, k)
        first = first or child
        if len(child["family"]) == 3 and child["mutations"]:
            return child
    return first or {}


def _unscored(scorer: Scorer, size: int) -> Scorer:
    """Takes any gene below ``size``, at no cost."""
    nothing, by_gene = np.zeros_like(scorer.row), np.zeros(size, np.int64)
    has_bits = np.zeros(len(nothing), np.int64)
    return scorer._replace(
        row=nothing, last=nothing, has_bits=has_bits, need_bits=by_gene.copy(), by_gene=by_gene
    )


def _account(real: Population, labelled: Population, k: int) -> dict[str, Any]:
    """``family`` is one or two parents, then the child. Of many genes, the mutated and the mixed are told."""
    old = int(real.tally["generation"][0]) & 1
    origins, child = labelled.genes[1 - old, k], real.genes[1 - old, k]
    parents = list(dict.fromkeys(origins.tolist()))
    mutated = child != real.genes[old, origins, np.arange(len(child))]
    differ = real.genes[old, parents[0]] != real.genes[old, parents[-1]]
    told = np.sort((-(2 * mutated + differ)).argsort(kind="stable")[:_GENES_TOLD])
    family = [
        {
            "individual": index,
            "genes": real.genes[side, index, told].tolist(),
            "assigned_cost": float(real.cost[side, index]),
            "uncovered": int(real.uncovered[side, index]),
            "own_fitness": float(real.fitness[side, index]),
        }
        for side, index in [*((old, parent) for parent in parents), (1 - old, k)]
    ]
    return {
        "family": family,
        "genes_told": told.tolist(),
        "from_parent": (origins[told] != parents[0]).astype(int).tolist(),
        "mutations": int(mutated.sum()),
    }
