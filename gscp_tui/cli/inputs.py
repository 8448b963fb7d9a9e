"""The flags that say how to read an instance, for every command that takes one."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import fields

from gscp_tui.cli.terminal import say
from gscp_tui.errors import InputError, Option
from gscp_tui.formats.options import CHECKED, SHEET_ROLES, ReadOptions, parse_only, split_pairs
from gscp_tui.formats.reading import read, save_recipe
from gscp_tui.formats.tables.roles import ROLES
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import printable

FILE_HELP = (
    "an instance: gscp JSON, OR-Library, PACE, ptask, a table of resources, a workbook, sample:NAME, or -"
)


def add_input_flags(parser: ArgumentParser) -> None:
    """Adds the flags. The command adds its own positional argument for the file."""
    add = parser.add_argument_group("reading spreadsheets and other files").add_argument
    add("--groups", metavar="FILE", help="The table of groups, where the main file lists only resources.")
    add("--recipe", metavar="FILE", help="Read the tables as this saved recipe says. Other flags edit it.")
    add("--save-recipe", metavar="FILE", help="Write how the tables were read, with your answers, as TOML.")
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
    for name, metavar, meaning in (
        ("groups_only", "COLUMN=VALUE", "The same for the groups alone."),
        ("skip_rows", "ROWS", "Rows of the resources to leave out, such as 2-3,7."),
        ("groups_skip_rows", "ROWS", "The same for the groups."),
        ("leave_out", "NAME", "A resource to leave out."),
        ("groups_leave_out", "NAME", "A group to leave out."),
        ("other_sheets", "NAME=ROLE", f"What a further sheet says: {', '.join(SHEET_ROLES)}."),
        ("spelling", "WRITTEN=MEANT", "Read a misspelt skill as another."),
        ("accept", "DOUBT", "Answer one question by taking the file as it stands."),
    ):
        add(Option(name).flag, dest=name, action="append", metavar=metavar, help=meaning)
    add(
        "--match",
        action="append",
        metavar="COLUMN",
        help="Allow only pairs that agree on this column of both tables, or compare two with =, >= or <=.",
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
        if parameter.kind in (int, float):
            values[name] = parameter.parse(values[name] or "")
    for name in ("columns", "groups_columns"):
        values[name] = dict(
            split_pairs(values[name] or [], "COLUMN=ROLE, such as 'Day rate=cost'", "--column")
        )
    for name, example in ("other_sheets", "NAME=ROLE"), ("spelling", "WRITTEN=MEANT"):
        values[name] = dict(split_pairs(values[name] or [], example, Option(name).flag))
    for name in ("only", "groups_only"):
        values[name] = parse_only(values[name] or [], Option(name).flag)
    return ReadOptions.of(**values)


def load_input(path: str, arguments: Namespace) -> Instance:
    """Reads the instance, and says on standard error how the file was understood."""
    options = read_options(arguments)
    try:
        reading = read(path, options)
    except InputError as error:
        for line in getattr(error, "__notes__", ()):  # how far it was understood
            say(line)
        raise
    for line in reading.account:
        say(line)
    if arguments.save_recipe:
        overwrite = getattr(arguments, "force", False)
        save_recipe(arguments.save_recipe, path, options, reading.roster, overwrite)
        say(f"Saved the recipe as {printable(arguments.save_recipe)}")
    return reading.instance


def input_paths(path: str, arguments: Namespace) -> list[str]:
    """The files that no output may replace."""
    return [path, *filter(None, (arguments.groups, arguments.costs, arguments.recipe, arguments.save_recipe))]
