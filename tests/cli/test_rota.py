"""Plans with times are exported, handed out as a rota or as calendars, edited by hand and checked."""

import csv
import zipfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from icalendar import Calendar
from openpyxl import load_workbook
from openpyxl.styles import Font

from gscp_tui import InputError, from_dict, load, save, solve, verify
from gscp_tui.formats.calendars import Calendars, file_names
from gscp_tui.formats.claim import read_claims, read_plan
from gscp_tui.formats.export import export
from gscp_tui.model.claims import mistakes, table_mistakes
from gscp_tui.model.difference import cost_change
from tests.cli.running import called
from tests.cli.test_handout import placed, result_of
from tests.schedule_oracle import schedule

HARBOUR = Path(__file__).parents[1] / "formats/fixtures/gscp-3.json"
COST = 930.8333333333334


@pytest.fixture
def check(capsys, tmp_path):
    """Exports the harbour's run, edits the file and checks it."""
    solve(load(HARBOUR), "mip", store=True, start_from=TEAMS)

    def checked(name, edit=lambda same: same):
        path = tmp_path / name
        assert called(capsys, "export", "last", "-o", path, *["--handout"] * ("rota" in name)).code == 0
        if name.endswith(".xlsx"):
            edit(book := load_workbook(path))
            book.save(path)
        else:
            path.write_text(edit(path.read_text()))
        return called(capsys, "check", HARBOUR, path)

    return checked


TEAMS = {
    "Arrival": ["Ana", "Tug #1", "Tug #2"],
    "Unloading": ["Chen", "Dana"],
    "Night watch": ["Dana"],
    "Departure": ["Ana", "Tug #1"],
    "Log book": ["Ana"],
}


def typed(sheet="Rota", **cells):
    """The rota has Ana, Chen, Dana and the tugs in rows 4 to 8, and Monday in column B."""

    def edit(book):
        for cell, value in cells.items():
            book[sheet][cell] = value

    return edit


def shifts(*groups, people=("Ana",)):
    """An instance with these (name, start, end), and a result with everyone in all of them."""
    instance = from_dict(
        {
            "resources": [{"name": name, "skills": []} for name in people],
            "groups": [
                {"name": name, "start": start, "end": end, "needs": []} for name, start, end in groups
            ],
        }
    )
    return instance, result_of({group: list(people) for group in instance.groups})


def test_an_instance_is_described_with_its_times_and_rules(capsys):
    code, out, _ = called(capsys, "check", HARBOUR)
    text = " ".join(out.split())
    assert code == 0 and "from 2027-03-01T06:00 to 2027-03-02T10:00" in text and "max_groups" not in text
    for rule in ("start (4 groups)", "away (1 resource)", "also (1 need)", 'count "all" (1 need)'):
        assert rule in text


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx", "rota.xlsx"])
def test_every_export_passes_as_it_is(check, name):
    code, out, _ = check(name)
    assert code == 0 and out.splitlines()[:-1] == [
        f"valid: a cover of cost {COST}",
        "costs: pay 720.8333333333334, off target 165, empty places 45, skipped 0",
        "empty: 'Night watch' lacks 1 of 1 with first aid, at 45 each",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"off_target": 165', '"off_target": 160', 'off_target comes to 165, but "costs" has 160'),
        ('"skipped": 0', '"tips": 0', "\"costs\" names 'tips'"),
        ('"Chen": 5.5', '"Chen": 6', "'Chen' works 5.5 hours, but \"hours\" has 6"),
        ('"Boris": 0', '"Bob": 0', "\"hours\" names 'Bob', which is no resource"),
        ('"penalty": 45', '"penalty": 4', "'Night watch' does not ask for 'first aid'"),
        ('"lacking"', '"lacking": {}, "was"', "'Night watch' lacks 1 of 1 with first aid, but \"lacking\""),
    ],
)
def test_what_a_result_says_is_checked(check, old, new, message):
    code, out, _ = check("plan.json", lambda text: text.replace(old, new))
    assert code == 1 and message in out


def test_verify_checks_hours_and_tells_by_how_much():
    result = solve(instance := load(HARBOUR), "mip")
    assert verify(instance, result) and not verify(instance, replace(result, hours={}))
    problems = verify(instance, TEAMS | {"Arrival": ["Boris"], "Night watch": ["Boris"]}).problems
    assert "'Boris' works more than 8 hours on the day of 'Arrival': it comes to 9.33333" in problems
    problems = verify(instance, TEAMS | {"Arrival": []}).problems
    assert "'Arrival' lacks 'pilot' (the need also asks for radio)" in problems


