"""Solvers that work on genes refuse the rules of ``gscp/3`` at every door, and take ``units``."""

import pytest

from gscp_tui import InputError, from_dict, save, solve, study
from tests.cli.running import called

SOLVERS = ["ga", "aco", "additive", f"{__name__}:restarts"]
RULES = {
    "start": ({}, {"start": 0, "end": 1}, {}),
    "hours": ({}, {"hours": 1}, {}),
    "away": ({"away": [[0, 1]]}, {}, {}),
    'count "all"': ({}, {}, {"count": "all"}),
    "also": ({}, {}, {"also": ["a"]}),
    **{key: ({}, {}, {key: 1}) for key in ("max", "total", "penalty")},
    **{
        key: ({key: 1}, {}, {})
        for key in ("rest", "min_hours", "max_hours", "max_daily_hours", "target_hours")
    },
    **{key: ({key: 1}, {}, {}) for key in ("hourly_cost", "hire_cost", "overtime_cost", "undertime_cost")},
}


def restarts(problem, rng):
    while True:
        yield problem.improve(rng.integers(0, problem.m + 1, (4, problem.n)))


def instance_with(resource, group, need):
    return from_dict(
        {
            "resources": [{"name": "r", "skills": ["a"], "cost": 3, **resource}],
            "groups": [{"name": "g", "needs": [{"skill": "a", **need}], **group}],
        }
    )


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_is_refused_by_name(rule):
    instance = instance_with(*RULES[rule])
    for solver in *SOLVERS, restarts:
        for options in {}, {"start_from": {"g": ["r"]}}:
            with pytest.raises(InputError, match=f"does not take the rule {rule};"):
                solve(instance, solver, **options)


@pytest.mark.parametrize("solver", SOLVERS)
def test_commands_and_studies_refuse_before_anything_runs(capsys, tmp_path, solver):
    save(instance_with(*RULES["hire_cost"]), path := tmp_path / "hires.json")
    for flags in [], ["--detach"]:
        ended = called(capsys, "solve", path, "--solver", solver, *flags)
        assert ended.code == 2 and "does not take the rule hire_cost" in ended.err
    for source in 'files = ["hires.json"]', "[generate]\nhire_cost = [0, 5]":
        (plan := tmp_path / "plan.toml").write_text(f'name = "x"\n{source}\n[[solver]]\nname = "{solver}"\n')
        with pytest.raises(InputError, match="does not take the rule hire_cost"):
            study(plan)


@pytest.mark.parametrize("solver", SOLVERS)
def test_units_alone_are_taken(solver):
    groups = [{"name": name, "needs": ["a"]} for name in "gh"]
    instance = from_dict(
        {"resources": [{"name": "r", "skills": ["a"], "cost": 3, "units": 3}], "groups": groups}
    )
    assert solve(instance, solver, target=6).cost == 6
