import re

import pytest

import gscp_tui
from gscp_tui.model.outcome import empty_places
from gscp_tui.runs.store.index import list_runs
from gscp_tui.ui.instance.facts import Facts
from gscp_tui.ui.solution.rows import CoverRows
from tests.rules_oracle import ruled_instance
from tests.ui.dashboard import SITES, dashboard, solved, typed, written
from tests.ui.pilot import screen_text, until


def rows_of(document, **options):
    instance = gscp_tui.from_dict(document)
    rows = CoverRows(instance, gscp_tui.solve(instance, "mip", **options))
    return [" ".join(" ".join(map(str, rows.row(k))).split()) for k in range(len(rows))]


def test_counts_levels_sizes_and_roles_are_shown():
    assert rows_of(SITES) == [
        "Dock 210 2 of 2 welding, 1 of 1 welding (3+), 1 of 1 crane; 2 members (2 to 4)",
        "Ana 120 welding (3), crane",
        "Boris 90 welding",
        "Yard 210 1 of 1 crane, 1 of 1 welding; one role each",
        "Chen 150 as crane",
        "Dara 60 as welding",
    ]


def test_a_skipped_group_a_resource_in_two_groups_and_empty_places_are_shown():
    document = {
        "resources": [
            {"name": "Ana", "skills": ["a"], "cost": {"X": 1, "Y": 2}, "max_groups": 2, "pin": "Y"}
        ],
        "groups": [
            {"name": "X", "needs": [{"skill": "a", "count": 3}]},
            {"name": "Y", "needs": ["a"], "min_size": 2},
            {"name": "Z", "needs": ["a"], "skip_cost": 7},
        ],
    }
    assert rows_of(document, partial=True) == [
        "X 1 1 of 3 a",
        "Ana 1 (in 2 groups) a",
        "Y 2 1 member (at least 2); 1 of 1 a",
        "Ana 2 (pinned, in 2 groups) a",
        "Z 7 skipped; needs a",
    ]


def test_the_rows_add_up_to_the_result_under_any_rules():
    for seed in range(12):
        instance = ruled_instance(seed)
        result = gscp_tui.solve(instance, partial=True)
        if result.assignment is None:
            continue
        rows = CoverRows(instance, result)
        headings = [rows.row(rows.row_of(i, None)) for i in range(instance.m)]
        assert sum(float(str(row[1]).replace(",", "")) for row in headings) == pytest.approx(result.cost)
        if not instance.is_plain:
            told = " ".join(str(row[3]) for row in headings)
            empty = sum(int(count) - int(filled) for filled, count in re.findall(r"(\d+) of (\d+)", told))
            assert empty + rows.staffing.shortfall.sizes.sum() == empty_places(result)
        assert all(rows.details(*rows.at(k)) for k in range(len(rows)) if rows.at(k) != (None, None))


def test_supply_and_demand_count_places():
    facts = Facts(gscp_tui.from_dict(SITES))
    rows = [[str(cell) for cell in facts.skill_row(k)[:3]] for k in range(facts.rows)]
    assert rows == [["welding", "4", "2+1"], ["welding (3+)", "2", "1"], ["crane", "3", "1+1"]]
    assert "Rules: level, count, min_size" in str(facts.lines()[-1])


async def test_a_solver_that_refuses_the_rules_says_so_before_any_run_and_what_if_takes_them():
    async with dashboard(written(SITES), solver="additive", size=(150, 30)) as pilot:
        await until(pilot, "additive does not take the rules count, min_size")
        await pilot.press("r")
        await until(pilot, "Not started")
        assert not list_runs()
        await pilot.press("escape", "s")
        assert "does not take" not in screen_text(pilot.app)
        assert (await solved(pilot)).cost == 420
        await pilot.press("2", "/")
        await typed(pilot, "boris")
        await pilot.press("p")
        await until(pilot, lambda: re.search("Dock +90.*\n.*Yard +forbidden", screen_text(pilot.app)))
        await pilot.press("escape", "end", "-")
        await until(pilot, "Cost 420 -> 480 (+60)")
        await until(pilot, "(in 2 groups, new) as welding")


async def test_the_papers_symbols_and_the_supply_are_in_the_instance_view():
    async with dashboard(written()) as pilot:
        assert "Remark 2" not in screen_text(pilot.app)
        await pilot.press("5", "v", "v", "v")
        await until(pilot, "supply demand")
        assert re.search(r"81 states +\(m\+1\)\^n", screen_text(pilot.app))
        assert "Remark 2 holds: 8 skills" in screen_text(pilot.app)
