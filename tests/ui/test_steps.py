import re

from tests.ui.dashboard import dashboard, written
from tests.ui.pilot import screen_text, until


async def test_the_tree_tells_why_each_leaf_was_fathomed_and_earlier_nodes_can_be_seen():
    async with dashboard("sample:two-tours", size=(120, 40)) as pilot:
        session = pilot.app.session
        await pilot.press(".")
        await until(pilot, "Node 1")
        while "redundant, and" not in screen_text(pilot.app):
            node = session.watch.status.steps
            await pilot.press(".")
            await until(pilot, f"Node {node + 1},")
        assert "cover 410" in screen_text(pilot.app)
        assert "410 -> 280" in screen_text(pilot.app)
        await pilot.press(",", ",")
        await until(pilot, f"Node {node - 1},")
        assert "looking back" in screen_text(pilot.app)
        await pilot.press(".", ".")
        await until(pilot, f"Node {node + 1},")
        assert session.watch.status.steps == node + 1


async def test_a_child_is_shown_beside_its_parents_by_name():
    async with dashboard(written(), solver="ga") as pilot:
        await pilot.press(".")
        await until(pilot, "Next child")
        await until(pilot, "uniform crossover")
        await until(pilot, "Dora")
        genes = re.findall(
            r"│ (?:Ana|Boris|Chen|Dora) .* ([AB*]) (?:-|Museum|Old town) +│", screen_text(pilot.app)
        )
        assert (len(genes), "*" in genes) == (4, True)
