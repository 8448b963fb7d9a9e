"""What `auto` does: its tasks, when each begins, and its share of a thread's time.

The first task presolves, finds a first cover, raises the bound by an ascent, and then branches. On the way it
passes the milestones at which the others begin. Their delays let an easy instance be proven before any of
them is set up. Most tasks then set their own shares by how much they promise (``shares.py``), and
``parameters.py`` has the numbers that tune them.
"""

from dataclasses import dataclass, field

from gscp_tui.solvers.auto import covers, highs, hires, proof, set_cover
from gscp_tui.solvers.auto.board import Milestone as At
from gscp_tui.solvers.auto.parameters import Parameters
from gscp_tui.solvers.auto.scheduler import BUT_FIRST, BUT_LAST, EACH, LAST, Task

TASKS = (
    # Each has its name, its work, its milestone, its first share, and its delay in seconds.
    Task("bound", proof.prove, At.START, 1.0),
    Task("first cover", proof.try_a_cover, At.PRESOLVED, 10.0, 0.03, proof.is_small),
    Task("bound", proof.help_tree, At.ROOT_SOLVED, 1.0, 0.05, threads=BUT_FIRST),
    # Where groups are too wide for that, the stronger bound gets a tree of its own.
    Task("by group", proof.prove_by_group, At.ASCENDED, 2.0, 0.01, proof.suits_deep_pricing, LAST),
    Task("by group", proof.help_deep_tree, At.DEEP_ROOT_SOLVED, 1.0, 0.05, threads=BUT_LAST),
    # Most proofs come before HiGHS's first turn.
    Task("HiGHS", highs.ask_highs, At.PRESOLVED, 1.0, 0.3),
    Task("HiGHS", highs.ask_highs, At.PRESOLVED, 3.0, 0.03, highs.lp_is_tight),
    Task("HiGHS", highs.ask_highs, At.PRESOLVED, 3.0, 0.03, highs.has_further_rows),
    Task("HiGHS", highs.take_turns, At.HIGHS_READY, 1.0, threads=LAST),
    Task("any cover", covers.insist_on_a_cover, At.COVER_TRIED, 1.0, 0.1, covers.lacks_cover, LAST),
    # The searches wait for prices. Later ones are better, and delay their covers.
    Task("prices", covers.guide, At.COVER_TRIED, 1.0, 1.5, covers.may_ascend_slowly),
    Task("prices", covers.guide, At.ASCENDED, 1.0, 0.15),
    Task("prices", covers.guide, At.ASCENDED, 1.0, 0.02, proof.is_close),
    Task("prices", covers.guide_by_root, At.ROOT_SOLVED, 1.0, 0.15),
    Task("local search", covers.search_locally, At.GUIDED, 0.4, threads=EACH),
    Task("neighbourhoods", covers.search_neighbourhoods, At.GUIDED, 0.5, 0.2, threads=EACH),
    # Hires have two searches of their own.
    Task("squeeze", hires.squeeze, At.COVER_TRIED, 1.0, 0.05, hires.has_hires, EACH),
    Task("beliefs", hires.propagate_beliefs, At.COVER_TRIED, 6.0, 0.1, hires.has_single_members, EACH),
    # Plain set cover has two searches more.
    Task("swaps", set_cover.swap, At.PRESOLVED, 0.3, 0.004, set_cover.has_equal_costs, EACH),
    Task("refinement", set_cover.refine, At.ASCENDED, 1.0, 0.4, set_cover.has_telling_lp, EACH),
)


@dataclass(frozen=True)
class Strategy:
    tasks: tuple[Task, ...] = TASKS
    parameters: Parameters = field(default_factory=Parameters)

    def without(self, *names: str) -> "Strategy":
        return Strategy(tuple(task for task in self.tasks if task.name not in names), self.parameters)
