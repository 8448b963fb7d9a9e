"""A table the other way round: a row for each skill, with a list of those who have it."""

from gscp_tui.formats.tables import lists
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.table import GRID, LISTS, Table
from gscp_tui.model.text import quoted


def spread_holders(table: Table) -> None:
    """Gives each name in such a list a row of its own. ``Smith, Jo`` in every row is still one name."""
    names, skills = table.having("name"), table.having(*LISTS)
    if len(names) != 1 or len(skills) != 1 or table.having(*GRID, "id", "cost"):
        return
    column, skill = names[0], skills[0]
    if column.index < skill.index or len(skill.distinct) < len(skill.values):
        return
    holders = [lists.split(value) for value in column.values]
    several = [each for each in holders if len(each) > 1]
    if not several or any(len(lists.split(value)) > 1 for value in skill.values):
        return
    alone = {key(each[0]) for each in holders if len(each) == 1}
    if not any(len(each) > 2 or not alone.isdisjoint(map(key, each)) for each in several):
        example = column.cleaned[holders.index(several[0])]
        if "," in example:
            table.doubt(
                f"{quoted(example)} is read as one name", ["commas-in-names"], "put ';' between several"
            )
            return
    table.take([k for k, each in enumerate(holders) for _ in each])
    column.rewrite(name for each in holders for name in each)
    table.note(f"{table.label(column)} lists those who have each row's skill")
