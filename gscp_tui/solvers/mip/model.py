"""The Boolean model, as it travels to the HiGHS process."""

import io
from typing import IO, NamedTuple

import numpy as np


class Model(NamedTuple):
    """A 0/1 variable for each pair, and rows whose entries are all 1."""

    cost: np.ndarray
    start: np.ndarray
    rows: np.ndarray
    """The rows of each variable, from ``start``."""
    lower: np.ndarray
    upper: np.ndarray
    known: np.ndarray
    """The variables that are 1 in a cover to start from; may be empty."""
    jobs: np.ndarray
    seed: np.ndarray


def write_model(model: Model, stream: IO[bytes]) -> None:
    packed = io.BytesIO()
    np.savez(packed, *model)
    stream.write(packed.tell().to_bytes(8, "little"))
    stream.write(packed.getbuffer())
    stream.flush()


def read_model(stream: IO[bytes]) -> Model:
    size = int.from_bytes(stream.read(8), "little")
    return Model(*np.load(io.BytesIO(stream.read(size))).values())
