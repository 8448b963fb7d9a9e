"""Every rule from a sheet, roles by evidence, and the questions where the evidence is split."""

import re

import pytest

from gscp_tui import InputError, load
from tests.formats.sheets import write
from tests.formats.told import told

PEOPLE = 'Name,Skills,Cost\nAl,"weld, crane",10\nBo,weld,20\nCy,crane,30\n'
TEAMS = 'Team,Needs\nDock,"weld, crane"\nYard,weld\n'
GRADED = "Name,weld,crane\nAl,4,1\nBo,2,\nCy,,3\n"
AL, BO, CY = "Al: weld, crane $10", "Bo: weld $20", "Cy: crane $30"


@pytest.fixture
def loaded(tmp_path):
    def of(people=PEOPLE, teams=TEAMS, costs=None, **options):
        files = {
            "groups": teams and write(tmp_path, "teams.csv", teams),
            "costs": costs and write(tmp_path, "costs.csv", costs),
        }
        return load(write(tmp_path, "people.csv", people), **files, **options)

    return of


def people_with(heading, *cells):
    return "".join(
        f'{line},"{cell}"\n' for line, cell in zip(PEOPLE.splitlines(), (heading, *cells), strict=True)
    )


def teams_with(heading, *cells):
    return "".join(
        f'{line},"{cell}"\n' for line, cell in zip(TEAMS.splitlines(), (heading, *cells), strict=True)
    )


def groups(instance):
    return told(instance).partition(" => ")[2]


def resources(instance):
    return told(instance).partition(" => ")[0]


@pytest.mark.parametrize(
    "teams",
    [
        *(
            f'Team,Needs\nDock,"{needs}"\n'
            for needs in (
                *["2x weld, crane", "2 × weld; crane", "weld x2, crane", "weld (x2), crane", "weld*2, crane"],
                *[
                    "weld, crane, weld",
                    "2 welds, 1 crane",
                    "weld: 2, crane: 1",
                    "weld (2), crane",
                    "2x weld crane",
                ],
                "{'weld': 2, 'crane': 1}",
            )
        ),
        "Team,Skill,Qty\nDock,weld,2\nDock,crane,1\n",
        "Team,Skill,Number\nDock,weld,2\n,crane,\n",
        "Team,Skill\nDock,weld\nDock,crane\nDock,weld\n",
        "Team,Skill,Count\n,,-\nDock,weld,2E+00\ndock.,crane,1\n",
        "Team,Skills,Counts\nDock,weld;crane,2;1\n",
        "Team,Skill 1,Count 1,Skill 2,Count 2\nDock,weld,2,crane,1\n",
        "Team,weld,crane\nDock,2,1\n",
        "Team,req_weld,req_crane\nDock,2,x\n",
        "Skill,Dock\nweld,2\ncrane,1\n",
    ],
)
def test_counts(loaded, teams):
    assert groups(loaded(teams=teams)) == "Dock: 2*weld, crane"


@pytest.mark.parametrize(
    ("teams", "options"),
    [
        ('Team,Needs\nDock,"weld (3), crane (2)"\n', {}),
        ('Team,Needs\nDock,"weld >= 3, crane 2+"\n', {}),
        ('Team,Needs\nDock,"weld (level 3), crane"\n', {"min_level": 2, "columns": {"C": "level"}}),
        ("Team,Skill,Min level\nDock,weld,3\nDock,crane,2\n", {}),
        ("Team,Skills,Required levels\nDock,weld;crane,3;2\n", {}),
        ("Team,weld level,crane level\nDock,3,2\n", {}),
        ("Team,weld,crane\nDock,3,2\n", {"need_numbers": "level"}),
        ("Team,weld,crane\nDock,3,2\n", {"groups_columns": {"B:C": "level"}}),
    ],
)
def test_levels(loaded, teams, options):
    instance = loaded(GRADED, teams, **options)
    if "min_level" in options:
        assert told(instance) == "Al: weld=4 | Bo: weld=2 | Cy: crane => Dock: weld>=3, crane"
    else:
        assert told(instance) == "Al: weld=4, crane | Bo: weld=2 | Cy: crane=3 => Dock: weld>=3, crane>=2"


