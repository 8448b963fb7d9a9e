"""Made-up rosters in the layouts that planners use, each with its optimum or its refusal."""

import csv
import json
import shlex
from functools import reduce
from itertools import product
from pathlib import Path

import pytest

from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read
from tests.cli.running import called
from tests.formats.sheets import asked

FOLDER = Path(__file__).parent / "fixtures" / "sheets"


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def solved(capsys, main, groups, options):
    files = [main, "--groups", groups] if groups else [main]
    return called(capsys, "solve", *files, *shlex.split(options), "--solver", "mip", "--json")


def assert_optimum(ended, optimum):
    assert ended.code == 0, ended.err
    result = json.loads(ended.out)
    assert (result["status"], result["cost"]) == ("optimal", float(optimum))
    return result


@pytest.mark.parametrize("row", rows(FOLDER / "expected.csv"), ids=lambda row: row["resources"])
def test_layouts(capsys, row):
    groups = row["groups"] and FOLDER / row["groups"]
    assert_optimum(solved(capsys, FOLDER / row["resources"], groups, row["options"]), row["optimum"])


def files_of(case):
    return (
        (case / "book.xlsx", None)
        if (case / "book.xlsx").exists()
        else (case / "people.csv", case / "teams.csv")
    )


@pytest.mark.parametrize("row", rows(FOLDER / "strangers" / "expected.csv"), ids=lambda row: row["case"])
def test_right_at_once_or_after_pasting_one_command_and_then_from_its_recipe(capsys, tmp_path, row):
    """An empty optimum marks a file that says something which the model cannot hold."""
    files, recipe = files_of(FOLDER / "strangers" / row["case"]), shlex.quote(str(tmp_path / "recipe.toml"))
    ended = solved(capsys, *files, f"{row['options']} --save-recipe {recipe}")
    if row["asks_about"]:
        told, _, command = ended.err.rpartition("gscp-tui: ")[2].partition("To answer with")
        assert ended.code == 2 and row["asks_about"] in told
        if not row["optimum"] and not command:
            return
        command = command.splitlines()[-1]
        ended = called(capsys, *shlex.split(command)[1:])
    assert ended.code != 2, ended.err
    if row["optimum"]:
        assert_optimum(ended, row["optimum"])
        assert_optimum(solved(capsys, *files, f"--recipe {recipe}"), row["optimum"])


@pytest.mark.parametrize(
    "row",
    [row for row in rows(FOLDER / "strangers" / "expected.csv") if row["asks_about"] and not row["options"]],
    ids=lambda row: row["case"],
)
def test_every_answer_that_is_offered_ends_the_questions(row):
    main, groups = files_of(FOLDER / "strangers" / row["case"])
    options = ReadOptions(groups=groups)
    for answers in product(*(question.answers for question in asked(main, options))):
        assert read(main, reduce(ReadOptions.answered, answers, options)).instance.m


@pytest.mark.parametrize("row", rows(FOLDER / "cases" / "expected.csv"), ids=lambda row: row["case"])
def test_cases(capsys, row):
    ended = solved(capsys, *files_of(FOLDER / "cases" / row["case"]), row["options"])
    if row["optimum"] == "refused":
        assert ended.code == 2 and row["output_names"] in ended.err.rpartition("gscp-tui: ")[2]
    else:
        result = assert_optimum(ended, row["optimum"])
        assert row["output_names"] in json.dumps(result, ensure_ascii=False)
