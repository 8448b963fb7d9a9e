"""The paper's Boolean model as MPS or LP text, for other solvers.

``x_J_I`` gives resource J to group I, ``need_I_K`` covers skill K of group I, and ``once_J`` keeps resource
J to one group, or to its pin. All count from 1, and comments at the top give the names.
"""

import json
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from gscp_tui.model.instance import Instance
from gscp_tui.model.limits import check_size
from gscp_tui.model.text import shortened

_NOTHING = "nothing"
"""A variable that costs and covers nothing. It keeps a model, or an LP row, from being empty."""


class _Model:
    """Forbidden pairs have no variable."""

    def __init__(self, instance: Instance) -> None:
        check_size(values=instance.n * instance.m)
        self.instance = instance
        self.needs = [
            {s: f"need_{i + 1}_{s + 1}" for s in instance.needs.row(i).tolist()} for i in range(instance.m)
        ]
        self.once = {
            j: (f"once_{j + 1}", bool(pin))
            for j, pin in enumerate(instance.pins.tolist())
            if pin or instance.m > 1
        }

    def variables(self) -> Iterator[tuple[str, str, list[str]]]:
        """The name, the cost, and the rows of each."""
        instance = self.instance
        for j, pin in enumerate(instance.pins.tolist()):
            has = instance.has.row(j).tolist()
            once = [self.once[j][0]] if j in self.once else []
            for i, cost in enumerate(np.broadcast_to(instance.costs.row(j), instance.m).tolist()):
                if cost < np.inf and pin in (0, i + 1):
                    rows = [self.needs[i][s] for s in has if s in self.needs[i]]
                    yield f"x_{j + 1}_{i + 1}", repr(cost).removesuffix(".0"), rows + once

    def senses(self) -> dict[str, str]:
        """Each row is at least (G), at most (L) or exactly (E) 1."""
        senses = {row: "G" for rows in self.needs for row in rows.values()}
        return senses | {row: "E" if pinned else "L" for row, pinned in self.once.values()}

    def legend(self, sign: str) -> Iterator[str]:
        yield f"{sign} x_J_I = 1 gives resource J to group I; need_I_K is group I's need of skill K\n"
        instance = self.instance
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
    model = _Model(instance)
    senses, names = model.senses(), []
    yield from model.legend("*")
    yield "NAME gscp\nROWS\n N  cost\n"
    yield from (f" {sense}  {row}\n" for row, sense in senses.items())
    yield "COLUMNS\n    MARKER  'MARKER'  'INTORG'\n"
    for name, cost, rows in model.variables():
        names.append(name)
        yield f"    {name}  cost  {cost}\n" + "".join(f"    {name}  {row}  1\n" for row in rows)
    if not names:
        names.append(_NOTHING)
        yield f"    {_NOTHING}  cost  0\n"
    yield "    MARKER  'MARKER'  'INTEND'\nRHS\n"
    yield from (f"    rhs  {row}  1\n" for row in senses)
    yield "BOUNDS\n"
    yield from (f" UP bound  {name}  1\n" for name in names)
    yield "ENDATA\n"


def lp_lines(instance: Instance) -> Iterator[str]:
    """CPLEX's LP format."""
    model = _Model(instance)
    senses = model.senses()
    terms: dict[str, list[str]] = {row: [] for row in senses}
    costs = {}
    for name, cost, rows in model.variables():
        costs[name] = cost
        for row in rows:
            terms[row].append(name)
    if not costs or not all(terms.values()):
        costs[_NOTHING] = "0"
    yield from model.legend("\\")
    yield "Minimize\n cost: " + _wrapped((f"{cost} {name}" for name, cost in costs.items()), " + ")
    yield "\nSubject To\n"
    for row, names in terms.items():
        relation = {"G": ">=", "L": "<=", "E": "="}[senses[row]]
        yield f" {row}: {_wrapped(names, ' + ') or f'0 {_NOTHING}'} {relation} 1\n"
    yield f"Binary\n {_wrapped(costs, ' ')}\nEnd\n"


def _wrapped(terms: Iterable[str], joint: str) -> str:
    """A few terms a line, because some readers limit its length."""
    rest = iter(terms)
    return f"\n {joint}".join(iter(lambda: joint.join(islice(rest, 5)), ""))
