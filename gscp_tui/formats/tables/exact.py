"""Workbooks that this program wrote. Their lists are read by fixed rules, and any name can be spelt in them.

A name that a reader could take for something else stands in quotes, with the escapes of JSON.
"""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from gscp_tui.errors import InputError
from gscp_tui.formats.tables import cells, headings
from gscp_tui.formats.tables import vocabulary as v
from gscp_tui.formats.tables.cells import clean, key
from gscp_tui.formats.tables.grid import Grid
from gscp_tui.formats.tables.lists import Item, Syntax
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import quoted

FIRST, NEWEST = "gscp-workbook/1", "gscp-workbook/2"
ABOUT = "About"
"""The sheet with the format and the instance's name."""
COLUMNS = {
    "resource": {
        "Name": "name",
        "Skills": "skills",
        "Cost": "cost",
        "Away": "away",
        "Max groups": "max_groups",
        "Must be placed": "required",
        "Pinned to": "pin",
        "Not for": "forbid",
    },
    "group": {
        "Group": "name",
        "Needs": "skills",
        "Min size": "min_size",
        "Max size": "max_size",
        "One role": "one_role",
        "Penalty if unstaffed": "skip_cost",
    },
}
NEWEST_COLUMNS = {
    "resource": {
        "Days off": "days_off",
        "Hourly cost": "hourly_cost",
        "Hire cost": "hire_cost",
        "Min hours": "min_hours",
        "Max hours": "max_hours",
        "Max daily hours": "max_daily_hours",
        "Rest": "rest",
        "Target hours": "target_hours",
        "Overtime cost": "overtime_cost",
        "Undertime cost": "undertime_cost",
        "Units": "units",
    },
    "group": {
        "Start": "start",
        "End": "end",
        "Hours": "hours",
        "Count": "quantity",
        "Also": "also",
        "At most": "need_max",
        "Total": "need_total",
        "Penalty per empty place": "need_penalty",
    },
}
"""Those that the second version adds, for the keys of ``gscp/3``."""
UNDATED = {"Days off": "Hours off", "Start": "Start hour", "End": "End hour"}
"""The headings where moments are plain numbers of hours."""
PAIR_COLUMNS = {"Name": "name", "Group": "group", "Cost": "cost"}
_BARE = re.compile(r"[^\W_][\w .'’&/+#-]*")
_SYNTAX = Syntax(counts=True, guesses=False, exact=True)


def about(grids: Iterable[Grid]) -> dict[str, str] | None:
    """What the sheet ``ABOUT`` says; None for any other workbook."""
    for grid in grids:
        said = {row[0]: row[1] for row in grid.rows[:2] if len(row) > 1} if grid.sheet == ABOUT else {}
        if said.get("Format", "").startswith(FIRST.rstrip("0123456789")):
            if said["Format"] not in (FIRST, NEWEST):
                raise grid.error(f"{quoted(said['Format'])} is newer than {NEWEST}; upgrade gscp-tui")
            return said
    return None


def known_columns(kind: str, said: dict[str, str] | None) -> dict[str, str]:
    """Each heading's role, in a workbook whose sheet ``ABOUT`` says this."""
    added = NEWEST_COLUMNS[kind] if said and said["Format"] == NEWEST else {}
    return COLUMNS[kind] | added | {UNDATED[each]: f"{added[each]}:hours" for each in added.keys() & UNDATED}


def spelt(names: Iterable[str]) -> list[str]:
    """Each as plainly as lets it read back, and keeps it apart from those that differ only in case."""
    taken: set[str] = set()
    texts = []
    for name in names:
        in_quotes = json.dumps(name, ensure_ascii=False)
        choices = (name,) * _is_safe(name) + (in_quotes,) * in_quotes.isprintable()
        text = next((each for each in choices if clean(each) == each and key(each) not in taken), None)
        if text is None:
            text = '"' + re.sub("[^a-z0-9]", _escaped, name) + '"'
        if key(text) in taken:
            text = '"' + re.sub("(?s).", _escaped, name) + '"'
        taken.add(key(text))
        texts.append(text)
    return texts


def _escaped(letter: re.Match[str]) -> str:
    units = letter[0].encode("utf-16-be", "surrogatepass").hex()
    return "".join(f"\\u{units[k : k + 4]}" for k in range(0, len(units), 4))


def _is_safe(name: str) -> bool:
    if not _BARE.fullmatch(name) or cells.is_blank(name) or cells.is_unlimited(name) or name.count(" ") > 3:
        return False
    is_word = headings.says(name, v.TOTAL | v.HOW_MANY | v.UNITS | v.NAME | v.COST | {"group"})
    is_whole = _SYNTAX.items(f"{name} (1)") == [Item(name, None, "1")] and _SYNTAX.items(name) == [Item(name)]
    return is_whole and not is_word


def unspelt_in(instance: Instance, said: dict[str, str] | None) -> Instance:
    """With the names that the workbook's spellings stand for."""
    if not said:
        return instance
    names = [tuple(map(_unspelt, each)) for each in (instance.resources, instance.groups, instance.skills)]
    if any(len(set(each)) < len(each) for each in names):
        raise InputError("one name is written both with and without quotes; write it alike")
    name = _unspelt(said.get("Name", "")) or instance.name
    return replace(instance, name=name, resources=names[0], groups=names[1], skills=names[2])


def _unspelt(text: str) -> str:
    if text.startswith('"'):
        with suppress(ValueError):
            return str(json.loads(text))
    return text
