"""What the text of one cell can mean: a name, a mark, a level or a list."""

import re
import unicodedata
from collections.abc import Container
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\ufe0f\xad"))
_BLANK = frozenset({"", "-", "--", "–", "—", "−", "n/a", "n.a.", "#n/a", "none", "null", "nan", "нет"})
_YES_WORDS = (
    "x х × 1 + * v y yes true ja j wahr oui vrai si sí sì sim tak ano да д есть истина ok required needed "
    "checked ✓ ✔ ☑ ✅ ☒ ● • ■ √"
)
_NO_WORDS = "o о 0 n na no false nein falsch non faux não nee nie ne н ложь unchecked ☐ ○ □ ❌ ."
_YES = frozenset(_YES_WORDS.split())
_NO = _BLANK | frozenset(_NO_WORDS.split())
_CROSSES = frozenset("✗✘✕✖")
_TICKS = frozenset("✓✔☑✅√")
LEVEL_WORDS = {
    **dict.fromkeys(("beginner", "basic", "novice", "low"), 1),
    **dict.fromkeys(("intermediate", "medium"), 2),
    **dict.fromkeys(("advanced", "proficient", "high"), 3),
    **dict.fromkeys(("expert", "fluent"), 4),
    **{name: k for k, name in enumerate(("a1", "a2", "b1", "b2", "c1", "c2", "native"), 1)},
}
_NUMBER = re.compile(r"(?:level ?|l)?([0-9]{1,9}(?:[.,][0-9]{1,9})?)(?: ?%|/[0-9]+| ?[-–:=] ?[^\W\d].*)?")
_ITEM = re.compile(r"(?:\([^()\n]{0,80}\)|[^,;|\n•、，；])+")
_LOOSE_SEPARATORS = (re.compile(r" ?/ ?"), re.compile(r" (?:and|und|et|и|&|\+) "), re.compile(" "))
_WITH_LEVEL = re.compile(r"(.{1,200}?) ?(?:\((.{1,20})\)|[:=] ?(.{1,20}))")


def clean(text: str) -> str:
    """Without stray and invisible spaces, and with accents in one form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Equal for two spellings of one name."""
    return unicodedata.normalize("NFKC", clean(text)).casefold()


def is_blank(text: str) -> bool:
    """Empty, or a way to write "nothing"."""
    return key(text) in _BLANK


def is_tick(text: str) -> bool:
    return key(text) in _TICKS


def mark(text: str, beside_ticks: bool = False) -> bool | None:
    """Yes, no, or None for anything else. A drawn cross means no where ticks mean yes."""
    word = key(text)
    if word in _CROSSES:
        return not beside_ticks
    if word in _YES or word in _NO:
        return word in _YES
    value = level(text) if word[0].isdigit() else None
    return bool(value) if value in (0, 1) else None


def level(text: str) -> float | None:
    word = key(text)
    if number := _NUMBER.fullmatch(word):
        return float(number[1].replace(",", "."))
    if word and not word.strip("★☆⭐"):
        return len(word) - word.count("☆")
    return LEVEL_WORDS.get(word)


def is_grade(text: str) -> bool:
    return mark(text) is not None or level(text) is not None


def items(text: str, known: Container[str] = ()) -> list[str]:
    """The names in a list. A slash, "and" or a space separates only names that are known."""
    text = text.strip()
    if bracketed := text.startswith(("[", "{")) and text.endswith(("]", "}")) and key(text) not in known:
        text = text[1:-1]
    if key(text) in known:
        return [clean(text)]
    found = []
    for part in _ITEM.findall(text):
        name = clean(part.strip().strip("'\"") if bracketed else part)
        if key(name) in known:
            found.append(name)
        elif name.endswith(".") and key(name[:-1]) in known:
            found.append(name[:-1])
        elif not is_blank(name):
            splits = (separator.split(name) for separator in _LOOSE_SEPARATORS) if known else ()
            found += next((parts for parts in splits if all(key(each) in known for each in parts)), [name])
    return found


def with_level(item: str) -> tuple[str, str] | None:
    """The two parts of ``German (3)`` or ``German: B2``."""
    parts = _WITH_LEVEL.fullmatch(item) if ")" in item or ":" in item or "=" in item else None
    return (parts[1], parts[2] or parts[3]) if parts and level(parts[2] or parts[3]) is not None else None
