"""Plans are handed out, edited by hand and checked."""

import json
import zipfile

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font

from gscp_tui import InputError, Result, from_dict, solve
from gscp_tui.formats.claim import read_claims, read_plan
from gscp_tui.formats.export import clipboard_text, export
from gscp_tui.model.claims import table_mistakes
from tests.cli.running import called
from tests.rules_oracle import ruled_instance

WEEK = {
    "format": "gscp/2",
    "name": "Week 12",
    "resources": [
        {"name": "Zoe", "skills": ["weld"], "cost": 1101},
        {"name": "Émile", "skills": ["crane"], "cost": 1202.5},
        {"name": "Boris", "skills": ["weld"], "cost": 1303, "forbid": ["Dock"]},
        {"name": "Chen", "skills": ["weld", "crane"], "cost": 4404},
    ],
    "groups": [
        {"name": "Dock", "needs": ["weld", "crane"]},
        {"name": "Yard", "needs": ["weld"]},
        {"name": "Pier", "needs": ["aid"], "skip_cost": 7000},
    ],
}
TEAMS = {"Dock": ["Zoe", "Émile"], "Yard": ["Boris"], "Pier": []}


def result_of(teams, **more):
    return Result(status="feasible", solver="mip", seed=0, seconds=0, assignment=teams, **more)


def placed(teams):
    return sorted((group, name) for group, team in teams.items() for name in team)


@pytest.fixture
def check(capsys, tmp_path):
    """Exports the week's run, edits the file and checks it."""
    week = tmp_path / "week.json"
    week.write_text(json.dumps(WEEK))
    assert called(capsys, "solve", week, "--solver", "mip").code == 0

    def checked(name, edit):
        path = tmp_path / name
        assert called(capsys, "export", "last", "-o", path, *["--handout"] * ("handout" in name)).code == 0
        if name.endswith(".xlsx"):
            edit(book := load_workbook(path))
            book.save(path)
        else:
            path.write_text(edit(path.read_text("utf-8")), "utf-8")
        return called(capsys, "check", week, path)

    return checked


def swap(old, new, *sheets):
    def edit(book):
        for sheet in [book[name] for name in sheets] or book:
            for cell in (cell for row in sheet for cell in row if cell.value == old):
                cell.value = new

    return edit


def test_a_handout_has_both_views_and_nothing_private(tmp_path):
    result = result_of(TEAMS, cost=10606.5, run="k7m2qd", warnings=["/home/me/staff.csv: Tom is away"])
    export(from_dict(WEEK), result, path := tmp_path / "handout.xlsx", handout=True)
    groups, people = load_workbook(path)
    assert list(groups.values) == [
        ("Week 12", None, None, None),
        ("Plan k7m2qd", None, None, None),
        ("Group", "Person", "Covers", "Note"),
        ("Dock", "Émile", "crane", None),
        ("Dock", "Zoe", "weld", None),
        ("Yard", "Boris", "weld", None),
        ("Pier", None, None, "not staffed"),
    ]
    assert [row[:2] for row in people.values][3:] == [("Boris", "Yard"), ("Émile", "Dock"), ("Zoe", "Dock")]
    assert people.print_title_rows == "$1:$3" and people.sheet_properties.pageSetUpPr.fitToPage
    with zipfile.ZipFile(path) as archive:
        everything = "".join(archive.read(name).decode() for name in archive.namelist())
    assert not [word for word in ("1101", "10606", "Tom ", "/home", "Chen") if word in everything]


@pytest.mark.parametrize("flags", [[], ["-o", "handout.csv"]])
def test_a_handout_must_be_a_workbook(check, capsys, flags):
    code, out, err = called(capsys, "export", "last", "--handout", *flags)
    assert (code, out) == (2, "") and ".xlsx" in err


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx", "handout.xlsx"])
def test_every_export_passes_as_it_is(check, name):
    code, out, _ = check(name, lambda same: same)
    assert code == 0 and out.splitlines()[:-1] == ["valid: a cover of cost 10606.5, with 1 group skipped"]


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx", "handout.xlsx"])
def test_an_edit_is_priced(check, name):
    edit = swap("Boris", " chen") if name.endswith("xlsx") else lambda text: text.replace("Boris", "Chen")
    code, out, _ = check(name, edit)
    assert code == (name == "plan.json")  # which now states a wrong cost
    assert "10606.5 -> 13707.5 (+3101)" in out
    assert ("Boris leaves Yard\n  Chen joins Yard" in out) == (name != "plan.csv")


