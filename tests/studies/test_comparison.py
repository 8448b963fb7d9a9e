import json
import math

import pytest

from gscp_tui.cli.main import main
from gscp_tui.errors import InputError
from gscp_tui.solvers.settings import Settings
from gscp_tui.studies.comparison import Entry, compare, compare_trials, holm
from gscp_tui.studies.comparison_tables import write_comparison
from gscp_tui.studies.plan_file import parse_plan, plan_text
from tests.studies.helpers import rows

FAILED = "failed"


def compared(costs, seeds=False):
    """Each solver's costs: one an instance, or the seeds of a single instance."""
    entries = [
        Entry(name, 0 if seeds else k, None if cost == FAILED else cost, cost == FAILED)
        for name, own in costs.items()
        for k, cost in enumerate(own)
    ]
    return compare(entries, dict.fromkeys(costs, Settings("ga")))


def test_ranks_share_ties_and_add_up():
    found = compared({"c": [3, 2, 9], "a": [1, 2, 5], "b": [2, 2, 4]})
    assert [each[:5] for each in found.solvers] == [
        ("a", pytest.approx(5 / 3), 3, 2, 1),
        ("b", pytest.approx(5 / 3), 3, 2, 1),
        ("c", pytest.approx(8 / 3), 0, 2, 4),
    ]


def test_instances_meet_in_the_signed_rank_test_on_relative_differences():
    """The one loss is the largest in money and the least as a share: 2 of 2^8 signs are as extreme."""
    found = compared({"a": [100] * 7 + [1_001_000], "b": [110, 120, 130, 140, 150, 160, 170, 1_000_000]})
    (pair,) = found.pairs
    assert found.test == "Wilcoxon signed-rank"
    assert pair == ("a", "b", 7, 0, 1, pytest.approx(4 / 256), pytest.approx(4 / 256), "better")


@pytest.mark.parametrize(
    ("ours", "theirs", "p", "verdict"),
    [
        ([1, 2, 3, 4], [5, 6, 7, 8, 9], 2 / math.comb(9, 4), "better"),
        ([1, 1, 1], [2, 2, 2], 0.1, "sample too small"),  # the normal approximation says 0.047
        ([1], [2], 1, "sample too small"),
        ([1], [2, 3, 3], 0.5, "sample too small"),
        ([5] * 10, [5] * 10, 1, "equal"),
        ([1, 3, 5, 7], [2, 4, 6, 8], 48 / 70, "not significant"),
    ],
)
def test_the_seeds_of_one_instance_meet_in_the_rank_sum_test(ours, theirs, p, verdict):
    found = compared({"a": ours, "b": theirs}, seeds=True)
    (pair,) = found.pairs
    assert (found.test, pair.p, pair.verdict) == ("Wilcoxon rank-sum", pytest.approx(p), verdict)
    assert pair.wins == sum(one < other for one in ours for other in theirs)


def test_holm_matches_a_worked_example():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.9]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])


def test_a_sample_that_the_correction_leaves_no_chance_is_too_small():
    costs = {"a": [1] * 6, "b": [2] * 6}
    assert compared(costs).pairs[0].verdict == "better"
    three = compared(costs | {"c": [3] * 6})
    assert {each.verdict for each in three.pairs} == {"sample too small"}
    assert "at least 7 instances" in " ".join(three.notes)


def test_no_cover_and_failure_lose_to_any_cover_and_tie_with_each_other():
    found = compared({"frail": [1, None, FAILED, FAILED], "sound": [2, 900, 900, 0], "blind": [None] * 4})
    assert [(*each[:1], *each[2:8]) for each in found.solvers] == [
        ("sound", 7, 0, 1, 4, 0, 0),
        ("frail", 2, 3, 3, 4, 1, 2),
        ("blind", 0, 3, 5, 4, 4, 0),
    ]


def test_only_instances_that_all_have_run_and_one_has_covered_count():
    found = compared({"a": [1, 1, None, 1], "b": [2, 2, None]})
    assert found.instances == 2 and found.solvers[0][:3] == ("a", 1, 2)
    assert sum(note.startswith("Left out: 1 instance") for note in found.notes) == 2
    assert not compared({"a": [1], "b": []}).solvers and not compared({"a": [1, 2]}).solvers


def test_a_failed_trial_counts_on_its_instance_though_it_has_no_fingerprint():
    plan = parse_plan('[generate]\n[[solver]]\nname = "ga"\n[[solver]]\nname = "memetic"')
    place = {"experiment": "main", "instance": "x", "reference": False}
    records = [
        place | {"factors": {"solver": "ga"}, "status": "failed"},
        place | {"factors": {"solver": "memetic"}, "status": "feasible", "cost": 4, "fingerprint": 7},
    ]
    assert [(each.solver, each.failed) for each in compare_trials(plan, records).solvers] == [
        ("memetic", 0),
        ("ga", 1),
    ]
    with pytest.raises(InputError, match="only small, large and population"):
        compare_trials(parse_plan(plan_text("paper")), [], "tiny")


def test_names_stay_text_and_files_are_kept(tmp_path):
    found = compared({"=1+1": [1, 1], r"[a]_b & 5% \input{x} --": [2, 2]})
    table, tex = tmp_path / "t.csv", tmp_path / "t.tex"
    write_comparison(found, [table, tex])
    assert [row["solver"] for row in rows(table)][::2] == ["'=1+1", "'=1+1"]
    assert r"{[}a]\_b \& 5\% \textbackslash{}input\{x\} -{}- & 2.00" in tex.read_text()
    for refused in (tex, tmp_path / "t.png"):
        with pytest.raises(InputError):
            write_comparison(found, [tmp_path / "new.csv", refused])
    assert sorted(path.name for path in tmp_path.glob("*.*")) == ["t.csv", "t.tex"]


def test_the_command_pools_runs_by_their_settings_and_counts_a_repeat_once(capsys):
    ids = []
    for population, seed in [(4, 1), (4, 2), (4, 2), (50, 1), (50, 2)]:
        flags = f"--solver ga --generations 50 --population {population} --seed {seed} --json"
        main(["solve", "sample:interpreters", *flags.split()])
        ids.append(json.loads(capsys.readouterr().out)["run"])
    assert main(["compare", *ids, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert {each["solver"]: each["trials"] for each in found["solvers"]} == {
        "population 4": 2,
        "population 50": 2,
    }
    assert found["sample"] == "seeds" and "1 run with the same" in found["notes"][-1]
    assert main(["compare", ids[0]]) == 2 and "several runs" in capsys.readouterr().err


def test_a_long_name_stands_above_its_numbers_in_latex(tmp_path):
    write_comparison(compared({"ga": [1, 1], "mine.py:anneal, cooling 0.9999": [2, 2]}), [tmp_path / "t.tex"])
    text = (tmp_path / "t.tex").read_text()
    assert "\\multicolumn{7}{l}{\\quad mine.py:anneal, cooling 0.9999} \\\\\n & 2 & 0 & 0 &" in text
    assert "\nga & 1.00 &" in text