@pytest.mark.parametrize(
    ("people", "teams", "meant"),
    [
        (
            'Name,Languages\nAl,"German C1, French B1"\nBo,German (A2); French (native)\n',
            'Event,Languages required\nGala,"German (B2), 2x French (B1)"\n',
            "Al: German=5, French=3 | Bo: German=2, French=7 => Gala: German>=4, 2*French>=3",
        ),
        (
            "Name,SQL,Cost control\nAl,Expert,Advanced\nBo,Beginner,None\n",
            "Project,SQL\nShop,Advanced\n",
            "Al: SQL=4, Cost control=3 | Bo: SQL => Shop: SQL>=3",
        ),
        (
            'Name,Skills\nAl,"Java, SQL"\nBo,Java\n',
            'Project,Position,Skills,Count\nShop,Back end,"Java, SQL",1\nShop,Junior,Java,2\n',
            "Al: Java, SQL, Java + SQL | Bo: Java => Shop: Java + SQL, 2*Java one_role",
        ),
        (
            "Name,Skills\nAl,weld\nBo,crane\nCy,rig\n",
            "Team,Needs\nDock,weld or crane\n",
            "Al: weld, weld or crane | Bo: crane, weld or crane | Cy: rig => Dock: weld or crane",
        ),
        (
            "Chart\n\nOperator,Press,Lathe\n,(0-4),(0-4)\nAl,4,0\nBo,1,3\nTotal,5,3\n",
            "Station,Operators required,Min level\nPress,1,3\nLathe,2,2\n",
            "Al: Press=4 | Bo: Press, Lathe=3 => Press: Press>=3 | Lathe: 2*Lathe>=2",
        ),
        (
            "Name,Trade\nAl,Welder\nBo,Rigger\n",
            "Job,Welders,Riggers\nPier,2,1\n",
            "Al: Welder | Bo: Rigger => Pier: 2*Welder, Rigger",
        ),
        (
            "Name,Skills,Rate\n,,EUR/day\nAl,weld,10\n",
            "Order,Site,Skill\nO1,Dock,weld\nO2,Dock,weld\n",
            "Al: weld $10 => O1: weld | O2: weld",
        ),
        ("Weld,Crane\n1,0\n1,1\n", "Weld,Crane\n1,1\n", "1: Weld | 2: Weld, Crane => 1: Weld, Crane"),
        ("id,1,2\nA,1,0\nB,0,1\n", "task,1,2\nT,1,1\n", "A: 1 | B: 2 => T: 1, 2"),
        (
            "Worker,Skill 1,Skill 2\nA,1,0\nB,0,1\n",
            "Task,Skill 1,Skill 2\nT,1,0\n",
            "A: Skill 1 | B: Skill 2 => T: Skill 1",
        ),
        (
            "Agent,Phone,Email,Cost\nAl,1,0,5\nBo,0,1,6\n",
            "Queue,Phone,Email\nDay,x,x\n",
            "Al: Phone $5 | Bo: Email $6 => Day: Phone, Email",
        ),
        (
            "Name,Job title\nAl,Software Engineer\nBo,Senior Software Engineer\n",
            "Team,Needs\nWeb,Software Engineer\n",
            "Al: Software Engineer | Bo: Senior Software Engineer => Web: Software Engineer",
        ),
        (
            "Name,Skills\nAl,weld/paint\nBo,rig/crane\n",
            'Team,Needs\nDock,"weld, crane"\n',
            "Al: weld, paint | Bo: rig, crane => Dock: weld, crane",
        ),
        (
            'Name,Skills\nAl,"Lifting, rigging; weld"\n',
            'Team,Needs\nDock,"2x Lifting, rigging"\n',
            "Al: Lifting, rigging, weld => Dock: 2*Lifting, rigging",
        ),
        (
            "Name,Skills\nAl,ISO 9001:2015; 4x4\n",
            "Team,Needs\nDock,4x4; ISO 9001:2015\n",
            "Al: ISO 9001:2015, 4x4 => Dock: 4x4, ISO 9001:2015",
        ),
        (
            "ID,Name,Skills,Not with\n7,Al,weld;rig,9\n8,Bo,weld,\n9,Al,rig,\n",
            "Team,Needs\nDock,weld\n",
            "Al (7): weld, rig | Bo: weld | Al (9): rig => Dock: weld apart=Al (7)+Al (9)",
        ),
        (
            "Name,skill_id,skill_name\nAl,K1,weld\nAl,K2,rig\n",
            "Team,skill_id,skill_name,skill_category\nDock,K1,weld,metal\nDock,K2,rig,rope\n",
            "Al: weld, rig => Dock: weld, rig",
        ),
        (
            "Name,weld,CAD\nAl,1,120\nBo,1,90\n",
            "Team,Needs\nDock,weld\n",
            "Al: weld $120 | Bo: weld $90 => Dock: weld",
        ),
        (
            "Player,Pos1,Pos2\nAl,GK,\nBo,DF,MF\n",
            "Squad,GK,MF,Max players\nFirst,1,1,4\n",
            "Al: GK | Bo: DF, MF => First: GK, MF max_size=4",
        ),
        ("id,skills\n1,3 5\n2,5 8\n", "id,skills\n1,3 8\n", "1: 3, 5 | 2: 5, 8 => 1: 3, 8"),
        (PEOPLE, "Skill,Number\nweld,2\ncrane,1\n", f"{AL} | {BO} | {CY} => Team: 2*weld, crane"),
    ],
)
def test_what_the_two_tables_mean_together(loaded, people, teams, meant):
    assert told(loaded(people, teams)) == meant


