"""A roster in any mix of layouts gives the instance that was meant, or a question, and never another."""

import re
from collections import Counter

from gscp_tui.errors import InputError, Question
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read, save_recipe
from tests.formats.layouts import LIKE_RULES, Drawn, meaning
from tests.formats.sheets import questions

SEEDS = 300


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
                for answer in question.answers if cited <= LIKE_RULES else ():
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


def outcomes(folder, seeds, has_noise):
    """One in four is also read again from its recipe."""
    recipe = folder / "recipe.toml"
    return Counter(outcome(Drawn(seed, folder, has_noise), None if seed % 4 else recipe) for seed in seeds)


def test_beside_columns_that_only_describe_nine_in_ten_are_read_at_once(tmp_path):
    found = outcomes(tmp_path, range(SEEDS), has_noise=False)
    assert found["read"] >= 0.9 * SEEDS and found["asked"] <= 0.03 * SEEDS


def test_beside_columns_that_look_like_rules_setting_those_aside_is_enough(tmp_path):
    found = outcomes(tmp_path, range(SEEDS, 2 * SEEDS), has_noise=True)
    assert found["asked"] <= 0.08 * SEEDS
