"""Work that must not hold up a key, and what the user sees when it fails."""

from collections.abc import Awaitable, Callable

from textual.dom import DOMNode

from gscp_tui.errors import InputError
from gscp_tui.solvers.own.naming import LoadingError
from gscp_tui.ui.widgets.dialogs import Notice


def attempt(node: DOMNode, failure: str, work: Callable[[], Awaitable[object]]) -> None:
    """Does the work in the background. What the user can put right is shown under the title ``failure``."""

    async def attempted() -> None:
        try:
            await work()
        except (InputError, OSError) as error:
            traceback = error.traceback.splitlines() if isinstance(error, LoadingError) else []
            node.app.push_screen(Notice(failure, str(error), *[""] * bool(traceback), *traceback, error=True))

    node.run_worker(attempted)  # type: ignore[arg-type]