def test_any_roles_pass_that_leave_the_cheapest_places_empty():
    needs = [{"skill": skill, "penalty": penalty} for skill, penalty in (("a", 9), ("b", 9), ("c", 5))]
    group = {"name": "G", "one_role": True, "needs": needs}
    instance = from_dict({"resources": [{"name": "Ana", "skills": list("abc")}], "groups": [group]})
    for role in "abc":
        lacking = [each | {"count": 1, "missing": 1} for each in needs if each["skill"] != role]
        for said in ({"roles": {"G": {"Ana": role}}}, {"lacking": {"G": lacking}}):
            assert verify(instance, result_of({"G": ["Ana"]}, **said)).valid == (role != "c"), said


def test_a_change_of_cost_has_no_stray_digits():
    assert (cost_change(COST, 1030.8333333333333), cost_change(0.1, 0.3)) == (100, 0.2)


def test_any_plan_adds_up_and_reads_back(tmp_path):
    kinds = set()
    for seed in range(50):
        result = solve(instance := from_dict(schedule(seed)), "mip", partial=True)
        if result.assignment is None:
            continue
        for name in ("plan.json", "plan.csv", *["plan.xlsx", "rota.xlsx"] * (seed % 4 == 0)):
            export(instance, result, tmp_path / name, overwrite=True, handout="rota" in name)
            for claim in read_claims(tmp_path / name, instance):
                assert placed(claim.teams) == placed(result.assignment) and not claim.misplaced, seed
                assert not claim.result or not list(mistakes(instance, claim.result)), seed
                if not claim.result:
                    assert not list(table_mistakes(instance, claim.teams, claim.roles, claim.gaps)), seed
                    assert any(table_mistakes(instance, claim.teams, {}, {})) == bool(result.uncovered), seed
        rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
        assert sum(float(row["cost"] or 0) for row in rows) == pytest.approx(result.cost), seed
        kinds |= {row.get("charge") for row in rows}
    assert kinds >= {"hire", "overtime", "undertime"}


def test_a_workbook_has_dates_and_hours(check, tmp_path):
    check("plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    rows = list(book["Assignment"].values)
    assert rows[0][:7] == ("group", "resource", "cost", "covers", "start", "end", "hours")
    start, end = datetime(2027, 3, 1, 9), datetime(2027, 3, 1, 15)
    assert rows[4][:7] == ("Unloading", "Chen", 137.5, "lifting", start, end, 5.5)
    assert ("Dana", 11.5) in book["Hours"].values and ("off_target", 165) in book["Summary"].values


def test_a_rota_has_people_by_days_and_nothing_private(check, tmp_path):
    check("rota.xlsx")
    book = load_workbook(path := tmp_path / "rota.xlsx")
    assert book.sheetnames == ["Rota", "By group"] and list(book["Rota"].values)[2:] == [
        ("Person", "Mon 1 Mar 2027", "Tue 2 Mar 2027", "No set time", "Hours"),
        ("Ana", "06:00–09:20\nArrival", "08:00–10:00\nDeparture", "Log book", 6.33),
        ("Chen", "09:00–15:00\nUnloading", None, None, 5.5),
        ("Dana", "09:00–15:00\nUnloading\n22:00–04:00\nNight watch", None, None, 11.5),
        ("Tug #1", "06:00–09:20\nArrival", "08:00–10:00\nDeparture", None, 5.33),
        ("Tug #2", "06:00–09:20\nArrival", None, None, 3.33),
        ("Still needed", "22:00–04:00\nNight watch: 1 × first aid", None, None, None),
    ]
    with zipfile.ZipFile(path) as archive:
        everything = "".join(archive.read(name).decode() for name in archive.namelist())
    assert not [word for word in ("930.8", "137.5", ">45<", "Boris", "00:00–12") if word in everything]


@pytest.mark.parametrize(
    "entry", ["06:00–09:20 Arrival", "arrival", "6-9.20", "6:00 - 9:20\nArrival", "Arrival\noff"]
)
def test_an_edit_of_the_rota_alone_counts(check, entry):
    code, out, _ = check("rota.xlsx", typed(B4="sick", A10="boris", B10=entry))
    assert code == 0 and f"cost {COST} -> 965.8333333333334 (+35)\n  Ana leaves Arrival\n  Boris joins" in out
    assert "the rota was edited and counts; sheet 'By group' is out of date" in out


def test_an_edit_of_the_sheet_by_group_alone_counts(check):
    code, out, _ = check("rota.xlsx", typed("By group", C4="Boris"))
    assert code == 0 and "(+35)" in out and "the rota is out of date" in out


def test_sheets_that_were_both_edited_must_agree(check):
    def edit(book):
        typed(B4=None)(book)
        typed("By group", C4="Boris")(book)

    code, out, _ = check("rota.xlsx", edit)
    assert code == 1 and "the sheets disagree: 'Boris'" in out


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"B4": "Arrival, Unloading"}, "'Ana' is in 'Arrival' and 'Unloading' at the same time"),
        ({"B4": "Arrival / watch"}, "'Ana' has less than 10 hours of rest between 'Night watch' and"),
        ({"C5": "Departure"}, "'Chen' is away during 'Departure'"),
        ({"B5": "Unloading\nNight watch"}, "every member of 'Night watch' needs 'radio', and 'Chen'"),
        ({"B5": None}, "'Unloading' lacks 4 of a total of 6 in lifting"),
        ({"B5": "Unlaoding"}, "no group 'Unlaoding'; is it 'Unloading'?"),
        ({"B5": "10:00–15:00 Unloading"}, "cell B5 of sheet 'Rota' has 'Unloading' at another time"),
        ({"B5": None, "C5": "Unloading"}, "than the instance: Mon 1 Mar 2027, 09:00–15:00"),
    ],
)
def test_what_an_edit_breaks_is_told(check, cells, message):
    code, out, _ = check("rota.xlsx", typed(**cells))
    assert code == 1 and message in out


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (typed(A5=None), "sheet 'Rota', cell B5: its row names no person"),
        (typed(C3="Tuesday"), "cell C4: it names a group, but its column has no heading"),
        (typed(A3="Who"), "sheet 'Rota': expected a row with the heading 'Person'"),
        (lambda book: setattr(book["Rota"]["B6"], "font", Font(strike=True)), "cell B6: it has several"),
    ],
)
def test_what_cannot_be_read_is_bad_input(check, edit, message):
    code, _, err = check("rota.xlsx", edit)
    assert code == 2 and message in err


