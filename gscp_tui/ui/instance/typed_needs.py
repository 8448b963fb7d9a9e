"""What a group needs of one skill, as it is typed into a cell: ``2 1@3``, or ``1 max 2; 1@3 penalty 45``."""

import re
from collections.abc import Sequence
from typing import Any

from gscp_tui.display.rule_text import also_of
from gscp_tui.errors import InputError
from gscp_tui.formats.native.needs import ALL, Need, read_need
from gscp_tui.formats.native.versions import NEWEST
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import ANY_SIZE
from gscp_tui.model.times import hours_of
from gscp_tui.ui.instance import typed

FORMS = (
    "How many members need the skill: 2, or all. With a least level: 1@3. Both: 2 1@3. Blank: none. "
    "Terms follow a count, as in: 1 max 3; total 20; 1 penalty 45; 1 also licence, French@2."
)
_TERMS = ("max", "total", "penalty")


def needs_text(instance: Instance, needs: Sequence[int]) -> str:
    texts = [_need_text(instance, need) for need in needs]
    return ("; " if any(" " in text for text in texts) else " ").join(texts)


def _need_text(instance: Instance, need: int) -> str:
    count = ALL if instance.everyone[need] else str(instance.counts[need] or "")
    words = [_with_level(count, instance.need_levels[need])]
    words += [f"max {instance.most[need]}"] * bool(instance.most[need] < ANY_SIZE)
    words += [f"total {typed.written(hours_of(instance.totals[need]))}"] * bool(instance.totals[need])
    words += [f"penalty {typed.written(instance.penalties[need])}"] * bool(instance.is_soft[need])
    if also := also_of(instance, need):
        words.append(f"also {typed.names_text([_with_level(*each) for each in also])}")
    return " ".join(filter(None, words))


def _with_level(text: str, level: float) -> str:
    return f"{text}@{typed.written(level)}" if level else text


def needs_from(text: str, instance: Instance, skill: int) -> list[dict[str, Any]]:
    """For ``edits.with_needs``. Each is checked as a file's need is."""
    needs: list[Need] = []
    for part in re.findall(r'(?:"[^"]*"|[^;])+', text):
        for given in _given(part, instance.skills):
            need = _checked({"skill": instance.skills[skill]} | given)
            if need.is_simple and any(other.is_simple and other[:2] == need[:2] for other in needs):
                raise InputError("give each level once; for two holders, type 2")
            needs += [need] * bool(need.counts or need.everyone or need.totals or need.most < ANY_SIZE)
    return [
        need._asdict() | {"also": [(instance.skills.index(name), level) for name, level in need.also]}
        for need in needs
    ]


def _checked(given: dict[str, Any]) -> Need:
    try:
        return read_need(given, NEWEST, "", 1)
    except InputError as error:
        raise InputError(error.cause) from None


def _given(part: str, skills: Sequence[str]) -> list[dict[str, Any]]:
    """As a file has them. A count starts a need, and ``also`` takes the rest of the part."""
    counts, *also = re.split(r"(?i)\balso\b", part, maxsplit=1)
    words = iter(re.sub(r"\s*@\s*", "@", counts.lower()).replace(", ", " ").split())
    needs: list[dict[str, Any]] = []
    for word in words:
        if word in _TERMS:
            needs = needs or [{}]
            if word in needs[-1] or not (value := next(words, "")):
                raise InputError(f"give {word} one number, as in: 1 {word} 3")
            needs[-1][word] = (typed.whole if word == "max" else typed.amount)(value, word, 0)
        else:
            count, _, level = word.partition("@")
            needs.append({"level": typed.amount(level, "level", 0.0)})
            needs[-1] |= {"count": ALL if count == ALL else typed.whole(count, "count", 1)} if count else {}
    if also:
        needs = needs or [{}]
        needs[-1]["also"] = dict(_condition(name, skills) for name in typed.names_from(also[0].lstrip()))
    return [need for need in needs if need.get("count") != 0 or "max" in need or "total" in need]


def _condition(text: str, skills: Sequence[str]) -> tuple[str, float]:
    name, at, level = text.rpartition("@")
    if not at or text.strip() in skills:
        name, level = text, ""
    return skills[typed.index_of(name, skills, "skill")], typed.amount(level, "level", 0.0)
