import subprocess
import sys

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
    tasks = [{"generate": each, "solver": "auto", "given": {"jobs": 1}} for each in rules]
    assert len({perform.perform(task, None)["fingerprint"] for task in tasks}) == len(rules)


def test_a_process_warms_up_the_variant_that_its_trials_run_once():
    values = {"groups": 2, "min_size": 2, "feasible": True}
    task = {"generate": values, "solver": "auto", "given": {"jobs": 1}}
    script = (
        "from gscp_tui.studies import perform; perform.load_compiled = print\n"
        f"for _ in range(2): print(perform.perform({task}, None)['status'])"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert printed == [variant := SOLVERS["auto"].variant(generate(**values)), "optimal", "optimal"]
    assert variant != "auto"
