"""What goes into a workbook comes out of it."""

import pytest

from gscp_tui import InputError, Result, from_arrays, load
from gscp_tui.formats import xlsx
from gscp_tui.formats.export import export
from gscp_tui.formats.tables import workbook
from tests.formats import sheets


def exported(folder, skills, resource="Ana", seed=1):
    row = [[1] * len(skills)]
    instance = from_arrays(row, row, [7], resources=[resource], groups=["Dock"], skills=skills)
    result = Result(
        status="feasible", cost=7, solver="ga", seed=seed, seconds=0, assignment={"Dock": [resource]}
    )
    export(instance, result, folder / "plan.xlsx")
    assignment, summary = workbook.parse((folder / "plan.xlsx").read_bytes(), "plan.xlsx")
    return assignment.rows[1:], dict(summary.rows)


@pytest.mark.parametrize("name", ["unit_x0041_", "_x005F_", "_x0041_x0042_", "_x000d_", "_x0416_", "#N/A"])
def test_a_name_that_looks_like_an_escape_comes_back(tmp_path, name):
    assert exported(tmp_path, [name], name)[0] == [["Dock", name, "7", name]]


def test_dropping_a_control_character_makes_no_escape(tmp_path):
    assert exported(tmp_path, ["a\0\ufffe\ud800\tb"], "_x00\x0141_")[0] == [["Dock", "_x0041_", "7", "a b"]]


@pytest.mark.parametrize("stem", ["skill ", "🙂🙂🙂", "_x0041_"])
def test_a_long_list_goes_on_in_further_rows(tmp_path, stem):
    skills = [f"{stem}{k}" for k in range(6000)]
    rows, _ = exported(tmp_path, skills)
    assert [skill for row in rows for skill in row[3].split("; ")] == skills
    assert max(len(row[3].encode("utf-16-le")) // 2 for row in rows) <= 32_767
    assert [row[:3] for row in rows] == [["Dock", "Ana", "7"]] + [["Dock", "Ana", ""]] * (len(rows) - 1)


def test_what_cannot_fit_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"plan\.xlsx: 'aaa.* 32,767 characters"):
        exported(tmp_path, ["s"], "a" * 32_768)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="a sheet holds 1;"):
        patch.setattr(xlsx, "SHEET_ROWS", 1)
        exported(tmp_path, ["s"])
    assert not list(tmp_path.iterdir())
    assert exported(tmp_path, ["s"], "a" * 32_767)[0][0][1] == "a" * 32_767


def test_a_long_seed_keeps_its_digits(tmp_path):
    assert exported(tmp_path, ["s"], seed=2**63 - 1)[1]["seed"] == "9223372036854775807"


@pytest.mark.parametrize(
    ("write", "names"),
    [(sheets.xlsx, ("unit_x0041_", "Ж b")), (sheets.ods, ("unit_x005F_x0041_", "_x0416__x000D_b"))],
)
def test_escapes_are_read_in_xlsx_only(tmp_path, write, names):
    people = [["Name", "Skills", "Cost"], ["unit_x005F_x0041_", "Crane", 1], ["_x0416__x000D_b", "Crane", 2]]
    book = write({"People": people, "Teams": [["Team", "Needs"], ["Dock", "Crane"]]})
    assert load(sheets.write(tmp_path, "book", book)).resources == names
