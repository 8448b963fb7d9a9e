"""Replans against exhaustive search."""

import itertools
import json
import random

import pytest

from gscp_tui import InputError, from_dict, generate, save, solve
from gscp_tui.model.earlier_plan import EarlierPlan
from gscp_tui.model.edits import left_out
from gscp_tui.runs.client import control
from gscp_tui.runs.store.index import find_run
from gscp_tui.solvers.events import Event
from gscp_tui.solvers.replan import search_for
from gscp_tui.solvers.settings import Settings
from tests.cli.running import called
from tests.extremes import extreme
from tests.oracle import small_instance
from tests.rules_oracle import Judge, all_covers, ruled_instance
from tests.runs.live import ended, status_when

DRAWS = {
    "plain": lambda seed: small_instance(seed, 3, 6, 4),
    "ruled": lambda seed: ruled_instance(seed, 3, 6),
    "extreme": lambda seed: extreme(small_instance(seed, 3, 6, 4), seed),
}


def any_plan(instance, seed):
    rng = random.Random(seed)
    return {group: [name for name in instance.resources if rng.random() < 0.35] for group in instance.groups}


def new_placements(instance, old, teams):
    return sum(
        instance.resources[j] not in old[group]
        for group, team in zip(instance.groups, teams, strict=True)
        for j in team
    )


@pytest.mark.parametrize(
    ("kind", "solver", "seeds"), [*((kind, "auto", 100) for kind in DRAWS), ("ruled", "mip", 40)]
)
def test_a_replan_is_the_best_of_all_covers_that_skip_only_what_a_cheapest_one_does(kind, solver, seeds):
    dearer = 0
    for seed in range(seeds):
        instance, price = DRAWS[kind](seed), [None, None, 3][seed % 3]
        old, covers = any_plan(instance, seed), all_covers(instance)
        result = solve(instance, solver, keep_close_to=old, change_cost=price, jobs=1)
        if not covers:
            assert result.status == "infeasible" and result.reason, seed
            continue

        def skips(teams, instance=instance):
            return {i for i, team in enumerate(teams) if not team and instance.skippable[i]}

        def rank(teams, old=old, covers=covers, price=price, instance=instance):
            changes = new_placements(instance, old, teams)
            return (changes, covers[teams]) if price is None else (0, covers[teams] + price * changes)

        least = min(covers.values())
        teams = tuple(
            tuple(map(instance.resources.index, result.assignment[group])) for group in instance.groups
        )
        choices = [skips(each) for each in covers if covers[each] == least]
        staffed = {i for i, group in enumerate(instance.groups) if old[group]}
        fewest = min(len(each & staffed) for each in choices)
        choices = [each for each in choices if len(each & staffed) == fewest]
        best = [
            min(rank(each) for each in covers if skips(each) <= may) for may in choices if skips(teams) <= may
        ]
        assert (result.cost, result.changes) == (
            float(covers[teams]),
            new_placements(instance, old, teams),
        ), seed
        assert result.bound <= float(least) * (1 + 1e-15) and (result.status == "optimal") == (
            result.cost == result.bound
        )
        if kind == "extreme" and "proven" not in result.ended:
            assert price or rank(teams)[0] == best[0][0], seed
            continue
        assert result.changes_proven and any(
            rank(teams) == pytest.approx(each, rel=1e-15) for each in best
        ), seed
        assert result.changes == sum(move["to"] is not None for move in result.moves)
        dearer += result.cost > least
    assert dearer > seeds / 50


def test_a_partial_replan_leaves_no_more_places_empty_than_it_must():
    gaps = 0
    for seed in range(80):
        judge = Judge(ruled_instance(seed, 3, 6))
        result, best = (
            solve(judge.instance, keep_close_to=any_plan(judge.instance, seed), partial=True),
            judge.best(True),
        )
        missing = result.assignment and sum(
            each["missing"] for each in itertools.chain(*(result.lacking or {}).values())
        )
        assert not judge.instance.uses or missing == (best and best[0]), seed
        gaps += bool(missing)
    assert gaps > 10


def tours(*absent, skip_cost=500):
    people = {"Ana": 10, "Bo": 20, "Cy": 30}
    return from_dict(
        {
            "resources": [
                {"name": name, "skills": ["s"], "cost": cost}
                for name, cost in people.items()
                if name not in absent
            ],
            "groups": [{"name": name, "needs": ["s"], "skip_cost": skip_cost} for name in ("Zoo", "Fort")],
        }
    )


