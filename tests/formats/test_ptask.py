"""The shift minimisation format."""

import gzip

import pytest

from gscp_tui import InputError, from_dict, load, solve, to_dict
from gscp_tui.formats.sniffing import may_be_instance

TEXT = """# three tasks, two of them at once
Type = 1
Jobs = 3
  0  60
 30  90
 90 1500

Qualifications = 4
 2:  2  0
 1: 1
 1: 2
 0:
"""


@pytest.mark.parametrize(
    "save", [str.encode, lambda text: gzip.compress(text.replace("\n", "\r\n").encode())]
)
def test_tasks_are_groups_and_workers_are_hired(tmp_path, save):
    (path := tmp_path / "day.dat").write_bytes(save(TEXT))
    spans = [("01T00:00", "01T01:00"), ("01T00:30", "01T01:30"), ("01T01:30", "02T01:00")]
    same = {
        "name": "day",
        "resources": [
            {"name": str(j), "skills": list(skills), "hire_cost": 1}
            for j, skills in enumerate(["13", "2", "3", ""], 1)
        ],
        "groups": [
            {"name": str(i), "needs": [str(i)], "start": f"2000-01-{start}", "end": f"2000-01-{end}"}
            for i, (start, end) in enumerate(spans, 1)
        ],
    }
    assert to_dict(load(path)) == to_dict(from_dict(same)) and may_be_instance(path)
    assert solve(load(path), "mip").assignment == {"1": ["1"], "2": ["2"], "3": ["1"]}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Type = 1", "Type = 2", "line 2: only 'Type = 1'"),
        ("Jobs = 3", "Jobs = 4", "line 8: expected the start and the end, in whole minutes, of task 4 of 4"),
        ("Jobs = 3", "Jobs = 2", "line 6: expected 'Qualifications = N'"),
        ("Jobs = 3", "Jobs = 9999999", "groups are past the limit"),
        (" 30  90", " 90  90", "line 5: the end 90 is not after the start 90"),
        (" 1: 1", " 1: 3", "line 10: task 3 is out of the range 0 to 2"),
        (" 1: 1", " 2: 1", "line 10: it lists 1 task, but says 2"),
        (" 1: 1", " 1: x", "line 10: expected 'COUNT: TASK TASK ...' for worker 2 of 4, not '1: x'"),
        (" 0:\n", "", "line 11: the file is cut short"),
        (" 0:\n", " 0:\n 1: 0", "line 13: the file goes on after its 4 workers"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, message):
    (path := tmp_path / "day.dat").write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=message):
        load(path)
