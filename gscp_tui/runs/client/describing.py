"""Finds out what a user's algorithm is, for a process that must not run its code."""

from contextlib import suppress
from dataclasses import asdict, replace
from importlib.util import decode_source
from pathlib import Path
from typing import Any

from gscp_tui.runs.client.apart import call_apart
from gscp_tui.solvers.catalog import SOLVERS, SolverSpec
from gscp_tui.solvers.own.algorithm import Origin, digest_of
from gscp_tui.solvers.own.naming import SeveralFunctions, described, from_description, solver_named, with_code

SECONDS = 30


def solver_described(name: str, base: Path = Path()) -> SolverSpec:
    """As ``solver_named``, and so only for a name that the user has given."""
    if name in SOLVERS:
        return SOLVERS[name]
    found = call_apart(_description, name, str(base), seconds=SECONDS, blamed=name)
    if "functions" in found:
        raise SeveralFunctions(name, found["functions"])
    return with_code(from_description(found["name"], found), found["source"], Origin(**found["origin"]))


def _description(name: str, base: str) -> dict[str, Any]:
    try:
        spec = solver_named(name, Path(base))
    except SeveralFunctions as several:
        return {"functions": several.functions}
    assert spec.algorithm is not None and spec.algorithm.origin is not None
    code = {"name": spec.name, "source": spec.algorithm.source, "origin": asdict(spec.algorithm.origin)}
    return described(spec) | code


def origin_of(spec: SolverSpec) -> Origin | None:
    """None for a solver of ours, and for code that this user has not named."""
    return spec.algorithm.origin if spec.algorithm else None


def full_name(spec: SolverSpec) -> str:
    """What ``--solver`` takes for it."""
    if spec.algorithm is None or (origin := spec.algorithm.origin) is None:
        return spec.name
    return f"{origin.module or origin.file}:{spec.algorithm.function}"


def described_again(spec: SolverSpec) -> SolverSpec:
    """With the code as it is now."""
    if (origin := origin_of(spec)) is None:
        return spec
    return replace(solver_described(full_name(spec), Path(origin.folder)), name=spec.name)


def is_edited(spec: SolverSpec) -> bool:
    if spec.algorithm and (origin := spec.algorithm.origin):
        with suppress(OSError, SyntaxError, ValueError):
            return digest_of(decode_source(Path(origin.file).read_bytes())) != spec.algorithm.digest
    return False
