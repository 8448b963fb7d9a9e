"""What each pair costs, from the table of resources and any table of pairs."""

import re
from collections.abc import Set

import numpy as np

from gscp_tui.errors import Option
from gscp_tui.formats.options import FORBID, KEEP, SCALE
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.build.amounts import Amounts
from gscp_tui.formats.tables.build.entries import Entries, filled
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.table import PAY, Spot, Table
from gscp_tui.model.costs import Costs
from gscp_tui.model.limits import check_size
from gscp_tui.model.text import listed, quoted

_NUMBER = re.compile("([0-9]{1,3})(?:st|nd|rd|th)?")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def owners_of(table: Table, resources: Entries) -> np.ndarray:
    """The resource of each row. A table of pairs loses the rows of those who are left out."""
    if table is resources.table:
        return np.array(resources.owner, np.int64)
    found = resources.in_column(table, table.having("name")[0])
    if (found < 0).any():
        table.take((found >= 0).nonzero()[0].tolist())
    return found[found >= 0]


def is_pay_for(column: Column, period: Set[str]) -> bool:
    """By its cells, as in ``80/day``, or else by its heading."""
    said = {found.period for found in map(cells.amount, column.sample) if found} - {""}
    return said <= period if said else column.mentions(period - set(headings.words(column.subject)))