def test_no_group_is_skipped_merely_to_save_a_move():
    result = solve(tours("Ana"), keep_close_to={"Zoo": ["Bo"], "Fort": ["Ana"]})
    assert (result.assignment, result.changes) == ({"Zoo": ["Bo"], "Fort": ["Cy"]}, 1)
    assert result.moves == [
        {"resource": "Ana", "from": "Fort", "to": None},
        {"resource": "Cy", "from": None, "to": "Fort"},
    ]
    assert solve(tours("Ana", skip_cost=25), keep_close_to={"Zoo": ["Bo"], "Fort": ["Ana"]}).skipped == [
        "Fort"
    ]


def test_a_group_that_is_as_cheap_to_staff_as_to_skip_stays_staffed_whatever_the_moves():
    skills = {"Ana": ["weld", "aid"], "Bo": ["aid"], "Cy": ["drive"]}
    instance = from_dict(
        {
            "resources": [{"name": name, "skills": each, "cost": 10} for name, each in skills.items()],
            "groups": [
                {"name": "Dock", "needs": ["weld", "drive"], "skip_cost": 20},
                {"name": "Fair", "needs": ["aid"]},
            ],
        }
    )
    result = solve(instance, keep_close_to={"Dock": ["Di"], "Fair": ["Ana"]})
    assert result.assignment == {"Dock": ["Ana", "Cy"], "Fair": ["Bo"]}
    assert (result.status, result.changes, result.changes_proven) == ("optimal", 3, True)


def test_a_slow_search_for_the_closest_plan_goes_on_after_the_turn_for_a_bound():
    instance = generate(20, 44, kind="tight", seed=3, feasible=True)
    old = {group: [name] for group, name in zip(instance.groups, instance.resources, strict=False)}
    settings = Settings("auto", {"jobs": 1, "time_limit": 900}, close_to=EarlierPlan.of(old))
    replan, events = search_for(instance, settings), []
    while not replan.ending:
        replan.seconds += 0.2 * (not events)  # as on a far slower machine
        events += [note.event for note in replan.advance(0.0).notes if note.event is Event.REPLANNING]
    result, judged = replan.result(), solve(instance, "mip", keep_close_to=old)
    assert (result.changes, result.cost, result.changes_proven) == (judged.changes, judged.cost, True)
    assert events == [Event.REPLANNING] and result.bound <= solve(instance, "mip").cost


@pytest.mark.parametrize("staffed", ["Zoo", "Fort"])
def test_of_two_groups_alike_the_one_that_was_skipped_stays_so(staffed):
    assert solve(tours("Ana", "Bo"), keep_close_to={staffed: ["Ana"]}).assignment[staffed] == ["Cy"]


def test_what_cannot_be_replanned_is_refused():
    for given, words in [
        (
            {"keep_close_to": {"Bay": ["Di"]}},
            "has no group of the earlier plan, such as 'Bay'",
        ),
        ({"keep_close_to": {}, "solver": "memetic"}, "use auto or mip"),
        ({"keep_close_to": {}, "alternatives": 2}, "alternatives: it cannot be had"),
        ({"change_cost": 2}, "it needs keep_close_to"),
    ]:
        with pytest.raises(InputError, match=words):
            solve(tours(), **given)


@pytest.mark.parametrize("ending", ["", ".csv", ".xlsx", ".json"])
def test_the_command_keeps_close_to_a_run_or_an_exported_plan(tmp_path, capsys, ending):
    monday = solve(instance := generate(6, 30, feasible=True), store=True)
    save(
        left_out(instance, ill := monday.assignment[instance.groups[0]][0]),
        tuesday := tmp_path / "tuesday.json",
    )
    plan = str(tmp_path / f"plan{ending}") if ending else monday.run
    if ending:
        assert called(capsys, "export", monday.run, "-o", plan)[0] == 0
    result = json.loads(called(capsys, "solve", str(tuesday), "--keep-close-to", plan, "--json")[1])
    assert (result["changes"], result["changes_proven"]) == (1, True) and result["moves"][0][
        "resource"
    ] == ill
    shown = called(capsys, "show", result["run"])[1]
    assert (
        f"{ill} leaves" in shown
        and "1 new placement (proven)" in shown
        and find_run(result["run"]).status().final
    )


def test_a_replan_that_is_stopped_resumes_to_the_same_plan():
    instance = generate(8, 40, feasible=True)
    old = solve(instance, "ga", generations=30).assignment
    settings = Settings("auto", {"jobs": 1}, close_to=EarlierPlan.of(old | {instance.groups[0]: []}))
    run = control.start(instance, settings, paused=True)
    status_when(run, lambda now: now.at_rest)
    control.step(run)
    status_when(run, lambda now: now.cost)
    control.stop(run)
    if not ended(run).final:
        control.resume(run)
    whole = solve(instance, keep_close_to=settings.close_to.teams())
    assert ended(run).final and (run.result().cost, run.result().changes) == (whole.cost, whole.changes)
    assert run.info().settings == settings
