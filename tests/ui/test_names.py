from pathlib import Path

import gscp_tui
from gscp_tui.display.names import Abbreviations
from gscp_tui.runs.client import control
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.entries import entries_in
from tests.ui.dashboard import dashboard, written
from tests.ui.pilot import until


def test_names_that_are_cut_still_differ():
    names = [f"plan-2026-{site}-division-week{k}-final" for site in ("north", "south") for k in range(1, 30)]
    for width in (8, 12, 20):
        cut = [Abbreviations(names).cut(name, width) for name in names]
        assert len(set(cut)) == len(names)
        assert max(map(len, cut)) <= width
    assert Abbreviations(["a long name"]).cut("a long name", 7) == "a long…"


def test_files_are_listed_by_their_numbers():
    for name in ("inst10", "Inst9", "inst2"):
        written(name=f"{name}.json")
    assert [entry.label for entry in entries_in([Path()])[0]] == ["inst2", "Inst9", "inst10"]


async def test_runs_are_called_by_their_files():
    for k in (1, 2):
        path = written(name=f"a-name-that-is-far-too-long-for-the-table-{k}.json")
        control.start(gscp_tui.load(path), Settings("additive"), source=path)
    async with dashboard() as pilot:
        await pilot.press("3")
        await until(pilot, "…1 additive")
        await until(pilot, "…2 additive")


def test_an_unrelated_table_is_listed_only_in_a_folder_with_nothing_else():
    Path("expenses.csv").write_text("date,amount\n2024-01-01,5\n")
    assert [entry.label for entry in entries_in([Path()])[0]] == ["expenses.csv"]
    Path("people.csv").write_text("name,skills\nAna,en\n")
    entries, left_out = entries_in([Path()])
    assert ([entry.label for entry in entries], left_out) == (["people.csv"], [Path("expenses.csv")])
