"""The soak of kills is only worth running if it notices a loss."""

import os

import pytest

from benchmarks.soak import kills
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.settings import Settings
from tests.runs.live import roomy


@pytest.fixture
def witness():
    witness = kills.Witness(find_run(solve_stored(roomy(), Settings("ga", {"generations": 200})).result.run))
    witness.check("finished")
    return witness


def test_it_notices_a_lost_cover(witness):
    for path in (witness.run.files.result, *witness.run.path.glob("checkpoint*")):
        path.unlink()
    with pytest.raises(kills.Fault, match="reported a cover"):
        witness.check("finished")


def test_it_notices_lost_history(witness):
    os.truncate(witness.run.files.history, 640)
    with pytest.raises(kills.Fault, match="history"):
        witness.check("finished")
