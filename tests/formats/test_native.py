import gzip
import io
import json
import subprocess
import sys
from math import inf
from pathlib import Path

import pytest

from gscp_tui import InputError, load, save
from gscp_tui.formats.reading import files_in, read
from gscp_tui.formats.samples import sample_paths
from gscp_tui.model import edits
from tests.formats.sheets import content, write
from tests.oracle import build, small_instance

FIXTURE = Path(__file__).parent / "fixtures" / "gscp-1.json"
TEXT = FIXTURE.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("other", "shown"),
    [
        ("CAFÉ", "'Café' and 'CAFÉ'"),
        (" Café ", "'Café' and ' Café '"),
        ("Café.", "'Café' and 'Café.'"),
        ("Cafe\u0301", r"'Caf\xe9' and 'Cafe\u0301'"),
        ("Cafés", None),
    ],
)
def test_skills_that_look_alike_stay_apart_with_a_warning(tmp_path, other, shown):
    resources = [{"name": "Ana", "skills": ["Café"]}, {"name": "Boris", "skills": [other]}]
    path = tmp_path / "alike.json"
    path.write_text(json.dumps({"format": "gscp/1", "resources": resources, "groups": []}))
    reading = read(path)
    assert reading.instance.skills == ("Café", other)
    warning = f"warning: {shown} count as two skills; spell them alike if they are one"
    assert reading.account == ([warning] if shown else [])


def test_version_1_opens():
    instance = load(FIXTURE)
    assert (instance.name, instance.pins.tolist()) == ("Night shift", [0, 0, 1, 0])
    assert content(instance) == (
        {"Zoë": {"weld", "aid"}, "Ravi": {"weld"}, "Mei": {"crane", "aid"}, "Trainee": set()},
        {"Dock": {"weld", "crane"}, "Yard": {"aid"}},
        [[12.5], [9, inf], [20], [1]],
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_windows_editors_and_gzip_change_nothing(tmp_path, encoding):
    data = TEXT.replace("\n", "\r\n").encode(encoding)
    for packed in data, gzip.compress(data):
        assert content(load(write(tmp_path, "file", packed))) == content(load(FIXTURE))


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode())))
    assert load("-").n == 4


def test_samples_load_by_name():
    name = sample_paths()[0].stem
    assert content(load(f"sample:{name}")) == content(load(sample_paths()[0]))
    with pytest.raises(InputError, match=f"did you mean '{name}'"):
        load(f"sample:{name}x")


def test_what_is_saved_loads_the_same(tmp_path):
    path = tmp_path / "saved.json.gz"
    for seed in range(60):
        instance = small_instance(seed)
        save(instance, path, overwrite=True)
        assert content(load(path))[:2] == content(instance)[:2]
        assert load(path).pins.tolist() == instance.pins.tolist()
        assert content(load(path))[2] == content(instance)[2]
    save(edits.left_out(build([[0]], [[0], []], [5]), "r0"), path, overwrite=True)
    assert content(load(path))[2] == [[inf, inf]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gscp/1", "gscp/4", "newer than gscp/3; upgrade"),
        ('"format": "gscp/1",', "", '"format": "gscp/1" is missing'),
        ('"cost": 12.5', '"cots": 12.5', "resource 'Zoë': unknown key 'cots'; did you mean 'cost'"),
        ('"cost": 12.5', '"cost": 1, "cost": 2', "'cost' appears twice"),
        *(
            ("12.5", bad, "resource 'Zoë': the cost")
            for bad in ("-1", "NaN", "Infinity", "1e999", "1e13", "true")
        ),
        *(("12.5", bad, "resource 'Zoë': the cost") for bad in ('"12"', "null", "9" * 400)),
        ("12.5", "9" * 5000, "thousands of digits"),
        ("[9, null]", "[9, NaN]", "resource 'Ravi', group 'Yard': the cost"),
        ("[9, null]", "[9]", "1 cost for 2 groups"),
        ('"Ravi"', '"Mei"', "resource 3: resource 2 is named 'Mei' too"),
        ('"Ravi"', '"\\ud800"', "no character"),
        ('"pin": "Dock"', '"pin": "Dok"', "did you mean 'Dock'"),
        ('"cost": 20', '"cost": [null, 1]', "pinned to 'Dock', but that pair is forbidden"),
        ('["aid"]', '"aid"', "group 'Yard': needs must be a list"),
        ("  ]\n}", "", "cut short"),
        ('"Night shift",', '"Night shift"', "line 4, column 3: not valid JSON"),
        ('"Night shift"', "[" * 5000, "nested past the limit"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        load(write(tmp_path, "bad.json", TEXT.replace(old, new)))


def test_files_that_cannot_be_read(tmp_path):
    for path, message in (
        (tmp_path / "absent", "no such file"),
        (tmp_path, "a folder"),
        (write(tmp_path, "empty", " \n"), "is empty"),
        (write(tmp_path, "cut", gzip.compress(TEXT.encode())[:-20]), "gzip data is damaged"),
        (write(tmp_path, "prose", "Dear all\n"), "none of the known formats"),
    ):
        with pytest.raises(InputError, match=message):
            load(path)


def test_a_folder_lists_only_likely_instances(tmp_path):
    with pytest.raises(InputError, match="holds no instance files"):
        files_in(tmp_path)
    paths = [write(tmp_path, name, "") for name in ("a.JSON", "b.xlsx", "~$b.xlsx", ".c.json", "d.png")]
    assert files_in(tmp_path) == paths[:2]


def test_importing_the_package_loads_nothing_heavy():
    heavy = "{'numba', 'textual', 'openpyxl', 'highspy', 'python_calamine'}"
    script = f"import sys, gscp_tui; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
