"""An instance from the paper's three matrices."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from gscp_tui.errors import InputError
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.text import counted, quoted


def from_arrays(
    A: ArrayLike,
    B: ArrayLike,
    c: ArrayLike = 1,
    *,
    name: str = "instance",
    resources: Iterable[object] | None = None,
    groups: Iterable[object] | None = None,
    skills: Iterable[object] | None = None,
) -> Instance:
    """``A[j, k]`` is 1 if resource ``j`` has skill ``k``, and ``B[i, k]`` if group ``i`` needs it.

    ``c[j, i]`` is the cost of a pair, and None there forbids the pair. ``c`` may also be one cost for each
    resource, or one number. Names default to ``"1"``, ``"2"``, and so on.
    """
    has, needs = _zeros_and_ones(A, "A"), _zeros_and_ones(B, "B")
    (n, width), m = has.shape, len(needs)
    if n and m and needs.shape[1] != width:
        hint = "; transpose both" if n == m else ""
        raise InputError(
            f"A has {counted(width, 'column')} and B {needs.shape[1]}, but both need one a skill{hint}"
        )
    width = max(width, needs.shape[1])
    check_size(resources=n, groups=m, skills=width)
    return Instance(
        name=str(name),
        resources=_names(resources, n, "resources"),
        groups=_names(groups, m, "groups"),
        skills=_names(skills, width, "skills"),
        has=_rows(has),
        needs=_rows(needs),
        costs=_costs(c, n, m),
        pins=np.zeros(n, np.int32),
    )


def _array(given: ArrayLike, name: str) -> np.ndarray:
    try:
        return np.asarray(given)
    except ValueError:
        raise InputError("its rows differ in length", place=name) from None


def _at(name: str, wrong: np.ndarray) -> str:
    return f"{name}{np.argwhere(wrong)[0].tolist()}" if wrong.ndim else name


def _zeros_and_ones(given: ArrayLike, name: str) -> np.ndarray:
    matrix = _array(given, name)
    if matrix.shape == (0,):
        return np.zeros((0, 0), bool)
    if matrix.ndim != 2:
        raise InputError(f"expected a dense matrix, not an array of shape {matrix.shape}", place=name)
    if (wrong := (matrix != 0) & (matrix != 1)).any():
        raise InputError(f"expected 0 or 1, not {quoted(matrix[wrong].tolist()[0])}", place=_at(name, wrong))
    return matrix == 1


def _rows(matrix: np.ndarray) -> Ragged:
    return Ragged.from_lengths(matrix.sum(axis=1), matrix.nonzero()[1].astype(np.int32))


def _costs(given: ArrayLike, n: int, m: int) -> Costs:
    costs = _array(given, "c")
    if costs.shape not in ((), (n,), (n, 1), (n, m)):
        hint = "; transpose it" if costs.shape == (m, n) else ""
        raise InputError(f"expected the shape {(n, m)} or {(n,)}, not {costs.shape}{hint}", place="c")
    forbidden = np.equal(costs, np.array(None)) if costs.dtype == object else np.zeros(costs.shape, bool)
    try:
        values = np.where(forbidden, 0, costs).astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError("expected numbers, and None for a forbidden pair", place="c") from None
    if (wrong := ~np.isfinite(values)).any():
        raise InputError(
            f"the cost {values[wrong][0]} is not finite; None forbids a pair", place=_at("c", wrong)
        )
    values = np.where(forbidden, np.inf, values + 0.0)
    if values.ndim == 0 or m == 0:
        values = np.full(n, values if m else 1.0)
    return Costs.dense(np.full(n, values.size // max(n, 1)), values.ravel())


def _names(given: Iterable[object] | None, count: int, what: str) -> tuple[str, ...]:
    names = tuple(map(str, range(1, count + 1) if given is None else given))
    if len(names) != count:
        raise InputError(f"expected {counted(count, 'name')}, not {len(names)}", place=what)
    if len(set(names) - {""}) != count:
        raise InputError("the names must differ, and none may be empty", place=what)
    return names
