"""A few lines of wrapped text, as high as they need."""

from typing import Any

from rich.text import Text
from textual.widgets import Static


class TextBlock(Static):
    """The class ``ruled`` puts a rule above the text."""

    DEFAULT_CSS = "TextBlock.ruled { border-top: solid ansi_bright_black; }"

    def __init__(self, *paragraphs: Text, **widget: Any) -> None:
        super().__init__(Text("\n").join(paragraphs), **widget)
        self.display = bool(paragraphs)

    def show(self, *paragraphs: Text) -> None:
        self.display = bool(paragraphs)
        if (text := Text("\n").join(paragraphs)) != self.content:
            self.update(text)
