"""An entry's answer in a sentence or two."""

from dataclasses import replace

from rich.text import Text

from gscp_tui.display.rule_text import cost_split
from gscp_tui.display.text import duration, hint, number, percent, plain, state_text
from gscp_tui.model.difference import Difference, Move, changes_text, difference
from gscp_tui.model.outcome import left_open
from gscp_tui.model.text import counted
from gscp_tui.ui.remarks import about_the_answer
from gscp_tui.ui.session.entries import Entry
from gscp_tui.ui.widgets.reader import Paragraph


def what_moved(entry: Entry) -> Difference | None:
    """From a replan's earlier plan, from the best cover to an alternative, or from before the changes."""
    before, after = entry.change and entry.change.before, entry.answer
    if after and after.moves is not None:
        return replace(
            difference(before or replace(after, cost=None), after),
            moves=list(map(Move.from_dict, after.moves)),
        )
    if entry.watch and entry.watch.page:
        before = entry.watch.latest_result()
    return difference(before, after) if before and after else None


def answer_lines(entry: Entry) -> list[Paragraph]:
    if (watch := entry.watch) is None:
        return [Text("Starting…", "dim") if entry.starting else hint("Not solved yet.", "dim")]
    status, result = watch.status, watch.shown_result()
    verdict = result.status if watch.page and not watch.outdated else watch.verdict
    parts = [
        plain("no cover yet", "yellow") if verdict == "unknown" and status.active else state_text(verdict)
    ]
    if result.assignment is not None:
        split = cost_split(result.costs)
        parts.append(Text.assemble("cost ", (number(result.cost), "bold"), f" ({split})" * bool(split)))
        if result.status == "feasible" and result.bound is not None:
            parts.append(Text(f"lower bound {number(result.bound)}, gap {percent(result.gap)}"))
        used = len(set().union(*result.assignment.values()))
        parts.append(Text(f"{used:,} of {counted(watch.instance.n, 'resource')}"))
        if changes := changes_text(result):
            parts.append(Text(changes))
        if result.skipped:
            parts.append(Text(f"{len(result.skipped):,} skipped", "yellow"))
    parts.append(
        Text.assemble(f"{result.solver}, ", state_text(status.label), f" {duration(status.seconds)}")
    )
    lines: list[Paragraph] = [Text(" · ").join(parts)]
    if result.uncovered:
        lines.append(Text(f"Not a cover: this plan leaves {left_open(result)}.", "bold yellow"))
    if why := result.reason or status.error:
        lines.append(plain(why, "red"))
    warnings = [plain(f"warning: {each}", "yellow") for each in (entry.instance or watch.instance).warnings]
    return [*lines, *about_the_answer(entry), *warnings]
