"""The Cover pane: each group with its resources, or a timeline, and the keys that ask what if."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.message import Message

from gscp_tui.display.text import number
from gscp_tui.display.time_text import when
from gscp_tui.errors import InputError
from gscp_tui.model import edits
from gscp_tui.model.earlier_plan import CHANGE_COST, EarlierPlan
from gscp_tui.model.instance import Instance
from gscp_tui.model.parameter import Parameter
from gscp_tui.model.pay import is_away
from gscp_tui.runs.store.covers import plan_named
from gscp_tui.solvers.catalog import DEFAULT_SOLVER, PARAMETERS, SOLVERS
from gscp_tui.solvers.settings import Settings
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.solution.answer import what_moved
from gscp_tui.ui.solution.lanes import Lanes
from gscp_tui.ui.solution.rows import CoverRows
from gscp_tui.ui.solution.sensitivities import Sensitivities
from gscp_tui.ui.solution.timeline import Timeline
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.dialogs import Ask, AskValues, Choose, Notice
from gscp_tui.ui.widgets.reader import Paragraph
from gscp_tui.ui.widgets.table import ColumnSpec, LazyTable

_PLAN = Parameter("plan", str, None, "A run's id from the Runs view, or the path of an exported plan.")


class CoverPane(SessionPane):
    HELP = """
        Each group with the resources that it gets, their cost, and the needs that each covers. The resources
        that are not used come last.

        An instance with times or hours shows a timeline first, and `v` turns to that list. Each resource has
        its hours against its limit, then its groups, shaded where it is away. Above them stand the groups
        with places that a partial plan leaves empty (!), with places empty at a penalty (?), and those
        skipped. The arrows go from group to group, `enter` tells all about one, and `z` changes the scale.

        The extra cost is worked out in the background by exact solves: what losing a resource of the cover
        would cost, or taking one from outside it. A range is not proven yet. `S` sorts by it, the
        irreplaceable first.

        What if? Put the cursor on a resource, then pin it to a group, forbid its pair, or leave it out. A
        copy of the instance is changed and solved at once, and you see what moved and what that costs.
        Changes add up; `u` takes the last one back, and `w` saves the changed instance. Your file is never
        touched. `K` then finds the plan with the fewest new placements, in place of the cheapest.
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("p", "pin", "pin", tooltip="What if this resource is pinned to a group? Or lift its pin"),
        Binding("b", "forbid", "forbid", tooltip="What if this resource is forbidden in its group?"),
        Binding("minus", "leave_out", "leave out", tooltip="What if this resource is left out?"),
        Binding("v", "turn", "list/time", tooltip="Turn to the list of groups, or to the timeline"),
        Binding("z", "zoom", "zoom", tooltip="Zoom the timeline in, and then out to the whole"),
        Binding("enter", "select", "details", tooltip="Tell all about the group and the resource"),
        Binding("S", "sort", "sort", tooltip="Sort by what each resource is worth, or by group again"),
        Binding("A", "alternatives", "next best", tooltip="Find the next best covers"),
        Binding(
            "K", "keep_close", "keep close", tooltip="Replan, with the fewest changes to an earlier plan"
        ),
        Binding("left", "across(-1)", show=False),
        Binding(
            "right",
            "across(1)",
            "covers",
            key_display="← →",
            tooltip="Page through the next best covers",
        ),
        Binding("slash", "search", "search", tooltip="Find a group or a resource"),
    ]

    @dataclass
    class Moved(Message):
        """The plan, or the row under the cursor, is another."""

    def __init__(self) -> None:
        super().__init__(title="Cover")
        self.table, self.timeline = LazyTable(), Timeline()
        self.timeline.display = False
        self._prefers_list = False
        self.rows: CoverRows | None = None
        self.sensitivities = Sensitivities()
        self._by_sensitivity = False
        self._heading = ""
        self._shown: object = None
        self._cursor = 0  # kept while a what-if change is being solved and the table is empty
        self._original: Entry | None = None

    def compose(self) -> ComposeResult:
        yield self.table
        yield self.timeline

    @property
    def here(self) -> tuple[int | None, int | None]:
        """The group and the resource under the cursor."""
        if self.rows is None:
            return None, None
        return self.timeline.here if self.timeline.display else self.rows.at(self.table.cursor)

    def details(self) -> list[Paragraph]:
        if self.rows is None:
            return []
        i, j = self.here
        worth = [] if j is None else self.sensitivities.about(self.rows.instance.resources[j])
        return self.rows.details(i, j, worth, group_first=self.timeline.display)

    def sync(self) -> None:
        self.sensitivities.follow(self.session.current)
        self._show_answer()
        self.set_caption(
            *([self._heading, self.sensitivities.progress(self.rows.instance.n)] if self.rows else [])
        )

    def on_unmount(self) -> None:
        self.sensitivities.close()

    def _show_answer(self) -> None:
        entry, watch = self.session.current, self.session.watch
        result = watch.shown_result() if watch and watch.result else None
        told = result and (result.cost, result.uncovered, result.lacking, result.status)
        shown = entry, entry.busy, watch, watch and (watch.outdated, watch.page, watch.pages), told
        if shown == self._shown:
            return
        self._shown = shown
        if watch is None or result is None or result.assignment is None:
            self.rows, self.table.empty = None, _why_empty(entry)
            self.table.show_rows([])
        else:
            moved = what_moved(entry)
            self.rows = CoverRows(watch.instance, result, moved.moves if moved else ())
            afresh = self._original is not entry.lineage[0]
            cursor = 0 if afresh else self._cursor
            self.timeline.show(Lanes(self.rows.staffing) if watch.instance.is_timed else None, afresh)
            self._original, self._cursor = entry.lineage[0], cursor
            self.show_rows(self.rows, cursor)
            kind = f"{watch.verdict}, " if watch.outdated else "partial plan, " if watch.partial else ""
            page = f"{watch.page + 1} of {watch.pages}, " * (watch.pages > 1)
            self._heading = f"{kind}{page}cost {number(result.cost)}"
        self._choose_widget()

    def _choose_widget(self) -> None:
        """While a what-if change is being solved, the timeline is hidden and keeps its cursor."""
        timed = bool(self.rows and self.timeline.lanes and not self._prefers_list)
        if timed != self.timeline.display:
            had_focus = self.screen.focused in (None, self.table, self.timeline)
            self.timeline.display, self.table.display = timed, not timed
            self.title = "Timeline" if timed else "Cover"
            if had_focus:
                self.take_focus()
        self.post_message(self.Moved())

    def _turn(self, to_list: bool) -> None:
        """The cursor stays with its group and its resource."""
        here, self._prefers_list = self.here, to_list
        self._go_to(*here)
        self._choose_widget()
        self.view.sync()

    def _go_to(self, group: int | None, resource: int | None) -> None:
        assert self.rows is not None
        self.table.move_to(self.rows.row_of(group, resource))
        self.timeline.point_at(group, resource)
        self.post_message(self.Moved())

    def action_turn(self) -> None:
        self._turn(to_list=self.timeline.display)

    def action_zoom(self) -> None:
        self.timeline.zoom()

    def action_select(self) -> None:
        self.app.push_screen(Notice("Details", *self.details()))

    def on_timeline_selected(self) -> None:
        self.action_select()

    def on_timeline_moved(self) -> None:
        self.post_message(self.Moved())

    def show_rows(self, rows: CoverRows, cursor: int) -> None:
        rows.sensitivities = self.sensitivities.known
        rows.arrange(self._by_sensitivity)
        self.table.columns = rows.columns(self.size.width)
        self.table.show(len(rows), rows.row, cursor)

    def on_resize(self) -> None:
        if self.rows:
            self.table.columns = self.rows.columns(self.size.width)
            self.table.redraw()

    def on_lazy_table_highlighted(self) -> None:
        self._cursor = self.table.cursor
        self.post_message(self.Moved())

    def take_sensitivities(self) -> None:
        """The cursor stays with its resource as the order changes, unless it is at the top."""
        if rows := self.rows:
            cursor, here = self.table.cursor, rows.at(self.table.cursor)
            self.show_rows(rows, cursor)
            if cursor:
                self.table.move_to(rows.row_of(*here))
            self.post_message(self.Moved())
        self.sync()

    def action_sort(self) -> None:
        self._by_sensitivity = self.timeline.display or not self._by_sensitivity
        if self.timeline.display:
            self._turn(to_list=True)
        self.table.move_to(0)
        self.take_sensitivities()

    def action_across(self, step: int) -> None:
        if watch := self.session.watch:
            watch.page = (watch.page + step) % watch.pages
            self.view.sync()

    def action_alternatives(self) -> None:
        def chosen(count: int | None) -> None:
            if count is not None:
                if self.timeline.display:  # whose arrows do not page through covers
                    self._turn(to_list=True)
                settings = self.session.preferences.settings_for(SOLVERS[DEFAULT_SOLVER])
                self.view.start_with(settings.changed(alternatives=count, partial=None))

        question = f"How many of the cheapest covers shall {DEFAULT_SOLVER} find?"
        self.app.push_screen(Ask("Next best covers", question, "5", PARAMETERS["alternatives"].parse), chosen)

    def action_keep_close(self) -> None:
        """After edits or what-if changes, the plan from before them needs no name."""
        entry, watch = self.session.current, self.session.watch
        before = entry.change and entry.change.before and entry.change.before.assignment

        def replanning(values: dict[str, Any]) -> Settings:
            if (instance := entry.instance) is None or not (values.get("plan") or before):
                raise InputError("give a run's id, or the path of an exported plan", place="plan")
            teams = plan_named(values["plan"], instance) if values.get("plan") else before
            settings = self.session.preferences.settings_for(SOLVERS[DEFAULT_SOLVER])
            settings = settings.changed(
                alternatives=None, target=None, partial=bool(watch and watch.partial) or None
            )
            return replace(settings, close_to=EarlierPlan.of(teams or {}, values.get("change_cost")))

        def chosen(settings: Settings | None) -> None:
            if settings is not None:
                self.view.start_with(settings)

        plan = replace(_PLAN, default_rule="the plan before your changes" if before else "")
        self.app.push_screen(
            AskValues("Replan with few changes", (plan, CHANGE_COST), {}, replanning), chosen
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("pin", "forbid", "leave_out"):
            return bool(self.rows and self.session.current.answer)
        if action == "turn":
            return bool(self.rows and self.timeline.lanes)
        if action in ("zoom", "select"):
            return self.timeline.display
        if action == "across":
            return bool((watch := self.session.watch) and watch.pages > 1 and self.table.display)
        if action == "alternatives":
            return bool(self.rows and (watch := self.session.watch) and not watch.partial)
        return bool(self.rows) or action not in ("search", "sort")

    def action_search(self) -> None:
        def found(row: int | None) -> None:
            if row is not None and rows and self.rows:
                self._go_to(*rows.at(row))

        if rows := self.rows:
            self.app.push_screen(Choose("Find", rows.names()), found)

    def action_pin(self) -> None:
        def pin(instance: Instance, j: int, i: int | None) -> None:
            name = instance.resources[j]
            if instance.pins[j] and (i is None or instance.pins[j] == i + 1):
                self._change(f"Unpin {name}", lambda: edits.unpinned(instance, name))
                return
            self._choose_group(
                f"Pin {name} to",
                j,
                i,
                lambda to: self._change(f"Pin {name} to {to}", lambda: edits.pinned(instance, name, to)),
            )

        self._with_resource("Pin which resource?", pin)

    def action_forbid(self) -> None:
        def forbid(instance: Instance, j: int, i: int | None) -> None:
            name = instance.resources[j]

            def from_group(group: str) -> None:
                self._change(f"Forbid {name} in {group}", lambda: edits.forbidden(instance, name, group))

            if i is None:
                self._choose_group(f"Forbid {name} in", j, i, from_group)
            else:
                from_group(instance.groups[i])

        self._with_resource("Forbid which resource?", forbid)

    def action_leave_out(self) -> None:
        def leave_out(instance: Instance, j: int, _: int | None) -> None:
            name = instance.resources[j]
            self._change(f"Leave out {name}", lambda: edits.left_out(instance, name))

        self._with_resource("Leave out which resource?", leave_out)

    def _with_resource(self, question: str, act: Callable[[Instance, int, int | None], None]) -> None:
        """Acts on the resource under the cursor, with its group; on a group's row, asks for one."""
        if not (rows := self.rows):
            return
        i, j = self.here

        def chosen(j: int | None) -> None:
            if j is not None:
                groups = rows.staffing.groups_of(j)
                act(rows.instance, j, groups[0] if len(groups) == 1 else i if i in groups else None)

        if j is None:
            self.app.push_screen(Choose(question, rows.instance.resources), chosen)
        else:
            act(rows.instance, j, i)

    def _choose_group(self, title: str, j: int, i: int | None, act: Callable[[str], None]) -> None:
        assert self.rows is not None
        instance, groups = self.rows.instance, self.rows.instance.groups
        costs = instance.pair_costs.spread(j, instance.m).tolist()
        is_forbidden = np.isinf(instance.costs.spread(j, instance.m))
        away = is_away(instance, np.full(instance.m, j), np.arange(instance.m))
        whys = np.where(is_forbidden, "forbidden", np.where(away, "away", "unfit")).tolist()
        rows = [
            [
                name,
                *[when(instance, k)] * instance.is_timed,
                number(costs[k]) if costs[k] < np.inf else whys[k],
            ]
            for k, name in enumerate(groups)
        ]
        cursor = next((k for k in (self.here[0], i) if k is not None), 0)
        times = [ColumnSpec("when", 24, grow=1)] * instance.is_timed
        columns = [ColumnSpec("group", grow=1), *times, ColumnSpec("cost", 12, right=True)]
        self.app.push_screen(
            Choose(title, rows, columns, cursor), lambda k: None if k is None else act(groups[k])
        )

    def _change(self, words: str, edited: Callable[[], Instance]) -> None:
        if (watch := self.session.watch) is None:
            return
        try:
            instance = edited()
        except InputError as error:
            self.app.notify(str(error), severity="error")
            return
        self.view.change(instance, words, what_if=True)
        self.view.start(partial=watch.info.settings["partial"] or None)


def _why_empty(entry: Entry) -> str:
    if entry.busy:
        return "Looking for a first cover…"
    if entry.watch is None:
        return "No run yet. Press `r` to solve this instance."
    undo = ", or `u` to undo the change" if entry.change else ""
    found = "No cover" if entry.watch.status.status == "infeasible" else "No cover was found"
    return f"{found}. Press `P` for the plan that leaves the fewest places empty{undo}."
