"""An instance in one line, so that a test can say all that a sheet means."""

from math import inf

from gscp_tui import to_dict


def told(instance):
    """``Ana: weld=3 crane $10 | ... => Dock: 2*weld>=3 min_size=2 | ...``"""
    document = to_dict(instance)
    people = (_person(instance, j, entry) for j, entry in enumerate(document["resources"]))
    ties = [f" {kind}={'+'.join(row)}" for kind in ("apart", "together") for row in document.get(kind, ())]
    return " | ".join(people) + " => " + " | ".join(map(_group, document["groups"])) + "".join(ties)


def _person(instance, j, entry):
    skills = entry["skills"] if isinstance(entry["skills"], dict) else dict.fromkeys(entry["skills"], 1)
    costs = ["-" if cost == inf else f"{cost:g}" for cost in instance.costs.spread(j, instance.m)]
    cost = "/".join(costs if len(set(costs)) > 1 else costs[:1])
    held = ", ".join(skill + f"={level:g}" * (level != 1) for skill, level in skills.items())
    return _line(entry, held, f"${cost}" * (cost != "1"))


def _group(entry):
    needs = [need if isinstance(need, dict) else {"skill": need} for need in entry["needs"]]
    words = (
        f"{n.get('count')}*" * ("count" in n) + n["skill"] + f">={n.get('level')}" * ("level" in n)
        for n in needs
    )
    return _line(entry, ", ".join(words))


def _line(entry, *parts):
    shown = ("name", "skills", "needs", "cost", "forbid")
    rules = [key if value is True else f"{key}={value}" for key, value in entry.items() if key not in shown]
    return " ".join(filter(None, (entry["name"] + ":", *parts, *rules)))
