"""An integer program, as it travels to the HiGHS process."""

import io
from typing import IO, NamedTuple

import numpy as np


class Program(NamedTuple):
    """Minimise over whole numbers from 0 to ``ceiling``. The matrix is stored by columns."""

    cost: np.ndarray
    ceiling: np.ndarray
    start: np.ndarray
    rows: np.ndarray
    values: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    known: np.ndarray
    """The values of the first variables in a solution to start from; may be empty."""
    jobs: np.ndarray
    seed: np.ndarray


def write_program(program: Program, stream: IO[bytes]) -> None:
    """As its length in eight bytes, and then its arrays by name."""
    packed = io.BytesIO()
    np.savez(packed, **program._asdict())
    stream.write(packed.tell().to_bytes(8, "little"))
    stream.write(packed.getbuffer())
    stream.flush()
