"""From what a user calls a solver to its ``SolverSpec``, and to and from what a run or a study stores of it.

Only ``solver_named`` runs the user's code, so only a user's own command may call it.
"""

import inspect
import math
import sys
from contextlib import suppress
from dataclasses import asdict, replace
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter, suggestion
from gscp_tui.model.text import listed, printable
from gscp_tui.solvers.catalog import SOLVERS, SolverSpec, own_spec
from gscp_tui.solvers.own.algorithm import (
    Algorithm,
    AlgorithmError,
    Function,
    Origin,
    digest_of,
    function_in,
    module_of,
)
from gscp_tui.solvers.own.signature import Signature, signature_of

ENTRY_POINTS = "gscp_tui.solvers"
_KINDS = {kind.__name__: kind for kind in (bool, int, float, str)}


def solver_named(solver: str | Function, base: Path = Path()) -> SolverSpec:
    """One of ours, ``FILE.py:function``, ``package.module:function``, an entry point, or a function.

    A file is looked for from ``base``. The function may be left out where there is only one generator.
    """
    if not isinstance(solver, str):
        return _of_function(solver)
    if solver in SOLVERS:
        return SOLVERS[solver]
    place, _, function = (solver, "", "") if solver.endswith(".py") else solver.rpartition(":")
    try:
        if place.endswith(".py"):
            return _of_file((base / Path(place).expanduser()).absolute(), function)
        return _of_module(place, function, base) if place else _of_entry_point(solver, base)
    except AlgorithmError as failure:
        raise LoadingError(f"it cannot be loaded: {failure}", solver, failure.traceback) from failure.error
    except SeveralFunctions as several:
        raise SeveralFunctions(place or solver, several.functions) from None
    except InputError as error:
        raise (InputError(error.cause, file=solver) if place else error) from None


class LoadingError(InputError):
    """The user's code raised while it was imported."""

    def __init__(self, cause: str, solver: str | None, traceback: str) -> None:
        super().__init__(cause, file=solver)
        self.traceback = traceback


class SeveralFunctions(InputError):
    def __init__(self, place: str, functions: list[str]) -> None:
        super().__init__(f"name one of its functions, such as {place}:{functions[0]}", file=place)
        self.functions = functions


def _of_file(path: Path, function: str) -> SolverSpec:
    try:
        source = decode_source(path.read_bytes())
    except OSError as error:
        raise InputError((error.strerror or "it cannot be read").lower()) from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"it is no Python source: {error}") from None
    origin = Origin(str(path), str(path.parent))
    return _spec(path.name, module_of(source, origin), function, source, origin)


def _of_module(name: str, function: str, base: Path) -> SolverSpec:
    module = module_of("", origin := Origin("", str(base.absolute()), name))
    origin = replace(origin, file=getattr(module, "__file__", None) or name)
    return _spec(name, module, function, _source_of(module), origin)


def _of_entry_point(name: str, base: Path) -> SolverSpec:
    from importlib.metadata import entry_points  # a tenth of the time that a command takes to start

    installed = entry_points(group=ENTRY_POINTS)
    if name not in installed.names:
        known = [*SOLVERS, *sorted(installed.names)]
        hint = (
            suggestion(name, known) or f"; choose one of {', '.join(known)}, or your own as FILE.py:FUNCTION"
        )
        raise InputError(f"there is no solver {name!r}{hint}")
    return replace(_of_module(installed[name].module, installed[name].attr or "", base), name=name)


def _of_function(function: Function) -> SolverSpec:
    if not callable(function):
        raise TypeError(f"expected a solver's name or a generator function, not {type(function).__name__}")
    inner = inspect.unwrap(getattr(function, "func", function))
    name = getattr(inner, "__name__", type(inner).__name__)
    module = sys.modules.get(getattr(inner, "__module__", ""))
    file, source = getattr(module, "__file__", None), _source_of(module) or _source_of(inner)
    label = f"{Path(file).name}:{name}" if file else f"python:{name}"
    try:
        return own_spec(
            label, Algorithm(name, digest_of(source), source=source, given=function), signature_of(function)
        )
    except InputError as error:
        raise InputError(error.cause, place=name) from None


def _source_of(code: Any) -> str:
    with suppress(OSError, TypeError):
        return inspect.getsource(code)
    return ""


def _spec(place: str, module: ModuleType, name: str, source: str, origin: Origin) -> SolverSpec:
    generators = [
        each
        for each, value in vars(module).items()
        if inspect.isgeneratorfunction(value) and value.__module__ == module.__name__ and each[0] != "_"
    ]
    if not name and len(generators) > 1:
        raise SeveralFunctions(place, generators)
    if not (name or generators):
        raise InputError("it has no generator function, which is one that yields")
    name = name or generators[0]
    try:
        function = function_in(module, name)
    except AttributeError:
        hint = suggestion(name, generators) or (f"; it has {listed(generators)}" if generators else "")
        raise InputError(f"there is no function {name!r}{hint}") from None
    if not callable(function):
        raise InputError(f"{name!r} is no function")
    algorithm = Algorithm(name, digest_of(source), source=source, origin=origin)
    return own_spec(printable(f"{place}:{name}"), algorithm, signature_of(function))


def described(spec: SolverSpec) -> dict[str, Any]:
    """A user's algorithm as JSON values: enough to list and show its runs, and not to run it."""
    assert spec.algorithm is not None and spec.signature is not None
    summary, parameters, required = spec.signature
    return {
        "function": spec.algorithm.function,
        "digest": spec.algorithm.digest,
        "summary": summary,
        "required": list(required),
        "parameters": [_stored(each) for each in parameters],
    }


def _stored(parameter: Parameter) -> dict[str, Any]:
    """JSON has no infinity, so a range that is open is left out, and a default that is no number is text."""
    values: dict[str, Any] = asdict(parameter) | {"kind": parameter.kind.__name__}
    if parameter.kind is float and parameter.default is not None and not math.isfinite(parameter.default):
        values["default"] = str(parameter.default)
    kept = ["name", "kind", "default", "help", "choices"]
    return {
        name: values[name]
        for name in kept + [each for each in ("low", "high") if math.isfinite(values[each])]
    }


def from_description(name: str, values: dict[str, Any]) -> SolverSpec:
    """Runs no code. ``KeyError``, ``TypeError`` or ``ValueError`` if the values are damaged."""
    parameters = tuple(
        Parameter(
            printable(str(each["name"])),
            kind := _KINDS[each["kind"]],
            None if each["default"] is None else kind(each["default"]),
            printable(str(each["help"])),
            each.get("low", -math.inf) + 0,
            each.get("high", math.inf) + 0,
            tuple(map(str, each["choices"])),
        )
        for each in values["parameters"]
    )
    signature = Signature(printable(str(values["summary"])), parameters, tuple(map(str, values["required"])))
    return own_spec(
        printable(str(name)), Algorithm(str(values["function"]), str(values["digest"])), signature
    )


def with_code(spec: SolverSpec, source: str, origin: Origin) -> SolverSpec:
    """Makes a described algorithm one that can run. Only for an origin that this user's own command gave."""
    assert spec.algorithm is not None
    if digest_of(source) != spec.algorithm.digest:
        return spec
    return replace(spec, algorithm=replace(spec.algorithm, source=source, origin=origin))
