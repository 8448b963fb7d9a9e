"""`auto` where the small instances of test_agreement.py do not reach: the tree, threads, and large inputs."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from gscp_tui import generate, solve
from gscp_tui.model.assignment import Assignment
from gscp_tui.solvers import threads
from gscp_tui.solvers.auto import board, proof, shares
from gscp_tui.solvers.auto.board import Board
from gscp_tui.solvers.auto.neighbourhoods import _Local
from gscp_tui.solvers.auto.scheduler import Scheduler
from gscp_tui.solvers.auto.stages import Stages
from gscp_tui.solvers.auto.strategy import Strategy
from gscp_tui.solvers.bounds import capacity
from gscp_tui.solvers.bounds.capacity import CapacityRelaxation
from gscp_tui.solvers.bounds.covering import CoveringRelaxation
from gscp_tui.solvers.compiling.loading import load_trimmer
from gscp_tui.solvers.events import Event
from gscp_tui.solvers.incumbent import Incumbent
from gscp_tui.solvers.pairs import MASK_BITS
from gscp_tui.solvers.presolve import listing
from gscp_tui.solvers.presolve.steps import pairs_of
from gscp_tui.solvers.pricing import groups
from gscp_tui.solvers.reduction import PlainReduction, RuledReduction
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.tree import column_pool
from gscp_tui.solvers.tree.lp import FINAL_DUAL
from gscp_tui.solvers.tree.master import Master
from gscp_tui.solvers.tree.masters import master_for
from gscp_tui.solvers.tree.search import Tree
from tests.oracle import COST_KINDS, assert_sound, build, knotty, optimum, small_instance
from tests.solvers.problems import change_strategy, plain_pairs, prepare


def with_costs(instance, change):
    return replace(instance, costs=instance.costs._replace(items=change(instance.costs.items)))


def medium(seed):
    kind = ["tight", "wage", "flat", "unit"][seed % 4]
    return generate(7, 17 + seed % 9, kind=kind, skills=9, skill_density=0.33, need_density=0.55, seed=seed)


def nodes_to_prove(instance, relaxation, best, dive=False):
    """Runs the tree with no local search, and checks its bound at every pause and its answer."""
    pairs = listing.without_forced(plain_pairs(instance)) if len(prepare(instance)[0].needs.items) else None
    if pairs is None or len(pairs) == 0:
        return 0
    incumbent, relaxed, units = Incumbent(pairs.reduction), relaxation(pairs), pairs.reduction.units
    incumbent.expect_at_most(pairs.offset + pairs.dearest)
    list(relaxed.ascend(1))
    master = master_for(relaxed, 0)
    tree = Tree(pairs, incumbent, relaxed.bound)
    root = (
        (tree.solve_root(master, 0.0), tree.dive_and_fix(master, np.inf))
        if dive
        else [tree.solve_root(master)]
    )
    for _ in itertools.chain(*root, tree.explore(master)):
        assert best is None or units.bound(min(tree.bound, incumbent.cost)) <= best
    assert (None if incumbent.cover is None else units.value(incumbent.cost)) == best
    return tree.nodes


def deep(pairs):
    return CapacityRelaxation(pairs, CoveringRelaxation(pairs))


@pytest.mark.parametrize(
    ("relaxation", "dive"),
    [(CapacityRelaxation, False), (CapacityRelaxation, True), (CoveringRelaxation, False), (deep, False)],
)
def test_the_tree_alone_agrees_with_exhaustive_search(relaxation, dive, monkeypatch):
    monkeypatch.setattr(groups, "ALWAYS_EASY", 2)  # so that masks and deep pricing share an instance
    instances = [knotty(seed) if seed % 4 else small_instance(seed, 3, 12) for seed in range(600)]
    nodes = [nodes_to_prove(each, relaxation, optimum(each), dive) for each in instances]
    assert max(nodes) > (0 if dive else 1)  # a dive leaves these no more than their root


@pytest.mark.parametrize("kind", ["tight", "wage", "flat"])
def test_the_tree_alone_agrees_with_mip_where_it_must_branch(kind):
    shape = {"kind": kind, "skills": 10, "skill_density": 0.3, "need_density": 0.55, "feasible": True}
    draws = (generate(7, 22, seed=seed, **shape) for seed in range(200))
    nodes = (nodes_to_prove(each, CapacityRelaxation, solve(each, "mip").cost) for each in draws)
    assert any(each > 2 for each in nodes)


@pytest.mark.parametrize("seed", range(16))
def test_auto_agrees_with_mip_on_medium_instances(seed):
    instance = medium(seed)
    ours, theirs = solve(instance, jobs=1 + seed % 3), solve(instance, "mip")
    assert (ours.status, ours.cost) == (theirs.status, theirs.cost)
    assert ours.status in ("optimal", "infeasible")


@pytest.mark.parametrize("seed", range(3))
def test_auto_agrees_with_mip_where_groups_are_too_wide_to_price(seed):
    instance = generate(2, 40, skills=80, skill_density=0.3, need_density=0.9, seed=seed, feasible=True)
    assert instance.needs.lengths().max() > MASK_BITS
    ours, theirs = solve(instance), solve(instance, "mip")
    assert (ours.status, ours.cost) == ("optimal", theirs.cost)


@pytest.mark.parametrize("seed", range(3))
def test_the_tree_by_group_alone_agrees_with_mip_on_masks_of_several_words(seed):
    instance = generate(3, 14, skills=150, skill_density=0.5, need_density=0.9, seed=seed, feasible=True)
    assert instance.needs.lengths().min() > 128
    nodes_to_prove(instance, deep, best := solve(instance, "mip").cost)
    assert best is not None


def test_an_assignment_problem_is_proven_without_a_tree():
    trees = 0
    for seed in range(150):
        rng = random.Random(seed)
        has, needs = [[rng.randrange(3)] for _ in range(9)], [rng.sample(range(3), 2) for _ in range(3)]
        draw = rng.choice(list(COST_KINDS.values()))
        instance = build(
            has, needs, [[draw(rng) if rng.random() < 0.8 else None for _ in needs] for _ in has]
        )
        search = Search(instance, Settings("auto", {"jobs": 1})).run()
        assert_sound(instance, search.result(), best := optimum(instance))
        assert search.status == ("infeasible" if best is None else "optimal")
        trees += best is not None and search._solver.board.tree is not None
    assert trees == 0


def test_highs_alone_agrees_with_exhaustive_search_on_the_pairs_that_are_kept():
    for seed in range(40):
        pairs = plain_pairs(instance := knotty(seed))
        incumbent, units = Incumbent(pairs.reduction), pairs.reduction.units
        if (best := optimum(instance)) is not None and seed % 2:
            incumbent.offer(instance.assignment(solve(instance).assignment))
        kept = np.full(len(pairs), incumbent.cover is None)  # a known cover's pairs are kept unasked
        stages = Stages(CoveringRelaxation(pairs), incumbent, Strategy().parameters.highs, seed)
        bounds = list(stages._turns_on(kept, incumbent.cover))
        if best is None:
            assert bounds[-1] == np.inf and incumbent.cover is None
        else:
            assert units.bound(max(bounds)) <= best == units.value(incumbent.cost)
            assert units.bound(bounds[-1]) == best


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("wild", [1.7e308, np.inf, np.nan])
def test_duals_gone_wild_give_no_false_bound(monkeypatch, wild):
    run, spoiled = Master._run_simplex, []

    def spoiling(self, limit):
        yield from run(self, limit)
        duals = self.pool.lp.row[FINAL_DUAL, : self.pool.rows]
        duals[:] = wild * np.random.default_rng(len(spoiled)).choice([-1, 1], len(duals))
        spoiled.append(self)

    monkeypatch.setattr(Master, "_run_simplex", spoiling)
    for seed in range(60):
        instance = knotty(seed)
        assert_sound(instance, solve(instance, jobs=1, time_limit=0.2), optimum(instance))
    assert spoiled


def test_a_failed_first_cover_is_tried_again_beside_the_ascent(monkeypatch):
    any_cover = board.any_cover

    def only_with_effort(*given):
        return (yield from any_cover(*given)) if given[-1] > 2 else None

    monkeypatch.setattr(board, "any_cover", only_with_effort)
    monkeypatch.setattr(proof, "_ascend_before_lp", lambda *_: itertools.repeat(None))
    change_strategy(monkeypatch, without=("HiGHS", "prices"))
    search = Search(generate(12, 60, kind="wage", seed=1, feasible=True), Settings("auto", {"jobs": 1}))
    while search.status == "unknown" and not search.ending:
        search.advance()
    assert search.status == "feasible"


def test_a_slow_root_starts_anew_after_a_full_ascent(monkeypatch):
    ascents, ascend = [], CapacityRelaxation.ascend

    def spy(relaxation, rounds, *fewer_sweeps):
        ascents.append(bool(fewer_sweeps))
        return ascend(relaxation, rounds, *fewer_sweeps)

    monkeypatch.setattr(CapacityRelaxation, "ascend", spy)
    change_strategy(monkeypatch, ascent={"quick_root": 0})
    instance = generate(12, 36, kind="wage", skills=10, need_density=0.55, seed=1, feasible=True)
    result = solve(instance, jobs=1)
    assert ascents[:2] == [True, False]
    assert (result.status, result.cost) == ("optimal", solve(instance, "mip").cost)


def test_highs_proves_what_is_too_large_for_a_tree(monkeypatch):
    instance = generate(12, 27, kind="tight", seed=1, feasible=True)
    monkeypatch.setattr(column_pool, "MOST_ROWS", 5)
    search, events = Search(instance, Settings("auto", {"jobs": 1})), set()
    search.observer = lambda _, made: events.update(note.event for note in made.notes)
    assert (search.run().status, search.cost) == ("optimal", solve(instance, "mip").cost)
    assert {Event.NO_TREE, Event.HIGHS_JOINS} <= events


def test_two_parts_that_improve_apart_are_both_kept():
    pairs = plain_pairs(build([[0]] * 2 + [[1]] * 2, [[0], [1]], [5, 1, 7, 2]))
    shared = Incumbent(pairs.reduction)
    shared.offer(start := Assignment.of([0, 2], [0, 1]))
    one, other = (_Local(shared, pairs, start) for _ in range(2))
    one.offer(Assignment.of([1, 2], [0, 1]))
    other.offer(Assignment.of([0, 3], [0, 1]))
    assert shared.cost == 3


@pytest.mark.parametrize("seed", range(4))
def test_proofs_hold_for_decimal_costs_and_near_a_billion(seed):
    instance = generate(12, 40, kind="tight", max_cost=3, seed=seed, feasible=True)
    assert solve(with_costs(instance, lambda c: c / 100)).cost == solve(instance).cost / 100
    small, huge = (solve(with_costs(instance, lambda c, base=base: c + base)) for base in (1000, 10**9))
    assert small.status == huge.status == "optimal"
    assert divmod(huge.cost, 10**9) == divmod(small.cost, 1000)


def test_costs_with_endless_digits_are_proven_to_their_rounding():
    instance = generate(12, 40, kind="tight", seed=1, feasible=True)
    result = solve(with_costs(instance, lambda costs: costs / 7))
    assert result.status == "optimal"
    assert result.cost == pytest.approx(solve(instance).cost / 7, rel=1e-9)


def test_infeasibility_that_no_count_shows_is_proven():
    """Each group needs two of the resources, and there are only seven."""
    has = [[0, 1], [1, 2], [0, 2]] * 2 + [[0, 1]]
    result = solve(build(has, [[0, 1, 2]] * 4, [1] * 7))
    assert result.status == "infeasible"


def test_sweeps_that_interleave_keep_their_bounds_valid():
    instance = generate(600, 2000, kind="wage")
    relaxed = CapacityRelaxation(plain_pairs(instance))
    units = relaxed.pairs.reduction.units
    dear = np.full(len(relaxed.prices), 500.0)
    alone = CapacityRelaxation(relaxed.pairs)
    list(alone.evaluate(relaxed.prices))
    for _ in itertools.zip_longest(relaxed.evaluate(relaxed.prices), relaxed.evaluate(dear)):
        pass
    assert units.bound(relaxed.bound) == units.bound(alone.bound)


@pytest.mark.parametrize("solver", ["auto", "memetic"])
def test_with_pairs_left_out_no_bound_is_taken_from_the_rest(solver, monkeypatch):
    monkeypatch.setattr(listing, "MOST_PAIRS", 8)
    monkeypatch.setattr(threads, "_QUICK_SIZE", 0)
    for seed in range(25):
        instance = small_instance(seed, most_groups=3, most_resources=12)
        assert_sound(instance, solve(instance, solver, time_limit=0.03), optimum(instance))


@pytest.mark.parametrize("rows", [5, 34])
def test_without_room_for_an_lp_the_search_still_finds_the_optimum(rows, monkeypatch):
    instance = generate(12, 27, kind="tight", seed=1, feasible=True)
    best = solve(instance, "mip").cost
    monkeypatch.setattr(column_pool, "MOST_ROWS", rows)
    result = solve(instance, target=best)
    assert result.cost == best >= result.bound


def test_the_strategy_never_claims_more_than_is_true_between_turns():
    instance = generate(24, 53, kind="tight", seed=2, feasible=True)
    best, reduction = solve(instance, "mip").cost, PlainReduction(instance, False, load_trimmer())
    incumbent, strategy, units = Incumbent(reduction), Strategy(), reduction.units
    shared = Board(incumbent, strategy.parameters, seed=5, jobs=2)
    schedulers = [Scheduler(shared, strategy.tasks, thread) for thread in range(2)]
    while not incumbent.closed:
        for scheduler in filter(Scheduler.has_work, schedulers):
            scheduler.take_turn()
            shared.publish_bound()
            assert units.bound(incumbent.snapshot()[0]) <= best
    assert units.value(incumbent.cost) == best


@pytest.mark.parametrize("solver", ["auto", "mip"])
def test_a_restored_search_keeps_its_cover_and_bound_and_goes_on_to_the_proof(solver):
    instance, settings = generate(14, 31, kind="tight", seed=3, feasible=True), Settings(solver, {"jobs": 2})
    search, restored = Search(instance, settings), Search(instance, settings)
    while not (search.cost and search.bound):
        search.advance(0.001)
    search.suspend()
    restored.restore(search.save())
    assert (restored.cost, restored.bound) == (search.cost, search.bound)
    for each in (search, restored):
        while not each.ended:
            each.advance()
            each.suspend()
    assert search.status == restored.status == "optimal"
    assert search.cost == restored.cost


def test_a_tree_is_not_behind_its_own_bound_rounded_up():
    pairs = plain_pairs(generate(3, 20, seed=1, feasible=True))
    tree = Tree(pairs, incumbent := Incumbent(pairs.reduction), 562.1)
    incumbent.expect_at_most(563)
    incumbent.prove(tree.bound)
    assert shares.of_tree(tree, incumbent) > 1


@pytest.mark.parametrize(("time_limit", "is_first"), [(0.2, True), (60, False)])
def test_the_first_cover_waits_for_the_ascent_only_where_there_is_time(monkeypatch, time_limit, is_first):
    covers, ascend = [], CapacityRelaxation.ascend_roughly

    def recorded(self, rounds):
        covers.append(search._solver.board.incumbent.cover)
        return ascend(self, rounds)

    monkeypatch.setattr(CapacityRelaxation, "ascend_roughly", recorded)
    monkeypatch.setattr("gscp_tui.solvers.auto.scheduler.clock", lambda: 0.0)
    search = Search(generate(10, 40, seed=3), Settings("auto", {"time_limit": time_limit, "jobs": 1}))
    search.advance()
    assert (covers[0] is not None) == is_first


def test_many_groups_make_pricing_slow_where_one_of_them_does_not(monkeypatch):
    def prices_slowly(groups):
        instance = generate(groups, 400, max_count=2, need_density=1, feasible=True)
        return CapacityRelaxation(pairs_of(RuledReduction(instance, False))[0]).prices_slowly()

    monkeypatch.setattr(capacity, "_SLOW_SWEEP", 1_000_000)
    assert prices_slowly(100) and not prices_slowly(1)


def test_the_neighbourhoods_give_way_while_other_searches_gain():
    stalled, theirs, own = (shares.of_neighbourhoods(*gains) for gains in ((0, 0), (0, 20), (5, 5)))
    assert 0 < theirs < stalled < own
