"""An instance as the solvers of the paper's model see it."""

from gscp_tui.solvers.reduction import PlainReduction


def prepare(instance):
    reduction = PlainReduction(instance, False, None)
    return reduction.problem, reduction.units
