"""The order in which roles are decided: first what joins the two tables, then what follows from that."""

from gscp_tui.formats.tables.guess import (
    cost_columns,
    group_rules,
    hours,
    numbers,
    pay,
    resource_rules,
    skill_grid,
    skill_lists,
    times,
)
from gscp_tui.formats.tables.guess.names import find_name, references
from gscp_tui.formats.tables.guess.separators import find_syntax
from gscp_tui.formats.tables.guess.terms import Fit, Terms, heading_keys
from gscp_tui.formats.tables.recipe import Layout
from gscp_tui.formats.tables.table import Table


def decide(resources: Table, groups: Table, saved: dict[str, Layout]) -> None:
    """The roles of the columns that have none yet, and the syntax of each table's lists."""
    pay.apply_basis(resources)
    times.find_group_times(groups, resources)
    offered, options = Terms(resources, groups), resources.options
    _find_skills(groups, offered)
    times.name_by_times(groups, resources)
    group_names = references(groups)
    hours.find_resource_times(resources, groups, group_names.keys())
    if are_ranked := cost_columns.find_ranks(resources, groups, group_names):
        offered = Terms(resources, groups)
        offered.elsewhere.clear()  # beside choices, a word that the tables share is no sign of skills
    are_counted = are_ranked or options.min_size or group_rules.have_sizes(groups)
    skill_lists.find_lists(groups, offered, bool(offered.listed) or not are_counted)
    group_rules.find_most_of_a_skill(groups, offered)
    wanted = Terms(groups, names=heading_keys(resources))
    resource_rules.find_pins(resources, group_names.keys() - wanted.listed or group_names.keys())
    _find_skills(resources, wanted)
    skill_grid.tell_levels_from_marks(resources)
    cost_columns.find_group_columns(resources, group_names)
    resource_rules.find_resource_rules(resources, groups)
    has_grid = options.needs_all and sum(each.is_marked for each in resources.open) > 1
    skill_lists.find_coded(resources, groups)
    skill_lists.find_lists(resources, wanted, bool(groups.skill_columns) and not has_grid)
    if options.needs_all:
        plain = [column for column in resources.open if not cost_columns.speaks_of_money(column)]
        skill_grid.find_unneeded_skills(resources, plain)
    cost_columns.find_cost(resources)
    pay.split_by_period(resources)
    find_syntax(resources, groups, saved)
    group_rules.find_seats(groups)
    group_rules.find_terms(groups)
    group_rules.find_marks_and_penalties(groups)
    numbers.find_need_ratings(groups)
    group_rules.HeadCounts(groups, resources, are_ranked).find()
    skill_grid.find_unheld_needs(groups, offered)
    group_rules.doubt_merged_groups(groups)
    numbers.find_skill_ratings(resources, groups)
    cost_columns.find_row_group(resources, group_names)
    skill_grid.find_unneeded_skills(resources, resources.open)
    if not groups.syntax.exact:
        group_rules.doubt_shared_needs(groups)
    for table in resources, groups:
        table.give("ignore", table.open)


def _find_skills(table: Table, other: Terms) -> None:
    if table.grid.turned and not table.having("name"):  # the corner cell speaks of the skills
        table.give("name", table.open[:1])
    skill_grid.find_known_skills(table, other)
    find_name(table, Fit(table, other.everything))
