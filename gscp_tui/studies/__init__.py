"""Experiments: plans, executors and figures."""
