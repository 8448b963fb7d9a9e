import pytest

from gscp_tui.runs.client import control
from gscp_tui.runs.worker.background import work
from tests.runs.live import stop_everything


@pytest.fixture(autouse=True)
def no_worker_left(home):
    yield
    stop_everything()


@pytest.fixture
def resume_here(monkeypatch):
    """Resumes with the worker's code in this process, which is quicker than starting one."""

    def resume(run, **limits):
        with monkeypatch.context() as patch:
            patch.setattr(control, "launch", work)
            control.resume(run, **limits)
        return run.status()

    return resume
