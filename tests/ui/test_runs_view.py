from dataclasses import replace

import numpy as np
import pytest

import gscp_tui
from gscp_tui.cli.main import main
from gscp_tui.runs.store.index import find_run, list_runs
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.app import Dashboard
from gscp_tui.ui.widgets.plot import Plot
from tests.runs.live import roomy
from tests.ui.dashboard import command
from tests.ui.pilot import screen_text, until


@pytest.fixture
def ids():
    """Newest first, as they are listed."""
    odd = replace(roomy(), name="[/x] \x1b[2J日本語 " + "long" * 80)
    stored = [
        solve_stored(gscp_tui.load("sample:overbooked"), Settings("additive")),
        solve_stored(odd, Settings("ga", {"generations": 900, "seed": 2})),
        solve_stored(roomy(), Settings("ga", {"generations": 300, "population": 40})),
    ]
    return [each.result.run for each in reversed(stored)]


def listed(app):
    return [each.info.id for each in app.screen.selection.shown]


def looks(app):
    drawn = (each for each in app.screen.query_one(Plot).chart.series if each.kind == "steps")
    return {series.label: series.look for series in drawn if not np.isnan(series.y).all()}


async def test_with_no_runs_it_says_what_to_do_and_every_key_is_safe():
    async with (app := Dashboard(view="runs")).run_test(size=(80, 24)) as pilot:
        await until(pilot, "No runs yet")
        await pilot.press(*"xrRdnmMXStlze", "enter", "space")
        assert "No runs yet" in screen_text(app)


async def test_filter_and_sort(ids):
    async with (app := Dashboard(view="runs")).run_test(size=(80, 24)) as pilot:
        await until(pilot, "3 in all")
        assert listed(app) == ids and "[/x]" in screen_text(app) and "\x1b" not in screen_text(app)
        await pilot.press("slash", *"feasible")
        await until(pilot, lambda: listed(app) == ids[:2])
        await pilot.press(*" seed=2", "enter")
        await until(pilot, "1 of 3")
        await pilot.press("escape")
        await until(pilot, "3 in all")
        by_cost = sorted(ids[:2], key=lambda each: find_run(each).status().cost)
        for wanted in (by_cost, by_cost[::-1]):
            await pilot.press("S", *"cost", "enter")
            await until(pilot, lambda wanted=wanted: listed(app) == [*wanted, ids[2]])
        await pilot.press("S", *"vs", "enter")
        await until(pilot, lambda: listed(app) == [*by_cost, ids[2]])
        for size in ((20, 5), (200, 60)):
            await pilot.resize_terminal(*size)
            await until(pilot, ids[1])


async def test_runs_without_names_show_what_sets_them_apart():
    given = ({"generations": 2}, {"generations": 3, "mutation_rate": 0.02})
    _, run = (solve_stored(roomy(), Settings("ga", each)).result.run for each in given)
    async with Dashboard(view="runs").run_test(size=(80, 24)) as pilot:
        await until(pilot, f"{run} mutation 0.02 ")


async def test_marked_runs_keep_their_colours_and_show_what_differs(ids, tmp_path):
    async with (app := Dashboard(view="runs")).run_test(size=(200, 60)) as pilot:
        await until(pilot, "3 in all")
        await pilot.press("m", "down", "m")
        await until(pilot, lambda: list(looks(app).values()) == [0, 1])
        await until(pilot, "vs best")
        first, second = (seeds.label for seeds, _ in app.screen.selection.settings)
        assert (first, second) == ("generations 300, population 40", "generations 900")
        await pilot.press("down", "m", "home", "m", "l", "z")
        await until(pilot, lambda: list(looks(app).values()) == [1])
        await until(pilot, lambda: app.screen.query_one(Plot).chart.x.low > 0)
        assert app.screen.query_one(Plot).chart.y.log
        await command(pilot, "export the history")
        await until(pilot, "Export the histories")
        await pilot.press("enter")
        await until(pilot, (exported := tmp_path / f"{ids[1]}-{ids[2]}.csv").exists)
        assert exported.read_text().count(ids[1]) == 900


