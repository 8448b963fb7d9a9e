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
        ("Name,Skills,Rate,Unit/Al,weld,40,hour/Bo,crane,200,day", TEAMS, "per day and hour"),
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
        (PEOPLE, "Team,Needs,Budget/Dock,weld,1 200 000", "'Budget'"),
        ("Name,Skills,Expires/Al,weld,03-04-2031/Bo,crane,", TEAMS, "'Expires'"),
        ("Name,Skills,Cost/Al,weld;crane,1/Al,weld,2", TEAMS, "--same-name separate"),
        ("Name,Skills,Dock/Al,weld,x/Bo,crane,", TEAMS, "C=allow"),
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
    found = loaded(PEOPLE, "date,shift_type,skill/2031-05-05,Day,weld/2031-05-05,Evening,crane", max_groups=1)
    assert found.groups == ("Day", "Evening")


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


def answered(folder, people, teams):
    """What the files mean after one round of the first answers, and the questions of that round."""
    main, groups = (
        write(folder, f"{k}.csv", text.replace("/", "\n")) for k, text in enumerate((people, teams))
    )
    options = ReadOptions(groups=groups, separator=",")
    questions = asked(main, options)
    for question in questions:
        options = options.answered(question.answers[0])
    return told(read(main, options).instance), " ".join(map(str, questions))


CERTIFIED = "Name,Certificate,Expires/Al,weld,2031-03-31/Al,crane,/Bo,weld,31.12.2040/Cy,weld,2001-01-01"


@pytest.mark.parametrize(
    ("people", "teams", "named", "meant"),
    [
        (
            CERTIFIED,
            "Team,Needs,Date/Dock,weld;crane,2031-03-31/Yard,weld,2031-04-01",
            "--match 'Expires>=Date'",
            "Al: weld, crane, weld for 2031-03-31 | Bo: weld, weld for 2031-03-31, weld for 2031-04-01"
            " | Cy: weld => Dock: weld for 2031-03-31, crane start=2031-03-31T00:00 end=2031-04-01T00:00"
            " | Yard: weld for 2031-04-01",
        ),
        (
            "Name,Skills,Contract end/Al,weld;crane,2001-01-01/Bo,weld;crane,2999-01-01",
            TEAMS,
            "today",
            "Al: weld, crane $- | Bo: weld, crane => Dock: weld, crane",
        ),
        (
            "Name,Skills,Available from/Al,weld,2031-05-02/Bo,weld,2031-05-01",
            "Team,Needs,Start/Dock,weld,2031-05-01",
            "Available from<=Start",
            "Al: weld $- | Bo: weld => Dock: weld",
        ),
        *(
            (PEOPLE, f"Team,Needs,Team size/Dock,weld;crane,{date}", "3 to 4", "min_size=3 max_size=4")
            for date in ("2031-03-04", "03.04.2031", "4-Mar", "03. Apr")
        ),
        (
            "Name,Pick1,Pick2/Al,Web,App/Bo,App,Web",
            "Project,Vacancies/Web,1/App,2",
            "perhaps as choices",
            "Al: $1/2 required | Bo: $2/1 required => Web: max_size=1 | App: max_size=2",
        ),
        (
            "Name,Role,Available for/Al,cook,Bar;Spa/Bo,cook,Bar;Inn/Cy,cook,Inn",
            "Site,Needs/Bar,cook/Inn,cook",
            "no group 'Spa'",
            "Al: cook $1/- | Bo: cook | Cy: cook $-/1 =>",
        ),
        ("Name,Skill,Dock/Al,weld,/Al,crane,x/Bo,weld,", TEAMS, "=allow", "Al: weld, crane | Bo: weld $- =>"),
        (
            "Name,Pref1,Pref2,Likes/Al,Web,App,Firm/Bo,App,Web,Lab",
            "Project,Type,Capacity/Web,Firm,1/App,Firm,2",
            "'Likes' may have to fit 'Type'",
            "Al: $1/2 required | Bo: $- required => Web: max_size=1 | App: max_size=2",
        ),
        *(
            (people, teams, "names groups", "Al: $1/1/- | Bo: $-/1/1 => Mow: min_size=1 | Rake: min_size=1 |")
            for people, teams in (
                ("Name,Offers/Al,1 2/Bo,3 2", "id,title/1,Mow/2,Rake/3,Dig"),
                ("Al,1 2/Bo,3 2", "1,Mow,the front lawn/2,Rake,all the leaves/3,Dig,a new bed"),
            )
        ),
        ("Name,Skills,Wert/Al,weld,12/Bo,crane,", TEAMS, "--empty-cost", "Al: weld $12 | Bo: crane $- =>"),
    ],
)
def test_one_round_of_the_first_answers_honours_it(tmp_path, people, teams, named, meant):
    found, questions = answered(tmp_path, people, teams)
    assert named in questions and meant in found


def test_a_date_that_may_be_either_way_round_is_not_compared(loaded):
    people = "Name,Skills,Expires/Al,weld;crane,03-04-2031"
    with pytest.raises(InputError, match="'03-04-2031' is not a number, a level, or a date such as"):
        loaded(people, TEAMS, match="Expires>=today")


def test_a_fault_in_a_cell_hides_no_question_and_no_other_fault(loaded):
    people = "Name,Skills,Cost,Max projects/Al,weld (3);crane,ten,two/Bo,crane,,1/,crane,#REF!,1"
    with pytest.raises(InputError) as raised:
        loaded(people, "Team,Needs,Budget,Size/Dock,weld,500,2-1")
    causes = "#REF!", "'two'", "name is empty", "--empty-cost", "--min-level", "'Budget'", "least size"
    assert [cause for cause in causes if cause not in str(raised.value)] == []


@pytest.mark.parametrize(
    ("people", "teams", "cause"),
    [("Name,Skills", TEAMS, "no resources"), (PEOPLE, "Team,Needs", "no groups")],
)
def test_a_header_alone_is_refused(loaded, people, teams, cause):
    with pytest.raises(InputError, match=f"has a header, but {cause} under it"):
        loaded(people, teams)


@pytest.mark.parametrize(
    ("people", "teams", "meant"),
    [
        ("Name,Skills/Al,first_aid;Node.js", "Team,Needs/Dock,First aid;NodeJS", "Al: First aid, NodeJS =>"),
        (PEOPLE, "Team,Needs,Description/Dock,weld,The gate does not close", "=> Dock: weld"),
        ("Skills/weld;crane/crane", TEAMS, "1: weld, crane | 2: crane =>"),
        (",Name,Skills/0,Al,weld/1,Bo,crane", TEAMS, "Al: weld | Bo: crane =>"),
        ("Name,Topics,max_papers/Al,nlp,2", "paper_id,Topics/p1,nlp", "Al: nlp max_groups=2 =>"),
        (PEOPLE, "task_id,Title,Skills/101,Mend the hull,weld", "=> Mend the hull: weld"),
    ],
)
def test_what_has_one_meaning_is_read_at_once(loaded, people, teams, meant):
    assert meant in told(loaded(people, teams))
