"""Answer once, and next week's sheet reads with no question."""

import tomllib
from pathlib import Path

import pytest

from gscp_tui import InputError, load
from gscp_tui.formats.tables.roles import ROLES
from tests.cli.running import called
from tests.formats.sheets import write
from tests.formats.told import told

FIXTURE = Path(__file__).with_name("fixtures") / "recipe-1.toml"
PEOPLE = (
    "Name,weld,crane,Wert,Site,Status,Notes/Al,3,1,10,N,Active,/Spare,4,4,1,N,Active,/Bo,2,4,20,S,Active,"
)
TEAMS = "Team,Needs,Site,Status,Budget/Dock,weld,N,Open,50/Yard,crane,S,Open,60/Pier,weld,S,Done,9"
MOVED = (
    "Week 2//Notes,Status,Wert,crane,Name,Site,weld/,Active,7,3,Cy,S,1/,Sick,8,3,Di,N,3/,Active,1,4,Spare,N,4"
)
MEANT = "Cy: crane $-/7 => Dock: weld | Yard: crane"


def files(folder, people):
    return [
        write(folder, name, text.replace("/", "\n")) for name, text in (("p.csv", people), ("t.csv", TEAMS))
    ]


def test_saved_answers_are_the_fixture_and_read_a_sheet_with_other_rows_and_moved_columns(tmp_path, capsys):
    people, teams = files(tmp_path, PEOPLE)
    recipe = tmp_path / "week.toml"
    answers = "--min-level 3 --skip-rows 3 --match E=C --groups-only D=Open --column D=cost"
    command = ["convert", people, "--groups", teams, *answers.split(), "--groups-column", "E=ignore"]
    command += ["--accept", "skill:crnae"]
    assert called(capsys, *command, "--save-recipe", recipe).code == 0
    assert tomllib.loads(recipe.read_text()) == tomllib.loads(FIXTURE.read_text())
    assert told(load(*files(tmp_path, MOVED), recipe=FIXTURE)) == MEANT


def test_a_flag_edits_the_recipe_and_saving_replaces_no_other_file(tmp_path, capsys):
    people, teams = files(tmp_path, MOVED)
    recipe = write(tmp_path, "week.toml", FIXTURE.read_text())
    command = ["convert", people, "--groups", teams, "--recipe", recipe, "--column", "Wert=ignore"]
    for other in teams, write(tmp_path, "other.toml", "mine"):
        before = other.read_text()
        assert called(capsys, *command, "--save-recipe", other).code == 2 and other.read_text() == before
    assert called(capsys, *command, "--save-recipe", recipe).code == 0
    assert told(load(people, teams, recipe=recipe)) == MEANT.replace("7", "1")


@pytest.mark.parametrize(
    ("old", "new", "question"),
    [
        ("Notes,", "Max teams,", "'Max teams' is not in the recipe"),
        ("Wert", "Value", "column 'Wert' .cost. is gone"),
        (",Active,7", "only until May,Active,7", "'Notes'"),
        ("Sick", "Training", "'Training' available"),
    ],
)
def test_what_is_new_or_gone_is_named(tmp_path, old, new, question):
    with pytest.raises(InputError, match=question):
        load(*files(tmp_path, MOVED.replace(old, new)), recipe=FIXTURE)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("recipe/1", "recipe/2", "format: expected 'gscp-recipe/1'"),
        ("min_level =", "min_level", "TOML.*line 4"),
        ("min_level", "min_levle", "did you mean 'min_level'"),
        ("3.0", '"high"', "min level"),
        ("min_level = 3.0", 'groups = "other.csv"', "choices.groups"),
        ('"cost"', "7", "resources.columns"),
        ('"cost"', '"price"', "no role 'price'"),
    ],
)
def test_a_faulty_recipe_is_refused_with_its_place(tmp_path, old, new, cause):
    recipe = write(tmp_path, "week.toml", FIXTURE.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"week.toml: .*{cause}"):
        load(*files(tmp_path, PEOPLE), recipe=recipe)


def test_the_manual_explains_every_role():
    page = (Path(__file__).parents[2] / "docs/reference/spreadsheets.md").read_text(encoding="utf-8")
    assert [role for roles in ROLES.values() for role in roles if f"`{role}`" not in page] == []
