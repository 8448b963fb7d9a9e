"""An instance's size in the paper's symbols, and its supply against its demand."""

import math

import numpy as np
from rich.text import Text
from textual.app import ComposeResult

from gscp_tui.display.rule_text import at_least
from gscp_tui.display.text import meter, plain
from gscp_tui.model.diagnosis.counting import supply_and_demand
from gscp_tui.model.diagnosis.supply import balance
from gscp_tui.model.instance import Instance
from gscp_tui.model.rules import Rule
from gscp_tui.model.text import counted
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.reader import Reader
from gscp_tui.ui.widgets.table import ColumnSpec, LazyTable, Row

SKILL_COLUMNS = (
    ColumnSpec("skill", 8, grow=1),
    ColumnSpec("supply", 6, right=True),
    ColumnSpec("demand", 6, right=True),
    ColumnSpec("share needed", 12, optional=1),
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

    def lines(self) -> list[Text]:
        instance, rows = self.instance, self._balance
        offered, wanted = (int(each.sum()) for each in supply_and_demand(instance))
        holds = offered >= wanted
        sizes = [
            ("groups", "m", instance.m),
            ("resources", "n", instance.n),
            ("skills", "l", len(instance.skills)),
            ("needs", "p", instance.p),
        ]
        sizes += [("places", "", int(instance.places.sum()))] * (instance.rules.counts is not None)
        lines = [_size(f"{count:,}", noun, symbol) for noun, symbol, count in sizes]
        if instance.rules.max_groups is None:  # else the paper's count does not hold
            lines.append(_size(state_count(instance), "states", "(m+1)^n"))
        verdict = ("holds", "green") if holds else ("fails", "bold red")
        lines += [
            Text(),
            Text.assemble("Remark 2 ", verdict, f": {offered:,} skills on offer, {wanted:,} needed."),
        ]
        if short := len(np.unique(rows.skills[rows.supply < rows.demand])):
            lines.append(Text(f"No cover: {counted(short, 'skill')} short", "bold red"))
        if rules := [rule.value for rule in Rule if rule in instance.uses]:
            lines.append(Text.assemble("Rules: ", (", ".join(rules), "yellow")))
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


def _size(count: str, noun: str, symbol: str) -> Text:
    return Text.assemble((f"{count:>9}", "bold"), f" {noun:<10}", (symbol, "dim"))


class FactsPane(SessionPane):
    HELP = """
        In the paper's symbols, m groups, n resources and l skills make p needs, one for each skill that a
        group asks for. There are (m+1)^n ways to share out the resources. Its Remark 2 says that a cover
        needs at least p skills on offer.

        For each skill and level, the table sets the places that its holders can fill against the places to be
        filled, scarcest first. Those after a + may stay empty at a cost.
    """
    DEFAULT_CSS = """
    FactsPane { layout: horizontal; }
    FactsPane > Reader { width: 30; }
    FactsPane > LazyTable { width: 1fr; }
    """

    def __init__(self) -> None:
        super().__init__(title="Size and supply")
        self._sizes, self._skills = Reader(), LazyTable(SKILL_COLUMNS)
        self._sizes.can_focus = False
        self._shown: Instance | None = None

    def compose(self) -> ComposeResult:
        yield self._sizes
        yield self._skills

    def sync(self) -> None:
        if (instance := self.session.current.instance) is self._shown or not self.visible_in_turn:
            return
        self._shown = instance
        if instance is None:
            self._sizes.show([])
            self._skills.show_rows([])
        else:
            facts = Facts(instance)
            self._sizes.show(facts.lines())
            self._skills.show(facts.rows, facts.skill_row, 0)
