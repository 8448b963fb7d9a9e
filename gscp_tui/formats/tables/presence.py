"""Whether a cell says that someone is there or away."""

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.headings import mentions, says

_TAKEN = frozenset({"busy", "assigned", "allocated", "booked", "occupied", "deployed", "engaged", "project"})
_NOT = frozenset({"not", "no", "non", "nicht", "не"})
_LATER = frozenset({"from", "after", "back", "returned", "returns", "next", "soon", "planned", "ab"})


def says_only_away(text: str) -> bool:
    is_negated = mentions(text, _NOT) and headings.made_of(text, v.HERE, _NOT)
    return is_negated or (headings.made_of(text, v.AWAY, v.KINDS_OF_ABSENCE) and not cells.is_date(text))


def is_away(text: str) -> bool:
    is_plain = mentions(text, v.AWAY) and not mentions(text, v.HERE | _NOT | _LATER)
    return is_plain or says_only_away(text) or says(text, v.AWAY_AS_STATUS)


def is_here(text: str) -> bool:
    return mentions(text, v.HERE_AS_STATUS) and not mentions(
        text, v.AWAY | v.AWAY_AS_STATUS | _NOT | _LATER | _TAKEN
    )


def is_taken(text: str) -> bool:
    """Busy with other work, which a new plan may or may not replace."""
    return mentions(text, _TAKEN)


def of(text: str) -> bool | None:
    """Under a heading such as 'Available': True, False, or None where the cell does not tell."""
    if is_away(text) or is_here(text):
        return is_here(text)
    if (marked := cells.mark(text, beside_ticks=True)) is not None:
        return marked
    amount = cells.level(text)
    return None if amount is None else amount > 0
