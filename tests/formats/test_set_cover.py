import pytest

from gscp_tui import InputError, load
from tests.formats.sheets import content, write

SCP = "3 4\n5 6 7 8\n2 1 2\n2 2 3\n3 1 3 4\n"
RAIL = "3 4\n5 2 1 3\n6 2 1 2\n7 2 2 3\n8 1 3\n"
STEINER = "4 2\n1 2 3\n2 3 4\n"
PACE = "c a comment\np hs 4 3\n1 2\nc another\n2 3 \n\n1 3 4"
HAS = {"1": {"1", "3"}, "2": {"1", "2"}, "3": {"2", "3"}, "4": {"3"}}


@pytest.mark.parametrize("text", [SCP, RAIL, " ".join(SCP.split()), "\n".join(RAIL.split()), SCP + "\x1a"])
@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_scp_and_rail_are_told_apart_by_content(tmp_path, text, encoding):
    instance = load(write(tmp_path, "rail.txt", text.replace("\n", "\r\n").encode(encoding)))
    assert content(instance) == (HAS, {"1": {"1", "2", "3"}}, [[5], [6], [7], [8]])


def test_steiner_and_pace_files_have_unit_costs(tmp_path):
    assert content(load(write(tmp_path, "a", PACE)))[::2] == (HAS, [[1]] * 4)
    triples = {"1": {"1"}, "2": {"1", "2"}, "3": {"1", "2"}, "4": {"2"}}
    assert content(load(write(tmp_path, "b", STEINER)))[::2] == (triples, [[1]] * 4)


def test_numbers_that_fit_two_layouts_are_not_guessed_at(tmp_path):
    path = write(tmp_path, "both", "2 2 3 1 1 1 1 1")
    with pytest.raises(InputError, match="fit the layouts scp and rail"):
        load(path)
    assert content(load(path, input_format="rail"))[2] == [[3], [1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SCP[:-4], "line 5: the file is cut short in row 3 of 3"),
        (SCP[:8], "cut short after 2 of 4 costs"),
        (RAIL[:-6], "cut short in column 4 of 4 .read as OR-Library rail"),
        (SCP.replace("3 4", "4 3", 1), "is it transposed. It reads as .* with the header .3 4."),
        (RAIL.replace("3 4", "4 3", 1), "is it transposed. It reads as .* with the header .3 4."),
        (SCP.replace("2 2 3", "2 2 9"), "line 4: row 2 names column 9, out of the range 1 to 4"),
        (SCP.replace("2 2 3", "2 0 3"), "line 4: row 2 names column 0"),
        (SCP.replace("6", "-6"), "line 2: the cost -6 of column 2"),
        (SCP.replace("6", "nan"), "line 2: expected a number, not 'nan'"),
        (SCP.replace("6", "1e999"), "line 2: the cost inf"),
        (SCP + "1\n", "line 6: numbers are left over"),
        ("3 1000000000000\n1 2 3", "line 1: the header promises too much: 1,000,000,000,000 resources"),
        (STEINER.replace("2 3 4", "2 3 5"), "line 3: row 2 names column 5"),
        (PACE.replace("1 3 4", "1 3 5"), "line 7: column 5 is out of the range"),
        (PACE[:-5], "cut short after 2 of 3 rows"),
        (PACE + "\n1", "line 8: there are 4 rows"),
        ("p hs 1000000000000 1\n1", "promises too much"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"bad.txt: .*{message}"):
        load(write(tmp_path, "bad.txt", text))
