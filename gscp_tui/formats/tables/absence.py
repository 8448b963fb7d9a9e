"""Whether a cell says that someone is there or away, and how to keep the reason out of the warnings."""

import re

from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.headings import mentions, says

_TAKEN = frozenset({"busy", "assigned", "allocated", "booked", "occupied", "deployed", "engaged", "project"})
_NOT = frozenset({"not", "no", "non", "nicht", "не"})
_LATER = frozenset({"from", "after", "back", "returned", "returns", "next", "soon", "planned", "ab"})
_NOT_HERE = v.AWAY | v.AWAY_AS_STATUS | _NOT | _LATER | _TAKEN
_GRANTED = frozenset({"approved", "granted", "confirmed", "accepted", "genehmigt"})
_REFUSED = frozenset({"rejected", "declined", "denied", "cancelled", "canceled", "withdrawn", "abgelehnt"})
_STAND_IN = "[absence]"
_REMARK = re.compile(r"""\([^()'"]*\)|\[[^\[\]'"]*\]|(?<= [-–] )[^,;:'"]+?(?= and |[,;:'"]|$)""")
"""In a name, as in ``Ana (sick)`` or ``Ana - sick``."""
_QUOTED = re.compile(r"""(?<!\w)(['"]).*?\1(?!\w)""")
"""A heading, a cell or a sheet."""


def says_only_away(text: str) -> bool:
    is_negated = mentions(text, _NOT) and headings.made_of(text, v.HERE, _NOT)
    return is_negated or (headings.made_of(text, v.AWAY, v.KINDS_OF_ABSENCE) and not cells.is_date(text))


def is_away(text: str) -> bool:
    is_plain = mentions(text, v.AWAY) and not mentions(text, v.HERE | _NOT | _LATER)
    return is_plain or says_only_away(text) or says(text, v.AWAY_AS_STATUS)


def is_here(text: str) -> bool:
    return mentions(text, v.HERE_AS_STATUS) and not mentions(text, _NOT_HERE)


def is_taken(text: str) -> bool:
    """Busy with other work, which a new plan may or may not replace."""
    return mentions(text, _TAKEN)


def presence(text: str) -> bool | None:
    """Under a heading such as 'Available': True, False, or None where the cell does not tell."""
    if is_away(text) or is_here(text):
        return is_here(text)
    if (marked := cells.mark(text, beside_ticks=True)) is not None:
        return marked
    amount = cells.level(text)
    return None if amount is None else amount > 0


def holds(text: str) -> bool | None:
    """Of a request for leave, or a row of availability. None where the cell does not tell."""
    if says(text, _GRANTED) or says(text, _REFUSED):
        return says(text, _GRANTED)
    return presence(text) if text.strip() else None


def without_absences(warning: str) -> str:
    """Warnings travel with every export, so whatever one cites that speaks of absence is blanked."""
    return _QUOTED.sub(_discreet, _REMARK.sub(_discreet, warning))


def without_remark(name: str) -> str:
    """For someone who is left out: a remark in the name may be the reason, in any words."""
    return _REMARK.sub("", name).strip(" -–")


def _discreet(cited: re.Match[str]) -> str:
    return _STAND_IN if mentions(cited[0].replace(_STAND_IN, ""), v.AWAY | v.WHY_AWAY) else cited[0]
