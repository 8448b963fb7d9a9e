"""The rules that an option sets for every group or every resource."""

from dataclasses import replace
from typing import Any

import numpy as np

from gscp_tui.formats.options import ReadOptions
from gscp_tui.model.instance import Instance


def with_blanket_rules(instance: Instance, options: ReadOptions) -> Instance:
    """They replace what the file says. One limit on the size moves the other as far as it must."""
    given: dict[str, Any] = {
        name: np.full(length, value)
        for name, value, length in (
            ("min_size", options.min_size, instance.m),
            ("max_size", options.max_size, instance.m),
            ("one_role", options.one_role, instance.m),
            ("max_groups", options.max_groups, instance.n),
            ("required", options.place_all, instance.n),
        )
        if value is not None
    }
    if options.min_size is not None and options.max_size is None:
        given["max_size"] = np.maximum(instance.max_size, options.min_size)
    if options.max_size is not None and options.min_size is None:
        given["min_size"] = np.minimum(instance.min_size, options.max_size)
    return replace(instance, rules=replace(instance.rules, **given)) if given else instance
