"""What the words at the top of a column say."""

import re
from collections.abc import Container, Iterator, Set
from functools import lru_cache

from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, is_grade, key

NAMING = v.NAME | v.NAME_PART | v.RESOURCE | v.GROUP | v.ID
_HEADINGS = NAMING | v.HAS | v.NEEDS | v.COST | v.LEVEL | v.PIN | v.SEAT
_COMMON = _HEADINGS | v.UNRELATED | v.LEAST | v.MOST | v.SIZE | v.HEADS | v.HOW_MANY | v.PERIOD
_NO_LIST = v.LEVEL | v.UNRELATED | v.HOW_MANY | v.SIZE | v.WISHED
_KNOWN = {word for each in vars(v).values() if isinstance(each, frozenset) for word in each}
_UNSPACED = sorted((word for word in _KNOWN if word >= "\u3040"), key=lambda word: (-len(word), word))
"""Words of the scripts that put no space between them."""
_UNSPACED_WORD = re.compile("|".join(_UNSPACED))
_WORD = re.compile(r"[^\W_]+|[#№]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z0-9])")
_SHORT_NOT = re.compile(r"\b(?:ca|wo|(do|does|is|are|must|should))n['’`]?t\b")
_TRIMMINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r".*\[(.+)\]",
        r"[^:]+: ?(.+)",
        r"(.+?) ?(?:\(.*\)|\?)",
        r"(?:(?:skill|has|is|can|needs?|speaks|req|requires|required|min|level|num|n|number of|no\.? of|#)"
        r"[ _])+(.+)",
        r"(?:(?:min|req|required)[ _])?(.+?)(?:[ _](?:level|skill|score|needed|required|req|count))+",
    )
]


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    text = _SHORT_NOT.sub(r"\1 not", key(_CAMEL_HUMP.sub(" ", heading[:400])))
    return tuple(_WORD.findall(text if text.isascii() else _UNSPACED_WORD.sub(r" \g<0> ", text)))


def says(heading: str, vocabulary: Container[str]) -> bool:
    """The heading is one of these words, and nothing else."""
    return " ".join(words(heading)) in vocabulary


def mentions(heading: str, vocabulary: Set[str]) -> bool:
    return not vocabulary.isdisjoint(words(heading))


def rest(heading: str, *vocabularies: Set[str]) -> list[str]:
    """The words that are neither in these, nor numbers, nor fillers such as "of"."""
    known = (v.FILLERS, *vocabularies)
    return [word for word in words(heading) if not word.isdigit() and not any(word in each for each in known)]


def made_of(heading: str, vocabulary: Set[str], *further: Set[str]) -> bool:
    """It has a word of the first vocabulary, and no word that is in none of them."""
    return mentions(heading, vocabulary) and not rest(heading, vocabulary, *further)


def is_heading(text: str) -> bool:
    """Words such as No and Expert can head a column, but far more often they fill one."""
    return says(text, _HEADINGS) and not is_grade(text)


def is_common(heading: str) -> bool:
    """Made of words that head all sorts of columns, so that two tables share it by chance."""
    return made_of(heading, _COMMON) and not any(map(str.isdigit, words(heading)))


def is_headlike(text: str) -> bool:
    """Such as ``project_id`` or ``Min level``, but not ``Team 1``."""
    return 1 < len(words(text)) < 6 and is_common(text) and not re.search(r"[\d,;|\t]|\b\w$", text)


def announces_skills(heading: str) -> bool:
    """``Skills`` and ``Required`` do; ``Skill level``, ``Hours required`` and ``People needed`` do not."""
    if mentions(heading, v.HAS):
        is_list = not mentions(heading, _NO_LIST) or mentions(heading, {"with", "and", "no", "number", "nr"})
        return is_list and not mentions(heading, v.WISHED | v.REMARKS)
    return mentions(heading, v.NEEDS) and not mentions(heading, _NO_LIST)


def stem(heading: str) -> str:
    """Equal for ``Tool 1`` and ``Tool 2``."""
    return key(heading).rstrip("0123456789 _#")


def skills_in(heading: str) -> Iterator[str]:
    """The heading, then the same without trimmings as in ``Languages [German]`` or ``req_first_aid``."""
    yield heading
    if len(heading) < 200:
        bare = [clean(parts[1]) for pattern in _TRIMMINGS if (parts := pattern.fullmatch(heading))]
        yield from bare
        yield from (each.replace("_", " ") for each in (heading, *bare) if "_" in each)
        yield from (each[:-1] for each in (heading, *bare) if each.endswith("s") and len(each) > 4)


def skill_in(heading: str, known: Container[str]) -> str | None:
    return next((each for each in skills_in(heading) if key(each) in known), None)
