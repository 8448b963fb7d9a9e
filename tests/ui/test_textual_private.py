"""Textual's private members are used in one module, and are still there."""

import ast
from pathlib import Path

import textual
from textual.app import App
from textual.screen import Screen
from textual.widget import Widget

import gscp_tui
from gscp_tui.ui import textual_private

GATHERED = Path(textual_private.__file__)
UNDOCUMENTED = ("textual._", "textual.drivers", "textual.renderables")


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def nodes(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def defined(path):
    """The private methods and attributes that a file makes."""
    found = nodes(path)
    names = {node.name for node in found if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)}
    names |= {
        node.attr for node in found if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
    }
    return set(filter(is_private, names))


def used(path):
    return {node.attr for node in nodes(path) if isinstance(node, ast.Attribute) and is_private(node.attr)}


def textual_s(*modules):
    return set().union(*(defined(Path(textual.__file__).with_name(f"{name}.py")) for name in modules))


def test_no_other_module_uses_or_overrides_a_private_member():
    members = textual_s("app", "screen", "widget", "dom", "message_pump") - {"_exit"}  # os has one too
    methods = {name for kind in (App, Screen, Widget) for name in dir(kind) if is_private(name)}
    for path in set(Path(gscp_tui.__file__).parent.glob("ui/**/*.py")) - {GATHERED}:
        found = nodes(path)
        classes = [node for node in found if isinstance(node, ast.ClassDef) and node.bases]
        own = {getattr(member, "name", None) for each in classes for member in each.body}
        imported = [node.module for node in found if isinstance(node, ast.ImportFrom)]
        assert not own & methods, path
        assert not (used(path) - defined(path)) & members, path
        assert not [name for name in imported if name.startswith(UNDOCUMENTED)], path


def test_the_members_are_still_there():
    """An override of a method that Textual has dropped would do nothing, and say nothing."""
    wanted = (used(GATHERED) | defined(GATHERED) | {"_on_focus", "_on_blur"}) - {"_note_focus"}
    assert wanted <= textual_s("app", "screen", "widget", "message_pump")
