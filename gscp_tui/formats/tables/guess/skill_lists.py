"""The columns that list skills, chosen by how their items fit the other table."""

from gscp_tui.formats.tables import cells, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.guess.terms import Fit, Terms, numbers_skills
from gscp_tui.formats.tables.table import Table

_LACKING = v.REMARKS | {"learn", "learning", "goal", "goals", "missing", "gap", "gaps", "expired"}
_NEGATION = v.NEGATION - {"no", "non", "separate", "separated", "conflict"}
"""As in 'Excluded skills' or 'Not trained in'."""
_KINDS = v.KINDS_OF_SKILL | v.EVERYONE | {"also", "have"}
_IDS = v.ID | {"ids"}
_NO_KIND = _IDS | v.ABOUT_A_SKILL | v.NEEDS


def find_coded(resources: Table, groups: Table) -> None:
    """Under the heading by which the groups give skills by their ids."""
    coded = {column.key for column in groups.lists if column.mentions({"id", "code"})}
    resources.give("skills", (column for column in resources.open if column.key in coded))


def find_lists(table: Table, other: Terms, takes_any: bool) -> None:
    """``takes_any``: where nothing fits, the only column of words holds the skills."""
    fit = Fit(table, other.likely, other.headed.keys())
    _find_announced(table, fit)
    if not table.skill_columns:
        _find_best_fitting(table, fit, Fit(table, other.elsewhere))
    if not table.skill_columns:
        _find_needs_in_names(table, other) if table.kind == "group" else _find_offers(table, fit)
    candidates = [each for each in _candidates(table) if not each.share(cells.is_date)]
    if takes_any and not table.skill_columns:
        table.give("skills", [c for c in candidates if len(candidates) == 1 or c.mentions(v.SEAT)][:1])
    _find_further(table, fit)
    _drop_twins(table, fit)
    _doubt_further(table, Fit(table, other.likely | other.elsewhere, other.headed.keys()))


def _find_announced(table: Table, fit: Fit) -> None:
    """Under a word for skills. 'Required' or 'Training needs' counts only where nothing better does."""
    found = [column for column in table.open if not column.mentions(_NEGATION) and _is_announced(column, fit)]
    is_of_groups = table.kind == "group"
    sure = [c for c in found if c.mentions(v.HAS) or (is_of_groups and fit.terms(c, loosely=True))]
    for column in found:
        may_be_needs = is_of_groups and column.sample and not column.mentions(v.HEADS)
        if column in sure or not (sure or table.skill_columns) or may_be_needs:
            column.role = "skills"


def _is_announced(column: Column, fit: Fit) -> bool:
    if not column.announces_skills:  # but perhaps 'Skill (level)'
        speaks_of_skills = column.mentions(v.HAS) and not column.mentions(v.WISHED | v.REMARKS)
        return speaks_of_skills and column.is_wordy and fit.share(column) >= 0.5
    if not column.sample or column.is_wordy or any(len(lists.split(value)) > 1 for value in column.sample):
        return not column.holds_dates
    return numbers_skills(column) and bool(fit.terms(column))


def _candidates(table: Table) -> list[Column]:
    wordy = (each for each in table.open if each.sample and each.is_wordy and not each.made_of(v.UNRELATED))
    return [each for each in wordy if not each.mentions(v.WISHED | v.REMARKS | _NEGATION)]


def _find_best_fitting(table: Table, *fits: Fit) -> None:
    for fit in fits:
        fitting = (column for column in _candidates(table) if fit.terms(column, loosely=fit is fits[0]))
        if scores := {c: (c.mentions(v.SEAT), fit.share(c) >= 0.5, c.has_separators) for c in fitting}:
            best = max(scores, key=lambda column: (scores[column], fit.share(column)))
            best.role = "skills"
            for column in scores if table.kind == "group" else ():
                if scores[column] == scores[best] and column.stem != best.stem:
                    table.ask_about(column, f"fits as well as {table.label(best)}", "skills", "ignore")
            return


