"""Solves many small seeded instances, and checks every claim against exhaustive search.

    python -m benchmarks.soak.answers FIRST_SEED COUNT

A third of the instances have rules of gscp/2, and a quarter ask for a partial plan. Every solver that takes
an instance solves it, except that ``mip`` gets one in ten, as it is slower than all the others together. One
search in five is checked after each of its first steps too. No reason for infeasibility is sought, as that
takes long and claims nothing more. It prints its tally as JSON.
"""

import gc
import json
import sys
from collections import Counter
from unittest.mock import patch

from gscp_tui.solvers.catalog import SOLVERS, VARIANTS, SolverSpec
from gscp_tui.solvers.loading import load_solver
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.oracle import small_instance
from tests.rules_oracle import Judge, assert_keeps_rules, ruled_instance

_EARLY_STOPS = 4


def soak(seeds: range) -> tuple[dict[str, Counter[str]], list[str]]:
    """Each solver's tally, and the faults."""
    tallies, faults = {name: Counter[str]() for name in SOLVERS}, []
    for seed in seeds:
        instance = small_instance(seed, most_resources=7) if seed % 3 else ruled_instance(seed)
        judge, partial = Judge(instance), seed % 8 < 2
        best = judge.best(partial)
        for spec in SOLVERS.values():
            if instance.uses <= spec.rules and (spec.starts_at_once or seed // 8 % 10 == 0):
                tallies[spec.name]["instances"] += 1
                try:
                    _solve(spec, seed, judge, best, partial, tallies[spec.name])
                except Exception as fault:  # a crash is a fault too
                    tallies[spec.name]["faults"] += 1
                    faults.append(f"{spec.name}, seed {seed}: {fault!r}")
    return tallies, faults


def _solve(
    spec: SolverSpec, seed: int, judge: Judge, best: tuple | None, partial: bool, tally: Counter[str]
) -> None:
    limits = {"generations": 2, "population": 4} if spec.generational else {}
    search = Search(
        judge.instance, Settings(spec.name, {"seed": seed, "jobs": 1, "partial": partial, **limits})
    )
    for _ in range(_EARLY_STOPS * (seed // 8 % 5 == 0)):
        if not search.ending:
            search.advance(0.0, steps=1)
            assert_keeps_rules(judge, search.result(), best, partial)
            tally["early stops"] += 1
    assert_keeps_rules(judge, search.run().result(), best, partial)
    assert search.ending is not None and (search.ending.proven or not spec.proves), "no proof"
    if search.ending.proven:
        found = None if search.cost is None else (search.missing, search.cost)
        assert found == (best and (best[0], float(best[1]))), "a false proof"
        tally["proofs"] += 1
    tally["with rules"] += bool(judge.instance.uses)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for variant in VARIANTS:
        load_solver(variant)
    gc.freeze()  # or every collection would walk the compiler's objects
    with patch("gscp_tui.solvers.search.explanation", return_value="not sought"):
        print(json.dumps(soak(range(first, first + count))))
