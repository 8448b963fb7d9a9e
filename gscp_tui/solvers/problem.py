"""An instance as the solvers see it: pins settled, and costs as whole numbers of one unit."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import MAX_TOTAL, Instance
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.verify import plain_number, total_cost
from gscp_tui.solvers.levels import levels_as_skills

ROUNDED_TOLERANCE = 1e-9
"""Costs with too many digits to add exactly (such as 1/3) are proven optimal to this relative gap."""


class Problem(NamedTuple):
    """Resources and groups keep their indices. A need is a position in ``needs.items``.

    A pinned resource has no skills and every pair forbidden here, and the needs that it covers are gone.
    """

    has: Ragged
    """Each resource's skills."""
    holders: Ragged
    """Each skill's resources, ascending."""
    needs: Ragged
    """Each group's needed skills."""
    costs: Costs
    """Whole numbers."""
    slack: float
    """As ``Units.slack``."""

    def cost_of(self, assignment: Assignment) -> float:
        return float(self.costs.at(assignment.resources, assignment.groups).sum())

    @property
    def largest_teams(self) -> np.ndarray:
        """As ``Instance.largest_teams``."""
        return self.needs.lengths()


@dataclass(frozen=True)
class Units:
    """Converts a problem's costs back to the instance's."""

    step: Decimal
    """What one unit is worth."""
    pinned: Decimal
    """What the pinned resources cost."""
    error: Decimal
    """The most by which rounding can have changed a cover's cost."""

    @property
    def slack(self) -> float:
        """The share of a cover's cost that a proof may leave open: 0 unless the costs were rounded."""
        return ROUNDED_TOLERANCE / 10 if self.error else 0.0

    def values(self, units: np.ndarray) -> np.ndarray:
        return units * float(self.step) + float(self.pinned)

    def value(self, units: float) -> float:
        return plain_number(Decimal(units) * self.step + self.pinned)

    def bound(self, units: float) -> float:
        """The lower bound on the instance that a bound on the problem gives."""
        return plain_number(max(math.ceil(units) * self.step - self.error, Decimal(0)) + self.pinned)


def prepare(instance: Instance, headroom: int = 1) -> tuple[Problem, Units]:
    """The unit is large enough that ``headroom`` times the dearest cover still adds exactly."""
    (has, needs, skills), costs = levels_as_skills(instance), instance.costs
    pinned_cost = Decimal(0)
    if instance.pins.any():
        pinned_cost = Decimal(repr(total_cost(instance, instance.pinned)))
        width = np.int64(skills)
        pin = instance.pins[has.owners()]
        needs = needs.keep(~np.isin((needs.owners() + 1) * width + needs.items, pin * width + has.items))
        has = has.keep(pin == 0)
        costs = costs._replace(items=np.where(instance.pins.repeat(costs.lengths()), np.inf, costs.items))
    whole, step, error = whole_costs(costs.items, instance.dearest_cover * headroom)
    units = Units(step, pinned_cost, error * instance.largest_cover)
    problem = Problem(
        has=has,
        holders=has.transposed(skills),
        needs=needs,
        costs=costs._replace(items=whole),
        slack=units.slack,
    )
    return problem, units


def whole_costs(costs: np.ndarray, dearest_cover: float) -> tuple[np.ndarray, Decimal, Decimal]:
    """The costs in their largest common step, that step, and the largest rounding error of one cost."""
    allowed = costs < np.inf
    finite = costs if allowed.all() else costs[allowed]
    most_places = (
        min(300, math.floor(math.log10(MAX_TOTAL) - math.log10(dearest_cover))) if dearest_cover else 0
    )
    places = min(0, most_places)
    for sample in (finite[:64], finite) if len(finite) > 64 else (finite,):  # the first few usually settle it
        scaled, error = _rounded(sample, places)
        while error and places < most_places:
            places += 1
            scaled, error = _rounded(sample, places)
    divisor = math.gcd(*map(int, scaled[:64].tolist()))
    if divisor != 1:
        divisor = int(np.gcd.reduce(scaled.astype(np.int64), initial=0)) or 1
        scaled /= divisor
    whole = scaled
    if finite is not costs:
        whole = np.full(len(costs), np.inf)
        whole[allowed] = scaled
    return whole, Decimal(divisor).scaleb(-places), Decimal(error)


def _rounded(costs: np.ndarray, places: int) -> tuple[np.ndarray, float]:
    """The costs in units of that decimal place, and the largest change that this makes to one."""
    scaled = np.rint(costs * 10.0**places if places else costs)
    back = scaled / 10.0**places if places else scaled
    return scaled, 0.0 if (back == costs).all() else float(np.abs(back - costs).max())
