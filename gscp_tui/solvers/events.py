"""Why a search ended and what it met on the way, as data. ``str`` puts either into words."""

from dataclasses import dataclass
from enum import Enum
from typing import Any


class End(Enum):
    """Each value is the wording of its ending."""

    OPTIMAL = "proven optimal"
    INFEASIBLE = "proven infeasible"
    BEST_PLAN = "proven that no plan leaves fewer needs uncovered, or as few for less"
    CLOSEST = "proven that no plan keeps closer to the earlier one, or as close for less"
    SKIPS_UNPROVEN = "found the closest plan, but not the proof that what it leaves empty is best left empty"
    ROUNDING = "the costs have too many digits to tell which is the cheapest"
    TARGET = "reached the target cost"
    GENERATIONS = "reached {:,} generations"
    EVALUATIONS = "reached {:,} evaluations"
    STALL = "no progress in {:,} generations"
    TIME_LIMIT = "reached the time limit of {:g} s"
    NOTHING_LEFT = "nothing is left to try"
    RETURNED = "the algorithm returned"
    CALLBACK = "stopped by the callback"
    WHOLE_TREE = "searched the whole tree"
    HIGHS = "HiGHS ended: {}"
    HIGHS_DIED = "HiGHS was cut short: {}"


_PROOFS = {End.OPTIMAL, End.INFEASIBLE, End.BEST_PLAN, End.CLOSEST}


@dataclass(frozen=True)
class Ending:
    kind: End
    detail: Any = None
    """The limit that was reached, or what the solver said."""

    @property
    def proven(self) -> bool:
        """Whether more time could not improve the answer."""
        return self.kind in _PROOFS

    @property
    def cut_short(self) -> bool:
        """Whether it came from outside, so that the search has work left within its limits."""
        return self.kind is End.HIGHS_DIED

    def __str__(self) -> str:
        return self.kind.value.format(self.detail)


class Event(Enum):
    """Each value is the wording of its note."""

    INTERIM = "starting from a greedy cover while {} compiles, which it does once after an install"
    TAKES_OVER = "{} is compiled, and takes over"
    RELAXATION_CHOSEN = "{:,} pairs can cover the {:,} open needs; Lagrangian relaxation of the {} rows"
    NO_TREE = "too large for a tree search; going on with prices and local search"
    BRANCHING = "the LP leaves a gap; branching"
    LP_TOO_LARGE = "an LP has grown too large; going on with local search"
    HIGHS_JOINS = "HiGHS works on the Boolean model too"
    PRICES_SET = "prices are set; filling the islands"
    ISLAND_RESTART = "island {} has stalled and starts afresh (restart {})"
    CLUSTER = "threads of the cluster that breed the islands: {:,}"
    NO_WORKER = "waiting for a worker to join the scheduler"
    REPLANNING = "looking for the plan that keeps closest to the earlier one"
    FIRST_FEASIBLE = "generation {:,} has the first individual that is a cover"


class Note:
    """A line for the log, such as a change of phase."""

    def __init__(self, event: Event, *values: Any) -> None:
        self.event, self.values = event, values

    def __str__(self) -> str:
        return self.event.value.format(*self.values)
