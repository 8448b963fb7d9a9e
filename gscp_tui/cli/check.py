"""``gscp-tui check``."""

import argparse
from typing import Any

import numpy as np

from gscp_tui.cli.inputs import FILE_HELP, add_input_flags, load_input
from gscp_tui.cli.results import EXIT_CODES, print_lists
from gscp_tui.errors import InputError
from gscp_tui.formats.claim import read_claim
from gscp_tui.formats.reading import blamed_on
from gscp_tui.model.claims import first_mistake
from gscp_tui.model.clauses import at_level
from gscp_tui.model.diagnosis import instant_proof
from gscp_tui.model.instance import Instance
from gscp_tui.model.lacking import places_text
from gscp_tui.model.rules import DEFAULTS, Rule
from gscp_tui.model.supply import balance
from gscp_tui.model.text import counted, printable
from gscp_tui.model.verify import shortfall, skipped, total_cost

EXAMPLES = """
    gscp-tui check instance.json
    gscp-tui check instance.json result.json
    gscp-tui solve scp41.txt --json | gscp-tui check scp41.txt -
"""
WRONG = 1
_SCARCEST = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Verify a result against an instance: every need, pin, forbidden pair and rule, and the cost.\n"
        "Exit codes: 0 a valid cover, 1 a wrong result, 2 bad input, 3 or 4 a result that holds no cover.\n"
        "With no result, describe the instance, and exit 3 if counting alone rules out a cover."
    )
    parser.usage = "%(prog)s FILE [RESULT.json] [options]"
    parser.add_argument("file", metavar="FILE", help=FILE_HELP)
    parser.add_argument("result", metavar="RESULT.json", nargs="?", help="what 'solve --json' printed, or -")
    add_input_flags(parser)


def run(args: argparse.Namespace) -> int:
    if args.file == args.result == "-":
        raise InputError("only one of the two files can be standard input")
    instance = load_input(args.file, args)
    if args.result is None:
        return _describe(instance)
    with blamed_on(args.result):
        claim = read_claim(args.result)
    if wrong := first_mistake(instance, claim):
        print(printable(f"invalid: {wrong}"))
        return WRONG
    print(printable(_verdict(instance, claim)))
    if instance.uses and claim["assignment"] is not None:
        print(f"rules: {', '.join(_rules_in_use(instance))}")
    return EXIT_CODES[claim["status"]]


def _verdict(instance: Instance, claim: dict[str, Any]) -> str:
    if claim["assignment"] is None:
        if claim["status"] == "infeasible" and (reason := instant_proof(instance)):
            return f"no cover: confirmed, {reason}"
        return f"no cover to check: the result says {claim['status']}"
    pairs = instance.assignment(claim["assignment"])
    cost = total_cost(instance, pairs)
    if empty := shortfall(instance, pairs).places:
        left = places_text(empty, bool(instance.uses))
        return f"no cover: a plan of cost {cost} that leaves {left}, as it says"
    skips = int(skipped(instance, pairs).sum())
    return f"valid: a cover of cost {cost}" + (f", with {counted(skips, 'group')} skipped" if skips else "")


def _describe(instance: Instance) -> int:
    places, reason = int(instance.places.sum()), instant_proof(instance)
    facts = {
        "instance": [instance.name],
        "size": [
            counted(instance.m, "group"),
            counted(instance.n, "resource"),
            counted(len(instance.skills), "skill"),
            counted(int(instance.costs.allowed_counts(instance.m).sum()), "allowed pair"),
        ],
        "demand": [
            counted(instance.p, "need") + f" with {counted(places, 'place')}" * (places != instance.p)
        ],
        "rules": _rules_in_use(instance),
        "scarcest": _scarcest(instance),
        "cover": [
            f"none: {reason}" if reason else "not ruled out by counting; 'gscp-tui solve' looks for one"
        ],
    }
    print_lists(facts)
    return EXIT_CODES["infeasible"] if reason else 0


def _rules_in_use(instance: Instance) -> list[str]:
    """``"min_size (3 groups)"`` for each."""
    told = []
    for rule in filter(instance.uses.__contains__, Rule):
        field = {Rule.LEVEL: "need_levels", Rule.COUNT: "counts"}.get(rule, rule.value)
        values = getattr(instance, field)
        if rule in (Rule.APART, Rule.TOGETHER):
            count, noun = values.rows, "list"
        else:
            count = int(np.count_nonzero(values != DEFAULTS[field]))
            noun = "resource" if rule in (Rule.MAX_GROUPS, Rule.REQUIRED) else "group"
            noun = "need" if rule in (Rule.LEVEL, Rule.COUNT) else noun
        told.append(f"{rule.value} ({counted(count, noun)})")
    return told


def _scarcest(instance: Instance) -> list[str]:
    rows = balance(instance)
    needed = rows.demand.nonzero()[0]
    scarcest = needed[(rows.supply[needed] / rows.demand[needed]).argsort(kind="stable")[:_SCARCEST]]
    return [
        f"{at_level(instance, rows.skills[k], rows.levels[k])} "
        f"(supply {rows.supply[k]:,} for {counted(rows.demand[k], 'place')})"
        for k in scarcest
    ]
