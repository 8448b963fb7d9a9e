"""The plot widget."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from rich.text import Text
from textual.geometry import Size

from gscp_tui.display.chart import Chart
from gscp_tui.display.drawing import draw_chart
from gscp_tui.display.terminal import terminal_of
from gscp_tui.ui.widgets.lines import Lines

_LONGEST_YIELD = 0.2


class Plot(Lines):
    """Shows a chart at whatever size it is given. It is drawn only while it can be seen."""

    DEFAULT_CSS = "Plot { height: 1fr; width: 1fr; }"

    def __init__(self, chart: Chart | None = None, **widget: Any) -> None:
        super().__init__(**widget)
        self.chart = chart or Chart()
        self._ready: tuple[object, list[Text]] = (None, [])
        self._pending: Callable[[], Chart] | None = None
        self._following = False

    def show(self, chart: Chart) -> None:
        self.chart, self._pending = chart, None
        self.redraw()

    def follow(self, latest: Callable[[], Chart]) -> None:
        """For live data: makes and draws the chart in a thread. Only the latest call counts."""
        self._pending = latest
        if not self._following:
            self._following = True
            self.run_worker(self._keep_up)  # type: ignore[arg-type]

    async def _keep_up(self) -> None:
        def drawn(latest: Callable[[], Chart], size: Size) -> tuple[Chart, list[Text]]:
            chart = latest()
            return chart, self._lines(chart, *size)

        try:
            while self._pending:
                await self._after_refresh()
                if (latest := self._pending) is None:
                    break
                self._pending, shown, size = None, self.chart, self.size
                chart, lines = await asyncio.to_thread(drawn, latest, size)
                if self.chart is shown:
                    self.chart, self._ready = chart, ((chart, *size), lines)
                    self.redraw()
        finally:
            self._following = False

    async def _after_refresh(self) -> None:
        """Lets the answer to a key go out first, since drawing takes the interpreter from it."""
        painted = asyncio.Event()
        if self.call_after_refresh(painted.set):
            with suppress(TimeoutError):
                await asyncio.wait_for(painted.wait(), _LONGEST_YIELD)

    def draw(self, width: int, height: int) -> list[Text]:
        if self._ready[0] != (wanted := (self.chart, width, height)):
            self._ready = wanted, self._lines(self.chart, width, height)
        return self._ready[1]

    def _lines(self, chart: Chart, width: int, height: int) -> list[Text]:
        if not width or not height:
            return []
        return draw_chart(chart, width, height, terminal_of(self.app).ascii_only, markers=self.app.no_color)
