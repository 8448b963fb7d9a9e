import csv
import json
import re
import shlex
from pathlib import Path

import pytest

import gscp_tui
from gscp_tui.cli.main import main
from gscp_tui.errors import InputError
from gscp_tui.runs.client import control
from gscp_tui.runs.store.index import list_runs
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.app import Dashboard
from gscp_tui.ui.session import loading
from gscp_tui.ui.widgets.pane import Pane
from tests.ui.dashboard import (
    TOURS,
    command,
    dashboard,
    dashboard_on_two_sheets,
    shows,
    solved,
    typed,
    written,
)
from tests.ui.pilot import screen_text, until

ENDLESS = {"time_limit": 600}


async def test_it_opens_on_a_sample_and_brackets_step_through_them():
    async with dashboard(solver=None) as pilot:
        first = pilot.app.session.current
        assert first.source.startswith("sample:")
        assert "Press r" in screen_text(pilot.app)
        await pilot.press("]")
        await until(pilot, lambda: pilot.app.session.current.instance)
        assert pilot.app.session.current is not first
        await until(pilot, f"{pilot.app.session.current.instance.n} resources")
        await pilot.press("[")
        assert pilot.app.session.current is first


async def test_a_run_shows_its_proof_and_its_command_repeats_it(capsys):
    async with dashboard(written(), size=(140, 30)) as pilot:
        assert (await solved(pilot)).cost == 360
        await until(
            pilot, lambda: shows(pilot, r"cost +360 +best known +360 ✓.*\n.*lower bound +360 +gap +0%")
        )
        await pilot.press("c", "y")
        repeat = shlex.split(pilot.app.clipboard)
    assert main([*repeat[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["solver"] == "additive"


async def test_a_live_ga_is_plotted_paused_stepped_stopped_and_resumed():
    async with dashboard("sample:ward-shifts", solver="ga", given=ENDLESS, size=(130, 40)) as pilot:
        session = pilot.app.session
        await pilot.press("r")
        await until(pilot, "best cover  ━ fittest  ━ mean")
        await pilot.press("r", "space")
        await until(pilot, "space continue")
        assert len(list_runs()) == 1
        steps = session.watch.status.steps
        await pilot.press(".")
        await until(pilot, f"Generation {steps + 1:,}:")
        await until(pilot, "Fittest")
        await pilot.press("space")
        await until(pilot, lambda: session.watch.status.steps > steps + 50)
        await pilot.press("l", "z")
        await until(pilot, "fitness (log)")
        await until(pilot, "last 50%")
        await pilot.press("x")
        await until(pilot, "stopped, feasible")
        await until(pilot, "Time per generation")
        await command(pilot, "export the history")
        await typed(pilot, "s.csv")
        await until(pilot, "Saved s.csv")
        rows = list(csv.DictReader(Path("s.csv").read_text().splitlines()))
        assert float(rows[-1]["cost"]) == session.watch.status.cost
        stopped_at = session.watch.status.steps
        await pilot.press("R")
        await until(pilot, lambda: session.watch.status.steps > stopped_at)


async def test_a_live_ga_has_room_for_its_plot_and_its_figures_at_both_sizes():
    async with dashboard("sample:ward-shifts", solver="ga", given=ENDLESS) as pilot:
        assert "Progress" not in screen_text(pilot.app)
        await pilot.press("r")
        await until(pilot, "━ best cover")
        assert len(re.findall(r"[│╯╮]│[ \d.kM]{5,}[│┤]", screen_text(pilot.app))) >= 10
        assert shows(pilot, r"running .*\n.*generation +[\d,]+ .*\n.*best known +[\d,]+ +diversity +<?\d+%")
        await pilot.resize_terminal(160, 48)
        await until(pilot, "Time per generation")
        assert all(entry.label in screen_text(pilot.app) for entry in pilot.app.session.entries)
        await pilot.press("]")
        await until(pilot, "1 running")
        control.stop(list_runs()[0].run)
        await until(pilot, lambda: "running" not in screen_text(pilot.app))


async def test_additive_is_stepped_from_a_paused_start_in_the_users_names():
    async with dashboard(written()) as pilot:
        await pilot.press(".")
        await until(pilot, "Node 1, depth 0: branched")
        assert "nobody yet; open: en and fr" in screen_text(pilot.app)
        await pilot.press(".", ".")
        await until(pilot, "Node 3")
        assert pilot.app.session.watch.status.state == "paused"


async def test_a_run_that_is_still_going_is_shown_with_its_whole_curve_and_outlives_quitting():
    run = control.start(gscp_tui.load("sample:ward-shifts"), Settings("ga", ENDLESS))
    async with dashboard(ready="best cover  ━ fittest") as pilot:
        watch = pilot.app.session.watch
        assert (watch.run, watch.history["step"][0]) == (run, 1)
        await pilot.press("q")
    assert run.status().state == "running"
    control.stop(run, wait=60)
    async with dashboard(run_id=run.id, ready="stopped, feasible") as pilot:
        control.delete(run)
        await until(pilot, "Press r to solve")


async def test_a_bad_setting_is_named_as_it_is_typed_and_starts_no_run():
    async with dashboard(written()) as pilot:
        await pilot.press("tab", "down", "down", "1", ".", "5")
        await until(pilot, "expected a whole number")
        await pilot.press("r")
        await until(pilot, "seed: expected")
        assert not pilot.app.session.current.busy
        assert not list_runs()


async def test_generating_and_saving_gives_the_generators_instance():
    async with dashboard() as pilot:
        await pilot.press("g", "3", "down", "1", "2", "enter")
        await until(pilot, "3 groups, 12 resources")
        await pilot.press("w")
        await typed(pilot, "g.json")
        await until(pilot, "Saved g.json")
    assert (gscp_tui.load("g.json").costs.items == gscp_tui.generate(3, 12).costs.items).all()


@pytest.mark.parametrize("large", [loading.LARGE, 0])
async def test_a_bad_file_says_why_and_opens_once_mended(monkeypatch, large):
    monkeypatch.setattr(loading, "LARGE", large)
    written(TOURS | {"grups": []})
    async with dashboard(size=(140, 30)) as pilot:
        await pilot.press("o")
        await typed(pilot, "tou")
        await until(pilot, "grups")
        written()
        await pilot.press("]", "[")
        await until(pilot, "2 groups, 4 resources")


async def test_a_pair_of_spreadsheets_is_read_through_the_preview():
    async with dashboard_on_two_sheets() as pilot:
        await until(pilot, "1 group, 2 resources")
        await pilot.press("c", "y")
        assert f"--groups {Path('teams.csv').absolute()}" in pilot.app.clipboard
        await pilot.press("w")
        await typed(pilot, "teams.csv")
        await pilot.press("y")
        await until(pilot, "Not saved")
    assert Path("teams.csv").read_text() == "name,needs\nMuseum,en\n"


def test_a_missing_path_or_run_is_refused_before_the_screen_opens():
    with pytest.raises(InputError, match=r"nowhere\.json"):
        Dashboard(["nowhere.json"])
    with pytest.raises(InputError, match="no run"):
        Dashboard(run_id="nope")


async def test_every_pane_survives_every_size_enlarged_or_not():
    async with dashboard(written()) as pilot:
        await solved(pilot)
        for size in [(20, 5), (200, 60), (7, 2), (59, 15), (80, 24)]:
            await pilot.resize_terminal(*size)
            await pilot.press("tab", "f", "tab", "f")
        titles = []
        await pilot.press("f")
        for _ in range(5):
            await pilot.press("tab")
            (shown,) = [pane for pane in pilot.app.screen.query(Pane) if pane.region.area]
            assert shown.region.width == 80
            titles.append(shown.title)
        assert sorted(titles) == ["Instances", "Log", "Progress", "Run", "Solver"]


async def test_the_mouse_picks_an_instance_a_solver_and_a_view():
    async with dashboard(written(), size=(120, 40)) as pilot:
        await pilot.click("#list", offset=(2, 1))
        await until(pilot, lambda: pilot.app.session.current is pilot.app.session.entries[1])
        await pilot.click("Form", offset=(20, 0))
        await until(pilot, lambda: pilot.app.session.settings.solver != "additive")
        await pilot.click("Tabs", offset=(12, 0))
        await until(pilot, "Not solved yet")


async def test_the_palette_reaches_another_panes_action_and_the_help_explains_the_terms():
    async with dashboard(size=(100, 70)) as pilot:
        await pilot.press("?")
        await until(pilot, "the most that a better cover")
        await pilot.press("escape", ":")
        await typed(pilot, "next solver")
        await until(pilot, "solve it with mip")
