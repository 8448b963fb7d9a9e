"""``gscp-tui check``."""

import argparse
from contextlib import suppress

import numpy as np

from gscp_tui.cli.inputs import FILE_HELP, add_input_flags, load_input
from gscp_tui.cli.results import EXIT_CODES, print_lists
from gscp_tui.errors import InputError
from gscp_tui.formats.claim import disagreements, read_claims
from gscp_tui.formats.stated_plan import Claim
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.claims import cost_parts, known_pairs, mistakes, plan_cost, same_amount, table_mistakes
from gscp_tui.model.diagnosis.reasons import instant_proof
from gscp_tui.model.diagnosis.supply import balance
from gscp_tui.model.diagnosis.wording import at_level
from gscp_tui.model.difference import cost_change, moves_between
from gscp_tui.model.instance import Instance
from gscp_tui.model.outcome import lack_text, lacking_by_name, places_text
from gscp_tui.model.rules import ANY_SIZE, DEFAULTS, OF_GROUPS, OF_NEEDS, Rule
from gscp_tui.model.text import counted, printable, quoted
from gscp_tui.model.times import hours_of, written
from gscp_tui.model.verify import shortfall, skipped
from gscp_tui.runs.store.index import find_run

EXAMPLES = """
    gscp-tui check instance.json
    gscp-tui check instance.json result.json
    gscp-tui check staff.xlsx handout.xlsx
    gscp-tui solve scp41.txt --json | gscp-tui check scp41.txt -
"""
WRONG = 1
_SCARCEST = 3
_FIELDS = {
    Rule.LEVEL: "need_levels",
    Rule.COUNT: "counts",
    Rule.ALL: "everyone",
    Rule.MAX: "most",
    Rule.TOTAL: "totals",
    Rule.PENALTY: "penalties",
}
"""Of ``Rules``, where they are not named as the rule is."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Verify a plan against an instance: every need, pin, forbidden pair and rule, and the cost.\n"
        "Exit codes: 0 a valid cover, 1 a wrong result, 2 bad input, 3 or 4 a result that holds no cover.\n"
        "With no result, describe the instance, and exit 3 if counting alone rules out a cover."
    )
    parser.usage = "%(prog)s FILE [PLAN] [options]"
    parser.add_argument("file", metavar="FILE", help=FILE_HELP)
    parser.add_argument(
        "result", metavar="PLAN", nargs="?", help="any export, or what 'solve --json' printed, or -"
    )
    add_input_flags(parser)


def run(args: argparse.Namespace) -> int:
    if args.file == args.result == "-":
        raise InputError("only one of the two files can be standard input")
    instance = load_input(args.file, args)
    if args.result is None:
        return _describe(instance)
    claims = read_claims(args.result, instance)
    verdicts = [_verdict(instance, claim) for claim in claims]
    split = [f"invalid: {each}" for each in disagreements(claims)]
    lines = list(split)
    said: list[str] = []
    for claim, (_, told) in zip(claims, verdicts, strict=True):
        told = [*claim.notes, *told, *_changes(instance, claim)]
        if split or claim.is_alternative or (said and told != said):
            lines += [f"{claim.label}:", *(f"  {line}" for line in told)]
        elif not said:
            lines += (said := told)
    codes = [code for code, _ in verdicts]
    is_wrong = bool(split) or WRONG in codes
    if claims[0].teams is not None and not is_wrong and (rules := _rules_in_use(instance)):
        lines.append(f"rules: {', '.join(rules)}")
    print("\n".join(map(printable, lines)))
    return WRONG if is_wrong else codes[0]


def _verdict(instance: Instance, claim: Claim) -> tuple[int, list[str]]:
    """The exit code, and what to say."""
    if claim.result is not None:
        status, wrong = claim.result["status"], list(mistakes(instance, claim.result))
    else:
        status, wrong = "unknown", list(table_mistakes(instance, claim.teams or {}, claim.roles, claim.gaps))
        wrong = claim.misplaced + wrong
    cost = None if claim.teams is None else plan_cost(instance, claim.teams)
    if wrong:
        price = f"{cost} as it stands" if cost is not None else "unknown while a placement is not allowed"
        return WRONG, [
            *(f"invalid: {each}" for each in wrong),
            *[f"cost: {price}"] * (claim.teams is not None),
        ]
    if claim.teams is None:
        if status == "infeasible" and (reason := instant_proof(instance)):
            return EXIT_CODES[status], [f"no cover: confirmed, {reason}"]
        return EXIT_CODES[status], [f"no cover to check: the result says {status}"]
    pairs = known_pairs(instance, claim.teams)
    if empty := shortfall(instance, pairs).places:
        left = places_text(empty, bool(instance.uses))
        return EXIT_CODES[status], [f"no cover: a plan of cost {cost} that leaves {left}, as it says"]
    skips = int(skipped(instance, pairs).sum())
    return 0, [
        f"valid: a cover of cost {cost}" + f", with {counted(skips, 'group')} skipped" * bool(skips),
        *_charges(instance, pairs),
    ]


def _charges(instance: Instance, pairs: Assignment) -> list[str]:
    """The parts of a cover's cost, and the places that it leaves empty at a penalty."""
    if not instance.uses_gscp_3:
        return []
    parts = (f"{name.replace('_', ' ')} {part}" for name, part in cost_parts(instance, pairs).items())
    return [
        f"costs: {', '.join(parts)}",
        *(
            f"empty: {quoted(group)} lacks {lack_text(entry)}, at {entry['penalty']} each"
            for group, entries in lacking_by_name(instance, pairs).items()
            for entry in entries
        ),
    ]


