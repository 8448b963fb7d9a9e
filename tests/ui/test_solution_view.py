from pathlib import Path

from openpyxl import load_workbook

import gscp_tui
from gscp_tui.formats.template import template_bytes
from tests.ui.dashboard import TOURS, command, dashboard, solved, typed, written
from tests.ui.pilot import screen_text, until

WIDE = (150, 30)


async def test_what_if_changes_add_up_are_undone_and_are_saved():
    original = Path(written()).read_text()
    async with dashboard("tours.json", size=WIDE) as pilot:
        await solved(pilot)
        await pilot.press("2")
        await until(pilot, "Museum needs")
        await pilot.press("down", "-")
        await until(pilot, "Cost 360 -> 405 (+45)")
        assert "Dora joins Museum" in screen_text(pilot.app)
        await pilot.press("b")
        await until(pilot, "No cover now")
        await pilot.press("u")
        await until(pilot, "Cost 360 -> 405 (+45)")
        await pilot.press("w", "enter")
        await until(pilot, "Saved tours-what-if.json")
        await pilot.press("u", "/")
        await typed(pilot, "dora")
        await pilot.press("p")
        await typed(pilot, "old")
        await until(pilot, "Cost 360 -> 495 (+135)")
    assert gscp_tui.solve(gscp_tui.load("tours-what-if.json"), solver="additive").cost == 405
    assert Path("tours.json").read_text() == original


async def test_export_needs_a_cover_asks_before_replacing_and_spares_the_input():
    Path("out.csv").write_text("mine")
    async with dashboard(written(), size=WIDE) as pilot:
        await pilot.press("e")
        await until(pilot, "nothing to export")
        await solved(pilot)
        await pilot.press("y")
        assert "Museum\tBoris\t90" in pilot.app.clipboard
        for answer, name, then in [("n", "out.csv", "Instances"), ("y", "tours.json", "Not saved")]:
            await pilot.press("e")
            await typed(pilot, name)
            await until(pilot, "Replace it?")
            await pilot.press(answer)
            await until(pilot, then)
        assert Path("out.csv").read_text() == "mine"
        assert gscp_tui.load("tours.json").n == 4
        await pilot.press("escape", "e")
        await typed(pilot, "out.csv")
        await pilot.press("y")
        await until(pilot, "Saved out.csv")
    assert "Old town,Chen,150" in Path("out.csv").read_text()


async def test_nothing_is_called_sent_or_saved_that_was_not(monkeypatch):
    monkeypatch.setattr("gscp_tui.formats.clipboard.MOST_BYTES", 20)
    async with dashboard(written(), size=WIDE) as pilot:
        await solved(pilot)
        await pilot.press("y")
        await until(pilot, "Not copied")
        assert not pilot.app.clipboard
        for key in "ew":
            await pilot.press(key)
            await typed(pilot, "picture.png")
            await until(pilot, "Not saved")
            await pilot.press("escape")
        await command(pilot, "export the history")
        await typed(pilot, "picture.png")
        await until(pilot, "Not saved")
    assert not Path("picture.png").exists()


async def test_no_cover_is_explained_and_a_partial_plan_is_never_called_one():
    clash = TOURS | {"groups": [{"name": name, "needs": ["de"]} for name in ("Museum", "Harbour")]}
    async with dashboard(written(clash), size=WIDE) as pilot:
        await solved(pilot)
        await pilot.press("2")
        await until(pilot, "Museum and Harbour both need de; only Ana has it")
        await pilot.press("P")
        await until(pilot, "Not a cover: this plan leaves 1 need uncovered")
        await until(pilot, "lacks de")
        assert "optimal" not in screen_text(pilot.app)


async def test_names_are_shown_as_text():
    names = ["[/x]", "[bold]b", "\x1b[31mred\x07", "通訳🙂", "n" * 300]
    odd = {
        "name": "[/y]\x1b]0;title\x07",
        "resources": [{"name": name, "skills": [name]} for name in names],
        "groups": [{"name": "[@click=app.quit]g", "needs": names}],
    }
    async with dashboard(written(odd, "[b].json"), size=(180, 40)) as pilot:
        await pilot.press(".")
        await until(pilot, "Node 1")
        screens = [screen_text(pilot.app)]
        await pilot.press("space")
        await until(pilot, "finished, optimal")
        await pilot.press("2")
        await until(pilot, "g needs")
        screens.append(screen_text(pilot.app))
    for text in screens:
        assert "\x1b" not in text
        assert "\x07" not in text
        assert all(name in text for name in ("[/x]", "[bold]b", "通訳🙂", "[/y]"))


async def test_a_spreadsheet_s_warnings_stay_beside_the_answer():
    Path("book.xlsx").write_bytes(template_bytes())
    async with dashboard("book.xlsx", solver="mip", size=WIDE, ready="Enter imports") as pilot:
        await pilot.press("enter")
        await until(pilot, lambda: "Enter imports" not in screen_text(pilot.app))
        await solved(pilot)
        await pilot.press("2")
        await until(pilot, "left out as away: Ivo")


async def test_a_replan_after_a_what_if_keeps_close_to_the_plan_before_it():
    async with dashboard(written(), size=WIDE) as pilot:
        await solved(pilot)
        await pilot.press("2")
        await until(pilot, "Museum needs")
        await pilot.press("K", "enter")
        await until(pilot, "give a run's id")
        await pilot.press("escape", "down", "-")
        await until(pilot, "Cost 360 -> 405 (+45)")
        await pilot.press("K", "enter")
        await until(pilot, "1 new placement (proven)")
        assert "Dora joins Museum" in screen_text(pilot.app)


async def test_the_palette_exports_calendars(tmp_path):
    group = {"name": "Dock", "needs": ["weld"], "start": "2031-03-03T09:00", "end": "2031-03-03T17:00"}
    dated = {"resources": [{"name": "Al", "skills": ["weld"], "cost": 1}], "groups": [group]}
    gscp_tui.save(gscp_tui.from_dict(dated), path := tmp_path / "dated.json")
    async with dashboard(path, solver="mip", size=WIDE) as pilot:
        await solved(pilot)
        await command(pilot, "Export a calendar")
        await until(pilot, "an .ics file for each person")
        await typed(pilot, "out")
        await until(pilot, "Saved out; 1 calendar")
    assert "SUMMARY:Dock" in Path("out/Al.ics").read_text()


async def test_the_palette_exports_a_handout():
    async with dashboard(written(), size=WIDE) as pilot:
        await solved(pilot)
        await command(pilot, "Export a handout")
        await until(pilot, "without costs")
        await typed(pilot, "out.xlsx")
        await until(pilot, "Saved out.xlsx")
    assert load_workbook("out.xlsx").sheetnames == ["By group", "By person"]
