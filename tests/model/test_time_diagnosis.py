import random
from math import inf

import pytest

from gscp_tui import from_dict, generate, solve, to_dict
from gscp_tui.model.diagnosis import rule_filter
from gscp_tui.model.diagnosis.access import Access
from gscp_tui.model.diagnosis.group_proofs import GroupProofs
from gscp_tui.model.diagnosis.hour_proofs import hour_proof
from gscp_tui.model.diagnosis.moment_proofs import MomentProofs
from gscp_tui.model.diagnosis.need_proofs import need_proof, pin_proof
from gscp_tui.model.diagnosis.reasons import explanation, instant_proof
from gscp_tui.model.diagnosis.relaxation import relaxed
from gscp_tui.model.diagnosis.supply import balance
from tests.model.test_rule_diagnosis import roster
from tests.schedule_oracle import Judge, schedule


def on(day, start, end, **more):
    """Day 1 is a Monday."""
    return {"start": f"2027-03-{day:02}T{start:02}:00", "end": f"2027-03-{day:02}T{end:02}:00", **more}


def has_no_cover(instance, _seconds=None):
    document = to_dict(instance)
    for each in document["resources"]:
        if isinstance(each["skills"], list):
            each["skills"] = dict.fromkeys(each["skills"], 1)
    for each in document["groups"]:
        each["needs"] = [{"skill": need} if isinstance(need, str) else need for need in each["needs"]]
    return Judge(document).best() is None


def crowded(seed):
    """Groups that each could be staffed alone, so that time and hours decide."""
    rng, document = random.Random(seed), schedule(seed, most_groups=4, most_pairs=12)
    for group in document["groups"]:
        start = rng.choice([0, 2, 4, 8, 22, 26])
        group |= {"start": start, "end": start + rng.choice([2, 4])}
        group["needs"] = [need for need in group["needs"] if "total" not in need] or [{"skill": "a"}]
    for resource in document["resources"]:
        resource["skills"] = {skill: 3 for skill in "abc" if rng.random() < 0.85}
        resource["away"] = [[rng.choice([1, 7]), 9]] * (rng.random() < 0.2)
        for key, values in ("rest", [2, 4, 20]), ("max_hours", [4, 5, 7]), ("max_daily_hours", [4, 5]):
            resource |= {key: rng.choice(values)} if seed % 7 in rng.sample(range(7), 2) else {}
    return document


def proofs_of(instance):
    """Each one, since an earlier proof would hide a later one's fault."""
    if reason := pin_proof(instance):
        return {"pin": reason}
    access = Access(relaxed(instance), instance)
    places = GroupProofs(access)
    return {
        "need": need_proof(access),
        "alone": places.each_alone(),
        "moment": MomentProofs(access, places).first(),
        "counting": places.by_counting(),
        "matching": places.by_matching(),
        "search": places.by_search(60),
        "hours": hour_proof(access, places),
        "balance": (balance(instance).supply < balance(instance).demand).any(),
        "instant": instant_proof(instance),
    }


@pytest.mark.parametrize("draw", [schedule, crowded])
def test_an_instant_proof_is_never_wrong_and_finds_most(draw):
    proven, used = 0, set()
    for seed in range(350):
        document = draw(seed)
        found = {name for name, reason in proofs_of(from_dict(document)).items() if reason}
        assert not found or Judge(document).best() is None, (seed, found)
        proven, used = proven + ("instant" in found), used | found
    assert proven > 90 and len(used) >= 9


def test_the_filter_leaves_only_terms_that_the_clash_needs():
    filtered = 0
    for seed in range(150):
        instance = from_dict(crowded(seed))
        if not instant_proof(instance) and has_no_cover(instance):
            part = rule_filter.filtered(instance, has_no_cover, inf)
            terms, filtered = rule_filter.terms_of(part), filtered + 1
            assert has_no_cover(part) and "these cannot all hold" in rule_filter.in_words(part)
            for kind, mask in terms.items():
                for k in mask.nonzero()[0]:
                    fewer = mask.copy()
                    fewer[k] = False
                    assert not has_no_cover(rule_filter.with_only(part, terms | {kind: fewer}))
    assert filtered > 3


