"""Gets what each resource is worth from a child process, answer by answer. Loads no solver code."""

import json
import threading
from contextlib import suppress
from dataclasses import replace

from gscp_tui.children import DEVNULL, PIPE, Child
from gscp_tui.model.result import Result
from gscp_tui.model.sensitivity import Sensitivity
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.wording import cause_of


class Explaining:
    """Starts at once, on one core at low priority. No method waits for the child.

    ``result`` is the run's, or one of its alternatives. The child ends with this process at the latest.
    """

    def __init__(self, run: Run, result: Result, seconds: float = 60.0) -> None:
        self.sensitivities: dict[str, Sensitivity] = {}
        """By resource, as of the last ``poll``. A later answer narrows an earlier one."""
        self.done = False
        self.error: str | None = None
        self.compiling: list[float] | None = None
        """While the child waits for the compiler: the share done, and the seconds so far."""
        self._compiling: list[float] | None = None
        self._arrived: list[Sensitivity] = []
        self._closed = False
        self._child: Child | None = None
        self._reader = threading.Thread(target=self._read, args=[run, result, seconds], daemon=True)
        self._reader.start()

    def poll(self) -> bool:
        """Takes in the answers that have arrived. Whether anything changed."""
        done, count = not self._reader.is_alive(), len(self._arrived)
        self.sensitivities |= {sensitivity.resource: sensitivity for sensitivity in self._arrived[:count]}
        del self._arrived[:count]
        compiling = None if done else self._compiling
        changed = count > 0 or (done, compiling) != (self.done, self.compiling)
        self.done, self.compiling = done, compiling
        return changed

    def close(self) -> None:
        """Ends the child. The answers so far stay."""
        self._closed = True
        if self._child:
            self._child.kill()

    def _read(self, run: Run, result: Result, seconds: float) -> None:
        try:
            self._child = child = Child(
                "gscp_tui.runs.worker.explainer",
                [run.path.absolute(), seconds],
                stdin=PIPE,
                stdout=PIPE,
                stderr=DEVNULL,
                own_group=True,
            )
        except OSError as error:
            self.error = cause_of(error)
            return
        try:
            if not self._closed:
                self._converse(child, result)
                if child.wait() and not (self._closed or self.error):
                    self.error = f"its process ended with the code {child.returncode}"
        finally:
            child.end()

    def _converse(self, child: Child, result: Result) -> None:
        assert child.stdin is not None and child.stdout is not None
        with suppress(OSError, ValueError):  # the child has died, perhaps within a line
            child.stdin.write(json.dumps(replace(result, alternatives=None).to_dict()).encode() + b"\n")
            child.stdin.flush()
            for values in map(json.loads, child.stdout):
                if "error" in values:
                    self.error = values["error"]
                elif "compiling" in values:
                    self._compiling = values["compiling"]
                else:
                    self._arrived.append(Sensitivity.from_dict(values))
