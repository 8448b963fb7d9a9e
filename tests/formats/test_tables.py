import gzip
from math import inf

import pytest

from gscp_tui import InputError, load
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import is_table, read
from tests.formats.sheets import COSTS, HAS, NEEDS, PEOPLE, TEAMS, content, ods, write, xlsx

GRID = "Name,Welding,Crane,First aid,Cost\nZoë,{0},{1},{0},12.5\nRavi,{0},{1},{1},9\nMei,{1},{0},{0},20\n"
LEVELS = "Name,Welding,Crane,First aid,Cost\nZoë,3,1,4,12.5\nRavi,5,1,,9\nMei,2,3,3,20\n"
LONG = (
    "Employee,Skill,Salary\nZoë,Welding,12.5\nZoë,First aid,12.5\nRavi,Welding,9\nMei,Crane,20\n"
    "Mei,First aid,20\n"
)
PER_GROUP = "Name,Skills,{},{}\nZoë,Welding;First aid,1,n/a\nRavi,Welding,3,4\nMei,Crane;First aid,-,6\n"

MARKS = [
    "x,",
    "X,o",
    "1,0",
    "yes,no",
    "+,-",
    "TRUE,FALSE",
    "ja,nein",
    "да,нет",
    "✓,✗",
    "✗,",
    "1.0,0.0",
    "Y,N",
]
PEOPLE_LAYOUTS = {
    **{f"marks {pair}": GRID.format(*pair.split(",")) for pair in MARKS},
    "lists": PEOPLE,
    "long": LONG,
    "long, name and cost written once": "Name,Skill,Cost\nZoë,Welding,12.5\n,First aid,\nRavi,Welding,9\n"
    "Mei,Crane,20\n,First aid,\n",
    "utf-8 with mark": PEOPLE.encode("utf-8-sig"),
    "utf-16": PEOPLE.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without mark": PEOPLE.encode("utf-16-be"),
    "windows-1252": PEOPLE.encode("cp1252"),
    "old mac line ends": PEOPLE.replace("\n", "\r"),
    "decomposed accent": PEOPLE.replace("ë", "e\u0308"),
    "gzip": gzip.compress(PEOPLE.encode()),
    "tabs": "Name\tSkills\tCost\nZoë\tWelding, First aid\t12,5\nRavi\tWelding\t9\nMei\tCrane, First aid\t20",
    "european": "Crew, spring\n\nNAME;SKILLS;Lohn\n Zoë ;welding, FIRST  AID;12,50 €\n;;\n"
    "Ravi;welding;9,- €\n"
    "Mei;crane,first aid,;EUR 20\n",
    "declared separator": "sep=|\nName|Skills|Cost\nZoë|Welding;First aid|$12.50\nRavi|Welding|$9\n"
    "Mei|Crane;First aid|$20/h\n",
    "titles and totals": "Staff,,\nExported:,2024-01-01,\n\n" + PEOPLE + "Total,,41.5\n\n* per hour\n",
    "indented": "".join(f",{line}\n" for line in PEOPLE.splitlines()),
    "lines in a cell": PEOPLE.replace(", ", "\n"),
    "slashes": PEOPLE.replace(", ", " / "),
    "python lists": "name,skills,cost\nZoë,\"['Welding', 'First aid']\",12.5\nRavi,['Welding'],9\n"
    "Mei,\"['Crane', 'First aid']\",20\n",
    "no header": PEOPLE.split("\n", 1)[1],
    "unknown headings": PEOPLE.replace("Name,Skills,Cost", "Kuka,Taidot,Hinta (€)"),
    "other columns": "ID,Team,Cost centre,Full name,Age,Notes,Qualifications,DayRate\n"
    "7,Red,410,Zoë,30,Crane,Welding;First aid,12.5\n8,Red,410,Ravi,41,,Welding,9\n"
    "9,Blue,411,Mei,52,,Crane;First aid,20\n",
    "a skill a column": "Name,Skill 1,Skill 2,Cost\nZoë,Welding,First aid,12.5\nRavi,Welding,,9\n"
    "Mei,Crane,First aid,20\n",
    "two kinds of skill": "Name,Skills,Licences,Cost\nZoë,Welding;First aid,,12.5\n"
    "Ravi,Welding,-,9\nMei,First aid,Crane,20\n",
    "unquoted list at the end": "Name,Cost,Skills\nZoë,12.5,Welding,First aid\nRavi,9,Welding\n"
    "Mei,20,Crane,First aid\n",
    "many a No under unknown headings": GRID.format("Yes", "No").replace("Name", "Kuka").replace("Cost", "€"),
    "full stops": PEOPLE.replace('aid"', 'aid."'),
    "blank corner": GRID.format("x", "").removeprefix("Name"),
    "form headings": GRID.format("x", "").replace("Welding,Crane", "Can you [Welding],Skill: Crane", 1),
    "two header rows": "Name,Skills,,,Cost\n,Welding,Crane,First aid,\n"
    + GRID.format("x", "").split("\n", 1)[1],
    "banner above the header": ",Skills,,,Pay\n" + GRID.format("x", ""),
    "sideways": "Skill,Zoë,Ravi,Mei\nWelding,x,x,\nCrane,,,x\nFirst aid,x,,x\nCost,12.5,9,20\n",
    "sideways, titled": "Matrix\n\n,Zoë,Ravi,Mei\nWelding,1,1,0\nCrane,0,0,1\nFirst aid,1,0,1\n"
    "Rate,12.5,9,20\n",
}
TEAM_LAYOUTS = {
    "grid": "Project,Welding,Crane,First aid\nDock,1,1,0\nYard,0,0,1\n",
    "grid with more": "#,Team,Priority,Welding,Crane,First aid,Active\n1,Dock,1,x,x,,yes\n2,Yard,2,,,x,yes\n",
    "long": "Group,Required skill\nDock,Welding\nYard,First aid\nDock,Crane\n",
    "no header": "Dock,Welding;Crane\nYard,First aid\n",
    "sideways": ",Dock,Yard\nWelding,+,\nCrane,+,\nFirst aid,,+\n",
    "unknown headings": "Wo;Wann;Was\nDock;Montag;Welding, Crane\nYard;Montag;First aid\n",
    "windows-1251": "Группа;Требования\nDock;Welding, Crane\nYard;First aid\n".encode("cp1251"),
}


