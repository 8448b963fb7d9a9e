"""Dates, times, hours and softer needs, as planners write them."""

from datetime import date, datetime, time, timedelta
from functools import reduce

import pytest

from gscp_tui import InputError, load, to_dict
from gscp_tui.cli.main import main
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read, save_recipe
from tests.formats.sheets import asked, write, xlsx

PEOPLE = "Name;Skills|Al;weld|Bo;weld"
DAYS = (f"D{k};2031-03-{k:02};9:00;17:00;weld" for k in range(3, 10))
WEEK = "|".join(["Shift;Date;Start;End;Needs", *DAYS])
"""From Monday to Sunday."""
FORTNIGHT = WEEK + "|Last;2031-03-16;9:00;17:00;weld"


@pytest.fixture
def files(tmp_path):
    """``|`` ends a row."""

    def written(people, teams, **options):
        groups = write(tmp_path, "teams.csv", teams.replace("|", "\n"))
        return write(tmp_path, "people.csv", people.replace("|", "\n")), ReadOptions(groups=groups, **options)

    return written


@pytest.fixture
def document(files):
    return lambda people, teams, **options: to_dict(read(*files(people, teams, **options)).instance)


def short(*moments):
    return " ".join(str(each).removeprefix("2031-03-").removesuffix("T00:00") for each in moments)


def times(document):
    return ", ".join(short(group["start"], group["end"]) for group in document["groups"])


def away(document, j=0):
    return ", ".join(short(*span) for span in document["resources"][j].get("away", ()))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Date;Start;End", "2031-03-17;9:00;17:30"),
        ("Date;From;To", "17/03/2031;9am;5:30 PM"),
        ("Date;Start time;Finish time", "3/17/31;09.00;17.30"),
        ("Datum;Von;Bis", "Mo, 17.03.2031;9 Uhr;17:30 Uhr"),
        ("Date;Start;End", "17-Mar-31;0900;1730"),
        ("Date;Start;End", "March 17th, 2031;9;5:30"),
        ("Date;Start;End", "47924;0.375;0.729166666666667"),
        ("Jour;Horaire", "lundi 17 mars 2031;9h-17h30"),
        ("Date;Time", "20310317;9-17.30"),
        ("Date;Hours", "2031/3/17;0900 to 1730"),
        ("Day;Date;Time", "Monday;17 March 2031;9-5:30pm"),
        ("When", "Mon 17 Mar 2031, 09:00 – 17:30"),
        ("Start;End", "2031-03-17T09:00;2031-03-17 17:30:00"),
        ("Start;End", "17.3.2031 9:00;17:30"),
        ("Start date;Start time;End date;End time", "2031-03-17;9:00;2031-03-17;17:30"),
        ("Date;Start;Duration", "2031-03-17;9:00;8h30"),
        ("Date;Time;Hours", "2031-03-17;9:00;8,5"),
        ("When;Duration (min)", "2031-03-17 09:00;510"),
        ("Päivä;Alkaa;Päättyy", "17.3.2031;9:00;17:30"),
    ],
)
def test_every_spelling_of_one_shift(document, headings, cells):
    assert times(document(PEOPLE, f"Shift;{headings};Needs|A;{cells};weld")) == "17T09:00 17T17:30"


