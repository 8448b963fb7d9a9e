import json
import shutil
from pathlib import Path

import pytest

from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.preferences import Preferences
from tests.ui.dashboard import dashboard, typed
from tests.ui.pilot import until


@pytest.fixture
def stored(home):
    home.mkdir()
    return home / "preferences.json"


async def test_the_first_format_is_understood(stored):
    shutil.copy(Path(__file__).with_name("fixtures") / "preferences-1.json", stored)
    async with dashboard(solver=None) as pilot:
        assert pilot.app.theme == "nord"
        assert pilot.app.session.settings == Settings("ga", {"seed": 7, "population": 30})
        assert pilot.app.session.current.label == "workshop"


async def test_the_theme_and_the_settings_are_remembered():
    async with dashboard() as pilot:
        await pilot.press("tab", "down", "9", "enter", "s", "s", "s", "s", ":")
        await typed(pilot, "theme")
        await typed(pilot, "gruv")
        await until(pilot, lambda: Preferences.load().theme == "gruvbox")
    again = Preferences.load()
    assert again.settings_for(SOLVERS[again.solver]) == Settings("ga", {"time_limit": 9})


def test_a_newer_file_is_explained_and_left_alone(stored):
    stored.write_text('{"format": "gscp-preferences/2"}')
    preferences = Preferences.load()
    preferences.remember(Settings("ga"))
    assert "newer gscp-tui" in preferences.refusal
    assert stored.read_text() == '{"format": "gscp-preferences/2"}'


def test_values_that_make_no_sense_give_way_to_the_defaults(stored):
    values = {"theme": 3, "solver": "magic", "settings": {"seed": -1, "time_limit": 5, "jobs": []}}
    stored.write_text(json.dumps({"format": "gscp-preferences/1", **values}))
    preferences = Preferences.load()
    assert preferences.theme == Preferences().theme
    assert preferences.settings_for(SOLVERS[preferences.solver]) == Settings(given={"time_limit": 5})
