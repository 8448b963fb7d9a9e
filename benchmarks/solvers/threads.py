"""What a second thread gives HiGHS, through `mip --jobs`."""

from argparse import Namespace

from benchmarks.report import table
from benchmarks.solvers.measure import median_of_seeds
from gscp_tui import load

_INSTANCES = ("paper-50x200", "imdb-50x200", "wage-20x100")
"""Those of ``reference.csv`` that take it between one and ten seconds."""


def threads(args: Namespace) -> None:
    def row(name: str) -> list[object]:
        instance = load(args.data / f"bench/{name}.json")
        one, two = (median_of_seeds(instance, "mip", jobs=jobs) for jobs in (1, 2))
        return [name, one, two, f"{one.seconds / two.seconds:.2f}"]

    table(["instance", "mip, 1 job", "mip, 2 jobs", "times as fast"], map(row, _INSTANCES))
