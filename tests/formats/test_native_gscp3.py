import json
from datetime import datetime, timedelta
from math import inf, nan

import numpy as np
import pytest

from gscp_tui import InputError, from_dict, load, save, solve, to_dict
from gscp_tui.formats.writing import dumps
from gscp_tui.model.limits import LIMITS
from tests.formats.test_native_rules import parsed
from tests.schedule_oracle import schedule

MORNING, NOON, LUNCH, TEA = (f"2027-03-01T{hour:02}:00" for hour in (9, 12, 13, 15))
ABSENT = object()


def monday():
    spanish, night = {"skill": "Spanish"}, ["2027-03-01T00:00", NOON]
    ana, ben = {"Spanish": 6, "licence": 1}, {"Spanish": 5, "French": 4, "licence": 1}
    museum = [
        spanish | {"also": ["licence"]},
        {"skill": "first aid", "penalty": 45},
        {"skill": "seats", "count": 2},
    ]
    summit = [spanish | {"level": 5, "count": "all"}]
    return {
        "format": "gscp/3",
        "resources": [
            {"name": "Ana", "skills": ana, "hourly_cost": 40, "rest": 1, "max_hours": 6},
            {"name": "Ben", "skills": ben, "hourly_cost": 50, "hire_cost": 30},
            {"name": "Cleo", "skills": {"French": 6, "first aid": 1}, "hourly_cost": 30, "away": [night]},
            {"name": "Van", "skills": ["seats"], "units": 2, "cost": 20},
        ],
        "groups": [
            {"name": "Summit", "start": MORNING, "end": LUNCH, "min_size": 2, "needs": summit},
            {"name": "Museum", "start": LUNCH, "end": TEA, "needs": museum},
        ],
    }


def changed(where, **keys):
    document = monday()
    entries = {each["name"]: each for each in document["resources"] + document["groups"]}
    entry = (entries | {"top": document, "need": entries["Museum"]["needs"][0]})[where]
    entry |= keys
    for key in [key for key in keys if keys[key] is ABSENT]:
        del entry[key]
    return document


def error_in(document):
    with pytest.raises(InputError) as caught:
        parsed(json.dumps(document))
    return str(caught.value)


def test_a_monday_costs_575():
    result = solve(parsed(json.dumps(monday())), "mip")
    assert (result.status, result.cost) == ("optimal", 575)
    assert result.assignment == {"Summit": ["Ana", "Ben"], "Museum": ["Ben", "Van #1", "Van #2"]}
    assert result.costs == {"pay": 530, "off_target": 0, "empty_places": 45, "skipped": 0}
    assert result.hours == {"Ana": 4, "Ben": 6, "Cleo": 0, "Van #1": 2, "Van #2": 2}


def test_what_is_written_reads_back_the_same():
    for document in [monday(), *map(schedule, range(300))]:
        instance = from_dict(document)
        for again in parsed(dumps(instance)), from_dict(to_dict(instance)):
            assert dumps(again) == dumps(instance) and again.resources == instance.resources
            for name in "start", "end", "hours", "max_groups", "counts", "most", "totals", "penalties":
                assert np.array_equal(getattr(again, name), getattr(instance, name))
            assert all(map(np.array_equal, *(x.pair_costs.allowed(x.m) for x in (again, instance))))


@pytest.mark.parametrize(
    ("resource", "group", "saved"),
    [
        ({}, {}, "gscp/1"),
        ({"rest": 0, "away": [], "hourly_cost": 0, "max_hours": None}, {}, "gscp/1"),
        ({"max_groups": 2}, {"needs": [{"skill": "a", "also": []}]}, "gscp/2"),
        ({"max_groups": "any"}, {}, "gscp/3"),
        ({"units": 2}, {}, "gscp/3"),
        ({"max_groups": 1}, {"hours": 0}, "gscp/3"),
        ({}, {"start": -1, "end": 0}, "gscp/3"),
        ({}, {"needs": [{"skill": "a", "max": 0}]}, "gscp/3"),
    ],
)
def test_save_writes_the_oldest_version_and_to_dict_at_least_the_second(tmp_path, resource, group, saved):
    instance = from_dict({"resources": [{"name": "r", **resource}], "groups": [{"name": "g", **group}]})
    save(instance, path := tmp_path / "saved.json")
    assert json.loads(path.read_text())["format"] == saved
    assert to_dict(instance)["format"] == max(saved, "gscp/2") and to_dict(load(path)) == to_dict(instance)


