"""A roster in any mix of layouts gives the instance that was meant, or a question, and never another."""

import re
from collections import Counter

import pytest

from gscp_tui.errors import InputError, Question
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read, save_recipe
from tests.formats.layouts import Drawn, meaning
from tests.formats.sheets import questions

SEEDS = 200
NOISE = {"Floors", "Union member", "Budget", "Start date", "Hours per week", "Experience", "Location"}


def outcome(drawn, recipe):
    """The one round of answers sets aside the columns that were drawn to look like rules."""
    options = ReadOptions.of(**drawn.options)
    for how in "read", "answered":
        try:
            found = read(drawn.path, options)
        except InputError as error:
            options = ReadOptions.of(**drawn.options, **drawn.answers)
            for question in questions(error):
                assert isinstance(question, Question), str(error)
                cited = set(re.findall(r"(?<!\w)'(\w.*?)'", question.cause))
                for answer in question.answers if cited <= NOISE else ():
                    if answer.values and answer.values[0].endswith("=ignore"):
                        options = options.answered(answer)
        else:
            assert meaning(found.instance) == meaning(drawn.instance), drawn.tables
            if recipe:
                save_recipe(recipe, drawn.path, options, found.roster, overwrite=True)
                again = read(
                    drawn.path, ReadOptions(groups=options.groups, costs=options.costs, recipe=recipe)
                )
                assert meaning(again.instance) == meaning(drawn.instance), recipe.read_text()
            return how
    return "asked"


@pytest.mark.parametrize("first", range(0, 3 * SEEDS, SEEDS))
def test_the_same_instance_or_a_question_and_the_same_from_its_recipe(tmp_path, first):
    outcomes = Counter(
        outcome(Drawn(seed, tmp_path), None if seed % 4 else tmp_path / "recipe.toml")
        for seed in range(first, first + SEEDS)
    )
    assert outcomes["read"] > SEEDS / 3 and outcomes["asked"] < 0.15 * SEEDS
