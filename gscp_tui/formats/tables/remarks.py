"""What a reading has to tell the user, and what it has to ask."""

from collections.abc import Callable, Sequence

from gscp_tui.errors import InputError, OpenQuestions, Option, Phrase


class Remark(Phrase):
    """Something that the roles of the columns do not tell. With ``topics`` it is a doubt to be accepted."""

    topics: Sequence[str] = ()
    cure: Sequence[str | Option] = ()

    def __init__(self, *parts: str | Option, warning: bool = False) -> None:
        super().__init__(*parts)
        self.warning = warning

    @property
    def text(self) -> str:
        """Without the word "warning"."""
        return super().worded(str)

    def worded(self, name: Callable[[Option], str]) -> str:
        return "warning: " * self.warning + super().worded(name)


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
