"""Makes the README's picture from a real run: ``python docs/screenshot.py [FILE.svg]``."""

import asyncio
import io
import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from rich.console import Console
from rich.segment import Segment, Segments
from rich.terminal_theme import TerminalTheme
from textual.pilot import Pilot
from textual.strip import Strip

from gscp_tui.runs.client import control
from gscp_tui.runs.client.steering import steer
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.app import Dashboard
from gscp_tui.ui.textual_private import screen_lines

SIZE = (160, 46)
SAMPLE = "sample:wind-farms"
GENERATIONS = 9_000

_COLOURS = ("282c34", "e06c75", "98c379", "e5c07b", "61afef", "c678dd", "56b6c2", "dcdfe4", "5c6370")
_RGB = [tuple(bytes.fromhex(colour)) for colour in _COLOURS]
THEME = TerminalTheme((24, 26, 31), _RGB[7], _RGB[:8], [_RGB[8], *_RGB[1:8]])
CELL = (12.2, 24.4)
"""The size of a character in Rich's SVG."""
BRAILLE = re.compile("[\u2800-\u28ff]")
DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
"""The column and row of each bit of a braille character."""


async def until(pilot: Pilot[None], holds: Callable[[], object]) -> None:
    async with asyncio.timeout(300):
        while not holds():
            await pilot.pause(0.1)


async def last_screen() -> list[Strip]:
    app = Dashboard([SAMPLE])
    session = app.session
    async with app.run_test(size=SIZE) as pilot:
        for settings in (Settings("auto", {"time_limit": 5}), Settings("ga", {"time_limit": 60})):
            await until(pilot, lambda: not session.current.busy)
            session.choose_settings(settings)
            await pilot.press("r")
        await until(
            pilot,
            lambda: session.watch.info.settings.solver == "ga" and session.watch.status.steps > 3000,
        )
        run = session.watch.run
        try:
            await asyncio.to_thread(steer, run, {"mutation_rate": 0.008})
            await until(pilot, lambda: session.watch.status.steps > GENERATIONS)
            app.clear_notifications()
            await pilot.pause(1)  # the plots are drawn in threads
            return screen_lines(app)
        finally:
            control.stop(run, wait=10)


def plotted_dots(strips: list[Strip]) -> str:
    """Braille as paths, because few fonts hold it at the width of a cell."""
    by_colour: dict[str, str] = {}
    for row, strip in enumerate(strips):
        cells = [(sign, segment.style) for segment in strip for sign in segment.text]
        for column, (sign, style) in enumerate(cells):
            if BRAILLE.match(sign) and style and style.color:
                colour = style.color.get_truecolor(THEME).hex
                for bit, (across, down) in enumerate(DOTS):
                    if ord(sign) >> bit & 1:
                        x, y = (column + 0.25 + across / 2) * CELL[0], (row + 0.2 + down / 4) * CELL[1]
                        by_colour[colour] = by_colour.get(colour, "") + f"M{x:.0f} {y:.0f}h.1"
    pen = 'stroke-width="4" stroke-linecap="round"'
    return "".join(f'<path stroke="{colour}" {pen} d="{path}"/>' for colour, path in by_colour.items())


def as_svg(strips: list[Strip]) -> str:
    console = Console(record=True, width=strips[0].cell_length, file=io.StringIO(), color_system="truecolor")
    for strip in strips:
        blanked = [Segment(BRAILLE.sub(" ", each.text), each.style) for each in strip]
        console.print(Segments([*blanked, Segment.line()]), end="")
    svg = console.export_svg(title="gscp-tui", theme=THEME, unique_id="gscp")
    svg = re.sub(r"\s*@font-face \{.*?\}", "", svg, flags=re.DOTALL)  # fetched from the web
    svg = svg.replace("Fira Code, monospace", "DejaVu Sans Mono, Menlo, Consolas, monospace")
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1).replace(
        "font-size: 20px", "font-size: 20.26px"
    )
    head, _, tail = svg.rpartition("</g>")
    return f"{head}{plotted_dots(strips)}</g>{tail}"


def main() -> None:
    target = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_suffix(".svg")
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["GSCP_TUI_HOME"] = home
        target.write_text(as_svg(asyncio.run(last_screen())), encoding="utf-8")


if __name__ == "__main__":
    main()
