"""The generator's settings for the needs of ``gscp/3``, and their random draws."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gscp_tui.model.assignment import Assignment
from gscp_tui.model.coverage import levels_for_totals, needs_met
from gscp_tui.model.edits import with_rules
from gscp_tui.model.generator.planting import taught
from gscp_tui.model.generator.random_times import mean_cost
from gscp_tui.model.generator.shares import some
from gscp_tui.model.instance import MAX_COST, Instance
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.ragged import Ragged
from gscp_tui.model.rules import ANY_SIZE, Rule
from gscp_tui.model.times import HOUR


def _share(name: str, meaning: str) -> Parameter:
    return Parameter(name, float, 0, f"Share of the needs that {meaning}.", high=1)


NEED_PARAMETERS: dict[Parameter, tuple[Rule, ...]] = {
    _share("soft_needs", "have a penalty"): (Rule.PENALTY,),
    _share("all_needs", "every member must meet"): (Rule.ALL, Rule.COUNT),
    _share("also_needs", "ask for a second skill too"): (Rule.ALSO,),
    _share("total_needs", "ask for a total of levels"): (Rule.TOTAL, Rule.COUNT),
    _share("max_needs", "have their count as a max too"): (Rule.MAX,),
}
"""Each, with the rules that it draws."""


def with_terms(
    instance: Instance, chosen: Mapping[str, Any], cover: Assignment, rng: np.random.Generator
) -> Instance:
    """``"all"``, ``also``, ``total`` and ``max``. The cover's members are taught what the first two ask for,
    and the others give way to it."""
    everyone, also, summed, capped = (
        some(rng, instance.p, chosen[f"{term}_needs"]) for term in ("all", "also", "total", "max")
    )
    counts, summed, capped = instance.counts, summed & ~everyone, capped & ~everyone
    if everyone.any():
        instance = _for_everyone(instance, everyone, cover)
    if also.any() and len(instance.skills) > 1:
        instance = _with_second_skills(instance, also, cover, rng)
    if summed.any():
        totals = rng.integers(1, 2 * chosen["max_level"] * counts, endpoint=True) * HOUR * summed
        instance = with_rules(instance, {"totals": totals, "counts": instance.counts * ~summed})
        if len(cover):
            reached = levels_for_totals(instance, cover)
            instance = with_rules(instance, {"totals": np.minimum(totals, reached)})
    if capped.any():
        meeting = np.bincount(needs_met(instance, cover.resources, cover.groups).items, minlength=instance.p)
        instance = with_rules(instance, {"most": np.where(capped, np.maximum(counts, meeting), ANY_SIZE)})
    return instance


def _for_everyone(instance: Instance, everyone: np.ndarray, cover: Assignment) -> Instance:
    asked = Ragged(instance.needs.start, np.arange(instance.p)).keep(everyone).take(cover.groups)
    skills, levels = instance.needs.items[asked.items], instance.need_levels[asked.items]
    instance = taught(instance, cover.resources[asked.owners()], skills, levels)
    return with_rules(instance, {"everyone": everyone, "counts": instance.counts * ~everyone})


def _with_second_skills(
    instance: Instance, also: np.ndarray, cover: Assignment, rng: np.random.Generator
) -> Instance:
    second = (instance.needs.items + rng.integers(1, len(instance.skills), instance.p)) % len(instance.skills)
    met = needs_met(instance, cover.resources, cover.groups)
    met = met.keep(also[met.items])
    instance = taught(instance, cover.resources[met.owners()], second[met.items], np.zeros(len(met.items)))
    rows = np.stack([second[also], np.zeros(also.sum())], axis=1)
    return with_rules(instance, {"also": Ragged.from_lengths(also.astype(np.int64), rows)})


def with_penalties(instance: Instance, share: float, rng: np.random.Generator) -> Instance:
    """From a tenth of the mean cost to twice that cost, so that some places are filled and some are not.

    A need with ``"all"``, a ``max`` or a ``total`` cannot have one.
    """
    if not share:
        return instance
    costs = np.ceil(mean_cost(instance) * rng.uniform(0.1, 2, instance.p)).clip(max=MAX_COST)
    soft = some(rng, instance.p, share) & (instance.counts > 0) & (instance.most == ANY_SIZE)
    return with_rules(instance, {"penalties": np.where(soft, costs, np.inf)})
