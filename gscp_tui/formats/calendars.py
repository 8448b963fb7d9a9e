"""A plan as an iCalendar file for each person. Times are floating: they are local wherever they are read."""

import hashlib
import json
import os
import re
import unicodedata
import uuid
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path

from gscp_tui.errors import InputError
from gscp_tui.formats.atomic import AlreadyExists, output_file
from gscp_tui.formats.export import check_exportable
from gscp_tui.formats.samples import resolved
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.model.text import printable
from gscp_tui.model.times import datetime_at
from gscp_tui.model.workload import bookings

_UIDS = uuid.UUID("6f1d3c0a-52b7-4e0c-9a41-8d27c5e9b364")
"""Their namespace. With another, people's calendars would get each event twice."""
_DEVICE = re.compile("con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)
"""Names that Windows keeps for itself."""
_LONGEST_STEM = 50


class Calendars:
    """Refuses what it cannot write before any file is written.

    Someone with no group gets no file, unless an earlier export left one, which must not stay out of date.
    """

    def __init__(
        self, instance: Instance, result: Result, folder: str | Path, overwrite: bool = False
    ) -> None:
        check_exportable(instance, result)
        if not (instance.is_dated and instance.has_times.any()):
            has = "times are plain numbers of hours" if instance.has_times.any() else "groups have no times"
            raise InputError(
                f"a calendar needs dates, and this instance's {has}; "
                'give the groups a start and an end such as "2027-03-01T09:00"'
            )
        self._instance, self._roles, self._overwrite = instance, result.roles or {}, overwrite
        self._folder = resolved(folder)
        teams = result.assignment or {}
        timed = zip(instance.groups, instance.has_times, strict=True)
        self.left_out = [group for group, has_times in timed if teams.get(group) and not has_times]
        """The staffed groups that have no times."""
        self._booked = bookings(instance, instance.assignment(teams)).lists()
        paths = enumerate(self._folder / name for name in file_names(instance.resources))
        self._paths = {j: path for j, path in paths if self._booked[j] or os.path.lexists(path)}
        for path in self._paths.values():
            if not overwrite and os.path.lexists(path):
                raise AlreadyExists("the file exists; choose another folder, or use --force", file=path)

    def write(self, inputs: Iterable[str | Path] = ()) -> int:
        """Returns the number of files."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"cannot make this folder: {(error.strerror or str(error)).lower()}"
            raise InputError(cause, file=self._folder) from None
        inputs = list(inputs)
        for j, path in self._paths.items():
            with output_file(path, overwrite=self._overwrite, inputs=inputs) as file:
                file.write(self._calendar(j))
        return len(self._paths)

    def _calendar(self, j: int) -> bytes:
        """An event's UID follows from the person, the group and the day, so next week's events are new."""
        from icalendar import Calendar, Event

        instance, calendar = self._instance, Calendar()
        person = instance.resources[j]
        calendar.add("version", "2.0")
        calendar.add("prodid", "-//gscp-tui//rota//EN")
        calendar.add("x-wr-calname", printable(f"{instance.name}: {person}"))
        for i in self._booked[j]:
            event, group, start = Event(), instance.groups[i], datetime_at(instance.start[i])
            event.add("uid", str(uuid.uuid5(_UIDS, json.dumps([person, group, start.date().isoformat()]))))
            event.add("dtstamp", datetime.now(UTC))
            event.add("dtstart", start)
            event.add("dtend", datetime_at(instance.end[i]))
            event.add("summary", printable(group))
            if role := self._roles.get(group, {}).get(person):
                event.add("description", printable(f"Role: {role}"))
            calendar.add_component(event)
        return calendar.to_ical()


def file_names(names: Sequence[str]) -> list[str]:
    """Safe on any system, and distinct even where letter case does not count."""
    stems = list(map(_stem, names))
    uses = Counter(stem.casefold() for stem in stems)
    return [
        f"{stem}.ics"
        if stem and uses[stem.casefold()] == 1 and not _DEVICE.fullmatch(stem)
        else f"{stem or 'person'}~{hashlib.sha256(ascii(name).encode()).hexdigest()[:10]}.ics"
        for name, stem in zip(names, stems, strict=True)
    ]


def _stem(name: str) -> str:
    """Its letters, marks and numbers, with a hyphen between words."""
    signs = (
        each if unicodedata.category(each)[0] in "LMN" else " "
        for each in unicodedata.normalize("NFKC", name)
    )
    return "-".join("".join(signs).split())[:_LONGEST_STEM]
