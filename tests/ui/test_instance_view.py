from pathlib import Path

import gscp_tui
from tests.ui.dashboard import SITES, command, dashboard, shows, solved, typed, written
from tests.ui.pilot import until


async def test_the_matrices_show_the_rules_and_the_cover():
    async with dashboard(written(SITES), solver="mip", size=(160, 48)) as pilot:
        await solved(pilot)
        await pilot.press("5")
        await until(pilot, "Ana has welding at level 3, and fills a place with it")
        assert shows(pilot, r"Ana +●│ +3● +1● +· +2 +· +Dara")
        assert shows(pilot, r"Dock ●│ +2 1@3● +1● +2 +4 ")
        assert shows(pilot, r"Boris ●│ +90 +90● +× ")


async def test_a_large_matrix_is_searched_and_sorted_under_its_headings():
    instance = gscp_tui.generate(60, 300)
    gscp_tui.save(instance, "large.json")
    costs = instance.costs.items.reshape(300, 60)
    async with dashboard("large.json") as pilot:
        await pilot.press("5", "v", "v", "/")
        await typed(pilot, "g47")
        await pilot.press("/")
        await typed(pilot, "r250")
        await until(pilot, f"r250 costs {costs[249, 46]:,.0f} in g47")
        assert shows(pilot, r"◀.* g47 ")
        for row in (costs[:, 46].argmin(), costs[:, 46].argmax(), 0):
            await pilot.press("S")
            await until(pilot, f"r{row + 1} costs")


async def test_edits_are_solved_compared_undone_and_kept_over_a_restart():
    original = Path(written()).read_text()
    async with dashboard("tours.json") as pilot:
        await solved(pilot)
        await pilot.press("5", "N", "enter")
        await typed(pilot, "Anna")
        await pilot.press("v", "v", "down", "enter")
        await typed(pilot, "lots")
        await until(pilot, "cost: expected a number")
        await pilot.press("escape", "enter")
        await typed(pilot, "200")
        await until(pilot, "Boris, Museum: 90 -> 200")
        await solved(pilot)
        await until(pilot, "Cost 360 -> 405 (+45); 2 changes")
        await pilot.press("d", "enter", "u", "u")
        await until(pilot, "Boris costs 90 in Museum")
        await pilot.press("U")
        await until(pilot, "2 edits not saved")
    async with dashboard("tours.json", ready="405 ✓") as pilot:
        assert pilot.app.session.current.label == "tours (edited)"
        await pilot.press("w", "enter")
        await until(pilot, "Saved tours-edited.json")
    async with dashboard() as pilot:
        assert [entry.label for entry in pilot.app.session.entries[:2]] == ["tours-edited", "tours"]
    saved = gscp_tui.to_dict(gscp_tui.load("tours-edited.json"))["resources"]
    assert (saved[0]["name"], saved[1]["cost"]) == ("Anna", [200, None])
    assert Path("tours.json").read_text() == original


async def test_an_instance_is_made_from_nothing_and_saved_twice():
    async with dashboard(solver="mip") as pilot:
        await pilot.press("5", "v", "v", "*")
        await until(pilot, "-> forbidden")
        await pilot.press("u")
        await command(pilot, "new instance")
        await typed(pilot, "crew")
        await until(pilot, "Resource 1 lacks skill 1")
        await pilot.press("*", "+", "enter")
        await typed(pilot, "[/b]")
        await pilot.press("*", "v", "enter")
        await typed(pilot, "2")
        assert (await solved(pilot)).cost == 2
        await pilot.press("w", "enter")
        await until(pilot, "Saved crew.json")
        await pilot.press("*", "w", "enter", "y")
        await until(pilot, lambda: gscp_tui.load("crew.json").p == 0 and pilot.app.session.current.source)
        assert [entry.label for entry in pilot.app.session.entries].count("crew") == 1
    assert gscp_tui.load("crew.json").resources == ("Resource 1", "[/b]")


async def test_an_edited_instance_is_saved_as_a_workbook_and_keeps_its_result():
    async with dashboard(written(SITES), solver="mip") as pilot:
        await pilot.press("5", "down", "enter")
        await typed(pilot, "4")
        cost = (await solved(pilot)).cost
        await pilot.press("w")
        await typed(pilot, "sites.xlsx")
        await until(pilot, "Saved sites.xlsx")
    assert gscp_tui.to_dict(gscp_tui.load("sites.xlsx"))["resources"][1]["skills"] == {"welding": 4}
    async with dashboard("sites.xlsx", ready=f"{cost} ✓"):
        pass
