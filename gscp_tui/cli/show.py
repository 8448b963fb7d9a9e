"""``gscp-tui show``."""

import argparse
import time

from gscp_tui.cli.results import print_best_known, print_result
from gscp_tui.cli.run_ids import ID_HELP
from gscp_tui.cli.terminal import print_json
from gscp_tui.jobs.storage import LineTail
from gscp_tui.model.text import printable
from gscp_tui.runs.client.follow import read_log
from gscp_tui.runs.client.queue import ensure_dispatcher
from gscp_tui.runs.health import health, seconds_left
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.store.index import find_run
from gscp_tui.runs.store.records import RunStatus
from gscp_tui.runs.wording import duration, time_of_day

EXAMPLES = """
    gscp-tui show last
    gscp-tui show k7m2qd --wait --json
    gscp-tui show k7m --log
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help=ID_HELP)
    parser.add_argument("--json", action="store_true", help="Print the result and the state as one object.")
    parser.add_argument("--log", action="store_true", help="Print the run's log before the result.")
    parser.add_argument("--wait", action="store_true", help="First wait until the run ends or is paused.")


def run(args: argparse.Namespace) -> int:
    stored = find_run(args.id)
    stored.info()
    status = stored.status()
    ensure_dispatcher(status.state == "queued")
    while args.wait and status.active and not status.at_rest:
        time.sleep(0.1)
        status = stored.status()
    result = stored.result(status)
    if args.json:
        failure = {name: value for name in ("error", "traceback") if (value := getattr(status, name))}
        print_json(result.to_dict() | {"state": status.state} | failure)
        return 0
    if args.log:
        for line in read_log(LineTail(stored.files.events)):
            print(time.strftime("%m-%d %H:%M:%S", time.localtime(line.time)), printable(line.text), sep="  ")
        print()
    print_result(result, stored.instance() if result.skipped or result.hours else None)
    print_best_known(stored.id)
    if name := stored.info().name:
        print(f"name    {name}")
    if status.has_worker and result.generations and (state := health(stored.history(), status)):
        print(f"health  {state.word}; the last improvement was {duration(state.quiet_seconds)} ago")
    if stored.files.algorithm.exists():
        print(f"source  {printable(str(stored.files.algorithm))}")
    print(f"state   {printable(_state(stored, status))}")
    for text in () if args.log else status.traceback.splitlines():
        print(f"        {printable(text)}")
    return 0


def _state(stored: Run, status: RunStatus) -> str:
    if status.error:
        return f"failed: {status.error} (details in {stored.files.log})"
    if status.state in ("stopped", "interrupted", "paused") and not status.phase:
        return f"{status.state} (continue with: gscp-tui resume {stored.id})"
    if status.phase == "compiling" and status.compiled is not None:
        return f"{status.state} (compiling, {status.compiled:.0%})"
    if status.phase:
        return f"{status.state} ({status.phase})"
    if status.state == "running" and status.progress is not None:
        left = seconds_left(stored.info().settings, status)
        until = "" if left is None else f"; {duration(left)} left, until {time_of_day(left)}"
        return f"running ({status.progress:.0%} of its limit{until})"
    return status.state
