"""SplitMix64 random numbers. The whole state is one integer in an array, so it saves and resumes exactly."""

import numpy as np

from gscp_tui.solvers.kernels.jit import inline


def new_rng(seed: int, stream: int = 0) -> np.ndarray:
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)


@inline
def random_bits(rng: np.ndarray) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    return hashed(rng[0])


@inline
def hashed(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def below(rng: np.ndarray, limit: int) -> int:
    """A whole number from 0 to ``limit - 1``, for limits under 2**31."""
    return (np.int64(random_bits(rng) >> np.uint64(32)) * limit) >> 32  # type: ignore[return-value]


@inline
def uniform(rng: np.ndarray) -> float:
    """A number from 0 up to, but not including, 1."""
    return np.int64(random_bits(rng) >> np.uint64(11)) * 2.0**-53
