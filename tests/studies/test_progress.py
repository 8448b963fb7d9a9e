"""Trials' progress, and the figures that show more than means."""

import pytest

from gscp_tui.display.drawing import draw_chart
from gscp_tui.display.studies import chart_of, table_of
from gscp_tui.errors import InputError
from gscp_tui.studies.figures import figures_of
from gscp_tui.studies.layout import layout_of
from gscp_tui.studies.perform import perform
from gscp_tui.studies.pictures import pictures_of
from gscp_tui.studies.plan_file import parse_plan
from gscp_tui.studies.progress import MOST_COVERS, stored_progress

PLAN = '[generate]\n[[solver]]\nname = "ga"\n[[solver]]\nname = "memetic"\n[[figure]]\n'


def trial(*covers, instance="a", solver="ga", end=1000, **more):
    """Each cover is its evaluations and its cost."""
    return {
        "experiment": "main",
        "instance": instance,
        "factors": {"solver": solver},
        "reference": False,
        "status": "feasible" if covers else "unknown",
        "cost": covers[-1][1] if covers else None,
        "seconds": end / 1000,
        "evaluations": end,
        "timed_out": False,
        "progress": stored_progress([(at / 1000, at, cost) for at, cost in covers]),
    } | more


def figure(records, kind, x="evaluations", y=""):
    keys = f'kind = "{kind}"\nx = "{x}"\n' + f'y = "{y}"' * bool(y)
    return figures_of(parse_plan(PLAN + keys), records)[0]


def at(found, x):
    return [point for point in found.points if point.x <= x][-1]


THREE = [trial((10, 300), (100, 100)), trial((100, 200)), trial()]


def test_a_trial_keeps_each_better_cover():
    task = {"generate": {"states": 1e12, "feasible": True}, "solver": "ga", "given": {"generations": 60}}
    outcome = perform(task, None)
    seconds, evaluations, costs = outcome["progress"].values()
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True) and costs[-1] == outcome["cost"]
    assert seconds == sorted(seconds) and evaluations[0] < evaluations[-1] <= outcome["evaluations"]


def test_long_progress_is_thinned_to_real_covers_with_both_ends():
    covers = [(k / 10, k, 9000 - k) for k in range(5000)]
    kept = list(zip(*stored_progress(covers).values(), strict=True))
    assert 50 < len(kept) <= MOST_COVERS and set(kept) <= set(covers)
    assert (kept[0], kept[-2:]) == (covers[0], covers[-2:])


def test_a_curve_counts_trials_with_no_cover_as_the_dearest():
    found = figure(THREE, "convergence", y="cost")
    early, late = at(found, 50), found.points[-1]
    assert (early.value, early.low, early.no_cover, early.n) == (None, None, 2, 3)
    assert (late.x, late.low, late.value, late.high, late.no_cover) == (1000, 150, 200, None, 1)


def test_the_ecdf_is_the_share_of_all_targets_of_all_trials():
    """Three times the best known reaches no target, and twice reaches the last of the 11."""
    failed = {key: THREE[0][key] for key in ("experiment", "instance", "factors", "reference")}
    found = figure([*THREE, failed | {"status": "failed"}], "ecdf")
    assert (at(found, 50).value, found.points[-1].value) == (0, pytest.approx(12 / 44))


def test_an_instance_counts_once_however_many_seeds_it_has():
    records = [*THREE, trial((5, 10), instance="b"), trial(instance="never covered")]
    (box,) = figure(records, "box", "solver").points
    assert (box.least, box.value, box.most, box.n) == (0, 0.5, 1, 2)


def test_a_line_ends_with_its_trials_and_names_what_evaluations_miss():
    records = [*THREE, trial((5, 90), solver="memetic", end=20, local_searches=20)]
    found = figure(records, "convergence")
    assert [line[-1].x for line in found.lines().values()] == [1000, 20]
    assert layout_of(found).notes[0].endswith("also used by memetic.")
    assert "memetic" not in " ".join(layout_of(figure(records, "convergence", "seconds")).notes)


@pytest.mark.parametrize(
    ("kind", "x"), [("convergence", "seconds"), ("ecdf", "evaluations"), ("box", "solver")]
)
def test_every_kind_is_drawn_whatever_is_missing(kind, x):
    untracked = trial((1, 5), solver="memetic", progress={"cost": ["damaged"]})
    for records in ([], [trial()], [untracked], [trial((0, 0), end=0)], [*THREE, untracked]):
        found = figure(records, kind, x)
        header, rows = table_of(found)
        assert draw_chart(chart_of(found), 60, 12) and all(len(row) == len(header) for row in rows)
    assert pictures_of(found).files["png"].startswith(b"\x89PNG")


def test_a_curve_shows_only_what_follows_from_the_cost():
    with pytest.raises(InputError, match="excess, deviation, cost, not 'gap'"):
        figure([], "convergence", y="gap")


def test_a_band_is_not_drawn_while_its_upper_quartile_has_no_cover():
    def has_band(records):
        lines = draw_chart(chart_of(figure(records, "convergence", y="cost")), 60, 20)
        return any("░" in line.plain for line in lines)

    assert not has_band(THREE) and has_band([*THREE[:2], trial((100, 400))])


def test_every_box_is_named_however_long_the_names():
    names = [
        "ga",
        *(f"simulated_annealing.py:with_reheat, alpha {alpha}" for alpha in (0.8, 0.99)),
        "memetic",
    ]
    found = figure([trial((1, 5 + k), solver=name) for k, name in enumerate(names)], "box", "solver")
    labels = draw_chart(chart_of(found), 80, 14)[-1].plain
    assert all(part in labels for part in ("ga ", ".8", ".99", "memetic"))
    assert sorted(layout_of(found).categories) == sorted(names)


def test_the_default_figures_leave_no_solver_out():
    alone = '[generate]\n[[solver]]\nname = "ga"\npopulation = [10, 20]\n'
    assert parse_plan(alone).figures[0].x == "population"
    assert parse_plan(alone + '[[solver]]\nname = "aco"\n').figures[0].x != "population"
