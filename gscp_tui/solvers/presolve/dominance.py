"""The classic reductions of set cover (Garfinkel and Nemhauser, 1972), repeated until none applies.

With one group, a pair is a column and a need is a row.

- A row's only column is taken.
- A row goes if it has every column of another row, since it is then covered along with that one.
- A column goes if another, no dearer, covers all its rows.

They keep one cheapest cover, not all, so they must not precede a search for alternatives.
"""

from dataclasses import replace

import numpy as np
from numba import int64

from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.kernels.bundle import Bundle
from gscp_tui.solvers.kernels.jit import inline, inner, kernel
from gscp_tui.solvers.pairs import Pairs

_SLICE = 300_000
"""Work in one call of the kernel: a few milliseconds."""
_MOST_WORK, _WORK_PER_ENTRY = 10**8, 20
"""The most work, and more for each entry of the matrix. More finishes on the largest, and delays a cover."""
_BARREN, _CHEAP, _SAMPLE = 100_000, 30, 16
"""After this much work without a find, only one in 16 of the nodes with over 30 rivals is looked at until
the next find. That saves most of the time on dense random matrices, and may miss a rare reduction."""
_OPEN, _TAKEN, _GONE = range(3)
_NODE = np.dtype(
    [
        ("signature", "u8"),  # a Bloom filter of its open neighbours, and perhaps of former ones
        ("degree", "i4"),  # its open neighbours
        ("state", "i2"),
        ("queued", "i2"),
    ]
)
_TALLY = np.dtype([("signed", "i8"), ("head", "i8"), ("tail", "i8"), ("work", "i8"), ("found_at", "i8")])


class _Graph(Bundle):
    """The bipartite graph of the matrix. The columns are its first nodes."""

    neighbours: Ragged
    node: np.ndarray
    cost: np.ndarray
    dominator: np.ndarray
    """For each column, the one that put it out, or itself."""
    queue: np.ndarray
    """A ring of the nodes that have lost a neighbour since they were last looked at."""
    tally: np.ndarray


def reduced(pairs: Pairs) -> Pairs | None:
    """What is left of one group's pairs; None if there is no cover."""
    graph, columns = _graph_of(pairs), len(pairs)
    if not graph.node["degree"].all():
        return None
    for _ in range((_MOST_WORK + _WORK_PER_ENTRY * len(pairs.covers.items)) // _SLICE):
        if _reduce(graph, _SLICE):
            break
    state = graph.node["state"]
    kept = (state[:columns] != _GONE).nonzero()[0]
    rest = replace(pairs, counts=pairs.counts * (state[columns:] == _OPEN)).keeping(kept)
    rest = rest.after((state[kept] == _TAKEN).nonzero()[0])
    dominator = graph.dominator
    while not np.array_equal(further := dominator[dominator], dominator):
        dominator = further
    substitute, resource = np.full(pairs.problem.has.rows, -1), pairs.named(np.arange(columns))[0]
    substitute[rest.named(np.arange(len(rest)))[0]] = np.arange(len(rest))
    substitute[resource] = substitute[resource[dominator]]
    return replace(rest, substitute=substitute)


def _graph_of(pairs: Pairs) -> _Graph:
    covers, candidates, columns = pairs.covers, pairs.candidates, len(pairs)
    degrees = np.append(covers.lengths(), candidates.lengths())
    neighbours = Ragged.from_lengths(degrees, np.append(covers.items + np.int32(columns), candidates.items))
    node, tally = np.zeros(len(degrees), _NODE), np.zeros(1, _TALLY)
    node["degree"], node["queued"], tally["tail"] = degrees, 1, len(node)
    rows_first = np.roll(np.arange(len(node)), -columns)
    return _Graph(neighbours, node, pairs.arrays.cost, np.arange(columns), rows_first, tally)


@inner
def _close(graph: _Graph, index: int, state: int) -> None:
    tally, neighbours = graph.tally[0], graph.neighbours
    graph.node[index].state, graph.node[index].degree = state, 0
    for k in range(neighbours.start[index], neighbours.start[index + 1]):
        other = graph.node[neighbours.items[k]]
        if other.state == _OPEN:
            other.degree -= 1
            if not other.queued:
                other.queued, graph.queue[tally.tail % len(graph.queue)] = 1, neighbours.items[k]
                tally.tail += 1
    tally.work += neighbours.start[index + 1] - neighbours.start[index]
    tally.found_at = tally.work


@inline
def _is_within(graph: _Graph, small: int, large: int) -> bool:
    """Whether the one's open neighbours are all the other's. Lists out of order can only make it say no."""
    start, items = graph.neighbours.start, graph.neighbours.items
    at, within = start[large], True
    for k in range(start[small], start[small + 1]):
        graph.tally[0].work += 4
        if graph.node[items[k]].state == _OPEN:
            span = start[large + 1] - at
            while span > 1:
                at += (span >> 1) * (items[at + (span >> 1)] <= items[k])
                span -= span >> 1
            if items[at] != items[k]:
                within = False
                break
    return within


@inner
def _rarest_neighbour(graph: _Graph, index: int) -> int:
    """The open one of least degree. The node's signature is brought up to date on the way."""
    start, items = graph.neighbours.start, graph.neighbours.items
    rarest, least, signature = -1, len(graph.node), np.uint64(0)
    for k in range(start[index], start[index + 1]):
        other = graph.node[items[k]]
        if other.state == _OPEN:
            signature |= np.uint64(1) << (
                np.uint64(items[k]) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(58)
            )
            if other.degree < least:
                rarest, least = items[k], other.degree
    graph.node[index].signature = signature
    graph.tally[0].work += start[index + 1] - start[index] + 10
    return rarest


@inner
def _examine(graph: _Graph, index: int) -> None:
    """Any node that has all its neighbours has the rarest one, so only that one's neighbours are tried."""
    start, items = graph.neighbours.start, graph.neighbours.items
    rarest, is_column = _rarest_neighbour(graph, index), index < len(graph.cost)
    degree, signature = graph.node[index].degree, graph.node[index].signature
    if rarest < 0:
        _close(graph, index, _GONE)
        return
    is_only = degree == 1 and not is_column
    is_barren = graph.tally[0].work > graph.tally[0].found_at + _BARREN
    if is_barren and not is_only and graph.node[rarest].degree > _CHEAP and index % _SAMPLE:
        return
    for k in range(start[rarest], start[rarest + 1]):
        other = int64(items[k])
        record = graph.node[np.uint64(other)]
        if (record.degree >= degree) & (signature & ~record.signature == 0) and other != index:
            if is_column and graph.cost[other] > graph.cost[index]:
                continue
            if is_only or _is_within(graph, index, other):
                _close(graph, index if is_column else other, _GONE)
                if is_column:
                    graph.dominator[index] = other
                    break
    if is_only:
        _close(graph, index, _GONE)
        _close(graph, rarest, _TAKEN)
    graph.tally[0].work += start[rarest + 1] - start[rarest]


@kernel
def _reduce(graph: _Graph, work: int) -> bool:
    """Goes on for this much work, and tells whether it is done."""
    tally = graph.tally[0]
    last_work = tally.work + work
    while tally.signed < len(graph.node) and tally.work < last_work:
        _rarest_neighbour(graph, tally.signed)
        tally.signed, tally.found_at = tally.signed + 1, tally.work
    while tally.head < tally.tail and tally.work < last_work:
        index = graph.queue[tally.head % len(graph.queue)]
        tally.head += 1
        graph.node[index].queued = 0
        if graph.node[index].state == _OPEN:
            _examine(graph, index)
    return tally.head == tally.tail
