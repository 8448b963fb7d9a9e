"""The dashboard on an empty kernel cache. The test holds the compiler's lock, so nothing is compiled."""

import re

from gscp_tui.solvers.compiling.background import WAIT_VARIABLE
from tests.solvers.compiling.cold import being_compiled
from tests.ui.dashboard import dashboard, solved, written
from tests.ui.pilot import screen_text, until


async def test_auto_answers_at_once_and_ga_shows_its_wait(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv(WAIT_VARIABLE)
    with being_compiled("auto"), being_compiled("ga", 40):
        async with dashboard(written(), solver="auto") as pilot:
            result = await solved(pilot)
            assert (result.solver, result.status, result.cost) == ("auto", "optimal", 360)
        async with dashboard(written(), ready="finished, optimal") as pilot:
            await pilot.press("s", "s", "r")
            await until(pilot, lambda: re.search(r"compiling ━+┄+ +40% +[1-9]\d* s", screen_text(pilot.app)))
            await pilot.press("x")
            await until(pilot, "stopped")
