"""``gscp-tui compare``."""

import argparse
import shutil
import textwrap

from gscp_tui.cli.run_ids import named_runs
from gscp_tui.cli.terminal import print_json, print_table
from gscp_tui.errors import InputError
from gscp_tui.model.text import printable
from gscp_tui.runs.store.index import RUNS, ListedRun
from gscp_tui.studies.comparison import Comparison, compare_runs
from gscp_tui.studies.comparison_tables import tables_of, write_comparison
from gscp_tui.studies.store import STUDIES, find_study

EXAMPLES = """
    gscp-tui compare last
    gscp-tui compare s2s345 -o table.tex -o table.csv
    gscp-tui compare k7m2qd b4xw9a c5hn3e d8rt2w
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("ids", metavar="ID", nargs="+", help="one study, or several runs: an id, the start of one, or 'last'")
    add("--experiment", metavar="NAME", help="Of a study with several. Default: the first with two solvers.")
    add(
        "-o",
        "--output",
        metavar="FILE",
        action="append",
        default=[],
        help="Also write the tables to this .csv or .tex file. May be repeated.",
    )
    add("--force", action="store_true", help="Replace the files if they exist.")
    add("--json", action="store_true", help="Print the comparison as JSON.")


def run(args: argparse.Namespace) -> int:
    comparison = _comparison(args)
    if not comparison.solvers:
        raise InputError(" ".join(comparison.notes))
    write_comparison(comparison, args.output, args.force)
    if args.json:
        print_json(comparison.to_dict())
        return 0
    for table in tables_of(comparison):
        print_table(*table)
        print()
    for note in comparison.notes:
        print(textwrap.fill(printable(note), min(100, shutil.get_terminal_size().columns)))
    return 0


def _comparison(args: argparse.Namespace) -> Comparison:
    if len(args.ids) > 1:
        if args.experiment is not None:
            raise InputError("it applies to a study, and not to runs", place="--experiment")
        return compare_runs([ListedRun(each, each.info(), each.status()) for each in named_runs(args)])
    (name,) = args.ids
    if name in RUNS.ids() and name not in STUDIES.ids():
        raise InputError(f"{name} is one run; name several runs, or a study")
    return find_study(name).comparison(args.experiment)
