"""Runs of instances with rules or sparse costs. ``fixtures/rules-2`` has two, each beside its instance."""

import shutil
from pathlib import Path

import pytest

from gscp_tui import InputError, from_dict, load, to_dict
from gscp_tui.formats.export import clipboard_text
from gscp_tui.jobs.storage import read_json, write_json
from gscp_tui.runs.client import control
from gscp_tui.runs.store.arrays import digest, read_instance, write_instance
from gscp_tui.runs.store.index import find_run, list_runs
from gscp_tui.runs.worker import loop
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.runs.worker.recovery import Recovered
from gscp_tui.runs.worker.reporter import Reporter
from gscp_tui.solvers.compiling.background import WAIT_VARIABLE
from gscp_tui.solvers.search import Search
from gscp_tui.solvers.settings import Settings
from tests.rules_oracle import Judge, ruled_instance
from tests.runs.live import log_of

FIXTURES = Path(__file__).parent / "fixtures" / "rules-2"
START = {"Dock": ["Ana", "Boris"], "Yard": ["Ana", "Chen", "Emil"], "Pier": []}
OUTCOMES = (["Pier"], {"Yard": {"Ana": "weld", "Chen": "crane"}})


@pytest.fixture
def stored(home):
    return lambda name: find_run(shutil.copytree(FIXTURES / name, home / "runs" / name).name)


def test_every_rule_is_stored(stored):
    run, instance = stored("mip"), load(FIXTURES / "mip.json")
    assert to_dict(run.instance()) == to_dict(instance) and digest(instance) == run.info().digest
    result = run.result()
    assert (result.status, result.cost, result.assignment) == ("feasible", 881, START)
    assert (result.skipped, result.roles) == OUTCOMES and instance.named(run.start_cover()) == START
    assert clipboard_text(run.instance(), result).count("\tAna\t") == 2


def test_a_resume_goes_on_from_a_cover_with_roles_to_the_optimum(stored, resume_here):
    run = stored("mip")
    assert resume_here(run, more=600).state == "finished" and "damaged" not in log_of(run)
    assert (run.result().status, run.result().cost) == ("optimal", Judge(run.instance()).best()[1])


def test_levels_and_sparse_costs_resume(stored, resume_here):
    run, instance = stored("ga"), load(FIXTURES / "ga.json")
    assert to_dict(run.instance()) == to_dict(instance) and run.instance().costs.is_sparse
    before = run.result().cost
    assert resume_here(run, generations=200).steps == 200 and run.result().cost <= before
    assert "damaged" not in log_of(run)


def test_roles_and_skips_survive_a_damaged_result_file(stored):
    run = stored("mip")
    write_json(run.files.result, read_json(run.files.result) | {"skipped": [], "roles": {"Quay": 1}})
    assert (run.result().skipped, run.result().roles) == OUTCOMES
    run.files.result.unlink()
    assert (run.result().assignment, (run.result().skipped, run.result().roles)) == (START, OUTCOMES)


def test_another_run_starts_from_its_cover_unless_the_solver_refuses(stored):
    run = stored("mip")
    outcome = solve_stored(run.instance(), Settings("mip", {"target": 881}), start_from=run.id)
    assert outcome.result.assignment == START
    with pytest.raises(InputError, match="additive does not take the rules count, "):
        control.again(run, settings=Settings("additive", {}))
    assert len(list_runs()) == 2


def test_workers_compile_the_variant_for_the_instance(stored, resume_here, monkeypatch):
    instance, loaded, phases = stored("mip").instance(), [], []
    monkeypatch.setattr(loop, "is_at_hand", lambda variant: False)
    monkeypatch.setenv(WAIT_VARIABLE, "1")
    monkeypatch.setattr(loop, "load_compiled", loaded.append)
    settings, cover = Settings("auto", {"time_limit": 0}), instance.assignment(START)
    outcome = solve_stored(instance, settings, cover=cover, watch=lambda now, _: phases.append(now.phase))
    resume_here(find_run(outcome.result.run), more=0.001)
    assert loaded == ["auto-rules"] * 2 and "compiling" in phases


def test_any_instance_is_stored_whole(tmp_path):
    for instance in map(ruled_instance, range(60)):
        write_instance(tmp_path / "instance.npz", instance)
        assert to_dict(read_instance(tmp_path / "instance.npz")) == to_dict(instance)


def test_the_digest_tells_rules_with_the_same_numbers_apart():
    groups = ({"name": "g", key: 2} for key in ("min_size", "max_size"))
    assert len({digest(from_dict({"resources": [], "groups": [group]})) for group in groups}) == 2


def test_a_resumed_plan_is_compared_by_its_empty_places():
    resources = [{"name": name, "skills": ["weld"]} for name in ("Ana", "Boris")]
    instance = from_dict(
        {"resources": resources, "groups": [{"name": "g", "needs": [{"skill": "weld", "count": 4}]}]}
    )
    settings = Settings("mip", {"partial": True})
    one, both = (
        Search(instance, settings, instance.assignment({"g": team})) for team in (["Ana"], ["Ana", "Boris"])
    )
    for search, earlier in (one, both), (both, one):
        assert Reporter(Recovered(search, earlier.result())).result().cost == 2
