import math
import random

import pytest

from gscp_tui.studies.figures import figures_of
from gscp_tui.studies.intervals import mean_of, share_of, student_t
from gscp_tui.studies.layout import layout_of
from gscp_tui.studies.plan_file import parse_plan
from gscp_tui.studies.runner import Forecast
from gscp_tui.studies.trials import all_trials
from tests.studies.helpers import SMALL


def record(instance, status, cost=None, reference=False, searched=True, seconds=1.0):
    return {
        "experiment": "main",
        "instance": instance,
        "factors": {} if reference else {"solver": "ga"},
        "reference": reference,
        "status": status,
        "cost": cost,
        "bound": None,
        "seconds": seconds,
        "searched": searched,
        "timed_out": False,
    }


def point(measure, records):
    plan = parse_plan(f'[generate]\n[[solver]]\nname = "ga"\n[[figure]]\ny = "{measure}"')
    (only,) = figures_of(plan, records)[0].points
    return only


EVERY_CASE = [
    *(record("exact", "optimal", 100, reference=True), record("exact", "feasible", 100)),
    *(record("dear", "optimal", 100, reference=True), record("dear", "feasible", 150)),
    *(record("missed", "optimal", 100, reference=True), record("missed", "unknown")),
    *(record("free", "optimal", 0, reference=True), record("free", "feasible", 7)),
    *(record("clash", "infeasible", reference=True), record("clash", "unknown")),
    record("counted out", "infeasible", searched=False, seconds=0.0),
    *(record("hard", "feasible", 90, reference=True), record("hard", "feasible", 99)),
    record("open", "unknown"),
    record("broken", "failed"),
]


def test_deviation_leaves_out_and_counts_what_has_no_usable_optimum():
    found = point("deviation", EVERY_CASE)
    assert (found.value, found.n) == (0.25, 2)
    assert (found.trials, found.instances, found.failed) == (9, 8, 1)
    assert (found.infeasible, found.unproven, found.zero_optimum) == (2, 2, 1)


def test_a_no_solution_is_false_only_where_a_cover_is_known():
    found = point("false_no_solutions", EVERY_CASE)
    assert (found.value, found.n) == (1 / 5, 5)


def test_a_zero_optimum_counts_toward_the_share_at_the_optimum():
    assert point("at_optimum", EVERY_CASE)[2:6:3] == (1 / 4, 4)


def test_time_leaves_out_instances_that_never_reached_the_solver():
    assert point("seconds", EVERY_CASE)[2:6] == (1.0, 1.0, 1.0, 7)


def test_seeds_on_one_instance_do_not_inflate_the_sample():
    many = [record("a", "feasible", cost) for cost in (10, 20, 30)]
    assert point("cost", many)[2:6:3] == (20, 3)
    assert point("cost", [*many, record("b", "feasible", 40)])[2:6:3] == (30, 2)


def test_the_order_of_arrival_changes_nothing():
    shuffled = random.Random(1).sample(EVERY_CASE, len(EVERY_CASE))
    assert point("deviation", shuffled) == point("deviation", EVERY_CASE)


def test_plots_show_shares_in_per_cent_and_states_as_exponents():
    records = [record("a", "optimal", 100, reference=True), record("a", "feasible", 125)]
    records[1]["factors"] = {"states": 1e8, "solver": "ga", "population": 6}
    (line,) = layout_of(figures_of(parse_plan(SMALL), records)[0]).lines
    assert (line.label, line.x, line.y) == ("population 6", [8], [25])
    assert math.isnan(line.low[0])


@pytest.mark.parametrize(
    ("freedom", "tabled"), [(1, 12.706), (4, 2.776), (5, 2.571), (9, 2.262), (100, 1.984)]
)
def test_students_t_matches_the_tables(freedom, tabled):
    assert student_t(freedom) == pytest.approx(tabled, abs=1e-3)


def test_intervals_match_worked_examples():
    assert mean_of([10, 12, 14]) == pytest.approx((12, 7.031, 16.969), abs=1e-3)
    assert mean_of([3]) == (3, None, None) and mean_of([]) == share_of([]) == (None, None, None)
    assert share_of([0] * 10) == pytest.approx((0, 0, 0.2775), abs=1e-4)
    assert share_of([0, 1] * 50) == pytest.approx((0.5, 0.4038, 0.5962), abs=1e-4)


def test_time_left_follows_each_kind_of_trial_and_ignores_the_start_up():
    trials = all_trials(parse_plan(SMALL), {})
    work = {trial.key: 5.0 if trial.factors is None else 0.1 for trial in trials}
    pace, now = Forecast(trials), 1000.0
    assert pace.seconds_left(now) is None
    for trial in trials[:31]:
        now += work[trial.key] / 2
        pace.count(trial, work[trial.key], now)
    assert pace.seconds_left(now) == pytest.approx(sum(work[trial.key] for trial in trials[31:]) / 2)
