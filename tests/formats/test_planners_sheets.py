"""Habits of sheets kept by hand: numbered rows, a count below the grid, and rates for different periods."""

import pytest

from gscp_tui import InputError
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.reading import read
from tests.formats.sheets import content, write

LINES = "Line,Needs\nL1,Lathe\nL2,Mill\n"


def reading(folder, people, lines=LINES):
    return read(write(folder, "people.csv", people), ReadOptions.of(groups=write(folder, "lines.csv", lines)))


@pytest.mark.parametrize(
    ("people", "names"),
    [
        ("#,Operator,Lathe,Mill\n1,Al,x,\n2,Bo,,x\n", ("Al", "Bo")),
        ("No.,Plant,Lathe,Mill\n1,North,x,\n2,North,,x\n", ("1", "2")),
        ("ID,Plant,Lathe,Mill\n41,North,x,\n17,South,,x\n", ("41", "17")),
        ("#,Runs\n1,Lathe\n2,Mill\n", ("1", "2")),
    ],
)
def test_a_row_counter_is_the_name_only_where_no_names_follow_it(tmp_path, people, names):
    has = content(reading(tmp_path, people).instance)[0]
    assert has == {names[0]: {"lathe"}, names[1]: {"mill"}}


def test_a_count_below_the_grid_is_no_resource(tmp_path):
    found = reading(tmp_path, "Name,Lathe,Mill\nAl,x,\nBo,x,x\nCount,2,1\n")
    assert found.instance.resources == ("Al", "Bo")
    assert any("skipped as totals" in line for line in found.account)


def test_a_group_may_be_called_count(tmp_path):
    found = reading(tmp_path, "Name,Lathe,Mill\nAl,x,\nBo,x,x\n", "Task,Lathe,Mill\nTurn,1,0\nCount,0,1\n")
    assert found.instance.groups == ("Turn", "Count")


@pytest.mark.parametrize("other", ["80 per hour", "80"])
def test_rates_for_one_period_add_up(tmp_path, other):
    found = reading(tmp_path, f"Name,Skills,Rate\nAl,Lathe,10/h\nBo,Mill,{other}\n")
    assert content(found.instance)[2] == [[10], [80]]


def test_rates_for_different_periods_are_a_question(tmp_path):
    with pytest.raises(InputError, match="costs per day and hour"):
        reading(tmp_path, "Name,Skills,Rate\nAl,Lathe,10/h\nBo,Mill,80/day\n")
