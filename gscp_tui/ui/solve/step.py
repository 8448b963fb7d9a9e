"""The Step pane: one generation or one node of a paused run, in the user's names."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from rich.text import Text
from textual.app import ComposeResult

from gscp_tui.display.rule_text import need_name
from gscp_tui.display.text import brief, fit, hint, number, percent, plain
from gscp_tui.model.assignment import Assignment
from gscp_tui.model.instance import Instance
from gscp_tui.model.text import counted, listed, shortened
from gscp_tui.model.verify import uncovered_needs
from gscp_tui.solvers.additive.fathoming import FATHOMING_TESTS
from gscp_tui.solvers.catalog import PAPER_SOLVERS
from gscp_tui.ui.solving import SessionPane
from gscp_tui.ui.widgets.reader import Paragraph, Reader

Step = Mapping[str, Any]
_MOST_GROUPS = 100
_LONGEST_X = 36
_TO_TRY = [f"`{name}`" for name in sorted(PAPER_SOLVERS)]
_OUTCOMES = {
    "branched": ("branched", "bold cyan"),
    "cover": ("a better cover", "bold green"),
    "infeasible": ("fathomed by feasibility", "bold yellow"),
    "bound": ("fathomed by bound", "bold yellow"),
    "exhausted": ("search complete", "bold green"),
}


class StepPane(SessionPane):
    HELP = f"""
        Each `.` advances the run by one step, and `space` lets it go on. Try {listed(_TO_TRY, joint="or")}
        on the sample two-tours.

        A node of additive is a partial assignment. It is branched by giving an open need one of the free
        resources that have the skill, cheapest first. It is fathomed, with all below it, when it is a cover,
        when it cannot become one, or when its bound cannot beat the best cover so far.

        A generation of the GA shows its fittest individual, and how the population's fitness is spread. x is
        the paper's encoding: one number for each resource, 0 if it is unused and otherwise its group's.
    """

    def __init__(self) -> None:
        super().__init__(title="Step")
        self._reader = Reader()
        self._shown: object = None
        self.earlier: Callable[[], Step | None] = lambda: None
        """Gives the step that the user has gone back to, if any."""

    def compose(self) -> ComposeResult:
        yield self._reader

    def sync(self) -> None:
        watch = self.session.watch
        if watch is None or not self.visible_in_turn:
            return
        earlier = self.earlier()
        if (watch, step := earlier or watch.status.step) != self._shown:
            self._shown = watch, step
            self.set_caption("looking back" if earlier else "")
            lines = described(watch.instance, step, watch.info.settings.spec.step_name)
            if (
                not earlier
                and watch.status.status == "optimal"
                and step.get("outcome", "exhausted") != "exhausted"
            ):
                lines.append(
                    Text("No branch that is left can beat the best cover: it is optimal.", "bold green")
                )
            self._reader.show(lines)


def described(instance: Instance, step: Step, step_name: str) -> list[Paragraph]:
    if not step:
        advice = hint(f"The solvers {listed(_TO_TRY)} explain each of their steps here.", "dim")
        return [hint(f"Press `.` for the next {step_name}."), *[advice] * (step_name != "generation")]
    if step.get("outcome") in _OUTCOMES:
        return _node(instance, step)
    if "depth" in step and "assigned" in step:
        return [
            Text(f"An earlier node, at depth {step['depth']}", "bold"),
            *_assignment(instance, step, True),
        ]
    if "spread_fitness" in step:
        return _generation(instance, step)
    simple = {name: value for name, value in step.items() if isinstance(value, int | float | str)}
    return [
        _fact(name.replace("_", " "), v if isinstance(v, str) else brief(v, 8)) for name, v in simple.items()
    ]


def _node(instance: Instance, step: Step) -> list[Paragraph]:
    outcome, style = _OUTCOMES[step["outcome"]]
    why = FATHOMING_TESTS[step["test"]] if step.get("test") else step["why"]
    lines: list[Paragraph] = [
        Text.assemble((f"Node {step['node']:,}", "bold"), f", depth {step['depth']}: ", (outcome, style)),
        plain(f"{why[:1].upper()}{why[1:]} {_subject(instance, step)}"),
        Text.assemble(
            _fact("cost", number(step["assigned_cost"])),
            _fact("  bound", number(step["bound_cost"])),
            _fact("  best", number(step["best_cost"])),
        ),
        *_trimmed(instance, step),
    ]
    return lines if step["outcome"] == "exhausted" else lines + _assignment(instance, step, mark_newest=True)


def _trimmed(instance: Instance, step: Step) -> list[Paragraph]:
    """Why the best cover costs less than the one that was found."""
    if not (redundant := step.get("redundant")):
        return []
    names = [instance.resources[j] for j in redundant if j < instance.n] or ["what was left open"]
    verb = "is" if len(names) == 1 else "are"
    costs = f"{number(step['assigned_cost'])} -> {number(step['trimmed_cost'])}"
    return [plain(f"{listed(names)} {verb} redundant, and taken out: {costs}.", "green")]


def _subject(instance: Instance, step: Step) -> str:
    group, skill, resource = (
        None if step.get(key) is None or step[key] >= len(names) else shortened(names[step[key]])
        for key, names in (
            ("group", instance.groups),
            ("skill", instance.skills),
            ("resource", instance.resources),
        )
    )
    if step["outcome"] == "bound":
        return f"{number(step['bound_cost'])} >= {number(step['best_cost'])}."
    if group and skill:
        return f"{group} needs {skill}" + (f": try {resource}." if resource else ".")
    return f"The skill is {skill}." if skill else ""


def _generation(instance: Instance, step: Step) -> list[Paragraph]:
    low, _, median, _, high = spread = step["spread_fitness"]
    penalty = step["best_fitness"] - step["assigned_cost"]
    lacks = f" + penalty {number(penalty)}" if step["open_needs"] else ", a cover"
    title, cost = (
        (f"Generation {step['generation']:,}", "bold"),
        f": cost {number(step['assigned_cost'])}{lacks}",
    )
    individual = [*_trimmed(instance, step), *_assignment(instance, step, mark_newest=False)]
    if step["population"] == 1:
        return [Text.assemble(title, cost), *individual]
    return [
        Text.assemble(
            title,
            f": {step['distinct']:,} of {step['population']:,} differ",
        ),
        Text.assemble(
            _fact("valid covers", percent(step["feasible_share"])),
            _fact("  diversity", f"{step['diversity']:.0%}"),
        ),
        Text.assemble(("spread ", "dim"), f"{brief(low, 4)} ", _box_plot(spread, 16), f" {brief(high, 4)}"),
        Text.assemble(("Fittest", "bold"), cost),
        *individual,
        Text(),
        Text(
            f"The spread runs from best to worst; its box holds the middle half, around {brief(median, 4)}. "
            f"The mean is {brief(step['mean_fitness'], 4)}.",
            "dim",
        ),
    ]


def _box_plot(spread: Sequence[float], width: int) -> Text:
    low, high = spread[0], spread[-1]
    first, median, third = (round((value - low) / (high - low or 1) * (width - 1)) for value in spread[1:4])
    cells = ("┃" if k == median else "■" if first <= k <= third else "─" for k in range(width))
    return Text("".join(cells), "magenta")


def _assignment(instance: Instance, step: Step, mark_newest: bool) -> list[Paragraph]:
    """The paper's vector x, then each group's resources and the needs that it still has."""
    assigned = [(j, i) for j, i in step["assigned"] if j < instance.n]  # a partial run adds artificials
    pairs = Assignment.of([j for j, _ in assigned], [i for _, i in assigned]) + instance.pinned
    x = [0] * instance.n
    teams, lacking = defaultdict(list), defaultdict(list)
    for j, i in zip(pairs.resources.tolist(), pairs.groups.tolist(), strict=True):
        x[j] = i + 1
        teams[i].append(instance.resources[j])
    for need in uncovered_needs(instance, pairs).tolist():
        lacking[instance.need_groups[need]].append(need_name(instance, need))
    shown = " ".join(map(str, x[:_LONGEST_X])) + (" …" if instance.n > _LONGEST_X else "")
    lines: list[Paragraph] = [(Text("x = ", "dim"), Text(shown))]
    groups = range(min(instance.m, _MOST_GROUPS))
    width = min(16, max((plain(instance.groups[i]).cell_len for i in groups), default=0))
    for i in groups:
        team = plain(listed(teams[i], 30) or "nobody yet", "green" if teams[i] else "dim")
        if mark_newest and assigned and assigned[-1][1] == i:
            team.highlight_words([shortened(instance.resources[assigned[-1][0]])], "bold underline")
        needs = plain(f"; open: {listed(lacking[i], 30)}", "yellow") if lacking[i] else Text(" ✓", "green")
        lines.append((fit(plain(instance.groups[i]), width) + "  ", Text.assemble(team, needs)))
    if instance.m > _MOST_GROUPS:
        lines.append(Text(f"and {counted(instance.m - _MOST_GROUPS, 'more group')}", "dim"))
    return lines


def _fact(name: str, value: str) -> Text:
    return Text.assemble(plain(f"{name} ", "dim"), plain(value, "bold"))
