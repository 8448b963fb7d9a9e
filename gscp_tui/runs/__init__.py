"""Runs on disk: the store, the worker that solves, and the client that starts, steers and follows."""
