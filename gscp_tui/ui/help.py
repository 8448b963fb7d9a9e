"""The help screen and the command palette, both made from the panes' own bindings."""

from collections.abc import Awaitable, Callable, Iterable
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.dom import DOMNode

from gscp_tui.ui.text import KEY, hint, plain
from gscp_tui.ui.widgets.dialogs import Choose, Notice
from gscp_tui.ui.widgets.keys import actions_of
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.reader import Paragraph, Reader
from gscp_tui.ui.widgets.table import Column
from gscp_tui.ui.widgets.view import View

TERMS = {
    "cover": "Gives each resource to at most one group, so that every group has each skill that it needs.",
    "bound": "No cover costs less than this. When it meets the best cost, that cover is proven optimal.",
    "gap": "(cost - bound) / cost: the most that a better cover could still save.",
    "fitness": "What the GA minimises: an individual's cost, plus a penalty for each need left open.",
    "diversity": "0 when all individuals are alike, up to 1 when they differ everywhere.",
    "node": "A partial assignment in an exact search. It is fathomed when nothing below it can help.",
    "status": "optimal and infeasible are proven; feasible is a cover not proven best; unknown is "
    "neither found nor ruled out; partial leaves needs uncovered.",
}


class Help(Notice):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "page", "scroll on to all keys, and the terms", key_display="↑↓ space")
    ]

    def action_page(self) -> None:
        self.query_one(Reader).action_page(1)


def help_dialog(view: View) -> Notice:
    pane = view.pane
    lines: list[Paragraph] = []
    if pane:
        lines += [hint(" ".join(each.split()) + "\n") for each in pane.HELP.split("\n\n") if each.strip()]
        lines += _keys("Keys in this pane", pane.walk_children(with_self=True))
    lines += _keys("Keys in this view", [view])
    for other in view.query(Pane):
        if other is not pane:
            lines += _keys(f"Keys of the {other.title} pane", other.walk_children(with_self=True))
    lines += _keys("Keys everywhere", [view.app])
    lines.append(Text("Terms", "bold"))
    lines += [(Text(f"{term:>9}  ", "green"), Text(meaning)) for term, meaning in TERMS.items()]
    return Help(f"Help · {pane.title}" if pane else "Help", *lines)


def _keys(title: str, nodes: Iterable[DOMNode]) -> list[Paragraph]:
    actions = actions_of(nodes, only_possible=False)
    lines = [(Text(f"{action.key:>9}  ", KEY), Text(action.summary)) for action in actions]
    return [Text(title, "bold"), *lines, Text()] if lines else []


def palette(view: View) -> tuple[Choose, Callable[[int | None], Awaitable[None]]]:
    """A dialog of all that can be done now, in any pane of the view, and the callback that does it."""
    actions = list(actions_of([view, *view.walk_children(), view.app]))

    async def chosen(index: int | None) -> None:
        if index is not None:
            around = actions[index].node.ancestors_with_self
            if pane := next((node for node in around if isinstance(node, Pane)), None):
                view.go_to(pane)
            view.app.call_later(actions[index].run)

    rows = [[plain(action.summary), plain(action.key, KEY)] for action in actions]
    return Choose("Commands", rows, [Column(grow=1), Column(width=6, right=True)]), chosen
