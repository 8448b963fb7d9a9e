"""An instance as the solvers see it."""

from dataclasses import replace

from gscp_tui.solvers.auto.solver import Auto
from gscp_tui.solvers.presolve.steps import pairs_of
from gscp_tui.solvers.reduction import PlainReduction, RuledReduction


def prepare(instance):
    reduction = PlainReduction(instance, False, None)
    return reduction.problem, reduction.units


def plain_pairs(instance):
    return pairs_of(PlainReduction(instance, False, None))[0]


def ruled_pairs(instance, partial=False):
    """Idle rules stay. None if the pins alone break a rule."""
    return pairs_of(RuledReduction(instance, partial))[0]


def change_strategy(monkeypatch, without=(), **changes):
    """`auto` leaves out those tasks. Each keyword names a group of parameters, and gives new values for
    it."""
    strategy = Auto.strategy.without(*without)
    changed = {
        name: replace(getattr(strategy.parameters, name), **values) for name, values in changes.items()
    }
    monkeypatch.setattr(
        Auto, "strategy", replace(strategy, parameters=replace(strategy.parameters, **changed))
    )
