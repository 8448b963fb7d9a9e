"""Reads an instance from a file of any known format, told apart by content."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.formats import native, orlib, pace, source
from gscp_tui.formats.decoding import to_utf8
from gscp_tui.formats.options import ReadOptions
from gscp_tui.model.instance import Instance

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
SUFFIXES = (".json", ".txt", ".hgr", ".scp", ".gz", *TABLE_SUFFIXES)
"""Worth offering when a folder is listed."""


@dataclass(frozen=True)
class Reading:
    instance: Instance
    account: list[str]
    """How the file was read, as printable lines. Empty where there is nothing to tell."""


def load(path: str | Path, groups: str | Path | None = None, **options: Any) -> Instance:
    """Reads an instance from a file, from ``sample:NAME``, or from standard input for ``-``."""
    return read(path, ReadOptions.of(groups=groups, **options)).instance


def read(path: str | Path, options: ReadOptions | None = None) -> Reading:
    options = options or ReadOptions()
    with blamed_on(path):
        data, encoding = to_utf8(source.read_bytes(path), options.encoding)
        name = source.stem(path)
        if re.match(rb"\s*[{\[]", data):
            return Reading(native.parse(data, name), [])
        if pace.recognises(data):
            return Reading(pace.parse(data, name), [])
        return Reading(orlib.parse(data, name, options.input_format)[0], [])


@contextmanager
def blamed_on(path: str | Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.file = error.file or source.label(path)
        raise
