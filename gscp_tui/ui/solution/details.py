"""What the Details pane says of a resource and of a group."""

import numpy as np
from rich.text import Text

from gscp_tui.display import rule_text, time_text
from gscp_tui.display.text import number, plain
from gscp_tui.model.staffing import Staffing
from gscp_tui.model.text import counted, listed
from gscp_tui.model.times import hours_of
from gscp_tui.ui.widgets.reader import Paragraph

_MOST_NEEDS = 600
_LONGEST_LABEL = 16
"""A longer one gets a line of its own."""


def about_resource(staffing: Staffing, resource: int) -> list[Paragraph]:
    instance, groups = staffing.instance, staffing.groups_of(resource)
    costs = instance.pair_costs.spread(resource, instance.m)
    allowed = costs[costs < np.inf]
    price = " to ".join(dict.fromkeys(map(number, (allowed.min(), allowed.max())))) if len(allowed) else "-"
    held = rule_text.positions(instance.has, resource)
    skills = rule_text.with_commas(held, lambda k: rule_text.holding_name(instance, k))
    lines = [
        plain(instance.resources[resource], "bold"),
        _fact("has", skills or "no skill"),
        _fact("costs", price),
    ]
    if instance.is_timed:
        lines.insert(1, _fact("works", _work(staffing, resource)))
    hire, off_target = staffing.charges_of(resource)
    charges = [f"{number(hire)} for its hire"] * bool(hire) + [f"{number(off_target)} off target"] * bool(
        off_target
    )
    if charges:
        lines.append(_fact("adds", listed(charges)))
    if len(allowed) < len(costs):
        only = 0 < 2 * len(allowed) < len(costs)
        names = listed([instance.groups[i] for i in np.flatnonzero((costs < np.inf) == only).tolist()])
        lines.append(_fact("only" if only else "not in", names if len(allowed) else "any group", "yellow"))
    if len(groups) > 1:
        lines.append(_fact("is in", listed([instance.groups[i] for i in groups], 12)))
    if rules := rule_text.resource_rules(instance, resource):
        lines.append(_fact("rules", "; ".join(rules), "yellow"))
    return lines


def _work(staffing: Staffing, resource: int) -> str:
    return f"{time_text.hours(staffing.worked[resource])} h in {counted(staffing.turns[resource], 'group')}"


def about_group(staffing: Staffing, group: int) -> list[Paragraph]:
    instance, needs = staffing.instance, rule_text.positions(staffing.instance.needs, group)
    skipped = bool(staffing.skipped[group])
    verb = " is skipped; it needs" if skipped else " needs"
    when = time_text.when(instance, group)
    lines: list[Paragraph] = [
        Text.assemble(plain(instance.groups[group], "bold"), f", {when}," * bool(when), verb)
    ]
    labels = {need: rule_text.need_text(instance, need) for need in needs[:_MOST_NEEDS]}
    width = max((len(label) for label in labels.values() if len(label) <= _LONGEST_LABEL), default=0)
    for need, label in labels.items():
        who = _who_meets(staffing, need, skipped)
        lines += (
            [plain(label), (Text("  "), who)]
            if len(label) > _LONGEST_LABEL
            else [(plain(f"{label:<{width}}  "), who)]
        )
    if len(needs) > _MOST_NEEDS:
        lines.append(Text(f"and {counted(len(needs) - _MOST_NEEDS, 'more need')}", "dim"))
    if rules := rule_text.group_rules(instance, group):
        lines.append(_fact("rules", "; ".join(rules), "yellow"))
    return lines


def _who_meets(staffing: Staffing, need: int, skipped: bool) -> Text:
    instance = staffing.instance
    names = listed([instance.resources[j] for j in staffing.members_for(need)])
    missing, style = staffing.unfilled[need], "bold yellow" if instance.is_soft[need] else "bold red"
    who = plain(names, "green") if names else Text("nobody", style if missing and not skipped else "dim")
    if names and missing:
        who.append(f"; {counted(missing, 'place')} empty", style)
    if below := staffing.short_totals[need]:
        who.append(f"; {number(hours_of(below))} short of the total", "bold red")
    return who


def lacks(staffing: Staffing, group: int) -> Text:
    """``"lacks 1 first aid (penalty 45)"``; empty if the group lacks nothing."""
    instance, hard, soft = staffing.instance, [], []
    if staffing.skipped[group]:
        return Text(f"skipped for {number(instance.skip_cost[group])}", "bold magenta")
    for need in rule_text.positions(instance.needs, group)[:_MOST_NEEDS]:
        missing, name = staffing.unfilled[need], rule_text.need_name(instance, need)
        if missing and instance.is_soft[need]:
            soft.append(f"{missing:,} {name} (penalty {number(missing * instance.penalties[need])})")
        elif missing:
            hard.append(f"{missing:,} {name}")
        if below := staffing.short_totals[need]:
            hard.append(f"{number(hours_of(below))} of the total in {name}")
    if missing := staffing.shortfall.sizes[group]:
        hard.append(counted(missing, "member"))
    return plain(
        f"lacks {listed(hard + soft)}" if hard or soft else "", "bold red" if hard else "bold yellow"
    )


def in_brief(staffing: Staffing, group: int | None, resource: int | None) -> tuple[Text, Text]:
    """Two lines on what the timeline's cursor is on."""
    instance = staffing.instance
    if group is None:
        assert resource is not None
        rules = "; ".join(rule_text.resource_rules(instance, resource))
        return Text.assemble(plain(instance.resources[resource], "bold"), " is not used"), plain(rules, "dim")
    first = [
        plain(instance.groups[group], "bold"),
        Text(time_text.when(instance, group)),
        lacks(staffing, group),
        Text(f"cost {number(staffing.cost_of(group))}" * (not staffing.skipped[group])),
    ]
    members: list[Text] = []
    for pair in staffing.pairs_of(group)[: rule_text.MOST_NAMES]:
        j = staffing.assignment.resources[pair]
        skills = dict.fromkeys(instance.skills[s] for s in instance.needs.items[staffing.fills.row(pair)])
        member = Text.assemble(
            plain(instance.resources[j], "bold" * bool(j == resource)),
            plain(f" ({', '.join(skills)})" * bool(skills), "dim"),
        )
        members.insert(0 if j == resource else len(members), member)
    return Text(" · ").join(filter(None, first)), Text(", ").join(members) or Text("nobody", "dim")


def _fact(label: str, words: str, style: str = "") -> Paragraph:
    return Text(f"{label:<7}", "dim"), plain(words, style)