@pytest.mark.parametrize(
    ("headings", "rows", "meant"),
    [
        ("Date;Time", ["2031-03-03;22-6"], "03T22:00 04T06:00"),
        ("Date;Time", ["2031-03-03;11-7am"], "03T23:00 04T07:00"),
        ("Date;Time", ["2031-03-03;10pm-6"], "03T22:00 04T06:00"),
        (
            "Date;Start;End",
            ["2031-03-03;16:00;24:00", "2031-03-03;noon;midnight"],
            "03T16:00 04, 03T12:00 04",
        ),
        ("Date;Start;End", ["2031-03-03;08:00;08:00"], "03T08:00 04T08:00"),
        ("Date;Time", ["2031-03-03;6-14", ";14-22"], "03T06:00 03T14:00, 03T14:00 03T22:00"),
        ("Start;End", ["2031-03-03;2031-03-05"], "03 06"),
        ("Start;End", ["2031-03-03 16:00;2031-03-04"], "03T16:00 04"),
        ("Start date;Days", ["2031-03-03;2"], "03 05"),
        ("Date", ["04/03/2031", "13/03/2031"], "04 05, 13 14"),
        ("Date", ["03/04/2031", "03/13/2031"], "04 05, 13 14"),
        ("Day;Date", ["Tue;03/04/2031"], "04 05"),
        ("Day;Time", ["Mon;9-17", "Tue;22-6"], "9 17, 46 54"),
        ("Day;Time", ["Sat;22-6", "Sun;6-14", "Mon;6-14"], "142 150, 150 158, 174 182"),
        ("Day;Start;End", ["1;9:00;17:00", "2;9:00;17:00"], "9 17, 33 41"),
        ("Start;End", ["9:00;12:00"], "9 12"),
        ("Week;Day;Time", ["7;Mon;9-17", "8;Mon;9-17"], "9 17, 177 185"),
        ("Date;Time", ["2031-03-03;all day", "2031-03-04;9-17"], "03 04, 04T09:00 04T17:00"),
    ],
)
def test_nights_whole_days_and_weekdays(document, headings, rows, meant):
    body = "|".join(f"Job {k};{row};weld" for k, row in enumerate(rows))
    assert times(document(PEOPLE, f"Shift;{headings};Needs|{body}")) == meant


def test_the_day_may_be_in_the_name(document):
    assert (
        times(document(PEOPLE, "Shift;Time;Needs|Mon early;6-14;weld|Tue early;6-14;weld")) == "6 14, 30 38"
    )


def test_the_times_may_be_in_the_name(document):
    assert (
        times(document(PEOPLE, "Date;Shift;Needs|2031-03-03;Late (14:00-22:00);weld")) == "03T14:00 03T22:00"
    )
    assert times(document(PEOPLE, "Shift;Needs|Bar Tue 2pm-10pm;weld")) == "38 46"


def workbook(folder, **sheets):
    rows = {title: [row.split(";") for row in text.split("|")] for title, text in sheets.items()}
    return to_dict(load(write(folder, "book.xlsx", xlsx(rows))))


def test_another_sheet_may_give_the_times_of_each_kind_of_shift(tmp_path):
    rota = "Date;Shift;Needs|2031-03-03;N;weld|2031-03-04;E;weld|2031-03-04;N;weld"
    found = workbook(
        tmp_path, Staff=PEOPLE, Shifts="Code;Start;End|E;6:00;14:00|L;14:00;22:00|N;22:00;6:00", Rota=rota
    )
    assert times(found) == "03T22:00 04T06:00, 04T06:00 04T14:00, 04T22:00 05T06:00"


@pytest.mark.parametrize(
    ("title", "rows", "meant"),
    [
        ("Leave", "Employee;Date;Status|Al;2031-03-03;Approved|Al;2031-03-04;Rejected", "03 04"),
        ("Leave", "Name;Start date;Days|Al;2031-03-03;2", "03 05"),
        ("Availability", "Name;Date;Available|Al;2031-03-03;no|Al;2031-03-04;yes", "03 04"),
        ("Availability", "Name;Day;From;To|Al;Mon;0:00;17:00", "03T17:00 10"),
        ("Availability", "Name;Mon;Tue|Al;off;|Bo;;off", "03 04"),
        ("Availability", "Name;2031-03-03;2031-03-04|Al;x;|Bo;;x", "04 05"),
    ],
)
def test_a_sheet_of_days(tmp_path, title, rows, meant):
    assert away(workbook(tmp_path, Staff=PEOPLE, Shifts=WEEK, **{title: rows})) == meant


def test_rows_at_one_time_are_one_group(document):
    rows = "Early;2031-03-03;6-14;weld|Early;2031-03-03;6-14;weld|Early;2031-03-04;6-14;weld"
    groups = document(PEOPLE, f"Shift;Date;Time;Skill|{rows}")["groups"]
    assert {each["name"]: each["needs"] for each in groups} == {
        "Early 2031-03-03": [{"skill": "weld", "count": 2}],
        "Early 2031-03-04": ["weld"],
    }


