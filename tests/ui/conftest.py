import math

import pytest

from tests.runs.live import stop_everything


@pytest.fixture(autouse=True)
def quiet_dashboard(home, tmp_path, monkeypatch):
    """Saves into the test's folder, compiles and explains nothing unasked, and leaves no worker behind."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr("gscp_tui.ui.app.compile_ahead", lambda: None)
    monkeypatch.setattr("gscp_tui.ui.solution.sensitivities.DWELL", math.inf)
    monkeypatch.setattr("gscp_tui.ui.session.session.start_reference", lambda run: None)
    monkeypatch.setattr("gscp_tui.ui.throttle.Throttle.CORE_SHARE", 0.2)  # it counts the test's work too
    yield
    stop_everything()
