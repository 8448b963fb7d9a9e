"""Brings text in any usual encoding to UTF-8."""

import codecs
import io
import re
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.model.text import listed, quoted

_UNICODE = "ascii utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-le utf-32-be"
_CODE_PAGES = "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 gb18030 cp932 cp949 big5hkscs"
"""Those in which spreadsheets save text. GB18030 includes GBK, and CP932 includes Shift-JIS."""
_TAMED = bytes.maketrans(b"\a\v\x1a\x1b", b"    ")
"""Editors and terminals leave these in text, and chardet takes them for a sign of binary data."""
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]{1,20}")


class Encoding(NamedTuple):
    name: str
    guess: tuple[str | Option, ...] = ()
    """For a code page that the user did not name: a remark with words by which to judge it."""


def to_utf8(data: bytes, named: str | None = None) -> tuple[bytes, Encoding]:
    """The text as UTF-8 with no byte-order mark and plain line ends, and the encoding that it had."""
    name = named or _detected(data)
    if name is None:
        raise InputError(
            Phrase("this is not a text file, nor a workbook; if it is text, give its ", Option("encoding"))
        )
    try:
        data = data.decode(name).encode()
    except LookupError:
        raise InputError(f"there is no text encoding {quoted(name)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            Phrase(f"the text is not valid {name}; name its encoding with ", Option("encoding")),
            place=f"line {line}",
        ) from None
    if b"\0" in data:
        raise InputError("this is not a text file, nor a workbook")
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # DOS editors end a file with Ctrl-Z
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not named and name in _CODE_PAGES.split() and not data.isascii():
        told = f"the text is not Unicode, and was read as {name}; if {_telling_words(data)} is misspelt, use "
        return data, Encoding(name, (told, Option("encoding")))
    return data, Encoding(named or name.upper().replace("ASCII", "UTF-8").removesuffix("-SIG"))


def _detected(data: bytes) -> str | None:
    from chardet import detect

    among = f"{_UNICODE} {_CODE_PAGES}".split()
    found = detect(
        data.translate(_TAMED), max_bytes=len(data) + 1, include_encodings=among, compat_names=False
    )
    return found["encoding"]


def _telling_words(data: bytes) -> str:
    """A word for each letter beyond ASCII, since code pages may differ in only one."""
    lines = islice((line for line in io.BytesIO(data) if not line.isascii()), 1000)
    words = _WORD.findall(b"".join(lines).decode())
    by_letter = {letter: word for word in words for letter in word if not letter.isascii()}
    return listed([quoted(word) for word in dict.fromkeys(by_letter.values())][:8], 8, "or")


def unicode_text(data: bytes) -> str:
    """For a format that demands Unicode, such as TOML. A code page is refused rather than guessed."""
    with suppress(InputError):
        text, encoding = to_utf8(data)
        if not encoding.guess:
            return text.decode()
    raise InputError("this is not UTF-8 text; save it as UTF-8")
