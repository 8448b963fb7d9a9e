"""What the user must know before trusting the run on screen, or starting another."""

from rich.text import Text

from gscp_tui.ui.text import hint, plain
from gscp_tui.ui.workspace.state import Workspace


def remarks(workspace: Workspace) -> list[Text]:
    if refusal := workspace.refusal:
        return [plain(refusal, "bold yellow"), hint("`s` chooses another solver.")]
    return []