async def test_deleting_needs_a_yes(ids):
    async with (app := Dashboard(view="runs")).run_test(size=(80, 24)) as pilot:
        await until(pilot, "3 in all")
        await pilot.press("d")
        await until(pilot, "for good?")
        await pilot.press("n", "down", "d", "y")
        await until(pilot, "2 in all")
        assert listed(app) == [ids[0], ids[2]] == [each.info.id for each in list_runs()]


async def test_more_time_pause_stop_again_and_from_best(ids):
    async with (app := Dashboard(view="runs")).run_test(size=(120, 40)) as pilot:

        def current():
            return app.screen_stack[0].selection.current

        await until(pilot, "3 in all")
        await pilot.press("r")
        await until(pilot, lambda: current().info.id not in ids and current().status.state == "finished")
        assert current().run.result().assignment == find_run(ids[0]).result().assignment

        await pilot.press("R", *"900", "enter")
        await until(pilot, lambda: current().status.steps > 300)
        await pilot.press("space")
        await until(pilot, "1 paused")
        await pilot.press("x")
        await until(pilot, lambda: current().status.state == "stopped")

        before = current()
        await command(pilot, "best cover")
        await until(pilot, "time limit")
        await pilot.press("down", "delete", "down", "down", "1", "enter")
        await until(pilot, lambda: current().info.start_from and current().status.state == "finished")
        assert (current().info.start_from, current().status.cost) == (before.info.id, before.status.cost)


async def test_queueing_seeds_takes_unused_ones(ids):
    async with Dashboard(view="runs").run_test(size=(80, 24)) as pilot:
        await until(pilot, "3 in all")
        await pilot.press("n", "2", "enter")
        await until(pilot, lambda: [each.status.state for each in list_runs()] == ["finished"] * 5)
        assert [each.info.settings["seed"] for each in list_runs()[:3]] == [3, 2, 1]
        assert list_runs()[0].info.settings["population"] == 40


async def test_queueing_a_folder_names_the_files_that_it_skips(tmp_path):
    gscp_tui.save(gscp_tui.load("sample:two-tours"), tmp_path / "good.json")
    (tmp_path / "bad.json").write_text("{")
    async with (app := Dashboard(view="runs")).run_test(size=(80, 24)) as pilot:
        await until(pilot, "No runs yet")
        await command(pilot, "queue a folder")
        await until(pilot, "this whole folder")
        await pilot.press("enter")
        await until(pilot, "time limit")
        await pilot.press("enter")
        await until(pilot, "Skipped 1 file")
        await pilot.press("escape")
        await until(pilot, "finished")
        assert app.screen.selection.current.info.source == str(tmp_path / "good.json")


async def test_seeds_of_two_settings_are_the_same_seeds_and_share_a_colour_and_a_row(tmp_path):
    for rate, seed in ((0.01, 1), (0.02, 4)):
        solve_stored(roomy(), Settings("ga", {"generations": 300, "mutation_rate": rate, "seed": seed}))
    async with (app := Dashboard(view="runs")).run_test(size=(80, 24)) as pilot:
        await until(pilot, "2 in all")
        await pilot.press("N", *"=high", "enter")
        await until(pilot, "=high")
        await pilot.press("M", "n", "1", "enter")
        await until(
            pilot, lambda: [each.status.state for each in app.screen.selection.runs] == ["finished"] * 4
        )
        assert [each.info.settings["seed"] for each in list_runs()[:2]] == [5, 5]
        await until(pilot, lambda: looks(app) == {"=high ×2": 0, "mutation 0.01 ×2": 1})
        await pilot.press("e", "enter")
        await until(pilot, (table := tmp_path / "comparison.csv").exists)
        rows = [line.split(",")[:3] for line in table.read_text().splitlines()]
        assert rows == [["setting", "runs", "covers"], ["'=high", "2", "2"], ["mutation 0.01", "2", "2"]]


async def test_marked_runs_are_ranked_as_the_command_ranks_them(ids, tmp_path):
    async with Dashboard(view="runs").run_test(size=(80, 24)) as pilot:
        await until(pilot, "3 in all")
        await pilot.press("m", "down", "m", "C")
        await until(pilot, "mean rank")
        assert "sample too small" in screen_text(pilot.app)
        await pilot.press("e", "enter")
        await until(pilot, (exported := tmp_path / "ranks.tex").exists)
    assert main(["compare", *ids[:2], "-o", "command.tex"]) == 0
    assert exported.read_text() == (tmp_path / "command.tex").read_text()
