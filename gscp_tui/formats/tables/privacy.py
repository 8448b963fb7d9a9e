"""Keeps why someone is away out of the warnings, which travel with every result and export."""

import re

from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.headings import mentions

_STAND_IN = "[absence]"
_REMARK = re.compile(r"""\([^()'"]*\)|\[[^\[\]'"]*\]|(?<= [-–] )[^,;:'"]+?(?= and |[,;:'"]|$)""")
"""In a name, as in ``Ana (sick)`` or ``Ana - sick``."""
_QUOTED = re.compile(r"""(?<!\w)(['"]).*?\1(?!\w)""")
"""A heading, a cell or a sheet."""


def without_absences(warning: str) -> str:
    """Whatever it cites from the file that speaks of absence becomes ``[absence]``."""
    return _QUOTED.sub(_discreet, _REMARK.sub(_discreet, warning))


def without_remark(name: str) -> str:
    """For someone who is left out: a remark in the name may be the reason, in any words."""
    return _REMARK.sub("", name).strip(" -–")


def _discreet(cited: re.Match[str]) -> str:
    return _STAND_IN if mentions(cited[0].replace(_STAND_IN, ""), v.AWAY | v.WHY_AWAY) else cited[0]
