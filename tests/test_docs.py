"""The manual is true: its examples run, its links lead somewhere, and its tables match the code."""

import argparse
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import gscp_tui
from gscp_tui.cli.main import COMMANDS
from gscp_tui.formats.samples import sample_paths
from gscp_tui.runs.client.control import stop_all
from gscp_tui.runs.store.index import list_runs
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.studies.control import stop as stop_study
from gscp_tui.studies.store import list_studies
from tests import examples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
WITH_EXAMPLES = [page for page in PAGES if any(examples.blocks(page, "sh", "python"))]
FLAG = re.compile(r"--[a-z]+(?:-[a-z]+)*")


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.fixture
def run_page(tmp_path):
    """Runs a page in an empty folder, and afterwards stops the runs and studies that it left going."""

    def run(page):
        folder = tmp_path / "empty"
        folder.mkdir()
        return subprocess.run(
            [sys.executable, examples.__file__, page],
            cwd=folder,
            env=os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=900,
        )

    yield run
    stop_all(each.run for each in list_runs())
    for study in list_studies():
        stop_study(study, wait=60)


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run(page, run_page):
    done = run_page(page)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("language", "code"),
    [
        ("sh", "false\ntrue"),
        ("sh", "true  # exits 3"),
        ("python", "1 / 0"),
        ("python", "print(1)  # prints 2"),
    ],
)
def test_a_wrong_example_is_caught(language, code, run_page, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```{language}\n{code}\n```\n")
    assert run_page(page).returncode == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    prose = examples.FENCE.sub("", text_of(page))
    for target, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text_of(file))
            assert anchor in {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def test_the_readme_lists_every_page():
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT)}" not in text_of("README.md")] == []


def test_every_public_name_is_documented():
    page = text_of("docs/reference/python-api.md")
    assert [name for name in gscp_tui.__all__ if not re.search(rf"`{name}[`(]", page)] == []


@pytest.mark.parametrize("command", ["dashboard", *COMMANDS])
def test_every_flag_is_in_the_reference(command):
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"gscp_tui.cli.{command}").add_arguments(parser)
    reference = "".join(text_of(page) for page in PAGES if page.parent.name == "reference")
    assert set(FLAG.findall(parser.format_help())) - set(FLAG.findall(reference)) == set()


def test_the_table_of_samples_is_right():
    listed = re.findall(r"(?m)^\| `([\w-]+)` \| (\d+) x (\d+) \|", text_of("docs/reference/formats.md"))
    samples = {path.stem: gscp_tui.load(path) for path in sample_paths()}
    assert sorted(listed) == sorted((name, str(each.m), str(each.n)) for name, each in samples.items())


def test_the_table_of_ga_settings_is_right():
    listed = dict(
        re.findall(r"(?m)^\| `(--[\w-]+)` \| `?([^|`]+)`? \|", text_of("docs/reference/commands.md"))
    )
    common = {"generations", "stall", *(parameter.name for parameter in SOLVERS["additive"].parameters)}
    own = [each for each in SOLVERS["ga"].parameters if each.name not in common and each.default is not None]
    assert [each.parse(listed[each.flag]) for each in own] == [each.default for each in own] != []
