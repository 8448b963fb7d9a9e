import re

import numpy as np
import pytest

import gscp_tui
from gscp_tui.cli.results import print_result
from gscp_tui.display.terminal import Terminal
from gscp_tui.display.time_axis import scales
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.outcome import rule_outcomes
from gscp_tui.model.result import Result
from gscp_tui.model.times import DAY, HOUR
from gscp_tui.model.verify import total_cost, uncovered_by_name
from gscp_tui.ui.solution.details import in_brief
from gscp_tui.ui.solution.lanes import Lanes
from gscp_tui.ui.solution.rows import CoverRows
from gscp_tui.ui.solution.timeline import Timeline
from tests.schedule_oracle import schedule
from tests.ui.dashboard import MONDAY, dashboard, shows, solved, written
from tests.ui.pilot import screen_text, until

BEST = {"Summit": ["Ana", "Ben"], "Museum": ["Ben", "Van #1", "Van #2"]}


def result_of(instance, plan):
    return Result(
        status="feasible",
        solver="mip",
        seed=1,
        seconds=0,
        cost=total_cost(instance, plan),
        assignment=instance.named(plan),
        uncovered=uncovered_by_name(instance, plan),
        **rule_outcomes(instance, plan, partial=True),
    )


def any_plans(count):
    """Each resource is in one group that it may join, or in none."""
    for seed in range(count):
        instance = gscp_tui.from_dict(schedule(seed))
        who, where = np.arange(instance.n), np.random.default_rng(seed).integers(instance.m, size=instance.n)
        kept = (instance.pair_costs.at(who, where) < np.inf) & (who != seed % 4)
        yield CoverRows(instance, result_of(instance, Assignment.of(who[kept], where[kept])))


def test_groups_and_resources_add_up_to_the_cost():
    for rows in any_plans(120):
        staffing, instance = rows.staffing, rows.instance
        groups = sum(map(staffing.cost_of, range(instance.m)))
        assert groups + sum(sum(staffing.charges_of(j)) for j in range(instance.n)) == pytest.approx(
            rows.result.cost
        )
        assert all(
            rows.row(k) and rows.details(*rows.at(k)) for k in range(len(rows)) if rows.at(k) != (None, None)
        )


def test_the_lanes_show_every_pair_and_every_group_that_lacks_something_at_every_scale():
    for rows in (rows for rows in any_plans(120) if rows.instance.is_timed):
        lanes, result = Lanes(rows.staffing), rows.result
        expected = {(group, name) for group, team in result.assignment.items() for name in team}
        expected |= {(group, "Skipped") for group in result.skipped or ()}
        expected |= {
            (group, "Penalty" if "penalty" in entry else "Empty")
            for group, entries in result.lacking.items()
            for entry in entries
        }
        for axis in lanes.axes(60):
            bars = [(lane, i) for lane in range(len(lanes)) for i in lanes.bars(lane, axis).groups]
            assert {(rows.instance.groups[i], lanes.name(lane)) for lane, i in bars} == expected
        for group, name in expected:
            brief = str(in_brief(rows.staffing, rows.instance.groups.index(group), None)[0])
            assert {"Skipped": "skipped", "Penalty": "lacks", "Empty": "lacks"}.get(name, "cost") in brief
        timeline = Timeline()
        timeline.show(lanes, afresh=True)
        assert all(line.cell_len <= 60 for line in timeline.draw(60, 14))


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("days", [1, 30, 4000])
def test_a_moment_falls_in_the_column_that_holds_it(dated, days):
    start = 740_000 * DAY + np.linspace(0, days - 1, 9).astype(np.int64) * DAY + 9 * HOUR + HOUR // 6
    for axis in scales(start, start + 3 * HOUR, 3 * HOUR, dated, 50):
        assert all(
            axis.moment(x) <= at < axis.moment(x + 1)
            for x, at in zip(axis.columns(start).tolist(), start, strict=True)
        )
        assert axis.columns(start).max() < axis.width


def test_the_list_tells_times_terms_and_penalties():
    instance = gscp_tui.from_dict(MONDAY)
    rows = CoverRows(instance, result_of(instance, instance.assignment(BEST)))
    assert [" ".join(" ".join(map(str, rows.row(k))).split()) for k in (0, 1, 3)] == [
        "Summit 360 Mon 1 Mar 09:00-13:00; all Spanish (5+); 2 members (at least 2)",
        "Ana 160 Spanish (6)",
        "Museum 185 Mon 1 Mar 13:00-15:00; 0 of 1 first aid (penalty 45); "
        "1 of 1 Spanish + licence, 2 of 2 seats",
    ]


def test_the_printed_result_has_times_hours_and_the_split(capsys):
    instance = gscp_tui.from_dict(MONDAY)
    print_result(result_of(instance, instance.assignment(BEST)), instance)
    assert {
        "Summit Mon 1 Mar 09:00-13:00 Ana, Ben",
        "Ana 4 (at most 6)",
        "Museum 1 of 1 with first aid (penalty 45 a place)",
        "costs pay 530 + empty places 45",
    } <= {" ".join(line.split()) for line in capsys.readouterr().out.splitlines()}


async def test_the_timeline_shows_first_and_its_cursor_asks_what_if():
    async with dashboard(written(MONDAY), solver="mip", terminal=Terminal(ascii_only=True)) as pilot:
        await solved(pilot)
        await pilot.press("2")
        await until(pilot, "Summit - Mon 1 Mar 09:00-13:00 - cost 360")
        assert screen_text(pilot.app).isascii()
        assert re.search(r"1 place .* \?+ .*\n.*Ana +4/6 \[Summit +\]", screen_text(pilot.app))
        assert shows(pilot, r"Cleo +0 /+ ")
        await pilot.click(Timeline, offset=(45, 4))
        assert pilot.app.screen.query_one(Timeline).here == (1, 1)
        await pilot.press("left", "z", "right")
        await until(pilot, "lacks 1 first aid (penalty 45)")
        await pilot.press("enter")
        await until(pilot, "30 for its hire")
        await pilot.press("escape", "v")
        await until(pilot, "group / resource")
        await pilot.press("v", "down", "-")
        await until(pilot, "Press P")
        await pilot.press("P")
        await until(pilot, lambda: shows(pilot, r"Empty +1 place .*\[Museum"))
