"""The dashboard. It imports no numba, so it opens at once."""
