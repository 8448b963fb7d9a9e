"""A long genetic run on the screen: the best known, its health, steering it, and its end."""

import shlex

import pytest

import gscp_tui
from gscp_tui.runs.client import control, reference
from gscp_tui.runs.store.index import find_run, list_runs
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui import announcer
from gscp_tui.ui.session import repeat
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.session.preferences import Preferences
from gscp_tui.ui.session.watch import Watch
from gscp_tui.ui.solve.charts import diversity_chart
from gscp_tui.ui.textual_private import screen_lines
from gscp_tui.ui.widgets.framing import Framing
from tests.cli.running import called
from tests.runs import live
from tests.ui.dashboard import command, dashboard, typed
from tests.ui.pilot import screen_text, until


async def test_a_ga_run_gets_a_reference_run_unless_that_is_turned_off(monkeypatch, tmp_path):
    monkeypatch.setattr("gscp_tui.ui.session.session.start_reference", reference.start_reference)
    poor = solve_stored(live.roomy(), Settings("ga", {"generations": 200})).result
    best = gscp_tui.solve(live.roomy()).cost
    Preferences(reference=False).save()
    async with dashboard(run_id=poor.run, ready="diversity") as pilot:
        await until(pilot, lambda: pilot.app.session.stored.best_known_by_run)
        assert not find_run(poor.run).files.reference.exists()
        await command(pilot, "background search")
        await until(pilot, f"{poor.cost / best - 1:.0%} above the best known")
        await until(pilot, f"optimum {best:,}")
        pilot.app.clear_notifications()
        await pilot.press("v")
        await until(pilot, "v population")
        await pilot.press("v")
        await until(pilot, "100 × 90 genes")
        await pilot.press("v")
        await until(pilot, "━ valid covers")
        await command(pilot, "picture")
        await typed(pilot, "curve.png")
        await until(pilot, lambda: list(tmp_path.glob("*.png")))
    assert len(list_runs()) == 1 and Preferences.load().reference


@pytest.mark.parametrize("solver", ["ga", "mip"])
async def test_only_a_proven_cover_is_green(solver):
    limit = {"generations": 200} if solver == "ga" else {}
    result = solve_stored(live.roomy(), Settings(solver, limit)).result
    solve_stored(gscp_tui.load("sample:wind-farms"), Settings("ga", {"generations": 1}))  # takes the cursor
    verdicts = {f"{result.cost:,}", result.status, "best"}

    def green():
        segments = (
            each for line in screen_lines(pilot.app) for each in line if each.style and each.style.color
        )
        return verdicts & {each.text.strip() for each in segments if each.style.color.number == 2}

    Preferences(reference=False).save()
    async with dashboard(run_id=result.run, size=(160, 48), ready="best known") as pilot:
        await until(pilot, lambda: pilot.app.session.stored.best_known_by_run)
        assert bool(green()) == (solver == "mip")
        await pilot.press("3")
        await until(pilot, "vs best")
        await until(
            pilot, lambda: result.run in screen_text(pilot.app) and (solver == "ga" or "best" in green())
        )
        assert green() == (verdicts if solver == "mip" else set())


async def test_a_run_is_steered_and_its_end_is_told_in_another_view(monkeypatch):
    monkeypatch.setattr(announcer, "LONG_ENOUGH", 0)
    run, rung = control.start(live.roomy(), live.ENDLESS, name="[/x]"), []
    async with dashboard(run_id=run.id, size=(160, 48), ready="diversity") as pilot:
        monkeypatch.setattr(pilot.app, "bell", lambda: rung.append(True))
        await until(pilot, ", ends ")
        await pilot.press("equals_sign")
        steerable = live.ENDLESS.spec.steerable
        await until(pilot, lambda: all(f"│ {each.label} " in screen_text(pilot.app) for each in steerable))
        await pilot.press(
            *["down"] * [each.name for each in steerable].index("mutation_rate"), *"0.25", "enter"
        )
        await until(pilot, "┊ mutation 0.25")
        assert run.info().settings.given == {**live.ENDLESS.given, "mutation_rate": 0.25}
        await pilot.press("4")
        live.kill(run)
        await until(pilot, "[/x] interrupted")
        assert rung == [True] and pilot.app.announcer.title.startswith("[/x] interrupted")
        assert "Studies" in screen_text(pilot.app)


async def test_the_notice_of_an_end_tells_the_distance_from_the_best_known(monkeypatch):
    monkeypatch.setattr(announcer, "LONG_ENOUGH", 0)
    best = solve_stored(live.roomy(), Settings("auto")).result.cost
    async with dashboard() as pilot:
        poor = solve_stored(live.roomy(), Settings("ga", {"generations": 200})).result.cost
        await until(pilot, lambda: f"{poor / best - 1:.0%} above the best known" in pilot.app.announcer.title)


def test_diversity_that_falls_at_once_is_plotted_on_a_logarithmic_axis():
    run = find_run(solve_stored(live.roomy(), Settings("ga", {"generations": 2000})).result.run)
    assert diversity_chart(Watch(run), Framing()).x.log


def test_the_commands_for_a_steered_run_repeat_it(capsys):
    settings = Settings("ga", {"generations": 90}).steered({"mutation_rate": 0.3}, 30, 0)
    settings = settings.steered({"mutation_rate": None, "selection": "roulette"}, 50, 0)
    for line in repeat.commands(Entry("", "sample:ward-shifts"), settings):
        assert called(capsys, *shlex.split(line)[1:]).code == 0
    repeated = live.ended(find_run("last"))
    assert (
        repeated.stats
        == find_run(solve_stored(gscp_tui.load("sample:ward-shifts"), settings).result.run).status().stats
    )
