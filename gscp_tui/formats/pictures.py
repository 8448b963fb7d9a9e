"""Figures for a paper: one look for all, drawn by matplotlib."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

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
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def new_axes() -> Iterator[Any]:
    """On a page as wide as a paper's text. Draw and call ``picture`` inside the block."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):  # of glyphs a font lacks
        axes = Figure(figsize=(6.0, 3.8), layout="constrained").subplots()
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="0.9", linewidth=0.6)
        axes.set_axisbelow(True)
        yield axes


def picture(axes: Any, kind: str, title: str, footnote: str) -> bytes:
    axes.set_title(title, loc="left", fontweight="bold", fontsize=10)
    axes.figure.supxlabel(footnote, x=0.99, ha="right", fontsize=7.5, color="0.35")
    data = io.BytesIO()
    axes.figure.savefig(data, format=kind, dpi=300, metadata=_NO_DATE.get(kind))
    return data.getvalue()
