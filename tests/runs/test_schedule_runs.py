"""Runs and studies of ``gscp/3`` instances."""

import copy
import json
import shutil
from pathlib import Path

import pytest

from gscp_tui import from_dict, load, solve, to_dict
from gscp_tui.jobs.storage import read_json
from gscp_tui.runs.store.arrays import digest, read_arrays, read_instance, write_instance
from gscp_tui.runs.store.content import content_digest
from gscp_tui.runs.store.index import find_run
from gscp_tui.studies import control, perform
from gscp_tui.studies.store import Study
from tests.runs.live import log_of
from tests.schedule_oracle import schedule

TESTS = Path(__file__).parents[1]
HARBOUR = TESTS / "formats/fixtures/gscp-3.json"
OPTIMUM = pytest.approx(930 + 5 / 6)


def test_a_stored_run_keeps_every_rule_and_resumes(home, resume_here):
    run = find_run(shutil.copytree(TESTS / "runs/fixtures/schedule-3", home / "runs/harbour").name)
    instance, result = load(HARBOUR), run.result()
    assert to_dict(run.instance()) == to_dict(instance)
    assert (digest(instance), content_digest(instance)) == (run.info().digest, run.info().content)
    assert (result.status, result.hours["Dana"], result.costs["empty_places"]) == ("feasible", 11.5, 45)
    assert resume_here(run, more=600).state == "finished" and "damaged" not in log_of(run)
    assert (run.result().status, run.result().cost) == ("optimal", OPTIMUM)
    assert read_json(run.files.info)["format"] == "gscp-run/3"


@pytest.mark.parametrize(("file", "version"), [(HARBOUR, 3), (HARBOUR.with_name("gscp-2.json"), 2)])
def test_only_new_rules_shut_out_an_earlier_release(file, version):
    run = find_run(solve(load(file), "mip", store=True).run)
    assert read_json(run.files.info)["format"] == f"gscp-run/{version}"
    assert ("names" in read_arrays(run.files.instance)) == (version == 2)
    plan = f'files = ["{file.name}"]\n[[solver]]\nname = "mip"\n'
    study = control.create(plan, name="one", base=file.parent)
    assert read_json(study.files.info)["format"] == f"gscp-study/{version}"


def test_a_stored_study_keeps_every_rule():
    study = Study(TESTS / "studies/fixtures/version3")
    [[_, name]] = study.info.files[study.plan.experiments[0].name]
    assert to_dict(read_instance(study.files.instances / name)) == to_dict(load(HARBOUR))
    assert perform.perform({"solver": "mip", "given": {}}, study.files.instances / name)["cost"] == OPTIMUM


def test_any_mix_of_rules_is_stored(tmp_path):
    for seed in range(60):
        write_instance(tmp_path / "copy", instance := from_dict(schedule(seed)))
        assert to_dict(read_instance(tmp_path / "copy")) == to_dict(instance), seed


@pytest.mark.parametrize("of", [digest, content_digest])
def test_a_digest_covers_each_new_key(of):
    edits = {
        '"rest": 10': '"rest": 11',
        '"max_hours": 16': '"max_daily_hours": 16',
        '"max_daily_hours": 8': '"max_daily_hours": 9',
        '"min_hours": 2': '"min_hours": 3',
        '"hourly_cost": 40': '"hourly_cost": 41',
        '"hire_cost": 60': '"hire_cost": 61',
        '"target_hours": 6': '"target_hours": 7',
        '"overtime_cost": 30': '"overtime_cost": 31',
        '"undertime_cost": 7': '"undertime_cost": 8',
        '"hours": 5.5': '"hours": 5',
        "T12:00": "T12:01",
        "T06:00": "T06:01",
        "T09:20": "T09:21",
        '"also": ["radio"]': '"also": ["radar"]',
        '["radio"]}, {"skill": "towing"': '{"radio": 2}}, {"skill": "towing"',
        '"total": 6': '"total": 5',
        '"max": 0': '"max": 1',
        '"count": "all"': '"count": 1',
        '"penalty": 45': '"penalty": 46',
    }
    texts = [HARBOUR.read_text(), *(HARBOUR.read_text().replace(*edit) for edit in edits.items())]
    assert len({of(from_dict(json.loads(text))) for text in texts}) == len(texts)


def test_the_order_of_needs_and_absences_is_no_content():
    for seed in range(60):
        turned = copy.deepcopy(document := schedule(seed))
        for entry in (*turned["groups"], *turned["resources"]):
            entry.get("needs", entry.get("away", [])).reverse()
        assert content_digest(from_dict(turned)) == content_digest(from_dict(document)), seed
