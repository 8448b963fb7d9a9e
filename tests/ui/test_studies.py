import json
import re

import pytest

from gscp_tui.errors import InputError
from gscp_tui.studies import control
from gscp_tui.studies.plan_file import parse_plan
from gscp_tui.studies.store import find_study, list_studies
from gscp_tui.ui.app import Dashboard
from gscp_tui.ui.studies.setup import plan_of
from tests.studies.conftest import no_study_left  # noqa: F401
from tests.studies.helpers import stored_fixture
from tests.ui.pilot import screen_text, until


async def test_one_key_runs_the_papers_figures_which_fill_in_live():
    app = Dashboard(view="studies")
    async with app.run_test(size=(200, 60)) as pilot:
        await until(pilot, "No study yet")
        await pilot.press("r", "enter", "r", "enter")
        await until(pilot, lambda: re.search(r"about .* left", screen_text(app)))
        await until(pilot, "7 GA false no-solutions by population")
        await until(pilot, "ga, stall 200")
        await pilot.press("left", "z")
        await until(pilot, "Figures · 7 of 7")
        assert "GA time by population" not in screen_text(app)
    (study,) = list_studies()
    assert study.progress().state == "running"


async def test_a_study_from_the_form_is_stopped_and_deleted():
    app = Dashboard(view="studies")
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.press("r", *"form", "enter", *"[/x]", "down", *"nowhere", "enter")
        await until(pilot, "no instance file matches 'nowhere'")
        await pilot.press(
            "escape",
            "r",
            *"form",
            "enter",
            "down",
            "delete",
            "down",
            "down",
            "down",
            *"9000",
            *["up"] * 5,
            "1",
            "enter",
        )
        await until(pilot, lambda: re.search(r"\[/x\] +running", screen_text(app)))
        assert list_studies()[0].info.jobs == 1
        assert "a new one takes 1 core" in screen_text(app)
        await pilot.press("x")
        await until(pilot, "stopped")
        await pilot.press("d")
        await until(pilot, "Delete [/x]")
        await pilot.press("y")
        await until(pilot, "No study yet")


async def test_a_stored_study_shows_its_numbers_and_failures_and_exports(tmp_path, monkeypatch, no_pictures):
    monkeypatch.setattr(control, "start", lambda study, jobs: resumed.append(study.id))
    monkeypatch.chdir(tmp_path)
    study, resumed = stored_fixture(), []
    failed = {**study.records()["e1-i1-v1-d1-s2"], "status": "failed", "error": "out of [b]memory"}
    study.files.trials.write_text(study.files.trials.read_text() + json.dumps(failed) + "\n")
    study.files.progress.write_text('{"state": "stopped", "done": 5, "failed": 1}')
    app = Dashboard(view="studies")
    async with app.run_test(size=(80, 24), notifications=True) as pilot:
        await until(pilot, "Mean cost by population")
        await pilot.press("enter")
        await until(pilot, "1 trial failed: out of [b]memory")
        await pilot.press("escape", "v")
        await until(pilot, "280 to 280")
        await pilot.press("e", "enter")
        await until(pilot, (tmp_path / f"study-{study.id}" / "figure1.csv").exists)
        await until(pilot, "Saved only CSV")
        await pilot.press("R")
        await until(pilot, lambda: resumed == [find_study("last").id])
        for size in ((20, 5), (200, 60), (80, 24)):
            await pilot.resize_terminal(*size)
        await until(pilot, "280 to 280")


async def test_tab_reaches_the_figures_on_a_terminal_that_shows_one_pane():
    stored_fixture()
    app = Dashboard(view="studies")
    async with app.run_test(size=(40, 12)) as pilot:
        await until(pilot, "interrupted")
        await pilot.press("tab")
        await until(pilot, "Figures · 1 of 1")


def test_the_form_gives_each_value_to_the_solvers_that_have_it():
    values = {"generator": "groups = 3, 5; kind = wage", "values": "population = 20, 50", "name": 'a "b" 😀'}
    plan = parse_plan(plan_of(values))
    (experiment,) = plan.experiments
    assert plan.name == 'a "b" 😀'
    assert [family.values for family in experiment.families] == [
        {"groups": m, "kind": "wage"} for m in (3, 5)
    ]
    assert [dict(variant.factors) for variant in experiment.variants] == [
        {"solver": "ga", "population": 20},
        {"solver": "ga", "population": 50},
        {"solver": "additive"},
    ]
    assert len(parse_plan(plan_of({"solvers": "auto, mip"})).experiments[0].variants) == 2


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"solvers": "ga, adittive"}, "did you mean 'additive'"),
        ({"values": "populaton = 5"}, "did you mean 'population'"),
        ({"values": "population 5"}, "expected NAME = VALUE"),
        ({"states": "many"}, "states: expected a number"),
    ],
)
def test_the_form_says_what_is_wrong(values, message):
    with pytest.raises(InputError, match=message):
        plan_of(values)
