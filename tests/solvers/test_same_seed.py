"""A seed repeats a solver's run within one version, and a generated instance in every version."""

import zlib

import pytest

from gscp_tui import generate, solve

GENERATED = [
    ({"groups": 6, "resources": 14, "kind": "paper", "feasible": True}, 1174115662),
    ({"groups": 6, "resources": 14, "kind": "tight", "feasible": True}, 612309395),
    ({"groups": 6, "resources": 14, "kind": "wide", "feasible": True}, 1713195996),
    ({"groups": 6, "resources": 14, "kind": "wage", "feasible": True}, 4131706339),
    ({"groups": 6, "resources": 14, "kind": "flat", "feasible": True}, 3666327868),
    ({"groups": 6, "resources": 14, "kind": "unit", "feasible": True}, 3287509700),
    ({"states": 1e30, "shape": "mixed"}, 2820102763),
    ({"states": 1e30, "shape": "ample"}, 4274181576),
    ({"states": 1e30, "shape": "scarce"}, 2820102763),
]
"""The checksums are the first release's."""
GA = [
    {"selection": "tournament", "crossover": "uniform"},
    {"selection": "roulette", "crossover": "one-point"},
    {"elite": 0, "tournament_size": 4, "crossover": "two-point"},
    {"elite": 3, "mutation_rate": 0.1, "crossover_rate": 0.5, "penalty": 4},
]


def checksum(instance):
    parts = (instance.has, instance.needs, instance.costs)
    return zlib.crc32(repr([array.astype(float).tolist() for part in parts for array in part[:2]]).encode())


def trace(solver, **settings):
    result = solve(generate(4, 24, seed=2, feasible=True), solver, **settings)
    return result.assignment, result.stats


@pytest.mark.parametrize(("settings", "released"), GENERATED)
def test_generate(settings, released):
    assert checksum(generate(seed=7, **settings)) == released


@pytest.mark.parametrize("settings", GA)
def test_ga(settings):
    first, again, other = (
        trace("ga", seed=seed, generations=60, population=20, **settings) for seed in (5, 5, 6)
    )
    assert first == again != other


def test_additive():
    assert trace("additive") == trace("additive")
