import pytest
from rich.text import Text
from textual.app import App

from gscp_tui.display.text import brief, duration, percent
from gscp_tui.model.parameter import Parameter
from gscp_tui.ui.widgets.form import Form
from gscp_tui.ui.widgets.reader import Reader
from gscp_tui.ui.widgets.table import LazyTable
from tests.ui.pilot import screen_text


def holding(widget):
    app = App()
    app.compose = lambda: iter([widget])
    return app.run_test(size=(40, 10))


async def test_a_table_makes_only_the_rows_in_view():
    table, made = LazyTable(), set()
    table.show(10**7, lambda k: made.add(k) or [f"row {k}"])
    async with holding(table) as pilot:
        await pilot.press("end")
        assert "row 9999999" in screen_text(pilot.app)
    assert len(made) == 20


async def test_a_form_types_chooses_reverts_and_resets():
    size, way = Parameter("size", int, 5, "How big."), Parameter("way", str, "a", "", choices=("a", "b"))
    form = Form([size, way])
    async with holding(form) as pilot:
        await pilot.press("1", "2", "down", "right")
        assert form.values() == {"size": 12, "way": "b"}
        await pilot.press("up", "7", "escape")
        assert form.values()["size"] == 12
        await pilot.press("delete")
        assert form.values() == {"way": "b"}


async def test_a_log_follows_its_end_unless_scrolled_back():
    log, lines = Reader(follow=True), [Text(f"line {k}.") for k in range(40)]
    async with holding(log) as pilot:
        log.show(lines[:30])
        await pilot.pause()
        assert "line 29." in screen_text(pilot.app)
        await pilot.press("up")
        log.show(lines)
        await pilot.pause()
        assert "line 29." not in screen_text(pilot.app)
        await pilot.press("end")
        assert "line 39." in screen_text(pilot.app)


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (brief, 999_999, "1M"),
        (brief, 12_345, "12.3k"),
        (duration, 59.99, "1m 00s"),
        (duration, 0.9999, "1.0 s"),
        (duration, 22_000, "6h 06m"),
        (percent, 1e-9, "<0.01%"),
        (percent, 0, "0%"),
    ],
)
def test_numbers_round_without_misleading(write, value, text):
    assert write(value) == text