def test_all_that_edits_break_is_told(check):
    rows = "Plan for Monday\n\nresource;group\nBoris;Dock\nZoe, Chen;Dock\nChen;Pier\nEmile;Yard\n"
    code, out, _ = check("plan.csv", lambda _: rows)
    assert code == 1 and out.splitlines() == [
        "invalid: group 'Yard': the instance has no resource 'Emile'; is it 'Émile'?",
        "invalid: 'Chen' is used twice, in 'Dock' and 'Pier', but may be in only 1 group",
        "invalid: 'Boris' may not go to 'Dock'",
        "invalid: 'Yard' lacks 1 of 1 with weld",
        "invalid: 'Pier' lacks 1 of 1 with aid",
        "cost: unknown while a placement is not allowed",
    ]


def test_sheets_that_disagree_are_no_plan(check, tmp_path):
    code, out, _ = check("handout.xlsx", swap("Boris", "Chen", "By group"))
    assert (
        code == 1 and "'Chen' is in 'Yard' on sheet 'By group', but in no group on sheet 'By person'" in out
    )
    assert "sheet 'By group':\n  valid: a cover of cost 13707.5" in out
    assert "sheet 'By person':\n  valid: a cover of cost 10606.5" in out
    with pytest.raises(InputError, match="the sheets disagree"):
        read_plan(tmp_path / "handout.xlsx")


def test_a_row_that_is_struck_out_does_not_count(check):
    code, out, _ = check(
        "plan.xlsx", lambda book: setattr(book["Assignment"]["B4"], "font", Font(strike=True))
    )
    assert code == 1 and "row 4 is struck out" in out and "'Yard' lacks" in out and "(-1303)" in out


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (swap("Yard", None, "By group"), "sheet 'By group', row 6: 'Boris' has no group"),
        (swap("Person", "Who", "By person"), "sheet 'By person': expected a row with the headings"),
    ],
)
def test_what_cannot_be_read_is_bad_input(check, edit, message):
    code, _, err = check("handout.xlsx", edit)
    assert code == 2 and message in err


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "handout.xlsx"])
def test_odd_names_come_back(tmp_path, name):
    names = ["=1+1", "-x", "007", "a, b", "_x0041_", "two\nlines", "#N/A", "Group", "al", "Al", "n/a", "-"]
    skills = [f"skill {k:060}" for k in range(600)]  # more than a cell holds
    resources = [{"name": each, "skills": skills[: 600 if each == "007" else 1]} for each in names]
    instance = from_dict({"resources": resources, "groups": [{"name": "@home", "needs": skills}]})
    export(instance, result_of({"@home": names}), tmp_path / name, handout="handout" in name)
    assert placed(read_plan(tmp_path / name, instance)) == placed({"@home": names})


def test_names_that_the_instance_lacks_are_kept(tmp_path):
    (tmp_path / "plan.csv").write_text("group,resource\ndock,ZOE\nQuay,'=Tom\n")
    assert read_plan(tmp_path / "plan.csv", from_dict(WEEK)) == {"Dock": ["Zoe"], "Quay": ["=Tom"]}


def test_of_alternatives_the_first_is_the_plan(tmp_path):
    rows = "alternative,group,resource\n10,Yard,Chen\n2,Yard,Zoe\n1,Yard,Boris\n"
    (tmp_path / "plan.csv").write_text(rows)
    assert read_plan(tmp_path / "plan.csv") == {"Yard": ["Boris"]}
    assert [each.label for each in read_claims(tmp_path / "plan.csv")][1:] == [
        "alternative 2",
        "alternative 10",
    ]


def test_a_partial_plan_may_lack_only_what_it_says(tmp_path):
    partial = 0
    for seed in range(40):
        result = solve(instance := ruled_instance(seed), "mip", partial=True)
        if result.assignment is None:
            continue
        if seed % 5:
            (tmp_path / "plan").write_text(clipboard_text(instance, result))
        else:
            export(instance, result, tmp_path / "plan.xlsx", overwrite=True, handout=True)
            (tmp_path / "plan.xlsx").replace(tmp_path / "plan")
        for claim in read_claims(tmp_path / "plan", instance):
            assert placed(claim.teams) == placed(result.assignment), seed
            assert not list(table_mistakes(instance, claim.teams, claim.roles, claim.gaps)), seed
            assert any(table_mistakes(instance, claim.teams, claim.roles, {})) == bool(result.uncovered), seed
        partial += bool(result.uncovered)
    assert partial > 3
