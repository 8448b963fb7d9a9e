"""The solvers, and the one loop that drives them. Importing this package loads no numba."""
