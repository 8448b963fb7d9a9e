"""Sets of whole numbers as ascending arrays. ``np.unique`` hashes, which on large ones is far slower."""

import numpy as np


def distinct(values: np.ndarray) -> np.ndarray:
    values = np.sort(values, axis=None)
    return values[np.append(True, values[1:] != values[:-1])[: len(values)]]


def union(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return distinct(np.concatenate([first, second]))
