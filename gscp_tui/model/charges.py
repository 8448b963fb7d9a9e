"""What a plan costs beyond its pairs and its skipped groups."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gscp_tui.model.times import HOUR

if TYPE_CHECKING:
    from gscp_tui.model.instance import Instance


class Charges(NamedTuple):
    """Either the rate of each, or how many of each a plan has. Hours count in ``instance.hour_step``."""

    penalties: np.ndarray
    """For each need, its empty places. A need without a penalty has a rate of 0."""
    hires: np.ndarray
    overtime: np.ndarray
    undertime: np.ndarray
    """These three are for each resource."""

    @classmethod
    def rates(cls, instance: "Instance") -> "Charges":
        steps = HOUR // instance.hour_step
        penalties = np.where(instance.is_soft, instance.penalties, 0.0)
        return cls(
            penalties, instance.hire_cost, instance.overtime_cost / steps, instance.undertime_cost / steps
        )

    @classmethod
    def highest(cls, instance: "Instance") -> "Charges":
        """The most of each that a plan can have."""
        worked = np.minimum(instance.max_hours, instance.hours.sum())
        over, under = (worked - instance.target_hours).clip(0), instance.target_hours
        places, step = instance.counts * instance.is_soft, instance.hour_step
        return cls(places, np.ones(instance.n, np.int64), over // step, under // step)

    def flat(self) -> np.ndarray:
        return np.concatenate(self)

    def refilled(self, values: np.ndarray) -> "Charges":
        """The inverse of ``flat``."""
        return Charges(*np.split(values, np.cumsum([len(each) for each in self[:-1]])))

    def times(self, other: "Charges") -> float:
        return float((self.flat() * other.flat()).sum())

    def as_rules(self, instance: "Instance") -> dict[str, np.ndarray]:
        """The fields of ``Rules`` that give these rates."""
        steps = HOUR // instance.hour_step
        return {
            "penalties": np.where(instance.is_soft, self.penalties, np.inf),
            "hire_cost": self.hires,
            "overtime_cost": self.overtime * steps,
            "undertime_cost": self.undertime * steps,
        }
