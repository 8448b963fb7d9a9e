"""An instance in a few lines: its size, and its supply against its demand."""

import math

import numpy as np
from rich.text import Text

from gscp_tui.display.rule_text import at_least
from gscp_tui.display.text import brief, flowed, meter, number, plain
from gscp_tui.model.counting import supply_and_demand
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import Rule
from gscp_tui.model.supply import balance
from gscp_tui.model.text import counted
from gscp_tui.ui.widgets.table import ColumnSpec, Row

SKILL_COLUMNS = (
    ColumnSpec("skill", 8, grow=1),
    ColumnSpec("supply", 6, right=True),
    ColumnSpec("demand", 6, right=True),
    ColumnSpec("in use", 12, optional=1),
)


def state_count(instance: Instance) -> str:
    """``(m + 1) ** n``: in full while it is short."""
    if instance.log10_states < 9:
        return f"{(instance.m + 1) ** instance.n:,}"
    power = math.floor(instance.log10_states)
    mantissa, _, carry = f"{10 ** (instance.log10_states - power):.1e}".partition("e")
    return f"{mantissa}e{power + int(carry)}"


class Facts:
    """Supply and demand are in places, with a row for each skill and each level at which it is needed."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._balance = rows = balance(instance)
        supply = np.maximum(rows.supply, 0.5)
        self._scarcest_first = np.lexsort((-rows.optional / supply, -rows.demand / supply))
        self.rows = len(rows.skills)

    def lines(self, width: int, cramped: bool = False) -> list[Text]:
        """If ``cramped``, one line of rules replaces the state count, to leave room for the skills."""
        instance, rows = self.instance, self._balance
        rules = [rule.value for rule in Rule if rule in instance.uses]
        offered, wanted = (int(each.sum()) for each in supply_and_demand(instance))
        holds = offered >= wanted
        count = brief if holds and len(f"{offered:,}{wanted:,}") + 20 > width else number
        sizes = [_size("l", len(instance.skills), "skill"), _size("p", instance.p, "need")]
        if instance.rules.counts is not None:
            sizes.append(Text.assemble((f"{instance.places.sum():,}", "bold"), " places"))
        lines = [
            *flowed([_size("m", instance.m, "group"), _size("n", instance.n, "resource")], width),
            *flowed(sizes, width)[: 1 if cramped else None],
        ]
        one_group_each = instance.rules.max_groups is None  # else the paper's count does not hold
        if one_group_each and not (cramped and rules):
            lines.append(Text.assemble(("(m+1)^n ", "dim"), (state_count(instance), "bold"), " states"))
        lines.append(
            Text.assemble(
                ("Remark 2 ", "dim"),
                ("holds", "green") if holds else ("fails", "bold red"),
                f": {count(offered)} {'>=' if holds else '<'} {count(wanted)}",
            )
        )
        if short := len(np.unique(rows.skills[rows.supply < rows.demand])):
            lines.append(Text(f"No cover: {counted(short, 'skill')} short", "bold red"))
        if rules:
            words = _first_that_fit(rules, width - len("Rules ")) if cramped else ", ".join(rules)
            lines.append(Text.assemble(("Rules ", "dim"), (words, "yellow")))
        return lines

    def skill_row(self, k: int) -> Row:
        skill, level, _, supply, demand, optional = (
            column[self._scarcest_first[k]].item() for column in self._balance
        )
        style = "bold red" if demand > supply else "yellow" if demand == supply > 0 else ""
        bar = Text("short", style) if demand > supply else meter(demand / max(supply, 1), 12, style or "cyan")
        wanted = Text.assemble(f"{demand:,}", (f"+{optional:,}" if optional else "", "dim"))
        return [
            plain(at_least(self.instance.skills[skill], level), style),
            plain(f"{supply:,}", style),
            wanted,
            bar,
        ]


def _first_that_fit(names: list[str], width: int) -> str:
    """``"level, count +3"``."""
    choices = (", ".join(names[: len(names) - k]) + f" +{k}" * bool(k) for k in range(len(names)))
    return next((words for words in choices if len(words) <= width), f"+{len(names)}")


def _size(letter: str, count: int, noun: str) -> Text:
    return Text.assemble((f"{letter} ", "dim"), (f"{count:,}", "bold"), f" {noun}", "s" * (count != 1))