@pytest.fixture
def reading(tmp_path):
    def of(people=PEOPLE, teams=TEAMS, **options):
        groups = write(tmp_path, "teams.csv", teams)
        return read(write(tmp_path, "people.csv", people), ReadOptions(groups=groups, **options))

    return of


@pytest.mark.parametrize("layout", PEOPLE_LAYOUTS)
def test_every_layout_of_the_people_gives_the_same_instance(reading, layout):
    assert content(reading(PEOPLE_LAYOUTS[layout]).instance) == (HAS, NEEDS, COSTS)


@pytest.mark.parametrize("people", ["lists", "marks x,", "sideways"])
@pytest.mark.parametrize("layout", TEAM_LAYOUTS)
def test_every_layout_of_the_teams_gives_the_same_instance(reading, layout, people):
    assert content(reading(PEOPLE_LAYOUTS[people], TEAM_LAYOUTS[layout]).instance) == (HAS, NEEDS, COSTS)


@pytest.mark.parametrize(
    "people",
    [
        LEVELS,
        LEVELS.replace(",3", ",Advanced").replace(",1,", ",beginner,").replace(",4,", ",★★★★☆,"),
        "Name,Skill,Level,Cost\nZoë,Welding,3,12.5\nZoë,Crane,1,12.5\nZoë,First aid,4,12.5\n"
        "Ravi,Welding,5,9\n"
        "Mei,Crane,3,20\nMei,First aid,3,20\n",
        "Name,Skills,Cost\nZoë,Welding (3);Crane (1);First aid,12.5\nRavi,Welding: 5,9\nMei,Crane "
        "(3);First aid (4),20\n",
    ],
)
def test_levels_need_a_threshold(reading, people):
    assert content(reading(people, min_level=3).instance) == (HAS, NEEDS, COSTS)
    with pytest.raises(InputError, match=r"people.csv: cell [BC]2 .*--min-level"):
        reading(people)


@pytest.mark.parametrize(
    "people",
    [
        PER_GROUP.format("Cost Dock", "Cost yard"),
        PER_GROUP.format("Dock", "Yard"),
        PER_GROUP.format("Day rate (Dock)", "yard_price"),
        "Name,Skills,Group,Cost\nZoë,Welding;First aid,Dock,1\nRavi,Welding,Yard,4\nRavi,Welding,Dock,3\n"
        "Mei,Crane;First aid,Yard,6\n",
    ],
)
def test_costs_for_each_group(reading, people):
    assert content(reading(people).instance) == (HAS, NEEDS, [[1, inf], [3, 4], [inf, 6]])


def test_pins_and_forbidden_groups(reading):
    instance = reading("Name,Skills,Pinned to,Not for\nZoë,Welding,yard,\nRavi,Crane,,Dock\n").instance
    assert (instance.pins.tolist(), content(instance)[2]) == ([2, 0], [[1], [inf, 1]])