NUMBERS = {
    "Ana": "rest min_hours max_hours max_daily_hours hourly_cost hire_cost target_hours overtime_cost "
    "undertime_cost max_groups",
    "Van": "units",
    "Summit": "hours",
    "need": "max total penalty count",
}


@pytest.mark.parametrize(
    ("where", "key"), [(where, key) for where in NUMBERS for key in NUMBERS[where].split()]
)
def test_a_number_that_is_none_or_out_of_range_is_refused_with_its_place(where, key):
    nulls = [] if key in ("max_hours", "max_daily_hours") else [None]
    for value in [*nulls, True, "8", [8], {}, -1, nan, inf, 1e13, 10**400]:
        error = error_in(changed(where, **{key: value}))
        assert f"{key} must be a" in error and "the limit of" in error
        assert ("group 'Museum', need 'Spanish'" if where == "need" else repr(where)) in error


@pytest.mark.parametrize(
    ("where", "keys", "words"),
    [
        ("Summit", {"end": ABSENT}, "group 'Summit': it has a start but no end"),
        ("Summit", {"start": ABSENT}, "it has an end but no start"),
        ("Summit", {"end": MORNING}, "is not after the start"),
        ("Summit", {"end": "2027-03-01T06:00"}, "past midnight, the end has the next date"),
        ("Summit", {"start": None, "end": None}, "or a number of hours, not null"),
        ("Summit", {"start": True}, "not true"),
        ("Summit", {"start": nan}, "not nan"),
        ("Summit", {"start": -1e9}, "the limit of 100,000,000"),
        ("Summit", {"start": "1900-01-01T00:00"}, "longer than the limit of 1,000,000 hours"),
        ("Summit", {"hours": 1e6 + 1}, "the limit of 1,000,000"),
        ("Summit", {"hours": 0.1234567}, "the limit is six decimals"),
        ("Museum", {"start": 13, "end": 15}, "but group 'Summit' has dates; a file takes one kind"),
        (
            "Cleo",
            {"away": [[0, 12]]},
            "resource 'Cleo', away 1: the start is 0, but group 'Summit' has dates",
        ),
        ("Cleo", {"away": [MORNING, NOON]}, '"away": [[start, end], [start, end]]'),
        ("Cleo", {"away": [[MORNING]]}, "expected a start and an end"),
        ("Cleo", {"away": None}, "away must be a list, not null"),
        ("Cleo", {"away": [["2027-03-01", "2027-03-01"]]}, "a whole day ends on the next date"),
        ("Ana", {"max_groups": "all"}, 'the only word it takes is "any"'),
        ("Ana", {"name": "Van #2"}, "one of its units is named 'Van #2', like another resource"),
        ("Ana", {"max_hour": 3}, "did you mean 'max_hours'?"),
        ("Van", {"units": 0}, "units must be a whole number from 1"),
        ("Van", {"units": 1.5}, "units must be a whole number"),
        ("Van", {"pin": "Museum"}, "resource 'Van': a resource with units cannot be pinned"),
        ("top", {"apart": [["Ana", "Van"]]}, "cannot be named in apart"),
        ("top", {"together": [["Ana", "Van #1"]]}, "cannot be named in together"),
        ("top", {"format": "gscp/2"}, 'is not part of gscp/2; write "format": "gscp/3"'),
        ("top", {"format": "gscp/4"}, "upgrade gscp-tui"),
        ("need", {"count": "ALL"}, 'the only word it takes is "all"'),
        ("need", {"count": "all", "penalty": 1}, 'a penalty cannot go with the count "all"'),
        ("need", {"max": 1, "penalty": 1}, "a penalty cannot go with max"),
        ("need", {"total": 1, "penalty": 1}, "a penalty cannot go with a total"),
        ("need", {"count": 1001, "penalty": 1}, "with a penalty, the limit of a count is 1,000"),
        ("need", {"count": 1000, "penalty": 1e12}, "state the costs in a larger unit"),
        ("need", {"also": "licence"}, "also must be a list of skills, or an object of levels"),
        ("need", {"also": [None]}, "a skill must be text in quotes"),
        ("need", {"also": {"licence": "B"}}, "the level of 'licence' must be a finite number"),
    ],
)
def test_an_error_names_the_place_and_the_cause(where, keys, words):
    assert words in error_in(changed(where, **keys))


