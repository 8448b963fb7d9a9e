"""Results belong to an instance's content, and what was opened or edited outlasts the session."""

import json
import shutil
from pathlib import Path

import pytest

import gscp_tui
from gscp_tui.cli.main import main
from gscp_tui.runs.store.index import list_runs
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.entries import Entry, entries_in
from gscp_tui.ui.session.memory import Memory
from tests.ui.dashboard import command, dashboard, dashboard_on_two_sheets, solved, written
from tests.ui.pilot import screen_text, until

FIXTURES = Path(__file__).with_name("fixtures")


async def test_a_changed_spreadsheet_is_read_again_with_the_same_choices_also_after_a_restart():
    async with dashboard_on_two_sheets() as pilot:
        assert (await solved(pilot)).cost == 3
        Path("people.csv").write_text("name,skills,cost\nAna,en,5\nBo,en,30\n")
        assert (await solved(pilot)).cost == 5
        Path("teams.csv").write_text("name,needs\nMuseum,en\nZoo,en\n")
        await until(pilot, "Out of date")
        assert "finished, optimal" not in screen_text(pilot.app)
        await pilot.press("e")
        await until(pilot, "nothing to export")
    async with dashboard(ready="Out of date") as pilot:
        assert (await solved(pilot)).cost == 35


async def test_the_best_of_all_runs_is_shown_whoever_started_them():
    gscp_tui.save(gscp_tui.generate(5, 14, feasible=True), "a.json")
    shutil.copy("a.json", "b.json")
    main(["solve", "a.json", "--solver", "additive"])
    best = f"{list_runs()[0].status.cost:,}"
    async with dashboard(".", solver="ga", given={"generations": 3}, ready="finished, optimal") as pilot:
        await until(pilot, lambda: screen_text(pilot.app).count(f"{best} ✓") == 3)
        assert pilot.app.session.settings.solver == "additive"
        pilot.app.session.choose_settings(Settings("ga", {"generations": 3}))
        assert (await solved(pilot)).status != "optimal"
        await pilot.press("2")
        await until(pilot, f"additive did better: {best}, optimal")
        await pilot.press("1")
        await until(pilot, lambda: screen_text(pilot.app).count(f"{best} ✓") == 3)
        await pilot.press("2", "B")
        await until(pilot, f"optimal · cost {best}")
        assert pilot.app.session.settings.solver == "additive"


async def test_the_first_formats_of_opened_files_and_drafts_are_understood(home):
    Path("people.csv").write_text("name,skills,fee\nAna,en,5\nBo,en,3\n")
    Path("teams.csv").write_text("name,needs\nMuseum,en\n")
    written()
    shutil.copytree(FIXTURES / "drafts-1", home / "drafts")
    shutil.copy(FIXTURES / "opened-1.json", home / "opened.json")
    async with dashboard() as pilot:
        draft, tours, people = pilot.app.session.entries[:3]
        assert gscp_tui.to_dict(draft.instance)["resources"][0]["cost"] == 7
        assert people.read().costs.items.tolist() == [5, 3]
        await pilot.press("u")
        assert pilot.app.session.current is tours
        await command(pilot, "off the list")
    assert [entry.label for entry in Memory().files()] == ["people.csv"]
    assert not list((home / "drafts").iterdir())


def test_a_released_draft_with_rules_opens_whole(home):
    shutil.copytree(FIXTURES / "ef23ae9" / "drafts", home / "drafts")
    (draft,) = Memory().drafts([])
    assert draft.label == "crews"
    assert gscp_tui.to_dict(draft.read()) == json.loads((FIXTURES / "ef23ae9/expected.json").read_text())


def test_newer_and_damaged_files_are_explained_and_left_alone(home):
    (home / "drafts").mkdir(parents=True)
    (home / "opened.json").write_text('{"format": "gscp-opened/2"}')
    (home / "drafts/a.json").write_text('{"format": "gscp-draft/1"}')
    memory = Memory()
    assert memory.files() == memory.drafts([]) == []
    memory.note_opened(entries_in([written()])[0])
    memory.finish_writing()
    assert ["newer gscp-tui" in why for why in memory.refusals] == [True, False]
    assert json.loads((home / "opened.json").read_text()) == {"format": "gscp-opened/2"}


@pytest.mark.parametrize(
    ("steps", "kept"),
    [
        ([(0, 3), (1, 4)], {3, 4}),
        ([(0, 3), (1, 4), (0, 5), (1, 6)], {5, 6}),
        ([(0, 3), (1, None)], {3}),
        ([(1, None)], {2}),
        ([(1, 4)], {2, 4}),
        ([(1, 4), (0, None)], {4}),
        ([(0, 3), (1, 4), (1, None), (0, None)], set()),
    ],
)
def test_two_dashboards_with_one_draft_lose_nothing(steps, kept):
    """Each step gives a dashboard's draft a number of groups, or drops it."""
    memories, first = (Memory(), Memory()), Entry("mine", instance=gscp_tui.generate(2, 9))
    memories[0].keep_draft(first)
    memories[0].finish_writing()
    entries = first, *memories[1].drafts([])
    for who, groups in steps:
        entries[who].instance = groups and gscp_tui.generate(groups, 9)
        (memories[who].keep_draft if groups else memories[who].drop_draft)(entries[who])
        memories[who].finish_writing()
    memories[0].finish_writing()
    drafts = Memory().drafts([])
    assert {entry.read().m for entry in drafts} == kept
    assert len({entry.label for entry in drafts}) == len(kept)