def _changes(instance: Instance, claim: Claim) -> list[str]:
    """From the run that was exported, at today's costs; without it, from the cost that the file states."""
    if claim.teams is None:
        return []
    cost = plan_cost(instance, claim.teams)
    if (before := _stored_plan(claim.run)) is None:
        change = _cost_change(claim.cost, cost)
        is_same = same_amount(cost or 0, claim.cost or 0)
        return [f"changed from the cost in the file: {change}"] if change and not is_same else []
    if not (moves := moves_between(before, claim.teams)):
        return []
    change = _cost_change(plan_cost(instance, before), cost)
    headline = f"{counted(len(moves), 'change')} from run {claim.run}" + (
        f": cost {change}" if change else ""
    )
    return [headline, *(f"  {move}" for move in moves)]


def _cost_change(before: float | None, after: float | None) -> str | None:
    if before is None or after is None:
        return None
    return f"{before} -> {after} ({cost_change(before, after):+})"


def _stored_plan(run_id: str | None) -> dict[str, list[str]] | None:
    """None where the run was removed, or made on another machine."""
    with suppress(InputError):
        if run_id and run_id.isalnum() and (stored := find_run(run_id)).id == run_id:
            return stored.result().assignment
    return None


def _describe(instance: Instance) -> int:
    places, reason = int(instance.places.sum()), instant_proof(instance)
    facts = {
        "instance": [instance.name],
        "size": [
            counted(instance.m, "group"),
            counted(instance.n, "resource"),
            counted(len(instance.skills), "skill"),
            counted(int(instance.pair_costs.allowed_counts(instance.m).sum()), "allowed pair"),
        ],
        "demand": [
            counted(instance.p, "need") + f" with {counted(places, 'place')}" * (places != instance.p)
        ],
        **({"time": _time(instance)} if instance.is_timed else {}),
        "rules": _rules_in_use(instance),
        "scarcest": _scarcest(instance),
        "cover": [
            f"none: {reason}" if reason else "not ruled out by counting; 'gscp-tui solve' looks for one"
        ],
    }
    print_lists(facts)
    return EXIT_CODES["infeasible"] if reason else 0


def _time(instance: Instance) -> list[str]:
    hours = f"groups of up to {hours_of(instance.hours.max()):g} hours"
    if not (timed := instance.has_times).any():
        return [hours]
    first, last = (
        written(each, instance.is_dated) for each in (instance.start[timed].min(), instance.end[timed].max())
    )
    return [f"from {first} to {last}", hours]


def _rules_in_use(instance: Instance) -> list[str]:
    """``"min_size (3 groups)"`` for each."""
    told = []
    for rule in Rule:
        if rule is Rule.MAX_GROUPS and instance.is_timed:  # where no limit is the default
            if limited := int(np.count_nonzero(instance.max_groups != ANY_SIZE)):
                told.append(f"{rule.value} ({counted(limited, 'resource')})")
        elif rule is Rule.LEVEL and instance.rules.need_levels is None:
            continue
        elif rule in instance.uses:
            told.append(f"{rule.value} ({_users(instance, rule)})")
    return told


def _users(instance: Instance, rule: Rule) -> str:
    field = _FIELDS.get(rule, rule.value)
    if rule in (Rule.APART, Rule.TOGETHER):
        return counted(getattr(instance, field).rows, "list")
    if rule in (Rule.AWAY, Rule.ALSO):
        uses = getattr(instance.rules, field).lengths()
    else:
        uses = instance.has_times if rule is Rule.START else instance.stated(field) != DEFAULTS[field]
    noun = "need" if field in (*OF_NEEDS, "also") else "group" if field in OF_GROUPS else "resource"
    return counted(int(np.count_nonzero(uses)), noun)


def _scarcest(instance: Instance) -> list[str]:
    rows = balance(instance)
    needed = rows.demand.nonzero()[0]
    scarcest = needed[(rows.supply[needed] / rows.demand[needed]).argsort(kind="stable")[:_SCARCEST]]
    return [
        f"{at_level(instance, rows.skills[k], rows.levels[k])} "
        f"(supply {rows.supply[k]:,} for {counted(rows.demand[k], 'place')})"
        for k in scarcest
    ]
