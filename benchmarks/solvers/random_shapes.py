"""Instances of random shapes, to find where `auto` loses to HiGHS."""

import math
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.report import table
from benchmarks.solvers.measure import Run, ours, theirs
from gscp_tui import InputError, Instance, from_dict, generate, save, to_dict

SECONDS = 10.0
_LEAST_SECONDS = 0.2
"""After a proof by `auto`, HiGHS has only as long as that took, since it could not win later."""
_MOST_PAIRS = 150_000
_RULES = {
    "max_level": (2, 5),
    "max_count": (2, 4),
    "min_size": (1, 4),
    "max_size": (4, 8),
    "max_groups": (2, 4),
    "required": (0.02, 0.5),
    "one_role": (0.2, 1.0),
    "skippable": (0.1, 1.0),
    "apart": (0.02, 0.6),
    "together": (0.02, 0.4),
}


class Loss(NamedTuple):
    """By how many times its allowance `auto` is behind, and in what."""

    weight: float
    what: str


def draw(seed: int) -> tuple[Instance, str]:
    """An instance, and what sets it apart. Sizes and densities are uniform in their logarithms."""
    rng = np.random.default_rng([seed, 14])
    while True:
        parameters = _parameters(rng)
        try:
            instance = generate(seed=seed, feasible=True, **parameters)
        except InputError:
            continue
        if copied := rng.random() < 0.2:
            instance = _with_copies(instance, rng)
        shown = {name: round(v, 2) if isinstance(v, float) else v for name, v in parameters.items()}
        return instance, " ".join(f"{name}={value}" for name, value in shown.items()) + " copies" * copied


def _parameters(rng: np.random.Generator) -> dict[str, Any]:
    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    sparse = rng.random() < 0.25
    groups, skills = int(between(20, 1500) if sparse else between(1, 150)), int(between(3, 150))
    has, needs = between(1, max(1.5, skills / 2)), between(1.5, 0.8 * skills)
    team = min(needs, skills / has * math.log(1 + needs * has / skills) + 0.5)
    resources = int(max(groups * team * between(1.1, 8), between(10, 400)))
    chosen: dict[str, Any] = {"groups": groups, "resources": resources, "skills": skills}
    chosen |= {"skill_density": has / skills, "need_density": needs / skills}
    chosen["kind"] = str(rng.choice(["paper", "paper", "wage", "flat", "unit"]))
    if chosen["kind"] == "paper":
        chosen |= {"min_cost": 1, "max_cost": int(rng.choice([3, 20, 1000, 100_000]))}
    if sparse:
        chosen["reach"] = min(resources, int(skills / has * between(3, 20)))
    if rng.random() < 0.4:
        for name in rng.choice(list(_RULES), rng.integers(1, 4), replace=False).tolist():
            low, high = _RULES[name]
            chosen[name] = (
                int(rng.integers(low, high + 1)) if isinstance(low, int) else rng.uniform(low, high)
            )
        chosen["resources"] *= (1 + chosen.get("max_count", 1)) // 2
    return chosen if groups * chosen.get("reach", chosen["resources"]) <= _MOST_PAIRS else _parameters(rng)


def _with_copies(instance: Instance, rng: np.random.Generator) -> Instance:
    """Each resource has the skills and costs of one of a few, and each group the needs of one of a few."""
    document = to_dict(instance)
    for part, keys, share in (("resources", ("skills", "cost"), 0.2), ("groups", ("needs",), 0.1)):
        models = [dict(each) for each in document[part][: 3 + int(share * len(document[part]))]]
        for each in document[part][len(models) :]:
            model = models[rng.integers(len(models))]
            each.update({key: model[key] for key in keys if key in model})
    return from_dict(document)


def losses(auto: Run, peer: Run) -> list[Loss]:
    """The allowances are 0.1% of a cost or a bound, and 0.2 s of a proof. Any dearer cover is a loss."""
    found = []
    if auto.cost > peer.cost:
        dearer = auto.cost / max(peer.cost, 1) - 1
        found.append(Loss(1000 * dearer, f"a cover {dearer:.2%} dearer" if dearer < math.inf else "no cover"))
    if not auto.proven and 0 < (theirs_bound := peer.bound or 0) < math.inf:
        lower = 1 - (auto.bound or 0) / theirs_bound
        found += [Loss(1000 * lower, f"a bound {lower:.2%} lower")] * (lower > 0.001)
    if peer.proven and (later := auto.seconds - peer.seconds) > 0.2:
        found.append(Loss(later / 0.2, f"a proof {later:.1f} s later" if auto.proven else "no proof"))
    return found


def random_shapes(args: Namespace) -> None:
    rows, proofs = [], 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(args.first_shape, args.first_shape + args.shapes):
            instance, shape = draw(seed)
            save(instance, path := Path(folder) / f"{seed}.json")
            auto = ours(instance, time_limit=SECONDS, jobs=1, seed=1)
            peer = theirs("HiGHS", path, max(auto.seconds, _LEAST_SECONDS) if auto.proven else SECONDS)
            if auto.proven and (peer.cost < auto.cost or (peer.proven and peer.cost != auto.cost)):
                raise SystemExit(f"shape {seed}: auto proves {auto.cost}, but HiGHS has {peer.cost}")
            proofs += auto.proven
            if lost := losses(auto, peer):
                rows.append(
                    (max(lost).weight, [seed, shape, auto, peer, ", ".join(each.what for each in lost)])
                )
    table(["seed", "shape", "auto", "HiGHS", "loss"], (row for _, row in sorted(rows, reverse=True)))
    print(f"\nOf {args.shapes} shapes auto proves {proofs}, and loses on {len(rows)}.")
