"""A genetic algorithm to start from. Change anything.

    gscp-tui solve sample:wind-farms --solver mine.py:evolve --set size=50 --time-limit 5

An individual has a gene for each of the problem.n resources: 0 for "in no group", or a group
from 1 to problem.m. You also have problem.A (resources by skills), problem.B (groups by skills),
problem.costs (resources by groups), and the compiled problem.repair, problem.trim and problem.improve.
"""

import numpy as np


def evolve(problem, rng, size: int = 100, mutations: float = 1.0, penalty: float = 2.0):
    """A generational GA with tournaments, uniform crossover and one elite."""
    # The keyword parameters are your settings: for --set, for the dashboard's form, and for studies.
    price = penalty * problem.costs.max(initial=1, where=np.isfinite(problem.costs))
    genes = rng.integers(0, problem.m + 1, (size, problem.n))
    if problem.start is not None:  # the best cover of a run that is resumed, or of --start-from
        genes[0] = problem.start

    while True:
        # missing counts the unmet places and broken rules, so it is 0 for a cover.
        cost, missing = problem.evaluate(genes)
        fitness = cost + price * missing

        # Each yield is one generation. gscp-tui plots it, keeps the best cover, and ends the loop for you.
        yield genes

        # Selection: each parent is the fitter of two.
        one, other = rng.integers(size, size=(2, 2, size))
        mothers, fathers = genes[np.where(fitness[one] < fitness[other], one, other)]

        # Crossover: each gene comes from either parent.
        from_father = rng.integers(2, size=genes.shape, dtype=bool)
        children = mothers + from_father * (fathers - mothers)

        # Mutation: a few genes get a new value at random.
        count = rng.poisson(mutations * size)
        children.flat[rng.integers(children.size, size=count)] = rng.integers(0, problem.m + 1, count)

        # Elitism: the fittest lives on. For a stronger search, try children = problem.improve(children).
        children[0] = genes[fitness.argmin()]
        genes = children
