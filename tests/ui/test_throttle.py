"""Live updates stay within the link's budget."""

from types import SimpleNamespace

from gscp_tui.display.terminal import Terminal
from gscp_tui.ui import throttle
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
