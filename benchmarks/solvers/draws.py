"""Fresh instances of the kinds in the reference set."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

from gscp_tui import Instance, generate, save

_GENERATED = {
    "paper-10x40": {"min_cost": 1},
    "paper-50x200": {"min_cost": 1},
    "paper-200x1000": {"min_cost": 1},
    "wage-20x100": {"skills": 12, "need_density": 0.5},
    "wage-50x250": {"skills": 20},
    "flat-30x150": {},
    "unit-30x120": {},
}
_TEAMS = {"imdb-50x200": "imdb_2", "bibsonomy-80x500": "bbsm_3", "freelancer-15x150": "freelancer_2"}
KINDS = (*_GENERATED, *_TEAMS, "imdb-500x2176")


def draws(kind: str, count: int, teams: Path, folder: Path) -> Iterator[Path]:
    name, _, size = kind.partition("-")
    m, n = map(int, size.split("x"))
    for seed in range(1, count + 1):
        path = folder / f"{kind}-draw{seed}.json"
        if kind in _GENERATED:
            instance: Instance = generate(m, n, kind=name, seed=seed, feasible=True, **_GENERATED[kind])
            save(instance, path, overwrite=True)
        else:
            path.write_text(json.dumps(_from_teams(kind, m, n, teams, random.Random(seed))))
        yield path


def _from_teams(kind: str, m: int, n: int, teams: Path, rng: random.Random) -> dict[str, object]:
    """Random experts, and random tasks that leave every skill at least two holders for each need."""
    if kind in _TEAMS:
        data = json.loads((teams / f"{_TEAMS[kind]}.json").read_text())
    else:
        data = {
            part: json.loads((teams / f"imdb_{part}_2020.json").read_text()) for part in ("experts", "tasks")
        }
        data["costs"] = [1] * len(data["experts"])
    experts = rng.sample(list(zip(data["experts"], data["costs"], strict=True)), n)
    spare = {skill: sum(skill in has for has, _ in experts) // 2 for skill in set().union(*data["tasks"])}
    tasks = []
    for task in rng.sample(data["tasks"], len(data["tasks"])):
        if len(tasks) < m and all(spare[skill] for skill in task):
            tasks.append(task)
            spare |= {skill: spare[skill] - 1 for skill in task}
    return {
        "format": "gscp/1",
        "resources": [
            {"name": f"r{j}", "skills": list(map(str, has)), "cost": c} for j, (has, c) in enumerate(experts)
        ],
        "groups": [{"name": f"g{i}", "needs": list(map(str, task))} for i, task in enumerate(tasks)],
    }
