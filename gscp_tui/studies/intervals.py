"""Means and shares with their 95% confidence intervals, and quartiles."""

import math
from collections.abc import Sequence
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np

_Z = NormalDist().inv_cdf(0.975)
_SMALL_T = (12.706, 4.303, 3.182, 2.776)


class Estimate(NamedTuple):
    """None where the sample is too small to say."""

    mean: float | None
    low: float | None
    high: float | None


def student_t(freedom: int) -> float:
    """The 97.5% quantile of Student's t, to three digits: the Cornish-Fisher series, past a short table."""
    if freedom <= len(_SMALL_T):
        return _SMALL_T[freedom - 1]
    z = _Z
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / freedom**power for power, term in enumerate(terms))


def mean_of(sample: Sequence[float]) -> Estimate:
    """The mean of values that cannot be negative, with Student's interval."""
    if len(sample) < 2:
        return Estimate(sample[0] if sample else None, None, None)
    n, mean = len(sample), fmean(sample)
    variance = math.fsum((value - mean) ** 2 for value in sample) / (n - 1)
    margin = student_t(n - 1) * math.sqrt(variance / n)
    return Estimate(mean, max(0.0, mean - margin), mean + margin)


def share_of(sample: Sequence[float]) -> Estimate:
    """The mean of values from 0 to 1, with Wilson's interval, which stays honest at 0 of n."""
    if not sample:
        return Estimate(None, None, None)
    n, share = len(sample), fmean(sample)
    centre = (share + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    margin = _Z * math.sqrt(share * (1 - share) / n + _Z**2 / (4 * n * n)) / (1 + _Z**2 / n)
    return Estimate(share, centre - margin if share > 0 else 0.0, centre + margin if share < 1 else 1.0)


def quartiles(sample: np.ndarray) -> np.ndarray:
    """Of each column: the least, the three quartiles and the most. Infinite where such a value has a part."""
    shares = np.linspace(0, 1, 5)
    between = np.quantile(np.where(np.isinf(sample), np.finfo(float).max, sample), shares, axis=0)
    return np.where(np.isinf(np.quantile(sample, shares, axis=0, method="higher")), np.inf, between)
