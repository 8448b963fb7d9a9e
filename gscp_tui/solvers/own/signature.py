"""A function's keyword parameters as settings."""

import inspect
import math
from contextlib import suppress
from numbers import Integral, Real
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.solvers.own.algorithm import Function

SHARED = ("time_limit", "generations", "evaluations", "seed")
"""Settings of every run. A function that has a parameter of such a name is told the run's value."""
_TAKEN = {"target", "stall", "jobs", "partial", "alternatives", "scheduler"}
_TAKEN |= {"name", "solver", "instance", "start_from", "callback", "store", "keep_close_to", "change_cost"}
_KINDS = (bool, int, float, str)


class Signature(NamedTuple):
    summary: str
    parameters: tuple[Parameter, ...]
    """A parameter of another type than ``_KINDS`` is no setting, and keeps its default."""
    required: tuple[str, ...]


def signature_of(function: Function) -> Signature:
    declared = list(inspect.signature(function).parameters.values())
    first = [each for each in declared[:2] if each.kind <= each.POSITIONAL_OR_KEYWORD]
    if len(first) < 2:
        raise InputError(
            "its first two parameters must be the problem and the random generator: (problem, rng)"
        )
    inner = inspect.unwrap(getattr(function, "func", function))
    parameters, required = [], []
    for each in declared[2:]:
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            continue
        parameter = _parameter(each, getattr(inner, "__globals__", {}))
        if each.default is each.empty:
            if parameter is None:
                raise InputError(
                    f"its parameter {each.name!r} needs a default, or the type int, float, bool or str"
                )
            required.append(each.name)
        if parameter is not None and each.name in _TAKEN:
            raise InputError(f"its parameter {each.name!r} has a name that gscp-tui uses itself; rename it")
        parameters += [parameter] if parameter else []
    summary = (inspect.getdoc(inner) or "An algorithm of your own.").partition("\n\n")[0]
    return Signature(" ".join(summary.split()), tuple(parameters), tuple(required))


def _parameter(declared: inspect.Parameter, names: dict[str, Any]) -> Parameter | None:
    """``Annotated`` may add a sentence of help, and a pair of the least and the most value."""
    hint, default = declared.annotation, None if declared.default is declared.empty else declared.default
    if isinstance(hint, str):
        with suppress(Exception):  # a name that is imported only for type checkers
            hint = eval(hint, names)
    hint, *notes = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    if get_origin(hint) in (Union, UnionType):
        kinds = [each for each in get_args(hint) if each is not type(None)]
        hint = float if set(kinds) == {int, float} else kinds[0] if len(kinds) == 1 else None
    choices = get_args(hint) if get_origin(hint) is Literal else ()
    choices = choices if all(isinstance(each, str) for each in choices) else ()
    kind = str if choices else hint if hint in _KINDS else _kind_of(default)
    if kind is None or (default is not None and (_kind_of(default) is str) != (kind is str)):
        return None
    kind = float if kind is int and _kind_of(default) is float else kind
    low, high = next((note for note in notes if isinstance(note, tuple)), (-math.inf, math.inf))
    text = next((note for note in notes if isinstance(note, str)), "")
    return Parameter(
        declared.name, kind, None if default is None else kind(default), text, low, high, choices
    )


def _kind_of(value: object) -> type | None:
    kinds = ((bool, bool), (Integral, int), (Real, float), (str, str))
    return next((kind for family, kind in kinds if isinstance(value, family)), None)
