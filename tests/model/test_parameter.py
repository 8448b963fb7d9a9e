import math

import pytest

from gscp_tui import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.text import listed, printable
from gscp_tui.solvers.settings import Settings

COUNT = Parameter("head_count", int, 5, "", low=1, high=10)
RATE = Parameter("rate", float, None, "")


def test_typed_text_becomes_a_value():
    assert (COUNT.parse(" 7 "), COUNT.parse(""), RATE.parse("1e3")) == (7, None, 1000.0)


@pytest.mark.parametrize("value", [0, 11, 2.5, True, "3", math.nan])
def test_a_bad_value_is_told_the_range(value):
    with pytest.raises(InputError, match="head count: expected a whole number from 1 to 10"):
        COUNT.check(value)


@pytest.mark.parametrize("text", ["nan", "inf", "-1", "soon"])
def test_a_number_must_be_finite(text):
    with pytest.raises(InputError, match="expected a number from 0 up"):
        RATE.parse(text)


def test_default_limits_give_way_to_any_limit_of_the_user():
    assert Settings("ga")["time_limit"] is not None
    assert Settings("ga", {"generations": 5})["time_limit"] is None


def test_a_wrong_solver_or_setting_gets_a_hint():
    with pytest.raises(InputError, match="did you mean 'additive'"):
        Settings("aditive")
    with pytest.raises(InputError, match=r"it applies to .*ga"):
        Settings("additive", {"population": 10})


def test_printable_text_keeps_letters_and_loses_controls():
    assert printable("a\x1b[2J\nb\u202e\x9b 👩‍🔬漢 [/x]") == "a[2J b 👩‍🔬漢 [/x]"


def test_long_lists_are_cut():
    assert [listed("abcde"[:k], most=3) for k in (1, 2, 3, 5)] == [
        "a",
        "a and b",
        "a, b and c",
        "a, b and 3 more",
    ]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90", 90),
        ("90m", 5400),
        ("6H", 21600),
        ("1h 30m", 5400),
        ("1.5d", 129600),
        ("2 min", 120),
        (".5s", 0.5),
    ]
    + [(text, None) for text in ("m", "5ms", "30m1h", "1h1h", "1h30", "-1h", "1e3m", "99999999d")],
)
def test_durations(text, seconds):
    limit = Parameter("limit", float, None, "", high=10**9, is_duration=True)
    if seconds is None:
        with pytest.raises(InputError, match="such as 90m"):
            limit.parse(text)
    else:
        assert limit.parse(text) == seconds
