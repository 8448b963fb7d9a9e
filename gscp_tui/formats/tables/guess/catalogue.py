"""A sheet that gives each skill's id and name, so that the other sheets can use either."""

from typing import NamedTuple

from gscp_tui.formats.tables import lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.guess.links import names_skills
from gscp_tui.formats.tables.headings import made_of, mentions
from gscp_tui.formats.tables.table import Table


class Catalogue(NamedTuple):
    grid: Grid
    names: dict[str, str]
    """By the key of the id."""


def find_catalogue(tables: list[Table]) -> Catalogue | None:
    for table in tables:
        if len(table.columns) < 2 or not made_of(
            table.grid.sheet or "", v.HAS, {"list", "catalogue", "catalog"}
        ):
            continue
        ids, names = table.columns[:2]
        is_headed = made_of(ids.heading, v.ID, v.HAS) and made_of(names.heading, v.NAME | v.HAS | {"title"})
        is_of_skills = any(mentions(each.heading, v.HAS) for each in (ids, names)) or not any(
            map(names_skills, table.columns)
        )
        are_distinct = all(len(set(map(key, each.filled))) == len(table.rows) for each in (ids, names))
        if (
            is_headed
            and is_of_skills
            and are_distinct
            and not any(mentions(each.heading, v.RESOURCE) for each in table.columns)
        ):
            return Catalogue(table.grid, dict(zip(map(key, ids.values), names.cleaned, strict=True)))
    return None


def name_skills(catalogue: Catalogue, *tables: Table) -> bool:
    """Puts names for ids, in all the tables or in none, and says whether it did."""
    names = catalogue.names
    spelt = set(map(key, names.values()))
    if any(lists.split(name) != [clean(name)] for name in names.values()):
        return False
    coded = []
    for table in tables:
        fits = False
        for column in filter(names_skills, table.open):
            parts = {key(part) for value in column.filled for part in lists.split(value)}
            if parts and parts <= names.keys():
                coded.append(column)
            fits = fits or column in coded or not parts.isdisjoint(spelt)
        if not fits and spelt.isdisjoint(key(column.heading) for column in table.columns):
            return False
    for column in coded:
        column.rewrite(
            value if value in column.faults else "; ".join(names[key(part)] for part in lists.split(value))
            for value in column.values
        )
    return bool(coded)
