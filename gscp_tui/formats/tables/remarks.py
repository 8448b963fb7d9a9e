"""What a reading has to tell the user, and what it has to ask."""

from collections.abc import Callable, Container, Sequence

from gscp_tui.errors import InputError, OpenQuestions, Option, Phrase
from gscp_tui.formats.tables.cells import key


class Remark(Phrase):
    """Something about the reading that the roles of the columns do not tell."""

    def __init__(self, *parts: str | Option, warning: bool = False) -> None:
        super().__init__(*parts)
        self.warning = warning

    @property
    def text(self) -> str:
        """Without the word "warning"."""
        return super().worded(str)

    def worded(self, name: Callable[[Option], str]) -> str:
        return "warning: " * self.warning + super().worded(name)


class Doubt(Remark):
    """A question until the user accepts each of its topics, and then a warning."""

    def __init__(self, text: str, topics: Sequence[str], *cure: str | Option) -> None:
        super().__init__(text, warning=True)
        self.topics, self.cure = topics, cure

    def question(self, accepted: Container[str]) -> Phrase | None:
        if not (topics := [topic for topic in self.topics if key(topic) not in accepted]):
            return None
        cure = (*self.cure, ", or ") if self.cure else ()
        return Phrase(self.text, "; ", *cure, "take it as it stands with ", Option("accept", *topics))


def as_one_error(questions: Sequence[InputError]) -> InputError:
    first = questions[0]
    if len(questions) == 1:
        return first
    parts: list[str | Option] = [f"{len(questions)} questions are open."]
    for k, question in enumerate(questions, 1):
        where = (question.file if question.file != first.file else None, question.place)
        parts += [f" ({k}) ", *(f"{each}: " for each in where if each), *question.phrase.parts, "."]
    error = OpenQuestions(Phrase(*parts), file=first.file)
    error.questions = questions
    return error