SPEAKERS = {"Ana": "Spanish", "Ben": "Spanish", "Dan": "French"}
TOURS = {name: ("Spanish", on(2, start, 16)) for name, start in (("Museum", 9), ("Port", 12), ("Zoo", 14))}
AWAY = {"away": [["2027-03-02T00:00", "2027-03-03T00:00"]]}
TWO_DAYS = {"A": ("x", on(1, 6, 14)), "B": ("x", on(1, 14, 22)), "C": ("x", on(2, 6, 14))}
REASONS = [
    (
        SPEAKERS | {"Cleo": ("Spanish", AWAY)},
        TOURS,
        "on Tuesday at 14:00, Museum, Port and Zoo all need Spanish, and only Ana and Ben are free; "
        "Cleo is away during Museum, Port and Zoo",
    ),
    (
        SPEAKERS,
        TOURS | {"Later": ("French", on(9, 9, 10))},
        "on Tuesday 2 March at 14:00, Museum, Port and Zoo all need Spanish, and only Ana and Ben are free",
    ),
    (
        {"Ana": "x"},
        {"A": ("x", {"start": 30, "end": 40}), "B": ("x", {"start": 37.5, "end": 41})},
        "at hour 37.5, A and B both need x, and only Ana is free",
    ),
    (
        {"Ana": "x y", "Ben": "z"},
        {"A": ("x", on(1, 9, 12)), "B": ("y", on(1, 11, 13))},
        "on Monday at 11:00, A needs x; B needs y, and only Ana is free",
    ),
    (
        {"Ana": "x y z", "Ben": "x y z", "Dan": "w"},
        {skill.upper(): (skill, on(1, 9, 12)) for skill in "xyz"},
        "on Monday at 09:00, X, Y and Z need 3 members between them, and only Ana and Ben are free",
    ),
    (
        {"Ana": ("x", {"rest": 11})},
        {"Late": ("x", on(1, 14, 22)), "Early": ("x", on(2, 6, 14))},
        "from Monday at 14:00 to Tuesday at 14:00, Late and Early both need x, and only Ana is free; "
        "with 11 hours of rest, Ana can take only one of these groups",
    ),
    (
        {"Ana": ("x", {"max_hours": 12}), "Ben": ("x", {"max_hours": 12}), "Dan": "y"},
        TWO_DAYS,
        "A, B and C take 24 hours of x in all, but Ana and Ben, who have it, can work only 16 hours there "
        "(max_hours)",
    ),
    (
        {"Ana": ("x", {"max_daily_hours": 8})},
        TWO_DAYS,
        "on Monday, A and B take 16 hours of x, but Ana, who has it, can work only 8 hours there "
        "(max_daily_hours)",
    ),
    (
        {"Ana": ("x", {"min_hours": 20} | AWAY), "Ben": "x"},
        TWO_DAYS,
        "Ana must work 20 hours (min_hours), but the groups open to Ana take only 16 hours; "
        "Ana is away during C",
    ),
    (
        {"Ana": ("x", {"min_hours": 20, "max_daily_hours": 8}), "Ben": "x"},
        TWO_DAYS,
        "Ana must work 20 hours (min_hours), but can work at most 16 hours (max_daily_hours)",
    ),
    (
        {"Van": ({"seats": 8}, {"units": 3})},
        {"Trip": ([{"skill": "seats", "total": 20}], {"max_size": 2})},
        "Trip needs a total of 20 in seats, but with 2 members (max_size) it reaches at most 16",
    ),
    (
        {"Ana": "Spanish", "Ben": "French"},
        {"Summit": ([{"skill": "Spanish", "count": "all"}], {"min_size": 2})},
        "Summit needs 2 with Spanish; only Ana has it; every member of Summit needs Spanish",
    ),
    (
        {"Ana": "Spanish", "Ben": "licence"},
        {"Trip": [{"skill": "Spanish", "also": ["licence"]}]},
        "Trip needs Spanish (with licence); no resource has it",
    ),
    (
        {"Ana": "nurse trainee", "Ben": "nurse trainee", "Cleo": "nurse"},
        {"Ward": [{"skill": "nurse", "count": 3}, {"skill": "trainee", "max": 1}]},
        "Ward needs 3 with nurse, but takes at most 1 with trainee; of those who could fill these places, "
        "all but Cleo have that",
    ),
    (
        {"Ana": ("x", {"pin": "C"} | AWAY), "Ben": "x"},
        TWO_DAYS,
        "on Tuesday at 06:00, Ana is pinned to C; but Ana is away during C",
    ),
    (
        {"Ana": ("x y", {"pin": "A", "rest": 1})},
        {"A": ("", on(1, 6, 14)), "B": ("y", on(1, 14, 22))},
        "on Monday at 14:00, B needs y; only Ana has it; but Ana is pinned to A, too close to B for a "
        "rest of 1 hour",
    ),
]


@pytest.mark.parametrize(("people", "groups", "reason"), REASONS)
def test_a_reason_names_the_moment_and_the_cause(people, groups, reason):
    instance = roster(people, groups)
    assert instant_proof(instance) == reason and has_no_cover(instance)


def test_what_only_a_solver_proves_is_narrowed_to_its_groups_and_limits():
    people = {"Ana": ("x", {"max_hours": 9, "rest": 2}), "Ben": ("x", {"max_hours": 9}), "Cleo": "y"}
    groups = {f"Day {day}": ("x", on(day, 9, 14)) for day in (1, 2, 3)} | {"Talk": ("x", on(4, 9, 10))}
    result = solve(roster(people, groups | {"Other": ("y", on(1, 9, 12))}), "mip")
    assert result.reason.startswith(
        "these cannot all hold: Day 1, Day 2 and Day 3 all need x; Ana and Ben each may work at most 9 "
        "hours. Note that only Ana and Ben have x; Day 1 runs on Monday from 09:00 to 14:00;"
    )


def test_without_a_solver_the_rules_are_summed_up():
    reason = explanation(generate(30, 40, days=5, rest=11, hourly_cost=20, soft_needs=0.5))
    assert "from Monday at" in reason and "under the groups' times" in reason and "cost" not in reason


def test_units_alone_keep_the_reasons_of_plain_resources():
    groups = dict.fromkeys("ABC", "seats")
    copies = roster({"Van #1": "seats", "Van #2": "seats"}, groups)
    reason = instant_proof(roster({"Van": ("seats", {"units": 2})}, groups))
    assert reason and reason == instant_proof(copies)


@pytest.mark.parametrize("people", [{}, {"Ana": ("x", {"max_hours": 3, "rest": 1})}])
@pytest.mark.parametrize("groups", [{}, {"A": ([{"skill": "x", "penalty": 1}], on(1, 1, 2))}])
def test_an_instance_that_asks_for_nothing_has_a_cover(people, groups):
    assert instant_proof(roster(people, groups)) is None
