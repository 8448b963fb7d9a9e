"""Solves many small seeded instances, and checks every claim against exhaustive search.

    python -m benchmarks.soak.answers FIRST_SEED COUNT

A third of the instances are in the paper's model, a third have rules of gscp/2, and a third mix those with
the rules of gscp/3. Half have extreme numbers, and a quarter ask for a partial plan. Every solver that takes
an instance solves it, except that ``mip``, and ``auto`` before its compile, get one in ten, as HiGHS is
slower than all the others together. On one in five ``auto`` also lists alternatives, and one search in five
is checked after each of its first steps. No reason for infeasibility is sought, as that takes long and claims
nothing more. It prints its tally as JSON.
"""

import gc
import json
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from unittest.mock import patch

from gscp_tui import from_dict
from gscp_tui.model.instance import Instance
from gscp_tui.solvers.catalog import SOLVERS, VARIANTS
from gscp_tui.solvers.compiling.loading import load_solver
from gscp_tui.solvers.events import End
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests import schedule_oracle
from tests.extremes import assert_exact, extreme
from tests.oracle import small_instance
from tests.rules_oracle import Judge, ruled_instance
from tests.solvers.compiling.cold import Pending

_EARLY_STOPS = 4
_SMALL = {"generations": 2, "population": 4, "ants": 4}


def soak(seeds: range) -> tuple[dict[str, Counter[str]], list[str]]:
    """Each solver's tally, and the faults."""
    tallies, faults = defaultdict[str, Counter[str]](Counter), []
    for seed in seeds:
        rng = random.Random(f"soak {seed}")
        is_extreme, partial, steps = (
            rng.random() < 0.5,
            rng.random() < 0.25,
            _EARLY_STOPS * (rng.random() < 0.2),
        )
        instance, check = _case(seed, is_extreme, partial)
        for name, settings, compilation in _searches(instance, rng):
            tally = tallies[name]
            tally.update(
                {
                    "instances": 1,
                    "with rules": bool(instance.uses),
                    "gscp/3": instance.uses_gscp_3,
                    "extreme": is_extreme,
                }
            )
            try:
                settings = settings.changed(seed=seed, jobs=1, partial=partial)
                _solve(Search(instance, settings, None, compilation), check, steps, tally)
            except Exception as fault:  # a crash is a fault too
                tally["faults"] += 1
                faults.append(f"{name}, seed {seed}: {fault!r}")
    return tallies, faults


def _case(seed: int, is_extreme: bool, partial: bool) -> tuple[Instance, Callable[[Search], None]]:
    """An instance, and the check of a search on it."""
    if seed % 3 == 2:
        oracle = schedule_oracle.Judge(
            document := schedule_oracle.schedule(seed, most_pairs=12, extreme=is_extreme)
        )
        least = oracle.best(partial)

        def check(search: Search) -> None:
            schedule_oracle.assert_keeps_schedule(oracle, search.result(), least, partial)
            if search.ending and search.ending.proven and least and (partial or not least[0]):
                assert (search.missing, search.cost) == (least[0], float(least[1]))

        return from_dict(document), check
    instance = small_instance(seed, most_resources=7) if seed % 3 else ruled_instance(seed)
    judge = Judge(extreme(instance, seed) if is_extreme else instance)
    best = judge.best(partial)
    return judge.instance, lambda search: assert_exact(judge, search, best)


def _searches(instance: Instance, rng: random.Random) -> Iterator[tuple[str, Settings, Pending | None]]:
    with_highs = rng.random() < 0.1
    for spec in SOLVERS.values():
        if instance.uses <= spec.rules and (spec.starts_at_once or with_highs):
            small = {each.name: _SMALL[each.name] for each in spec.parameters if each.name in _SMALL}
            yield spec.name, Settings(spec.name, small), None
    if with_highs:
        yield "auto, not compiled", Settings("auto"), Pending(SOLVERS["auto"].variant(instance))
    if rng.random() < 0.2:
        yield "auto, alternatives", Settings("auto", {"alternatives": rng.choice([1, 2, 3, 5, 12])}), None


def _solve(search: Search, check: Callable[[Search], None], early_stops: int, tally: Counter[str]) -> None:
    for _ in range(early_stops):
        if not search.ending:
            search.advance(0.0, steps=1)
            check(search)
            tally["early stops"] += 1
    check(search.run())
    ending = search.ending
    assert ending is not None
    json.dumps(search.result().to_dict())
    assert ending.proven or ending.kind is End.ROUNDING or not search.settings.spec.proves, (
        f"no proof: {ending}"
    )
    tally.update({"proofs": ending.proven, "too many digits": ending.kind is End.ROUNDING})


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for variant in VARIANTS:
        load_solver(variant)
    gc.freeze()  # or every collection would walk the compiler's objects
    with patch("gscp_tui.solvers.search.explanation", return_value="not sought"):
        print(json.dumps(soak(range(first, first + count))))
