"""Live updates stay within the link's budget."""

import asyncio
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
from textual.css.query import NoMatches

from gscp_tui.display.terminal import Terminal
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.ui import throttle
from gscp_tui.ui.solving import SolvingView
from gscp_tui.ui.textual_private import MeteredDriver


def test_a_live_run_sends_under_ten_kilobytes_a_second(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0.0, process_time=lambda: 0.0)
    monkeypatch.setattr(throttle, "time", clock)
    pace = throttle.Throttle(Terminal())
    monkeypatch.setattr(MeteredDriver, "sent", MeteredDriver.sent + 9_000)
    clock.monotonic = lambda: 1.0
    assert not pace.due()
    clock.monotonic = lambda: 1.5
    assert pace.due()


def test_a_slow_link_pays_for_a_large_terminals_frame_in_full(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 100.0, process_time=lambda: 0.0)
    monkeypatch.setattr(throttle, "time", clock)
    pace = throttle.Throttle(Terminal(low_bandwidth=True))
    monkeypatch.setattr(MeteredDriver, "sent", MeteredDriver.sent + 18_000)
    clock.monotonic = lambda: 105.0
    assert not pace.due()
    clock.monotonic = lambda: 106.5
    assert pace.due()


@pytest.mark.parametrize(
    ("seconds", "cost", "is_awaited"),
    [(0.01, 1904, True), (2, None, True), (2, 1904, False), (4, None, False)],
)
def test_a_first_cover_and_the_end_of_a_quick_run_do_not_wait_for_the_throttle(seconds, cost, is_awaited):
    watch = SimpleNamespace(status=RunStatus(state="running", phase="starting", seconds=seconds, cost=cost))
    assert SolvingView.awaits_news(SimpleNamespace(session=SimpleNamespace(watch=watch))) == is_awaited


@pytest.mark.parametrize("is_running", [True, False])
def test_a_poll_may_miss_its_panes_only_once_the_dashboard_has_closed(monkeypatch, is_running):
    async def poll():
        raise NoMatches

    monkeypatch.setattr(throttle, "terminal_of", lambda app: None)
    app = SimpleNamespace(is_running=is_running, run_worker=lambda work, group: asyncio.run(work()))
    with pytest.raises(NoMatches) if is_running else nullcontext():
        throttle.Poller(app, SimpleNamespace(poll=poll)).poll_now()
