import pickle

import pytest

from gscp_tui import load
from gscp_tui.formats.options import ReadOptions
from gscp_tui.ui.app import Dashboard
from gscp_tui.ui.sheets.attempt import attempt, complaint, setting_values, with_settings
from gscp_tui.ui.sheets.preview import ImportPreview
from tests.formats.sheets import COSTS, HAS, NEEDS, PEOPLE, TEAMS, content, write
from tests.formats.test_tables import LEVELS
from tests.formats.told import told
from tests.ui.pilot import screen_text, until


async def test_the_preview_asks_for_what_is_missing_and_takes_corrections(tmp_path):
    people = write(tmp_path, "people.csv", LEVELS.replace("Cost", "Wert"))
    write(tmp_path, "teams.csv", TEAMS)
    imported = []
    async with Dashboard(view="runs").run_test(size=(80, 24)) as pilot:
        pilot.app.push_screen(ImportPreview(people), imported.append)
        await until(pilot, "Which file lists the groups")
        await pilot.press(*"teams", "enter")
        await until(pilot, "is a level")
        await pilot.press("=")
        await until(pilot, "How to read it")
        await pilot.press("3", "enter")
        await until(
            pilot, lambda: "is a level" not in (text := screen_text(pilot.app)) and "may be the cost" in text
        )
        assert not imported
        await pilot.press("down", "down", "down", "down", "*")
        await until(pilot, "Read 'Wert' as")
        await pilot.press(*"cost", "enter")
        await until(pilot, "cost *")
        await pilot.press("enter")
        await until(pilot, lambda: imported)
    assert content(imported[0]) == (HAS, NEEDS, COSTS)


async def test_markup_and_escape_codes_in_cells_stay_text(tmp_path):
    people = write(tmp_path, "people.csv", PEOPLE.replace("Zoë", "[/x]\x1b[2J").replace("Cost", "[bold]Cost"))
    options = ReadOptions(groups=write(tmp_path, "teams.csv", TEAMS.replace("Crane", "[/y]")))
    async with Dashboard(view="runs").run_test(size=(120, 30)) as pilot:
        pilot.app.push_screen(ImportPreview(people, options))
        await until(pilot, "Enter imports")
        shown = screen_text(pilot.app)
    assert "[/x][2J" in shown and "[bold]Cost" in shown and "no resource has '[/y]'" in shown


@pytest.mark.parametrize(
    ("people", "flags", "keys"),
    [
        (
            "Name,Skills,Cost\nAna,Weld,\n",
            "with --empty-cost forbid, or give a cost, as with --empty-cost 1",
            "with 'empty cost' (key =) forbid, or give a cost, as with 1",
        ),
        (
            'Name,Skills\nAna,"Weld, Crane"\nAna,Crane\n',
            "with --same-name merge or --same-name separate",
            "with 'same name' (key =) merge or separate",
        ),
        ("Name,Skills,Cost,Cost\nAna,Weld,1,2\n", "as with --column D=ignore", "as with the key *"),
        (
            "Name,Skills,Cost\nAna,Weld,--column A\n",
            "'--column A' is not a number",
            "'--column A' is not a number",
        ),
    ],
)
def test_an_error_names_flags_in_a_shell_and_keys_in_the_preview(tmp_path, people, flags, keys):
    options = ReadOptions(groups=write(tmp_path, "teams.csv", "Team,Needs\nDock,Weld\n"))
    error = attempt(write(tmp_path, "people.csv", people), options).error
    error = pickle.loads(pickle.dumps(error))
    assert str(error).startswith(str(tmp_path)) and str(error).endswith(flags)
    assert complaint(error).startswith("people.csv: ") and complaint(error).endswith(keys)


async def test_the_preview_asks_every_open_question_and_takes_the_answers(tmp_path):
    people = write(tmp_path, "people.csv", "Name,Welding,Cost\nAl,3,\nBo,2,5\n")
    options = ReadOptions(groups=write(tmp_path, "teams.csv", "Team,Welding,Budget\nDock,3,900\n"))
    imported = []
    async with Dashboard(view="runs").run_test(size=(80, 24)) as pilot:
        pilot.app.push_screen(ImportPreview(people, options), imported.append)
        await until(pilot, "'need numbers'")
        assert "'empty cost'" in screen_text(pilot.app)
        await pilot.press("=")
        await until(pilot, "How to read it")
        await pilot.press("down", "7", "down", "left", "left", "enter")
        await until(
            pilot,
            lambda: "'empty cost'" not in screen_text(pilot.app) and "'Budget' may" in screen_text(pilot.app),
        )
        await pilot.press("enter")
        await until(pilot, "groups columns C=ignore")
        await pilot.press("enter")
        await until(pilot, "Enter imports")
        await pilot.press("w")
        await until(pilot, "Save the recipe")
        await pilot.press("enter")
        await until(pilot, people.with_suffix(".toml").exists)
        await pilot.press("enter")
        await until(pilot, lambda: imported)
    assert told(imported[0]) == "Al: Welding=3 $7 | Bo: Welding=2 $5 => Dock: Welding>=3"
    assert told(load(people, options.groups, recipe=people.with_suffix(".toml"))) == told(imported[0])


async def test_the_preview_shows_the_roles_of_time_and_asks_for_the_order_of_dates(tmp_path):
    people = write(tmp_path, "people.csv", "Name,Skills,Max hours/week\nAl,weld,30\n")
    teams = write(tmp_path, "teams.csv", "Shift,Date,Time,Needs\nDock,04/03/2031,9-17,weld\n")
    imported = []
    async with Dashboard(view="runs").run_test(size=(100, 30)) as pilot:
        pilot.app.push_screen(ImportPreview(people, ReadOptions(groups=teams)), imported.append)
        await until(pilot, "'date order'")
        assert "most hours (week)" in screen_text(pilot.app) and "start and end" in screen_text(pilot.app)
        await pilot.press("enter")
        await until(pilot, "date order month-first")
        await pilot.press("down", "enter")
        await until(pilot, "Enter imports")
        await pilot.press("enter")
        await until(pilot, lambda: imported)
    assert told(imported[0]).endswith("start=2031-04-03T09:00 end=2031-04-03T17:00")


def test_the_settings_form_gives_every_option_back():
    options = ReadOptions(
        only={"Site": ["N", "S"]},
        accept=["row:Sum"],
        spelling={"crnae": "crane"},
        match=["A=B", "C"],
        one_role=False,
        place_all=True,
        min_size=2,
        date_order="month-first",
        year=2031,
        weekly_hours="scale",
    )
    assert with_settings(ReadOptions(), setting_values(options)) == options
