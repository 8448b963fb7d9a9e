"""Instances, covers and results: plain numpy, with no files and no solvers."""
