"""What no list of headings can know is judged by the cells, or else is named in a question."""

import pytest

from gscp_tui import InputError, load
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read
from tests.formats.sheets import asked, write
from tests.formats.told import told

PEOPLE = "Name,Skills/Al,weld/Bo,crane"
TEAMS = "Team,Needs/Dock,weld;crane"
LEVELLED = "Name,Skills/Al,weld 3;crane 1/Bo,weld 2;crane 2", "Team,Needs/Dock,weld 2;crane 2"


@pytest.fixture
def loaded(tmp_path):
    def of(people, teams, **options):
        paths = [
            write(tmp_path, f"{k}.csv", text.replace("/", "\n")) for k, text in enumerate((people, teams))
        ]
        return load(paths[0], groups=paths[1], separator=",", **options)

    return of


@pytest.mark.parametrize(
    ("people", "teams", "named"),
    [
        ("Name,Skills,Κατάσταση/Al,weld,σε άδεια/Bo,crane,", TEAMS, "'Κατάσταση'"),
        ("Name,Skills,Rate,Unit/Al,weld,40,hour/Bo,crane,200,day", TEAMS, "'Unit'"),
        ("Name,Skills,Notes/Al,weld,nicht mit Bo/Bo,crane,", TEAMS, "'Notes'"),
        ("Name,Skills,Restrictions/Al,weld,crane/Bo,weld,", TEAMS, "'Restrictions'"),
        ("Naam,weld,crane,Ziek/Al,x,,x/Bo,x,x,", TEAMS, "'Ziek'"),
        ("Name,weld,Dniówka/Al,3,8/Bo,2,5", "Team,Needs/Dock,weld (2)", "'Dniówka'"),
        ("Name,weld,weld/Al,1,3/Bo,3,4", "Team,Needs/Dock,weld (2)", "columns B and C"),
        ("Name,weld/Al,1/Bo,3//1 = expert", "Team,Needs/Dock,weld (2)", "'1 = expert'"),
        ("Name,Skills/Al (on leave),weld/Bo,crane", TEAMS, "'Al (on leave)'"),
        (PEOPLE + "/On leave/Cy,weld", TEAMS, "--skip-rows 4"),
        (PEOPLE + "/Hired,Skills/Cy,weld", TEAMS, "'Hired'"),
        (PEOPLE + "/Cy,crnae", TEAMS, "'crnae' is not 'crane'"),
        ("Name,Skills,Not trained in/Al,weld,crane/Bo,crane,weld", TEAMS, "'Not trained in'"),
        (PEOPLE + "/Cy,all", TEAMS, "'all'"),
        ("Name,Skills/Al,Python 3/Bo,Python 2", "Team,Needs/App,Python 2", "'Python 3'"),
        (PEOPLE, "Team,Needs,Budjetti/Dock,weld,5000", "'Budjetti'"),
        (PEOPLE, "Team,Needs/Dock (cancelled),weld", "'Dock (cancelled)'"),
        (PEOPLE, "Team,Functie/Dock,weld/Dock,crane", "--one-role"),
        (PEOPLE, "Team,weld,crane/Dock,1,1/Yard,1,0/Yhteensä,2,1", "'Yhteensä'"),
    ],
)
def test_a_question_names_it_and_each_of_its_answers_settles_it(tmp_path, people, teams, named):
    main, groups = (
        write(tmp_path, f"{k}.csv", text.replace("/", "\n")) for k, text in enumerate((people, teams))
    )
    options = ReadOptions(groups=groups, separator=",")
    (question,) = asked(main, options)
    assert named in str(question)
    for answer in question.answers:
        assert "leave" not in " ".join(read(main, options.answered(answer)).instance.warnings)


@pytest.mark.parametrize(
    "people",
    [
        "Name,Skills,Puhelin/Al,weld,040 123 4567/Bo,crane,040 765 4321",
        "Name,Skills,Firma/Al,weld,Acme/Bo,crane,Acme",
        "Name,Skills,Notes/Al,weld,likes tea/Bo,crane,",
        "Name,Primary skill,Other skills/Al,weld,crane/Bo,crane,",
        "Name,weld,crane,CAD/Al,x,,x/Bo,x,x,",
        PEOPLE + "/Cy,Line 1;Line 2",
    ],
)
def test_labels_get_no_word(loaded, people):
    assert not loaded(people, TEAMS).warnings


@pytest.mark.parametrize(
    "people",
    [
        *(
            f"Name,weld,crane/Al,{yes},{no}/Bo,{no},{yes}"
            for yes, no in ("✓x", "○×", "○ ", "●○", "ON", "SN", "xo")
        ),
        "Skill,People/weld,Al/crane,Bo",
    ],
)
def test_the_cells_tell_what_is_meant(loaded, people):
    assert told(loaded(people, TEAMS)) == "Al: weld | Bo: crane => Dock: weld, crane"


def test_a_skill_may_list_those_who_have_it(loaded):
    found = loaded('Skill,People/weld,"Al, Bo"/crane,Bo', TEAMS)
    assert told(found) == "Al: weld | Bo: weld, crane => Dock: weld, crane"


@pytest.mark.parametrize(
    ("people", "teams", "asked"),
    [
        (*LEVELLED, "--need-numbers level"),
        (PEOPLE, "Team,Mandatory skills,Good to have skills/Dock,weld,crane", "may be wishes"),
        ("Nimi,weld,crane/Al,k,e/Bo,e,k", TEAMS, "'k' is neither yes"),
    ],
)
def test_it_asks(loaded, people, teams, asked):
    with pytest.raises(InputError, match=asked):
        loaded(people, teams)


def test_either_answer_settles_a_number_after_a_space(loaded):
    assert told(loaded(*LEVELLED, need_numbers="level")).endswith("Dock: weld>=2, crane>=2")
    assert told(loaded(*LEVELLED, groups_columns={"B": "skills"})).endswith("Dock: weld 2, crane 2")


def test_two_shifts_of_one_day_are_not_merged_in_silence(loaded):
    with pytest.raises(InputError, match="differ in 'shift_type'"):
        loaded(PEOPLE, "date,shift_type,skill/2031-05-05,Day,weld/2031-05-05,Evening,crane")


def test_a_point_on_a_map_is_no_level(loaded):
    found = loaded("id,x,y,weld/A,18.8,13.8,1", "id,x,y,weld/S,18.3,14.6,1")
    assert told(found) == "A: weld => S: weld"


def test_a_name_to_leave_out_must_be_there(loaded):
    with pytest.raises(InputError, match="no resource 'Boo' to leave out; did you mean 'Bo'"):
        loaded(PEOPLE, TEAMS, leave_out="Boo")


def test_a_near_word_that_many_have_is_no_slip(loaded):
    assert loaded(PEOPLE + "/Cy,crate/Di,crate/Ed,crate", TEAMS).n == 5


def test_a_numbered_column_of_skills_is_not_the_name(loaded):
    found = loaded("Topic 2,Topic 1,Pname/crane,weld,Al/,crane,Bo", TEAMS)
    assert told(found) == "Al: crane, weld | Bo: crane => Dock: weld, crane"
