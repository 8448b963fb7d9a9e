"""Small seeded documents that mix every rule, and exhaustive search on them. Shares no code with the
product."""

import itertools
import math
import random
from collections import Counter
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache

_NEW = "start hours away rest min_hours max_hours max_daily_hours hourly_cost hire_cost target_hours units"
_OF_NEEDS, _OLD = "also all max total penalty level count", "min_size max_size max_groups required one_role"
KEYS = f"{_NEW} {_OF_NEEDS} {_OLD} skip_cost apart together pin".split()
_MONDAY = datetime(2027, 3, 1)


def schedule(seed, most_groups=4, most_pairs=16, most_resources=6, extreme=False):
    """Each key is in with some chance. ``extreme`` costs lie between a ten-thousandth and ten billions."""
    rng = random.Random(f"schedule {seed}")
    m = rng.randint(1, most_groups)
    n, skills = rng.randint(2, min(most_resources, most_pairs // m)), "abc"[: rng.randint(1, 3)]
    chance = rng.choice([0.1, 0.2, 0.35])
    used = {key for key in KEYS if rng.random() < chance} | {rng.choice(KEYS[:16])}
    used |= {rng.choice(["start", "start", "hours", "penalty"])}
    is_dated, money = rng.random() < 0.6, rng.choice([1, 1, 0.01, 0.25])

    def has(key, share=0.6):
        return key in used and rng.random() < share

    def cost(most):
        return round(rng.randint(0, most) * (rng.choice([1e-4, 1, 1e3, 1e8]) if extreme else money), 4)

    def span():
        step = rng.choice([1, 4, 6, 6] if is_dated else [3, 6, 6])
        start = 2 * rng.randint(0, 20) * 3 + rng.choice([0, 0, 3]) + rng.choice([0, 0, 100])
        sixths = start, start + step * rng.randint(1, 8)
        return [(_MONDAY + timedelta(minutes=10 * t)).isoformat() if is_dated else t // 3 / 2 for t in sixths]

    def need(skill):
        given = {"skill": skill} | ({"level": rng.choice([2, 2.5])} if has("level", 0.3) else {})
        if has("also", 0.4):
            given["also"] = rng.choice([[rng.choice(skills)], {rng.choice(skills): 2}])
        if has("count", 0.4):
            given["count"] = 2
        if has("penalty"):
            return given | {"penalty": cost(60)}
        given |= {"count": "all"} if has("all", 0.4) else {}
        given |= {"max": rng.randint(0, 2)} if has("max") else {}
        return given | ({"total": rng.choice([0.5, 2, 3, 4.5, 6])} if has("total") else {})

    groups = []
    for i in range(m):
        group = {
            "name": f"g{i}",
            "needs": [need(s) for s in skills * rng.choice([1, 1, 1, 2]) if rng.random() < 0.5],
        }
        group |= dict(zip(("start", "end"), span(), strict=True)) if has("start", 0.9) else {}
        group |= {"hours": rng.choice([0, 0.1, 0.2, 2, 3, 8])} if has("hours") else {}
        group |= {"min_size": rng.randint(1, 2)} if has("min_size", 0.4) else {}
        group |= {"max_size": rng.randint(group.get("min_size", 0), 3)} if has("max_size") else {}
        group |= {"one_role": True} if has("one_role") else {}
        groups.append(group | ({"skip_cost": cost(90)} if has("skip_cost") else {}))
    resources = []
    while (left := n - sum(each.get("units", 1) for each in resources)) > 0:
        own = {s: rng.choice([0.5, 1, 2, 3, 3]) for s in skills if rng.random() < 0.8}
        resource = {"name": f"r{len(resources)}", "skills": own}
        per_group = [None if rng.random() < 0.1 else cost(30) for _ in range(m)]
        resource |= rng.choice([{}, {"cost": cost(30)}, {"cost": per_group}])
        for key, share, value in (
            ("away", 0.5, [span() for _ in range(rng.randint(1, 2))]),
            ("rest", 0.7, rng.choice([0.5, 2, 11])),
            ("min_hours", 0.25, rng.choice([0.3, 1, 4])),
            ("max_hours", 0.7, rng.choice([0.3, 3, 5, 8])),
            ("max_daily_hours", 0.7, rng.choice([1, 4, 8])),
            ("hourly_cost", 0.8, cost(12)),
            ("hire_cost", 0.8, cost(50)),
            ("max_groups", 0.6, rng.choice([1, 2, "any"])),
            ("required", 0.3, True),
        ):
            resource |= {key: value} if has(key, share) else {}
        if has("target_hours", 0.8):
            resource |= {"target_hours": rng.choice([0, 2.5, 4, 9])}
            resource |= {"overtime_cost": cost(9), "undertime_cost": cost(15)}
        if left > 1 and has("units", 0.4):
            resource["units"] = 2
        elif has("pin", 0.2) and "cost" not in resource:
            resource["pin"] = rng.choice(groups)["name"]
        resources.append(resource)
    single = [each["name"] for each in resources if "units" not in each]
    lists = {key: [rng.sample(single, 2)] for key in ("apart", "together") if key in used and len(single) > 1}
    return {"format": "gscp/3", "name": "test", "resources": resources, "groups": groups, **lists}


def exact(number):
    return Fraction(str(number))


def _moment(value):
    return (
        Fraction((datetime.fromisoformat(value) - _MONDAY) // timedelta(minutes=1), 60)
        if isinstance(value, str)
        else exact(value)
    )


def _span(group):
    return (_moment(group["start"]), _moment(group["end"])) if "start" in group else None


def _hours(group):
    if "hours" in group:
        return exact(group["hours"])
    return _span(group)[1] - _span(group)[0] if "start" in group else 0


def _meets(resource, need):
    also = need.get("also", [])
    asked = [
        (need["skill"], need.get("level", 0)),
        *(also.items() if isinstance(also, dict) else [(s, 0) for s in also]),
    ]
    return all(skill in resource["skills"] and resource["skills"][skill] >= least for skill, least in asked)


class Judge:
    """A plan is a tuple of teams, and a team a tuple of resources' numbers. A value is the empty places of a
    partial plan and the cost, or None where a rule is broken that even such a plan keeps."""

    def __init__(self, document):
        self.document, self.groups = document, document["groups"]
        self.resources = [
            each | {"name": f"{each['name']} #{k + 1}" if "units" in each else each["name"]}
            for each in document["resources"]
            for k in range(each.get("units", 1))
        ]
        self.names = [each["name"] for each in self.resources]
        self.team, self.work = cache(self._team), cache(self._work)

    def _pair(self, resource, i):
        cost = resource.get("cost", 0 if "hourly_cost" in resource or "hire_cost" in resource else 1)
        cost, when = cost[i] if isinstance(cost, list) else cost, _span(self.groups[i])
        if cost is None or any(
            when and _moment(a) < when[1] and when[0] < _moment(b) for a, b in resource.get("away", ())
        ):
            return None
        return exact(cost) + exact(resource.get("hourly_cost", 0)) * _hours(self.groups[i])

    def _team(self, i, team):
        group, members, names = (
            self.groups[i],
            [self.resources[j] for j in team],
            {self.names[j] for j in team},
        )
        costs = [self._pair(member, i) for member in members]
        if (
            None in costs
            or len(team) > group.get("max_size", math.inf)
            or any(each.get("pin") == group["name"] and each["name"] not in names for each in self.resources)
            or any(len(names.intersection(each)) > 1 for each in self.document.get("apart", ()))
            or any(
                0 < len(names.intersection(each)) < len(each) for each in self.document.get("together", ())
            )
        ):
            return None
        missing, least, places, seen = 0, group.get("min_size", 0), [], {}
        for need in group["needs"]:
            able = frozenset(j for j in team if _meets(self.resources[j], need))
            count = need.get("count", 0 if "max" in need or "total" in need else 1)
            if len(able) > need.get("max", math.inf) or (count == "all" and len(able) < len(team)):
                return None
            missing += sum(exact(self.resources[j]["skills"][need["skill"]]) for j in able) < exact(
                need.get("total", 0)
            )
            if count == "all":
                least = max(least, 1)
            elif need.keys() <= {"skill", "level", "count"} and not group.get(
                "one_role"
            ):  # repeats are one need
                key = need["skill"], need.get("level")
                seen[key] = able, max(count, seen.get(key, (0, 0))[1]), None
            else:
                places.append((able, count, need.get("penalty")))
        short, fines = self._unfilled([*places, *seen.values()], team, group.get("one_role"))
        value = missing + short + max(least - len(team), 0), sum(costs) + fines
        return min(value, (0, exact(group["skip_cost"]))) if "skip_cost" in group and not team else value

    @staticmethod
    def _unfilled(places, team, one_role):
        def left(filled):
            empty = [
                (max(count - each, 0), fine) for (_, count, fine), each in zip(places, filled, strict=True)
            ]
            return sum(k for k, fine in empty if fine is None), sum(
                k * exact(fine) for k, fine in empty if fine
            )

        if not one_role:
            return left([len(able) for able, _, _ in places])
        choices = [[k for k, (able, _, _) in enumerate(places) if j in able] or [None] for j in team]
        fillings = {
            tuple(roles.count(k) for k in range(len(places))) for roles in itertools.product(*choices)
        }
        return min(map(left, fillings))

    def _work(self, j, joined):
        """What these groups cost the resource beyond their pairs; None if it cannot take them."""
        resource, groups = self.resources[j], [self.groups[i] for i in joined]
        is_timed = any("start" in each or "hours" in each for each in self.groups)
        most, worked, days = (
            resource.get("max_groups", "any" if is_timed else 1),
            sum(map(_hours, groups)),
            Counter(),
        )
        spans, rest = [_span(each) for each in groups if "start" in each], exact(resource.get("rest", 0))
        for group in (each for each in groups if "start" in each):
            days[_span(group)[0] // 24] += _hours(group)
        if (
            not resource.get("required", False) <= len(groups) <= (math.inf if most == "any" else most)
            or any(a[0] < b[1] + rest and b[0] < a[1] + rest for a, b in itertools.combinations(spans, 2))
            or not exact(resource.get("min_hours", 0)) <= worked <= exact(resource.get("max_hours", 10**6))
            or max(days.values(), default=0) > exact(resource.get("max_daily_hours", 10**6))
        ):
            return None
        over = worked - exact(resource.get("target_hours", 0))
        rate = resource.get("overtime_cost" if over > 0 else "undertime_cost", 0)
        return abs(over) * exact(rate) + bool(groups) * exact(resource.get("hire_cost", 0))

    def plan(self, teams):
        parts = [self.team(i, team) for i, team in enumerate(teams)]
        work = [
            self.work(j, tuple(i for i, team in enumerate(teams) if j in team))
            for j in range(len(self.names))
        ]
        if None in parts or None in work:
            return None
        return sum(missing for missing, _ in parts), sum(cost for _, cost in parts) + sum(work)

    def plans(self, partial=False):
        """The value of each plan."""
        numbers = range(len(self.names))
        subsets = [team for size in range(len(numbers) + 1) for team in itertools.combinations(numbers, size)]
        choices = [
            [team for team in subsets if (value := self.team(i, team)) and (partial or not value[0])]
            for i in range(len(self.groups))
        ]
        return {teams: value for teams in itertools.product(*choices) if (value := self.plan(teams))}

    def best(self, partial=False):
        return min(self.plans(partial).values(), default=None)

    def teams(self, assignment):
        return tuple(tuple(sorted(map(self.names.index, assignment[group["name"]]))) for group in self.groups)

    def is_redundant(self, teams):
        """Whether someone can leave, with any companion, at no loss and with no group skipped for it."""
        value, ties = self.plan(teams), self.document.get("together", ())
        for i, team in enumerate(teams):
            for j in team:
                leaving = {self.names[j]}.union(*(each for each in ties if self.names[j] in each))
                rest = tuple(k for k in team if self.names[k] not in leaving)
                after = self.plan((*teams[:i], rest, *teams[i + 1 :]))
                if after and after <= value and (rest or not self.skips(i)):
                    return True
        return False

    def skips(self, i):
        """Whether the group is skipped when it is empty."""
        group = {key: value for key, value in self.groups[i].items() if key != "skip_cost"}
        unstaffed = Judge({"resources": [], "groups": [group]}).team(0, ())
        return "skip_cost" in self.groups[i] and (0, exact(self.groups[i]["skip_cost"])) < unstaffed


def assert_keeps_schedule(judge, result, best, partial=False):
    """Checks all that a result claims, given ``judge.best(partial)``."""
    has_cover = best is not None and best[0] == 0
    if result.status == "infeasible":
        assert not has_cover and result.reason
    if result.bound is not None and has_cover:
        assert result.bound <= float(best[1])
    if result.assignment is None:
        assert result.status in ("infeasible", "unknown")
        return
    teams = judge.teams(result.assignment)
    missing, cost = judge.plan(teams)
    assert result.cost == float(cost) and not judge.is_redundant(teams)
    assert (missing == 0) == (result.status in ("optimal", "feasible")) and (partial or not missing)
    assert result.status != "optimal" or result.cost == result.bound == float(best[1])
    if result.costs is not None:
        assert math.isclose(sum(result.costs.values()), cost, abs_tol=1e-9)
        for j, name in enumerate(judge.names):
            worked = sum(_hours(group) for group, team in zip(judge.groups, teams, strict=True) if j in team)
            assert result.hours[name] == float(worked)
