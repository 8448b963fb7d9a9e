"""The project's own formats, ``gscp/1`` to ``gscp/3``: as JSON text, and as Python objects."""

from gscp_tui.formats.native.document import parse
from gscp_tui.formats.native.objects import from_dict
from gscp_tui.formats.native.writing import lines, to_dict

__all__ = ["from_dict", "lines", "parse", "to_dict"]