@pytest.mark.parametrize(
    ("heading", "cell", "rule"),
    [
        *(
            (each, "3", "min_size=3 max_size=3")
            for each in ("Size", "Headcount", "No. of staff", "Positions available")
        ),
        *((each, "3", "max_size=3") for each in ("Capacity", "maxTeamSize", "Team size (max)")),
        ("At least", "3", "min_size=3"),
        ("Team size", "2-4", "min_size=2 max_size=4"),
        ("Team size", "2+", "min_size=2"),
        ("Cost if not staffed", "€ 40", "skip_cost=40"),
        ("One role", "yes", "one_role"),
    ],
)
def test_rules_of_groups(loaded, heading, cell, rule):
    assert groups(loaded(teams=teams_with(heading, cell, ""))) == f"Dock: weld, crane {rule} | Yard: weld"


@pytest.mark.parametrize(
    ("heading", "cell", "al", "ties"),
    [
        *(
            (each, "2", f"{AL} max_groups=2", "")
            for each in ("Max projects", "Project limit", "max_concurrent_tasks")
        ),
        ("Max teams", "any", f"{AL} max_groups=2", ""),
        ("Must be placed", "x", f"{AL} required", ""),
        ("Avoid", "Dock", "Al: weld, crane $-/10", ""),
        ("Only for", "Dock", "Al: weld, crane $10/-", ""),
        ("Avoid", "Bo", AL, " apart=Al+Bo"),
        ("Can't work with", "Bo; Cy", AL, " apart=Al+Bo apart=Al+Cy"),
        ("Same team as", "Cy", AL, " together=Al+Cy"),
    ],
)
def test_rules_of_resources(loaded, heading, cell, al, ties):
    meant = f"{al} | {BO} | {CY} => Dock: weld, crane | Yard: weld{ties}"
    assert told(loaded(people_with(heading, cell, "", ""))) == meant


@pytest.mark.parametrize(
    "column",
    [
        ("Status", "Active", "On leave", ""),
        ("Is available", "TRUE", "FALSE", "TRUE"),
        ("Available", "x", "", "x"),
        ("Availability (%)", "100", "0", "100"),
        ("Absent?", "N", "Y", "N"),
        ("Notes", "", "sick", ""),
        ("Max projects", "1", "0", "1"),
    ],
)
def test_those_who_are_away_are_left_out_and_named(loaded, column):
    instance = loaded(people_with(*column))
    assert resources(instance) == f"{AL} | {CY}"
    assert instance.warnings == ("people.csv: left out as away: Bo",)
    assert loaded(people_with(*column), columns={"D": "ignore"}).n == 3


def test_someone_who_is_away_goes_with_all_rows_and_ties(loaded):
    people = "Name,Skill,Status,Not with\nAl,weld,Sick,\n,crane,,\nBo,weld,Active,Al\n,crane,,\n"
    assert told(loaded(people)) == "Bo: weld, crane => Dock: weld, crane | Yard: weld"


