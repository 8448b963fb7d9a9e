"""`mip` where HiGHS's tolerances cannot carry a proof, and every solver from threads and children."""

import multiprocessing
import os
import random
import resource
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from gscp_tui import generate, load, solve
from gscp_tui.children import PIPE, Child
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.solvers.mip import process
from gscp_tui.solvers.mip.precision import cheaper_than
from gscp_tui.solvers.mip.program import Program
from tests.oracle import assert_sound, build, optimum


def near(base, seed):
    """Costs that differ only in their last digit."""
    rng = random.Random(seed)
    has, needs = (
        [[s for s in range(6) if rng.random() < share] for _ in range(count)]
        for count, share in ((12, 0.4), (3, 0.6))
    )
    return build(has, needs, [[base + rng.randint(0, 9) for _ in needs] for _ in has])


def test_an_instance_on_which_highs_proves_a_wrong_optimum():
    result = solve(load(Path(__file__).parent / "fixtures" / "large-costs.json"), "mip")
    assert (result.status, result.cost) == ("optimal", 700000000033)


@pytest.mark.parametrize("base", [10**6 - 10, 10**7, 10**11, 10**12 - 10])
def test_proofs_hold_for_large_costs(base):
    for seed in range(6):
        instance = near(base, seed)
        result = solve(instance, "mip")
        assert result.status in ("optimal", "infeasible")
        assert_sound(instance, result, optimum(instance))


def test_the_rows_of_digits_allow_exactly_the_cheaper_solutions():
    rng, nothing = np.random.default_rng(1), np.zeros(0)
    for _ in range(200):
        cost = rng.integers(0, 2 ** rng.integers(1, 45), 6).astype(float)
        chosen = rng.integers(0, 2, 6)
        best = max(1, cost @ chosen + rng.integers(-1, 3))
        empty = Program(cost, np.ones(6), np.zeros(7, int), nothing.astype(int), *[nothing] * 6)
        program = cheaper_than(empty, cost, best)
        matrix = np.zeros((len(program.upper), len(program.cost)))
        matrix[program.rows, np.arange(len(program.cost)).repeat(np.diff(program.start))] = program.values
        values = np.append(chosen, np.zeros(len(program.cost) - 6))
        for digit in range(len(values) - 6):  # the least carry that meets its row
            values[6 + digit] = max(0, np.ceil((matrix[digit] @ values - program.upper[digit]) / 1024))
        allowed = (matrix @ values <= program.upper).all() and (values <= program.ceiling).all()
        assert allowed == (cost @ chosen < best)


def test_highs_ends_in_silence_when_nobody_hears_it():
    child = Child("gscp_tui.solvers.mip.highs", stdin=PIPE, stdout=PIPE, stderr=PIPE)
    child.stdout.close()
    assert (child.stderr.read(), child.wait()) == (b"", 0)
    child.end()


def cost_by(solver):
    limits = {"generations": 60} if SOLVERS[solver].generational else {}
    return solve(generate(2, 8, seed=3, feasible=True), solver, jobs=2, **limits).cost


def test_every_solver_works_from_threads():
    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(cost_by, [*SOLVERS] * 2)) == {optimum(generate(2, 8, seed=3, feasible=True))}


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_every_solver_works_in_a_child_after_a_solve_in_its_parent(method):
    instance = generate(2, 8, seed=3, feasible=True)
    expected = [cost_by(solver) for solver in SOLVERS]
    with multiprocessing.get_context(method).Pool(1) as pool:
        limits = [{"generations": 60} if spec.generational else {} for spec in SOLVERS.values()]
        asked = [
            pool.apply_async(solve, (instance, name), each)
            for name, each in zip(SOLVERS, limits, strict=True)
        ]
        assert [each.get(200).cost for each in asked] == expected
    assert cost_by("mip") == expected[-1]


def test_mip_works_with_over_1024_files_open(monkeypatch):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(2048, hard)), hard))
    monkeypatch.setattr(process, "_idle", [])
    files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        assert cost_by("mip") == cost_by("additive")
    finally:
        for file in files:
            os.close(file)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))


def test_waiting_for_a_process_ends_when_it_has_started_or_died(monkeypatch, tmp_path):
    monkeypatch.setattr(process, "_idle", [])
    assert list(process.HighsProcess.until_ready())
    assert not list(process.HighsProcess.until_ready()) and len(process._idle) == 1
    process._idle.clear()
    monkeypatch.setattr(process, "_SCRIPT", tmp_path / "missing.py")
    list(process.HighsProcess.until_ready())
    assert [each._child.poll() for each in process._idle] == [2]
