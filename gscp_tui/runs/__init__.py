"""Runs on disk: the store, the worker process, and following a run."""
