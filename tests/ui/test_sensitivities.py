import re

from tests.ui.dashboard import dashboard, solved, written
from tests.ui.pilot import screen_text, until


async def test_each_resource_is_explained_and_the_irreplaceable_come_first(monkeypatch):
    monkeypatch.setattr("gscp_tui.ui.solution.sensitivities.DWELL", 0)
    async with dashboard(written(), size=(120, 30)) as pilot:
        await solved(pilot)
        await pilot.press("2")
        await until(pilot, "Museum needs")
        await pilot.press("down")
        await until(pilot, "Losing it costs +45")
        await until(pilot, "Dora joins Museum")
        await until(pilot, lambda: not pilot.app.screen._cover_pane.sensitivities.pending)
        await pilot.press("S")
        await until(pilot, "No cover exists without it")
        rows = re.findall(r"│   (\w+) +\d* +(no cover|\+\d+) ", screen_text(pilot.app))
        assert rows == [("Ana", "no cover"), ("Chen", "no cover"), ("Boris", "+45"), ("Dora", "+45")]


async def test_the_next_best_covers_are_paged_through_and_the_one_on_show_is_copied():
    async with dashboard(written(), size=(120, 30)) as pilot:
        await solved(pilot)
        await pilot.press("2")
        await until(pilot, "Museum needs")
        await pilot.press("A", "enter")
        await until(pilot, "Cover 1 of the 2 cheapest")
        await pilot.press("right")
        await until(pilot, "Cost 360 -> 405 (+45)")
        assert "feasible · cost 405" in screen_text(pilot.app)
        await pilot.press("y")
        assert "Museum\tDora\t135" in pilot.app.clipboard
