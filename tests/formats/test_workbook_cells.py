"""What a workbook holds beyond its values, and further sheets."""

import io
import shutil
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

from gscp_tui import InputError, load
from gscp_tui.formats.tables import workbook, workbook_child
from tests.formats.sheets import ods, write, xlsx
from tests.formats.told import told

STAFF = [["Name", "Skills", "Cost", "Notes"], ["Al", "weld, crane", 10, "a"], ["Bo", "weld", 20, "b"]]
TEAMS = [["Team", "Needs"], ["Dock", "crane"], ["Yard", "weld"]]
MEANT = "Al: weld, crane $10 | Bo: weld $20 => Dock: crane | Yard: weld"


def edited(tmp_path, edit, sheets=None):
    book = load_workbook(io.BytesIO(xlsx(sheets or {"Staff": STAFF, "Teams": TEAMS})))
    edit(book)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def patched(data, member, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w") as target:
        assert old.encode() in source.read(member)
        for name in source.namelist():
            text = source.read(name)
            target.writestr(name, text.replace(old.encode(), new.encode(), 1) if name == member else text)
    return out.getvalue()


def test_merged_cells_are_filled_and_titles_of_sections_skipped(tmp_path):
    staff = [["Crew"], STAFF[0], ["Day shift"], STAFF[1], ["Bo", "weld"]]
    teams = [["Team", "Skill", "People"], ["Dock", "crane", 3], [None, "weld"]]

    def merge(book):
        for sheet, ranges in ("Staff", "A1:D1 A3:D3 C4:C5"), ("Teams", "A2:A3 C2:C3"):
            for cells in ranges.split():
                book[sheet].merge_cells(cells)

    instance = load(edited(tmp_path, merge, {"Staff": staff, "Teams": teams}))
    assert told(instance) == "Al: weld, crane $10 | Bo: weld $10 => Dock: crane, weld min_size=3 max_size=3"


@pytest.mark.parametrize("value", ["#DIV/0!", "#N/A", "=A1*2"])
@pytest.mark.parametrize(
    ("sheet", "cell"), [("Staff", "A3"), ("Staff", "C3"), ("Staff", "C1"), ("Teams", "B3")]
)
def test_a_cell_without_a_value_is_refused_where_it_is_used(tmp_path, value, sheet, cell):
    with pytest.raises(InputError) as raised:
        load(edited(tmp_path, lambda book: book[sheet].__setitem__(cell, value)))
    assert f"sheet '{sheet}', cell {cell}" in str(raised.value) and repr(value) in str(raised.value)


def test_it_does_no_harm_elsewhere(tmp_path):
    def spoil(book):
        book["Staff"]["D2"] = "#REF!"
        book["Staff"].append(["Old", "#REF!", "=1/0"])
        book["Staff"].append(["Total", None, "=SUM(C2:C3)"])

    assert told(load(edited(tmp_path, spoil), skip_rows="4")) == MEANT


@pytest.mark.parametrize(("saved", "meant"), [("20", MEANT), ("0", None)])
def test_a_formula_counts_with_its_saved_value_but_not_with_a_placeholder(tmp_path, saved, meant):
    data = xlsx({"Staff": STAFF, "Teams": TEAMS})
    path = write(
        tmp_path,
        "book.xlsx",
        patched(data, "xl/worksheets/sheet1.xml", "<v>20</v>", f"<f>C2*2</f><v>{saved}</v>"),
    )
    if meant:
        assert told(load(path)) == meant
    else:
        with pytest.raises(InputError, match=r"cell C3 .*'=C2\*2'"):
            load(path)


def test_numeric_names_stay_as_shown(tmp_path):
    def show(book):
        for row, form in enumerate(["General", "0.00", "000", "0"], 2):
            book["Staff"].cell(row, 1).number_format = book["Staff"].cell(row, 3).number_format = form

    staff = [STAFF[0][:3], *([number, "weld, crane", number] for number in (1.101, 1.1, 10, 2.5))]
    instance = load(edited(tmp_path, show, {"Staff": staff, "Teams": TEAMS}))
    assert instance.resources == ("1.101", "1.10", "010", "2.5")
    assert instance.costs.items.tolist() == [1.101, 1.1, 10, 2.5]


def test_hidden_rows_are_a_question(tmp_path):
    path = edited(tmp_path, lambda book: setattr(book["Staff"].row_dimensions[3], "hidden", True))
    with pytest.raises(InputError, match=r"hidden: Bo; .*--hidden-rows skip"):
        load(path)
    assert told(load(path, hidden_rows="keep")) == MEANT
    assert load(path, hidden_rows="skip").resources == ("Al",)
    assert not load(path, skip_rows="3").warnings


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_what_is_struck_out_hidden_or_wrong_is_on_the_grid(ending):
    data = (Path(__file__).with_name("fixtures") / f"marks.{ending}").read_bytes()
    old, people = workbook.parse(data, "marks", hidden_sheets=True)
    assert workbook.parse(data, "marks") == [people]
    assert (old.is_hidden_sheet, old.hidden, people.is_hidden_sheet) == (True, {0}, False)
    assert people.struck == {(2, 0), (3, 1)}  # a whole name, and one skill of two
    assert (people.hidden, people.hidden_columns, people.merges) == ({4}, [2], [(3, 3, 4, 3)])
    assert people.faults == {(1, 3): "an error"}  # not the formula that gives empty text
    assert people.transposed().struck == {(0, 2), (1, 3)}


def test_strict_open_xml_is_read_like_the_usual(tmp_path):
    data = edited(tmp_path, lambda book: book["Staff"].row_dimensions.group(3, hidden=True)).read_bytes()
    usual, strict = "schemas.openxmlformats.org/spreadsheetml/2006/", "purl.oclc.org/ooxml/spreadsheetml/"
    assert workbook.parse(patched(data, "xl/worksheets/sheet1.xml", usual, strict), "")[0].hidden == {2}


def test_a_workbook_that_only_calamine_can_read_asks(tmp_path):
    data = xlsx({"Staff": STAFF, "Teams": TEAMS})
    path = write(tmp_path, "book.xlsx", patched(data, "xl/styles.xml", '<family val="2"', '<family val="34"'))
    with pytest.raises(InputError, match="only the values"):
        load(path)
    assert load(path, accept=["values-only"]).resources == load(write(tmp_path, "sound.xlsx", data)).resources


def test_the_same_holds_in_ods(tmp_path):
    def with_change(old, new, teams=TEAMS):
        return write(
            tmp_path, "book.ods", patched(ods({"Staff": STAFF, "Teams": teams}), "content.xml", old, new)
        )

    row, cell = (
        '<table:table-row table:number-rows-repeated="1">'
        '<table:table-cell office:value-type="string"><text:p>Bo',
        'office:value-type="string"><text:p>crane',
    )
    with pytest.raises(InputError, match="hidden: Bo"):
        load(with_change(row, row.replace("row ", 'row table:visibility="collapse" ')))
    merged = with_change(cell, 'table:number-rows-spanned="2" ' + cell, [*TEAMS[:2], ["Yard"]])
    assert told(load(merged)).endswith("Dock: crane | Yard: crane")
    with pytest.raises(InputError, match=r"cell B2 .*'=\[.A1\]', which is a formula"):
        load(with_change(cell + "</text:p>", 'table:formula="of:=[.A1]">'))


def test_further_sheets_give_costs_and_ties_or_a_question(tmp_path):
    sheets = {
        "Staff": [row[:2] for row in STAFF],
        "Rates": [[None, "Dock", "Yard"], ["Al", 5, 6], ["Bo", 7, 8]],
        "Teams": TEAMS,
        "Conflicts": [["Person A", "Person B"], ["Al", "Bo"]],
        "Leave": [["Who", "From"], ["Al", "2031-01-01"]],
    }
    path = write(tmp_path, "book.xlsx", xlsx(sheets))
    with pytest.raises(InputError, match="--other-sheet Leave=away"):
        load(path)
    instance = load(path, other_sheets={"Leave": "ignore"})
    assert told(instance) == "Al: weld, crane $5/6 | Bo: weld $7/8 => Dock: crane | Yard: weld apart=Al+Bo"
    instance = load(path, other_sheets={"Leave": "away"})
    assert instance.resources == ("Bo",) and instance.warnings[0].endswith("left out as away: Al")


def test_a_matrix_that_is_not_called_costs_is_a_question(tmp_path):
    sheets = {"Staff": STAFF, "Teams": TEAMS, "Distance": [["Name", "Dock", "Yard"], ["Al", 5, 6]]}
    path = write(tmp_path, "book.xlsx", xlsx(sheets))
    with pytest.raises(InputError, match="--costs-sheet Distance or --other-sheet Distance=ignore"):
        load(path)
    assert told(load(path, other_sheets={"Distance": "ignore"})) == MEANT
    assert told(load(path, costs_sheet="distance")) == MEANT.replace("$10", "$5/6")


def test_no_call_of_the_library_is_deprecated(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONWARNINGS", "error::DeprecationWarning")
    assert told(load(write(tmp_path, "book.xlsx", xlsx({"Staff": STAFF, "Teams": TEAMS})))) == MEANT
    assert load(Path(__file__).with_name("fixtures") / "two-sheets.ods").groups == ("Dock",)


def test_members_named_with_backslashes_are_read(tmp_path):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(
            edited(tmp_path, lambda book: book["Staff"].row_dimensions.group(3, hidden=True))
        ) as source,
        zipfile.ZipFile(out, "w") as target,
    ):
        for name in source.namelist():
            target.writestr(name.replace("/", "\\"), source.read(name))
    instance = load(write(tmp_path, "slanted.xlsx", out.getvalue()), hidden_rows="skip")
    assert instance.resources == ("Al",)


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('load_merged_cells=kind != "ods"', "load_merged_cells=False", "MergedCellsNotLoaded"),
        ("sheet.formats", "sheet.memory", "AttributeError"),
    ],
)
def test_a_fault_of_the_reader_is_not_blamed_on_the_file(tmp_path, monkeypatch, right, wrong, cause):
    script = Path(workbook_child.__file__)
    shutil.copy(script.with_name("workbook_xlsx.py"), tmp_path)
    faulty = write(tmp_path, script.name, script.read_text().replace(right, wrong))
    monkeypatch.setattr(workbook_child, "__file__", str(faulty))
    with pytest.raises(InputError, match=f"internal error.*{cause}.*may well be sound"):
        load(write(tmp_path, "book.xlsx", xlsx({"Staff": STAFF, "Teams": TEAMS})))


@pytest.mark.parametrize(
    ("pack", "member", "tag"),
    [(xlsx, "xl/worksheets/sheet1.xml", "</row>"), (ods, "content.xml", "</table:table>")],
)
def test_broken_xml_is_damage(tmp_path, pack, member, tag):
    with pytest.raises(InputError, match="damaged"):
        load(write(tmp_path, "book", patched(pack({"Staff": STAFF, "Teams": TEAMS}), member, tag, "<!")))
