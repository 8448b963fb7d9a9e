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
    packed = io.BytesIO()
    np.savez(packed, *program)
    stream.write(packed.tell().to_bytes(8, "little"))
    stream.write(packed.getbuffer())
    stream.flush()


def read_program(stream: IO[bytes]) -> Program:
    size = int.from_bytes(stream.read(8), "little")
    return Program(*np.load(io.BytesIO(stream.read(size))).values())
