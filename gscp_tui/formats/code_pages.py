"""Tells which code page a text is in, when it is not Unicode."""

import re
from itertools import islice
from typing import NamedTuple

from gscp_tui.errors import Option
from gscp_tui.model.text import quoted

_USUAL = "cp1252"
_NAMES = {
    **{f"cp{number}": f"Windows-{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256)},
    "gb18030": "GB18030",
    "cp932": "CP932",
    "cp949": "CP949",
    "big5hkscs": "Big5-HKSCS",
}
"""Those in which spreadsheets save text. GB18030 includes GBK, and CP932 includes Shift-JIS."""
_CLEAR_LEAD = 2
"""How many times likelier a code page must be than the next, or than the usual one, to be believed."""
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+(?:[\x80-\xff][\x40-\x7b\x7d\x7e]?[A-Za-z]*+)++")
_ODD = re.compile(
    r"[a-z][\u0370-\u1fff\u3000-\uffff]|[\u0370-\u1fff\u3000-\uffff][a-z]|^[\xa1-\u024f]{3}|[\ue000-\uf8ff]"
)
_MOST_WORDS = 2000


class Encoding(NamedTuple):
    name: str
    is_guess: bool = False
    doubt: tuple[str | Option, ...] = ()
    """A warning, where another code page is nearly as likely."""

    @property
    def description(self) -> str:
        return self.name + " by its look" * self.is_guess


def guess(sample: bytes, beside: bytes = b"") -> Encoding:
    """``beside`` is from a file that goes with this one. The words that they share are evidence."""
    from chardet import detect_all

    words, others = _words(sample), _words(beside)
    text = _foreign_lines(sample) + (b"" if set(words).isdisjoint(others) else _foreign_lines(beside))
    readings = {name: reading for name in _NAMES if (reading := _decoded(words, name)) is not None}
    likelihood = dict.fromkeys(readings, 0.0)
    for each in detect_all(text, ignore_threshold=True, include_encodings=_NAMES, compat_names=False):
        if each["encoding"] in likelihood:
            likelihood[each["encoding"]] = each["confidence"]
    known = set(_decoded(others, "utf-8") or ())
    fitting = [name for name, reading in readings.items() if not known.isdisjoint(reading)]
    candidates = fitting or [name for name in readings if _is_plausible(readings[name])] or list(readings)
    if not candidates:
        return Encoding(_NAMES[_USUAL], True)
    best = max(candidates, key=lambda name: likelihood[name] * (_CLEAR_LEAD if name == _USUAL else 1))
    rivals = [name for name in candidates if readings[name] != readings[best]]
    rival = max(rivals, key=likelihood.__getitem__, default=None)
    if rival is None or likelihood[best] > _CLEAR_LEAD * likelihood[rival]:
        return Encoding(_NAMES[best], True)
    ours, theirs = next(
        pair for pair in zip(readings[best], readings[rival], strict=True) if pair[0] != pair[1]
    )
    doubt = f"the encoding is unsure: {quoted(ours)} in {_NAMES[best]} would be {quoted(theirs)} with "
    return Encoding(_NAMES[best], True, (doubt, Option("encoding", _NAMES[rival])))


def _foreign_lines(sample: bytes) -> bytes:
    """In a large table they may be few and far between."""
    lines = (line + b"\n" for line in sample.splitlines() if not line.isascii())
    return b"".join(islice(lines, _MOST_WORDS))


def _words(sample: bytes) -> list[bytes]:
    return list(dict.fromkeys(_FOREIGN_WORD.findall(sample)))[:_MOST_WORDS]


def _decoded(words: list[bytes], encoding: str) -> list[str] | None:
    try:
        return [word.decode(encoding) for word in words]
    except UnicodeError:
        return None


def _is_plausible(words: list[str]) -> bool:
    """Few words mix alphabets, or are made of accented letters alone."""
    return 2 * sum(bool(_ODD.search(word)) for word in words) <= len(words)