@pytest.mark.parametrize(
    ("headings", "cells", "meant"),
    [
        ("Days off", "Sat, Sun", "08 09, 09 10"),
        ("Days off", "weekends", "08 10"),
        ("Days off", "Tue/Thu", "04 05, 06 07"),
        ("Unavailable", "Wed pm and Fri 9-11", "05T12:00 06, 07T09:00 07T11:00"),
        ("Unavailable", "Fri after 15:00, Mon until 10am", "07T15:00 08, 03 03T10:00"),
        ("Leave", "4-6 March", "04 07"),
        ("Holidays", "4.3.2031 - 5.3.2031, 2031-03-08", "04 06, 08 09"),
        ("Off", "Tuesday, 4 March 2031", "04 05"),
        ("Leave from;Leave to", "2031-03-04;2031-03-05", "04 06"),
        ("Leave from;Leave to", "2031-03-04;9999-12-31", "04 9999-12-31T23:59:59"),
        ("Available days", "Mon-Fri", "08 10"),
        ("Availability", "Mon-Tue 9-17", "03 03T09:00, 03T17:00 04T09:00, 04T17:00 10"),
        ("Mon;Tue;Wed", "yes;no;9-13", "04 05T09:00, 05T13:00 06"),
        ("Mon;Tue", "off;", "03 04"),
        (
            "Working days;Working hours",
            "Mon;0-12",
            "04 10, " + ", ".join(f"0{k}T12:00 {k + 1:02}" for k in range(3, 10)),
        ),
    ],
)
def test_days_off(document, headings, cells, meant):
    assert away(document(f"Name;Skills;{headings}|Al;weld;{cells}", WEEK)) == meant


def test_a_workbook_with_its_own_dates_and_a_sheet_of_absences(tmp_path):
    sheets = {
        "Staff": [["Name", "Skills", "Max hours"], ["Al", "weld", timedelta(hours=37.5)], ["Bo", "weld"]],
        "Shifts": [["Date", "Start", "End", "Needs"], [date(2031, 3, 3), time(22), time(6), "weld"]],
        "Absences": [
            ["Name", "From", "To", "Days", "Reason"],
            ["Al", date(2031, 3, 3), date(2031, 3, 4), 2, "sick"],
            ["Al", datetime(2031, 3, 7, 9), datetime(2031, 3, 7, 12), 0.5, "dentist"],
        ],
    }
    path = write(tmp_path, "book.xlsx", xlsx(sheets))
    reading = read(path)
    found = to_dict(reading.instance)
    assert (times(found), away(found), away(found, 1)) == (
        "03T22:00 04T06:00",
        "03 05, 07T09:00 07T12:00",
        "",
    )
    assert found["resources"][0]["max_hours"] == 37.5 and found["groups"][0]["name"] == "2031-03-03 22:00"
    save_recipe(tmp_path / "recipe.toml", path, ReadOptions(), reading.roster)
    assert to_dict(load(path, recipe=tmp_path / "recipe.toml")) == found
    assert load(path, other_sheets={"Absences": "away"}).resources == ("Bo",)


@pytest.mark.parametrize(
    ("headings", "cells", "meant"),
    [
        (
            "Max hours/week;Min hours;Max h per day",
            "37h30;8;7:20",
            {"max_hours": 37.5, "min_hours": 8, "max_daily_hours": 22 / 3},
        ),
        ("Rest between shifts;Max shifts per week", "11 h;4", {"rest": 11, "max_groups": 4}),
        ("Pay per hour;Call-out fee", "€ 21,50;40", {"cost": 0, "hourly_cost": 21.5, "hire_cost": 40}),
        ("Rate", "20/h", {"cost": 0, "hourly_cost": 20}),
        (
            "Contract hours;Overtime premium;Undertime cost",
            "30;5;2",
            {"target_hours": 30, "overtime_cost": 5, "undertime_cost": 2},
        ),
        ("Qty", "3", {"units": 3}),
    ],
)
def test_hours_and_pay(document, headings, cells, meant):
    [found] = document(f"Name;Skills;{headings}|Al;weld;{cells}", WEEK)["resources"]
    assert found == {"name": "Al", "skills": ["weld"], "cost": 1} | meant


@pytest.mark.parametrize(
    ("teams", "options", "meant"),
    [
        (
            "Team;Needs|A;all weld, at most 1 trainee",
            {},
            [{"skill": "weld", "count": "all"}, {"skill": "trainee", "max": 1}],
        ),
        (
            "Team;Everyone needs;Max trainees|A;weld;0",
            {},
            [{"skill": "weld", "count": "all"}, {"skill": "trainee", "max": 0}],
        ),
        (
            "Team;Skill;Count;Penalty per empty place|A;weld;2;50|A;trainee;1;",
            {},
            [{"skill": "weld", "count": 2, "penalty": 50}, "trainee"],
        ),
        (
            "Team;Skill;Also|A;weld;trainee",
            {"groups_columns": {"Also": "also"}},
            [{"skill": "weld", "also": ["trainee"]}],
        ),
        (
            "Team;Needs|A;weld (2), trainee",
            {"need_numbers": "total"},
            [{"skill": "weld", "total": 2}, "trainee"],
        ),
    ],
)
def test_softer_needs(document, teams, options, meant):
    assert document("Name;Skills|Al;weld, trainee|Bo;weld", teams, **options)["groups"][0]["needs"] == meant


