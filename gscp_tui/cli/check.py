"""``gscp-tui check``."""

import argparse
import json
import math
from typing import Any

from gscp_tui.cli.inputs import FILE_HELP, add_input_flags, load_input
from gscp_tui.cli.results import EXIT_CODES
from gscp_tui.errors import InputError
from gscp_tui.formats.reading import blamed_on
from gscp_tui.formats.source import read_bytes
from gscp_tui.formats.unicode_text import unicode_text
from gscp_tui.model.diagnosis import instant_proof
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted, printable, quoted
from gscp_tui.model.verify import first_violation, total_cost, uncovered_by_name

EXAMPLES = """
    gscp-tui check instance.json result.json
    gscp-tui solve scp41.txt --json | gscp-tui check scp41.txt -
"""
WRONG = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Verify a result against an instance: every need, pin and forbidden pair, and the cost.\n"
        "Exit codes: 0 a valid cover, 1 a wrong result, 2 bad input, 3 or 4 a result that holds no cover."
    )
    parser.usage = "%(prog)s FILE RESULT.json [options]"
    parser.add_argument("file", metavar="FILE", help=FILE_HELP)
    parser.add_argument("result", metavar="RESULT.json", help="what 'solve --json' printed, or -")
    add_input_flags(parser)


def run(args: argparse.Namespace) -> int:
    if args.file == args.result == "-":
        raise InputError("only one of the two files can be standard input")
    instance = load_input(args.file, args)
    with blamed_on(args.result):
        claim = _read_claim(args.result)
    if wrong := _mistake(instance, claim):
        print(printable(f"invalid: {wrong}"))
        return WRONG
    print(printable(_verdict(instance, claim)))
    return EXIT_CODES[claim["status"]]


def _read_claim(path: str) -> dict[str, Any]:
    """The result, with the fields that are checked in their right shapes. Only the assignment is needed."""
    text = unicode_text(read_bytes(path))
    try:
        claim = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not valid JSON: {error.msg.removesuffix(' at').lower()}", place=place) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("not a result: it is nested too deeply, or a number is too long") from None
    if not isinstance(claim, dict) or "assignment" not in claim:
        raise InputError("expected an object with an \"assignment\", as 'solve --json' prints")
    for key in ("assignment", "uncovered"):
        if claim.setdefault(key, None) is not None and not _is_lists_of_names(claim[key]):
            raise InputError("expected a list of names, in quotes, for each group", place=key)
    for key in ("cost", "bound"):
        value = claim.setdefault(key, None)
        if value is not None and not (type(value) in (int, float) and abs(value) < 1e300):
            raise InputError(f"expected a number or null, not {quoted(value)}", place=key)
    status = claim.setdefault("status", "unknown" if claim["assignment"] is None else "feasible")
    if not isinstance(status, str) or status not in EXIT_CODES:
        raise InputError(f"expected one of {', '.join(EXIT_CODES)}, not {quoted(status)}", place="status")
    return claim


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
        found[key] = value
    return found


def _is_lists_of_names(value: Any) -> bool:
    return isinstance(value, dict) and all(
        isinstance(names, list) and all(isinstance(name, str) for name in names) for names in value.values()
    )


def _mistake(instance: Instance, claim: dict[str, Any]) -> str | None:
    """The first false statement in a result, in words."""
    status, claims_cover = claim["status"], EXIT_CODES[claim["status"]] == 0
    if claim["assignment"] is None:
        return f"the status is {status}, but there is no assignment" if claims_cover else None
    try:
        pairs = instance.assignment(claim["assignment"])
    except InputError as error:
        return str(error)
    if wrong := first_violation(instance, pairs, partial=not claims_cover):
        return wrong
    lacking = _pairs(uncovered_by_name(instance, pairs))
    if not claims_cover and not lacking:
        return f"the status is {status}, but the assignment is a cover"
    for group, skill in sorted(lacking ^ _pairs(claim["uncovered"] or {})):
        truth = "lacks" if (group, skill) in lacking else "does not lack"
        return f'{quoted(group)} {truth} {quoted(skill)}, but "uncovered" says otherwise'
    cost = total_cost(instance, pairs)
    if claim["cost"] is not None and not _same_cost(cost, claim["cost"]):
        return f"the assignment costs {cost}, not {claim['cost']}"
    bound = claim["bound"]
    if claims_cover and bound is not None and bound > cost and not _same_cost(cost, bound):
        return f"the bound {bound} is above the cost {cost}"
    if status == "optimal" and (bound is None or not _same_cost(cost, bound)):
        return "the status is optimal, but the bound differs from the cost"
    return None


def _pairs(skills_by_group: dict[str, list[str]]) -> set[tuple[str, str]]:
    return {(group, skill) for group, skills in skills_by_group.items() for skill in skills}


def _same_cost(true: float, stated: float) -> bool:
    """Allows for a program that added 0.1 and 0.2 in floating point, and never for a whole unit."""
    return math.isclose(true, stated, rel_tol=1e-13) and abs(true - stated) < 0.5


def _verdict(instance: Instance, claim: dict[str, Any]) -> str:
    if claim["assignment"] is None:
        if claim["status"] == "infeasible" and (reason := instant_proof(instance)):
            return f"no cover: confirmed, {reason}"
        return f"no cover to check: the result says {claim['status']}"
    cost = total_cost(instance, instance.assignment(claim["assignment"]))
    if claim["uncovered"]:
        missing = counted(sum(map(len, claim["uncovered"].values())), "need")
        return f"no cover: a plan of cost {cost} that leaves {missing} uncovered, as it says"
    return f"valid: a cover of cost {cost}"
