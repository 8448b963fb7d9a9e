import json
import shutil
import stat

import pytest

from gscp_tui.errors import InputError
from gscp_tui.formats.writing import save
from gscp_tui.model.generator.generate import generate
from gscp_tui.runs.store.arrays import read_instance
from gscp_tui.studies import control, runner
from gscp_tui.studies.store import STUDIES, Study, find_study, list_studies
from tests.studies.helpers import stored_fixture, stored_lines

ON_FILES = 'files = ["data", "more/*.json", "sample:two-tours"]\n[[solver]]\nname = "ga"\n'


@pytest.fixture
def plan(tmp_path):
    for seed, name in enumerate(["data/a.json", "data/b.json", "more/a.json"]):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        save(generate(2, 6, seed=seed), tmp_path / name)
    (tmp_path / "data" / "notes.md").write_text("not an instance")
    (tmp_path / "plan.toml").write_text(ON_FILES, encoding="utf-16")
    return tmp_path / "plan.toml"


def test_a_study_in_the_first_format_opens_and_resumes(no_pictures):
    study = stored_fixture()
    assert (study.info.name, study.progress().state) == ("two tours", "interrupted")
    assert [(p.x, p.value, p.trials) for p in study.recent_figures()[0].points] == [(2, None, 2), (8, 280, 2)]
    assert runner.work(study, control.claim(study)).state == "finished"
    assert [line["seed"] for line in stored_lines(study)] == [1, 1, 1, 2, 2, 3, 3]
    assert study.recent_figures() == study.figures()


@pytest.mark.parametrize(
    ("change", "message"), [({"format": "gscp-study/4"}, "a newer gscp-tui"), ({"trials": "7"}, "damaged")]
)
def test_a_newer_or_damaged_study_gets_a_clear_message_and_spoils_no_list(change, message):
    study = stored_fixture()
    study.files.info.write_text(json.dumps(json.loads(study.files.info.read_text()) | change))
    assert list_studies() == []
    with pytest.raises(InputError, match=message):
        _ = find_study("k9").info


def test_damaged_lines_cost_only_their_own_trials():
    study = stored_fixture()
    lines = study.files.trials.read_bytes().splitlines(keepends=True)
    study.files.trials.write_bytes(b"".join([*lines[:2], b"\0\0\n", b'{"trial": 3}\n', *lines[3:], lines[4]]))
    assert len(study.records()) == 4


def test_files_are_found_from_the_plan_and_copied_privately(plan):
    study = control.study_for(str(plan))
    (plan.parent / "data" / "b.json").unlink()
    copies = dict(study.info.files["main"])
    assert list(copies) == [
        str(plan.parent / "data/a.json"),
        "b",
        str(plan.parent / "more/a.json"),
        "two-tours",
    ]
    assert read_instance(study.files.instances / copies["b"]).name == generate(2, 6, seed=1).name
    assert stat.S_IMODE(study.path.stat().st_mode) == 0o700


def test_a_study_is_continued_only_while_its_plan_and_instances_are_the_same(plan):
    first = control.study_for(str(plan))
    assert control.study_for(str(plan)).id == first.id
    assert control.study_for(str(plan), out=plan.parent / "out").id != first.id
    save(generate(2, 6, seed=9), plan.parent / "data" / "b.json", overwrite=True)
    assert control.study_for(str(plan)).id != first.id


def test_a_bad_instance_is_named_and_leaves_no_study(plan):
    (plan.parent / "data" / "b.json").write_text('{"format": ')
    with pytest.raises(InputError, match=r"b\.json: line 1"):
        control.study_for(str(plan))
    assert list(STUDIES.path.iterdir()) == []


def test_a_resume_runs_failed_trials_again(no_pictures):
    study = stored_fixture()
    *kept, last = stored_lines(study)
    died = last | {"status": "failed", "error": "every worker that tried it died"}
    study.files.trials.write_text("".join(json.dumps(line) + "\n" for line in [*kept, died]))
    progress = runner.work(study, control.claim(study))
    assert (progress.state, progress.done, progress.failed) == ("finished", 7, 0)
    assert [study.records()[last["trial"]][name] for name in ("status", "cost")] == [
        last["status"],
        last["cost"],
    ]


def test_a_study_from_elsewhere_joins_no_cluster_of_its_own_accord(tmp_path):
    study = control.create('files = ["sample:two-tours"]\n[[solver]]\nname = "auto"', name="s", base=tmp_path)
    for scheduler in ("tcp://127.0.0.1:1", None):
        control.claim(study, scheduler=scheduler).release()
    copy = Study(shutil.copytree(study.path, study.path.with_name("copy22")))
    with pytest.raises(InputError, match="with --scheduler or --jobs"):
        control.claim(copy)
    control.claim(copy, jobs=1).release()
    assert (study.info.scheduler, copy.info.scheduler) == ("tcp://127.0.0.1:1", None)
