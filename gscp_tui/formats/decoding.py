"""Brings text in any usual encoding to UTF-8."""

import codecs
import re

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.formats import code_pages
from gscp_tui.formats.code_pages import Encoding
from gscp_tui.model.text import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_SAMPLE = 1 << 20
_BINARY = re.compile(rb"[\x00-\x08]")


def to_utf8(data: bytes, named: str | None = None, beside: bytes = b"") -> tuple[bytes, Encoding]:
    """The text as UTF-8 with no byte-order mark and plain line ends, and the encoding that it had.

    ``beside`` is a file that goes with this one, and helps to tell its code page.
    """
    found = Encoding(named) if named else _detected(data, beside)
    encoding = found.name
    try:
        if codecs.lookup(encoding).name != "utf-8":
            data = data.decode(encoding).encode()
        elif not data.isascii():
            _check_utf8(data)
    except LookupError:
        raise InputError(f"there is no text encoding {quoted(encoding)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            Phrase(f"the text is not valid {encoding}; name its encoding with ", Option("encoding")),
            place=f"line {line}",
        ) from None
    if b"\0" in data or len(_BINARY.findall(data[:1000])) > 20:
        raise InputError("this is not a text file, nor a workbook")
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # DOS editors end a file with Ctrl-Z
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"\n")
    return data, found


def _check_utf8(data: bytes) -> None:
    """Decodes in pieces, because the whole text can take four times the room of its bytes."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    for first in range(0, len(data), _SAMPLE):
        try:
            decoder.decode(data[first : first + _SAMPLE], final=first + _SAMPLE >= len(data))
        except UnicodeDecodeError as error:
            error.start += first
            raise


def _detected(data: bytes, beside: bytes) -> Encoding:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return Encoding(encoding)
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 8 * min(even, odd) + 1:
        return Encoding("UTF-16-BE" if even > odd else "UTF-16-LE")
    if data.isascii():
        return Encoding("UTF-8")
    try:
        _check_utf8(data)
    except UnicodeDecodeError as error:
        sample = data[max(0, error.start - _SAMPLE) : error.start + _SAMPLE]
        text = sample.decode(errors="replace")
        damaged = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) > 3 * damaged:
            return Encoding("UTF-8")  # with a damaged spot, which the caller reports
        return code_pages.guess(_whole_lines(sample), _whole_lines(beside[:_SAMPLE]))
    return Encoding("UTF-8")


def _whole_lines(sample: bytes) -> bytes:
    """A sample that was cut from a large file may end within a character."""
    return sample if len(sample) < _SAMPLE else sample[sample.find(b"\n") + 1 : sample.rfind(b"\n")]
