"""Keeps one format from being written under another's ending."""

import gzip
import mimetypes
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO

from gscp_tui.errors import InputError
from gscp_tui.formats.atomic import output_file

_PACKED = ".gz"
_NEUTRAL = (".txt", ".text", ".bin")
_FORMATS = (
    ".json .jsonl .mps .lp .scp .hgr .toml .yaml .yml .csv .tsv .xlsx .xlsm .xlsb .xls .ods .numbers "
    ".docx .odt .pptx .rtf .md .tex .webp .npy .npz .pkl .parquet .feather .mat .db .sqlite "
    ".gz .tgz .bz2 .xz .zst .7z .rar"
)
"""The endings of this field, and those that ``mimetypes`` lacks in some version of Python."""


def ending(path: str | Path) -> str:
    """Such as ``.json``, in lower case and without a last ``.gz``. Empty if there is none."""
    _, dot, last = Path(path).name.lower().removesuffix(_PACKED).rpartition(".")
    return dot + last if dot else ""


def check_ending(path: str | Path, own: str, refusal: str | None = None) -> None:
    """Refuses a name, or a link to one, that promises another format than ``own``.

    A name that promises none, such as ``plan``, ``plan.txt`` or ``plan.v2``, will do for any.
    """
    known = {*_FORMATS.split(), *mimetypes.MimeTypes().types_map[True]}
    for name in (path, os.path.realpath(path)):
        if (found := ending(name)) in known and found not in (own, *_NEUTRAL):
            whose = "the ending" if name is path else "it links to a file whose ending"
            cause = f"{whose} {found} stands for another format than {own[1:].upper()}; use {own}"
            raise InputError(refusal or cause, file=path)


@contextmanager
def output_as(
    own: str,
    path: str | Path,
    *,
    overwrite: bool = False,
    inputs: Iterable[str | Path] = (),
    refusal: str | None = None,
) -> Iterator[IO[bytes] | gzip.GzipFile]:
    """An ``output_file`` for the format with the ending ``own``. A name in ``.gz`` packs it."""
    with output_file(path, overwrite=overwrite, inputs=inputs) as file:
        check_ending(path, own, refusal)
        packed = str(path).lower().endswith(_PACKED)
        with gzip.GzipFile("", "wb", 6, file, mtime=0) if packed else nullcontext(file) as target:
            yield target
