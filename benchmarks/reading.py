"""How fast files are read, and how fast and cheaply those past a limit are refused.

Each file is read in a process of its own, whose peak memory is reported with the time of ``load``.
"""

import argparse
import csv
import gzip
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from openpyxl import Workbook

from benchmarks.report import machine, table
from gscp_tui import generate, load, save
from gscp_tui.formats.source import MAX_BYTES
from gscp_tui.model.limits import LIMITS

_CHILD = """
import json, re, resource, sys, time, gscp_tui
began, error = time.perf_counter(), None
try:
    gscp_tui.load(*sys.argv[1:])
except gscp_tui.InputError as refusal:
    error = refusal.cause
seconds = time.perf_counter() - began
own = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(json.dumps([seconds, (own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / 1000, error]))
"""


def measured(*paths: Path, tree: str | None = None) -> tuple[float, float, str | None]:
    """``tree`` is the checkout whose code reads them, since a child imports from where it starts."""
    told = subprocess.check_output([sys.executable, "-c", _CHILD, *paths], cwd=tree)
    seconds, megabytes, error = json.loads(told)
    return seconds, megabytes, error


def written(path: Path, text: str | bytes) -> Path:
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def costs_json(folder: Path, n: int) -> list[Path]:
    save(generate(groups=1000, resources=n), folder / "costs.json", overwrite=True)
    return [folder / "costs.json"]


def costs_csv(folder: Path, n: int) -> list[Path]:
    costs = np.random.default_rng(1).integers(0, 1001, (n, 1000)).tolist()
    header = "Name,Skills," + ",".join(f"Cost g{i}" for i in range(1000))
    rows = (f"r{j},s{j % 10};s{j % 7}," + ",".join(map(str, row)) for j, row in enumerate(costs))
    groups = "Group,Needs\n" + "".join(f"g{i},s{i % 10}\n" for i in range(1000))
    return [written(folder / "a.csv", "\n".join([header, *rows])), written(folder / "b.csv", groups)]


def _roster(n: int) -> dict[str, list[list[object]]]:
    rng = np.random.default_rng(1)
    skills, rates = rng.integers(0, 60, (n, 3)).tolist(), rng.integers(50, 900, n).tolist()
    people = (
        [f"Person {j}", ", ".join(f"skill{s}" for s in skills[j]), rates[j], f"p{j}@example.org"]
        for j in range(n)
    )
    teams = ([f"Team {i}", f"skill{i}, skill{i + 30}"] for i in range(30))
    return {
        "People": [["Name", "Skills", "Day rate", "Email"], *people],
        "Teams": [["Team", "Needs"], *teams],
    }


def roster_csv(folder: Path, n: int) -> list[Path]:
    for title, rows in (sheets := _roster(n)).items():
        with (folder / f"{title}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return [folder / f"{title}.csv" for title in sheets]


def roster_workbook(folder: Path, n: int) -> list[Path]:
    book = Workbook(write_only=True)
    for title, rows in _roster(n).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "roster.xlsx")
    return [folder / "roster.xlsx"]


def sparse_scp(folder: Path, n: int) -> list[Path]:
    rows = np.random.default_rng(1).integers(1, n + 1, (n, 10)).tolist()
    lines = [f"{n} {n}", "1 " * n, *("10 " + " ".join(map(str, row)) for row in rows)]
    return [written(folder / "sparse.txt", "\n".join(lines))]


def sparse_json(folder: Path, n: int) -> list[Path]:
    save(load(*sparse_scp(folder, n)), folder / "sparse.json", overwrite=True)
    return [folder / "sparse.json"]


