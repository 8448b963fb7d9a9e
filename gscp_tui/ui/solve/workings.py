"""The pane beside the Step pane: additive's tree so far, or a child of the GA being made."""

from collections.abc import Mapping
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message

from gscp_tui.ui.solve.family import Family
from gscp_tui.ui.solve.search_tree import SearchTree
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.table import LazyTable


def has_workings(step: Mapping[str, Any]) -> bool:
    return bool(step.get("trail") or step.get("family"))


class WorkingsPane(SessionPane):
    HELP = """
        For additive, the search tree so far. Each line gives a resource to a group. Beside a leaf stands why
        it was fathomed: it is a cover; its bound is no less than the best cost; or it cannot be completed. A
        sibling whose own cost already rules it out is never made. `,` or the arrows look back at earlier
        nodes, and `.` comes forward again.

        For the GA, a child of the next generation. Each gene is a resource's group, or - for none. A and B
        tell which parent it came from, and * marks a mutation. Fitness is the cost plus a penalty for each
        open need, so less is fitter.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("comma", "step_back", "back", tooltip="Look back at the node before"),
    ]

    class Moved(Message):
        """The node to look at is another."""

    def __init__(self) -> None:
        super().__init__(title="Tree")
        self._table = LazyTable()
        self._search: SearchTree | None = None
        self._shown: object = None

    def compose(self) -> ComposeResult:
        yield self._table

    @property
    def earlier(self) -> Mapping[str, Any] | None:
        """The step that the user has gone back to."""
        tree, k = self._search, self._table.cursor
        return tree.step(k) if tree and k < self._table.count - 1 else None

    def sync(self) -> None:
        watch = self.session.watch
        if watch is None or not self.visible_in_turn:
            self._shown = self._search = None
            return
        if (watch, step := watch.status.step) == self._shown:
            return
        after_tree = self._search is not None or self._shown is None
        self._shown, self._search = (watch, step), None
        if step.get("trail"):
            self.title, self._search = "Tree", (tree := SearchTree(watch.instance, step["trail"]))
            ended, count = step["outcome"] == "exhausted", len(tree.nodes)
            self._table.columns = tree.columns
            self._table.show(
                count + ended, lambda k: tree.row(k) if k < count else ["search complete"], count
            )
            self.set_caption()
        elif step.get("family"):
            self.title, family = "Next child", Family(watch.instance, step, watch.info.settings["crossover"])
            self._table.columns = family.columns
            self._table.show_rows(family.rows(), 0 if after_tree else None)
            self.set_caption(foot=family.summary)

    def on_lazy_table_highlighted(self) -> None:
        self.post_message(self.Moved())

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "step_back" or self._search is not None

    def action_step_back(self) -> None:
        self._table.action_move(-1)

    def forward(self) -> bool:
        """False if the newest step is the one on show."""
        looking_back = self.earlier is not None
        self._table.action_move(looking_back)
        return looking_back
