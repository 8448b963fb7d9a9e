"""Starts the dashboard for a pilot test, and the instances that such tests share."""

import json
import os
import re
from contextlib import asynccontextmanager
from pathlib import Path

from textual import events

from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.app import Dashboard
from gscp_tui.ui.session.preferences import Preferences
from tests.ui.pilot import screen_text, until

TOURS = {
    "name": "Tours",
    "resources": [
        {"name": "Ana", "skills": ["en", "de"], "cost": 120},
        {"name": "Boris", "skills": ["en", "fr"], "cost": [90, None]},
        {"name": "Chen", "skills": ["en", "zh"], "cost": 150},
        {"name": "Dora", "skills": ["en", "fr"], "cost": 135},
    ],
    "groups": [{"name": "Museum", "needs": ["en", "fr"]}, {"name": "Old town", "needs": ["de", "zh"]}],
}
"""Its one optimum, 360, is Boris for the museum and Ana and Chen for the old town."""
SITES = {
    "format": "gscp/2",
    "name": "Two sites",
    "resources": [
        {"name": "Ana", "skills": {"welding": 3, "crane": 1}, "cost": 120, "max_groups": 2},
        {"name": "Boris", "skills": ["welding"], "cost": {"Dock": 90}, "required": True},
        {"name": "Chen", "skills": {"crane": 2}, "cost": 150, "forbid": ["Dock"]},
        {"name": "Dara", "skills": ["welding"], "cost": [70, 60]},
    ],
    "groups": [
        {
            "name": "Dock",
            "needs": [{"skill": "welding", "count": 2}, {"skill": "welding", "level": 3}, "crane"],
            "min_size": 2,
            "max_size": 4,
        },
        {"name": "Yard", "needs": ["crane", "welding"], "one_role": True, "skip_cost": 400},
    ],
    "apart": [["Ana", "Dara"]],
}
"""Its one optimum, 420, is Ana and Boris at the Dock, and Chen and Dara at the Yard."""
MONDAY = {
    "format": "gscp/3",
    "name": "A Monday",
    "resources": [
        {"name": "Ana", "skills": {"Spanish": 6, "licence": 1}, "hourly_cost": 40, "rest": 1, "max_hours": 6},
        {
            "name": "Ben",
            "skills": {"Spanish": 5, "French": 4, "licence": 1},
            "hourly_cost": 50,
            "hire_cost": 30,
        },
        {
            "name": "Cleo",
            "skills": {"French": 6, "first aid": 1},
            "hourly_cost": 30,
            "away": [["2027-03-01T00:00", "2027-03-01T12:00"]],
        },
        {"name": "Van", "skills": ["seats"], "units": 2, "cost": 20},
    ],
    "groups": [
        {
            "name": "Summit",
            "start": "2027-03-01T09:00",
            "end": "2027-03-01T13:00",
            "min_size": 2,
            "needs": [{"skill": "Spanish", "level": 5, "count": "all"}],
        },
        {
            "name": "Museum",
            "start": "2027-03-01T13:00",
            "end": "2027-03-01T15:00",
            "needs": [
                {"skill": "Spanish", "also": ["licence"]},
                {"skill": "first aid", "penalty": 45},
                {"skill": "seats", "count": 2},
            ],
        },
    ],
}
"""Its one optimum, 575, is Ana and Ben at the Summit, and Ben and both vans at the Museum, without first
aid."""


def written(instance=TOURS, name="tours.json"):
    Path(name).write_text(json.dumps({"format": "gscp/1", **instance}))
    return name


@asynccontextmanager
async def dashboard(*paths, solver="additive", given=None, size=(80, 24), ready=None, **options):
    if solver:
        Preferences.load().remember(Settings(solver, given or {}))
    async with Dashboard(paths, **options).run_test(size=size, notifications=True) as pilot:
        await until(pilot, ready or (lambda: shows(pilot, r"\d resources?, |best known")))
        yield pilot


@asynccontextmanager
async def dashboard_on_two_sheets():
    """Opens people.csv and teams.csv through the preview. Their optimum is Bo, for 3."""
    Path("people.csv").write_text("name,skills,cost\nAna,en,5\nBo,en,3\n")
    Path("teams.csv").write_text("name,needs\nMuseum,en\n")
    async with dashboard("people.csv", ready="Table of groups") as pilot:
        await typed(pilot, "teams")
        await until(pilot, "2 resources, 1 group")
        await pilot.press("enter")
        yield pilot


async def solved(pilot):
    """Presses r, and gives the result once that run has ended."""
    session, before = pilot.app.session, pilot.app.session.watch
    await pilot.press("r")
    await until(pilot, lambda: session.watch is not before and not session.current.busy)
    await pilot.pause()
    return session.watch.result


async def typed(pilot, text):
    await pilot.pause()
    pilot.app.post_message(events.Paste(text))
    await pilot.pause()
    await pilot.press("enter")


async def command(pilot, words):
    """Runs an action from the palette."""
    await pilot.press(":")
    await typed(pilot, words)


def shows(pilot, pattern):
    return re.search(pattern, screen_text(pilot.app))


def assert_snapshot(app, name):
    """Compares the screen with tests/ui/snapshots/NAME.txt. UPDATE_SNAPSHOTS=1 rewrites that file."""
    text = screen_text(app) + "\n"
    if watch := app.session.watch:
        text = text.replace(watch.run.id, "RUN-ID")
    for pattern in (r" *[\d.]+ [mµ]?s\b *", r"speed +\S+/s"):  # what depends on the machine's speed
        text = re.sub(pattern, lambda found: "~" * len(found[0]), text, flags=re.MULTILINE)
    path = Path(__file__).with_name("snapshots") / f"{name}.txt"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(text, encoding="utf-8")
    assert text == path.read_text(encoding="utf-8")
