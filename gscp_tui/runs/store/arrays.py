"""Numeric arrays on disk: the instance's copy, checkpoints and the history. Nothing is pickled."""

import json
import os
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.atomic import replacing
from gscp_tui.jobs.storage import PRIVATE, read_from
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import Rules
from gscp_tui.runs.store.migration import warnings_of
from gscp_tui.solvers.history import HISTORY

_NAMES = ("resources", "groups", "skills")
_IN_EVERY_INSTANCE = ("has", "needs", "costs", "pins")
_NAMES_OF_GSCP_3 = "names.3"
"""Not ``names``: a release that would pass over these rules must fail to open a draft or a trial's copy."""


def write_arrays(path: Path, arrays: Mapping[str, np.ndarray]) -> None:
    with replacing(path, mode=PRIVATE) as file:
        np.savez(file, allow_pickle=False, **arrays)


def read_arrays(path: Path) -> dict[str, np.ndarray] | None:
    """The arrays; None if the file is missing or damaged. The archive holds a checksum for each."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            if archive.zip.testzip() is not None:
                return None
            return {name: archive[name] for name in archive.files}
    except MemoryError:
        raise
    except Exception:  # zipfile and numpy report damage with a dozen kinds of error
        return None


def write_instance(path: Path, instance: Instance) -> None:
    names = {"name": instance.name} | {kind: getattr(instance, kind) for kind in _NAMES}
    names |= {"warnings": instance.warnings} if instance.warnings else {}
    key = _NAMES_OF_GSCP_3 if instance.uses_gscp_3 else "names"
    write_arrays(path, {key: np.frombuffer(json.dumps(names).encode(), np.uint8)} | instance.to_arrays())


def digest(instance: Instance) -> str:
    checksum = 0
    for name, array in instance.to_arrays().items():
        if name.partition(".")[0] not in _IN_EVERY_INSTANCE:  # the same numbers can state another rule
            checksum = zlib.crc32(name.encode(), checksum)
        checksum = zlib.crc32(np.ascontiguousarray(array).data, checksum)
    return f"{checksum:08x}"


def read_instance(path: Path) -> Instance:
    arrays = read_arrays(path) or {}
    try:
        names = json.loads(arrays["names" if "names" in arrays else _NAMES_OF_GSCP_3].tobytes())
        resources, groups, skills = (tuple(names[kind]) for kind in _NAMES)
        has, needs, dense = (
            Ragged(arrays[f"{kind}.start"], arrays[f"{kind}.items"]) for kind in ("has", "needs", "costs")
        )
        costs = Costs(*dense, arrays.get("costs.groups", np.zeros(0, np.int32)))
        rules = Rules.from_arrays(arrays)
        pins, warnings = arrays["pins"], tuple(warnings_of(names.get("warnings", ())))
        return Instance(names["name"], resources, groups, skills, has, needs, costs, pins, rules, warnings)
    except (KeyError, ValueError):
        raise InputError("the run's copy of its instance is missing or damaged", file=path) from None


def read_history(path: Path, first_row: int = 0) -> np.ndarray:
    """The whole rows from this one on, without the zeros that a power cut can leave at the end."""
    data = read_from(path, first_row * HISTORY.itemsize)
    written = -(-len(data.rstrip(b"\0")) // HISTORY.itemsize)
    return np.frombuffer(data, HISTORY, min(written, len(data) // HISTORY.itemsize))


def mend_history(path: Path) -> np.ndarray:
    """Cuts off a torn end, so that new rows line up, and returns the rows."""
    rows = read_history(path)
    if path.exists():
        os.truncate(path, rows.nbytes)
    return rows
