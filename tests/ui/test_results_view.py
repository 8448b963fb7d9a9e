import csv
from pathlib import Path

import pytest

import gscp_tui
from gscp_tui.errors import InputError
from gscp_tui.formats.export import export
from gscp_tui.runs.store.index import list_runs
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.entries import entries_in
from tests.runs.live import roomy
from tests.ui.dashboard import SITES, TOURS, dashboard, shows, written
from tests.ui.pilot import screen_text, until


async def test_one_key_solves_a_folder_and_no_sample_into_a_table_that_is_exported():
    written(name="=1.json")
    written(TOURS | {"groups": [{"name": name, "needs": ["de"]} for name in "xy"]}, "clash.json")
    written(SITES, "rules.json")
    Path("torn.json").write_text('{"resources": [')
    async with dashboard(".") as pilot:
        await pilot.press("a")
        await until(pilot, "Skipped 2 instances")
        assert "rules: the solver additive does not take" in screen_text(pilot.app)
        await pilot.press("escape")
        await until(pilot, lambda: shows(pilot, r"=1 .* 360✓ +best .*\n.*clash .* no cover"))
        await until(pilot, lambda: not shows(pilot, "running|queued|to go"))
        await pilot.press("e", "enter")
        await until(pilot, "Saved results.csv")
    rows = list(csv.DictReader(Path("results.csv").read_text().splitlines()))
    assert [(row["instance"], row["status"], row["cost"], row["excess"]) for row in rows] == [
        ("'=1", "optimal", "360", "0.0"),
        ("clash", "infeasible", "", ""),
        ("rules", "", "", ""),
        ("torn", "", "", ""),
    ]
    assert (rows[3]["state"], len(list_runs())) == ("bad file", 2)
    assert entries_in(["."])[1] == [Path("results.csv")]


async def test_the_instance_on_which_a_solver_does_worst_is_found_and_its_run_opened():
    gscp_tui.save(roomy(), "worst.json")
    results = {
        (file, solver): solve_stored(gscp_tui.load(file), Settings(solver, given), source=file).result
        for file in (written(), "worst.json")
        for solver, given in (("ga", {"generations": 200}), ("mip", {}))
    }
    poor, best = results["worst.json", "ga"], results["worst.json", "mip"]
    async with dashboard(".", size=(100, 24), ready="best known") as pilot:
        await pilot.press("6")
        excess = f"{poor.cost / best.cost - 1:.0%}"
        await until(
            pilot, lambda: shows(pilot, rf"tours .*\n.*worst .* {poor.cost:,} +\+{excess} .* {best.cost:,}✓")
        )
        await pilot.press("right", "S")
        await until(pilot, lambda: shows(pilot, r"worst .*\n.*tours "))
        await pilot.press("enter")
        await until(pilot, f"{excess} above the best known  ")
        session = pilot.app.session
        assert (session.watch.run.id, session.settings) == (poor.run, Settings("ga", {"generations": 200}))
        await pilot.press("[")
        await until(pilot, lambda: session.settings == Settings("mip"))


def test_a_folders_notes_exports_and_other_json_are_not_listed():
    tours = gscp_tui.load(written())
    for name in ("plan.json", "plan.csv"):
        export(tours, gscp_tui.solve(tours, solver="additive"), name)
    texts = {
        "README.txt": "Notes, on these files.",
        "package.json": '{"name": "x"}',
        "scp.txt": "1 1\n5\n1 1\n",
        "hit.hgr": "c a comment\np hs 1 1\n1\n",
        "people.csv": "name,skills,cost\nAna,en,5\n",
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    entries, others = entries_in(["."])
    assert [entry.label for entry in entries] == ["hit.hgr", "people.csv", "scp.txt", "tours"]
    assert {file.name for file in others} == {"README.txt", "package.json", "plan.json", "plan.csv"}
    assert entries_in(["package.json"])[0]
    Path("notes").mkdir()
    Path("README.txt").rename("notes/README.txt")
    with pytest.raises(InputError, match="none of its files"):
        entries_in(["notes"])
