"""Makes the guides' pictures from the real product: ``python docs/pictures.py [GUIDE ...]``.

A guide's own examples run first, in an empty folder, so its picture shows what a reader would see.
"""

import asyncio
import contextlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import screenshot

from gscp_tui.runs.client.control import stop_all
from gscp_tui.runs.store.index import list_runs
from gscp_tui.ui.app import Dashboard
from gscp_tui.ui.textual_private import screen_lines

GUIDES = Path(__file__).resolve().parent / "guides"
RUN_EXAMPLES = GUIDES.parents[1] / "tests" / "examples.py"


class Scene(NamedTuple):
    """A dashboard on some paths. Each step is the keys to press and the words to wait for."""

    paths: list[str]
    size: tuple[int, int]
    steps: list[tuple[str, str]]
    linger: float = 1


PICTURES: dict[str, Scene | str] = {
    "first-instance": Scene(["sample:interpreters"], (100, 24), [("", "optimal"), ("2", "xtra cost")], 5),
    "spreadsheet": Scene(["people.csv"], (100, 26), [("", "Which file"), ("t e a m s tab enter", "Budget")]),
    "long-run": Scene(["sample:wind-farms"], (100, 26), [("", "stopped"), ("R", "best known")], 20),
    "compare": Scene(
        ["crews"], (100, 14), [("", "crews-20"), ("a", "✓"), ("a right right down 5 enter", "%")], 40
    ),
    "python": "excess.svg",
    "own-algorithm": "race/figure5.svg",
}
"""For each guide, its scene or the file that its examples draw."""


async def photograph(scene: Scene) -> str:
    app = Dashboard(scene.paths)
    async with app.run_test(size=scene.size) as pilot:
        for keys, words in scene.steps:
            await pilot.press(*keys.split())
            await screenshot.until(pilot, lambda w=words: any(w in line.text for line in screen_lines(app)))
        await pilot.pause(scene.linger)
        app.clear_notifications()
        await pilot.pause(0.5)
        return screenshot.as_svg(screen_lines(app))


def picture_of(guide: str) -> str:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, contextlib.chdir(folder):
        os.environ["GSCP_TUI_HOME"] = str(Path(folder, "home"))
        try:
            subprocess.run([sys.executable, RUN_EXAMPLES, GUIDES / f"{guide}.md"], check=True)
            source = PICTURES[guide]
            if isinstance(source, Scene):
                return asyncio.run(photograph(source))
            return Path(source).read_text(encoding="utf-8")
        finally:
            stop_all(each.run for each in list_runs())


def main() -> None:
    os.environ.pop("NO_COLOR", None)
    for guide in sys.argv[1:] or PICTURES:
        (GUIDES / f"{guide}.svg").write_text(picture_of(guide), encoding="utf-8")


if __name__ == "__main__":
    main()
