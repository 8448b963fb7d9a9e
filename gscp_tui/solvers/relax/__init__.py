"""Lagrangian relaxations, which give lower bounds and duals. `auto` and `memetic` both build on them."""
