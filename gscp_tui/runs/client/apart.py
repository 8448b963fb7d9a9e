"""Calls a function in a child process, because it loads a user's code, which may hang, crash or print."""

import json
import os
import pkgutil
import signal
import sys
from collections.abc import Callable
from typing import Any

from gscp_tui.children import DEVNULL, PIPE, Child, TimeoutExpired
from gscp_tui.errors import InputError
from gscp_tui.runs.wording import cause_of
from gscp_tui.solvers.own.naming import LoadingError

_waited_for: set[Child] = set()


def call_apart(function: Callable[..., Any], *args: Any, seconds: int, blamed: str | None = None) -> Any:
    """The arguments and the result are JSON values. Every failure is an ``InputError``."""
    location = f"{function.__module__}:{function.__name__}"
    child = Child(__name__, [location, seconds], stdin=PIPE, stdout=PIPE, stderr=DEVNULL, own_group=True)
    _waited_for.add(child)
    try:
        output, _ = child.communicate(json.dumps(args).encode(), seconds)
    except TimeoutExpired:
        advice = "put slow work inside the function, or under if __name__ == '__main__':"
        raise InputError(f"it did not load within {seconds} s; {advice}", file=blamed) from None
    finally:
        _waited_for.discard(child)
        code = child.end()
    if code or not output:
        how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        raise InputError(f"Python ended while it was loaded ({how})", file=blamed)
    answer = json.loads(output)
    if "cause" not in answer:
        return answer["result"]
    error = LoadingError(answer["cause"], answer["file"], answer["traceback"])
    error.place = answer["place"]
    raise error


def end_calls() -> None:
    """So that a program that quits need not wait for them."""
    for child in list(_waited_for):
        child.kill()


def _answer(location: str, seconds: str) -> None:
    signal.alarm(int(seconds) + 5)  # in case the parent is gone
    args, output = json.load(sys.stdin), os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    answer: dict[str, Any]
    try:
        answer = {"result": pkgutil.resolve_name(location)(*args)}
    except Exception as failure:
        error = failure if isinstance(failure, InputError) else InputError(cause_of(failure))
        answer = {name: getattr(error, name, "") for name in ("cause", "file", "place", "traceback")}
    with output:
        json.dump(answer, output)
    os._exit(0)  # the user's code may have started threads


if __name__ == "__main__":
    _answer(*sys.argv[1:])