@pytest.mark.parametrize(
    ("people", "teams", "question", "answer", "meant"),
    [
        (
            people_with("Status", "Available", "Busy", "Sick"),
            TEAMS,
            "'Busy' available.*--only Status=Available",
            {"only": {"status": "available"}},
            f"{AL} =>",
        ),
        (
            people_with("Capacity", 2, 1, 1),
            TEAMS,
            "--column D=max_groups",
            {"columns": {"D": "max_groups"}},
            "max_groups=2",
        ),
        (
            people_with("Works with", "Bo", "", ""),
            TEAMS,
            "D=together",
            {"columns": {"D": "together"}},
            "together=Al+Bo",
        ),
        (
            PEOPLE,
            "Team,Needs\nDock,crane (tower)\n",
            "but some have 'crane'",
            {"groups_columns": {"B": "skills"}},
            "crane (tower)",
        ),
        (
            "Name,weld,crane,Floor\nAl,1,1,3\n",
            "Team,weld,crane,Floor\nDock,1,1,1\n",
            "'Floor' is in both tables",
            {"groups_columns": {"Floor": "ignore"}},
            "Al: weld, crane => Dock: weld, crane",
        ),
        (
            "Name,Role,Skills\nAl,Lead,weld\n",
            "Task,Required role,Skills\nHull,Lead,weld\n",
            "B=position",
            {"groups_columns": {"B": "skills"}},
            "Al: Lead, weld => Hull: Lead, weld",
        ),
        (people_with("Dock", 1, 0, 1), TEAMS, "D=allow", {"columns": {"D": "allow"}}, "Bo: weld $-/20"),
        (
            "Name,weld,crane,Rate\nAl,3,1,2\n",
            'Team,Needs\nDock,"weld (2)"\n',
            "D=cost",
            {"columns": {"D": "cost"}},
            "$2",
        ),
        (
            GRADED,
            "Team,Needs\nDock,weld: 2\n",
            "--need-numbers",
            {"need_numbers": "count", "min_level": 1},
            "2*weld",
        ),
        (
            PEOPLE,
            "Team,weld\nDock,40\n",
            "--need-numbers",
            {"groups_columns": {"B": "mark"}},
            "=> Dock: weld",
        ),
        (
            PEOPLE,
            teams_with("Quantity", 2, 1),
            "C=size or .*C=quantity",
            {"groups_columns": {"C": "quantity"}},
            "2*weld, 2*crane",
        ),
        (
            PEOPLE,
            "Team,weld,Night\nDock,1,1\n",
            "C=mark",
            {"groups_columns": {"C": "ignore"}},
            "=> Dock: weld",
        ),
        (
            PEOPLE,
            "Site,Shift,Skill\nDock,Early,weld\nDock,Late,weld\n",
            "differ in 'Shift'",
            {"groups_columns": {"A:B": "name"}},
            "Dock Early: weld | Dock Late: weld",
        ),
        (
            PEOPLE,
            "Team,Skill,Kind\nDock,weld,Must\nDock,crane,Optional\n",
            "wishes",
            {"only": {"Kind": "Must"}},
            "=> Dock: weld",
        ),
        (
            "Name,Skills\nAl,Nurse\nBo,Nurse assistant\n",
            "Team,Needs\nWard,Nurse\n",
            "--list-separator space",
            {"list_separator": ","},
            "Bo: Nurse assistant",
        ),
        (
            PEOPLE,
            'Team,Needs\nDock,"weld/crane, weld"\n',
            "both or for either",
            {"list_separator": ",/"},
            "2*weld, crane",
        ),
        (
            PEOPLE,
            'Team,Needs\nDock,"K1, K2"\n',
            "do not fit",
            {"groups_columns": {"B": "skills"}},
            "Dock: K1, K2",
        ),
        (
            ",Base,weld,crane\nUrgency,,2,3\nAl,N,1,\nBo,S,,1\n",
            TEAMS,
            "--skip-rows 2",
            {"skip_rows": 2},
            "Al: weld | Bo: crane =>",
        ),
    ],
)
def test_split_evidence_is_a_question_that_an_option_settles(loaded, people, teams, question, answer, meant):
    with pytest.raises(InputError, match=question):
        loaded(people, teams)
    assert meant in told(loaded(people, teams, **answer))


def test_all_open_questions_come_in_one_error(loaded):
    people = 'Name,weld,crane,Day rate\nAl,3,1,"1,200"\nAl,2,4,\n'
    with pytest.raises(InputError, match="4 questions are open") as raised:
        loaded(people, "Team,weld,crane\nDock,2,1\n")
    assert all(
        flag in str(raised.value) for flag in ("--same-name", "--decimal", "--empty-cost", "--need-numbers")
    )


