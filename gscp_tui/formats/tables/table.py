"""A table as columns with roles, and all that its reading has to tell and to ask."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from gscp_tui.errors import InputError, Option, Phrase, Question
from gscp_tui.formats.options import ReadOptions
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.column import Column
from gscp_tui.formats.tables.grid import Grid, Remark
from gscp_tui.formats.tables.lists import Syntax
from gscp_tui.model.text import quoted

LISTS = ("skills", "seats", "everyone")
GRID = ("mark", "level", "count", "total", "max")
"""The roles of columns that list skills, and of those that stand for one skill each."""
SIZES = ("size", "min_size", "max_size")
WHEN = ("date", "start", "time", "end")
DAY_LISTS = ("days_off", "days_on")
HOUR_LIMITS = ("min_hours", "max_hours", "max_daily_hours", "target_hours", "rest")
PAY = ("hourly_cost", "hire_cost")
"""The roles that can stand in for a column of costs."""
TERMS = ("need_max", "need_total", "need_penalty", "also")
"""Those that say more of the needs in their row."""


class Spot(NamedTuple):
    """Something that was read in row ``k`` of a column."""

    k: int
    column: Column
    text: str

    @classmethod
    def first(cls, column: Column, text: str) -> "Spot":
        return cls(column.values.index(text), column, text)


@dataclass(eq=False)
class Table:
    grid: Grid
    kind: str
    """What a row is: ``resource``, ``group`` or ``pair``."""
    header: int | None
    rows: list[int]
    """Where in the grid each value of a column comes from."""
    columns: list[Column]
    skipped: list[int] = field(default_factory=list)
    """Totals, units, footnotes and repeats of the header."""
    merged: set[tuple[int, int]] = field(default_factory=set)
    """The grid's cells that took their text from a merged cell above them."""
    left_out: set[str] = field(default_factory=set)
    """The keys of the names and ids in rows that were not chosen. Other cells may still refer to them."""
    role: str = ""
    """Of a further sheet."""
    options: ReadOptions = field(default_factory=ReadOptions)
    syntax: Syntax = field(default_factory=Syntax)
    """Of its lists of skills."""
    notes: list[Remark] = field(default_factory=list)
    questions: dict[str, InputError] = field(default_factory=dict)
    """By topic, with the faults in cells. The reading goes on after each, to find the others."""

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def open(self) -> list[Column]:
        """The columns that have no role yet."""
        return self.having("")

    @property
    def skill_columns(self) -> list[Column]:
        return self.having(*LISTS, *GRID)

    @property
    def lists(self) -> list[Column]:
        return self.having(*LISTS)

    @property
    def skill_grid(self) -> list[Column]:
        return self.having(*GRID)

    @property
    def grid_skills(self) -> set[str]:
        return {key(column.subject) for column in self.skill_grid}

    def mentions(self, words: Set[str]) -> bool:
        return any(column.mentions(words) for column in self.columns)

    def give(self, role: str, columns: Iterable[Column]) -> None:
        for column in list(columns):
            column.role = role

    def add_role(self, column: Column, role: str) -> Column:
        """A column with two roles is there twice."""
        self.columns.insert(self.columns.index(column) + 1, twin := replace(column, role=role, subject=""))
        self._forget_owners()
        return twin

    def detail(self, column: Column, role: str) -> Column | None:
        """The column with this role that goes with a column of skills, as 'Level 2' does with 'Skill 2'."""
        details, listing = self.having(role), self.lists
        if not details or (column not in listing and listing):
            return None
        if len(details) == len(listing):
            return details[listing.index(column)]
        if len(details) == 1 and not details[0].stands_among(listing):
            return details[0]
        return next((each for each in details if each.index == column.index + 1), None)

    def names(self, filled_in: bool = False) -> list[str]:
        """Each row's name. Where it has none of its own, that is empty or ``filled_in`` from above."""
        parts = [column.cleaned for column in self.having("name")] or [[""] * len(self.rows)]
        names = [" ".join(filter(None, r)) for r in zip(*parts, strict=True)] if parts[1:] else parts[0][:]
        for k in range(1, len(names) * filled_in):
            names[k] = names[k] or names[k - 1]
        return names

    def has_merged_name(self, k: int) -> bool:
        return all((self.rows[k], column.index) in self.merged for column in self.having("name"))

    def ids(self) -> Sequence[str]:
        return next((column.values for column in self.having("id")), ("",) * len(self.rows))

    @cached_property
    def owners(self) -> list[str]:
        """Equal for the rows of one name, before it is settled whether they are one entry."""
        is_numbered = not self.having("name") and self.having(*GRID)
        return list(map(str, self.rows) if is_numbered else map(key, self.names(filled_in=True)))

    @cached_property
    def repeats(self) -> bool:
        return len(set(self.owners)) < len(self.owners)

    def varies(self, column: Column) -> bool:
        """Two rows of one name differ in it."""
        pairs = {(owner, key(text)) for owner, text in zip(self.owners, column.values, strict=True) if text}
        return len(pairs) > len({owner for owner, _ in pairs})

    def is_given_once(self, column: Column) -> bool:
        filled = [owner for owner, value in zip(self.owners, column.values, strict=True) if value.strip()]
        return self.repeats and len(filled) == len(set(filled))

    def holds_one(self, column: Column) -> bool:
        """No cell lists several skills."""
        return all(len(self.syntax.parts(value)) <= 1 for value in column.distinct)

    @property
    def is_single(self) -> bool:
        """Each row names one skill."""
        columns = self.skill_columns
        return len(columns) == 1 and columns[0].role in LISTS and self.holds_one(columns[0])

    @property
    def is_long(self) -> bool:
        """It has a row for each skill, seat or cost, so that names are meant to repeat."""
        return bool(self.having("group", "position")) or (not self.syntax.exact and self.is_single)

    def take(self, ks: Sequence[int]) -> None:
        """Keeps these rows. One may be taken several times."""
        self.rows = [self.rows[k] for k in ks]
        for column in self.columns:
            column.rewrite(map(column.values.__getitem__, ks))
        self._forget_owners()

    def rewrite(self, column: Column, values: Sequence[str]) -> None:
        """In each of the column's roles."""
        for twin in (each for each in self.columns if each.index == column.index):
            twin.rewrite(values)
        self._forget_owners()

    def _forget_owners(self) -> None:
        for cached in "owners", "repeats":
            vars(self).pop(cached, None)

    def label(self, column: Column) -> str:
        return quoted(column.heading) if column.heading else f"column {self.reference(column)}"

    def reference(self, column: Column) -> str:
        """What a flag can call the column."""
        return self.grid.column_name(column.index)

    def cell(self, k: int, column: Column) -> str:
        return self.grid.cell(self.rows[k], column.index)

    def place(self, at: Spot) -> str:
        heading = f", {quoted(at.column.heading)}" if at.column.heading else ""
        return f"cell {self.cell(at.k, at.column)} ({self.grid.row_name(self.rows[at.k])}{heading})"

    def option(self, name: str, *values: str) -> Option:
        """This table's one of two options such as ``columns`` and ``groups_columns``."""
        return Option("groups_" * (self.kind == "group") + name, *values)

    def only(self, column: Column, values: Iterable[str]) -> Option:
        name = column.heading or self.reference(column)
        return self.option("only", *(f"{name}={clean(value)}" for value in values))

    def choice(self, role: str, *columns: Column) -> Option:
        return self.option("columns", *(f"{self.reference(column)}={role}" for column in columns))

    def note(self, *parts: str | Option) -> None:
        self.notes.append(Remark(*parts))

    def warn(self, *parts: str | Option) -> None:
        self.notes.append(Remark(*parts, warning=True))

    def doubt(self, text: str, topics: Sequence[str], *cure: str | Option, is_likely: bool = False) -> None:
        """A question until the user accepts each of its topics, and then a warning.

        Where the cure is an edit of the file, the reading as it stands is unlikely, unless ``is_likely``.
        """
        accepted = set(map(key, self.options.accept))
        if topics := [topic for topic in topics if key(topic) not in accepted]:
            accept = ", or " * bool(cure) + "take it as it stands with "
            is_odd = bool(cure) and not is_likely and all(isinstance(part, str) for part in cure)
            self.ask(text, f"{text}; ", *cure, accept, Option("accept", *topics), needs_thought=is_odd)
        else:
            self.warn(text)

    def ask(
        self,
        topic: str,
        cause: str,
        *answers: str | Option,
        at: Spot | None = None,
        needs_thought: bool = False,
    ) -> None:
        """The likeliest answer comes first. Bare answers after a whole sentence are a choice."""
        if not cause.endswith(" ") and all(isinstance(each, Option) for each in answers):
            answers = ("; choose with ", *[part for each in answers for part in (" or ", each)][1:])
        spot = self.grid.error(cause, at and self.place(at))
        question = Question(Phrase(cause, *answers), file=spot.file, place=spot.place)
        question.needs_thought = needs_thought
        self.questions.setdefault(topic, question)

    def ask_about(self, column: Column, doubt: str, *roles: str) -> None:
        """A column with no role has the likeliest meanwhile, so that what follows is asked too."""
        answers = (self.choice(role, column) for role in dict.fromkeys(roles))
        self.ask(self.reference(column), f"{self.label(column)} {doubt}", *answers)
        if column.role in ("", "ignore"):
            role, _, subject = roles[0].partition(":")
            column.role, column.subject, column.settled = (
                role,
                column.heading if role in GRID else subject,
                True,
            )

    def refuse(self, at: Spot, *cause: str | Option) -> None:
        """A fault that only an edit of the file mends. The first in each column is told."""
        self.questions.setdefault(f"fault {at.column.index}", self.grid.error(Phrase(*cause), self.place(at)))

    def refuse_faults(self, *columns: Column) -> None:
        """In these columns, or else in all that the plan uses."""
        used = (each for each in self.columns if each.role != "ignore")
        for column in (each for each in columns or used if each.faults):
            for at in (Spot.first(column, text) for text in column.distinct if text in column.faults):
                what = self.grid.faults.get((self.rows[at.k], column.index), "no value")
                self.refuse(at, f"it holds {quoted(at.text)}, which is {what}; put a value in it")