def readings(folder: Path, scale: int) -> Iterator[list[object]]:
    cases: list[tuple[str, Callable[[Path, int], list[Path]], int]] = [
        ("1,000 groups x {:,} resources, gscp/1", costs_json, 5000),
        ("1,000 groups x {:,} resources, CSV", costs_csv, 5000),
        ("a roster of {:,} rows, CSV", roster_csv, 100_000),
        ("a roster of {:,} rows, xlsx", roster_workbook, 100_000),
        ("sparse {0:,} x {0:,}, scp", sparse_scp, 100_000),
        ("sparse {0:,} x {0:,}, gscp/1", sparse_json, 100_000),
    ]
    for name, make, size in cases:
        tenth = measured(*make(folder, size // scale // 10))[0]
        seconds, megabytes, error = measured(*make(folder, size // scale))
        if error is not None:
            raise SystemExit(f"{name.format(size // scale)}: {error}")
        yield [name.format(size // scale), f"{seconds:.2f}", f"{tenth:.2f}", f"{megabytes:.0f}"]


def comparisons(folder: Path, other: str) -> Iterator[list[object]]:
    """The best of five turns each."""
    for name, make in ("CSV", roster_csv), ("xlsx", roster_workbook):
        paths = make(folder, 100_000)
        turns = [[measured(*paths, tree=tree) for tree in (None, other)] for _ in range(5)]
        if errors := [error for turn in turns for _, _, error in turn if error]:
            raise SystemExit(f"{name}: {errors[0]}")
        here, there = (min(turn[side][0] for turn in turns) for side in (0, 1))
        yield [f"a roster of 100,000 rows, {name}", f"{here:.2f}", f"{there:.2f}", f"{here / there:.2f}"]


def refusals(folder: Path) -> Iterator[list[object]]:
    def document(resources: int, groups: int, cost: str = "1") -> str:
        listed = ",".join(f'{{"name":"r{j}","skills":["a"],"cost":{cost}}}' for j in range(resources))
        teams = ",".join(f'{{"name":"g{i}","needs":["a"]}}' for i in range(groups))
        return f'{{"format":"gscp/1","resources":[{listed}],"groups":[{teams}]}}'

    def far_cell() -> bytes:
        book = Workbook()
        book.active["A1"], book.active["ZZ100000"] = "Name", "stray"
        book.save(folder / "far.xlsx")
        return (folder / "far.xlsx").read_bytes()

    cases: dict[str, Callable[[], str | bytes]] = {
        "a file past the size limit": lambda: b" " * (MAX_BYTES + 1),
        "gzip that unpacks to 10 GB": lambda: gzip.compress(b"1 " * 5_000_000, 1) * 1000,
        "a million nested lists": lambda: '{"name":' + "[" * 10**6,
        "a header that promises 10^12 columns": lambda: "5 1000000000000\n1 2 3",
        "one resource too many": lambda: document(LIMITS["resources"] + 1, 1),
        "one group too many": lambda: document(1, LIMITS["groups"] + 1),
        "too many pairs": lambda: document(LIMITS["pairs"] // 1000 + 1, 1000),
        "too many costs": lambda: document(LIMITS["values"] // 1000 + 1, 1000, "[" + "1," * 999 + "1]"),
        "too many numbers in an scp file": lambda: "9 9 " + "1 " * 90_000_000,
        "too many rows in a table": lambda: "Name,Skills\n" + "a,b\n" * (LIMITS["rows"] + 1),
        "a workbook with one far-off cell": far_cell,
    }
    for name, make in cases.items():
        seconds, megabytes, error = measured(written(folder / "refused", make()))
        if "limit" not in (error or ""):
            raise SystemExit(f"{name}: not refused for a limit: {error}")
        yield [name, f"{seconds:.2f}", f"{megabytes:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="Not needed: the files are generated.")
    parser.add_argument("--quick", action="store_true", help="A tenth of the sizes, and no refusals.")
    parser.add_argument("--beside", metavar="FOLDER", help="Only compare rosters with this other checkout.")
    args = parser.parse_args()
    print(f"Reading files, on {machine()}")
    with tempfile.TemporaryDirectory() as folder:
        if args.beside:
            table(["File", "Seconds", "Seconds there", "Ratio"], comparisons(Path(folder), args.beside))
            return
        header = ["File", "Seconds", "Seconds at a tenth", "Peak MB"]
        table(header, readings(Path(folder), 10 if args.quick else 1))
        if not args.quick:
            table(["Refused", "Seconds", "Peak MB"], refusals(Path(folder)))


if __name__ == "__main__":
    main()
