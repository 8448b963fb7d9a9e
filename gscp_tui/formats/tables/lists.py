"""Lists in a cell, and the count and level that an item can carry: ``2x German (B2), crane``."""

import re
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from gscp_tui.formats.tables import cells
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.vocabulary import LANGUAGES

SEPARATORS = ",;|\n•、，；"
LOOSE = {
    "/": re.compile(r" ?/ ?"),
    "&": re.compile(r" (?:and|und|et|и|&) "),
    "+": re.compile(r"(?<![+ ]) ?\+ ?(?=\w)"),
    " ": re.compile(r"(?<![:=×])(?<!\dx) (?![(\[:=×]|x\d|[ABC][12]\b)(?![^(]*\))"),
}
"""What separates the items of some lists, and is part of a name in others."""
ANY_LEVEL = "any"
_LONGEST_NAME = 8
"""In pieces between separators."""
_HIGHEST_LEVEL = 100
"""A larger number is part of the name, as in ``ISO 9001:2015``."""
_QUOTED = r'"(?:[^"\\\n]|\\.)*+"'
_COUNTS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<count>[0-9]{1,7}) ?(?:[xх*] |× ?)(?P<name>.+)",
        r"(?P<name>.+?)(?: [xх*] ?| ?× ?|\*|(?<=\))x)(?P<count>[0-9]{1,7})",
        r"(?P<name>.+?) (?P<count>[0-9]{1,7})[xх×]",
        r"(?P<name>.+?) ?[(\[][xх×] ?(?P<count>[0-9]{1,7})[)\]]",
        r"(?P<name>.+?) ?[(\[](?P<count>[0-9]{1,7}) ?(?:[xх×]|people|persons?|pax|staff|needed)[)\]]",
    )
]
_LEADING_NUMBER = re.compile(r"(?:(?i:at least|min\.?) )?([0-9]{1,7}) ?[xX*]??(?: |(?<=[xX*]))(.+)")
_LEVELS = [
    re.compile(pattern)
    for pattern in (r"(.+)[(\[](.{1,64})[)\]]", r"(.+)((?:>=|≥).{1,24})", r"(.+)(?:[:=@]| [-–] )(.{1,24})")
]
_LAST_WORD = re.compile(r"(.+?) ?(?: |-|(?<=[^★☆⭐])(?=[★☆⭐]))((?:level |lvl )?[^ -]+)", re.IGNORECASE)


class Item(NamedTuple):
    name: str
    times: int | None = None
    grade: str = ""
    """A level as it was written. In a need, a plain number may yet turn out to be a count."""

    @property
    def has_plain_number(self) -> bool:
        return self.times is None and self.grade.isascii() and self.grade.isdigit()

    def as_count(self) -> "Item":
        return Item(self.name, int(self.grade)) if self.has_plain_number else self


