"""Brings text in any usual encoding to UTF-8."""

import codecs

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.model.text import quoted

_ENCODINGS = (
    "ascii utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-le utf-32-be "
    "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 gb18030 cp932 cp949 big5hkscs"
)
"""Those in which spreadsheets save text, but for the Baltic cp1257, for which chardet takes many short
Italian and Spanish files. GB18030 includes GBK, and CP932 includes Shift-JIS."""


def to_utf8(data: bytes, named: str | None = None) -> tuple[bytes, str]:
    """The text as UTF-8 with no byte-order mark and plain line ends, and the encoding that it had.

    A code page that is ``named`` does not apply to Unicode, since one flag or recipe serves several files.
    """
    from chardet import detect

    found = detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS.split(), compat_names=False)
    name = (found["encoding"] or named or "utf-8").replace("ascii", "utf-8")
    if named and (named.lower().startswith("utf") or not name.startswith("utf")):
        name = named
    try:
        data = data.decode(name).encode()
    except LookupError:
        raise InputError(f"there is no text encoding {quoted(name)}") from None
    except UnicodeError as error:
        if b"\0" not in data:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            cause = f"the text is not valid {name}; name its encoding with "
            raise InputError(Phrase(cause, Option("encoding")), place=f"line {line}") from None
    if b"\0" in data:
        raise InputError("this is not a text file, nor a workbook")
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # DOS editors end a file with Ctrl-Z
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, name.upper().removesuffix("-SIG") if name.startswith("utf") else name


def unicode_text(data: bytes) -> str:
    """For a format that demands Unicode, such as TOML. A code page is refused rather than guessed."""
    text, encoding = to_utf8(data)
    if not encoding.startswith("UTF"):
        raise InputError("this is not UTF-8 text; save it as UTF-8")
    return text.decode()
