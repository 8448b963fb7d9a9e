"""Reads the files whose formats demand Unicode: plans in TOML and results in JSON."""

from gscp_tui.errors import InputError
from gscp_tui.formats.decoding import to_utf8


def unicode_text(data: bytes) -> str:
    """UTF-8, 16 or 32, as editors save them. A code page is refused rather than guessed."""
    place = None
    try:
        text, encoding = to_utf8(data)
        if encoding.name.startswith("UTF"):
            return text.decode()
    except InputError as error:
        place = error.place
    raise InputError("this is not UTF-8 text; save it as UTF-8", place=place)
