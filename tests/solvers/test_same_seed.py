"""A seed gives what it gave in the first release. The expected values are that release's output."""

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
GA = [
    ({"selection": "tournament", "crossover": "uniform"}, (1234, 3300.6, 0.118421)),
    ({"selection": "tournament", "crossover": "one-point"}, (1012, 3285.7, 0.120614)),
    ({"selection": "tournament", "crossover": "two-point"}, (890, 3877.35, 0.144737)),
    ({"selection": "roulette", "crossover": "uniform"}, (972, 4321.25, 0.232456)),
    ({"selection": "roulette", "crossover": "one-point"}, (1321, 5221.65, 0.219298)),
    ({"selection": "roulette", "crossover": "two-point"}, (1762, 4987.8, 0.210526)),
    ({"elite": 0, "tournament_size": 4}, (894, 3929.65, 0.197368)),
    ({"elite": 3, "mutation_rate": 0.1, "crossover_rate": 0.5, "penalty": 4}, (1372, 7865.15, 0.296053)),
]
ADDITIVE = [
    ({"groups": 12, "resources": 27, "seed": 1}, (3895, 2632, 1224, ["r7", "r26"])),
    ({"groups": 5, "resources": 14, "kind": "wage", "seed": 4}, (6684, 224, 86, ["r3", "r10"])),
    ({"groups": 5, "resources": 14, "kind": "unit", "seed": 4}, (14, 62, 3, ["r6", "r8", "r12"])),
]


def checksum(instance):
    parts = (instance.has, instance.needs, instance.costs)
    return zlib.crc32(repr([array.astype(float).tolist() for part in parts for array in part[:2]]).encode())


def trace_of_ga(settings):
    result = solve(
        generate(4, 24, seed=2, feasible=True), "ga", seed=5, generations=60, population=20, **settings
    )
    return result.cost, result.stats["mean_fitness"], result.stats["diversity"]


def trace_of_additive(settings):
    result = solve(generate(feasible=True, **settings), "additive")
    return (
        result.cost,
        result.stats["nodes"],
        result.stats["fathomed_by_bound"],
        result.assignment[min(result.assignment)],
    )


@pytest.mark.parametrize(("settings", "released"), GENERATED)
def test_generate(settings, released):
    assert checksum(generate(seed=7, **settings)) == released


@pytest.mark.parametrize(("settings", "released"), GA)
def test_ga(settings, released):
    assert trace_of_ga(settings) == released


@pytest.mark.parametrize(("settings", "released"), ADDITIVE)
def test_additive(settings, released):
    assert trace_of_additive(settings) == released