@dataclass(frozen=True, eq=False, kw_only=True)
class Syntax:
    """How the lists of one table are read. Names are given by ``key``."""

    known: Set[str] = frozenset()
    """The other table's skills. A doubtful cut is made only where it gives one of them."""
    names: Set[str] = frozenset()
    """Those that are never taken apart."""
    separators: str = SEPARATORS
    loose: str = ""
    """A key of ``LOOSE`` that always separates."""
    guesses: bool = True
    """The others separate where all the parts are known."""
    counts: bool = False
    levels: bool = True
    numbered_levels: bool = False
    """A number after a space is a level, as in ``weld 3``."""
    exact: bool = False
    """A name in quotes keeps them, and a level may be any number."""
    spelling: Mapping[str, str] = field(default_factory=dict)
    """For a misspelt name, the one that is meant."""
    _cut: dict[str, list[str]] = field(default_factory=dict, init=False)
    _read: dict[str, Item] = field(default_factory=dict, init=False)

    def items(self, text: str) -> list[Item]:
        return [self.item(part) for part in self.parts(text)]

    def parts(self, text: str) -> list[str]:
        text = text.strip()
        if (self._joins or _is_bracketed(text)) and key(text) in self.names:
            return [clean(text)]
        if _is_bracketed(text):
            text = text[1:-1]
        if not self._joins:
            return [part for piece in self._piece.findall(text) for part in self._parts_of_piece(piece)]
        spans = [each.span() for each in self._piece.finditer(text)]
        return [part for piece in self._joined(text, spans) for part in self._loosened(piece)]

    def distinct_parts(self, texts: Collection[str]) -> set[str]:
        """Of many cells. Where no name spans a separator, they can be cut as one text."""
        if self._joins or any(_is_bracketed(text.strip()) for text in texts):
            return {part for text in texts for part in self.parts(text)}
        pieces = set(self._piece.findall("\n".join(texts)))
        return {part for piece in pieces for part in self._parts_of_piece(piece)}

    def skills(self, texts: Collection[str]) -> set[str]:
        """The keys of the names in these cells."""
        return {key(self.item(part).name) for part in self.distinct_parts(texts)}

    def _parts_of_piece(self, piece: str) -> list[str]:
        if piece not in self._cut:
            whole = self._joined(piece, [(0, len(piece))])
            self._cut[piece] = self._loosened(whole[0]) if whole else []
        return self._cut[piece]

    def item(self, part: str) -> Item:
        if part not in self._read:
            item = self._item(part)
            self._read[part] = item._replace(name=self.meant(item.name)) if self.spelling else item
        return self._read[part]

    def meant(self, name: str) -> str:
        return self.spelling.get(key(name), name)

    @cached_property
    def _piece(self) -> re.Pattern[str]:
        return _piece_pattern(self.separators)

    @cached_property
    def _joins(self) -> bool:
        signs = set(self.separators + self.loose)
        return self.loose == "&" or any(not signs.isdisjoint(name) for name in self.names)

    def _joined(self, text: str, spans: list[tuple[int, int]]) -> list[str]:
        """The pieces, with the longest runs that spell one name put together again."""
        found, first = [], 0
        while first < len(spans):
            last = min(first + _LONGEST_NAME, len(spans)) - 1 if self._joins else first
            while True:
                piece = clean(text[spans[first][0] : spans[last][1]])
                if last == first or key(self.item(piece).name) in self.names:
                    break
                last -= 1
            if key(piece) in self.names or not cells.is_blank(piece):
                found.append(piece)
            first = last + 1
        return found

    def _loosened(self, piece: str) -> list[str]:
        if key(piece) in self.names:
            return [piece]
        if self.loose:
            cuts = [0, *(end for cut in LOOSE[self.loose].finditer(piece) for end in cut.span()), len(piece)]
            return self._joined(piece, list(zip(cuts[::2], cuts[1::2], strict=True)))
        if self.guesses and self.known and not self._is_known(self.item(piece).name):
            if piece.endswith(".") and self._is_known(self.item(piece[:-1]).name):
                return [piece[:-1]]
            for pattern in LOOSE.values():
                parts = pattern.split(piece)
                if all(self._is_known(self.item(part).name) for part in parts):
                    return parts
        return [piece]

    def _is_known(self, name: str) -> bool:
        return key(name) in self.known or key(name) in self.names

    def _item(self, part: str) -> Item:
        name, count = self._without_count(part)
        name, grade = self._without_level(name)
        if grade and count is None:
            name, count = self._without_count(name)
        if not self.exact and name[:1] + name[-1:] in ('""', "''") and len(name) > 2:
            name = clean(name[1:-1])
            if not grade and count is None:
                return self.item(name)
        if self.guesses and count is not None and name.endswith("s") and not self._is_known(name):
            name = next((each for each in (name[:-1], name[:-2]) if self._is_known(each)), name)
        return Item(name, count, grade)

    def _without_count(self, text: str) -> tuple[str, int | None]:
        if not self.counts or (self._is_known(text) and not self.exact):
            return text, None
        for pattern in _COUNTS:
            if parts := pattern.fullmatch(text):
                return parts["name"], int(parts["count"])
        if self.guesses and (parts := _LEADING_NUMBER.fullmatch(text)):
            name = self._without_level(parts[2])[0]
            if any(map(self._is_known, (name, name.removesuffix("s"), name.removesuffix("es")))):
                return parts[2], int(parts[1])
        return text, None

    def _without_level(self, text: str) -> tuple[str, str]:
        if not self.levels or key(text) in self.names:
            return text, ""
        for pattern in _LEVELS:
            parts = pattern.fullmatch(text)
            if parts and self._is_level(grade := parts[2].strip(" '\"" * (not self.exact))):
                return parts[1].strip(), grade
        if not self.exact and (parts := _LAST_WORD.fullmatch(text)) and self._is_level(parts[2]):
            name, grade = parts[1], parts[2]
            is_plain = not grade[-1].isalnum() or (cells.scale(grade) == "CEFR" and key(name) in LANGUAGES)
            if is_plain or self.numbered_levels or (self._is_known(name) and not self._is_known(text)):
                return name, grade
        return text, ""

    def _is_level(self, grade: str) -> bool:
        level = cells.level(grade)
        return key(grade) == ANY_LEVEL if level is None else self.exact or level <= _HIGHEST_LEVEL


@lru_cache
def _piece_pattern(separators: str) -> re.Pattern[str]:
    """Quotes and brackets keep their separators."""
    signs = re.escape(separators)
    return re.compile(rf'(?:[^{signs}"(]++|(?<![^\s,;|]){_QUOTED}|\([^()\n]{{0,80}}\)|[^{signs}])+')


def _is_bracketed(text: str) -> bool:
    return text[:1] + text[-1:] in ("[]", "{}")


@lru_cache(maxsize=4096)
def split(text: str) -> list[str]:
    """The parts of a list about which nothing is known."""
    return Syntax().parts(text)
