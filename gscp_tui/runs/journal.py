"""The writing side of a run's folder. Only the holder of the run's lock may use it."""

from gscp_tui.runs.arrays import write_arrays
from gscp_tui.runs.folder import Run
from gscp_tui.runs.records import Report
from gscp_tui.runs.storage import append, sync, write_json
from gscp_tui.solvers.base import State


class Journal:
    """Writes in an order that makes every moment a safe one to die at. Failures are ``OSError``."""

    def __init__(self, run: Run) -> None:
        self._files = run.files

    def report(self, report: Report) -> None:
        """A cover is on the disk before the history, the log or the status tells of it."""
        status, lines, rows, result = report
        if result is not None:
            write_json(self._files.result, result.to_dict())
        if rows is not None and len(rows):
            append(self._files.history, rows.tobytes())
        if events := b"".join(line.encoded() for line in lines):
            append(self._files.events, events)
        write_json(self._files.status, status.to_dict(), durable=not status.has_worker)

    def checkpoint(self, state: State) -> None:
        """The history up to the checkpoint reaches the disk first, or a power cut could leave a gap."""
        sync(self._files.history)
        if self._files.checkpoint.exists():
            self._files.checkpoint.replace(self._files.previous_checkpoint)
        write_arrays(self._files.checkpoint, state)

    def drop_checkpoints(self) -> None:
        """After a proof there is nothing to resume."""
        sync(self._files.history)
        self._files.checkpoint.unlink(missing_ok=True)
        self._files.previous_checkpoint.unlink(missing_ok=True)
