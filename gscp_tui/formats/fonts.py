"""Finds installed fonts for the characters of users' names that matplotlib's own font lacks."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

_LONGEST_SPELT = 70


def choose_fonts(texts: Sequence[Any]) -> set[str]:
    """Gives each matplotlib ``Text`` the fonts that it needs. Returns the characters that none has."""
    lacking = {text: _lacking(text.get_text(), text.get_fontproperties()) for text in texts}
    families = _families_with(set().union(*lacking.values())) if any(lacking.values()) else []
    for text, wanted in lacking.items():
        for family in families if wanted else ():
            font = text.get_fontproperties().copy()
            font.set_family([*font.get_family(), family])
            if (left := _lacking(text.get_text(), font)) < lacking[text]:
                text.set_fontproperties(font)
                lacking[text] = left
    return set().union(*lacking.values())


def spelt(text: str, characters: set[str]) -> str:
    """With the code points of these characters in their place, as in ``\\u5c71``, cut to fit a line."""
    parts = [each.encode("unicode_escape").decode() if each in characters else each for each in text]
    most = max(len(text), _LONGEST_SPELT)
    while len("".join(parts)) > most:
        parts[-2:] = ["..."]
    return "".join(parts)


def _lacking(text: str, font: Any) -> set[str]:
    from matplotlib.font_manager import findfont, get_font

    wanted = set(text) - {"\n"}
    for family in font.get_family():
        one = font.copy()
        one.set_family(family)
        face = get_font(findfont(one))
        wanted = {each for each in wanted if not face.get_char_index(ord(each))}
    return wanted


def _families_with(characters: set[str]) -> list[str]:
    """Looks at the files, since matplotlib's own list misses a newly installed font."""
    from matplotlib.font_manager import findSystemFonts, fontManager, get_font

    found: dict[str, None] = {}
    known = {font.fname for font in fontManager.ttflist}
    for path in sorted(findSystemFonts()):
        with suppress(OSError, RuntimeError):  # unreadable, or made of bitmaps
            face = get_font(path)
            if any(face.get_char_index(ord(each)) for each in characters):
                if path not in known:
                    fontManager.addfont(path)
                found[face.family_name] = None
    return list(found)
