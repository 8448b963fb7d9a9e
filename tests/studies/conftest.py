import pytest

from gscp_tui.studies import control
from gscp_tui.studies.store import list_studies


@pytest.fixture(autouse=True)
def no_study_left(home):
    yield
    for study in list_studies():
        control.stop(study, wait=120)