@pytest.mark.parametrize(
    ("people", "teams", "named", "meant"),
    [
        (PEOPLE, "Job;Date;Needs|A;04/03/2031;weld|B;05/03/2031;weld", "day first", "'start': '2031-03-04"),
        (PEOPLE, "Job;Date;Needs|A;03/04/2031;weld|B;03/05/2031;weld", "day first", "'start': '2031-03-04"),
        (PEOPLE, "Job;Date;Needs|A;4 March;weld", "no year", "-03-04T00:00"),
        (PEOPLE, "Job;Time;Needs|A;9-1;weld|B;1-5;weld", "small hours", "'start': 1,"),
        (PEOPLE, "Job;Start;End;Needs|A;09:00;05:00;weld", "through the night", "'end': 29"),
        (PEOPLE, "Job;Start;Duration;Needs|A;9:00;90;weld", "minutes or in hours", "'end': 10.5"),
        (PEOPLE, "Job;Start;End;Needs|A;480;720;weld", "from the plan's start", "'start': 8, 'end': 12"),
        (PEOPLE, "Job;Start week;End week;Needs|A;8;12;weld|B;9;10;weld", "cannot hold", "'A', 'needs'"),
        ("Name;Skills;Days off|Al;weld;Mon, Tue 9-12", WEEK, "day that they follow", "'2031-03-04T00:00']"),
        (PEOPLE, "Job;Time;Break;Needs|A;9-17;30;weld", "'Break'", "'end': 17"),
        (PEOPLE, WEEK + "|Spare;;;;weld", "overlap no other", "'Spare', 'needs'"),
        ("Name;Skills;Max hours per week|Al;weld;20", FORTNIGHT, "span 14 days", "'max_hours': 40"),
        ("Name;Skills;Max hours|Al;weld;20", FORTNIGHT, "span 14 days", "'max_hours': 40"),
        ("Name;Skills;Max shifts a week|Al;weld;3", FORTNIGHT, "span 14 days", "'max_groups': 6"),
        ("Name;Skills;Leaves|Al;weld;2031-03-04", WEEK, "last day, or a day off", "05T00:00', '2031-03-10"),
        ("Name;Skills;Weekly rest (h)|Al;weld;35", WEEK, "cannot hold", "'cost': 1}"),
        ("Name;Skills;Max shifts per day|Al;weld;1", WEEK, "cannot hold", "'cost': 1}"),
        ("Name;Skills;Weekly hours|Al;weld;20", WEEK, "most hours or the least", "'max_hours': 20"),
        ("Name;Skills;Max hours|Al;weld;37.30", WEEK, "as a decimal", "'max_hours': 37.3"),
        ("Name;Skills;Rate|Al;weld;20", WEEK, "for an hour", "'hourly_cost': 20"),
        ("Name;Skills;Hourly rate|Al;weld;20|Bo;weld;", WEEK, "is empty", "'cost': [None"),
        ("Name;Skills;Mon;Tue|Al;weld;x;", WEEK, "can work then", "[['2031-03-04T00:00', '2031-03-05"),
        (
            "Name;Skills;Max hours|Al;weld;20",
            "Job;Date;Needs|A;2031-03-03;weld",
            "have no hours",
            "'cost': 1}",
        ),
        (
            "Name;Skills;Hourly rate;Target hours;Overtime rate|Al;weld;20;30;32",
            WEEK,
            "whole pay",
            "'overtime_cost': 12",
        ),
        ("Name;weld|Al;0.5|Bo;0.4", "Team;weld|Dock;0.9", "add up to", "'total': 0.9"),
    ],
)
def test_a_doubt_is_asked_and_every_answer_ends_it(files, people, teams, named, meant):
    path, options = files(people, teams)
    [question] = asked(path, options)
    found = [to_dict(read(path, options.answered(answer)).instance) for answer in question.answers]
    assert named in str(question) and meant in str(found[0])


