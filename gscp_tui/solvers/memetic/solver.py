"""`memetic` as a solver: the island model, with islands bred on several threads or on a cluster.

A child depends only on the seed, the generation, its island and the prices, and the prices only on the
problem. So neither where islands are bred, nor where slices end, nor a restore changes a run.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from gscp_tui.dask_session import require_dask
from gscp_tui.model.assignment import Assignment, pair_keys
from gscp_tui.model.ragged import Ragged
from gscp_tui.solvers.base import Solver, State, clock
from gscp_tui.solvers.census import Census
from gscp_tui.solvers.events import End, Ending, Event, Note
from gscp_tui.solvers.history import blank_rows, next_kept_step
from gscp_tui.solvers.local.guide import Guide
from gscp_tui.solvers.memetic.census import census_of
from gscp_tui.solvers.memetic.cluster import Cluster
from gscp_tui.solvers.memetic.guide import best_guide_by, first_cover, set_prices
from gscp_tui.solvers.memetic.island import Individual, Island, distance
from gscp_tui.solvers.memetic.migration import destination, next_migrant
from gscp_tui.solvers.memetic.offspring import Threads
from gscp_tui.solvers.pairs import Pairs
from gscp_tui.solvers.presolve.steps import presolve, require_room
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.settings import Settings
from gscp_tui.solvers.warm_up import warm_up_rules, warm_up_searches

_SUMMARY = {
    "best": "best_fitness",
    "mean": "mean_fitness",
    "worst": "worst_fitness",
    "feasible": "feasible_share",
    "diversity": "diversity",
}
"""The name in the statistics of each column of the history."""


class Memetic(Solver):
    def __init__(self, reduction: Reduction, settings: Settings) -> None:
        super().__init__(settings)
        require_room(reduction)
        self._reduction = reduction
        size = settings["population"]
        count = min(settings["islands"], size // 2)
        self._islands = [Island(size // count + (number < size % count)) for number in range(count)]
        self._cost = math.inf
        self._given: Assignment | None = None
        self._summary: dict[str, float] = {}
        self._fittest = Assignment.of()
        self._restored: State | None = None
        """A checkpoint's members, until there are pairs to express them in."""
        self._guide: Guide | None = None
        self._preparing = self._prepare()
        self._migrations = [0] * count
        self._threads = Threads(settings["seed"], settings["jobs"])
        self._cluster: Cluster | None = None
        if settings["scheduler"]:
            require_dask()

    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "Memetic":
        return cls(reduction, settings)

    @classmethod
    def compile(cls) -> None:
        warm_up_searches()

    @classmethod
    def compile_rules(cls, with_time: bool) -> None:
        warm_up_rules(with_time)

    def advance(self, deadline: float, last_step: int) -> np.ndarray:
        deadline = max(deadline, clock() + 1e-3)
        for _ in self._preparing:
            if self.found is not None or clock() >= deadline:
                break
        if self._guide is None or self.found is not None:
            return blank_rows(0) if self.found is None else self._row()
        rows, last_step = (
            [blank_rows(0)],
            min(last_step, self.last_step_within_evaluations(len(self._islands))),
        )
        while self.steps < last_step and self.found is None and not self._proven:
            if (children := self._children(self._guide, last_step, deadline)) is None:
                break
            self._next_generation(self._guide, children)
            if self.found is not None or next_kept_step(self.steps - 1) == self.steps:
                rows.append(self._row())
        return np.concatenate(rows)

    @property
    def evaluations(self) -> int:
        """One for each child, which is also one local search."""
        return self.steps * len(self._islands)

    @property
    def _proven(self) -> bool:
        return self.bound is not None and self.bound >= self._cost

    def _prepare(self) -> Iterator[None]:
        """Finds a first cover, then the prices and the bound."""
        relaxation, cover, complete, bound = yield from presolve(self._reduction)
        if cover is not None:
            self._record(self._reduction.cost_of(cover), cover)
        if relaxation is None or bound > self._cost - 1:
            self.bound, self.ending = min(float(np.ceil(bound)), self._cost), Ending(End.NOTHING_LEFT)
            return
        pairs, seed = relaxation.pairs, self.settings["seed"]
        if (found := (yield from first_cover(relaxation, seed))) is not None:
            self._record(pairs.cost_of(found), pairs.assignment(found))
        yield
        for _ in set_prices(relaxation):
            if complete and relaxation.bound > min(self._cost - 1, pairs.offset + pairs.dearest):
                break
            yield
        guide, relaxed = yield from best_guide_by(relaxation)
        if complete:
            bound = math.inf if relaxed > pairs.offset + pairs.dearest else math.ceil(relaxed)
        self.bound = bound
        self._settle_members(pairs)
        if self.steps == 0:
            self.notes.append(Note(Event.PRICES_SET))
        if self._given is not None and pairs.is_cover(given := pairs.chosen_by(self._given)):
            self._islands[0].admit(Individual(pairs.cost_of(given), given))
        self._guide, self._given = guide, None

    def _children(self, guide: Guide, last_step: int, deadline: float) -> list[Individual | None] | None:
        if (address := self.settings["scheduler"]) is None:
            return self._threads.children(guide, self._islands, self.steps, deadline)
        count, variant = len(self._islands), self.settings.variant(self._reduction.original)
        self._cluster = self._cluster or Cluster(
            address, variant, guide, self.settings["seed"], count, partial(next_migrant, count)
        )
        self.notes += self._cluster.take_notes()
        return self._cluster.children(self._islands, self.steps, last_step, deadline)

    def _next_generation(self, guide: Guide, children: list[Individual | None]) -> None:
        """``legs.run_leg`` must do to an island what this does."""
        self.steps += 1
        for island, child in zip(self._islands, children, strict=True):
            if child is not None:
                island.admit(child)
                if child.cost < self._cost:
                    self._record(child.cost, guide.pairs.assignment(child.pairs))
        if to := destination(self.steps, len(self._islands)):
            for migrant in self._islands[to - 1].members[:1]:
                self._islands[to].admit(migrant)
                self._migrations[to] += 1
        self._summarise(guide)
        for number, island in enumerate(self._islands, 1):
            if island.age() and island.restarts.bit_count() == 1:
                self.notes.append(Note(Event.ISLAND_RESTART, number, island.restarts))

    def _record(self, cost: float, cover: Assignment) -> None:
        if cost < self._cost:
            self._cost, self.found, self.last_progress = cost, cover, self.steps

    def _members(self) -> list[Individual]:
        return [member for island in self._islands for member in island.members]

    def _summarise(self, guide: Guide) -> None:
        members = sorted(self._members(), key=lambda member: member.cost)
        self._summary = {}
        if members:
            self._fittest = guide.pairs.assignment(members[0].pairs)
            costs, sample = [member.cost for member in members], members[1 :: 1 + len(members) // 8]
            apart = sum(distance(members[0], other) for other in sample) / max(1, len(sample))
            values = (costs[0], sum(costs) / len(costs), costs[-1], 1.0, round(apart, 6))
            self._summary = dict(zip(_SUMMARY.values(), values, strict=True))

    def _row(self) -> np.ndarray:
        row = blank_rows(1)
        row["step"], row["bound"] = self.steps, self.bound if self.steps else None
        for column, name in _SUMMARY.items():
            row[column] = self._summary.get(name)
        return row

    def offer(self, cover: Assignment) -> None:
        self._given, self._cost = cover, self._reduction.cost_of(cover)

    def stats(self) -> dict[str, float]:
        restarts = sum(island.restarts for island in self._islands)
        count = self.evaluations
        return {"evaluations": count, "local_searches": count, "restarts": restarts, **self._summary}

    def census(self) -> Census | None:
        if self._guide is None:
            return None
        return census_of(self._islands, self._migrations, self._guide.pairs, self.steps)

    def describe_step(self) -> dict[str, Any]:
        members = self._members()
        if not (members and self._summary):
            return {}
        fittest = self._fittest
        return {
            "generation": self.steps,
            "assigned": sorted(np.column_stack([fittest.resources, fittest.groups]).tolist()),
            "open_needs": [],
            "assigned_cost": self._summary["best_fitness"],
            "spread_fitness": np.quantile(
                [member.cost for member in members], [0, 0.25, 0.5, 0.75, 1]
            ).tolist(),
            "population": len(members),
            "distinct": len({member.pairs.tobytes() for member in members}),
            **self._summary,
        }

    def save(self) -> State:
        """The last complete generation. Children in the making are made again."""
        members = self._members()
        state = {
            "islands": np.array([(len(each.members), each.idle, each.restarts) for each in self._islands]),
            "migrations": np.array(self._migrations),
            "costs": np.array([self._cost, *(member.cost for member in members)]),
            "summary": np.array(list(self._summary.values()), float),
            **self._fittest.to_arrays("fittest_pairs"),
            **({} if self._given is None else self._given.to_arrays("given_pairs")),
        }
        if self._restored is not None:
            return state | self._restored
        chosen = Ragged.of([member.pairs.tolist() for member in members], np.int64)
        named = self._guide.pairs.named(chosen.items) if self._guide else (chosen.items, chosen.items)
        return state | {"start": chosen.start, "members": np.stack(named)}

    def restore(self, state: State, best: Assignment | None) -> None:
        self._cost, *costs = state["costs"].tolist()
        self._migrations = state["migrations"].tolist() if "migrations" in state else self._migrations
        self._restored = {
            name: state[name] for name in ("start", "members" if "members" in state else "pairs")
        }
        named = Ragged(state["start"], pair_keys(*state["members"]) if "members" in state else state["pairs"])
        members = [Individual(cost, named.row(k)) for k, cost in enumerate(costs)]
        for island, (size, idle, restarts) in zip(self._islands, state["islands"].tolist(), strict=True):
            island.members, island.idle, island.restarts = members[:size], idle, restarts
            members = members[size:]
        self._summary = dict(zip(_SUMMARY.values(), state["summary"].tolist(), strict=False))
        self._fittest = Assignment.from_arrays(state, "fittest_pairs", genes="fittest") or Assignment.of()
        self._given = Assignment.from_arrays(state, "given_pairs", genes="given") or None

    def _settle_members(self, pairs: Pairs) -> None:
        """Turns a checkpoint's (resource, group) pairs into positions among the presolved ones.

        ``gscp-run/1`` stored the positions themselves. A member that is no cover of its stated cost among
        today's pairs is dropped, so that a change to presolve can never misread one.
        """
        if self._restored is None:
            return
        by_name, self._restored = "members" in self._restored, None
        for island in self._islands:
            stored, island.members = island.members, []
            for cost, chosen in stored:
                if by_name:
                    chosen = pairs.chosen_by(Assignment.of(chosen & 0xFFFFFFFF, chosen >> 32))
                    cost = min(cost, pairs.cost_of(chosen))  # a dominated column gives way to a cheaper one
                if (chosen < len(pairs)).all() and pairs.is_cover(chosen) and pairs.cost_of(chosen) == cost:
                    island.members.append(Individual(cost, chosen))
            island.members.sort(key=lambda member: member.cost)

    def suspend(self) -> None:
        self._threads.close()
        if self._cluster is not None:
            self._cluster.close()
            self._cluster = None
