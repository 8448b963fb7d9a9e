"""Figures for a paper: one look for all, drawn by matplotlib."""

import io
import logging
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from gscp_tui.formats.fonts import choose_fonts, spelt
from gscp_tui.model.text import shortened

KINDS = ("png", "svg", "pdf")
# Okabe and Ito's colours, with dashes that also differ in grey print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
_STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.hashsalt": "gscp-tui",
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
}
_SPELT = "characters that no installed font has are given as Unicode code points"
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Pictures(NamedTuple):
    files: dict[str, bytes]
    """By kind."""
    no_font: str = ""
    """The characters that are spelt as code points."""


def font_advice(no_font: str) -> str:
    return (
        f"no installed font has {shortened(no_font, 20)}, so PNG and PDF pictures give their code points; "
        "install a font that has them, or use SVG"
    )


@contextmanager
def new_axes() -> Iterator[Any]:
    """On a page as wide as a paper's text. Draw and call ``rendered`` inside the block."""
    backend = os.environ.pop("MPLBACKEND", None)  # files need none, and one that is missing fails the import
    try:
        import matplotlib
        from matplotlib.figure import Figure
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)  # of a font that has no bold face

    with (
        matplotlib.rc_context(_STYLE),
        warnings.catch_warnings(action="ignore"),
    ):  # of missing glyphs
        axes = Figure(figsize=(6.0, 3.8), layout="constrained").subplots()
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="0.9", linewidth=0.6)
        axes.set_axisbelow(True)
        yield axes


def rendered(axes: Any, kinds: Sequence[str], title: str, footnote: str) -> Pictures:
    """What no installed font has stays text in SVG, for the viewer's fonts. Other kinds spell it out."""
    from matplotlib import rc_context
    from matplotlib.text import Text

    axes.set_title(title, loc="left", fontweight="bold", fontsize=10)
    note = axes.figure.supxlabel(footnote, x=0.99, ha="right", fontsize=7.5, color="0.35")
    texts = axes.figure.findobj(Text)
    no_font, files = choose_fonts(texts), {}
    if "svg" in kinds:
        with rc_context({"svg.fonttype": "none"} if no_font else {}):
            files["svg"] = _saved(axes, "svg")
    if not (others := [kind for kind in kinds if kind != "svg"]):
        return Pictures(files)
    if no_font:
        categories = [label.get_text() for label in axes.get_xticklabels()]
        if not no_font.isdisjoint("".join(categories)):  # drawing sets these anew
            axes.set_xticks(axes.get_xticks(), [spelt(each, no_font) for each in categories])
        for text in texts:
            text.set_text(spelt(text.get_text(), no_font))
        note.set_text(f"{note.get_text()}\n{_SPELT}".lstrip())
    return Pictures(files | {kind: _saved(axes, kind) for kind in others}, "".join(sorted(no_font)))


def _saved(axes: Any, kind: str) -> bytes:
    data = io.BytesIO()
    axes.figure.savefig(data, format=kind, dpi=300, metadata=_NO_DATE.get(kind))
    return data.getvalue()
