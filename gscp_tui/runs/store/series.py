"""A run's history as CSV."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from gscp_tui.formats.endings import output_as
from gscp_tui.solvers.history import HISTORY

_COLUMNS = HISTORY.names or ()
_DIGITS = {"step": "d", "seconds": ".6f", "feasible": ".6g", "diversity": ".6g"}


def csv_lines(history: np.ndarray | Mapping[str, np.ndarray]) -> Iterator[str]:
    """A blank cell where there is no value. Several histories, by run id, get a ``run`` column."""
    several = isinstance(history, Mapping)
    yield ",".join(("run", *_COLUMNS) if several else _COLUMNS) + "\n"
    digits = [_DIGITS.get(name, ".15g") for name in _COLUMNS]
    for run_id, rows in history.items() if isinstance(history, Mapping) else [("", history)]:
        for row in rows.tolist():
            cells = (
                format(value, each) if value == value else "" for value, each in zip(row, digits, strict=True)
            )
            yield (f"{run_id}," if several else "") + ",".join(cells) + "\n"


def write_csv(
    history: np.ndarray | Mapping[str, np.ndarray], path: str | Path, overwrite: bool = False
) -> None:
    with output_as(".csv", path, overwrite=overwrite) as file:
        file.writelines(line.encode() for line in csv_lines(history))
