"""The flags that say how to read an instance, for every command that takes one."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields

from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.formats.options import CHECKED, ReadOptions
from gscp_tui.formats.reading import read
from gscp_tui.model.instance import Instance

FILE_HELP = (
    "an instance: gscp/1, gscp/2, OR-Library, PACE, a table of resources, a workbook, sample:NAME, or -"
)


def add_input_flags(parser: ArgumentParser) -> None:
    """Adds the flags. The command adds its own positional argument for the file."""
    add = parser.add_argument_group("reading spreadsheets and other files").add_argument
    add("--groups", metavar="FILE", help="The table of groups, where the main file lists only resources.")
    add(
        "--column",
        dest="columns",
        action="append",
        metavar="COLUMN=ROLE",
        help="What a column of the resources holds, by header or letter: name, id, skills, mark, level, "
        "rating, cost, cost:GROUP, group, pin, forbid or ignore. May be repeated.",
    )
    add(
        "--groups-column",
        dest="groups_columns",
        action="append",
        metavar="COLUMN=ROLE",
        help="The same for the groups: name, id, skills, mark or ignore.",
    )
    add("--sheet", metavar="NAME", help="The workbook's sheet of resources, by name or number.")
    add("--groups-sheet", metavar="NAME", help="The workbook's sheet of groups.")
    add("--empty-cost", metavar="N|forbid", help="What an empty cost cell stands for.")
    for parameter in CHECKED.values():
        add(parameter.flag, metavar="|".join(parameter.choices) or "N", help=parameter.help)
    add("--separator", metavar="CHAR|tab", help="What separates the cells of a text table.")
    add("--encoding", metavar="NAME", help="The text's encoding, such as cp1250.")


def read_options(arguments: Namespace) -> ReadOptions:
    values = {each.name: getattr(arguments, each.name, None) for each in fields(ReadOptions)}
    for name, parameter in CHECKED.items():
        values[name] = parameter.parse(values[name] or "")
    for name in ("columns", "groups_columns"):
        values[name] = dict(map(_column_role, values[name] or []))
    return ReadOptions.of(**values)


def load_input(path: str, arguments: Namespace) -> Instance:
    """Reads the instance, and says on standard error how the file was understood."""
    try:
        reading = read(path, read_options(arguments))
    except InputError as error:
        for line in getattr(error, "__notes__", ()):  # how far it was understood
            say(line)
        raise
    for line in reading.account:
        say(line)
    return reading.instance


def input_paths(path: str, arguments: Namespace) -> list[str]:
    """The files that no output may replace."""
    return [path, arguments.groups] if arguments.groups else [path]


def _column_role(text: str) -> tuple[str, str]:
    column, equals, role = text.rpartition("=")
    if not equals:
        raise InputError(f"expected COLUMN=ROLE, such as 'Day rate=cost', not {text!r}", place="--column")
    return column, role
