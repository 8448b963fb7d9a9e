"""A column of a table, and the evidence in its heading and its cells."""

from collections.abc import Callable, Container, Iterable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from gscp_tui.formats.tables import cells, headings, lists
from gscp_tui.formats.tables.cells import is_amount

SMALL, USUAL_TOP_LEVEL = 10, 5
"""Levels and counts seldom go above ``SMALL``, and costs seldom stay below."""
MOST_CELLS = 5000
"""Of a column that is searched for evidence."""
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
    """The skill or group that it stands for. For a list of needs, whether a number is a count or a level."""
    chosen: bool = False
    """The user gave the role."""
    settled: bool = False
    """An option uses the column or a question is about it, so that it is not passed over in silence."""

    def __post_init__(self) -> None:
        self.key, self.stem = cells.key(self.heading), headings.stem(self.heading)
        self.is_common = headings.is_common(self.heading)
        self.announces_skills = headings.announces_skills(self.heading)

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
        texts = {value: cells.clean(value) for value in self.distinct}
        return list(map(texts.__getitem__, self.values))

    def rewrite(self, values: Iterable[str]) -> None:
        self.values = tuple(values)
        for cached in (name for name, each in vars(Column).items() if isinstance(each, cached_property)):
            vars(self).pop(cached, None)

    def says(self, words: Container[str]) -> bool:
        return headings.says(self.heading, words)

    def mentions(self, words: Set[str]) -> bool:
        return headings.mentions(self.heading, words)

    def made_of(self, words: Set[str], *further: Set[str]) -> bool:
        return headings.made_of(self.heading, words, *further)

    def rest(self, *words: Set[str]) -> list[str]:
        return headings.rest(self.heading, *words)

    def share(self, test: Callable[[str], object]) -> float:
        """Of the sample; 1 for an empty column."""
        return sum(map(bool, map(test, self.sample))) / len(self.sample) if self.sample else 1.0

    def hits(self, test: Callable[[str], object]) -> float:
        """The same, but 0 for an empty column."""
        return self.share(test) if self.sample else 0.0

    @cached_property
    def amounts(self) -> float:
        """The share of numbers and sums of money."""
        return self.share(is_amount)

    @cached_property
    def holds_marks(self) -> bool:
        return self.share(cells.is_mark) == 1 and all(map(cells.is_mark, self.filled))

    @property
    def is_marked(self) -> bool:
        return bool(self.sample) and self.holds_marks

    @property
    def holds_digits(self) -> bool:
        return all(value.strip().isdigit() for value in self.filled)

    def items(self) -> set[str]:
        """The keys of all that its cells list."""
        return {cells.key(part) for text in self.filled[:MOST_CELLS] for part in lists.split(text)}

    @cached_property
    def is_graded(self) -> bool:
        """Mostly marks and levels, or empty."""
        return self.share(cells.is_grade) >= 0.5

    @cached_property
    def is_wordy(self) -> bool:
        return self.share(lambda value: is_amount(value) or cells.is_grade(value)) < 0.5

    @cached_property
    def has_separators(self) -> bool:
        return any(len(lists.split(value)) > 1 for value in islice(self.distinct, MOST_CELLS))

    @cached_property
    def holds_dates(self) -> bool:
        return self.hits(cells.is_date) >= 0.5

    @cached_property
    def numbers_rows(self) -> bool:
        """It counts 1, 2, 3 or 0, 1, 2 at the table's edge."""
        counted = enumerate(self.values, int(self.values[:1] != ("0",)))
        return self.index == 0 and all(value.strip(" .") == str(k) for k, value in counted)

    def holds_small_numbers(self, most: float = SMALL) -> bool:
        numbers = map(cells.whole, self.filled)
        return bool(self.sample) and all(number is not None and number <= most for number in numbers)

    def stands_among(self, others: Sequence["Column"]) -> bool:
        return bool(others) and others[0].index < self.index < others[-1].index


def highest(columns: Sequence[Column]) -> float:
    """The highest level in them."""
    return max((cells.level(value) or 0 for column in columns for value in column.distinct), default=0)