@pytest.mark.parametrize(
    ("people", "teams", "cause"),
    [
        (PEOPLE, WEEK.replace("2031-03-09", "2031-02-30"), "cell B8.*no such date"),
        (PEOPLE, WEEK.replace("2031-03-09;9:00", "2031-03-09;tbc"), "cell C8.*'tbc' is not a time"),
        (PEOPLE, WEEK.replace("09;9:00;17:00", "09;9:00;"), "neither an end nor hours"),
        (PEOPLE, WEEK.replace("2031-03-09", "Mon 2031-03-09"), "is a Sunday"),
        (PEOPLE, "Job;Date;Needs|A;13/03/2031;weld|B;03/14/2031;weld", "write them alike"),
        (PEOPLE, "Job;Days;Start;End;Needs|A;Fri-Sat;22:00;6:00;weld", "give each day a row"),
        (PEOPLE, "Job;Days;Start;End;Hours;Needs|A;Mon-Fri;6:00;14:00;40;weld", "give each day a row"),
        (PEOPLE, "Job;Needs;Fri;Sat;Start;End|A;weld;1;2;6:00;14:00", "a column for each day"),
        ("Name;Skills;Holiday|Al;weld;w/c 3 March|Bo;weld;", WEEK, "cell C2.*not a list of days"),
        ("Name;Skills;Available|Al;weld;not Mon, Tue", WEEK, "cell C2.*not a list of days"),
        (PEOPLE, WEEK.replace("2031-03-09", "0"), "no date, though others have"),
        (PEOPLE, "Job;From;To;Needs|A;2031-03-05;2031-03-03;weld", "does not end after"),
        ("Name;Skills;Days off|Al;weld;Mon|Bo;weld;every other Friday", WEEK, "cell C3.*not a list of days"),
        ("Name;Skills;Days off|Al;weld;Mon", "Job;Time;Needs|A;9-17;weld", "neither dates nor weekdays"),
        ("Name;Skills;Days off|Al;weld;2031-03-03", "Job;Day;Needs|A;Mon;weld", "the groups have none"),
    ],
)
def test_a_faulty_time_is_refused_with_its_place(files, people, teams, cause):
    with pytest.raises(InputError, match=cause):
        read(*files(people, teams))


def test_a_recipe_keeps_the_order_that_the_dates_showed(files, document, tmp_path):
    path, options = files(PEOPLE, "Job;Date;Needs|A;02/25/2031;weld")
    save_recipe(recipe := tmp_path / "recipe.toml", path, options, read(path, options).roster)
    assert times(document(PEOPLE, "Date;Job;Needs|03/04/2031;A;weld", recipe=recipe)) == "04 05"


def test_all_questions_come_in_one_round(files):
    people = "Name;Skills;Rate;Hours per week;Days off|Al;weld;20;30;06/03/2031"
    path, options = files(people, "Job;Date;Time;Needs|A;01/03/2031;9-17;weld|B;12/03/2031;9-17;weld")
    answers = [question.answers[0] for question in asked(path, options)]
    found = to_dict(read(path, reduce(ReadOptions.answered, answers, options)).instance)
    assert away(found) == "06 07" and found["resources"][0]["max_hours"] == pytest.approx(
        30 * 12 / 7, abs=0.01
    )


@pytest.mark.parametrize(
    "heading", ["Can't work", "Can\u2019t work", "Doesn't work", "Dont work", "Won't work", "Unable to work"]
)
def test_a_negated_heading_lists_days_off(document, heading):
    assert away(document(f"Name;Skills;{heading}|Al;weld;Tue|Bo;weld;", WEEK)) == "04 05"


@pytest.mark.parametrize("heading", ["No work", "Free days", "Works elsewhere"])
def test_a_heading_that_could_mean_either_is_asked_about(files, heading):
    with pytest.raises(InputError, match="when someone can work, or cannot"):
        read(*files(f"Name;Skills;{heading}|Al;weld;Tue|Bo;weld;", WEEK))


@pytest.mark.parametrize(
    ("cell", "absences"),
    [("Weekends only", "03 08"), ("not Tuesdays", "04 05"), ("any day except Mon or Wed", "03 04, 05 06")],
)
def test_days_available_may_be_told_by_their_exceptions(document, cell, absences):
    assert away(document(f"Name;Skills;Availability|Al;weld;{cell}|Bo;weld;Any", WEEK)) == absences


