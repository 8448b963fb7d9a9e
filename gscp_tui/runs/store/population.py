"""The last picture of a run's population, ``population.json``."""

import re
from pathlib import Path

from gscp_tui.jobs.storage import read_json, write_json
from gscp_tui.jobs.typed import typed
from gscp_tui.solvers.census import Census, IslandFigures, Member

FORMAT = "gscp-population/1"


def write_census(path: Path, census: Census) -> None:
    rows = {name: [each._asdict() for each in getattr(census, name)] for name in ("members", "islands")}
    write_json(path, {"format": FORMAT} | vars(census) | rows, durable=False)


def read_census(path: Path) -> Census | None:
    """None if there is none, or it is damaged or of a later format: nothing depends on it."""
    stored = read_json(path) or {}
    try:
        members = tuple(Member(**typed(Member, dict(each))) for each in stored["members"])
        islands = tuple(IslandFigures(**typed(IslandFigures, dict(each))) for each in stored["islands"])
        census = Census(members=members, islands=islands, **typed(Census, stored))
    except (KeyError, TypeError, ValueError):
        return None
    digits = re.compile(f"[0-9]{{{len(census.used) or 1}}}")
    sound = all(map(digits.fullmatch, [census.used, *(each.differs for each in members)]))
    return census if sound and members and stored.get("format") == FORMAT else None
