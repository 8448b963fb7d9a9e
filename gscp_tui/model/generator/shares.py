"""Picks a share of the resources, groups or needs."""

import math

import numpy as np


def some(rng: np.random.Generator, count: int, share: float) -> np.ndarray:
    return rng.permutation(count) < portion(count, share)


def portion(count: float, share: float) -> int:
    """Rounded up, so that a rule that is asked for is drawn."""
    return math.ceil(count * share * (1 - 1e-12))