def test_people_and_groups_that_sound_like_days_are_no_days_off(document):
    found = document("Name;Skills;Can't work with|Al;weld;Sam|Sam;weld;", WEEK)
    assert found["apart"] == [["Al", "Sam"]] and not away(found)
    teams = "Shift;Date;Time;Needs|Sat early;2031-03-08;6-14;weld|Sat late;2031-03-08;14-22;weld"
    found = document("Name;Skills;Can't work|Al;weld;Sat late|Bo;weld;", teams)
    assert not away(found) and found["resources"][0] | {"name": "Bo"} != found["resources"][1]


@pytest.mark.parametrize("ids", [("", "", ""), ("Id;", "7;", "8;")])
def test_a_row_for_several_weekdays_is_a_group_on_each(files, tmp_path, ids):
    teams = "{}Job;Days;Time;Needs|{}Desk;Mon-Tue, Thu;9-17;weld|{}Gate;weekends;8-12;weld".format(*ids)
    path, options = files(PEOPLE, teams)
    reading = read(path, options)
    assert list(reading.instance.groups) == ["Desk Mon", "Desk Tue", "Desk Thu", "Gate Sat", "Gate Sun"]
    assert times(to_dict(reading.instance)) == "9 17, 33 41, 81 89, 128 132, 152 156"
    save_recipe(recipe := tmp_path / "recipe.toml", path, options, reading.roster)
    assert to_dict(read(*files(PEOPLE, teams, recipe=recipe)).instance) == to_dict(reading.instance)


def test_numbered_days_with_no_times_are_offered_as_days(files, document):
    teams = "Shift;Day;Needs|A;0;weld|B;0;weld|C;1;weld"
    with pytest.raises(InputError, match="may number the days"):
        read(*files(PEOPLE, teams))
    assert times(document(PEOPLE, teams, groups_columns={"Day": "date"})) == "0 24, 0 24, 24 48"


def test_rest_is_not_taken_for_the_least_hours(files):
    with pytest.raises(InputError, match="E=min_hours"):
        read(*files("Name;Skills;Max hours;Min rest hours;Contracted hours|Al;weld;40;11;30", WEEK))


def test_words_under_skill_level_leave_no_doubt_about_a_count(document):
    found = document("Name;Skill level|Al;ICU|Bo;ICU", "Shift;Demand;Required skill|A;2;ICU")
    assert found["groups"][0]["needs"] == [{"skill": "ICU", "count": 2}]


def test_an_id_that_rows_share_gives_way_to_their_own(files):
    teams = "owner_id;shift_id;Name;Needs|Admin;1;A;weld|Admin;2;B;weld"
    assert "  id: 'shift_id'" in read(*files(PEOPLE, teams)).account


@pytest.mark.parametrize("cells", ["10;12|Bo;weld;11;n/a", "yes;no|Bo;weld;yes;no"])
def test_a_column_for_a_kind_of_shift_is_not_passed_over(files, cells):
    teams = "Shift;Days;Time;Needs|Early;Mon-Wed;6-14;weld|Late;Mon-Wed;14-22;weld"
    with pytest.raises(InputError, match="cannot hold what 'Early' and 'Late' may say"):
        read(*files(f"Name;Skills;Early;Late|Al;weld;{cells}", teams))


SHIFT = "Job;Date;Time;Needs|A;2031-03-03;09:00-17:00;weld"
NIGHT = "Job;Date;Time;Needs|A;2031-03-03;22:00-06:00;weld"
TRIPS = "Job;From;To;Needs|A;2031-03-03;2031-03-05;weld|B;2031-03-10;2031-03-10;weld"
ONE_DATE = "Shift;Date;Needs|Day;2031-03-03;weld|Evening;2031-03-03;weld"


def person(headings, cells):
    return f"Name;Skills;{headings}|Al;weld;{cells}"


