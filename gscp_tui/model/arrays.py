"""An instance from the paper's three matrices, and the rules as further arrays."""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gscp_tui.errors import InputError
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import MAX_COST, Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, MAX_COUNT, Rules
from gscp_tui.model.text import counted, quoted


class _Range(NamedTuple):
    least: int
    most: float
    whole: bool
    none: float | None = None
    """What None stands for, where it is allowed."""

    def __str__(self) -> str:
        if self.most == 1:
            return "True or False"
        most = f"{self.most:,}" if self.whole else f"{self.most:g}"
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.least} to {most}" + ("" if self.none is None else ", or None")


_AMOUNT, _COUNT, _FLAG = _Range(0, MAX_COST, False), _Range(0, MAX_COUNT, True), _Range(0, 1, True)


def from_arrays(
    A: ArrayLike,
    B: ArrayLike,
    c: ArrayLike = 1,
    *,
    name: str = "instance",
    resources: Iterable[object] | None = None,
    groups: Iterable[object] | None = None,
    skills: Iterable[object] | None = None,
    min_level: ArrayLike = 0,
    max_groups: ArrayLike = 1,
    required: ArrayLike = False,
    min_size: ArrayLike = 0,
    max_size: ArrayLike | None = None,
    one_role: ArrayLike = False,
    skip_cost: ArrayLike | None = None,
    apart: Iterable[Iterable[int | str]] = (),
    together: Iterable[Iterable[int | str]] = (),
) -> Instance:
    """``A[j, k]`` is resource ``j``'s level in skill ``k``, ``B[i, k]`` how many with it group ``i`` needs.

    ``c[j, i]`` is the cost of a pair, and None there forbids the pair. ``c`` may also be one cost for each
    resource, or one number. Names default to ``"1"``, ``"2"``, and so on.

    ``min_level`` is the level that needs ask for: one number, one for each skill, or of ``B``'s shape. The
    other rules are one value, or one for each resource or group; None sets no ``max_size`` or ``skip_cost``.
    ``apart`` and ``together`` list resources by name, or by their row from 0. For times, hours and the
    other keys of ``gscp/3``, use ``from_dict``.
    """
    has, needs = _matrix(A, "A", _AMOUNT), _matrix(B, "B", _COUNT)
    (n, width), m = has.shape, len(needs)
    if n and m and needs.shape[1] != width:
        hint = "; transpose both" if n == m else ""
        raise InputError(
            f"A has {counted(width, 'column')} and B {needs.shape[1]}, but both need one a skill{hint}"
        )
    width = max(width, needs.shape[1])
    check_size(resources=n, groups=m, skills=width)
    names = _names(resources, n, "resources")
    rules = Rules(
        levels=has[has != 0],
        counts=needs[needs != 0],
        need_levels=_spread(min_level, "min_level", needs.shape, _AMOUNT)[needs != 0],
        max_groups=_spread(max_groups, "max_groups", (n,), _COUNT._replace(least=1)),
        required=_spread(required, "required", (n,), _FLAG),
        min_size=_spread(min_size, "min_size", (m,), _COUNT),
        max_size=_spread(max_size, "max_size", (m,), _COUNT._replace(none=ANY_SIZE)),
        one_role=_spread(one_role, "one_role", (m,), _FLAG),
        skip_cost=_spread(skip_cost, "skip_cost", (m,), _AMOUNT._replace(none=np.inf)),
        apart=_lists(apart, "apart", names),
        together=_lists(together, "together", names),
    )
    return Instance(
        name=str(name),
        resources=names,
        groups=_names(groups, m, "groups"),
        skills=_names(skills, width, "skills"),
        has=_rows(has),
        needs=_rows(needs),
        costs=_costs(c, n, m),
        pins=np.zeros(n, np.int32),
        rules=rules,
    )


