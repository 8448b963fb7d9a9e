import numpy as np
import pytest

from gscp_tui.display import canvas
from gscp_tui.display.canvas import clipped
from gscp_tui.display.chart import Axis, Chart, Row, Series
from gscp_tui.display.drawing import draw_chart
from gscp_tui.display.scale import Scale
from gscp_tui.solvers.history import blank_rows
from gscp_tui.ui.solve.charts import closing_window, fitness_ceiling


def drawn(chart, width=30, height=9, **options):
    return [line.plain.rstrip() for line in draw_chart(chart, width, height, **options)]


def test_series_differ_by_marker_and_fall_on_their_ticks():
    series = [Series("cost", [0, 10, 20], [50, 30, 30], "steps"), Series("bound", [0, 20], [0, 0])]
    assert drawn(Chart(series, Axis("time"), Axis("cost")), 26, 9, ascii_only=True) == [
        "cost  * cost  o bound",
        "    |***********",
        "  40+          *",
        "    |          ***********",
        "  20+",
        "    |",
        "   0+ooooooooooooooooooooo",
        "    ++--------------- time",
        "     0                  20",
    ]


@pytest.mark.parametrize("width", range(20, 70, 7))
def test_a_legend_or_bars_that_do_not_fit_say_how_many_are_left_out(width):
    names = [f"series{k}" for k in range(9)]
    curves = Chart([Series(name, [0, 1], [0, 1]) for name in names])
    for chart in (curves, Chart(rows=[Row(name, 1.0, 0) for name in names])):
        text = "\n".join(drawn(chart, width, 8))
        assert f"+{9 - text.count('series')} more" in text


def test_one_spike_in_a_million_points_still_shows():
    y = np.zeros(10**6)
    y[654_321] = 1
    top = drawn(Chart([Series("", np.arange(10**6), y)]), ascii_only=True)[0]
    assert top.count("*") == 1


def test_a_line_is_cut_where_it_leaves_the_limits():
    (x, y), (again, _) = clipped(np.array([0, 0.5, 1]), np.array([0, 2, 0]))
    assert np.allclose([x, y, again], [[0, 0.25], [0, 1], [0.75, 1]])


def test_costs_near_a_billion_get_labels_that_differ():
    text = "".join(drawn(Chart([Series("", [0, 1], [10**9, 10**9 + 1])]), 40))
    assert "1,000,000,000" in text
    assert "1,000,000,001" in text


@pytest.mark.parametrize("seed", range(4))
def test_any_numbers_at_any_size_fit_the_space(seed):
    rng = np.random.default_rng(seed)
    odd = [np.nan, np.inf, -np.inf, 0, -1, 1, 1 + 1e-15, 1e-320, 1e299, -1e299, 1e308, 5, 1e9, 1e9 + 1]
    limits = [None, None, None, *odd]

    def axis():
        return Axis("a", bool(rng.integers(2)), *(limits[k] for k in rng.integers(len(limits), size=2)))

    for _ in range(60):
        x, y, low, high = rng.choice(odd, (4, rng.choice([0, 1, 2, 5, 300])))
        kind = rng.choice(["line", "steps", "points", "line+points"])
        bars = (low, high) if len(x) < 9 else (None, None)
        width, height = rng.integers(1, 70), rng.integers(1, 20)
        for chart in (
            Chart([Series("[/x]", x, y, kind, None, *bars)], axis(), axis()),
            Chart(x=axis(), rows=[Row("通訳", value, 0, "v") for value in y[:5]]),
            Chart(x=axis(), rows=[Row("通訳", rng.uniform(-1, 1, 1 + len(y)), k) for k in range(9)]),
        ):
            lines = draw_chart(chart, width, height, markers=bool(rng.integers(2)))
            assert len(lines) <= height
            assert all(line.cell_len <= max(2, width) for line in lines)


def test_early_penalties_do_not_flatten_the_fitness():
    rows, x = blank_rows(1000), np.arange(1000.0)
    rows["best"] = np.where(x < 20, 10**6, 2000 - x)
    rows["mean"] = rows["best"] + 100
    assert 1950 < fitness_ceiling(x, rows) < 2500


def test_a_trivial_first_bound_does_not_flatten_the_closing():
    rows = blank_rows(5)
    rows["cost"], rows["bound"] = [9000, 1030, 1020, 1010, 1000], [0, 0, 970, 990, 1000]
    assert closing_window(np.array([0.0, 1, 4, 7, 10]), rows) == (970, 1030)


@pytest.mark.parametrize("log", [False, True])
def test_equal_ticks_are_equally_spaced_and_no_data_is_cut(log):
    rng = np.random.default_rng(0)
    for _ in range(300):
        low, cells = rng.uniform(0, 5), int(rng.integers(18, 150))
        high = low + (rng.uniform(3.1, 9) if log else 10 ** rng.uniform(-2, 6))
        scale, ticks = Scale(Axis(log=log), low, high).ruled(cells, 9 if log else int(rng.integers(3, 9)))
        assert len(set(np.diff(list(ticks)))) == 1
        assert -1e-5 <= scale.share(np.array(low)) < scale.share(np.array(high)) <= 1 + 1e-5


def test_bands_levels_and_marks_lie_behind_the_lines():
    series = [
        Series("cost", [0, 20], [30, 30]),
        Series("", [0, 10, 20], [30] * 3, "band", 0, [20, 30, 30], [50, 40, 40]),
        Series("known", [0], [0], "level"),
    ]
    assert drawn(Chart(series, y=Axis(low=0, high=50), marks=[(15, "set")]), 26, 9, ascii_only=True)[:7] == [
        "* cost  - known  ! set",
        "    |::::::::::     !",
        "  40+:::::::::::::::!:::::",
        "    |*********************",
        "  20+::::::::::     !",
        "    |               !",
        "   0+---------------!-----",
    ]


def test_a_small_step_is_drawn_where_it_was_taken():
    for y in np.linspace(0.3, 0.4, 12):
        path = canvas.stepped(np.array([0, 0.1, 1]), np.array([y, y - 0.012, y - 0.012]))
        cells = canvas.rasterized([path], canvas.BRAILLE, 40, 10, True)
        assert (cells[:, 6:-1] == cells[:, 6:7]).all()
