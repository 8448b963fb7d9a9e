"""The order in which roles are decided: first what joins the two tables, then what follows from that."""

from gscp_tui.errors import Option
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.evidence import Rows, holds_marks, is_mark
from gscp_tui.formats.tables.guess import (
    cost_columns,
    group_rules,
    ratings,
    resource_rules,
    skill_grid,
    skill_lists,
)
from gscp_tui.formats.tables.guess.fit import Reading, best_reading
from gscp_tui.formats.tables.guess.names import find_name
from gscp_tui.formats.tables.guess.terms import Terms, heading_keys
from gscp_tui.formats.tables.headings import announces_skills, made_of, mentions
from gscp_tui.formats.tables.money import is_amount
from gscp_tui.formats.tables.table import GRID, LISTS, Table
from gscp_tui.model.text import listed


def decide_roles(resources: Table, groups: Table, options: ReadOptions, exact: bool) -> Reading:
    """For the columns that have none yet. Gives the way in which each table's lists are read."""
    offered = Terms(resources, heading_keys(groups))
    _find_skills(groups, offered)
    group_names = references(groups)
    if _find_ranks(resources, group_names, options, _have_only_room(groups)):
        offered = Terms(resources, heading_keys(groups))
    skill_lists.find_lists(groups, offered, takes_any=bool(offered.listed) or not _have_sizes(groups))
    wanted = Terms(groups, heading_keys(resources), decided=True)
    resource_rules.find_pins(resources, group_names.keys() - wanted.listed or group_names.keys())
    _find_skills(resources, wanted)
    skill_grid.tell_levels_from_marks(resources)
    cost_columns.find_group_columns(resources, group_names)
    resource_rules.find_resource_rules(
        resources, references(resources).keys(), group_names.keys(), options.max_groups is not None
    )
    all_are_needed = options.needs_all
    has_grid = all_are_needed and sum(bool(each.sample) and holds_marks(each) for each in resources.open) > 1
    skill_lists.find_lists(resources, wanted, bool(groups.having(*LISTS, *GRID)) and not has_grid)
    plain = [column for column in resources.open if not cost_columns.speaks_of_money(column)]
    if all_are_needed:
        skill_grid.find_unneeded_skills(resources, plain, all_are_needed)
    cost_columns.find_cost(resources)
    reading = best_reading(resources, groups, options, exact)
    _decide_the_groups_rules(groups, resources, reading, options, offered)
    rows = Rows(resources)
    is_single = group_rules.is_single(resources, reading[resources])
    ratings.find_skill_ratings(resources, rows, is_single, _have_levels(groups, reading))
    cost_columns.find_row_group(resources, group_names, rows)
    skill_grid.find_unneeded_skills(resources, resources.open, all_are_needed)
    _doubt_leading_rows(resources, options)
    if not exact:
        group_rules.doubt_shared_needs(groups, reading[groups])
    for column in resources.open + groups.open:
        column.role = "ignore"
    return reading


def _have_sizes(groups: Table) -> bool:
    return any(made_of(each.heading, v.SIZE | v.MOST | v.HEADS, v.LEAST, v.GROUP) for each in groups.open)


def _have_only_room(groups: Table) -> bool:
    """They say how many they take at most, and nothing of what they need."""
    has_needs = any(mentions(each.heading, v.NEEDS | v.HAS | v.LEVEL) for each in groups.columns)
    return not has_needs and any(made_of(each.heading, v.MOST, v.SIZE, v.HEADS) for each in groups.columns)


def _find_ranks(resources: Table, groups: dict[str, str], options: ReadOptions, may_be: bool) -> bool:
    """Numbers under the groups' names are ranks, not levels, where the sheet's title or an option says so."""
    resource_rules.find_choices(resources, groups.keys())
    is_said = mentions(resources.grid.sheet or "", v.RANK) or (
        options.place_all and options.empty_cost is not None
    )
    named = [each for each in resources.open if key(each.heading) in groups and each.share(is_amount) == 1]
    has_skills = any(announces_skills(each.heading) for each in resources.columns)
    if (is_said or (may_be and not has_skills)) and not (
        all(map(holds_marks, named)) or resources.having("choice")
    ):
        for column in named:
            column.role, column.subject = "cost", groups[key(column.heading)]
        if not is_said:
            costs = resources.option(
                "columns", *(f"{resources.reference(each)}=cost:{each.subject}" for each in named)
            )
            levels = resources.option("columns", *(f"{resources.reference(each)}=level" for each in named))
            doubt = "the numbers under the groups may be ranks or costs, lowest best; say so with "
            resources.ask("ranks", doubt, costs, ", or make them levels with ", levels)
    return any(each.role == "choice" or each.subject for each in resources.having("choice", "cost"))


def references(table: Table) -> dict[str, str]:
    """Each row's name, by the key of what other cells may call it. A namesake is known by its id."""
    names = table.names()
    found = {
        key(value): name or value
        for column in table.having("id")[:1]
        for value, name in zip(column.values, names, strict=True)
    }
    owners: dict[str, set[str]] = {}
    for each, name in found.items():
        owners.setdefault(key(name), set()).add(each)
    found = {each: name if len(owners[key(name)]) == 1 else each for each, name in found.items()}
    found |= {key(name): name for name in names}
    found.pop("", None)
    return found


def _find_skills(table: Table, other: Terms) -> None:
    if table.grid.turned and not table.having("name"):  # the corner cell speaks of the skills
        for column in table.open[:1]:
            column.role = "name"
    skill_grid.find_known_skills(table, other)
    find_name(table, skill_lists.Fit(table, other, frozenset()).terms)


def _decide_the_groups_rules(
    groups: Table, resources: Table, reading: Reading, options: ReadOptions, offered: Terms
) -> None:
    rows = Rows(groups)
    group_rules.find_seats(groups, rows, reading[groups], options.one_role)
    group_rules.find_marks_and_penalties(groups)
    ratings.find_need_ratings(groups, rows)
    group_rules.HeadCounts(groups, rows, reading[groups], resources).find()
    skill_grid.find_unheld_needs(groups, offered)
    is_long = bool(groups.having("position")) or group_rules.is_single(groups, reading[groups])
    group_rules.doubt_merged_groups(groups, rows, is_long)


def _have_levels(groups: Table, reading: Reading) -> bool:
    items = (
        item
        for column in groups.having(*LISTS)
        for value in column.distinct
        for item in reading[groups].items(value)
    )
    return bool(groups.having("rating", "level")) or any(
        item.grade and not item.grade.isdigit() for item in items
    )


def _doubt_leading_rows(table: Table, options: ReadOptions) -> None:
    """Rows of numbers under the header of a grid of marks, which lack what every other row has."""
    grid = table.having(*GRID)
    if not table.having("level") or options.skip_rows:
        return
    numbered = [
        k for k in range(min(len(table.rows), 50)) if any(not is_mark(column.values[k]) for column in grid)
    ]
    count = len(numbered)
    if not 0 < count < min(6, len(table.rows) - 1) or numbered[-1] != count - 1:
        return
    for column in table.columns:
        if column not in grid and not any(column.values[:count]) and all(column.values[count:]):
            rows = table.rows[:count]
            span = "-".join(dict.fromkeys(str(r + 1) for r in (rows[0], rows[-1])))
            names = listed(table.names()[:count])
            doubt = f"{names} may describe the skills rather than have them"
            topics = [f"row:{name}" for name in table.names()[:count]]
            table.doubt(doubt, topics, "leave such rows out with ", Option("skip_rows", span))
            return
