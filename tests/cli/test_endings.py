"""No command writes one format under another's ending."""

import gzip
from pathlib import Path

import pytest

from tests.cli.running import called

CONVERT = ("convert", "sample:two-tours")
GENERATE = ("generate", "--groups", 2)
HISTORY = ("history", "last")


@pytest.fixture(autouse=True)
def a_run(tmp_path, monkeypatch, capsys):
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path / "out")
    assert called(capsys, "solve", "sample:two-tours", "--solver", "additive").code == 0


def test_another_format_s_ending_is_refused(capsys):
    anywhere = ["a.png", "a.PDF", "a.svg.gz", "a.ods", "a.zip", "a.json.bz2", ".png", "a.gz.gz"]
    for command, own in [
        (CONVERT, ["a.csv", "a.xls", "a.hgr"]),
        ((*CONVERT, "--to", "lp"), ["a.json", "a.xlsx", "a.mps", "a.csv"]),
        (GENERATE, ["a.csv"]),
        (HISTORY, ["a.json", "a.tsv", "a.xlsx"]),
        (("export", "last"), ["a.lp"]),
    ]:
        pictures = ("a.png", "a.PDF", "a.svg.gz", ".png") if command == HISTORY else ()
        for name in (each for each in anywhere + own if each not in pictures):
            ended = called(capsys, *command, "-o", name)
            assert (ended.code, ended.err.split(": ")[1]) == (2, name)
    assert not list(Path().iterdir())


def test_a_link_does_not_hide_the_ending(capsys):
    Path("photo.png").write_text("mine")
    Path("a.csv").symlink_to("photo.png")
    assert called(capsys, *HISTORY, "-o", "a.csv", "--force").code == 2
    assert Path("photo.png").read_text() == "mine"


def test_a_name_that_promises_no_format_will_do_and_gz_packs(capsys):
    for command in CONVERT, (*CONVERT, "--to", "lp"), GENERATE, HISTORY:
        printed = called(capsys, *command).out
        for name in "plain", "a.txt", "a.v2", "a.gz":
            assert called(capsys, *command, "-o", name, "--force").code == 0
            data = Path(name).read_bytes()
            assert (gzip.decompress(data) if name == "a.gz" else data).decode() == printed
