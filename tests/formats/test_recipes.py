"""Answer once, and next week's sheet reads with no question."""

import tomllib
from pathlib import Path

import pytest

from gscp_tui import InputError, load
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read, save_recipe
from gscp_tui.formats.tables.roles import ROLES
from tests.cli.running import called
from tests.formats.sheets import asked, write, xlsx
from tests.formats.told import told

FIXTURE = Path(__file__).with_name("fixtures") / "recipe-1.toml"
"""It says nothing of lists and filters, as the first recipes did not."""
FULL = FIXTURE.with_name("recipe-1-full.toml")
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
    assert tomllib.loads(recipe.read_text()) == tomllib.loads(FULL.read_text())
    for each in FIXTURE, FULL:
        assert told(load(*files(tmp_path, MOVED), recipe=each)) == MEANT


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
        ('"skills"', '"skills:many"', "count, level or total, not 'many'"),
        ("[groups]", '[groups]\nlist_separator = "?"', "groups.list_separator"),
        ("[groups]", '[groups]\npassed_over = {Status = "Done"}', "groups.passed_over"),
    ],
)
def test_a_faulty_recipe_is_refused_with_its_place(tmp_path, old, new, cause):
    recipe = write(tmp_path, "week.toml", FIXTURE.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"week.toml: .*{cause}"):
        load(*files(tmp_path, PEOPLE), recipe=recipe)


@pytest.fixture
def next_week(tmp_path):
    """Saves the recipe of one week's two tables, and gives the path and options that read the next's."""

    def of(this, following, **answers):
        for k, texts in enumerate((this, following)):
            people, teams = (
                write(tmp_path, name, text.replace("|", "\n"))
                for name, text in zip(("p.csv", "t.csv"), texts, strict=True)
            )
            if not k:
                options = ReadOptions.of(groups=teams, **answers)
                save_recipe(tmp_path / "week.toml", people, options, read(people, options).roster)
        return people, ReadOptions(groups=teams, recipe=tmp_path / "week.toml")

    return of


@pytest.mark.parametrize(
    ("this", "following", "meant"),
    [
        (  # by itself, next week's 2 would be a count
            ("Name,Skills|Al,weld (3)", "Team,Needs|Dock,weld (2)"),
            ("Name,Skills|Al,weld", "Team,Needs|Dock,weld (2)"),
            "does not honour the levels",
        ),
        (  # and here a level
            ("Name,Skills|Al,weld", "Team,Needs|Dock,weld (2)"),
            ("Name,Skills|Al,weld (1)", "Team,Needs|Dock,weld (2)"),
            "--min-level",
        ),
        (
            ("Name,Skills|Al,weld|Bo,rig", "Team,Needs|Dock,weld"),
            ("Name,Skills|Al,weld rig|Bo,rig|Cy,weld", "Team,Needs|Dock,weld"),
            "'weld rig' may be one skill or several",
        ),
    ],
)
def test_cells_that_go_against_a_saved_choice_are_a_question(next_week, this, following, meant):
    (question,) = asked(*next_week(this, following))
    assert meant in str(question)


@pytest.mark.parametrize(
    ("this", "following", "meant"),
    [
        (
            ("Name,Skills|Al,weld rig|Bo,rig|Cy,weld", "Team,Needs|Dock,weld"),
            ("Name,Skills|Al,weld paint|Bo,weld", "Team,Needs|Dock,weld"),
            "Al: weld, paint | Bo: weld => Dock: weld",
        ),
        (
            ('Name,Skills|Al,"Lifting, rigging; weld"', 'Team,Needs|Dock,"Lifting, rigging"'),
            ('Name,Skills|Al,"Lifting, rigging"', 'Team,Needs|Dock,"2x Lifting, rigging"'),
            "Al: Lifting, rigging => Dock: 2*Lifting, rigging",
        ),
    ],
)
def test_lists_are_cut_as_saved_where_the_cells_no_longer_show_how(next_week, this, following, meant):
    assert told(read(*next_week(this, following)).instance) == meant


@pytest.mark.parametrize(
    ("status", "names"),
    [("Training", [["Al"], ["Al", "Cy"]]), ("Free", [["Al", "Cy"], ["Al"]]), ("Sick", [])],
)
def test_a_value_that_a_saved_filter_has_not_met_is_a_question(next_week, status, names):
    people, teams = "Name,Skills,Status|Al,weld,Active|Bo,weld,Busy", "Team,Needs|Dock,weld"
    path, options = next_week(
        (people, teams), (f"{people}|Cy,weld,{status}", teams), only={"Status": "Active"}
    )
    answers = asked(path, options)[0].answers if names else []
    assert [list(read(path, options.answered(each)).instance.resources) for each in answers] == names
    assert names or read(path, options).instance.resources == ("Al",)


def test_further_sheets_keep_their_roles_and_one_that_is_gone_is_named(tmp_path):
    sheets = {
        "People": [["Name", "Skills"], ["Al", "weld"], ["Bo", "weld"]],
        "Teams": [["Team", "Needs"], ["Dock", "weld"]],
        "Rates": [["Name", "Dock"], ["Al", 5], ["Bo", 6]],
        "Apart": [["Al", "Bo"]],
    }
    book, recipe = write(tmp_path, "book.xlsx", xlsx(sheets)), tmp_path / "week.toml"
    save_recipe(recipe, book, ReadOptions(), read(book).roster)
    choices = tomllib.loads(recipe.read_text())["choices"]
    assert (choices["costs_sheet"], choices["other_sheets"]) == ("Rates", {"Apart": "apart"})
    assert told(load(book, recipe=recipe)) == "Al: weld $5 | Bo: weld $6 => Dock: weld apart=Al+Bo"
    del sheets["Apart"]
    with pytest.raises(InputError, match="no sheet 'Apart'"):
        load(write(tmp_path, "book.xlsx", xlsx(sheets)), recipe=recipe)


def test_the_manual_explains_every_role():
    page = (Path(__file__).parents[2] / "docs/reference/spreadsheets.md").read_text(encoding="utf-8")
    assert [role for roles in ROLES.values() for role in roles if f"`{role}`" not in page] == []
