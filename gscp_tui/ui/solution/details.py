"""What the Details pane says of a resource and of a group."""

import numpy as np
from rich.text import Text

from gscp_tui.display import rule_text
from gscp_tui.display.text import number, plain
from gscp_tui.model.instance import Instance
from gscp_tui.model.staffing import Staffing
from gscp_tui.model.text import counted, listed
from gscp_tui.ui.widgets.reader import Paragraph

_MOST_NEEDS = 600


def about_resource(instance: Instance, resource: int, groups: list[int]) -> list[Paragraph]:
    """``groups`` are those that it is in."""
    costs = instance.costs.spread(resource, instance.m)
    allowed = costs[costs < np.inf]
    price = " to ".join(dict.fromkeys(map(number, (allowed.min(), allowed.max())))) if len(allowed) else "-"
    held = rule_text.positions(instance.has, resource)
    skills = rule_text.with_commas(held, lambda k: rule_text.holding_name(instance, k))
    lines = [
        plain(instance.resources[resource], "bold"),
        _fact("has", skills or "no skill"),
        _fact("costs", price),
    ]
    if len(allowed) < len(costs):
        only = 0 < 2 * len(allowed) < len(costs)
        names = listed([instance.groups[i] for i in np.flatnonzero((costs < np.inf) == only)])
        lines.append(_fact("only" if only else "not in", names if len(allowed) else "any group", "yellow"))
    if len(groups) > 1:
        lines.append(_fact("is in", listed([instance.groups[i] for i in groups], 12)))
    if rules := rule_text.resource_rules(instance, resource):
        lines.append(_fact("rules", "; ".join(rules), "yellow"))
    return lines


def about_group(staffing: Staffing, group: int) -> list[Paragraph]:
    instance, needs = staffing.instance, rule_text.positions(staffing.instance.needs, group)
    skipped = bool(staffing.skipped[group])
    verb = " is skipped; it needs" if skipped else " needs"
    lines: list[Paragraph] = [Text.assemble(plain(instance.groups[group], "bold"), verb)]
    labels = {need: rule_text.need_text(instance, need) for need in needs[:_MOST_NEEDS]}
    width = min(14, max(map(len, labels.values()), default=0))
    for need, label in labels.items():
        names = listed([instance.resources[j] for j in staffing.members_for(need)])
        who = plain(names, "green") if names else Text("nobody", "dim" if skipped else "bold red")
        if names and (missing := staffing.shortfall.needs[need]):
            who.append(f"; {counted(missing, 'place')} empty", "bold red")
        lines.append((plain(f"{label:<{width}}  "), who))
    if len(needs) > _MOST_NEEDS:
        lines.append(Text(f"and {counted(len(needs) - _MOST_NEEDS, 'more need')}", "dim"))
    if rules := rule_text.group_rules(instance, group):
        lines.append(_fact("rules", "; ".join(rules), "yellow"))
    return lines


def _fact(label: str, words: str, style: str = "") -> Paragraph:
    return Text(f"{label:<7}", "dim"), plain(words, style)
