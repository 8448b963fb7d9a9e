"""The numbers by which `auto`'s tasks are tuned. Sizes are in pairs, unless they say otherwise."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ascent:
    rounds: int = 9
    """Before a master LP. They give a bound within a percent or two of its own."""
    rough_rounds: int = 6
    """In their place before a small LP, which finishes the work faster than more rounds would."""
    small_lp: int = 1500
    """In rows."""
    doubled_from: int = 350
    """Rows from which there are twice the rounds, since each pivot is dearer."""
    extended_from: int = 500
    """Rows from which the ascent goes on while it gains enough."""
    enough: float = 0.1
    steep: float = 0.003
    """The last rounds must have closed that share of the gap, or added this share to the bound."""
    steep_with_rows: float = 0.001
    runs_with_rows: int = 14
    """Further rows make the master LP slow, so there the ascent goes on for a smaller gain, up to this
    often."""
    wide_gap: float = 0.04
    idle_runs: int = 4
    """At a gap above that share, so many of those may gain less."""
    fine_bound: float = 5000
    """In cost steps. Above it, even the 0.02% that late rounds add is a step, so they are always tried."""
    quick_root: int = 60
    """Rounds of pricing after a rough ascent. Where a root needs more, a full ascent pays, although the root
    then starts anew."""
    deep_rounds: int = 3
    """Where groups are priced deeply, from prices that are already good."""


@dataclass(frozen=True)
class Proof:
    small: int = 300_000
    """Up to this many, a first cover at once would take a fifth of the time to a proof."""
    short_limit: float = 0.2
    """Seconds. Under a time limit of no more, the first cover comes first all the same."""
    restarts: int = 4
    """Quick searches for a cover when only one cost step is left to a proof."""
    restarts_from: int = 100_000
    """On fewer pairs, local search is as quick to set up."""
    fixing_gap: float = 2.0
    """Reduced costs are exact up to this many mean costs of a place. More fixes more pairs, more slowly."""
    share_without_tree: float = 0.1
    """Of the ascent, where it must go on alone. Its late rounds add little."""
    deep_share: float = 4.0
    """Of the bound by group, once the groups have proven to be priceable. It is by far the stronger one."""


@dataclass(frozen=True)
class LocalSearch:
    least_gap: float = 1.5
    """In mean costs of a place. Reduced costs up to a wider gap give better cores, and take longer."""
    work_per_place: int = 20_000
    most_first_work: float = 3e8
    """These two give the first search's length."""
    growth: float = 1.3
    """Each search is this much longer than the last, as the right length is unknown."""
    most_work: float = 4e9
    """A few seconds. Longer searches would leave too few to vary."""
    afresh: float = 0.3
    """The share of the searches that start from nothing, for variety. The rest start from the incumbent."""
    with_rows: float = 3.0
    """Times its usual share under further rows, where a tree seldom gets far."""
    half_life: float = 1.0
    """Seconds in which a gain loses half its weight in the share of the neighbourhoods."""


@dataclass(frozen=True)
class Highs:
    turn: float = 0.03
    """Seconds. HiGHS is stopped between its turns, so that one job stays one core."""
    most_pairs: int = 200_000
    """It waits until fixing leaves no more. On more, its first LP comes too late to be of use."""
    most_pairs_in_need: int = 1_000_000
    """The same while nothing else has found a cover, and for the Boolean LP where that is tight."""
    lp_runs: int = 40
    """The most of the Boolean LP. Most settle in under ten; with 0 it is left out."""
    lp_doubt: float = 0.01
    """That LP stops once its own gap is this share of the search's."""
    lp_patience: float = 1.5
    """Seconds after which a slow LP gives local search the prices that it has."""
    first_core: float = 1.7
    """Pairs for each of a cover's. Larger cores hold better covers, and take longer."""
    core_growth: float = 2.2
    least_core: int = 400
    most_core: int = 50_000
    patience: float = 1.0
    pairs_a_second: int = 5000
    """A core is the last if it gives no cover for that many seconds, and one more for this many pairs."""


@dataclass(frozen=True)
class SetCover:
    least_share: float = 0.3
    most_share: float = 30.0
    """Of the swap search. The other tasks have about 2 together."""
    ascent_share: float = 7.0
    """Its most until the first ascent ends. Less gives a good bound sooner on a large instance."""
    work_per_share: int = 3_000_000
    """Its share can grow by 1 with this much work. More proves easy instances sooner."""
    run_patience: int = 1000
    """Work without a gain, for each entry of the matrix, that ends the first run."""
    share_patience: int = 30_000
    """The same, after which the share falls. Less turns to the proof sooner."""
    raised_afresh: int = 4
    """Weights raised at a time after a restart. On symmetric instances a few settle sooner than one."""
    report_work: int = 20
    """The least work between two reports, for each entry of the problem, as each cover is verified."""
    wide: int = 20
    """Columns for each row from which a proof is unlikely, so that refinement gets three times its share."""
    refinement_patience: int = 50
    """Steps without a gain that end a walk. Each such walk lowers the share, in favour of the proof."""


@dataclass(frozen=True)
class Hires:
    share: float = 10.0
    """Of the squeeze, while it holds the best cover and gains."""
    patience: int = 30_000
    """Work without a gain, for each pair, that halves this share."""
    least_share: float = 0.05
    share_of_trees: float = 0.3
    """Of the root and of the neighbourhoods. Hires put every row in their LPs, which makes those slow."""
    first_sweeps: float = 1500
    growth: float = 1.3
    most_sweeps: float = 20_000
    """Of a run of belief propagation. Slower reinforcement leaves fewer groups to mend."""
    mending: float = 2
    """The work of the squeeze after such a run, for each pair and sweep. It is about a fifth of the run's."""


@dataclass(frozen=True)
class Parameters:
    ascent: Ascent = Ascent()
    proof: Proof = Proof()
    local: LocalSearch = LocalSearch()
    highs: Highs = Highs()
    set_cover: SetCover = SetCover()
    hires: Hires = Hires()
