"""Workbooks laid out like a database."""

import pytest

from gscp_tui import InputError
from gscp_tui.errors import Question
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables.grid import Grid, errors_in
from gscp_tui.formats.tables.guess.sheets import choose
from gscp_tui.formats.tables.roster import Roster
from tests.formats.told import told

PEOPLE = "Name,Rate,Status/Al,10,On leave/Bo,20,Active/Cy,30,Active"
HELD = "Person,Skill/Al,weld/Bo,weld/Bo,crane"
TEAMS = "Team,Needs/Dock,weld"


def loaded(sheets, **options):
    tables = {title: [row.split(",") for row in text.split("/")] for title, text in sheets.items()}
    grids = [
        Grid("b.xlsx", rows, "workbook", title, faults=errors_in(rows)) for title, rows in tables.items()
    ]
    chosen = ReadOptions.of(**options)
    return Roster(choose(grids, None, None, chosen), chosen).instance("b")


@pytest.mark.parametrize("held", [HELD, "Name,weld,crane/Al,x,/Bo,x,x"])
@pytest.mark.parametrize("options", [{}, {"sheet": "People"}, {"needs": "weld"}])
def test_people_keep_their_rules_and_those_with_no_skill_stay(held, options):
    teams = {} if "needs" in options else {"Teams": TEAMS}
    found = loaded({"People": PEOPLE, "Skills": held, **teams}, **options)
    assert told(found).startswith("Bo: weld, crane $20 | Cy: $30 => ")


def test_ids_give_way_to_names():
    sheets = {
        "Employees": "id,name,rate/1,Al,10/2,Bo,20",
        "Skills": "id,name/1,Java/2,SQL",
        "EmployeeSkills": "id,employee_id,skill_id,level/1,1,1,3/2,2,1,1/3,2,2,4",
        "Projects": "id,name,max size/1,App,2/2,Store,1",
        "ProjectSkills": "id,project_id,skill_id,min_level/1,1,1,2/2,2,2,3",
    }
    found = loaded(sheets)
    assert told(found) == (
        "Al: Java=3 $10 | Bo: Java, SQL=4 $20 => App: Java>=2 max_size=2 | Store: SQL>=3 max_size=1"
    )
    assert not found.warnings


def test_an_id_joins_sheets_of_any_title():
    sheets = {"Osoby": "ID,Name,Rate/1,Al,10/2,Bo,20", "Co": "ID,Skill/1,weld/2,weld/2,crane", "Teams": TEAMS}
    assert told(loaded(sheets)) == "Al: weld $10 | Bo: weld, crane $20 => Dock: weld"


def test_flags_and_errors_point_at_the_sheets_own_cells():
    sheets = {"People": PEOPLE, "Skills": HELD, "Teams": TEAMS}
    assert loaded(sheets, skip_rows="4").resources == ("Bo",)
    with pytest.raises(InputError, match=r"cell Skills!B4 .*#REF!"):
        loaded(sheets | {"Skills": HELD.replace("crane", "#REF!")})


@pytest.mark.parametrize(("held", "options"), [(HELD + "/Di,weld", {}), (HELD, {"sheet": "Skills"})])
def test_a_sheet_that_only_gives_costs_has_its_other_columns_named(held, options):
    with pytest.raises(InputError, match="does not honour 'Status'"):
        loaded({"People": PEOPLE.rpartition("/")[0], "Skills": held, "Teams": TEAMS}, **options)


def test_a_sheet_about_an_ignored_column_is_named():
    sheets = {"People": "Name,Skills,Band/Al,weld,Senior", "Teams": TEAMS, "Bands": "Band,Rate/Senior,500"}
    with pytest.raises(InputError, match="--other-sheet Bands=ignore"):
        loaded(sheets)
    assert loaded(sheets, other_sheets={"Bands": "ignore"}).n == 1


@pytest.mark.parametrize(
    ("title", "pairs"),
    [
        ("Availability", "Name,Dock,Yard/Al,x,/Bo,x,x"),
        ("Availability", "Name,Team,Available/Al,Dock,yes/Al,Yard,no/Bo,Dock,yes/Bo,Yard,yes"),
        ("Eligibility", "Name,Team/Al,Dock/Bo,Dock/Bo,Yard"),
        ("Unavailable", "Name,Team/Al,Yard"),
    ],
)
def test_a_sheet_of_pairs_says_who_may_go_where(title, pairs):
    sheets = {"People": "Name,Skills/Al,weld/Bo,weld", "Teams": TEAMS + "/Yard,weld", title: pairs}
    assert told(loaded(sheets)).startswith("Al: weld $1/- | Bo: weld => ")


def test_a_struck_out_name_takes_its_rows_along_and_other_struck_text_is_a_question():
    rows = [row.split(",") for row in ["Name,Skill", "Al,weld", ",crane", "Bo,weld", ",crane"]]
    people = Grid("b.xlsx", rows, "workbook", "People", struck={(1, 0), (4, 1)})

    def read(**options):
        chosen = ReadOptions(needs="weld", struck_rows="skip", **options)
        return Roster(choose([people], None, None, chosen), chosen).instance("b")

    with pytest.raises(InputError, match="struck-out text counts like the rest, in B5"):
        read()
    assert told(read(accept="struck:crane")) == "Bo: weld, crane => Team: weld"


CREW = {
    "People": "Name,Skills,Status/Al,weld,Active/Bo,weld,Active/Cy,weld,Sick",
    "Teams": TEAMS + "/Yard,weld",
}


@pytest.mark.parametrize(
    ("title", "rows", "answer", "meant"),
    [
        ("Unavailable", "Name/Al", {"other_sheets": {"Unavailable": "away"}}, "Bo: weld =>"),
        (
            "Rates",
            "Name,Dock,Yard/Al,1,2/Bo,3,4/Zed,5,6",
            {"accept": "unknown:zed"},
            "Al: weld $1/2 | Bo: weld $3/4",
        ),
        ("Together", "Al,Cy", {"accept": "alone:Cy"}, "Al: weld | Bo: weld =>"),
        (
            "Availability",
            "Name,Team/Al,Dock",
            {"accept": "unlisted:Availability"},
            "Al: weld $1/- | Bo: weld $-",
        ),
    ],
)
def test_a_doubt_about_a_further_sheet_is_a_question(title, rows, answer, meant):
    with pytest.raises(Question) as raised:
        loaded(CREW | {title: rows})
    assert ReadOptions().answered(raised.value.answers[0]) == ReadOptions.of(**answer)
    assert told(loaded(CREW | {title: rows}, **answer)).startswith(meant)


def test_a_column_forbids_pairs_that_a_sheet_prices():
    people = "Name,Skills,Cost,Not for/Al,weld,1,Dock/Bo,weld,2,"
    found = loaded(CREW | {"People": people, "Rates": "Name,Team,Cost/Al,Dock,4/Al,Yard,5/Bo,Dock,6"})
    assert told(found).startswith("Al: weld $-/5 | Bo: weld $6/2 =>")
