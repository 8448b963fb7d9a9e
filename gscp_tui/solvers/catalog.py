"""The solvers and their parameters. Loads no solver code, so the dashboard may import it."""

import math
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gscp_tui.errors import InputError
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.rules import PLAIN_RULES, RULES_OF_GSCP_2, Rule
from gscp_tui.model.text import listed
from gscp_tui.solvers.aco import ant_colony
from gscp_tui.solvers.own.algorithm import Algorithm
from gscp_tui.solvers.own.signature import SHARED, Signature, signature_of
from gscp_tui.solvers.presolve.idle import without_idle_rules

LIMITS = ("time_limit", "generations", "evaluations", "stall")
FOR_RULES, FOR_TIME = "-rules", "-time"
OWN_VARIANT = "own"
"""All algorithms that come through the door share their kernels."""
_IMPLIED_BY = {Rule.MAX_GROUPS: {Rule.START, Rule.HOURS}, Rule.COUNT: {Rule.ALL, Rule.MAX, Rule.TOTAL}}
"""Rules whose default others change, so that a file may use them without stating them."""


@dataclass(frozen=True)
class SolverSpec:
    name: str
    summary: str
    location: str
    """``module:class``, imported when the solver is first used."""
    step_name: str
    """What one step is: a generation or a node."""
    parameters: tuple[Parameter, ...]
    default_limits: Mapping[str, Any]
    """In force only when the user sets no time, generation or stall limit."""
    repeats_exactly: bool = False
    """Whether a seed fixes every step, whatever the cores, the pauses and the restarts."""
    uses_cores: bool = True
    """False if it ignores ``jobs``."""
    proves: bool = True
    """Whether, given time, it always ends in a proof."""
    bounds: bool = True
    """Whether it reports a lower bound."""
    starts_at_once: bool = True
    """Whether a search begins within a millisecond, so that many small ones are cheap."""
    has_interim: bool = False
    """Whether a greedy cover and HiGHS may work in its place until it is compiled."""
    replans: bool = False
    """Whether it can keep close to an earlier plan."""
    from_paper: bool = False
    """Whether it is one of the paper's algorithms, which users step through and compare."""
    takes_rules: bool = False
    """Whether it takes those beyond ``PLAIN_RULES``."""
    compiles_rules: bool = False
    """Whether it has further kernels for them."""
    operators: tuple[str, ...] = ()
    """The settings that it can change between two steps."""
    algorithm: Algorithm | None = None
    """The generator function, for a solver that comes through the door of ``solvers/own/``."""
    signature: Signature | None = None

    @property
    def steerable(self) -> tuple[Parameter, ...]:
        """What can be changed once a run has begun: its limits and its operators."""
        names = (*LIMITS, "target", *self.operators)
        return tuple(each for name in names for each in self.parameters if each.name == name)

    @property
    def rules(self) -> frozenset[Rule]:
        """Those that it takes."""
        if self.algorithm:
            return PLAIN_RULES.union(RULES_OF_GSCP_2) - {Rule.MAX_GROUPS}  # a gene holds one group
        return frozenset(Rule) if self.takes_rules else PLAIN_RULES

    def check_takes(self, instance: Instance) -> None:
        """Refuses an instance with a rule that this solver would have to ignore."""
        if instance.uses:
            self.check_rules(instance.uses)

    def check_rules(self, used: frozenset[Rule]) -> None:
        if others := used - self.rules:
            implied = {rule for rule, causes in _IMPLIED_BY.items() if causes & others}
            refused = [rule.value for rule in Rule if rule in others - implied]
            raise InputError(
                f"the solver {self.name} does not take the rule{'s' * (len(refused) > 1)} "
                f"{listed(refused, len(refused))}; use the solver {DEFAULT_SOLVER}"
            )

    def variant(self, instance: Instance, partial: bool = False) -> str:
        """Its key in ``VARIANTS`` for this instance."""
        self.check_takes(instance)
        if not self.compiles_rules or (binding := without_idle_rules(instance, partial)).is_plain:
            return self.variants[0]
        return self.variants[1 + binding.uses_gscp_3]

    @property
    def variants(self) -> tuple[str, ...]:
        """Its keys in ``VARIANTS``: for the paper's model, and then any with the kernels for rules, and for
        time, on top."""
        if self.algorithm:
            return (OWN_VARIANT,)
        return (
            (self.name, self.name + FOR_RULES, self.name + FOR_TIME) if self.compiles_rules else (self.name,)
        )

    @property
    def generational(self) -> bool:
        return any(parameter.name == "generations" for parameter in self.parameters)


