"""The largest instance that is accepted. Each limit is far above real use."""

from gscp_tui.errors import InputError

LIMITS = {
    "resources": 2_000_000,
    "groups": 100_000,
    "skills": 2_000_000,
    "pairs": 1_000_000_000,  # those that are allowed
    "variables": 25_000_000,  # of the Boolean model
    "values": 25_000_000,  # costs, skills and needs written out in a file
    "overlaps": 60_000_000,  # each pair counts once for each set of overlapping groups that it is in
    "rows": 2_000_000,  # of one table
    "cells": 12_000_000,  # of one table
}


def check_size(**counts: float) -> None:
    """Refuses counts past their limits: ``check_size(resources=n, groups=m)``.

    With both of those, every pair counts unless ``pairs`` says how many are allowed.
    """
    if "resources" in counts and "groups" in counts:
        counts.setdefault("pairs", counts["resources"] * counts["groups"])
    for what, count in counts.items():
        if count > LIMITS[what]:
            raise InputError(f"{count:,.0f} {what} are past the limit of {LIMITS[what]:,}")