@pytest.mark.parametrize(
    ("where", "keys"),
    [
        ("Ana", {"target_hours": 9, "min_hours": 8}),
        ("Summit", {"hours": 30}),
        ("need", {"count": 3, "max": 1}),
        ("need", {"count": "all", "max": 2, "total": 7}),
    ],
)
def test_values_that_only_contradict_each_other_are_no_error(where, keys):
    assert to_dict(from_dict(changed(where, **keys))) != to_dict(from_dict(monday()))


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        *((each, MORNING) for each in ("2027-03-01 09:00:00", " 2027-03-01T9:00 ", "20270301T0900")),
        *((each, MORNING) for each in ("2027-03-01t09", "2027-03-01T09:00:00.000", "2027-W09-1T09:00")),
        *((each, MORNING) for each in (datetime(2027, 3, 1, 9), np.datetime64(MORNING, "ns"))),
        ("2027-03-01T09:00:30", "2027-03-01T09:00:30"),
        ("2027-03-01", "2027-03-01T00:00"),
        ("2027-02-28T24:00", "2027-03-01T00:00"),
    ],
)
def test_each_spelling_of_a_moment(given, meant):
    assert to_dict(from_dict(changed("Summit", start=given)))["groups"][0]["start"] == meant


@pytest.mark.parametrize(
    ("words", "moments"),
    [
        ("has a time zone", [f"{MORNING}Z", f"{MORNING}:00+01:00", "2027-03-01-05:00", f"{MORNING} UTC"]),
        ("such as", ["2027-03-01T09.30", "2027-03-01T09:30.5", "09:00", "9", "1/3/2027 9:00", "", "2027-03"]),
        ("on the calendar", ["2027-02-30T09:00", "2027-02-28T24:30", "9999-12-31T24:00", "0000-01-01"]),
    ],
)
def test_a_moment_that_could_be_misread_is_refused(words, moments):
    for moment in moments:
        assert words in error_in(changed("Summit", start=moment))


def test_numpy_moments_are_read_and_durations_are_refused():
    away = np.array([["2027-03-01", NOON]], "datetime64[ns]")
    assert to_dict(from_dict(changed("Cleo", away=away))) == to_dict(from_dict(monday()))
    for duration in timedelta(hours=2), np.timedelta64(2, "m"), np.timedelta64(2, "ns"):
        with pytest.raises(InputError, match="hours must be a number"):
            from_dict(changed("Summit", hours=duration))


def test_thirds_of_an_hour_add_up_exactly():
    groups = [{"name": name, "hours": 1 / 3, "needs": ["a"]} for name in "xyz"]
    instance = from_dict({"resources": [{"name": "r", "skills": ["a"], "max_hours": 1}], "groups": groups})
    assert solve(parsed(dumps(instance)), "mip").hours == {"r": 1}


def test_a_level_that_counts_toward_a_total_has_six_decimals():
    document = changed("need", total=9)
    document["resources"][0]["skills"]["Spanish"] = 1.23456789
    assert "resource 'Ana'" in error_in(document) and "six decimals" in error_in(document)


@pytest.mark.parametrize(("what", "units"), [("resources", 20), ("values", 21), ("values", 9)])
def test_units_and_the_pairs_that_they_make_count_toward_the_limits(monkeypatch, what, units):
    monkeypatch.setitem(LIMITS, what, 20)
    assert f"{what} are past the limit of 20" in error_in(changed("Van", units=units))
