"""Pictures need no backend, and never draw a name as boxes."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from gscp_tui.formats.fonts import spelt
from gscp_tui.formats.pictures import new_axes, rendered
from tests.cli.running import COMMAND, called
from tests.studies.helpers import stored_fixture


@pytest.fixture(autouse=True)
def one_system_font(monkeypatch):
    """It has circled letters, which the default font lacks, and nothing Japanese."""
    with new_axes():
        import matplotlib

    font = Path(matplotlib.get_data_path(), "fonts", "ttf", "STIXGeneral.ttf")
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: [str(font), "/no/such.ttf"])


def test_a_backend_that_is_not_installed_does_not_matter(tmp_path):
    stored_fixture()
    environment = os.environ | {"MPLBACKEND": "not_installed"}
    subprocess.run([*COMMAND, "study", "show", "last", "--out", tmp_path], env=environment, check=True)
    assert (tmp_path / "figure1.png").read_bytes().startswith(b"\x89PNG")


def test_another_font_draws_what_it_has_and_the_rest_is_spelt_out():
    with new_axes() as axes:
        axes.set_xticks([0, 1], ["Ⓐ", "田"])
        drawn = rendered(axes, ["png", "pdf", "svg"], "Ⓑ 山", "")
        assert [label.get_text() for label in axes.get_xticklabels()] == ["Ⓐ", "\\u7530"]
        assert axes.get_title("left") == "Ⓑ \\u5c71"
    assert drawn.no_font == "山田" and b"STIXGeneral" in drawn.files["pdf"]
    assert ">Ⓑ 山</text>" in drawn.files["svg"].decode()
    assert spelt("山" * 40, {"山"}) == "\\u5c71" * 11 + "..."


def test_the_commands_say_which_characters_have_no_font(capsys, tmp_path):
    called(capsys, "solve", "sample:two-tours", "--solver", "additive", "--name", "山")
    assert "no installed font has 山" in called(capsys, "history", "last", "-o", tmp_path / "a.png").err
    assert not called(capsys, "history", "last", "-o", tmp_path / "a.svg").err
    trials = stored_fixture().files.trials
    trials.write_text(trials.read_text().replace('"two-tours"', json.dumps("田")))
    shown = called(capsys, "study", "show", "last", "--out", tmp_path / "out")
    assert "no installed font has 田" in shown.out
