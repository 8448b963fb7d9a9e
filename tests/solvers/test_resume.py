"""A run cut into slices, and restored in a new solver after each, ends as an unbroken one does."""

import io
import random
from dataclasses import replace

import numpy as np
import pytest

from gscp_tui.model.generator.generate import generate
from gscp_tui.solvers.history import HISTORY
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings

EXACTLY_RESUMED = {
    "additive": Settings("additive"),
    "ga": Settings("ga", {"generations": 300, "population": 20}),
    "ga-stall": Settings("ga", {"stall": 25, "selection": "roulette", "crossover": "two-point", "elite": 0}),
    "memetic": Settings("memetic", {"generations": 45, "population": 8, "islands": 2}),
    "ga-long": Settings("ga", {"generations": 9000, "population": 4}),
}


def stored(state):
    """The state after a trip through a file that allows no pickle."""
    file = io.BytesIO()
    np.savez(file, **state)
    file.seek(0)
    return dict(np.load(file, allow_pickle=False))


def finish(instance, settings, rng=None, start=None):
    """The result and the history; with a generator, in random slices with a restore before each."""
    search, history = Search(instance, settings, start), []
    while not search.ended:
        if rng:
            state = stored(search.save())
            search.suspend()
            search = Search(instance, settings)
            search.restore(state)
        seconds, steps = (rng.choice([0, 1]), rng.choice([1, 2, 7, 60, 900])) if rng else (60, None)
        history.append(search.advance(seconds, steps).rows)
    search.suspend()
    return replace(search.result(), seconds=0), np.concatenate(history)


@pytest.mark.parametrize("name", EXACTLY_RESUMED)
@pytest.mark.parametrize("kind", ["paper", "wage", "unit"])
@pytest.mark.parametrize("seed", range(2))
def test_slices_and_restores_change_nothing(name, kind, seed):
    settings = EXACTLY_RESUMED[name].changed(seed=seed)
    instance = generate(4, 18, kind=kind, seed=seed, feasible=True)
    whole, whole_rows = finish(instance, settings)
    cut, cut_rows = finish(instance, settings, random.Random(seed))
    assert cut == whole
    if settings.spec.step_name == "generation":
        assert (np.diff(cut_rows["step"]) > 0).all()
        for column in set(HISTORY.names) - {"seconds"}:
            np.testing.assert_array_equal(cut_rows[column], whole_rows[column], column)


@pytest.mark.parametrize("name", EXACTLY_RESUMED)
def test_the_cover_to_start_from_survives_a_restore_before_the_first_step(name):
    instance = generate(5, 22, feasible=True)
    start = instance.assignment(finish(instance, Settings("additive"))[0].assignment)
    settings = EXACTLY_RESUMED[name]
    assert (
        finish(instance, settings, random.Random(1), start)[0] == finish(instance, settings, None, start)[0]
    )


@pytest.mark.parametrize("name", EXACTLY_RESUMED)
def test_a_restored_search_describes_the_same_step(name):
    instance, settings = generate(12, 27, kind="tight", feasible=True), EXACTLY_RESUMED[name]
    search, restored = Search(instance, settings), Search(instance, settings)
    while search.steps < 3:
        assert not search.ended
        search.advance(steps=1)
    search.suspend()
    restored.restore(stored(search.save()))
    assert restored.describe_step() == search.describe_step() != {}
    assert restored.stats() == search.stats()
