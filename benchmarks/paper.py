"""The paper's two algorithms: ``ga`` beside DEAP and pymoo, and ``additive`` by state count."""

import argparse
import random
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.report import machine, table
from gscp_tui import load, solve
from gscp_tui.model.generator.generate import generate
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.settings import Settings

DEFAULTS = Settings("ga")
POPULATION, CROSSOVER_RATE = DEFAULTS["population"], DEFAULTS["crossover_rate"]
ADDITIVE_LIMIT = 0.2
ADDITIVE_CASES = [  # a label, the generator's settings, and the draws
    *((f"10^{power}", {"states": 10.0**power}, 300) for power in (3, 4, 5, 6)),
    ("10^16", {"states": 1e16}, 100),
    ("10^30, 8 x 32", {"groups": 8, "resources": 32}, 100),
    ("10^31, 10 x 30", {"groups": 10, "resources": 30}, 100),
    ("10^30, n = m to 10 m", {"states": 1e30}, 150),
    ("10^30, n = m to 1.5 m", {"states": 1e30, "shape": "scarce"}, 40),
]
Run = tuple[int, float]
"""Evaluations made, and the best fitness."""


class Fitness:
    """The penalised cost of ``ga`` in numpy, for the peers."""

    def __init__(self, instance: Instance) -> None:
        m, n = instance.m, instance.n
        self.resources = np.arange(n)
        self.costs = np.zeros((n, m + 1))
        for j in range(n):
            self.costs[j, 1:] = instance.costs.row(j)
        self.has = np.array([sum(1 << s for s in instance.has.row(j).tolist()) for j in range(n)])
        self.needs = np.array([0] + [sum(1 << s for s in instance.needs.row(i).tolist()) for i in range(m)])
        self.penalty = DEFAULTS["penalty"] * self.costs.max()

    def of_one(self, genes: np.ndarray) -> float:
        covered = np.zeros_like(self.needs)
        np.bitwise_or.at(covered, genes, self.has)
        uncovered = np.bitwise_count(self.needs & ~covered).sum()
        return self.costs[self.resources, genes].sum() + self.penalty * uncovered

    def of_many(self, genes: np.ndarray) -> np.ndarray:
        covered = np.zeros((len(genes), len(self.needs)), np.int64)
        np.bitwise_or.at(covered, (np.arange(len(genes))[:, None], genes), self.has)
        uncovered = np.bitwise_count(self.needs & ~covered).sum(axis=1)
        return self.costs[self.resources, genes].sum(axis=1) + self.penalty * uncovered


def run_ours(instance: Instance, generations: int) -> Run:
    result = solve(instance, "ga", generations=generations)
    return result.evaluations or 0, result.stats["best_fitness"]


def run_deap(instance: Instance, generations: int) -> Run:
    """DEAP's own operators, with list copies in place of its slow deep copy."""
    from deap import base, creator, tools

    if not hasattr(creator, "Individual"):
        creator.create("Lowest", base.Fitness, weights=(-1.0,))
        creator.create("Individual", list, fitness=creator.Lowest)
    random.seed(1)
    m, n, fitness = instance.m, instance.n, Fitness(instance)
    population, evaluations = [], 0
    children = [creator.Individual(random.randint(0, m) for _ in range(n)) for _ in range(POPULATION)]
    for _ in range(generations):
        for child in children:
            child.fitness.values = (fitness.of_one(np.array(child)),)
        evaluations += len(children)
        population = tools.selBest(population, 1) + children
        children = list(map(creator.Individual, tools.selTournament(population, POPULATION - 1, 2)))
        for mother, father in zip(children[::2], children[1::2], strict=False):
            if random.random() < CROSSOVER_RATE:
                tools.cxUniform(mother, father, 0.5)
        for child in children:
            tools.mutUniformInt(child, 0, m, 1 / n)
    return evaluations, tools.selBest(population, 1)[0].fitness.values[0]