@pytest.mark.parametrize(
    ("written", "options", "costs"),
    [
        (["1.200,50 €", "1.200", "3"], {}, [1200.5, 1200, 3]),
        (["$1,200.00", "1,200,000", "1e3"], {}, [1200, 1200000, 1000]),
        (["1\u00a0200,5 руб.", "руб. 1'200", "0,125"], {}, [1200.5, 1200, 0.125]),
        (["1,200", "5", "free"], {"decimal": "point"}, [1200, 5, 0]),
        (["1,200", "5", "0"], {"decimal": "comma"}, [1.2, 5, 0]),
        (["", "5", "n/a"], {"empty_cost": 7}, [7, 5, 7]),
        (["", "5", "6"], {"empty_cost": "forbid"}, [inf, 5, 6]),
    ],
)
def test_amounts(reading, written, options, costs):
    people = "Name;Skills;Cost\n" + "".join(f"p{k};Crane,Welding;{cost}\n" for k, cost in enumerate(written))
    assert reading(people, **options).instance.costs.items.tolist() == costs


@pytest.mark.parametrize(
    ("people", "message"),
    [
        (PEOPLE.replace(",9", ","), r"cell C3 \(row 3, 'Cost'\): the cost of 'Ravi' is empty"),
        (PEOPLE.replace(",9", ',"1,200"'), "cell C3 .*'1,200' is ambiguous.*--decimal"),
        (PEOPLE.replace(",9", ",-9"), "cell C3 .*'-9' is not between 0"),
        (PEOPLE.replace(",9", ",NaN"), "cell C3 .*'NaN' is not a number"),
        (PEOPLE.replace(",9", ",inf"), "cell C3 .*'inf' is not a number"),
        (PEOPLE.replace(",9", ",1e13"), "cell C3 .*limit"),
        (PEOPLE.replace(",9", ",9,5"), "cell D3 .*more cells than the header"),
        (PEOPLE.replace("Ravi", "zoë"), "cell A3 .*also in cell A2.*--same-name"),
        (PEOPLE.replace("Ravi", ""), "cell A3 .*name is empty"),
        (PEOPLE.replace('aid",20', "aid,20"), "row 4: a quotation mark is never closed"),
        (LONG.replace("aid,20", "aid,21"), "cell C6 .*'Mei' costs '21' here, but '20' in cell C5"),
        ("ID,Name,Skill\n1,Zoë,Crane\n2,Zoë,Welding\n", "cell B3 .*also in cell B2"),
        (GRID.format("x", "").replace("Ravi,x", "Ravi,maybe"), "cell B3 .*'maybe' is neither yes"),
        ("Name,Skills,Salary,Day rate\nZoë,Crane,5,6\n", "both 'Salary' and 'Day rate' could be the cost"),
        (PER_GROUP.format("Cost Dock", "Cost Yrad"), "a cost column, but not Yard"),
        (PER_GROUP.format("Dock", "Yard").replace("n/a", ""), "cell D2 .*is empty"),
        ("Name,Skills,Pin\nZoë,Crane,Dokc\n", "cell C2 .*did you mean 'Dock'"),
        ("Name,Cost\nZoë,5\n", "no column seems to hold skills"),
        ("Skill,Zoë,Ravi\nWelding,x,x\nCrane,,x\nCost,5,\n", "cell C4 .*'Ravi' is empty"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named_with_its_cell(reading, people, message):
    with pytest.raises(InputError, match=f"people.csv: .*{message}"):
        reading(people)


def test_a_head_count_is_not_taken_for_a_need(reading):
    teams = "Team,Welding,Crane,First aid\nDock,2,1,0\nYard,0,0,1\n"
    assert reading(teams=teams).instance.counts.tolist() == [2, 1, 1]
    with pytest.raises(InputError, match=r"teams.csv: cell B2 .*head count"):
        reading(LEVELS, teams)
    assert content(reading(teams=teams, groups_columns={"B:D": "mark"}).instance)[1] == NEEDS


def test_two_people_of_one_name_are_merged_or_kept_apart_on_request(reading):
    people = "Name,Skills\nZoë,Welding;Crane\nZoë,First aid\n"
    assert list(content(reading(people, same_name="merge").instance)[0]) == ["Zoë"]
    assert reading(people, same_name="separate").instance.resources == ("Zoë", "Zoë (row 3)")


def test_a_skill_named_like_a_heading_is_still_a_skill(reading):
    found = reading("Name,Nurse,Language,Cost\nZoë,1,x,5\n", "Ship,Nurse,Language,Engineer\nDock,1,x,1\n")
    assert content(found.instance)[:2] == (
        {"Zoë": {"nurse", "language"}},
        {"Dock": {"nurse", "language", "engineer"}},
    )


def test_a_column_that_looks_like_a_rule_is_not_ignored_quietly(reading):
    teams = "Team,Skill,Count,Budget\nDock,Crane,2,900\n"
    with pytest.raises(InputError, match="cannot hold what 'Budget' may say"):
        reading(teams=teams)
    assert reading(teams=teams, groups_columns={"Budget": "ignore"}).instance.counts.tolist() == [2]


def test_first_and_last_names_are_joined(reading):
    people = "First name,Last name,Skills\nZoë,Adler,Crane\nZoë,Brandt,Welding\n"
    assert reading(people).instance.resources == ("Zoë Adler", "Zoë Brandt")


def test_the_account_names_every_column(reading):
    account = reading(PEOPLE_LAYOUTS["other columns"]).account
    assert account[0].endswith("people.csv (UTF-8, separated by commas, header in row 1)")
    assert account[1:6] == [
        "  name: 'Full name'",
        "  id: 'ID'",
        "  list of skills: 'Qualifications'",
        "  cost: 'DayRate'",
        "  ignored: 'Team', 'Cost centre', 'Age', 'Notes'",
    ]


def test_a_choice_overrides_what_was_found(reading):
    instance = reading(PEOPLE_LAYOUTS["other columns"], columns={"age": "cost", "A": "name"}).instance
    assert (instance.resources, instance.costs.items.tolist()) == (("7", "8", "9"), [30, 41, 52])
    with pytest.raises(InputError, match="no column 'Cots'; did you mean 'Cost'"):
        reading(columns={"Cots": "cost"})


@pytest.mark.parametrize("teams", [TEAMS, TEAM_LAYOUTS["grid"]])
def test_a_misspelt_need_is_a_question(reading, teams):
    teams = teams.replace("Welding", "Wleding")
    with pytest.raises(InputError, match="--spelling wleding=Welding"):
        reading(teams=teams)
    assert content(reading(teams=teams, spelling={"wleding": "Welding"}).instance) == (HAS, NEEDS, COSTS)
    found = reading(teams=teams, accept="skill:wleding")
    assert "wleding" in content(found.instance)[1]["Dock"]
    assert "cell B2" in found.account[-1] and "did you mean 'Welding'?" in found.account[-1]


def test_cyrillic_is_told_from_western_text(reading):
    people = "Имя;Навыки;Цена\nЯн;Crane;5\n".encode("cp1251")
    assert reading(people).instance.resources == ("Ян",)


STAFF = [
    ["Name", "Skills", "Cost"],
    ["Zoë", "Welding, First aid", 12.5],
    ["Ravi", "Welding", 9],
    ["Mei", "Crane; First aid", 20],
]
JOBS = [["Name", "Needs"], ["Dock", "Welding, Crane"], ["Yard", "First aid"]]


@pytest.mark.parametrize("pack", [xlsx, ods])
def test_a_workbook_is_read_whatever_its_sheets_are_called(tmp_path, pack):
    path = write(tmp_path, "book", pack({"Read me": [["Hello"]], "Sheet2": JOBS, "Sheet3": STAFF}))
    found = read(path)
    assert is_table(path) and content(found.instance) == (HAS, NEEDS, COSTS)
    assert found.account[-1] == "  sheets ignored: Read me"


def test_sheets_that_look_alike_are_not_guessed_between(tmp_path):
    path = write(tmp_path, "book.xlsx", xlsx({"May": STAFF[:2], "June": STAFF, "Teams": JOBS}))
    with pytest.raises(InputError, match="May or June; choose one, as with --sheet May"):
        load(path)
    assert load(path, sheet="june").n == 3


def test_a_workbook_s_numbers_are_never_ambiguous(tmp_path):
    staff = [["Name", "Crane", "Cost"], [101, True, 1.234], [102, False, 0.1 + 0.2]]
    instance = load(write(tmp_path, "book.xlsx", xlsx({"Staff": staff, "Teams": JOBS})))
    assert content(instance)[::2] == ({"101": {"crane"}, "102": set()}, [[1.234], [0.3]])


def test_a_single_table_asks_for_the_groups(tmp_path):
    with pytest.raises(InputError, match="--groups FILE"):
        load(write(tmp_path, "people.csv", PEOPLE))
