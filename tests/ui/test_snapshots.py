import pytest

from gscp_tui.display.terminal import Terminal
from tests.ui.dashboard import assert_snapshot, dashboard, solved, written
from tests.ui.pilot import screen_text, until


@pytest.fixture(autouse=True)
def same_on_every_machine(monkeypatch):
    monkeypatch.setattr("gscp_tui.solvers.settings.default_jobs", lambda: 2)
    monkeypatch.setattr("gscp_tui.ui.app.sample_entries", list)


@pytest.mark.parametrize("size", [(80, 24), (200, 60), (20, 5)])
async def test_the_opening_screen(size):
    async with dashboard(written(), size=size, ready="tours") as pilot:
        await until(pilot, lambda: pilot.app.session.current.instance)
        await until(pilot, "tours" if size[0] == 20 else "4 resources")
        await pilot.pause()
        assert_snapshot(pilot.app, "solve-{}x{}".format(*size))


async def test_the_opening_screen_in_ascii():
    async with dashboard(written(), terminal=Terminal(ascii_only=True)) as pilot:
        assert screen_text(pilot.app).isascii()
        assert_snapshot(pilot.app, "solve-ascii")


async def test_the_solution_and_the_help():
    async with dashboard(written()) as pilot:
        await solved(pilot)
        await pilot.press("2")
        await until(pilot, "Museum needs")
        await pilot.press("down")
        await until(pilot, "costs  90")
        assert_snapshot(pilot.app, "solution-80x24")
        await pilot.press("?")
        await until(pilot, "Help")
        assert_snapshot(pilot.app, "help-80x24")
