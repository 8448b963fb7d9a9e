"""Compiling the kernels: their cache, who compiles, how far that is, and what solves meanwhile."""