def test_an_entry_that_is_struck_out_does_not_count(check):
    code, out, _ = check("rota.xlsx", lambda book: setattr(book["Rota"]["B5"], "font", Font(strike=True)))
    assert code == 1 and "cell B5 of sheet 'Rota' is struck out" in out and "Chen leaves Unloading" in out


def test_a_short_name_must_fit_one_group_of_its_day(tmp_path):
    instance, _ = shifts(("Early 1", 6, 14), ("Early 2", 30, 38), ("Early 3", 31, 39))
    (path := tmp_path / "rota.csv").write_text("Person,Day 1,Day 2\nAna,early,7-15 early\n")
    assert read_plan(path, instance) == {"Early 1": ["Ana"], "Early 3": ["Ana"]}
    path.write_text("Person,Day 1,Day 2\nAna,early,early\n")
    with pytest.raises(InputError, match="cell C2: does it mean 'Early 2' or 'Early 3'"):
        read_plan(path, instance)


def test_a_long_plan_has_a_sheet_for_each_week_with_work(tmp_path):
    trip, later = (
        ("Trip", "2027-03-03T09:00", "2027-03-05T17:00"),
        ("B", "2027-03-16T09:00", "2027-03-16T10:00"),
    )
    instance, result = shifts(trip, later)
    export(instance, result, path := tmp_path / "rota.xlsx", handout=True)
    first, last, _ = load_workbook(path)
    assert (first.title, last.title) == ("Rota from Wed 3 Mar 2027", "Rota from Mon 15 Mar 2027")
    assert first["B4"].value == "09:00–17:00 (+2)\nTrip" and read_plan(path, instance) == result.assignment


def test_names_do_not_repeat_their_day_and_can_be_copied_to_another(tmp_path):
    groups = [
        (f"{name} {day}", f"{day}T06:00", f"{day}T14:00")
        for day in ("2027-03-01", "2027-03-02")
        for name in ("Early", "Early extra")
    ]
    instance, _ = shifts(*groups)
    export(instance, result_of({"Early 2027-03-01": ["Ana"]}), path := tmp_path / "rota.xlsx", handout=True)
    book = load_workbook(path)
    assert book["Rota"]["B3"].value == "Mon 1 Mar 2027" and book["Rota"]["B4"].value == "06:00–14:00\nEarly"
    book["Rota"]["C4"] = book["Rota"]["B4"].value
    book.save(path)
    assert read_plan(path, instance) == {"Early 2027-03-01": ["Ana"], "Early 2027-03-02": ["Ana"]}


