"""The genetic algorithm for long runs."""
