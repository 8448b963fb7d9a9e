"""The flags that say how to read an instance, for every command that takes one."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import fields

from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError
from gscp_tui.formats.options import CHECKED, ReadOptions, parse_only, split_pairs
from gscp_tui.formats.reading import read
from gscp_tui.formats.tables.choices import ROLES
from gscp_tui.model.instance import Instance

FILE_HELP = (
    "an instance: gscp/1, gscp/2, OR-Library, PACE, a table of resources, a workbook, sample:NAME, or -"
)


def add_input_flags(parser: ArgumentParser) -> None:
    """Adds the flags. The command adds its own positional argument for the file."""
    add = parser.add_argument_group("reading spreadsheets and other files").add_argument
    add("--groups", metavar="FILE", help="The table of groups, where the main file lists only resources.")
    add("--needs", metavar="LIST|all", help="In place of that table: the needs of a single group.")
    add("--costs", metavar="FILE", help="A table of costs for pairs of a resource and a group.")
    add(
        "--column",
        dest="columns",
        action="append",
        metavar="COLUMN=ROLE",
        help=f"What a column of the resources holds, by header or letter: {', '.join(ROLES['resource'])}, "
        "or cost:GROUP. May be repeated.",
    )
    add(
        "--groups-column",
        dest="groups_columns",
        action="append",
        metavar="COLUMN=ROLE",
        help=f"The same for the groups: {', '.join(ROLES['group'])}.",
    )
    add("--only", action="append", metavar="COLUMN=VALUE", help="Keep only these rows. May be repeated.")
    add("--skip-rows", metavar="ROWS", help="Rows of the resources to leave out, such as 2-3,7.")
    add("--groups-skip-rows", metavar="ROWS", help="The same for the groups.")
    add(
        "--match",
        action="append",
        metavar="COLUMN",
        help="Allow only pairs that agree on this column of both tables, or on COLUMN=GROUPS_COLUMN.",
    )
    add("--sheet", metavar="NAME", help="The workbook's sheet of resources, by name or number.")
    add("--groups-sheet", metavar="NAME", help="The workbook's sheet of groups.")
    add("--costs-sheet", metavar="NAME|none", help="The workbook's sheet of costs for pairs.")
    add("--empty-cost", metavar="N|forbid", help="What an empty cost cell stands for.")
    for parameter in CHECKED.values():
        if parameter.kind is bool:
            add(parameter.flag, action=BooleanOptionalAction, help=parameter.help)
        else:
            add(parameter.flag, metavar="|".join(parameter.choices) or "N", help=parameter.help)
    add("--list-separator", metavar="CHARS|space", help="What separates the skills within a cell.")
    add("--separator", metavar="CHAR|tab", help="What separates the cells of a text table.")
    add("--encoding", metavar="NAME", help="The text's encoding, such as cp1250.")


def read_options(arguments: Namespace) -> ReadOptions:
    values = {each.name: getattr(arguments, each.name, None) for each in fields(ReadOptions)}
    for name, parameter in CHECKED.items():
        if parameter.kind is not bool:
            values[name] = parameter.parse(values[name] or "")
    for name in ("columns", "groups_columns"):
        values[name] = dict(
            split_pairs(values[name] or [], "COLUMN=ROLE, such as 'Day rate=cost'", "--column")
        )
    values["only"] = parse_only(values["only"] or [], "--only")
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
    return [path, *filter(None, (arguments.groups, arguments.costs))]
