"""The columns that list skills, chosen by how their items fit the other table."""

from collections.abc import Container
from dataclasses import replace

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import key
from gscp_tui.formats.tables.guess.terms import Terms, has_separators, is_wordy, numbers_skills
from gscp_tui.formats.tables.headings import mentions
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.formats.tables.table import GRID, LISTS, Column, Table

_MOST_CELLS = 2000
_LACKING = v.REMARKS | {"learn", "learning", "goal", "goals", "missing", "gap", "gaps", "expired"}


class Fit:
    """Which of the other table's terms a column's cells name."""

    def __init__(self, table: Table, known: Container[str], names: frozenset[str]) -> None:
        self._known = known
        self._syntax = Syntax(known=known, names=names, counts=table.kind == "group")
        self._eager = replace(self._syntax, numbered_levels=True)

    def named(self, text: str, loosely: bool = False) -> set[str]:
        parts = self._syntax.parts(text)
        found = {key(self._syntax.item(part).name) for part in parts}
        if loosely:
            pieces = {piece for part in parts for cut in lists.LOOSE.values() for piece in cut.split(part)}
            found |= {key(self._eager.item(piece).name) for piece in pieces}
        return {term for term in found if term in self._known}

    def terms(self, column: Column, loosely: bool = False) -> set[str]:
        return set().union(*(self.named(value, loosely) for value in column.filled[:_MOST_CELLS]))

    def share(self, column: Column) -> float:
        return column.share(self.named) if column.sample else 0.0


def fit_with(table: Table, other: Terms) -> Fit:
    return Fit(table, other.listed | other.headed.keys() | other.pieces, frozenset(other.headed))


def find_lists(table: Table, other: Terms, takes_any: bool) -> None:
    """``takes_any``: where nothing fits, the only column of words holds the skills."""
    fit = fit_with(table, other)
    for column in table.open:
        if key(column.heading) in other.coded:
            column.role = "skills"
    _find_announced(table, fit)
    if not table.having(*LISTS, *GRID):
        _find_best_fitting(table, [fit, Fit(table, other.elsewhere, frozenset())])
    if not table.having(*LISTS, *GRID):
        _find_needs_in_names(table, other) if table.kind == "group" else _find_offers(table, fit)
    candidates = [
        each
        for each in table.open
        if _may_list(each) and not (each.share(cells.is_date) or _is_negated(each))
    ]
    if len(candidates) > 1:
        candidates = [each for each in candidates if mentions(each.heading, v.SEAT)]
    for column in candidates[:1] if takes_any and not table.having(*LISTS, *GRID) else ():
        column.role = "skills"
    _find_further(table, fit)
    _drop_twins(table, fit)
    if table.kind == "group":
        _doubt_wishes(table)
        _doubt_strangers(
            table,
            Fit(
                table,
                {*other.listed, *other.headed, *other.pieces, *other.elsewhere},
                frozenset(other.headed),
            ),
        )


def _find_announced(table: Table, fit: Fit) -> None:
    """Under a word for skills. 'Required' or 'Training needs' counts only where nothing better does."""
    found = [column for column in table.open if _is_announced(column, fit)]
    sure = [
        column
        for column in found
        if mentions(column.heading, v.HAS) or (table.kind == "group" and fit.terms(column, loosely=True))
    ]
    for column in found:
        is_beside_better = bool(sure or table.having(*LISTS, *GRID))
        may_be_needs = table.kind == "group" and column.sample and not mentions(column.heading, v.HEADS)
        if column in sure or not is_beside_better or may_be_needs:
            column.role = "skills"


def _is_negated(column: Column) -> bool:
    """Such as 'Excluded skills' or 'Not trained in'."""
    return mentions(column.heading, v.NEGATION - {"no", "non", "t", "separate", "separated", "conflict"})


def _is_announced(column: Column, fit: Fit) -> bool:
    if _is_negated(column):
        return False
    if not headings.announces_skills(column.heading):  # but perhaps 'Skill (level)'
        speaks_of_skills = mentions(column.heading, v.HAS) and not mentions(
            column.heading, v.WISHED | v.REMARKS
        )
        return speaks_of_skills and is_wordy(column) and fit.share(column) >= 0.5
    if not column.sample:
        return True
    is_text = is_wordy(column) or column.share(lambda value: len(lists.split(value)) > 1) > 0
    return (
        column.share(cells.is_date) < 0.5 if is_text else numbers_skills(column) and bool(fit.terms(column))
    )


def _may_list(column: Column) -> bool:
    is_other = headings.made_of(column.heading, v.UNRELATED) or mentions(column.heading, v.WISHED | v.REMARKS)
    return bool(column.sample) and is_wordy(column) and not is_other


