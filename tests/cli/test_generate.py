import json

from gscp_tui import load
from gscp_tui.formats.writing import dumps
from gscp_tui.model.generator.generate import generate
from tests.cli.running import called


def test_the_file_is_the_instance_that_the_flags_describe(capsys, tmp_path):
    flags = "--groups 3 --resources 9 --skills 4 --seed 7 --kind unit --feasible"
    code, out, _ = called(capsys, "generate", *flags.split(), "-o", tmp_path / "a.json")
    assert (code, out) == (0, "")
    assert dumps(load(tmp_path / "a.json")) == dumps(
        generate(3, 9, skills=4, seed=7, kind="unit", feasible=True)
    )


def test_without_a_file_it_writes_to_standard_output(capsys):
    assert len(json.loads(called(capsys, "generate", "--groups", 2).out)["groups"]) == 2


def test_an_existing_file_is_replaced_only_on_request(capsys, tmp_path):
    path = tmp_path / "a.json"
    path.write_text("mine")
    code, _, err = called(capsys, "generate", "-o", path)
    assert (code, path.read_text()) == (2, "mine") and "--force" in err
    assert called(capsys, "generate", "-o", path, "--force").code == 0
    assert load(path).m == 10


def test_a_draw_with_no_cover_is_pointed_out(capsys):
    assert "--feasible" in called(capsys, "generate", "--groups", 20, "--resources", 2).err


def test_a_bad_value_names_its_flag(capsys):
    code, _, err = called(capsys, "generate", "--groups", 0)
    assert code == 2 and "--groups: expected a whole number from 1" in err
