import contextlib
import random

import pytest

from gscp_tui.errors import InputError
from gscp_tui.studies.plan_file import BUILT_IN, parse_plan, plan_text
from gscp_tui.studies.trials import all_trials, count_trials
from tests.studies.helpers import SMALL, SMALL_TRIALS

GENERATED = "[generate]\ngroups = 3\n"
GA = '[[solver]]\nname = "ga"\n'


def test_trials_are_the_product_of_the_axes_plus_one_reference_an_instance():
    plan = parse_plan(SMALL)
    trials = all_trials(plan, {})
    assert len({trial.key for trial in trials}) == len(trials) == count_trials(plan, {}) == SMALL_TRIALS
    on_first = [trial for trial in trials if trial.source == trials[0].source]
    assert {(t.settings.solver, t.settings["population"], t.seed) for t in on_first} == {
        ("additive", None, 1),
        *(("ga", population, seed) for population in (6, 20) for seed in (1, 2)),
    }


def test_every_point_is_reached_early():
    trials = all_trials(parse_plan(plan_text("paper")).quick(), {})
    assert {trial.kind for trial in trials[: len(trials) // 10]} == {trial.kind for trial in trials}


def test_instances_depend_on_the_seed_and_not_on_the_rest_of_the_plan():
    def drawn(text):
        return {trial.source.name for trial in all_trials(parse_plan(text), {})}

    assert len(drawn(SMALL)) == 20
    assert drawn(SMALL) < drawn(SMALL.replace("[1e4, ", "[1e3, 1e4, ").replace("draws = 10", "draws = 12"))
    assert not drawn(SMALL) & drawn("seed = 2\n" + SMALL)


def test_the_paper_plan_is_the_papers_protocol():
    plan = parse_plan(plan_text("paper"))
    assert [(figure.name, figure.x, figure.y) for figure in plan.figures] == [
        ("figure1", "states", "seconds"),
        ("figure2", "states", "deviation"),
        ("figure3", "states", "false_no_solutions"),
        ("figure4", "states", "seconds"),
        ("figure5", "population", "seconds"),
        ("figure6", "population", "deviation"),
        ("figure7", "population", "false_no_solutions"),
    ]
    small, large, population = plan.experiments
    assert small.levels("states") == [1e3, 1e4, 1e5, 1e6] and small.levels("solver") == ["additive", "ga"]
    assert large.levels("shape") == ["ample", "scarce"]
    assert population.levels("population")[::6] == [10, 1000]


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_quick_study_is_part_of_the_whole(name):
    plan = parse_plan(plan_text(name))
    quick, whole = ({(t.key, t.source.name) for t in all_trials(each, {})} for each in (plan.quick(), plan))
    assert quick < whole


def test_a_value_that_differs_between_two_tables_becomes_a_factor():
    plan = parse_plan(GENERATED + GA + GA + "elite = 3\n")
    assert [variant.factors for variant in plan.experiments[0].variants] == [
        {"solver": "ga", "elite": 1},
        {"solver": "ga", "elite": 3},
    ]
    assert [(figure.x, figure.y) for figure in plan.figures][:2] == [("elite", "seconds"), ("elite", "cost")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "either as 'files' or as a [generate] table"),
        ("name = \n", "line 1, column 8: not valid TOML"),
        ('{"format": "gscp/1"}', "this is JSON, not a plan"),
        ('format = "gscp-plan/2"', "a newer gscp-tui"),
        ('format = "gscp/1"', "format: expected 'gscp-plan/1'"),
        ("sedes = 3\n" + GENERATED + GA, "did you mean 'seeds'?"),
        (GENERATED, "name at least one solver"),
        (GENERATED + "grups = 2\n" + GA, "generate: unknown key 'grups'; did you mean 'groups'?"),
        (GENERATED + "states = []\n" + GA, "generate, states: the list is empty"),
        (GENERATED + GA + "population = [10, 1]", "solver 1, population: expected a whole number from 2"),
        (GENERATED + GA + "population = [10, 10]", "10 is listed twice"),
        (GENERATED + GA + "seed = 3", "solver 1, seed: give the solvers' seeds as 'seeds'"),
        (GENERATED + GA + GA, "two tables give 'solver ga'"),
        (GENERATED + '[[solver]]\nname = "aditive"', "did you mean 'additive'?"),
        ('reference = "ga"\n' + GENERATED + GA, "reference: the solver ga proves nothing"),
        (GENERATED + GA + '[[figure]]\nx = "states"', "figure 1, x: expected one of solver, not 'states'"),
        (GENERATED + GA + '[[figure]]\nname = "../x"', "figure 1, name: it names files"),
        (GENERATED + GA + '[[figure]]\nonly = { solver = "mip" }', "never has solver = 'mip'"),
        (GENERATED + GA + f"stall = {[*range(1, 41)]}\nelite = {[*range(40)]}", "1,600 combinations"),
    ],
)
def test_a_bad_plan_is_refused_with_the_place_and_the_cause(text, message):
    with pytest.raises(InputError) as raised:
        parse_plan(text)
    assert message in str(raised.value)


def test_a_plan_in_a_code_page_is_refused_rather_than_guessed(tmp_path):
    (tmp_path / "plan.toml").write_text('name = "Опыт"', encoding="cp1251")
    with pytest.raises(InputError, match=r"plan\.toml: this is not UTF-8 text"):
        plan_text(tmp_path / "plan.toml")


def test_too_many_trials_are_refused_before_any_is_made():
    with pytest.raises(InputError, match="the limit is 500,000"):
        count_trials(parse_plan("seeds = 100000\n" + GENERATED + "draws = 100000\n" + GA), {})


def test_any_value_anywhere_gives_a_plan_or_a_clear_error():
    values = [
        "1",
        "-1",
        "nan",
        "true",
        '""',
        '"x"',
        "[]",
        "[[]]",
        "[{}]",
        "{}",
        "{a = 1}",
        "2014-01-01",
        "1e999",
    ]
    keys = ["files", "generate", "solver", "seeds", "seed", "series", "only", "figure", "experiment", "name"]
    rng, lines, accepted = random.Random(1), plan_text("paper").splitlines(), 0
    for _ in range(400):
        changed, k = lines.copy(), rng.randrange(len(lines))
        key = changed[k].partition(" = ")[0] if " = " in changed[k] else rng.choice(keys)
        changed[k] = f"{key} = {rng.choice(values)}"
        with contextlib.suppress(InputError):
            accepted += count_trials(parse_plan("\n".join(changed)), {}) > 0
    assert 0 < accepted < 100
