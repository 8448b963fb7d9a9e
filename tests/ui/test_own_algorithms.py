"""A user's algorithm in the dashboard, whose own process never runs that code."""

import os
import shlex
import shutil
from pathlib import Path

import pytest

from gscp_tui import solve
from gscp_tui.cli.main import main
from gscp_tui.errors import InputError
from gscp_tui.formats.reading import load
from gscp_tui.jobs.home import home
from gscp_tui.runs.client import control, describing
from gscp_tui.runs.client.describing import solver_described
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session import repeat
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.studies.making import study_from_file, study_from_form
from tests.ui.dashboard import dashboard, shows, solved, typed, written
from tests.ui.pilot import until

MINE = """
import os
print("[/x] loading")
with open(os.path.join(os.path.dirname(__file__), "loads"), "a") as loads:
    loads.write(f"{os.getpid()} ")

def other(problem, rng):
    yield [0] * problem.n

def walk(problem, rng, size: int = 3, greedy: bool = True):
    yield [[2, 1, 2, 0]] * size
    yield [2, 1, 2, 0]
"""


def loads():
    return Path("loads").read_text().split()


async def test_choose_a_file_run_it_edit_it_and_run_it_again():
    Path("mine.py").write_text(MINE)
    async with dashboard(written()) as pilot:
        await pilot.press("O")
        await typed(pilot, "mine.py")
        await until(pilot, "Which function?")
        await typed(pilot, "walk")
        await until(pilot, lambda: shows(pilot, r"size +3"))
        assert (await solved(pilot)).cost == 360

        Path("mine.py").write_text(MINE.replace("greedy", "eager") + "    [][size]\n")
        await solved(pilot)
        await until(pilot, "IndexError: list index out of range")
        assert shows(pilot, r"\[\]\[size\]") and shows(pilot, r"eager +‹ true ›")

        Path("mine.py").write_text("limit = 1 / 0\n" + MINE)
        await pilot.press("r")
        await until(pilot, "Not started")
        assert shows(pilot, "limit = 1 / 0") and shows(pilot, "ZeroDivisionError")
    assert str(os.getpid()) not in loads()


async def test_a_run_from_elsewhere_runs_again_only_once_its_code_is_named():
    Path("mine.py").write_text(MINE)
    settings = Settings.of(solver_described("mine.py:walk"), {"size": 5})
    run = control.start(load(written()), settings)
    control.wait_until(run, lambda status: not status.active)
    shutil.rmtree(home() / "orders")
    before = loads()
    async with dashboard(solver=None, run_id=run.id, ready=lambda: True) as pilot:
        await until(pilot, "needs its code")
        for keys in (["r"], ["3", "r"], ["n", "enter"], ["6", "r"]):
            await pilot.press(*keys)
            await until(pilot, "runs only once")
            await pilot.press("escape")
        assert loads() == before
        await pilot.press("1", "O")
        await typed(pilot, "mine.py")
        await until(pilot, "Which function?")
        await typed(pilot, "walk")
        await until(pilot, lambda: not shows(pilot, "needs its code"))
        assert (await solved(pilot)).cost == 360
        assert pilot.app.session.watch.info.settings["size"] == 5


@pytest.mark.parametrize(
    ("code", "cause"),
    [("import os; os._exit(3)", "exit code 3"), ("while True: pass", "did not load within 1 s")],
)
def test_code_that_crashes_or_hangs_as_it_loads_is_an_error(monkeypatch, code, cause):
    monkeypatch.setattr(describing, "SECONDS", 1 if "while" in code else 100)
    Path("mine.py").write_text(code)
    with pytest.raises(InputError, match=f"mine.py: .*{cause}"):
        solver_described("mine.py")


def test_the_command_that_repeats_a_run_gives_its_own_parameters(monkeypatch):
    Path("mine.py").write_text(MINE)
    settings = Settings.of(solver_described("mine.py:walk"), {"size": 5, "greedy": False, "evaluations": 9})
    (line,) = repeat.commands(Entry("tours", str(Path(written()).absolute())), settings)
    assert line.endswith("mine.py:walk --seed 1 --evaluations 9 --set size=5 --set greedy=False")
    monkeypatch.chdir("/")
    assert main(shlex.split(line)[1:]) == 0


def test_a_study_of_an_own_algorithm_is_made_without_running_its_code_here():
    Path("mine.py").write_text(MINE)
    values = {"files": written(), "solvers": "mine.py:walk, ga", "values": "size = 2, 4"}
    Path("plan.toml").write_text((study := study_from_form(values)).info.plan)
    assert study.info.trials == study_from_file(Path("plan.toml").absolute()).info.trials >= 3
    assert study.algorithm("mine.py:walk").algorithm.origin.file == str(Path("mine.py").absolute())
    assert str(os.getpid()) not in loads()
    Path("mine.py").write_text("1 / 0")
    with pytest.raises(InputError) as refusal:
        study_from_file(Path("plan.toml").absolute())
    assert "1 / 0" in refusal.value.traceback


async def test_one_individual_is_not_shown_as_a_population_and_progress_stays_in_view():
    def with_reheat(problem, rng):
        yield from ([2, 1, 2, 0], [0, 1, 2, 0], [2, 1, 2, 0])

    results = [solve(load(written()), with_reheat, store=True, seed=seed) for seed in (1, 2)]
    async with dashboard(run_id=results[1].run, size=(160, 48), ready="━ current") as pilot:
        assert not shows(pilot, "(?i)diversity|population|mean")
        await pilot.press("v")
        await until(pilot, "v run times")
        assert shows(pilot, "━ current")
        await pilot.resize_terminal(80, 24)
        await pilot.press("3")
        await until(pilot, lambda: shows(pilot, "finished .* with_reheat .* 360"))
