"""A comparison as tables: for a screen, as CSV and as LaTeX."""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from gscp_tui.errors import InputError
from gscp_tui.formats.endings import ending, output_as
from gscp_tui.model.text import printable
from gscp_tui.studies.comparison import Comparison, Pair, Standing
from gscp_tui.studies.output import csv_bytes

_PAGE_WIDTH = 74
"""The characters that fit in a line of LaTeX's article class, in the table's type."""
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[*"}  # a row's end would take them for its options
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
    }
)


class Table(NamedTuple):
    header: list[str]
    rows: list[list[str]]
    numbers: range
    """The columns that align to the right."""


def tables_of(comparison: Comparison) -> list[Table]:
    """The solvers, then the pairs. The comparison's notes belong under them."""
    solvers = comparison.solvers
    counts = ["wins", "ties", "losses", "trials"]
    counts += [name for name in ("no_cover", "failed") if any(getattr(each, name) for each in solvers)]
    ranks = Table(
        ["solver", "mean rank", *(name.replace("_", " ") for name in counts)],
        [
            [each.solver, f"{each.mean_rank:.2f}", *(f"{getattr(each, name):,}" for name in counts)]
            for each in solvers
        ],
        range(1, 2 + len(counts)),
    )
    tests = Table(
        ["solver", "against", "wins", "ties", "losses", "p", "Holm's p", "verdict"],
        [
            [solver, against, f"{wins:,}", f"{ties:,}", f"{losses:,}", _p(p), _p(p_holm), verdict]
            for solver, against, wins, ties, losses, p, p_holm, verdict in comparison.pairs
        ],
        range(2, 7),
    )
    return [table for table in (ranks, tests) if table.rows]


def _p(value: float) -> str:
    return "<0.0001" if value < 1e-4 else f"{value:.4f}"


def write_comparison(comparison: Comparison, paths: Sequence[str | Path], overwrite: bool = False) -> None:
    """Each file's ending picks its format. If one is refused, none is written."""
    with ExitStack() as files:
        for path in dict.fromkeys(paths):
            if (own := ending(path)) not in _WRITERS:
                raise InputError("name a file that ends in .csv or .tex", file=path)
            files.enter_context(output_as(own, path, overwrite=overwrite)).write(_WRITERS[own](comparison))


def _csv(comparison: Comparison) -> bytes:
    """A row for each solver, with nothing under ``against``, then a row for each pair."""
    columns = list(dict.fromkeys([*Pair._fields, *Standing._fields]))
    method = {"sample": comparison.sample, "instances": comparison.instances, "test": comparison.test}
    rows = [each._asdict() for each in comparison.solvers] + [each._asdict() for each in comparison.pairs]
    return csv_bytes([[*columns, *method], *([*map(row.get, columns), *method.values()] for row in rows)])


def _latex(comparison: Comparison) -> bytes:
    """One float, which needs no package."""
    lines = [r"\begin{table}", r"\centering\small\setlength{\tabcolsep}{4pt}"]
    lines.append(r"\caption{The solvers, by the cost of their covers.}")
    ranks, *tests = tables_of(comparison)
    lines += _tabular(ranks, [line for row in ranks.rows for line in _named_row(ranks, row)])
    for header, rows, numbers in tests:  # two names in each row would be wider than a page
        body, pairs = [], Table(["pair", *header[2:]], [row[1:] for row in rows], range(1, numbers.stop - 1))
        for solver, own in groupby(rows, key=lambda row: row[0]):
            body += _across(pairs, solver, after=r" \emph{against}")
            body += [line for row in own for line in _named_row(pairs, row[1:], r"\quad ")]
        lines += _tabular(pairs, body)
    lines += [r"\medskip", r"\parbox{\linewidth}{\footnotesize", *map(_escaped, comparison.notes), "}"]
    return "\n".join([*lines, r"\end{table}", ""]).encode()


def _tabular(table: Table, body: Iterable[str]) -> list[str]:
    columns = "".join("r" if k in table.numbers else "l" for k in range(len(table.header)))
    head = [r"\medskip", rf"\begin{{tabular}}{{{columns}}}", r"\hline", _row(table.header), r"\hline"]
    return [*head, *body, r"\hline", r"\end{tabular}", ""]


def _named_row(table: Table, row: list[str], indent: str = "") -> list[str]:
    """A name that would make the table wider than a page stands above its numbers."""
    _, *columns = zip(table.header, *table.rows, strict=True)
    if len(row[0]) + sum(max(map(len, column)) + 2 for column in columns) <= _PAGE_WIDTH:
        return [indent + _row(row)]
    return [*_across(table, row[0], indent), _row(["", *row[1:]])]


def _across(table: Table, name: str, indent: str = "", after: str = "") -> list[str]:
    parts = [indent + _escaped(part) for part in textwrap.wrap(name, _PAGE_WIDTH - 14) or [""]]
    parts[-1] += after
    return [rf"\multicolumn{{{len(table.header)}}}{{l}}{{{part}}} \\" for part in parts]


def _row(cells: list[str]) -> str:
    return " & ".join(map(_escaped, cells)) + r" \\"


def _escaped(text: str) -> str:
    """Doubled hyphens, commas and apostrophes are kept from joining into other signs."""
    return re.sub(r"([-,'])(?=\1)", r"\1{}", printable(text).translate(_LATEX))


_WRITERS: dict[str, Callable[[Comparison], bytes]] = {".csv": _csv, ".tex": _latex}
