"""What each pair costs, from the table of resources and any table of pairs."""

import re

import numpy as np

from gscp_tui.errors import Option
from gscp_tui.formats.options import FORBID, ReadOptions
from gscp_tui.formats.tables import headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.amounts import Amounts
from gscp_tui.formats.tables.entries import Entries
from gscp_tui.formats.tables.table import Column, Table
from gscp_tui.model.costs import Costs
from gscp_tui.model.limits import check_size
from gscp_tui.model.text import listed, quoted

_NUMBER = re.compile("[0-9]{1,3}(?:st|nd|rd|th)?")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def by_rank(columns: list[Column]) -> list[Column]:
    """By the number or ordinal in their headings, and else from left to right."""

    def rank(column: Column) -> int:
        words = headings.words(column.heading)
        found = [int(word[:-2] if word[-1].isalpha() else word) for word in words if _NUMBER.fullmatch(word)]
        return min(found + [k for k, word in enumerate(_ORDINALS, 1) if word in words], default=0)

    return sorted(columns, key=rank)


class CostReader:
    """While reading, NaN stands for an empty cell."""

    def __init__(self, resources: Entries, groups: Entries, options: ReadOptions) -> None:
        self._resources, self._groups, self._options = resources, groups, options
        self._table = resources.table
        self._n, self._m = len(resources.names), len(groups.names)
        self._owner = np.array(resources.owner, np.int64)
        self._amounts = {self._table: Amounts(self._table, self._table.having("cost"), options.decimal)}

    def costs(self, pairs: Table | None) -> Costs:
        table = self._table
        general, by_group = self._columns(table)
        if table.having("choice") and (pairs or table.having("cost")):
            both = "ranked choices and costs cannot both be the cost; ignore one, as with "
            roles = (
                f"{table.reference(each)}=ignore" for each in table.having("cost") or table.having("choice")
            )
            table.ask("cost", both, Option("columns", *roles))
        if pairs:
            if by_group or table.having("group"):
                raise pairs.grid.error(
                    "the table of resources has costs for pairs too; keep them in one place"
                )
            return self._with_pairs(pairs, general)
        if table.having("choice"):
            matrix = self._ranks()
        elif general and table.having("group"):
            who, where, values = self._listed(table, self._owner, general)
            table.note("a pair without a row is forbidden")
            check_size(values=self._n * self._m)
            matrix = np.full((self._n, self._m), np.inf)
            matrix[who, where] = values
        elif by_group:
            matrix = self._matrix(general, by_group)
        else:
            matrix = (self._per_resource(general) if general else np.ones(self._n))[:, None]
        return Costs.dense(np.full(self._n, matrix.shape[1]), matrix.ravel())

    def _ranks(self) -> np.ndarray:
        """A first choice costs 1, a second 2, and so on."""
        table, unranked = self._table, self._options.empty_cost
        check_size(values=self._n * self._m)
        ranks = np.full((self._n, self._m), np.inf)
        rank_of = {column: rank for rank, column in enumerate(by_rank(table.having("choice")), 1)}
        for k, column, value in self._resources.filled("choice"):
            for later, name in enumerate(self._groups.syntax.parts(value)):
                if (i := self._groups.named(name, table, k, column)) is not None:
                    rank = rank_of[column] + later * (len(rank_of) == 1)  # a single list is in order
                    ranks[self._owner[k], i] = min(ranks[self._owner[k], i], rank)
        table.note("a first choice costs 1, a second 2, and so on")
        if unranked is None and np.isinf(ranks).any():
            self._ask_about_empty(
                table,
                "some groups are not among someone's choices; ",
                ranks[np.isfinite(ranks)].max(initial=0) + 1,
            )
        return ranks if unranked in (None, FORBID) else np.where(np.isinf(ranks), float(unranked or 0), ranks)

    def _ask_about_empty(self, table: Table, cause: str, cost: float, place: str | None = None) -> None:
        forbid, price = Option("empty_cost", FORBID), Option("empty_cost", f"{cost:g}")
        table.ask(
            "empty cost", cause, "forbid that with ", forbid, ", or give a cost, as with ", price, place=place
        )

    def _columns(self, table: Table) -> tuple[Column | None, dict[int, Column]]:
        """The column for all groups, and those for one."""
        by_subject: dict[str, Column] = {}
        for column in table.having("cost"):
            if (first := by_subject.setdefault(column.subject, column)) is not column:
                rivals = [each for each in table.having("cost") if each.subject == column.subject]
                roles = [f"{table.reference(each)}=ignore" for each in rivals[1:]]
                both = f"both {table.label(first)} and {table.label(column)} could be the cost"
                table.ask("cost", f"{both}; ignore all but one, as with ", Option("columns", *roles))
        general = by_subject.pop("", None)
        named = {
            self._groups.named(name, table, 0, column): column
            for name, column in by_subject.items()
            if table.rows
        }
        return general, {i: column for i, column in named.items() if i is not None}

    def _matrix(self, general: Column | None, by_group: dict[int, Column]) -> np.ndarray:
        check_size(values=self._n * self._m)
        lacking = [name for i, name in enumerate(self._groups.names) if i not in by_group]
        fallback = np.ones(self._n)
        if general and not lacking:
            self._table.note(f"each group has its own cost, so {self._table.label(general)} is not used")
        elif general and (general.chosen or headings.says(general.heading, v.COST)):
            fallback = self._per_resource(general)
        elif lacking:
            column = general or next(iter(by_group.values()))
            doubt = f"other groups have a cost column, but not {listed(lacking)}; name one for all with "
            one = Option("columns", metavar=quoted(f"COLUMN=cost:{lacking[0]}"))
            self._table.ask("cost", doubt, self._table.choice(column, "cost"), ", or one for each with ", one)
        return np.array(
            [self._per_resource(by_group[i]) if i in by_group else fallback for i in range(self._m)]
        ).T

    def _with_pairs(self, pairs: Table, general: Column | None) -> Costs:
        """A pair that the table leaves out has the resource's own cost, or else is forbidden."""
        name = pairs.having("name")[0]
        found = [self._resources.named(value, pairs, k, name) for k, value in enumerate(name.values)]
        pairs.keep([j is not None for j in found])
        self._amounts[pairs] = Amounts(pairs, pairs.having("cost"), self._options.decimal)
        owner = np.array([j for j in found if j is not None], np.int64)
        is_listed = np.bincount(owner, minlength=self._n) > 0
        own = np.full(self._n, np.nan)
        if general:
            own = self._merged(
                self._table, general, self._owner, self._owner, self._n, may_be_empty=is_listed
            )
            pairs.note(f"these replace {self._table.label(general)}, which holds for the other pairs")
        elif not is_listed.all():
            missing = listed([self._resources.names[j] for j in (~is_listed).nonzero()[0]])
            pairs.warn(f"with no cost here, these can join no group: {missing}")
        for_all, by_group = self._columns(pairs)
        if for_all and pairs.having("group"):
            if not general:
                pairs.note("a pair without a row is forbidden")
            return Costs.sparse(np.where(np.isnan(own), np.inf, own), *self._listed(pairs, owner, for_all))
        if for_all:
            own = np.where(is_listed, self._merged(pairs, for_all, owner, owner, self._n), own)
            return Costs.dense(np.ones(self._n, np.int64), np.where(np.isnan(own), np.inf, own))
        check_size(values=int(is_listed.sum()) * self._m)
        lacking = [name for i, name in enumerate(self._groups.names) if i not in by_group]
        if lacking and np.isnan(own[is_listed]).any():
            raise pairs.grid.error(f"there are no costs for {listed(lacking)}")
        matrix = own[is_listed, None].repeat(self._m, axis=1)
        for i, column in by_group.items():
            values = self._merged(pairs, column, owner, owner, self._n, may_be_empty=~np.isnan(own))[
                is_listed
            ]
            matrix[:, i] = np.where(np.isnan(values), matrix[:, i], values)
        lengths = np.where(is_listed, self._m, 1)
        items = np.where(np.isnan(own), np.inf, own).repeat(lengths)
        items[is_listed.repeat(lengths)] = matrix.ravel()
        return Costs.dense(lengths, items)

    def _per_resource(self, column: Column) -> np.ndarray:
        return self._merged(self._table, column, self._owner, self._owner, self._n)

    def _listed(
        self, table: Table, owner: np.ndarray, column: Column
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The resource, group and cost of each pair that has a row."""
        groups = table.having("group")[0]
        found = [self._groups.named(value, table, k, groups) for k, value in enumerate(groups.values)]
        where = np.array([self._m if i is None else i for i in found], np.int64)
        distinct, slots = np.unique(owner * (self._m + 1) + where, return_inverse=True)
        who, where = np.divmod(distinct, self._m + 1)
        values = self._merged(table, column, owner, slots, len(distinct), may_be_empty=where == self._m)
        return who[where < self._m], where[where < self._m], values[where < self._m]

    def _merged(
        self,
        table: Table,
        column: Column,
        owner: np.ndarray,
        slots: np.ndarray,
        size: int,
        may_be_empty: np.ndarray | None = None,
    ) -> np.ndarray:
        """One cost for each slot, from the rows that belong to it. A slot without rows is forbidden."""
        values = self._amounts[table].values(column, bool(column.subject or table.having("group")))
        names = self._resources.names
        merged = np.full(size, np.inf)
        merged[slots] = np.nan
        given = (~np.isnan(values)).nonzero()[0]
        merged[slots[given[::-1]]] = values[given[::-1]]
        for k in given[merged[slots[given]] != values[given]]:
            first = given[slots[given] == slots[k]][0]
            raise table.error(
                k,
                column,
                f"{quoted(names[owner[k]])} costs {quoted(column.values[k])} here, but "
                f"{quoted(column.values[first])} in cell {table.grid.cell(table.rows[first], column.index)}"
                "; make them agree, or if two resources have this name, rename one or use ",
                Option("same_name", "separate"),
            )
        empty = np.isnan(merged) if may_be_empty is None else np.isnan(merged) & ~may_be_empty
        for k in empty[slots].nonzero()[0][:1]:
            if (substitute := self._options.empty_cost) is None:
                cause = f"the cost of {quoted(names[owner[k]])} is empty; fill it in, or "
                highest = values[np.isfinite(values)].max(initial=1)
                self._ask_about_empty(table, cause, highest, table.place(k, column))
            merged[empty] = np.inf if substitute == FORBID else float(substitute or 0)
        return merged
