"""Brings text in any usual encoding to UTF-8."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from gscp_tui.errors import InputError, Option, Phrase
from gscp_tui.model.text import listed, quoted

_UNICODE = "ascii utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-le utf-32-be"
_CODE_PAGES = "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 gb18030 cp932 cp949 big5hkscs"
"""Those in which spreadsheets save text. GB18030 includes GBK, and CP932 includes Shift-JIS."""
_SAMPLE = 1 << 16
_NO_PROSE = re.compile(rb'[\a\v\x1a\x1b]|(?<![\x80-\xff]{3})[,;\t"\r\n]++(?![\x80-\xff]{3})')
"""chardet has learnt from prose, so it gets spaces for separators, but not in scripts that may have none."""
_WEIGHTS = {"cp1252": 1.25, "cp1254": 1.25, "gb18030": 1.25, "cp1257": 0.7}
"""For the code pages that are far commoner, or rarer, than those that they resemble."""
_CLOSE = 0.8
"""The share of the best score from which another code page is a rival."""


class Encoding(NamedTuple):
    name: str
    doubt: Phrase | None = None
    """The question, where other code pages are as likely and spell the text differently."""


def to_utf8(data: bytes, named: str | None = None, beside: str | None = None) -> tuple[bytes, Encoding]:
    """The text as UTF-8 with no byte-order mark and plain line ends, and the encoding that it had.

    A code page that is ``named`` does not apply to Unicode. That of a file ``beside`` it settles a doubt.
    """
    spellings = _spellings(data)
    name, doubt = next(iter(spellings), None), None
    if named and not (name and name.startswith("utf") and not named.lower().startswith("utf")):
        name = named
    elif beside in spellings:
        name = beside
    elif len(set(spellings.values())) > 1:
        doubt = _question(spellings)
    if name is None:
        cause = "this is not a text file, nor a workbook; if it is text, give its "
        raise InputError(Phrase(cause, Option("encoding")))
    try:
        data = data.decode(name).encode()
    except LookupError:
        raise InputError(f"there is no text encoding {quoted(name)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"the text is not valid {name}; name its encoding with "
        raise InputError(Phrase(cause, Option("encoding")), place=f"line {line}") from None
    if b"\0" in data:
        raise InputError("this is not a text file, nor a workbook")
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")  # DOS editors end a file with Ctrl-Z
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if name in _UNICODE.split():
        name = name.upper().replace("ASCII", "UTF-8").removesuffix("-SIG")
    return data, Encoding(name, doubt)


def _spellings(data: bytes) -> dict[str, str]:
    """A sample from the first byte beyond ASCII on, in the likeliest encoding and then in its rivals."""
    from chardet import detect_all

    first = 0 if data.isascii() else data.find(data.translate(None, bytes(range(128)))[:1])
    start = max(0, first - 2000) // 4 * 4
    sample, among = data[start : start + _SAMPLE + 1], f"{_UNICODE} {_CODE_PAGES}".split()
    prose = _NO_PROSE.sub(b" ", sample)
    found = detect_all(prose, True, max_bytes=_SAMPLE, include_encodings=among, compat_names=False)
    scores = {
        name: each["confidence"] * _WEIGHTS.get(name, 1)
        for each in (found if found[0]["encoding"] in _CODE_PAGES.split() else found[:1])
        if (name := each["encoding"])
    }
    close = [name for name, score in scores.items() if score >= _CLOSE * max(scores.values())]
    close.sort(key=scores.__getitem__, reverse=True)
    return {name: sample.decode(name, "replace") for name in close}


def _question(spellings: dict[str, str]) -> Phrase:
    words = {name: re.findall(r'[^\s,;"|]+', text) for name, text in spellings.items()}
    shared = set.intersection(*map(set, words.values()))
    parts: list[str | Option] = []
    for name in (each for each in words if each == next(n for n in words if words[n] == words[each])):
        own = [quoted(word) for word in dict.fromkeys(words[name]) if word not in shared]
        parts += [", or ", f"{listed(own[:3])} with ", Option("encoding", name)]
    return Phrase("the text is not Unicode, and can be spelt in several ways; read ", *parts[1:])


def unicode_text(data: bytes) -> str:
    """For a format that demands Unicode, such as TOML. A code page is refused rather than guessed."""
    with suppress(InputError):
        text, encoding = to_utf8(data)
        if encoding.name.startswith("UTF"):
            return text.decode()
    raise InputError("this is not UTF-8 text; save it as UTF-8")