class CostReader:
    """The costs of pairs are in one table, and the resources' own costs fill its gaps. NaN is a gap."""

    def __init__(self, resources: Entries, groups: Entries, pairs: Table | None) -> None:
        self._resources, self._groups, self._empty = resources, groups, resources.table.options.empty_cost
        self._n, self._m = len(resources.names), len(groups.names)
        self._own, self._table = resources.table, pairs or resources.table
        self._owners = {table: owners_of(table, resources) for table in {self._own, self._table}}
        self._is_listed = np.bincount(self._owners[self._table], minlength=self._n) > 0
        self._amounts = {table: Amounts(table, "cost") for table in self._owners}
        self.pay = self._pay()
        """The fields of ``Rules`` that are money. Where the only one is empty and so forbids, it is inf."""

    def _pay(self) -> dict[str, np.ndarray]:
        own, pay = self._own, dict[str, np.ndarray]()
        may_be_empty = np.full(self._n, bool(self._table.having("cost")))
        for role in "hire_cost", "hourly_cost", "overtime_cost", "undertime_cost":
            for column in (each for each in own.having(role) if each.sample):
                is_last = role == "hourly_cost" or (role == "hire_cost" and not own.having("hourly_cost"))
                values = self._merged(own, column, may_be_empty | (not is_last), amounts=Amounts(own, role))
                may_be_empty |= ~np.isnan(values) & (role == "hire_cost")
                hourly = pay.get("hourly_cost", np.zeros(self._n))
                if column.subject == "rate":
                    values = values - hourly
                elif column.subject == "factor":
                    values = (values - 1) * hourly
                for j in (values < 0).nonzero()[0][:1]:
                    at = Spot(self._resources.owner.index(j), column, "")
                    own.refuse(at, "an hour of overtime cannot cost less than another hour")
                pay[role] = values.round(9) if column.subject else values
        return pay

    def _is_paid(self) -> np.ndarray:
        """Those who have an hourly pay or a cost of hiring."""
        return np.any(
            [np.zeros(self._n, bool), *(~np.isnan(self.pay[r]) for r in PAY if r in self.pay)], axis=0
        )

    def costs(self, days: np.ndarray) -> Costs:
        """``days`` is how long each group lasts."""
        table, costs, columns = self._table, self._as_stated(), self._table.having("cost")
        daily = [each for each in columns if is_pay_for(each, v.DAILY)]
        if table.options.daily_pay is None and daily and (days > 1).any() and not table.syntax.exact:
            cause = (
                f"{table.label(daily[0])} seems to be for a day, and some groups last up to {days.max()}; "
            )
            scale, keep = Option("daily_pay", SCALE), Option("daily_pay", KEEP)
            each_day = "pay for every day, weekends too, with "
            table.ask("daily pay", cause + each_day, scale, ", or once for each group with ", keep)
        if table.options.daily_pay != SCALE or not columns:
            return costs
        check_size(values=self._n * self._m)
        who, where = np.divmod(np.arange(self._n * self._m), self._m)
        return Costs.dense(np.full(self._n, self._m), (costs.at(who, where) * days[where]).round(9))

    def _as_stated(self) -> Costs:
        own, table, n, is_listed = self._own, self._table, self._n, self._is_listed
        if own.having("choice") and table.having("cost"):
            both = "ranked choices and costs cannot both be the cost; ignore one, as with "
            own.ask("cost", both, own.choice("ignore", *own.having("cost") or own.having("choice")))
        elif own.having("choice"):
            return Costs.dense(np.full(n, self._m), self._ranks().ravel())
        elif not table.having("cost") and self._is_paid().any():
            is_barred = np.any([np.isinf(values) for values in self.pay.values()], axis=0)
            return Costs.dense(np.ones(n, np.int64), np.where(is_barred, np.inf, 0))
        elif not table.having("cost"):
            own.note("no cost column, so every resource costs 1")
            return Costs.dense(np.ones(n, np.int64), np.ones(n))
        if self._empty is not None:
            own.note("an empty cost ", "forbids" if self._empty == FORBID else f"is {self._empty:g}")
        for_all, by_group = self._columns(table)
        gaps = self._in_gaps(is_listed)
        if for_all and table.having("group"):
            if np.isnan(gaps).all():
                table.note("a pair without a row is forbidden")
            costs = Costs.sparse(np.nan_to_num(gaps, nan=np.inf, posinf=np.inf), *self._listed(for_all))
            if table is not own:
                return costs
            check_size(values=n * self._m)
            return Costs.dense(np.full(n, self._m), costs.at(*np.divmod(np.arange(n * self._m), self._m)))
        if for_all and not by_group:
            gaps = np.where(is_listed, self._general(table, for_all, ~is_listed), gaps)
        lengths = np.where(is_listed & bool(by_group), self._m, 1)
        check_size(values=int(lengths.sum()))
        items = np.nan_to_num(gaps, nan=np.inf, posinf=np.inf).repeat(lengths)
        if by_group:
            items[is_listed.repeat(lengths)] = self._matrix(for_all, by_group, gaps).T.ravel()
        return Costs.dense(lengths, items)

    def _in_gaps(self, is_listed: np.ndarray) -> np.ndarray:
        """Each resource's cost in the pairs that a further table leaves out."""
        own, table = self._own, self._table
        general, by_group = (None, {}) if table is own else self._columns(own)
        if table is not own and (by_group or own.having("group")):
            raise table.grid.error("the table of resources has costs for pairs too; keep them in one place")
        if general:
            table.note(f"these replace {own.label(general)}, which holds for the other pairs")
            return self._general(own, general, is_listed)
        if missing := [self._resources.names[j] for j in (~is_listed).nonzero()[0]]:
            table.warn(f"with no cost here, these can join no group: {listed(missing)}")
        return np.full(self._n, np.nan)

    def _general(self, table: Table, column: Column, may_be_empty: np.ndarray) -> np.ndarray:
        """The cost for all groups. Whoever is paid otherwise needs none."""
        is_paid = self._is_paid() & ~may_be_empty
        values = self._merged(table, column, may_be_empty | is_paid)
        return np.where(is_paid & np.isnan(values), 0, values)

    def _ranks(self) -> np.ndarray:
        table = self._own
        check_size(values=self._n * self._m)
        ranks = np.full((self._n, self._m), np.inf)
        rank_of = {column: rank for rank, column in enumerate(sorted(table.having("choice"), key=_rank), 1)}
        for at in filled(rank_of):
            for later, i in enumerate(self._groups.listed(table, at)):
                rank = rank_of[at.column] + later * (len(rank_of) == 1)  # a single list is in order
                if i is not None:
                    np.minimum.at(ranks, (self._owners[table][at.k], i), rank)
        table.note("a first choice costs 1, a second 2, and so on")
        if (unranked := np.isinf(ranks)).any():
            cause = "some groups are not among someone's choices; "
            ranks[unranked] = self._for_empty(table, cause, ranks[~unranked].max(initial=0) + 1)
        return ranks

    def _for_empty(self, table: Table, cause: str, likely: float, at: Spot | None = None) -> float:
        if self._empty is None:
            never, cost = Option("empty_cost", FORBID), Option("empty_cost", f"{likely:g}")
            table.ask("empty", f"{cause}forbid that with ", never, ", or give a cost, as with ", cost, at=at)
        return np.inf if self._empty in (None, FORBID) else float(self._empty or 0)

    def _columns(self, table: Table) -> tuple[Column | None, dict[int, Column]]:
        """The column for all groups, and those for one."""
        by_subject: dict[str, Column] = {}
        for column in table.having("cost"):
            if (first := by_subject.setdefault(column.subject, column)) is not column:
                rivals = [each for each in table.having("cost") if each.subject == column.subject][1:]
                both = f"both {table.label(first)} and {table.label(column)} could be the cost"
                table.ask("cost", f"{both}; ignore all but one, as with ", table.choice("ignore", *rivals))
        general = by_subject.pop("", None)
        named = {self._groups.named(table, Spot(0, each, name)): each for name, each in by_subject.items()}
        return general, {i: column for i, column in named.items() if i is not None}

    def _matrix(self, for_all: Column | None, by_group: dict[int, Column], gaps: np.ndarray) -> np.ndarray:
        """A row for each group, with the costs of the resources that are listed."""
        table, is_listed, may_be_empty = self._table, self._is_listed, ~np.isnan(gaps)
        lacking = [name for i, name in enumerate(self._groups.names) if i not in by_group]
        if for_all and not lacking:
            table.note(f"each group has its own cost, so {table.label(for_all)} is not used")
        elif for_all and (for_all.chosen or for_all.says(v.COST)):
            gaps = self._merged(table, for_all, ~is_listed)
        elif lacking and table is self._own:
            doubt = f"other groups have a cost column, but not {listed(lacking)}; name one for all with "
            one = Option("columns", metavar=quoted(f"COLUMN=cost:{lacking[0]}"))
            column = for_all or next(iter(by_group.values()))
            table.ask("cost", doubt, table.choice("cost", column), ", or one for each with ", one)
        elif lacking and not may_be_empty[is_listed].all():
            raise table.grid.error(f"there are no costs for {listed(lacking)}")
        matrix = np.tile(np.nan_to_num(gaps[is_listed], posinf=np.inf), (self._m, 1))
        for i, column in by_group.items():
            values = self._merged(table, column, may_be_empty)[is_listed]
            matrix[i] = np.where(np.isnan(values), matrix[i], values)
        return matrix

    def _listed(self, column: Column) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The resource, group and cost of each pair that has a row."""
        table, m = self._table, self._m
        where = self._groups.in_column(table, table.having("group")[0]) % (m + 1)
        distinct, slots = np.unique(self._owners[table] * (m + 1) + where, return_inverse=True)
        who, where = np.divmod(distinct, m + 1)
        values = self._merged(table, column, where == m, slots)
        return who[where < m], where[where < m], values[where < m]

    def _merged(
        self,
        table: Table,
        column: Column,
        may_be_empty: np.ndarray,
        slots: np.ndarray | None = None,
        amounts: Amounts | None = None,
    ) -> np.ndarray:
        """One cost for each resource, or each of the ``slots``, from the rows that belong to it."""
        may_forbid = column.role == "cost" and bool(column.subject or table.having("group"))
        values = (amounts or self._amounts[table]).values(column, may_forbid)
        owner, names = self._owners[table], self._resources.names
        merged = np.full(len(may_be_empty), np.inf)
        slots = owner if slots is None else slots
        merged[slots] = np.nan
        given = (~np.isnan(values)).nonzero()[0]
        merged[slots[given[::-1]]] = values[given[::-1]]
        for k in given[merged[slots[given]] != values[given]][:1]:
            first, at = given[slots[given] == slots[k]][0], Spot(k, column, column.values[k])
            there = f"{quoted(column.values[first])} in cell {table.cell(first, column)}"
            cure = "; make them agree, or if two resources have this name, rename one or use "
            cause = f"{quoted(names[owner[k]])} costs {quoted(at.text)} here, but {there}"
            table.refuse(at, cause, cure, Option("same_name", "separate"))
        empty = np.isnan(merged) & ~may_be_empty
        for k in empty[slots].nonzero()[0][:1]:
            cause = f"the cost of {quoted(names[owner[k]])} is empty; fill it in, or "
            highest = values[np.isfinite(values)].max(initial=1)
            merged[empty] = self._for_empty(table, cause, highest, Spot(k, column, ""))
        return merged


def _rank(column: Column) -> int:
    """The number or ordinal in its heading."""
    words = headings.words(column.heading)
    found = [int(number[1]) for number in map(_NUMBER.fullmatch, words) if number]
    return min(found + [k for k, word in enumerate(_ORDINALS, 1) if word in words], default=0)
