"""The Boolean model as MPS or LP text, for other solvers.

Names are those of ``model/boolean.py`` with their indices: ``x_J_I`` gives resource J to group I,
``need_I_K`` covers skill K of group I, and ``once_J`` limits the groups of resource J. All count from 1, and
comments at the top give the names.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from gscp_tui.model.boolean import Family, boolean_model
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import shortened
from gscp_tui.model.times import exact_hours

_NOTHING = "nothing"
"""A variable that costs and covers nothing. It keeps a model, or an LP row, from being empty."""
_LEGEND = {
    "skip": "skip_I = 1 leaves group I empty",
    "y": "y_J_I_K = 1 gives resource J a place of need_I_K",
    "role": "role_J_I keeps resource J to one place in group I",
    "placed": "placed_J puts resource J in some group",
    "pin": "pin_J puts resource J in its pinned group",
    "least": "least_I is the min_size of group I",
    "most": "most_I is the max_size of group I, or 0 if it is skipped",
    "open": "open_J_I keeps resource J out of group I if that is skipped",
    "apart": "apart_L_I lets at most one resource of list L into group I",
    "together": "together_J_I puts resource J in group I exactly if its companions are",
    "short": "short_I_K counts the empty places of need_I_K",
    "hire": "hire_J = 1 hires resource J",
    "over": "over_J is resource J's time above its target_hours, in steps of {step} hours",
    "under": "under_J is resource J's time below its target_hours, in steps of {step} hours",
    "max": "max_I_K is the max of need_I_K",
    "total": "total_I_K is the total of need_I_K, scaled to whole numbers",
    "busy": "busy_J_N lets resource J into at most one of some groups that overlap, and only if it is hired",
    "daily": "daily_J_N is the max_daily_hours of resource J on one day, scaled to whole numbers",
    "max_hours": "max_hours_J is that limit of resource J, scaled to whole numbers",
    "min_hours": "min_hours_J is that limit of resource J, scaled to whole numbers",
    "target": "target_J ties over_J and under_J to the hours of resource J",
}
_OF_NEEDS = ("need", "y", "short", "max", "total")
"""The kinds whose last index is a need."""


class _Named:
    """The model with a name for each variable and row."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.model = instance, boolean_model(instance)
        model, seen = self.model, Counter[str]()
        self._needs = []
        for i, s in zip(instance.need_groups.tolist(), instance.needs.items.tolist(), strict=True):
            seen[name := f"{i + 1}_{s + 1}"] += 1  # a skill can be needed at several levels
            self._needs.append(name if seen[name] == 1 else f"{name}_{seen[name]}")
        self.variables = [name for family in model.variables.values() for name in self._names(family)]
        self.rows = [name for family in model.rows for name in self._names(family)]
        self.senses = np.select([model.lower == model.upper, model.upper == np.inf], ["E", "G"], "L").tolist()
        self.sides = np.where(model.upper == np.inf, model.lower, model.upper).astype(np.int64).tolist()
        self.costs = [repr(cost).removesuffix(".0") for cost in model.cost.tolist()]
        self.ceilings = dict(zip(self.variables, model.ceiling.astype(np.int64).tolist(), strict=True))

    def _names(self, family: Family) -> list[str]:
        parts: list[Iterable[object]] = [(each + 1).tolist() for each in family.indices]
        if family.kind in _OF_NEEDS:
            parts[-1] = map(self._needs.__getitem__, family.indices[-1].tolist())
        pattern = family.kind + "_{}" * len(parts)
        return [pattern.format(*indices) for indices in zip(*parts, strict=True)]

    def columns(self) -> Iterator[tuple[str, str, Iterator[tuple[int, int]]]]:
        """The name, the cost, and the rows and coefficients of each variable."""
        entries = zip(self.model.entries.items.tolist(), self.model.values.astype(int).tolist(), strict=True)
        lengths = self.model.entries.lengths().tolist()
        for name, cost, length in zip(self.variables, self.costs, lengths, strict=True):
            yield name, cost, islice(entries, length)

    def legend(self, sign: str) -> Iterator[str]:
        yield f"{sign} x_J_I = 1 gives resource J to group I; need_I_K is group I's need of skill K\n"
        instance = self.instance
        for family in (*self.model.variables.values(), *self.model.rows):
            if family.kind in _LEGEND and len(family.indices[0]):
                yield f"{sign} {_LEGEND[family.kind].format(step=exact_hours(instance.hour_step))}\n"
        for kind, names in (
            ("group", instance.groups),
            ("skill", instance.skills),
            ("resource", instance.resources),
        ):
            for k, name in enumerate(names, 1):
                if name != str(k):
                    yield f"{sign} {kind} {k}: {shortened(json.dumps(name), 200)}\n"


def mps_lines(instance: Instance) -> Iterator[str]:
    """Free-format MPS."""
    named = _Named(instance)
    rows = named.rows
    yield from named.legend("*")
    yield "NAME gscp\nROWS\n N  cost\n"
    yield from (f" {sense}  {row}\n" for row, sense in zip(rows, named.senses, strict=True))
    yield "COLUMNS\n    MARKER  'MARKER'  'INTORG'\n"
    for name, cost, entries in named.columns():
        yield f"    {name}  cost  {cost}\n" + "".join(f"    {name}  {rows[k]}  {a}\n" for k, a in entries)
    if not named.variables:
        yield f"    {_NOTHING}  cost  0\n"
    yield "    MARKER  'MARKER'  'INTEND'\nRHS\n"
    yield from (f"    rhs  {row}  {side}\n" for row, side in zip(rows, named.sides, strict=True) if side)
    yield "BOUNDS\n"
    yield from (f" UP bound  {name}  {most}\n" for name, most in (named.ceilings or {_NOTHING: 1}).items())
    yield "ENDATA\n"


def lp_lines(instance: Instance) -> Iterator[str]:
    """CPLEX's LP format."""
    named = _Named(instance)
    terms: list[list[str]] = [[] for _ in named.rows]
    costs = {}
    for name, cost, entries in named.columns():
        costs[name] = cost
        for k, a in entries:
            terms[k].append(("- " if a < 0 else "+ ") + (name if abs(a) == 1 else f"{abs(a)} {name}"))
    if not costs or not all(terms):
        costs[_NOTHING] = "0"
    yield from named.legend("\\")
    yield "Minimize\n cost: " + _wrapped((f"{cost} {name}" for name, cost in costs.items()), " + ")
    yield "\nSubject To\n"
    for row, row_terms, sense, side in zip(named.rows, terms, named.senses, named.sides, strict=True):
        total = _wrapped(row_terms, " ").removeprefix("+ ") or f"0 {_NOTHING}"
        yield f" {row}: {total} {_RELATIONS[sense]} {side}\n"
    general = {name: most for name, most in named.ceilings.items() if most != 1}
    if general:
        yield "Bounds\n"
        yield from (f" 0 <= {name} <= {most}\n" for name, most in general.items())
        yield f"General\n {_wrapped(general, ' ')}\n"
    if binary := [name for name in costs if name not in general]:
        yield f"Binary\n {_wrapped(binary, ' ')}\n"
    yield "End\n"


_RELATIONS = {"G": ">=", "L": "<=", "E": "="}


def _wrapped(terms: Iterable[str], joint: str) -> str:
    """A few terms a line, because some readers limit its length."""
    rest = iter(terms)
    return f"\n {joint}".join(iter(lambda: joint.join(islice(rest, 5)), ""))
