"""Draws a population, individuals against genes, and the table of `memetic`'s islands."""

from functools import partial
from itertools import groupby

import numpy as np
from rich.text import Text

from gscp_tui.display.chart import AnyChart, Chart, Drawing, colour
from gscp_tui.display.text import FAINT, brief, fit, flowed, number, plain
from gscp_tui.solvers.census import Census, Member, spaced

_SIGNS = {False: "│▪■", True: "|+#"}
"""For the fittest's own resources, and for ever more genes that differ from it."""


def population_chart(census: Census | None) -> AnyChart:
    return Drawing(partial(_population, census)) if census else Chart(empty="No population to show yet.")


def islands_chart(census: Census | None) -> AnyChart:
    return Drawing(partial(_islands, census)) if census else Chart(empty="No island to show yet.")


def _population(census: Census, width: int, height: int, ascii_only: bool) -> list[Text]:
    """A row for each individual. Once they are all alike, only the fittest's stripes are left."""
    signs = _SIGNS[ascii_only]
    members = [census.members[k] for k in spaced(len(census.members), max(1, height - 1))]
    labels = [f"{each.island} " * bool(each.island) + f"{brief(each.fitness, 4):>6}" for each in members]
    margin = max(6, *map(len, labels))
    room = max(1, width - margin - 1)
    columns = room if len(census.used) > room else room // len(census.used) * len(census.used)
    used = _resampled(census.used, columns) >= 0.5
    title = plain(f"{len(members)} of {census.size:,} × {census.genes:,} genes", "dim")
    key = [Text(f"{signs[2]} unlike the fittest"), Text.assemble((signs[0], FAINT), " in use")]
    if not census.islands:
        key[1:1] = [Text.assemble(("cover", "green"), " ", ("no cover", "yellow"))]
    lines = flowed([title, *key], width)[:1]
    for member, label in zip(members, labels, strict=True):
        shares = _resampled(member.differs, columns)
        row = np.where(shares > 0, np.array(list(signs))[1 + (shares > 0.4)], np.where(used, signs[0], " "))
        line = Text.assemble((label.rjust(margin), _style(member)), " ")
        for differs, cells in groupby(row.tolist(), lambda sign: sign in signs[1:]):
            line.append("".join(cells), _style(member) if differs else FAINT)
        lines.append(line)
    return lines


def _style(member: Member) -> str:
    return colour(member.island - 1) if member.island else "green" if member.is_cover else "yellow"


def _resampled(ninths: str, columns: int) -> np.ndarray:
    """The share for each column."""
    shares = (np.frombuffer(ninths.encode(), np.uint8) - ord("0")) / 9
    first = np.arange(columns) * len(shares) // columns
    return np.add.reduceat(shares, first) / np.diff(first, append=len(shares)).clip(1)


def _islands(census: Census, width: int, height: int, _ascii_only: bool) -> list[Text]:
    """In their order; the best ones if not all fit."""
    ranked = sorted(
        enumerate(census.islands), key=lambda each: np.inf if each[1].best is None else each[1].best
    )
    shown = sorted(ranked[: max(1, height - 1)])
    table = {
        "isle": [str(k + 1) for k, _ in shown],
        "best": [number(each.best) for _, each in shown],
        "restarts": [number(each.restarts) for _, each in shown],
        "migrants": [number(each.migrations) for _, each in shown],
        "idle": [number(each.idle) for _, each in shown],
    }
    widths = [max(map(len, [title, *cells])) for title, cells in table.items()]
    fitting = [size for k, size in enumerate(widths) if sum(widths[: k + 1]) + k <= width]
    gap = "  " if sum(widths) + 2 * len(widths) <= width else " "
    styles = ["dim", *(colour(k) + " bold" * (k == ranked[0][0]) for k, _ in shown)]
    return [
        Text(gap).join(fit(plain(cell, style), size, True) for cell, size in zip(row, fitting, strict=False))
        for row, style in zip([table, *zip(*table.values(), strict=True)], styles, strict=True)
    ]
