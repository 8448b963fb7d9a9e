import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np

import gscp_tui
from gscp_tui.cli.main import main
from gscp_tui.runs.store.content import content_digest
from gscp_tui.runs.store.index import list_runs
from gscp_tui.runs.store.known import best_known
from tests.rules_oracle import ruled_instance


def test_the_digest_ignores_the_name_and_the_layout():
    for seed in range(150):
        instance = ruled_instance(seed)
        same = [
            gscp_tui.from_dict(gscp_tui.to_dict(instance)),
            replace(instance, name="other", costs=instance.costs.as_sparse()),
            replace(instance, costs=instance.costs.with_row(0, instance.costs.spread(0, instance.m))),
        ]
        assert {content_digest(each) for each in same} == {content_digest(instance)}


def test_the_digest_changes_with_every_value_and_rule():
    for seed in range(150):
        instance = ruled_instance(seed)
        row = instance.costs.spread(0, instance.m)
        row[-1] = 1 if row[-1] == np.inf else row[-1] // 2 + 0.3125
        others = [
            replace(instance, rules=replace(instance.rules, **{name: None}))
            for name in instance.rules.given()
        ]
        others.append(replace(instance, costs=instance.costs.with_row(0, row)))
        others.append(replace(instance, resources=("x", *instance.resources[1:])))
        assert len({content_digest(each) for each in [instance, *others]}) == len(others) + 1


def test_the_digest_is_the_one_that_runs_have_stored():
    instance = gscp_tui.load(Path(__file__).parents[1] / "formats/fixtures/gscp-2.json")
    assert content_digest(instance) == "68eacc4e1aa11b2aa12ee739d3e6c381"


def test_the_best_of_all_runs_is_known_under_any_name(home, tmp_path):
    instance = gscp_tui.generate(5, 14, feasible=True)
    assert best_known(instance) is None
    gscp_tui.save(instance, file := tmp_path / "a.json")
    main(["solve", str(file), "--solver", "additive"])
    main(["solve", str(file), "--solver", "ga", "--generations", "3", "--population", "30"])
    poor, proven = list_runs()
    known = best_known(replace(instance, name="a copy"))
    assert (known.status, known.cost, known.run) == ("optimal", proven.status.cost, proven.run.id)
    assert poor.status.cost != known.cost
    assert best_known(gscp_tui.generate(5, 14, feasible=True, seed=2)) is None

    stored = json.loads(proven.run.files.info.read_text())
    del stored["content"]  # as an earlier release wrote it
    proven.run.files.info.write_text(json.dumps(stored))
    assert best_known(instance).run == proven.run.id
    shutil.copy(poor.run.files.result, proven.run.files.result)
    assert best_known(instance).status != "optimal"
