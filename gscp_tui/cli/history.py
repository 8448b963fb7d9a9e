"""``gscp-tui history``."""

import argparse
import sys

from gscp_tui.cli.flags import add_parameter, given_values
from gscp_tui.cli.run_ids import add_ids, named_runs
from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.model.parameter import Parameter
from gscp_tui.runs.picture import is_picture, write_picture
from gscp_tui.runs.store.series import csv_lines, write_csv

EXAMPLES = """
    gscp-tui history last -o curve.csv
    gscp-tui history k7m2qd b4xw9a -o both.csv
    gscp-tui history k7m2qd b4xw9a -o curves.pdf --x-axis time
"""
_AXIS = (
    Parameter(
        "x_axis",
        str,
        None,
        "A picture's x axis.",
        choices=("time", "steps"),
        default_rule="steps for one genetic solver",
    ),
    Parameter(
        "x_scale",
        str,
        None,
        "Its scale.",
        choices=("linear", "log"),
        default_rule="the one that shows the progress",
    ),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_ids(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="CSV, or a picture if it ends in .png, .svg or .pdf. Default: standard output.",
    )
    parser.add_argument("--force", action="store_true", help="Replace the file if it exists.")
    for parameter in _AXIS:
        add_parameter(parser, parameter)


def run(args: argparse.Namespace) -> int:
    axis = given_values(args, _AXIS)
    if args.output and is_picture(args.output):
        by_time = axis["x_axis"] == "time" if "x_axis" in axis else None
        log_x = axis["x_scale"] == "log" if "x_scale" in axis else None
        if advice := write_picture(named_runs(args), args.output, args.force, by_time, log_x):
            say(f"note: {advice}")
        return 0
    if axis:
        raise InputError("--x-axis and --x-scale are for pictures; add -o FILE.png, .svg or .pdf")
    histories = {each.info().id: each.history() for each in named_runs(args)}
    history = histories if len(histories) > 1 else next(iter(histories.values()))
    if args.output in (None, "-"):
        sys.stdout.writelines(csv_lines(history))
    else:
        write_csv(history, args.output, overwrite=args.force)
    return 0
