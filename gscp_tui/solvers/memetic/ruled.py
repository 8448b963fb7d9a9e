"""`memetic` for an instance with rules: the same islands on other kernels."""

from gscp_tui.solvers.memetic.solver import Memetic
from gscp_tui.solvers.reduction import Reduction
from gscp_tui.solvers.rules.formulation import RuledFormulation, warm_up_rules
from gscp_tui.solvers.settings import Settings


class RuledMemetic(Memetic):
    VARIANT = "memetic-rules"

    @classmethod
    def create(cls, reduction: Reduction, settings: Settings) -> "RuledMemetic":
        return cls(RuledFormulation(reduction), settings)

    @classmethod
    def compile(cls) -> None:
        warm_up_rules()