@pytest.mark.parametrize(
    ("people", "teams", "cause"),
    [
        (PEOPLE, ONE_DATE, "more than one of Day and Evening"),
        (PEOPLE, "Job;Day;Time;Needs|Night;Mon;11-7;weld", "in the morning"),
        (PEOPLE, "Job;Day;Time;Needs|A;Mon;7:00-7:00;weld|B;Tue;7:00-19:00;weld", "day that it starts"),
        (PEOPLE, "Job;Date;Start;Duration;Needs|A;2031-03-03;09:00;15;weld", "minutes or in hours"),
        (PEOPLE, "Job;Date;Time;Lunch;Needs|A;2031-03-03;9-17;30 min;weld", "'Lunch'"),
        (PEOPLE, "Job;Pick-up;Return;Needs|A;2031-03-03;2031-03-05;weld", "the first and the last day"),
        (
            PEOPLE,
            "Job;Start date;End date;Start;End;Needs|A;2031-03-03;2031-03-07;09:00;17:00;weld",
            "day and night",
        ),
        (person("Availability", "after 5"), SHIFT, "in the morning"),
        (person("Availability", "Mon 1-5"), SHIFT, "in the morning"),
        (person("Availability", "Mon and Tue mornings"), SHIFT, "the day that they follow"),
        (person("Availability", "Mon"), NIGHT, "a night that starts on it"),
        (person("Available from;Available until", "22:00;10:00"), SHIFT, "in the morning"),
        (person("Leave start", "2031-03-01"), SHIFT, "no end"),
        (person("Anteil", "80%"), SHIFT, "'Anteil'"),
        (person("Max hours;Per", "80;month"), SHIFT, "'Per'"),
        (person("Max hours", "6/day") + "|Bo;weld;30/week", SHIFT, "per day and week"),
        (person("Hourly rate", "200/day"), SHIFT, "pay per day"),
        (person("Hourly rate", "20"), TRIPS, "however long"),
        (person("Day rate", "200"), TRIPS, "for a day"),
        (person("Hourly rate", "20"), "Job;Date;Time;Needs|A;2031-03-03;morning;weld", "take 12 hours"),
        (person("Hourly rate", "20"), "Job;Day;Time;Hours;Needs|A;Mon;9-13;8;weld", "than it lasts"),
        (person("Max hours per 24 hours", "10"), WEEK, "cannot hold"),
        (person("Tagessatz", "200"), SHIFT + "|B;2031-03-03;18:00-20:00;weld", "two on one day"),
    ],
)
def test_what_has_two_meanings_is_asked(files, people, teams, cause):
    assert any(cause in str(each) for each in asked(*files(people, teams)))


def test_one_group_each_settles_a_shared_date(document):
    assert times(document(person("Max shifts", "1"), ONE_DATE)) == "03 04, 03 04"
    assert times(document(PEOPLE, ONE_DATE, max_groups=1)) == "03 04, 03 04"


@pytest.mark.parametrize(("answer", "cost"), [("scale", [600, 200]), ("keep", 200)])
def test_a_day_rate_counts_as_answered(document, answer, cost):
    assert document(person("Day rate", "200"), TRIPS, daily_pay=answer)["resources"][0]["cost"] == cost


@pytest.mark.parametrize("heading", ["Coste por hora", "Taux horaire", "Lohn pro Stunde"])
def test_pay_for_an_hour_in_other_languages(document, heading):
    assert document(person(heading, "12"), SHIFT)["resources"][0]["hourly_cost"] == 12


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Availability", "before 9 March 2031", "09 10"),
        ("Availability", "after 3 March 2031", "03 04"),
        ("Availability", "Mon-Sat", "09 10"),
        ("Unavailable", "Mon-Tue from 15:00", "03T15:00 04, 04T15:00 05"),
        ("Unavailable", "Mon-Tue until 10:00", "03 03T10:00, 04 04T10:00"),
        ("Indisponible", "mardi après-midi", "04T12:00 05"),
        ("Días libres", "lunes a martes", "03 05"),
        ("Available from;Available to", "2031-03-04;2031-03-08", "03 04, 09 10"),
        ("Away from;Back on", "2031-03-04;2031-03-06", "04 06"),
    ],
)
def test_the_ends_of_availability_also_by_recipe(files, tmp_path, headings, cells, expected):
    path, options = files(person(headings, cells), WEEK)
    reading = read(path, options)
    assert away(to_dict(reading.instance)) == expected
    save_recipe(tmp_path / "recipe.toml", path, options, reading.roster)
    assert away(to_dict(load(path, groups=options.groups, recipe=tmp_path / "recipe.toml"))) == expected


def test_several_windows_of_one_person_are_not_merged(document):
    people = person("Available from;Available to", "2031-03-03;2031-03-04") + "|Al;weld;2031-03-07;2031-03-08"
    with pytest.raises(InputError, match="something else before"):
        document(people, WEEK, same_name="merge")


