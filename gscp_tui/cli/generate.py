"""``gscp-tui generate``."""

import argparse
import sys

from gscp_tui.cli.flags import add_parameter, given_values
from gscp_tui.cli.terminal import say
from gscp_tui.formats.writing import dumps, save
from gscp_tui.model.diagnosis.reasons import instant_proof
from gscp_tui.model.generator.generate import GENERATOR_PARAMETERS, generate
from gscp_tui.model.text import counted

EXAMPLES = """
    gscp-tui generate --groups 20 --resources 100 --seed 7 -o random.json
    gscp-tui generate --max-count 2 --min-size 3 --max-size 5 --feasible -o crews.json
    gscp-tui generate --groups 42 --resources 30 --days 7 --shift-hours 8 --rest 11 --feasible -o ward.json
    gscp-tui generate --groups 5 --resources 30 | gscp-tui solve -
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for parameter in GENERATOR_PARAMETERS:
        add_parameter(parser, parameter)
    parser.add_argument(
        "-o", "--output", metavar="FILE", default="-", help="The file to write. Default: standard output."
    )
    parser.add_argument("--force", action="store_true", help="Replace the file if it exists.")


def run(args: argparse.Namespace) -> int:
    instance = generate(**given_values(args, GENERATOR_PARAMETERS))
    if args.output == "-":
        sys.stdout.buffer.write(dumps(instance).encode())
    else:
        save(instance, args.output, overwrite=args.force)
        sizes = f"{counted(instance.m, 'group')}, {counted(instance.n, 'resource')}"
        say(f"Wrote {args.output}: {sizes}, 10^{instance.log10_states:,.1f} states.")
    if instant_proof(instance):
        say("This draw has no cover. Add resources, or use --feasible to guarantee one.")
    return 0