@pytest.mark.parametrize(
    ("people", "teams", "message"),
    [
        (people_with("Not with", "Boo", "", ""), TEAMS, "cell D2 .*no resource 'Boo'; did you mean 'Bo'"),
        (people_with("Max projects", "1", "two", "2"), TEAMS, "cell D3 .*'two' is not a number of groups"),
        (people_with("Not for", "", "#N/A", ""), TEAMS, "cell D3 .*'#N/A', which is an error"),
        (
            PEOPLE,
            "Team,Needs,Min size,Max size\nDock,weld;crane,3,2\n",
            "least size, 3, is above the largest, 2",
        ),
        (PEOPLE, "Team,Needs\nDock,9999999x weld\n", "cell B2 .*past the limit"),
        (GRADED, "Team,Needs\nDock,weld (B2)\n", "cell B2 .*'B2' does not compare with the resources' '2'"),
        (
            PEOPLE.replace("Bo,", '"Bo,').replace("Cy,", 'Cy",'),
            TEAMS,
            "line 3: a quotation mark is left open",
        ),
    ],
)
def test_what_is_wrong_is_named(loaded, people, teams, message):
    with pytest.raises(InputError, match=message):
        loaded(people, teams)


@pytest.mark.parametrize(
    ("people", "teams", "heading"),
    [
        *(
            (PEOPLE, teams_with(each, 3, 2), each)
            for each in ("Floors", "Required experience", "Late penalty", "Min level")
        ),
        (PEOPLE, teams_with("Budget", 9000, 12000), "Budget"),
        (PEOPLE, teams_with("Start", "2031-05-01", "2031-05-02"), "Start"),
        (PEOPLE, teams_with("Status", "Open", "Done"), "Status"),
        (PEOPLE, teams_with("Lead", "Al", "Bo"), "Lead"),
        (people_with("Contract end", "2020-01-01", "", ""), TEAMS, "Contract end"),
        (people_with("Travel", 10, 0, 0), TEAMS, "Travel"),
        (people_with("Notes", "has left", "", ""), TEAMS, "Notes"),
        (PEOPLE, teams_with("Stage", "Won", "Lost"), "Stage"),
        (PEOPLE, teams_with("Staffed?", "yes", "no"), "Staffed?"),
        (people_with("Max hours", 40, 20, 40), TEAMS, "Max hours"),
        (people_with("Assigned to", "Dock", "", ""), TEAMS, "Assigned to"),
        (people_with("Notes", "good", "on holiday until May", ""), TEAMS, "Notes"),
    ],
)
def test_a_column_that_looks_like_a_rule_is_asked_about(loaded, people, teams, heading):
    with pytest.raises(InputError, match=re.escape(repr(heading))):
        loaded(people, teams)
    ignored = {"columns" if heading in people else "groups_columns": {heading: "ignore"}}
    assert told(loaded(people, teams, **ignored)) == told(loaded())


@pytest.mark.parametrize(
    ("people", "teams"),
    [
        (people_with("Location", "North", "South", ""), teams_with("Priority", 1, 2)),
        (
            people_with("Hired", "2020-01-01", "2021-01-01", ""),
            teams_with("Start", "2031-05-01", "2031-05-01"),
        ),
        (people_with("Age", 30, 41, 52), teams_with("Nice to have", "crane", "")),
        (people_with("Rating", 4.5, 3, 2), teams_with("Status", "Open", "Open")),
        (PEOPLE, teams_with("Hours required", 8, 12)),
    ],
)
def test_what_cannot_matter_gets_no_word(loaded, people, teams):
    instance = loaded(people, teams)
    assert told(instance) == told(loaded()) and not instance.warnings


def test_a_match_may_compare_numbers(loaded):
    people, teams = people_with("Age", 17, 18, 30), teams_with("Min age", 18, "")
    assert resources(loaded(people, teams, match="Age>=Min age")) == f"Al: weld, crane $-/10 | {BO} | {CY}"


def test_ranked_choices_cost_their_rank(loaded):
    people = "Student,2nd choice,1st choice\nAl,Moss,Bees\nBo,Tides,Moss\n"
    teams = "Project,Supervisor,Capacity\nBees,Dr Ek,1\nMoss,Dr Ek,1\nTides,Dr Fu,1\n"
    with pytest.raises(InputError, match=r"--empty-cost forbid.*--place-all"):
        loaded(people, teams)
    found = loaded(people, teams, place_all=True, empty_cost="forbid")
    assert resources(found) == "Al: $1/2/- required | Bo: $-/1/2 required"
    in_a_list = "Student,Preferences\nAl,Bees;Moss\nBo,Moss;Tides\n"
    assert told(loaded(in_a_list, teams, place_all=True, empty_cost="forbid")) == told(found)
    with pytest.raises(InputError, match=r"may be ranks.*--empty-cost forbid.*--place-all"):
        loaded("Student,Bees,Moss,Tides\nAl,1,2,\nBo,,1,2\n", teams)