def _find_offers(table: Table, fit: Fit) -> None:
    """Where nothing else says what people can do, what they offer or like to do says it."""
    for column in table.open:
        if column.is_wordy and fit.share(column) >= 0.5 and not column.mentions(_NEGATION):
            column.role = "skills"
            if column.mentions(_LACKING):
                table.ask_about(column, "fits the needs, but may be what they lack", "skills", "ignore")


def _find_needs_in_names(table: Table, other: Terms) -> None:
    """A list of tasks with no needs beside it: each task needs the skill of its own name or id."""
    naming = table.having("name") + [column for column in table.having("id") if column.is_wordy]
    for column in [each for each in naming if Fit(table, other.everything).share(each) >= 0.5][:1]:
        table.add_role(column, "skills")


def _find_further(table: Table, fit: Fit) -> None:
    """Lists that run on into the next cells, 'Tool 2' after 'Tool 1', and another kind of skill."""
    candidates, offered = _candidates(table), table.grid_skills
    offered.update(*map(fit.terms, table.lists if candidates else ()))
    for column in candidates:
        found, brought = table.lists, fit.terms(column)
        if not column.heading:
            is_list = brought or any(each.index == column.index - 1 for each in found)
        else:
            adds = (column.mentions(v.SEAT) and brought) or (fit.share(column) >= 0.5 and brought - offered)
            is_list = any(column.stem == each.stem for each in found) or (table.kind == "resource" and adds)
        if is_list:
            column.role = "skills"
            offered |= brought


def _drop_twins(table: Table, fit: Fit) -> None:
    """Of a skill's id and its name or category, only what the other table uses; the name if it uses both."""

    def rank(column: Column) -> tuple[bool, ...]:
        is_about = column.mentions(v.ABOUT_A_SKILL - v.NAME)
        return not fit.terms(column, True), is_about, column.mentions(_IDS) > is_about, not column.chosen

    found = [column for column in table.having("skills") if column.sample]
    about = [each for each in found if each.mentions(_IDS | v.ABOUT_A_SKILL)]
    for k, column in enumerate(ranked := sorted(found, key=rank) if about else []):
        kept = [each for each in ranked[:k] if each.role == "skills" and (each in about or column in about)]
        if not column.chosen and any(_describes(column, each) for each in kept):
            column.role = "ignore"


def _describes(column: Column, other: Column) -> bool:
    """They speak of one kind of skill, and the other's cell tells what this one's is."""
    ours, theirs = ({word.removesuffix("s") for word in c.rest(_NO_KIND)} for c in (column, other))
    pairs = set(zip(map(key, other.values), map(key, column.values), strict=True))
    return ours == theirs and column.stem != other.stem and len(pairs) == len(dict(pairs))


def _doubt_further(table: Table, fit: Fit) -> None:
    """Beside another list, wishes and skills that someone lacks fit the other table as well as real ones."""
    found, grid = [each for each in table.lists if each.sample and each.heading], table.skill_grid
    if len({column.stem for column in found}) + bool(grid) < 2:
        return
    is_of_groups = table.kind == "group"
    firm = [column for column in found if is_of_groups and column.mentions(v.NEEDS | v.MUST)]
    fitting = [column for column in found if not is_of_groups or fit.terms(column, True)] + grid
    unknown = [c for c in found if c.rest(v.HAS, v.NEEDS, v.SEAT, v.MUST, v.ID, v.NAME, _KINDS)]
    for column in (each for each in found if not each.chosen):
        if firm and column in unknown and column not in firm:
            table.ask_about(column, f"may be wishes, beside {table.label(firm[0])}", "skills", "ignore")
        elif fitting and not any(column.stem == each.stem for each in fitting):
            table.ask_about(column, "looks like needs, but no resource has any of them", "skills", "ignore")
        elif column in unknown and (grid or unknown != found or column.stem != found[0].stem):
            meaning = "needs that must be met" if is_of_groups else "skills that they have"
            table.ask_about(column, f"may list more {meaning}, or something else", "ignore", column.role)
