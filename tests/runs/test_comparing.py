"""How good a run is, how it is doing, and runs side by side."""

import json
from dataclasses import replace

import numpy as np
import pytest

import gscp_tui
from gscp_tui.runs.client.reference import start_reference
from gscp_tui.runs.comparing import band_of, by_setting, needs_log_x, summary_of, telling_settings
from gscp_tui.runs.health import health, seconds_left
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import find_run, list_runs
from gscp_tui.runs.store.known import BestKnownFinder, best_known_for_run
from gscp_tui.runs.store.population import read_census
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.census import in_ninths
from gscp_tui.solvers.history import blank_rows
from gscp_tui.solvers.settings import Settings
from tests.cli.running import called
from tests.runs.live import ended, roomy


def ga(name="", **given):
    return solve_stored(roomy(), Settings("ga", {"generations": 200, **given}), name=name).result


def rows_of(seconds, costs):
    rows = blank_rows(len(costs))
    rows["seconds"], rows["cost"] = seconds, costs
    return rows


def test_a_run_is_measured_against_the_best_of_any_run(capsys):
    best, poor = solve_stored(roomy(), Settings("auto")).result, ga()
    words = f"{poor.cost / best.cost - 1:,.0%} above the best known, {best.cost:,} (run {best.run})"
    assert words in called(capsys, "show", poor.run).out and poor.bound is None
    listed = json.loads(called(capsys, "runs", "--json").out)[0]
    assert (listed["best_known"], listed["best_bound"], listed["bound"]) == (best.cost, best.cost, None)


def test_an_only_cover_is_not_called_the_best(capsys):
    def marked_best():
        rows = called(capsys, "runs").out.splitlines()[1:]
        return [row.split()[0] for row in rows if " best " in row]

    first = ga()
    assert marked_best() == []
    cheaper = min(first, ga(seed=2), key=lambda result: result.cost)
    assert marked_best() == [cheaper.run]


def test_a_reference_run_gives_the_best_known_and_nothing_else():
    poor = ga()
    assert not best_known_for_run(poor.run).has_peer
    start_reference(run := find_run("last"))
    ended(Run(run.files.reference))
    known = best_known_for_run(poor.run)
    assert known.has_peer and known.cost == known.bound == gscp_tui.solve(roomy()).cost < poor.cost
    assert [each.run for each in list_runs()] == [run] and run.result().bound is None


def test_seeds_share_a_row_that_says_what_differs():
    costs = [ga(mutation_rate=0.02, seed=seed).cost for seed in (1, 2, 3)]
    ga(), ga("wide", population=150)
    runs = list_runs()[::-1]
    groups = by_setting(runs)
    assert [each.label for each in groups] == ["mutation 0.02", "population 100, default mutation", "wide"]
    row = summary_of(groups[0], BestKnownFinder().of(runs, runs))
    assert (row.mean, row.sd, row.best) == pytest.approx((np.mean(costs), np.std(costs, ddof=1), min(costs)))
    assert row.best_known == min(each.status.cost for each in runs)


def test_the_median_counts_no_cover_as_dearest():
    ga()
    listed = list_runs()[0]._replace(status=RunStatus(state="finished", seconds=9))
    histories = [rows_of([1, 4], [50, 10]), rows_of([1, 2], [np.nan, 30]), rows_of([3], [40])]
    band = band_of([listed] * 3, histories, by_time=True)
    nan = np.nan
    wanted = [[1, 2, 3, 4, 9], [nan, 50, 40, 30, 30], [50, 30, 30, 10, 10], [nan, nan, 50, 40, 40]]
    assert np.array_equal(band, wanted, equal_nan=True)


def test_only_an_l_gets_a_log_axis():
    x = np.arange(1.0, 1000)
    assert needs_log_x(x, 1 / x) and not needs_log_x(x, -x) and not needs_log_x(x, 0 * x)


@pytest.mark.parametrize(
    ("seconds", "diversity", "word"),
    [(120, 0.01, "improving"), (130, 0.01, "converged"), (130, 0.4, "stalled")],
)
def test_the_word_for_a_run(seconds, diversity, word):
    status = RunStatus(state="running", cost=5, seconds=seconds, stats={"diversity": diversity})
    assert health(rows_of([1, 2, 100, 110], [np.nan, 9, 5, 5]), status) == (word, seconds - 100)


@pytest.mark.parametrize(("state", "word"), [("running", "improving"), ("finished", "converged")])
def test_a_short_run_that_ended_without_progress_is_not_improving(state, word):
    status = RunStatus(state=state, cost=5, seconds=1.6, stats={"diversity": 0.06})
    assert health(rows_of([0.1, 1.0], [9, 5]), status).word == word


def test_the_time_left_is_that_of_the_nearer_limit():
    status, settings = RunStatus(state="running", seconds=600, steps=100, rate=2), {"time_limit": "1h30m"}
    assert seconds_left(Settings("ga", settings), status) == 4800
    assert seconds_left(Settings("ga", settings | {"generations": 300}), status) == 100
    assert seconds_left(Settings("ga", {"stall": 9}), replace(status, rate=0)) is None


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_history_draws_a_picture(capsys, tmp_path, kind, start):
    ids, path = [ga("_$a^$ <b>", seed=seed).run for seed in (1, 2)], tmp_path / f"curve.{kind}"
    assert called(capsys, "history", *ids, "-o", path).code == 0
    assert path.read_bytes().startswith(start)
    assert kind != "svg" or "_$a^$ &lt;b&gt; (2 seeds)" in path.read_text()
    assert called(capsys, "history", *ids, "-o", path).code == 2


def test_the_census_agrees_with_the_diversity():
    result = ga(population=20)
    census = read_census(find_run(result.run).files.population)
    differing = sum(each.differs.count("9") for each in census.members)
    assert differing / (19 * census.genes) == pytest.approx(result.stats["diversity"], abs=1e-5)
    assert census.members[0].fitness == result.stats["best_fitness"]
    assert in_ninths(np.arange(2560)[None] < 11) == ["91" + "0" * 254]


def test_the_telling_settings_leave_out_what_all_share_and_put_limits_last():
    runs = [ga(generations=n, population=10, mutation_rate=rate, seed=n) for n, rate in ((2, 0.1), (3, 0.2))]
    told = telling_settings([each.info for each in list_runs()])
    assert [", ".join(told[each.run]) for each in runs] == [
        "mutation 0.1, generations 2",
        "mutation 0.2, generations 3",
    ]


def test_the_command_lists_a_run_under_its_files_name(capsys):
    called(capsys, "solve", "sample:two-tours", "--solver", "additive")
    assert " two-tours " in called(capsys, "runs").out
