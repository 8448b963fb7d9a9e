"""An instance in a few lines: its size, and its supply against its demand."""

import math

import numpy as np
from rich.text import Text

from gscp_tui.model.counting import remark_2_holds, supply_and_demand
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted
from gscp_tui.ui.text import brief, flowed, meter, number, plain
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
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._supply, self._demand = supply_and_demand(instance)
        self._scarcest_first = np.argsort(-self._demand / np.maximum(self._supply, 0.5), kind="stable")

    def lines(self, width: int) -> list[Text]:
        instance = self.instance
        holds, offered = remark_2_holds(instance), len(instance.has.items)
        count = brief if holds and len(f"{offered:,}{instance.p:,}") + 20 > width else number
        lines = [
            *flowed([_size("m", instance.m, "group"), _size("n", instance.n, "resource")], width),
            *flowed([_size("l", len(instance.skills), "skill"), _size("p", instance.p, "need")], width),
            Text.assemble(("(m+1)^n ", "dim"), (state_count(instance), "bold"), " states"),
            Text.assemble(
                ("Remark 2 ", "dim"),
                ("holds", "green") if holds else ("fails", "bold red"),
                f": {count(offered)} {'>=' if holds else '<'} {count(instance.p)}",
            ),
        ]
        if short := int((self._supply < self._demand).sum()):
            lines.append(Text(f"No cover: {counted(short, 'skill')} short", "bold red"))
        return lines

    def skill_row(self, k: int) -> Row:
        skill = self._scarcest_first[k]
        supply, demand = int(self._supply[skill]), int(self._demand[skill])
        style = "bold red" if demand > supply else "yellow" if demand == supply > 0 else ""
        bar = Text("short", style) if demand > supply else meter(demand / max(supply, 1), 12, style or "cyan")
        return [plain(self.instance.skills[skill], style), plain(f"{supply:,}", style), f"{demand:,}", bar]


def _size(letter: str, count: int, noun: str) -> Text:
    return Text.assemble((f"{letter} ", "dim"), (f"{count:,}", "bold"), f" {noun}", "s" * (count != 1))
