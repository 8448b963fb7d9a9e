"""A key means one thing in every view, and the manual lists each key once."""

import re
from collections import defaultdict
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from textual.binding import Binding
from textual.dom import DOMNode

from gscp_tui.ui.app import Dashboard  # noqa: F401 - for its bindings
from gscp_tui.ui.view import VIEWS
from gscp_tui.ui.widgets.dialogs import Dialog
from gscp_tui.ui.widgets.keys import Action


def subclasses(kind):
    return {each for child in kind.__subclasses__() for each in (child, *subclasses(child))}


def classes():
    """Those of the views and their panes. A dialog lists its own keys at its foot."""
    for location in VIEWS.values():
        import_module(location.partition(":")[0])
    return [
        each
        for each in subclasses(DOMNode) - subclasses(Dialog) - {Dialog}
        if each.__module__.startswith("gscp_tui")
    ]


def actions_by_key():
    found = defaultdict(set)
    for kind in classes():
        for binding in Binding.make_bindings(vars(kind).get("BINDINGS", [])):
            found[Action(None, replace(binding, key_display=None)).key].add(
                re.sub(r"^\w+\.|\(.*", "", binding.action)
            )
    return found


def test_a_key_has_one_action_in_every_view():
    assert {key: actions for key, actions in actions_by_key().items() if len(actions) > 1} == {}


def test_every_command_without_a_key_exists():
    for kind in classes():
        for action in getattr(kind, "COMMANDS_WITHOUT_KEYS", {}):
            assert subclasses(kind) or hasattr(kind, f"action_{action}")


def test_the_manual_lists_every_key_once():
    page = (Path(__file__).parents[2] / "docs/reference/keys.md").read_text(encoding="utf-8")
    listed = [key for cell in re.findall(r"(?m)^\| (`.*?) \|", page) for key in re.findall("`(.+?)`", cell)]
    assert sorted(listed) == sorted(actions_by_key())