def test_odd_names_come_back_from_a_rota(tmp_path):
    names = ["=1+1", "007", "a, b", "_x0041_", "two\nlines", "off", "9-17", "09:00–10:00 x", "-", "al", "Al"]
    groups = [(name, k, k + 1) for k, name in enumerate(names)]
    instance, result = shifts(*groups, people=[*names, "Person", "Group", "Still needed"])
    export(instance, result, path := tmp_path / "rota.xlsx", handout=True)
    claims = read_claims(path, instance)
    assert [placed(each.teams) for each in claims] == [placed(result.assignment)] * 2
    assert {cell.data_type for row in load_workbook(path)["Rota"] for cell in row} == {"s", "n"}


def events(path):
    return Calendar.from_ical(path.read_bytes()).events


def test_each_person_gets_a_calendar_that_can_be_sent_again(check, capsys, tmp_path):
    command = ("export", "last", "--calendars", folder := tmp_path / "out/week")
    code, out, err = called(capsys, *command)
    assert (code, out) == (0, "") and "Wrote 5 calendars" in err and "no times: Log book" in err
    assert sorted(each.stem for each in folder.iterdir()) == ["Ana", "Chen", "Dana", "Tug-1", "Tug-2"]
    unloading, watch = events(folder / "Dana.ics")
    assert (watch["summary"], watch.start, watch.end) == (
        "Night watch",
        datetime(2027, 3, 1, 22),
        datetime(2027, 3, 2, 4),
    )
    assert set(watch) == {"SUMMARY", "DTSTART", "DTEND", "DTSTAMP", "UID"}
    (folder / "Ana.ics").unlink()
    (folder / "Boris.ics").write_bytes((folder / "Dana.ics").read_bytes())
    code, _, err = called(capsys, *command)
    assert code == 2 and "--force" in err and not (folder / "Ana.ics").exists()
    assert called(capsys, *command, "--force").code == 0 and events(folder / "Boris.ics") == []
    assert [each.uid for each in events(folder / "Dana.ics")] == [unloading.uid, watch.uid]
    assert len({each.uid for file in folder.iterdir() for each in events(file)}) == 8


def test_next_weeks_events_are_new_and_names_stay_text(tmp_path):
    name, uids = "Early; ward 1, east\r\nEND:VEVENT", set()
    for day in ("01", "08"):
        Calendars(*shifts((name, f"2027-03-{day}T06:00", f"2027-03-{day}T14:00")), tmp_path / day).write()
        [event] = events(tmp_path / day / "Ana.ics")
        assert event["summary"] == "Early; ward 1, east END:VEVENT"
        uids.add(event.uid)
    assert len(uids) == 2


def test_file_names_are_safe_and_distinct():
    names = ["Émile Zola", "../up", "a/b", "a b", "al", "Al", "..", "?", "NUL", "語" * 300, "語" * 301]
    files = file_names(names)
    assert files[:2] == ["Émile-Zola.ics", "up.ics"] and "NUL.ics" not in files
    assert len({each.casefold() for each in files}) == len(names)
    assert all(each[0].isalnum() and "/" not in each and len(each.encode()) < 255 for each in files)


def test_a_calendar_needs_dates(capsys, tmp_path):
    solve(shifts(("Early", 6, 14))[0], "mip", store=True)
    code, _, err = called(capsys, "export", "last", "--calendars", tmp_path / "out")
    assert code == 2 and "plain numbers of hours" in err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(("name", "flags"), [("a.json", []), ("a.csv", []), ("a.xlsx", ["--handout"])])
def test_what_is_still_needed_names_the_further_skills(capsys, tmp_path, name, flags):
    group = {"name": "Dock", "start": 0, "end": 4, "needs": [{"skill": "pilot", "also": {"radio": 2}}]}
    people = [{"name": "Al", "skills": ["pilot"], "cost": 1}, {"name": "Bo", "skills": ["radio"], "cost": 1}]
    save(instance := from_dict({"resources": people, "groups": [group]}), path := tmp_path / "dock.json")
    result = solve(instance, "mip", partial=True, store=True)
    assert result.lacking == {"Dock": [{"skill": "pilot", "also": {"radio": 2}, "count": 1, "missing": 1}]}
    assert "pilot + radio at level 2" in called(capsys, "export", "last").out
    called(capsys, "export", "last", "-o", tmp_path / name, *flags)
    assert "1 place empty, as it says" in called(capsys, "check", path, tmp_path / name).out
