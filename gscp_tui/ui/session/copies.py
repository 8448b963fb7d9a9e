"""Changed copies of an entry. Each knows its parent, which is what an undo goes back to."""

from collections.abc import Container
from contextlib import suppress
from dataclasses import replace
from itertools import count

from gscp_tui.errors import InputError
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.verify import first_violation
from gscp_tui.ui.session.entries import Change, Entry

_UNDO_BYTES = 400_000_000
"""Of costs. Beyond that, the oldest changes can only be undone together."""


def changed_copy(
    parent: Entry, instance: Instance, words: str, what_if: bool, taken: Container[str]
) -> Entry:
    """What-if changes are compared with the answer before them all, and edits with the last answer."""
    unsaved = parent.draft is not None and parent.source is None
    if unsaved and (parent.change or not what_if):
        entry = Entry(parent.label, draft=parent.draft, read_from=parent.read_from)
    else:
        kind = "what if" if what_if else "edited"
        labels = (f"{parent.label} ({kind}{f' {k}' * (k > 1)})" for k in count(1))
        entry = Entry(next(label for label in labels if label not in taken))
    entry.instance = replace(instance, name=entry.label) if what_if else instance
    earlier, before = parent.change, parent.answer
    since: tuple[str, ...] = (words,)
    if earlier and earlier.before and (what_if or before is None):
        before, since = earlier.before, (*earlier.since, words)
    entry.change = Change(parent, words, before and _renamed(before, parent.instance, instance), since)
    _limit_undo(entry)
    return entry


def _renamed(result: Result, old: Instance | None, new: Instance) -> Result:
    """So that a new name does not count as a move."""
    if old is None or result.assignment is None or (old.m, old.n) != (new.m, new.n):
        return result
    groups = dict(zip(old.groups, new.groups, strict=True))
    resources = dict(zip(old.resources, new.resources, strict=True))
    teams = {groups.get(g, g): [resources.get(r, r) for r in team] for g, team in result.assignment.items()}
    return replace(
        result, assignment=teams, skipped=result.skipped and [groups.get(g, g) for g in result.skipped]
    )


def _limit_undo(entry: Entry) -> None:
    held: dict[int, int] = {}
    while entry.change and entry.instance:
        held[id(entry.instance.costs.items)] = entry.instance.costs.items.nbytes
        if sum(held.values()) > _UNDO_BYTES:
            words = "; ".join(change.words for change in entry.changes)
            entry.change = replace(entry.change, parent=entry.lineage[0], words=words)
            return
        entry = entry.change.parent


def cover_to_keep(entry: Entry, instance: Instance) -> Assignment | None:
    """A cover from before the change, if it still holds, so that nobody moves for no gain."""
    for result in (entry.change.parent.answer, entry.change.before) if entry.change else ():
        with suppress(InputError):
            if result and result.assignment is not None:
                cover = instance.assignment(result.assignment)
                if first_violation(instance, cover) is None:
                    return cover
    return None
