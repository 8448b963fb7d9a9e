import pytest

from gscp_tui import InputError, generate
from gscp_tui.solvers.catalog import SOLVERS
from gscp_tui.studies import perform
from gscp_tui.studies.control import create
from gscp_tui.studies.plan_file import parse_plan
from gscp_tui.studies.store import list_studies

GA, MIP = '[[solver]]\nname = "ga"\n', '[[solver]]\nname = "mip"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[generate]\nmax_count = [1, 2]\n" + MIP + GA, "solver ga does not take the rule count"),
        (
            'reference = "additive"\n[generate]\nskippable = 1\n' + MIP,
            "additive does not take the rule skip_cost",
        ),
    ],
)
def test_a_plan_that_draws_a_rule_for_a_solver_that_refuses_it_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_plan(text)


def test_the_papers_solvers_may_have_levels_reach_and_rules_at_their_defaults():
    plan = parse_plan("[generate]\nmax_level = [1, 3]\nreach = 9\nmax_count = 1\nrequired = 0.0\n" + GA)
    assert plan.experiments[0].levels("max_level") == [1, 3]


def test_a_file_with_a_rule_that_a_solver_refuses_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match=r"band-bookings.*ga does not take the rules count, one_role"):
        create('files = ["sample:two-tours", "sample:band-bookings"]\n' + GA, name="bands", base=tmp_path)
    assert list_studies() == []


def test_a_fingerprint_tells_rules_apart():
    rules = [{}, {"min_size": 2}, {"min_size": 3}, {"max_size": 2}, {"apart": 1}, {"together": 1}]
    assert len({perform._described(generate(**each))["fingerprint"] for each in rules}) == len(rules)


def test_a_trial_warms_up_the_variant_that_it_runs(monkeypatch):
    warmed, values = [], {"groups": 2, "min_size": 2, "feasible": True}
    monkeypatch.setattr(perform, "_warm_up", lambda _solver, variant, _plain: warmed.append(variant))
    outcome = perform.perform({"generate": values, "solver": "auto", "given": {"jobs": 1}}, None)
    assert outcome["status"] == "optimal"
    assert warmed == [SOLVERS["auto"].variant(generate(**values))] != ["auto"]
