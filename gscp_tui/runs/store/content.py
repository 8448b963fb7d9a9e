"""A digest of what an instance says, whatever it is called and however its file lays it out.

Runs store it, so it must give the same digest in every release.
"""

import hashlib
import json

import numpy as np

from gscp_tui.model.costs import Costs
from gscp_tui.model.instance import Instance
from gscp_tui.model.ragged import Ragged

_OF_ROWS = (
    "min_size max_size one_role skip_cost max_groups required start end dated hours rest min_hours max_hours "
    "max_daily_hours hourly_cost hire_cost target_hours overtime_cost undertime_cost units"
)
_NEWER_TERMS = ("everyone", "most", "totals", "penalties")
_COSTS_AT_ONCE = 1 << 16
"""So many stay in the processor's cache."""


def content_digest(instance: Instance) -> str:
    """Covers the names and order of resources and groups, skills, needs, costs, pins and every rule.

    The order of skills, needs and absences, skills that nobody has or needs, and the layout of costs do not
    count.
    """
    has, needs, rules = instance.has, instance.needs, instance.rules
    also = np.zeros(0, np.int64) if rules.also is None else rules.also.items[:, 0].astype(np.int64)
    used = sum(np.bincount(each, minlength=len(instance.skills)) for each in (has.items, needs.items, also))
    skills = sorted(np.flatnonzero(used).tolist(), key=instance.skills.__getitem__)
    rank = np.zeros(len(instance.skills))
    rank[skills] = np.arange(len(skills))
    keys = _mixed(rank)
    terms = _mixed(instance.counts, _mixed(instance.need_levels, keys[needs.items]))
    if any(getattr(rules, name) is not None for name in _NEWER_TERMS):
        for name in _NEWER_TERMS:
            terms = _mixed(instance.stated(name), terms)
    if rules.also is not None:
        terms = _mixed(0.0, terms + _sums(rules.also.start, _mixed(rules.also.items[:, 1], keys[also])))
    parts = {
        "has": _sums(has.start, _mixed(1.0 if rules.levels is None else rules.levels, keys[has.items])),
        "needs": _sums(needs.start, terms),
        "costs": _cost_sums(instance.costs, instance.m),
        "pins": _mixed(instance.pins),
    }
    parts |= {name: _mixed(value) for name in _OF_ROWS.split() if (value := getattr(rules, name)) is not None}
    if rules.away is not None:
        parts["away"] = _sums(
            rules.away.start, _mixed(rules.away.items[:, 1], _mixed(rules.away.items[:, 0]))
        )
    for name, lists in (("apart", rules.apart), ("together", rules.together)):
        if lists is not None:
            parts[name] = np.unique(_sums(lists.start, _mixed(lists.items)))
    names = [instance.resources, instance.groups, [instance.skills[s] for s in skills]]
    digest = hashlib.sha256(json.dumps([names, {name: len(part) for name, part in parts.items()}]).encode())
    for part in parts.values():
        digest.update(part.astype("<u8").tobytes())
    return digest.hexdigest()[:32]


def _mixed(values: np.ndarray | float, salt: np.ndarray | int = 0) -> np.ndarray:
    """64 bits for each number, by SplitMix64's finalizer."""
    z = (np.atleast_1d(values) + 0.0).view(np.uint64) + np.asarray(salt, np.uint64)
    z += np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        z ^= z >> np.uint64(shift)
        z *= np.uint64(factor)
    return z ^ (z >> np.uint64(31))


def _sums(start: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Of each row, modulo 2**64."""
    running = np.zeros(len(values) + 1, np.uint64)
    values.cumsum(out=running[1:])
    return running[start[1:]] - running[start[:-1]]


def _cost_sums(costs: Costs, m: int) -> np.ndarray:
    """For each resource, the sum over all groups of a weight times the mixed cost, in any layout."""
    weights, lengths = _mixed(np.arange(m)) | np.uint64(1), costs.lengths()
    first = _mixed(costs.items[costs.start[:-1]])
    sums = first * weights.sum()
    step = max(1, _COSTS_AT_ONCE // int(lengths.max(initial=1)))
    varied = np.flatnonzero(lengths > 1)
    for low in range(0, len(varied), step):
        rows = varied[low : low + step]
        start, at = Ragged(costs.start, costs.items).positions(rows)
        groups = costs.groups[at] if costs.is_sparse else at - costs.start[rows].repeat(lengths[rows])
        changes = _mixed(costs.items[at]) - first[rows].repeat(lengths[rows])
        sums[rows] += _sums(start, changes * weights[groups])
    return sums
