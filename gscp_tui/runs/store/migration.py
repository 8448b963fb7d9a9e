"""Reads what earlier formats stored in another way. Nothing here may change: users' folders depend on it.

``gscp-run/1`` has ``genes`` in place of an ``assignment``, which ``Assignment.from_arrays`` reads, and its
status has the ending in words only. A resumed folder mixes both versions, so readers go by the keys.
"""

import re
from collections.abc import Iterable
from typing import Any

from gscp_tui.formats.tables.absence import without_absences
from gscp_tui.solvers.events import End

_PROOFS_OF_VERSION_1 = {
    "proven optimal": End.OPTIMAL,
    "proven infeasible": End.INFEASIBLE,
    "proven that no plan leaves fewer needs uncovered, or as few for less": End.BEST_PLAN,
}
"""Its other endings allow a resume. So do those of any version that claimed a proof on rounded costs."""
_AWAY_BY_HEADING = re.compile(r"""(left out as away), by (?:(['"]).*?\2|column \w+)(?=: )""")


def warnings_of(stored: Iterable[str]) -> list[str]:
    """The first release of ``gscp-run/2`` stored warnings that say why someone is away."""
    return [without_absences(_AWAY_BY_HEADING.sub(r"\1", each)) for each in stored]


def ending_of(status: dict[str, Any]) -> End | None:
    """Of a stored status of any version. None also for an ending that this release does not know."""
    if "ending" not in status:
        return _PROOFS_OF_VERSION_1.get(str(status.get("ended")))
    return End.__members__.get(str(status["ending"]).upper())