def usable_cores(root: Path = Path("/")) -> int:
    """The cores that this process may really use, by its affinity, its SLURM job and its control groups."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limits = [os.environ.get(name, "") for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE")]
    cores = min([cores, *(int(limit) for limit in limits if limit.isdecimal() and int(limit))])
    for files in _quota_files(root):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join(file.read_text() for file in files).split())
            if quota > 0:
                cores = min(cores, math.ceil(quota / period))
    return cores


def _quota_files(root: Path) -> Iterator[list[Path]]:
    """Where a quota and its period may stand: in this process's control group, and in each one above it."""
    mounts = root / "sys/fs/cgroup"
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, own = line.split(":", 2)
            for group in (path := Path(own.lstrip("/")), *path.parents):
                if not controllers:  # version 2
                    yield [mounts / group / "cpu.max"]
                elif "cpu" in controllers.split(","):
                    for folder in (mounts / controllers / group, mounts / "cpu" / group):
                        yield [folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us"]


def default_jobs() -> int:
    """Half of the usable cores and at most four, because servers are shared."""
    return max(1, min(4, usable_cores() // 2))


_COMMON = (
    Parameter(
        "time_limit", float, None, "Stop after this long: seconds, or 90m, 6h.", high=10**9, is_duration=True
    ),
    Parameter("seed", int, 1, "The same seed gives the same random choices.", high=2**63 - 1),
    Parameter("jobs", int, None, "Cores to use.", low=1, high=256, default_rule="half of them, at most 4"),
    Parameter("target", float, None, "Stop at a cover that costs this much or less."),
    Parameter("partial", bool, False, "If no cover exists, leave the fewest places empty, at least cost."),
)
_ALTERNATIVES = Parameter(
    "alternatives", int, None, "List this many of the cheapest covers, the best included.", low=1, high=1000
)
_GENERATIONAL = (
    Parameter("generations", int, None, "Stop after this many generations.", high=10**15),
    Parameter("evaluations", int, None, "Stop once this many individuals are evaluated.", low=1, high=10**18),
    Parameter("stall", int, None, "Stop after this many generations without progress.", low=1, high=10**15),
)
_GA = (
    Parameter("population", int, 100, "Individuals in each generation.", low=2, high=100_000),
    Parameter(
        "selection",
        str,
        "tournament",
        "How parents are chosen: the best of a few, or by chance in step with fitness.",
        choices=("tournament", "roulette"),
    ),
    Parameter("tournament_size", int, 2, "Individuals in a tournament. More is greedier.", low=1, high=100),
    Parameter(
        "crossover",
        str,
        "uniform",
        "How a child mixes its parents: gene by gene, or at one or two cuts.",
        choices=("uniform", "one-point", "two-point"),
    ),
    Parameter("crossover_rate", float, 0.9, "Chance that a child has two parents, not one.", high=1),
    Parameter(
        "mutation_rate", float, None, "Chance that a gene changes.", high=1, default_rule="1 / resources"
    ),
    Parameter("elite", int, 1, "The fittest that live on unchanged; at most all but one.", high=100),
    Parameter("penalty", float, 2.0, "Price of an uncovered need, in dearest costs.", high=10**6),
)
_MEMETIC = (
    Parameter("population", int, 24, "Individuals, over all islands.", low=2, high=10_000),
    Parameter("islands", int, 4, "Populations that breed apart, each on at most one core.", low=1, high=4096),
    Parameter("scheduler", str, None, "Breed the islands on this Dask cluster, such as tls://HOST:8786."),
)


def own_spec(name: str, algorithm: Algorithm, signature: Signature) -> SolverSpec:
    """A limit that the function has as a parameter keeps the function's default."""
    own = tuple(each for each in signature.parameters if each.name not in SHARED)
    limits = {
        each.name: each.default for each in signature.parameters if each.name in LIMITS and each.default
    }
    return SolverSpec(
        name,
        signature.summary,
        "gscp_tui.solvers.own.solver:Own",
        "generation",
        _COMMON + _GENERATIONAL + own,
        limits or {"time_limit": 60.0},
        uses_cores=False,
        proves=False,
        bounds=False,
        algorithm=algorithm,
        signature=signature,
    )


SOLVERS = {
    spec.name: spec
    for spec in (
        SolverSpec(
            "auto",
            "The fastest: a cover at once, then better ones until the proof.",
            "gscp_tui.solvers.auto.solver:Auto",
            "node",
            (*_COMMON, _ALTERNATIVES),
            {"time_limit": 60.0},
            has_interim=True,
            replans=True,
            takes_rules=True,
            compiles_rules=True,
        ),
        SolverSpec(
            "memetic",
            "A genetic algorithm with local search, for long runs.",
            "gscp_tui.solvers.memetic.solver:Memetic",
            "generation",
            _COMMON + _GENERATIONAL + _MEMETIC,
            {"time_limit": 60.0},
            repeats_exactly=True,
            proves=False,
            takes_rules=True,
            compiles_rules=True,
        ),
        SolverSpec(
            "ga",
            "The paper's plain genetic algorithm, with penalties.",
            "gscp_tui.solvers.ga.solver:Ga",
            "generation",
            _COMMON + _GENERATIONAL + _GA,
            {"time_limit": 60.0, "stall": 20_000},
            repeats_exactly=True,
            uses_cores=False,
            proves=False,
            bounds=False,
            from_paper=True,
            operators=tuple(each.name for each in _GA),
        ),
        own_spec("aco", Algorithm("ant_colony", "", given=ant_colony), signature_of(ant_colony)),
        SolverSpec(
            "additive",
            "The paper's exact enumeration, for small instances.",
            "gscp_tui.solvers.additive.solver:Additive",
            "node",
            _COMMON,
            {"time_limit": 60.0},
            repeats_exactly=True,
            uses_cores=False,
            from_paper=True,
        ),
        SolverSpec(
            "mip",
            "The Boolean model in HiGHS, as a baseline.",
            "gscp_tui.solvers.mip.solver:Mip",
            "node",
            _COMMON,
            {"time_limit": 60.0},
            starts_at_once=False,
            replans=True,
            takes_rules=True,
        ),
    )
}
DEFAULT_SOLVER = "auto"
PAPER_SOLVERS = tuple(name for name, spec in SOLVERS.items() if spec.from_paper)
VARIANTS = {variant: spec.location for spec in SOLVERS.values() for variant in spec.variants}
"""The location of each class that solves."""
PARAMETERS = {each.name: each for spec in SOLVERS.values() for each in spec.parameters}
"""Every solver's parameters by name. Where two solvers share a name, this has the later one's."""
