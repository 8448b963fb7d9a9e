"""OR-Library's set cover files: ``scp`` by rows, ``rail`` by columns, and Steiner triples.

All three are a bare stream of numbers. A layout fits only if it uses up the stream exactly.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from gscp_tui.errors import InputError
from gscp_tui.formats.numbered import first_outside, line_of, numbers, set_cover
from gscp_tui.model.instance import MAX_COST, Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.text import listed

TITLES = {"scp": "OR-Library scp", "rail": "OR-Library rail", "steiner": "Steiner triples"}


class _Matrix(NamedTuple):
    rows: int
    costs: np.ndarray
    row_of: np.ndarray
    column_of: np.ndarray


class _Misfit(Exception):
    def __init__(self, position: int, cause: str) -> None:
        self.position, self.cause = position, cause


def parse(data: bytes, name: str, layout: str | None = None) -> tuple[Instance, str]:
    """The instance, and the layout that it was read in."""
    header = numbers(b" ".join(data[:4096].split()[:2]))
    if len(header) < 2 or header.min() < 0 or (header != np.floor(header)).any():
        raise InputError("expected two whole numbers, the counts of rows and columns", place=line_of(data, 0))
    try:
        check_size(resources=header[1], skills=header[0])
    except InputError as error:
        raise InputError(f"the header promises too much: {error}", place=line_of(data, 0)) from None
    stream, first, second = numbers(data), int(header[0]), int(header[1])
    fits: dict[str, Instance] = {}
    misfits: dict[str, _Misfit] = {}
    for each in [layout] if layout else _LAYOUTS:
        try:
            fits[each] = set_cover(name, *_LAYOUTS[each](stream, first, second))
        except _Misfit as misfit:
            misfits[each] = misfit
    if fits:
        chosen = _chosen(fits, data, name)
        return fits[chosen], chosen
    likely = layout or _suggested_by_lines(data)
    cause = f"{misfits[likely].cause} (read as {TITLES[likely]})"
    for each in misfits:
        with suppress(_Misfit):
            _LAYOUTS[each](stream, second, first)
            cause += f"; is it transposed? It reads as {TITLES[each]} with the header '{second} {first}'"
            break
    raise InputError(cause, place=line_of(data, misfits[likely].position))


def _chosen(fits: dict[str, Instance], data: bytes, name: str) -> str:
    """A tiny file can fit several layouts. Its line breaks or its name then decide."""
    if len(fits) == 1 or len({_content(instance) for instance in fits.values()}) == 1:
        return next(iter(fits))
    by_name = [layout for layout in fits if name.lower().startswith(layout[:5])]
    by_lines = [_suggested_by_lines(data)] if data.strip().count(b"\n") > 1 else []
    for layout in by_name + by_lines:
        if layout in fits:
            return layout
    raise InputError(f"the numbers fit the layouts {listed(list(fits))}; choose one with --input-format")


def _content(instance: Instance) -> tuple[bytes, ...]:
    return tuple(array.tobytes() for array in (*instance.has, *instance.needs, *instance.costs))


def _suggested_by_lines(data: bytes) -> str:
    lines = [words for line in data[:8192].splitlines() if (words := line.split())][1:]
    lines = lines[:-1][:30] or lines  # the last may be cut short
    if sum(len(words) > 1 and words[1] == b"%d" % (len(words) - 2) for words in lines) > 0.7 * len(lines):
        return "rail"
    return "steiner" if sum(len(words) == 3 for words in lines) > 0.7 * len(lines) else "scp"


def _scp(stream: np.ndarray, rows: int, columns: int) -> _Matrix:
    if len(stream) < 2 + columns:
        raise _Misfit(len(stream), f"the file is cut short after {len(stream) - 2:,} of {columns:,} costs")
    costs = _costs(stream, np.arange(2, 2 + columns))
    _, row_of, column_of = _lists(stream, 2 + columns, rows, 0, columns, "row", "column")
    return _Matrix(rows, costs, row_of, column_of)


def _rail(stream: np.ndarray, rows: int, columns: int) -> _Matrix:
    heads, column_of, row_of = _lists(stream, 2, columns, 1, rows, "column", "row")
    return _Matrix(rows, _costs(stream, heads - 1), row_of, column_of)


def _steiner(stream: np.ndarray, columns: int, rows: int) -> _Matrix:
    triples = stream[2:]
    if len(triples) < 3 * rows:
        raise _Misfit(len(stream), f"the file is cut short after {len(triples) // 3:,} of {rows:,} rows")
    if len(triples) > 3 * rows:
        raise _Misfit(2 + 3 * rows, f"numbers are left over after the {rows:,} rows of the header")
    if (k := first_outside(triples, columns)) is not None:
        raise _Misfit(
            2 + k, f"row {k // 3 + 1} names column {triples[k]:.15g}, out of the range 1 to {columns}"
        )
    return _Matrix(rows, np.ones(columns), np.arange(rows).repeat(3), triples - 1)


def _costs(stream: np.ndarray, positions: np.ndarray) -> np.ndarray:
    costs = stream[positions]
    for j in ((costs < 0) | (costs > MAX_COST)).nonzero()[0]:
        raise _Misfit(
            int(positions[j]), f"the cost {costs[j]:g} of column {j + 1} is not between 0 and {MAX_COST:g}"
        )
    return costs


def _lists(
    stream: np.ndarray, start: int, count: int, lead: int, most: int, owner: str, item: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Reads lists that are each ``lead`` other numbers, a length, and indices up to ``most``.

    Returns the positions of the lengths, and for every index its list and its value, both from 0.
    """
    values, heads, position = stream.data, [], start
    for k in range(count):
        position += lead
        length = values[position] if position < len(values) else 0.0
        if length < 0 or length % 1 != 0:
            raise _Misfit(position, f"{owner} {k + 1} cannot have {length:g} {item}s")
        if position + length >= len(values):
            raise _Misfit(len(values), f"the file is cut short in {owner} {k + 1:,} of {count:,}")
        heads.append(position)
        position += int(length) + 1
    at = np.array(heads, np.int64)
    is_index = np.zeros(len(stream), bool)
    is_index[start:position] = True
    is_index[at] = is_index[at - lead] = False
    indices, owners = stream[is_index], np.arange(count, dtype=np.int32).repeat(stream[at].astype(np.int64))
    if (bad := first_outside(indices, most)) is not None:
        raise _Misfit(
            int(is_index.nonzero()[0][bad]),
            f"{owner} {owners[bad] + 1} names {item} {indices[bad]:.15g}, out of the range 1 to {most}",
        )
    if position < len(stream):
        raise _Misfit(position, f"numbers are left over after the {count:,} {owner}s of the header")
    return at, owners, indices - 1


_LAYOUTS: dict[str, Callable[[np.ndarray, int, int], _Matrix]] = {
    "scp": _scp,
    "rail": _rail,
    "steiner": _steiner,
}
