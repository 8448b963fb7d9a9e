"""Measurements of speed and memory. Run each as ``python -m benchmarks.NAME`` on a quiet machine."""

import os

os.environ.setdefault(
    "GSCP_TUI_WAIT_FOR_COMPILER", "1"
)  # or, on a cold cache, HiGHS would be timed as `auto`
