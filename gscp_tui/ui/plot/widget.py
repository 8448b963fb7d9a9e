"""The plot widget."""

from typing import Any

from rich.text import Text

from gscp_tui.ui.plot.chart import BarChart, Chart
from gscp_tui.ui.plot.drawing import draw_chart
from gscp_tui.ui.terminal import terminal_of
from gscp_tui.ui.widgets.lines import Lines


class Plot(Lines):
    """Shows a chart at whatever size it is given. It is drawn only while it can be seen."""

    DEFAULT_CSS = "Plot { height: 1fr; }"

    def __init__(self, chart: Chart | BarChart | None = None, **widget: Any) -> None:
        super().__init__(**widget)
        self.chart = chart or Chart()

    def show(self, chart: Chart | BarChart) -> None:
        self.chart = chart
        self.redraw()

    def draw(self, width: int, height: int) -> list[Text]:
        terminal = terminal_of(self.app)
        return draw_chart(self.chart, width, height, terminal.ascii_only, markers=self.app.no_color)
