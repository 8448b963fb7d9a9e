"""``gscp-tui history``."""

import argparse
import sys

from gscp_tui.cli.run_ids import add_ids, named_runs
from gscp_tui.runs.store.series import csv_lines, write_csv

EXAMPLES = """
    gscp-tui history last -o curve.csv
    gscp-tui history k7m2qd b4xw9a -o both.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_ids(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="The file to write. Default: standard output.")
    parser.add_argument("--force", action="store_true", help="Replace the file if it exists.")


def run(args: argparse.Namespace) -> int:
    histories = {each.info().id: each.history() for each in named_runs(args)}
    history = histories if len(histories) > 1 else next(iter(histories.values()))
    if args.output in (None, "-"):
        sys.stdout.writelines(csv_lines(history))
    else:
        write_csv(history, args.output, overwrite=args.force)
    return 0