def run_pymoo(instance: Instance, generations: int) -> Run:
    """pymoo's GA with a fitness and a mutation that take the whole population, and no duplicate search."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.mutation import Mutation
    from pymoo.core.problem import Problem
    from pymoo.core.survival import Survival
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.sampling.rnd import IntegerRandomSampling
    from pymoo.optimize import minimize

    m, n, fitness, rng = instance.m, instance.n, Fitness(instance), np.random.default_rng(1)

    class Cover(Problem):
        def _evaluate(self, genes, out, *_, **__):
            out["F"] = fitness.of_many(genes.astype(np.int64))

    class Reset(Mutation):
        def _do(self, _problem, genes, **_):
            changed = rng.random(genes.shape) < 1 / n
            genes[changed] = rng.integers(m + 1, size=changed.sum())
            return genes

    class EliteAndChildren(Survival):
        def _do(self, _problem, merged, **_):
            if len(merged) <= POPULATION:
                return merged
            return merged[[merged[:POPULATION].get("F").argmin(), *range(POPULATION, len(merged))]]

    algorithm = GA(
        pop_size=POPULATION,
        n_offsprings=POPULATION - 1,
        sampling=IntegerRandomSampling(),
        crossover=UniformCrossover(prob=CROSSOVER_RATE),
        mutation=Reset(),
        survival=EliteAndChildren(filter_infeasible=False),
        eliminate_duplicates=False,
    )
    result = minimize(Cover(n_var=n, xl=0, xu=m, vtype=int), algorithm, ("n_gen", generations), seed=1)
    return result.algorithm.evaluator.n_eval, float(result.F[0])


def compare_rates(instance: Instance, quick: bool) -> None:
    """Takes turns, so that a busy moment slows all three; each one's best round counts."""
    short, rounds = (50, 1) if quick else (300, 5)
    contenders: dict[str, tuple[Callable[[Instance, int], Run], int]] = {
        "ga": (run_ours, 100 * short),
        "DEAP": (run_deap, short),
        "pymoo": (run_pymoo, short),
    }
    reached = {name: run(instance, short)[1] for name, (run, _) in contenders.items()}
    rates = dict.fromkeys(contenders, 0.0)
    for _ in range(rounds):
        for name, (run, generations) in contenders.items():
            began = time.process_time()
            evaluations, _ = run(instance, generations)
            rates[name] = max(rates[name], evaluations / (time.process_time() - began))
    table(
        (instance.name, "evaluations a second", f"best fitness after {short} generations"),
        [(name, f"{rate:,.0f}", f"{reached[name]:,.0f}") for name, rate in rates.items()],
    )
    ratio = rates["ga"] / max(rates["DEAP"], rates["pymoo"])
    print(f"\nga makes {ratio:.0f} times the faster peer's evaluations.")


def additive_rows(share: float) -> Iterator[tuple[object, ...]]:
    """Leaves out draws that counting proves infeasible before the first node."""
    for label, size, draws in ADDITIVE_CASES:
        instances = (generate(**size, seed=seed) for seed in range(int(share * draws)))
        results = [solve(instance, "additive", time_limit=ADDITIVE_LIMIT) for instance in instances]
        searched = [result for result in results if result.stats.get("nodes")]
        times = sorted(1000 * result.seconds for result in searched)
        median = statistics.median(times)
        yield (
            label,
            len(searched),
            sum(result.status in ("optimal", "infeasible") for result in searched),
            f"{statistics.median(result.stats['nodes'] for result in searched):,.0f}",
            f"{median:.2f}" if median < 1000 * ADDITIVE_LIMIT else f"over {1000 * ADDITIVE_LIMIT:.0f}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder with bench/paper-50x200.json; else a like draw")
    parser.add_argument("--quick", action="store_true")
    arguments = parser.parse_args()
    print(machine())
    instance = load(arguments.data / "bench/paper-50x200.json") if arguments.data else generate(50, 200)
    compare_rates(instance, arguments.quick)
    header = ("additive, states", "draws", "proven", "median nodes", "median ms")
    table(header, additive_rows(0.2 if arguments.quick else 1))


if __name__ == "__main__":
    main()