def _find_best_fitting(table: Table, fits: list[Fit]) -> None:
    candidates = [each for each in table.open if _may_list(each) and not _is_negated(each)]
    for fit in fits:
        scores = {
            column: (mentions(column.heading, v.SEAT), fit.share(column) >= 0.5, has_separators(column))
            for column in candidates
            if fit.terms(column, loosely=fit is fits[0])
        }
        if scores:
            best = max(scores, key=lambda column: (scores[column], fit.share(column)))
            rivals = [each for each in scores if scores[each] == scores[best] and not _are_alike(each, best)]
            best.role = "skills"
            for column in rivals if table.kind == "group" else ():
                table.ask_role(column, f"fits the resources as {table.label(best)} does", "skills", "ignore")
            return


def _find_offers(table: Table, fit: Fit) -> None:
    """Where nothing else says what people can do, what they offer or like to do says it."""
    for column in table.open:
        if is_wordy(column) and fit.share(column) >= 0.5 and not _is_negated(column):
            column.role = "skills"
            if mentions(column.heading, _LACKING):
                table.ask_about(
                    column, "fits the needs, but may list skills that they lack", "skills", "ignore"
                )


def _are_alike(one: Column, other: Column) -> bool:
    return headings.stem(one.heading) == headings.stem(other.heading)


def _find_further(table: Table, fit: Fit) -> None:
    """Lists that run on into the next cells, 'Tool 2' after 'Tool 1', and another kind of skill."""
    offered = {key(column.subject) for column in table.having(*GRID)}
    offered.update(*map(fit.terms, table.having(*LISTS)))
    for column in filter(_may_list, table.open):
        found, brought = table.having(*LISTS), fit.terms(column)
        if _is_negated(column):
            is_list = False
        elif not column.heading:
            is_list = any(each.index == column.index - 1 for each in found) or bool(brought)
        elif any(_are_alike(column, each) for each in found):
            is_list = True
        elif table.kind == "resource":
            is_trade = mentions(column.heading, v.SEAT) and bool(brought)
            is_list = is_trade or (fit.share(column) >= 0.5 and not brought <= offered)
        else:
            is_list = False
        if is_list:
            column.role = "skills"
            offered |= brought


def _drop_twins(table: Table, fit: Fit) -> None:
    """Of a skill's id and its name or category, only what the other table uses; the name if it uses both."""
    found = [column for column in table.having("skills") if column.sample]
    about = [each for each in found if mentions(each.heading, v.ID | {"ids"} | v.ABOUT_A_SKILL)]
    ranked = sorted(found, key=lambda each: (not fit.terms(each, True), _rank(each), not each.chosen))
    for k, column in enumerate(ranked) if about else ():
        kept = [each for each in ranked[:k] if each.role == "skills" and (each in about or column in about)]
        if not column.chosen and any(_describes(column, each) for each in kept):
            column.role, column.settled = "ignore", False


def _rank(column: Column) -> int:
    if mentions(column.heading, v.ABOUT_A_SKILL - v.NAME):
        return 2
    return mentions(column.heading, v.ID | {"ids"})


def _describes(column: Column, other: Column) -> bool:
    """They speak of one kind of skill, and the other's cell tells what this one's is."""
    kinds = [
        set(headings.rest(each.heading, v.ID, {"ids"}, v.ABOUT_A_SKILL, v.NEEDS)) for each in (column, other)
    ]
    pairs = set(zip(map(key, other.values), map(key, column.values), strict=True))
    is_same_kind = {word.removesuffix("s") for word in kinds[0]} == {
        word.removesuffix("s") for word in kinds[1]
    }
    return is_same_kind and not _are_alike(column, other) and len(pairs) == len({first for first, _ in pairs})


def _doubt_wishes(table: Table) -> None:
    """Where one heading says that its skills are required, one that says something else may list wishes."""
    found = [column for column in table.having("skills") if column.sample]
    firm = [column for column in found if mentions(column.heading, v.NEEDS | v.MUST)]
    for column in found if firm else ():
        is_qualified = headings.rest(column.heading, v.HAS, v.SEAT, v.ID, v.NAME, v.KINDS_OF_SKILL)
        if is_qualified and not (column in firm or column.chosen):
            table.ask_role(column, f"may be wishes, beside {table.label(firm[0])}", "skills", "ignore")


def _doubt_strangers(table: Table, fit: Fit) -> None:
    """A second list of needs of which nobody has any is more likely something else."""
    found = [column for column in table.having("skills") if column.sample]
    fitting = [column for column in found if fit.terms(column, True)] + table.having(*GRID)
    for column in found if fitting else ():
        if not column.chosen and column.heading and not any(_are_alike(column, each) for each in fitting):
            table.ask_role(column, "looks like needs, but no resource has any of them", "skills", "ignore")


def _find_needs_in_names(table: Table, other: Terms) -> None:
    """A list of tasks with no needs beside it: each task needs the skill of its own name or id."""
    fit = Fit(table, other, frozenset())
    for column in table.having("name") + table.having("id"):
        if fit.share(column) >= 0.5 and (column.role == "name" or is_wordy(column)):
            table.add_role(column, "skills")
            return
