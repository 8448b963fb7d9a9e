"""The Results view: instances down, solvers across."""
