"""A table as columns with roles, and all that its reading has to tell and to ask."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, islice

from gscp_tui.errors import InputError, Option, Phrase, Question
from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.cells import clean
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.remarks import Doubt, Remark
from gscp_tui.model.text import quoted

LISTS = ("skills", "seats")
GRID = ("mark", "level", "count")
"""The roles of columns that list skills, and of those that stand for one skill each."""
_SAMPLE = 50


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    values: tuple[str, ...]
    faults: frozenset[str] = frozenset()
    """The texts of the cells that have no value."""
    role: str = ""
    """One of ``roles.ROLES``; empty until it is decided."""
    subject: str = ""
    """The skill that the column stands for, or the group."""
    chosen: bool = False
    """The user gave the role."""
    settled: bool = False
    """An option uses the column or a question is about it, so that it is not passed over in silence."""

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that hold something."""
        filled = (value for value in self.values if value and not cells.is_blank(value))
        return list(islice((value for value in filled if value not in self.faults), _SAMPLE))

    @cached_property
    def distinct(self) -> dict[str, None]:
        return dict.fromkeys(self.values)

    @cached_property
    def filled(self) -> list[str]:
        """Every different text that says something."""
        return [value for value in self.distinct if not cells.is_blank(value) and value not in self.faults]

    @cached_property
    def cleaned(self) -> list[str]:
        texts = {value: clean(value) for value in self.distinct}
        return list(map(texts.__getitem__, self.values))

    def rewrite(self, values: Iterable[str]) -> None:
        self.values = tuple(values)
        for cached in ("sample", "distinct", "filled", "cleaned", "_shares"):
            vars(self).pop(cached, None)

    def share(self, test: Callable[[str], object]) -> float:
        """Of the sample; 1 for an empty column."""
        if test not in self._shares:
            self._shares[test] = (
                sum(map(bool, map(test, self.sample))) / len(self.sample) if self.sample else 1.0
            )
        return self._shares[test]

    @cached_property
    def _shares(self) -> dict[Callable[[str], object], float]:
        return {}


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
    notes: list[Remark] = field(default_factory=list)
    questions: dict[str, InputError] = field(default_factory=dict)

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def open(self) -> list[Column]:
        """The columns that have no role yet."""
        return self.having("")

    def names(self) -> list[str]:
        """Each row's name; empty where it has none of its own."""
        parts = [column.cleaned for column in self.having("name")]
        if len(parts) < 2:
            return list(parts[0]) if parts else [""] * len(self.rows)
        return [" ".join(filter(None, row)) for row in zip(*parts, strict=True)]

    def add_role(self, column: Column, role: str) -> None:
        """A column with two roles is there twice."""
        twin = Column(column.index, column.heading, column.values, column.faults, role, chosen=column.chosen)
        self.columns.insert(self.columns.index(column) + 1, twin)

    def keep(self, wanted: Sequence[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))
        for column in self.columns:
            column.rewrite(compress(column.values, wanted))

    def take(self, ks: Sequence[int]) -> None:
        """Like ``keep``, but a row may be taken several times."""
        self.rows = [self.rows[k] for k in ks]
        for column in self.columns:
            column.rewrite(column.values[k] for k in ks)

    def label(self, column: Column) -> str:
        return quoted(column.heading) if column.heading else f"column {self.grid.column_name(column.index)}"

    def reference(self, column: Column) -> str:
        """What a flag can call the column."""
        return self.grid.column_name(column.index)

    def place(self, k: int, column: Column) -> str:
        row, heading = self.rows[k], f", {quoted(column.heading)}" if column.heading else ""
        return f"cell {self.grid.cell(row, column.index)} ({self.grid.row_name(row)}{heading})"

    def option(self, name: str, *values: str) -> Option:
        """This table's one of two options such as ``columns`` and ``groups_columns``."""
        return Option("groups_" * (self.kind == "group") + name, *values)

    def choice(self, column: Column, role: str) -> Option:
        return self.option("columns", f"{self.reference(column)}={role}")

    def error(self, k: int, column: Column, *cause: str | Option) -> InputError:
        return self.grid.error(Phrase(*cause), self.place(k, column))

    def note(self, *parts: str | Option) -> None:
        self.notes.append(Remark(*parts))

    def warn(self, *parts: str | Option) -> None:
        self.notes.append(Remark(*parts, warning=True))

    def doubt(self, text: str, topics: Sequence[str], *cure: str | Option) -> None:
        self.notes.append(Doubt(text, topics, *cure))

    def question(self, phrase: Phrase, place: str | None = None) -> Question:
        where = self.grid.error(phrase, place)
        return Question(phrase, file=where.file, place=where.place)

    def ask(self, topic: str, *parts: str | Option, place: str | None = None) -> None:
        """Leaves a question open, one to a topic. The reading goes on, to find the others."""
        self.questions.setdefault(topic, self.question(Phrase(*parts), place))

    def ask_about(self, column: Column, doubt: str, *roles: str) -> None:
        choices = [part for role in roles for part in (" or ", self.choice(column, role))]
        self.ask(self.reference(column), f"{self.label(column)} {doubt}; choose with ", *choices[1:])

    def ask_role(self, column: Column, doubt: str, *roles: str) -> None:
        """The column is ignored meanwhile."""
        self.ask_about(column, doubt, *roles)
        column.role, column.settled = "ignore", True

    def refuse_faults(self, columns: Sequence[Column]) -> None:
        for column in columns:
            for k, row in enumerate(self.rows) if column.faults else ():
                if (text := column.values[k]) in column.faults:
                    what = self.grid.faults.get((row, column.index), "no value")
                    raise self.error(
                        k, column, f"it holds {quoted(text)}, which is {what}; put a value in it"
                    )


def detail(table: Table, column: Column, role: str) -> Column | None:
    """The column with this role that goes with a column of skills, as 'Level 2' does with 'Skill 2'."""
    details, listing = table.having(role), table.having(*LISTS)
    if not details or (column not in listing and listing):
        return None
    if len(details) == len(listing):
        return details[listing.index(column)]
    if len(details) == 1 and (
        not listing or details[0].index > listing[-1].index or details[0].index < listing[0].index
    ):
        return details[0]
    return next((each for each in details if each.index == column.index + 1), None)
