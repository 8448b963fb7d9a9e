import pickle

import pytest

from gscp_tui.formats.options import ReadOptions
from gscp_tui.ui.sheets.attempt import attempt, complaint
from gscp_tui.ui.sheets.preview import ImportPreview
from gscp_tui.ui.shell import Shell
from tests.formats.sheets import COSTS, HAS, NEEDS, PEOPLE, TEAMS, content, write
from tests.formats.test_tables import LEVELS
from tests.ui.pilot import screen_text, until


async def test_the_preview_asks_for_what_is_missing_and_takes_corrections(tmp_path):
    people = write(tmp_path, "people.csv", LEVELS.replace("Cost", "Wert"))
    write(tmp_path, "teams.csv", TEAMS)
    imported = []
    async with Shell(view="runs").run_test(size=(80, 24)) as pilot:
        pilot.app.push_screen(ImportPreview(people), imported.append)
        await until(pilot, "Which file lists the groups")
        await pilot.press(*"teams", "enter")
        await until(pilot, "is a level")
        await pilot.press("enter", "s")
        await until(pilot, "How to read it")
        await pilot.press("3", "enter")
        await until(pilot, "every resource costs 1")
        assert not imported
        await pilot.press("down", "down", "down", "down", "c")
        await until(pilot, "Read 'Wert' as")
        await pilot.press(*"cost", "enter")
        await until(pilot, "cost *")
        await pilot.press("enter")
        await until(pilot, lambda: imported)
    assert content(imported[0]) == (HAS, NEEDS, COSTS)


async def test_markup_and_escape_codes_in_cells_stay_text(tmp_path):
    people = write(tmp_path, "people.csv", PEOPLE.replace("Zoë", "[/x]\x1b[2J").replace("Cost", "[bold]Cost"))
    options = ReadOptions(groups=write(tmp_path, "teams.csv", TEAMS.replace("Crane", "[/y]")))
    async with Shell(view="runs").run_test(size=(120, 30)) as pilot:
        pilot.app.push_screen(ImportPreview(people, options))
        await until(pilot, "Enter imports")
        shown = screen_text(pilot.app)
    assert "[/x][2J" in shown and "[bold]Cost" in shown and "no resource has '[/y]'" in shown


@pytest.mark.parametrize(
    ("people", "flags", "keys"),
    [
        (
            "Name,Skills,Cost\nAna,Weld,\n",
            "with --empty-cost N or --empty-cost forbid",
            "with 'empty cost' (key s) or forbid",
        ),
        (
            'Name,Skills\nAna,"Weld, Crane"\nAna,Crane\n',
            "with --same-name merge or --same-name separate",
            "with 'same name' (key s) merge or separate",
        ),
        ("Name,Skills,Cost,Cost\nAna,Weld,1,2\n", "as with --column C=cost", "as with the key c"),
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