def _array(given: ArrayLike | None, name: str) -> np.ndarray:
    try:
        return np.asarray(given)
    except ValueError:
        raise InputError("its rows differ in length", place=name) from None


def _at(name: str, wrong: np.ndarray) -> str:
    return f"{name}{np.argwhere(wrong)[0].tolist()}" if wrong.ndim else name


def _checked(given: np.ndarray, name: str, allowed: _Range) -> np.ndarray:
    values = given
    if given.dtype.kind not in "biuf":
        values = np.array([_number(each) for each in given.ravel().tolist()]).reshape(given.shape)
    elif given.dtype.char in "ef":  # a float32 of 2.1 means 2.1
        distinct, inverse = np.unique(given, return_inverse=True)
        values = distinct.astype(str).astype(np.float64)[inverse].reshape(given.shape)
    right = (values >= allowed.least) & (values <= allowed.most)
    if allowed.whole and values.dtype.kind == "f":
        right &= values == np.floor(values)
    if allowed.none is not None and given.dtype == object:
        absent = np.equal(given, np.array(None))
        values, right = np.where(absent, allowed.none, values), right | absent
    if (wrong := ~right).any():
        raise InputError(
            f"expected {allowed}, not {quoted(given[wrong].tolist()[0])}", place=_at(name, wrong)
        )
    return values


def _number(value: Any) -> float:
    """NaN for what is none."""
    try:
        return float(value) if isinstance(value, Real | Decimal | np.bool_) else np.nan
    except (ValueError, OverflowError):
        return np.nan


def _matrix(given: ArrayLike, name: str, allowed: _Range) -> np.ndarray:
    matrix = _array(given, name)
    if matrix.shape == (0,):
        return np.zeros((0, 0), bool)
    if matrix.ndim != 2:
        raise InputError(f"expected a dense matrix, not an array of shape {matrix.shape}", place=name)
    return _checked(matrix, name, allowed)


def _spread(given: ArrayLike | None, name: str, shape: tuple[int, ...], allowed: _Range) -> np.ndarray:
    """One value stands for all, and one row for every row. The result shares no memory with ``given``."""
    array = _array(given, name)
    if array.shape not in ((), shape[-1:], shape):
        shapes = " or ".join(map(str, dict.fromkeys((shape[-1:], shape))))
        raise InputError(f"expected one value or the shape {shapes}, not {array.shape}", place=name)
    if array.dtype == bool and allowed is not _FLAG:
        raise InputError(f"expected {allowed}, not True or False", place=name)
    values = np.broadcast_to(_checked(array, name, allowed).copy(), shape)
    return values.copy() if len(shape) == 1 else values


def _rows(matrix: np.ndarray) -> Ragged:
    return Ragged.from_lengths(np.count_nonzero(matrix, axis=1), matrix.nonzero()[1].astype(np.int32))


def _lists(given: Iterable[Iterable[int | str]], what: str, names: tuple[str, ...]) -> Ragged | None:
    if not isinstance(given, Iterable):
        raise InputError(f"expected lists of resources, not {quoted(given)}", place=what)
    if not (lists := list(given)):
        return None
    by_name, rows = {name: j for j, name in enumerate(names)}, []
    for k, members in enumerate(lists):
        place = f"{what}[{k}]"
        if isinstance(members, str) or not isinstance(members, Iterable):
            raise InputError(f"expected a list of resources, not {quoted(members)}", place=place)
        row: dict[int, None] = {}
        for member in members:
            j = by_name.get(member) if isinstance(member, str) else member
            if not isinstance(j, int | np.integer) or isinstance(j, bool) or not 0 <= j < len(names):
                raise InputError(
                    f"{quoted(member)} is neither a resource's name nor a row from 0 to {len(names) - 1}",
                    place=place,
                )
            if j in row:
                raise InputError(f"it names {quoted(names[j])} twice", place=place)
            row[int(j)] = None
        rows.append(list(row))
    return Ragged.of(rows)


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
