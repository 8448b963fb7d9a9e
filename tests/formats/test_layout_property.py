"""A roster in any mix of layouts gives the instance that was meant, or a question, and never another."""

from collections import Counter

import pytest

from gscp_tui import InputError, load
from gscp_tui.errors import OpenQuestions, Option
from tests.formats.layouts import Drawn, meaning

SEEDS = 200


def outcome(drawn):
    for how, answers in ("read", {}), ("answered", drawn.answers):
        try:
            instance = load(drawn.path, **drawn.options, **answers)
        except InputError as error:
            for question in error.questions if isinstance(error, OpenQuestions) else [error]:
                assert any(isinstance(part, Option) for part in question.phrase.parts), str(error)
        else:
            assert meaning(instance) == meaning(drawn.instance), drawn.tables
            return how
    return "asked"


@pytest.mark.parametrize("first", range(0, 3 * SEEDS, SEEDS))
def test_the_same_instance_or_a_question(tmp_path, first):
    outcomes = Counter(outcome(Drawn(seed, tmp_path)) for seed in range(first, first + SEEDS))
    assert outcomes["read"] > 0.7 * SEEDS and outcomes["asked"] < 0.15 * SEEDS
