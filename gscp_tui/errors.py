"""The error that every layer raises for something the user can put right, and the options that it names."""

import shlex
from collections.abc import Callable, Sequence


def _for_a_shell(value: str) -> str:
    """Control characters are spelt out, so that they do not reach the terminal."""
    if value.isprintable():
        return shlex.quote(value)
    return "$'" + value.encode("unicode_escape").decode().replace("'", "\\'") + "'"


class Option:
    """An option that a message names, with any values that it proposes. ``str`` gives it as a flag.

    ``name`` is the keyword in Python, such as ``min_level``. ``metavar`` stands for any value.
    """

    def __init__(self, name: str, *values: str, metavar: str = "") -> None:
        self.name, self.values, self.metavar = name, values, metavar

    @property
    def flag(self) -> str:
        flag = "--" + self.name.replace("_", "-")
        return flag.removesuffix("s") if self.name in ("columns", "groups_columns", "other_sheets") else flag

    def __str__(self) -> str:
        said = [_for_a_shell(value) for value in self.values] or [self.metavar]
        return " ".join(f"{self.flag}{'=' if each[:1] == '-' else ' '}{each}".rstrip() for each in said)


class Phrase:
    """Words with options among them, so that each front end can name the options in its own way."""

    def __init__(self, *parts: str | Option) -> None:
        self.parts = parts

    def worded(self, name: Callable[[Option], str]) -> str:
        return "".join(name(part) if isinstance(part, Option) else part for part in self.parts)

    def __str__(self) -> str:
        return self.worded(str)


class InputError(ValueError):
    """Bad input or usage. Reads as ``file: place: cause``, without the parts that are unknown.

    ``cause`` names options by their flags; ``phrase`` holds the same with the options as data.
    """

    def __init__(self, cause: str | Phrase, *, file: object = None, place: str | None = None) -> None:
        super().__init__(str(cause))
        self.cause = str(cause)
        self.phrase = cause if isinstance(cause, Phrase) else Phrase(cause)
        self.file = None if file is None else str(file)
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class Question(InputError):
    """The file can be read in several ways. Its options are the answers, with the likeliest first."""

    needs_thought = False
    """No option gives the likeliest reading, so none is to be taken unread."""

    @property
    def answers(self) -> list[Option]:
        return [part for part in self.phrase.parts if isinstance(part, Option) and not part.metavar]


class OpenQuestions(InputError):
    """Several questions about a file in one error. Each names its own file and place."""

    questions: Sequence[InputError] = ()
