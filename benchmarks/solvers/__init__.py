"""The solvers beside their peers: ``python -m benchmarks.solvers --data DIR``."""
