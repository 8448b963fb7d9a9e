"""Measurements of the speed targets. Run each as ``python -m benchmarks.NAME`` on a quiet machine."""
