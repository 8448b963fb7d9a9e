"""The help screen and the command palette, both made from the panes' own bindings."""

from collections.abc import Awaitable, Callable, Iterable
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.dom import DOMNode

from gscp_tui.display.text import KEY, hint, plain
from gscp_tui.ui.view import View
from gscp_tui.ui.widgets.dialogs import Choose, Dialog
from gscp_tui.ui.widgets.keys import actions_of
from gscp_tui.ui.widgets.pane import Pane
from gscp_tui.ui.widgets.reader import Paragraph, Reader
from gscp_tui.ui.widgets.table import ColumnSpec

_TWO_COLUMNS_FROM = 150
TERMS = {
    "cover": "Gives resources to groups so that every need is met and every rule holds.",
    "bound": "No cover costs less than this lower bound. When it meets a cost, that cover is optimal.",
    "gap": "(cost - bound) / cost: the most that a better cover could still save.",
    "fitness": "What the GA minimises: an individual's cost, plus a penalty for each need left open.",
    "diversity": "0 when all individuals are alike, up to 1 when they differ everywhere.",
    "node": "A partial assignment in an exact search. It is fathomed when nothing below it can help.",
    "status": "optimal and infeasible are proven; feasible is a cover not proven best; unknown is "
    "neither found nor ruled out; partial leaves places empty.",
}


class Help(Dialog[None]):
    """The focused pane, the terms and every key; side by side where there is room."""

    DEFAULT_CSS = """
    Help Horizontal, Help Reader { height: auto; max-height: 100%; }
    Help Reader { width: 1fr; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "page", "scroll to the terms and all keys", key_display="↑↓ space"),
        Binding("enter,q,question_mark", "cancel", show=False),
    ]

    def __init__(self, view: View) -> None:
        pane, roomy = view.pane, view.app.size.width >= _TWO_COLUMNS_FROM
        super().__init__(f"Help · {pane.title}" if pane else "Help", "wider" if roomy else "")
        about, keys = _about(pane) + _terms(), _other_keys(view)
        self._readers = [Reader(*about), Reader(*keys)] if roomy else [Reader(*about, *keys)]

    def body(self) -> ComposeResult:
        yield Horizontal(*self._readers)

    def action_page(self) -> None:
        for reader in self._readers:
            reader.action_page(1)


def _about(pane: Pane | None) -> list[Paragraph]:
    if pane is None:
        return []
    paragraphs = [hint(" ".join(each.split()) + "\n") for each in pane.HELP.split("\n\n") if each.strip()]
    return [*paragraphs, *_keys("Keys in this pane", pane.walk_children(with_self=True))]


def _terms() -> list[Paragraph]:
    terms = [(Text(f"{term:>9}  ", "green"), Text(meaning)) for term, meaning in TERMS.items()]
    return [Text("Terms", "bold"), *terms, Text()]


def _other_keys(view: View) -> list[Paragraph]:
    lines, told = _keys("Keys in this view", [view]), {type(view.pane)}
    for pane in view.query(Pane):
        if pane is not view.pane and type(pane) not in told:
            told.add(type(pane))
            lines += _keys(f"Keys of the {pane.title} pane", pane.walk_children(with_self=True))
    return lines + _keys("Keys everywhere", [view.app])


def _keys(title: str, nodes: Iterable[DOMNode]) -> list[Paragraph]:
    actions = actions_of(nodes, only_possible=False)
    lines = [(Text(f"{action.key or ':':>9}  ", KEY), Text(action.summary)) for action in actions]
    return [Text(title, "bold"), *lines, Text()] if lines else []


def palette(view: View) -> tuple[Choose, Callable[[int | None], Awaitable[None]]]:
    """A dialog of all that can be done now, in any pane of the view, and the callback that does it."""
    found = actions_of([view, *view.walk_children(), view.app])
    actions = list({action.summary: action for action in found}.values())

    async def chosen(index: int | None) -> None:
        if index is not None:
            view.app.call_later(actions[index].run)

    rows = [[plain(action.summary), plain(action.key, KEY)] for action in actions]
    return Choose("Commands", rows, [ColumnSpec(grow=1), ColumnSpec(width=6, right=True)]), chosen
