"""Breeds the islands on a Dask cluster.

An island depends on the others only when a migrant reaches it. Until then workers breed it ahead, leg by
leg. The solver then admits their children generation by generation, as it would its own, so its islands,
history and checkpoints are those of one machine. A leg is a pure function: a lost one is simply done again.
"""

import hashlib
import pickle
import queue
from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gscp_tui.dask_session import Session
from gscp_tui.errors import InputError
from gscp_tui.solvers.base import clock
from gscp_tui.solvers.events import Event, Note
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.memetic.island import Individual, Island
from gscp_tui.solvers.memetic.legs import Bred, Leg

LEG_SECONDS = 0.5
"""Dask spends some milliseconds on each. Longer legs spare it, and make the curve move in jerks."""
_MOST_AHEAD = 120
"""Generations that an island may be ahead of the slowest. A stop loses them."""
_ATTEMPTS = 3
_RUN_LEG = "gscp_tui.solvers.memetic.legs:run_leg"


class _Reply(NamedTuple):
    number: int
    worker: str
    packed: bytes


@dataclass
class _Lane:
    """One island's generations that are bred, or being bred, but not yet admitted."""

    children: deque[Individual | None] = field(default_factory=deque)
    island: Island | None = None
    """As it is after those children."""
    busy: bool = False


class _Legs(Session[_Reply]):
    def __init__(self, address: str, guide: bytes) -> None:
        self._guide = guide
        super().__init__(address)

    def send(self, number: int, worker: str, leg: bytes) -> None:
        self._loop.call_soon_threadsafe(lambda: self._begin(self._run(number, worker, leg)))

    async def _run(self, number: int, worker: str, leg: bytes) -> None:
        """If the worker dies, Dask hands the leg to another."""
        from distributed import KilledWorker

        guide, deaths = None, 0
        while deaths < _ATTEMPTS:
            future = self._submit(_RUN_LEG, leg, guide, workers=[worker], allow_other_workers=True)
            try:
                if (packed := await self._result(future)) is not None:
                    return self.replies.put(_Reply(number, worker, packed))
                guide = self._guide
            except KilledWorker:
                deaths += 1
        raise InputError(f"every worker that tried island {number + 1} died", place=self._address)


class Cluster:
    """The solver's side, which never waits for Dask beyond a deadline."""

    def __init__(
        self,
        address: str,
        variant: str,
        guide: Guide,
        seed: int,
        count: int,
        next_migrant: Callable[[int, int], int],
    ) -> None:
        """``next_migrant(number, step)`` is the next step at which a migrant reaches an island."""
        packed = pickle.dumps(guide)
        self._common = variant, hashlib.sha256(packed).hexdigest(), seed
        self._next_migrant = next_migrant
        self._lanes = [_Lane() for _ in range(count)]
        self._load: Counter[str] = Counter()
        self._threads: int | None = None
        self._session = _Legs(address, packed)

    def children(
        self, islands: Sequence[Island], step: int, last_step: int, deadline: float
    ) -> list[Individual | None] | None:
        """Those of the generation after ``step``; None if they have not all come by the deadline."""
        while True:
            self._receive(0.0)
            self._send(islands, step, min(last_step, step + _MOST_AHEAD))
            if clock() >= deadline:
                return None
            if all(lane.children for lane in self._lanes):
                return [lane.children.popleft() for lane in self._lanes]
            self._receive(min(max(deadline - clock(), 0.0), 0.05))

    def take_notes(self) -> list[Note]:
        """Tells of a change in the number of workers."""
        threads = sum(self._session.fit_workers().values())
        if not self._session.connected or threads == self._threads:
            return []
        self._threads = threads
        return [Note(Event.CLUSTER, threads) if threads else Note(Event.NO_WORKER)]

    def close(self) -> None:
        self._session.close()

    def _receive(self, seconds: float) -> None:
        while True:
            try:
                reply = self._session.replies.get(timeout=seconds)
            except queue.Empty:
                return
            if isinstance(reply, Exception):
                raise reply
            bred: Bred = pickle.loads(reply.packed)
            lane, seconds = self._lanes[reply.number], 0.0
            lane.children.extend(bred.children)
            lane.island, lane.busy = bred.island, False
            self._load[reply.worker] -= 1

    def _send(self, islands: Sequence[Island], step: int, last_step: int) -> None:
        """Gives each free thread the island that is furthest behind."""
        workers = self._session.fit_workers()
        free = [worker for worker, threads in workers.items() for _ in range(threads - self._load[worker])]
        if not free:
            return
        waiting = sorted(
            (len(lane.children), number) for number, lane in enumerate(self._lanes) if not lane.busy
        )
        for ahead, number in waiting:
            lane, last = self._lanes[number], min(last_step, self._next_migrant(number, step))
            if free and step + ahead < last:
                island = lane.island if ahead and lane.island else islands[number]
                leg = Leg(*self._common, number, island, step + ahead, last, LEG_SECONDS)
                self._session.send(number, worker := free.pop(), pickle.dumps(leg))
                self._load[worker] += 1
                lane.busy = True