def test_what_people_cannot_do_is_not_taken_for_their_skills(loaded):
    with pytest.raises(InputError, match="no column seems to hold skills"):
        loaded("Name,Cannot do\nAl,weld\nBo,crane\n")


def test_a_column_that_is_plainly_no_rule_or_was_set_aside_gets_none(loaded):
    assert not loaded(people_with("Email", "a@b", "c@d", ""), teams_with("Client", "Acme", "Ore")).warnings
    assert not loaded(teams=teams_with("Budget", 900, 120), groups_columns={"Budget": "ignore"}).warnings


def test_options_set_rules_for_all_and_win_over_columns(loaded):
    rules = {"max_size": 2, "max_groups": 2, "place_all": True, "one_role": True}
    instance = loaded(people_with("Max projects", 1, 3, 1), teams_with("Team size", 3, 1), **rules)
    assert (
        groups(instance)
        == "Dock: weld, crane min_size=2 max_size=2 one_role | Yard: weld min_size=1 max_size=2 one_role"
    )
    assert instance.max_groups.tolist() == [2, 2, 2] and instance.required.all()
    seats = "Team,Role\nDock,weld\nDock,crane\n"
    assert loaded(teams=seats).one_role.all() and not loaded(teams=seats, one_role=False).uses
    assert load("sample:two-tours", min_size=3).min_size.tolist() == [3, 3]


def test_rows_are_chosen_in_each_table_that_has_the_value(loaded):
    people, teams = people_with("Site", "N", "N, S", "S"), teams_with("Site", "N", "S")
    assert told(loaded(people, teams, only={"Site": "S"})) == f"{BO} | {CY} => Yard: weld"
    assert told(loaded(skip_rows="2,4", groups_skip_rows=[2])) == f"{BO} => Yard: weld"
    with pytest.raises(InputError, match="no row has 'W' under 'Site'"):
        loaded(people, teams, only={"Site": ["S", "W"]})


def test_a_match_allows_only_pairs_that_agree(loaded):
    people, teams = (
        people_with("Base", "North", "north, South", "South"),
        teams_with("Site", "North", "South"),
    )
    with pytest.raises(InputError, match="--match Base=Site"):
        loaded(people, teams)
    instance = loaded(people, teams, match="Base=Site")
    assert resources(instance) == f"Al: weld, crane $10/- | {BO} | Cy: crane $-/30" and not instance.warnings


@pytest.mark.parametrize(
    "costs",
    [
        "Employee,Dock,Yard\nAl,5,\nBo,n/a,7\n",
        "Rates\n\n,Al,Bo\nDock,5,-\nYard,,7\n",
        "Project,Person,Cost\nDock,Al,5\nYard,Bo,7\nDock,Bo,forbidden\n",
    ],
)
def test_a_table_of_costs_replaces_the_resources_own(loaded, costs):
    assert resources(loaded(costs=costs)) == f"Al: weld, crane $5/10 | Bo: weld $-/7 | {CY}"


def test_with_no_other_cost_a_pair_without_a_row_is_forbidden(loaded):
    instance = loaded("Name,Skills\nAl,weld;crane\nBo,weld\n", costs="Name,Team,Fee\nAl,Dock,5\n")
    assert resources(instance) == "Al: weld, crane $5/- | Bo: weld $-"
    assert instance.warnings == ("costs.csv: with no cost here, these can join no group: Bo",)


@pytest.mark.parametrize(
    ("people", "options", "needs"),
    [
        (PEOPLE, {"needs": "2x weld, crane"}, "2*weld, crane"),
        (PEOPLE, {"needs": ["crane"]}, "crane"),
        (PEOPLE, {"needs": "all"}, "weld, crane"),
        ("Name,weld,CAD,Age\nAl,1,0,30\nBo,0,1,41\n", {"needs": "all"}, "weld, CAD"),
        ("Name,weld,CAD,Rate\nAl,3,1,30\nBo,0,2,41\n", {"needs": "all", "min_level": 3}, "weld"),
        ("Skill,Al,Bo\nweld,x,\ncrane,x,x\n", {"needs": "all"}, "weld, crane"),
    ],
)
def test_needs_make_one_group(loaded, people, options, needs):
    assert groups(loaded(people, None, **options)) == f"Team: {needs}"
