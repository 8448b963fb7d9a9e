"""Solvers and a terminal dashboard for the generalized set cover problem.

The names in ``__all__`` are public and stay compatible. Every submodule is private.
"""

from gscp_tui.api import solve, study, verify
from gscp_tui.errors import InputError
from gscp_tui.formats.native import from_dict, to_dict
from gscp_tui.formats.reading import load
from gscp_tui.formats.writing import save
from gscp_tui.model.arrays import from_arrays
from gscp_tui.model.generator.generate import generate
from gscp_tui.model.instance import Instance
from gscp_tui.model.result import Result
from gscp_tui.solvers.sensitivity.analysis import explain
from gscp_tui.version import __version__

__all__ = [
    "InputError",
    "Instance",
    "Result",
    "__version__",
    "explain",
    "from_arrays",
    "from_dict",
    "generate",
    "load",
    "save",
    "solve",
    "study",
    "to_dict",
    "verify",
]
