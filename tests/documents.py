"""Seeded gscp/2 documents in every form that a file may use, and the rules stated on documents alone."""

import itertools
import math
import random


def document(seed):
    rng = random.Random(seed)
    groups, skills = (
        ["Dock", "Yard", "Pier"][: rng.randint(1, 3)],
        ["weld", "crane", "aid"][: rng.randint(1, 3)],
    )
    names = [f"r{j}" for j in range(rng.randint(2, 4 if len(groups) == 3 else 5))]

    def some(items, share):
        return [each for each in items if rng.random() < share]

    def keys(share, **values):
        return dict(some(values.items(), share))

    def resource(name):
        held, prices = some(skills, 0.8), [rng.choice([None, 0, 1, 2, 3, 4.5, 6, 7, 9]) for _ in groups]
        entry = {
            "name": name,
            "skills": rng.choice([held + held[:1], {skill: rng.choice([0, 0.5, 1, 2, 3]) for skill in held}]),
            "cost": rng.choice(
                [rng.randint(0, 9), prices, dict(some(zip(groups, prices, strict=True), 0.8))]
            ),
        } | keys(
            0.3, forbid=some(groups * 2, 0.2), max_groups=rng.choice([2, 3.0]), required=rng.random() < 0.6
        )
        i = rng.randrange(len(groups))
        return entry | (keys(0.1, pin=groups[i]) if pair_cost(entry, i, groups[i]) is not None else {})

    def group(name):
        needs = [
            rng.choice([skill, {"skill": skill} | keys(0.4, count=2, level=rng.choice([0, 1, 2]))])
            for skill in some(skills * 2, 0.35)
        ]
        sizes = keys(0.25, min_size=rng.randint(0, 2), max_size=rng.randint(2, 3))
        return {"name": name, "needs": needs} | sizes | keys(0.5, one_role=True, skip_cost=rng.randint(0, 20))

    lists = keys(0.25, apart=[rng.sample(names, 2)], together=[rng.sample(names, 2), []])
    return {"format": "gscp/2", "resources": [*map(resource, names)], "groups": [*map(group, groups)]} | lists


def pair_cost(resource, i, group):
    cost = resource["cost"]
    cost = cost[i] if isinstance(cost, list) else cost.get(group) if isinstance(cost, dict) else cost
    return None if group in resource.get("forbid", ()) else cost


def _meets(resource, need):
    skills = resource["skills"]
    level = skills.get(need["skill"], 0) if isinstance(skills, dict) else int(need["skill"] in skills)
    return level > 0 and level >= need.get("level", 0)


def _is_covered(group, team):
    needs = [need if isinstance(need, dict) else {"skill": need} for need in group["needs"]]
    if not group.get("min_size", 0) <= len(team) <= group.get("max_size", math.inf):
        return False
    if not group.get("one_role"):
        return all(sum(_meets(member, need) for member in team) >= need.get("count", 1) for need in needs)
    places = [need for need in needs for _ in range(need.get("count", 1))]
    return any(all(map(_meets, seated, places)) for seated in itertools.permutations(team, len(places)))


def team_cost(document, i, names):
    """None if the team breaks a rule."""
    group, team = document["groups"][i], [each for each in document["resources"] if each["name"] in names]
    costs = [pair_cost(member, i, group["name"]) for member in team]
    if (
        None in costs
        or any(each.get("pin") == group["name"] and each not in team for each in document["resources"])
        or any(len(set(names) & set(each)) > 1 for each in document.get("apart", ()))
        or any(0 < len(set(names) & set(each)) < len(each) for each in document.get("together", ()))
    ):
        return None
    return sum(costs) if _is_covered(group, team) else None if team else group.get("skip_cost")


def cover_cost(document, teams):
    """For a list of names for each group; None if that is no cover."""
    for resource in document["resources"]:
        used = sum(resource["name"] in team for team in teams)
        if not resource.get("required", False) <= used <= resource.get("max_groups", 1):
            return None
    costs = [team_cost(document, i, team) for i, team in enumerate(teams)]
    return None if None in costs else sum(costs)


def optimum(document):
    names = [resource["name"] for resource in document["resources"]]
    subsets = [team for size in range(len(names) + 1) for team in itertools.combinations(names, size)]
    teams = [
        [team for team in subsets if team_cost(document, i, team) is not None]
        for i in range(len(document["groups"]))
    ]
    costs = (cover_cost(document, each) for each in itertools.product(*teams))
    return min((cost for cost in costs if cost is not None), default=None)
