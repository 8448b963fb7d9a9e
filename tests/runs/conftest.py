import pytest

from tests.runs.live import stop_everything


@pytest.fixture(autouse=True)
def no_worker_left(home):
    yield
    stop_everything()