def test_an_unpaid_break_is_taken_off_the_hours(document):
    teams = "Job;Date;Time;Unpaid break (min);Needs|A;2031-03-03;9-17;30;weld"
    assert document(PEOPLE, teams)["groups"][0]["hours"] == 7.5


def test_morning_is_only_a_name_beside_a_clock(document):
    teams = "Shift;Date;Time;Needs|Morning;2031-03-03;06:00-14:00;weld|Afternoon;2031-03-03;14:00-22:00;weld"
    assert times(document(PEOPLE, teams)) == "03T06:00 03T14:00, 03T14:00 03T22:00"


def test_weekly_hours_are_scaled_in_a_column_whose_role_was_given(document):
    found = document(person("Hours", "20"), FORTNIGHT, columns={"Hours": "max_hours"}, weekly_hours="scale")
    assert found["resources"][0]["max_hours"] == 40


@pytest.mark.parametrize(
    "people",
    [
        "Name;Skills;Rate;Pay basis|Al;weld;200;day|Bo;weld;20;hour",
        "Name;Skills;Pay;Per|Al;weld;200;shift|Bo;weld;20;hour",
        "Name;Skills;Rate type;Hourly rate|Al;weld;Daily;200|Bo;weld;Per hour;20",
        "Name;Skills;Rate|Al;weld;£200/day|Bo;weld;£20/hr",
    ],
)
def test_each_is_paid_on_their_own_basis_also_by_recipe(files, tmp_path, people):
    path, options = files(people, SHIFT)
    reading = read(path, options)
    save_recipe(tmp_path / "recipe.toml", path, options, reading.roster)
    for instance in reading.instance, load(path, groups=options.groups, recipe=tmp_path / "recipe.toml"):
        found = to_dict(instance)["resources"]
        assert [(each["cost"], each.get("hourly_cost", 0)) for each in found] == [(200, 0), (0, 20)]


def test_a_basis_of_days_counts_the_days(document):
    found = document(person("Rate;Pay basis", "200;day"), TRIPS, daily_pay="scale")
    assert found["resources"][0]["cost"] == [600, 200]


@pytest.mark.parametrize(
    ("people", "teams", "is_offered"),
    [
        (person("Rate", "20"), SHIFT, True),
        (PEOPLE, "Job;Day;Time;Needs|A;Mon;1-5;weld", False),
        (person("Rate;Pay basis", "20;hour") + "|Bo;weld;3000;month", SHIFT, False),
        (person("Weekday rate;Weekend rate", "10;15"), WEEK, False),
        (person("Minimum hours", "3"), SHIFT, False),
        (person("Max hours per week", "20"), FORTNIGHT, False),
        (person("Min hours per week", "8"), FORTNIGHT, True),
        (person("Week off", "2031-03-03"), WEEK, False),
        (person("Holiday (w/c)", "2031-03-03"), WEEK, False),
        (person("Hourly rate;Night rate", "10;15"), NIGHT, False),
        (person("A/L", "3 Mar 2031") + "|Bo;weld;", SHIFT, False),
        (person("Cost per minute", "2"), SHIFT, False),
        (PEOPLE, "Job;Date;Time;Travel (min);Needs|A;2031-03-03;9-17;30;weld", False),
        (PEOPLE, "Job;Date;Time;Time zone;Needs|A;2031-03-03;9-17;Lima;weld", False),
    ],
)
def test_no_command_to_paste_takes_an_unlikely_reading(files, capsys, people, teams, is_offered):
    path, options = files(people, teams)
    assert main(["solve", str(path), "--groups", str(options.groups)]) == 2
    assert ("To answer with" in capsys.readouterr().err) == is_offered


def test_a_stay_runs_from_arrival_to_leaving(document):
    assert (
        away(document(person("Arrives;Leaves", "2031-03-04 14:00;2031-03-08"), WEEK)) == "03 04T14:00, 09 10"
    )


def test_a_machine_has_downtime_and_a_job_a_run_time(document):
    jobs = "Job;Start;Run time;Needs|A;2031-03-03 10:00;1h30;weld"
    found = document(person("Downtime", "2031-03-03 09:00-12:00"), jobs)
    assert (times(found), away(found)) == ("03T10:00 03T11:30", "03T09:00 03T12:00")
