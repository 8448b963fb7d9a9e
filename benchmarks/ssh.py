"""The dashboard through a real sshd on loopback: first paint, keys, bytes, processor time, a cut line."""

import argparse
import os
import re
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import psutil

from benchmarks.report import machine, table
from benchmarks.ssh_link import PATIENCE, Session, private_sshd
from gscp_tui import generate, load, save
from gscp_tui.model.instance import Instance
from gscp_tui.runs.client import control
from gscp_tui.runs.store.folder import Run
from gscp_tui.runs.worker.foreground import solve_stored
from gscp_tui.solvers.catalog import usable_cores
from gscp_tui.solvers.compiling.loading import compile_all
from gscp_tui.solvers.settings import Settings

SIZE = (200, 60)
"""A large terminal, which costs the most."""
TAB, PAGE_DOWN, PAGE_UP = "\t", "\x1b[6~", "\x1b[5~"
PAINTED, READ = "q quit", " resources, "
Row = tuple[str, str]


def figure(what: str, value: float, unit: str, scale: float = 1) -> Row:
    return what, f"{round(value * scale, 0 if unit == 'ms' else 2):g} {unit}"


def footer(screen: str) -> list[str]:
    return screen.split("\n")[-1:]


def place_in_list(screen: str) -> list[str]:
    return re.findall(r"\d+ of \d+ ─╯", screen)[:1]


def sort_sign(screen: str) -> list[str]:
    return re.findall("[↑↓]", screen)


@contextmanager
def running(instance: Instance, count: int) -> Iterator[list[Run]]:
    """GA runs, whose plots change at every redraw."""
    runs = [control.start(instance, Settings("ga", {"time_limit": 300, "seed": k})) for k in range(count)]
    try:
        end = time.monotonic() + PATIENCE
        while not all(run.status().steps for run in runs) and time.monotonic() < end:
            time.sleep(0.1)
        yield runs
    finally:
        for run in runs:
            control.stop(run, wait=PATIENCE)


class Trials:
    def __init__(self, ssh: list[str], quick: bool) -> None:
        self.connect = partial(Session, ssh, size=SIZE)
        self.seconds, self.repeats = (2, 2) if quick else (6, 4)

    def start_and_idle(self) -> Iterator[Row]:
        paints = []
        for _ in range(self.repeats):
            with self.connect([]) as session:
                paints.append(session.wait_for(PAINTED) - session.began)
        yield figure("first paint after login, median", statistics.median(paints), "s")
        with self.connect([]) as session:
            session.wait_for(READ)
            session.listen(1.5)
            rate, share = session.listen(self.seconds)
        yield "idle: sent", f"{rate:.0f} B/s"
        yield figure("idle: share of a core", share, "%", 100)

    def watching(self) -> Iterator[Row]:
        for what, flags in (("live run", []), ("--low-bandwidth", ["--low-bandwidth"])):
            with (
                running(load("sample:wind-farms"), 1) as (run,),
                self.connect(["--run", run.id, *flags]) as session,
            ):
                session.wait_for("x stop")
                session.listen(1)
                rate, share = session.listen(4 * self.seconds)  # a large frame comes only every few seconds
            if not rate:
                raise RuntimeError("the screen stood still during a live run")
            yield figure(f"{what}: sent", rate, "KB/s", 0.001)
            yield figure(f"{what}: share of a core", share, "%", 100)

    def keys_and_cut(self) -> Iterator[Row]:
        with (
            running(load("sample:wind-farms"), usable_cores()) as runs,
            self.connect(["--run", runs[0].id]) as session,
        ):
            session.wait_for("x stop")
            keys = {
                "tab (next pane)": [(TAB, session.corner_colours)] * 4,
                "2 and 1 (another view)": [("2", footer), ("1", footer)],
                "[ and ] (another instance)": [("[", place_in_list), ("]", place_in_list)],
                "S (sort the table of results)": [("S", sort_sign)] * 3,
            }
            for k, (what, presses) in enumerate(keys.items(), 1):
                if k == len(keys):
                    session.press("6", footer)
                used = session.processor_time()
                times = [session.press(*press) for press in presses * self.repeats]
                used = (session.processor_time() - used) / len(times)
                label, median = figure(what, statistics.median(times), "ms", 1000)
                more = f"slowest {1000 * max(times):.0f} ms; {1000 * used:.0f} ms of processor a key"
                yield f"{label}, every core solving", f"median {median}; {more}"
            session.cut()
            time.sleep(1.5)
            gone, steps = _has_exited(session.dashboard), runs[0].status().steps
            time.sleep(1.5)
            going = runs[0].status().state == "running" and runs[0].status().steps > steps
        yield "connection cut: the dashboard", "exited" if gone else "still there"
        yield "connection cut: the run", "going" if going else "not going"

    def large(self, name: str, path: Path) -> Iterator[Row]:
        """Presses keys while the file is read, then pages through a cover of it."""
        with self.connect([str(path)]) as session:
            session.wait_for(PAINTED)
            times = [session.press(TAB, session.corner_colours)]
            while READ not in session.text():
                times.append(session.press(TAB, session.corner_colours))
            opened = time.monotonic() - session.began
        yield figure(f"{name}: slowest key while opening, within {opened:.1f} s", max(times), "ms", 1000)
        instance = load(path)
        outcome = solve_stored(instance, Settings("auto", {"target": 1e15}))  # ends at its first cover
        with self.connect(["--run", outcome.result.run]) as session:
            session.wait_for("e export")
            shown = session.press("2", footer)
            session.listen(0.5)
            times = [session.press(key) for key in (PAGE_DOWN, PAGE_DOWN, PAGE_UP, PAGE_UP) * self.repeats]
            session.press("5", footer)
            session.listen(0.5)
            for _ in range(2):
                session.press("v")
            keys = (PAGE_DOWN, PAGE_DOWN, PAGE_UP, *">>" * (instance.m > 1))
            scrolls = [session.press(key) for key in keys * self.repeats]
        yield figure(f"{name}: slowest key while paging through its costs", max(scrolls), "ms", 1000)
        yield figure(f"{name}: showing its cover, just after opening the run", shown, "ms", 1000)
        yield figure(f"{name}: slowest key while paging through its cover", max(times), "ms", 1000)


def _has_exited(process: psutil.Process) -> bool:
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def rows(folder: Path, data: Path | None, quick: bool) -> Iterator[Row]:
    large = {"1,000 x 5,000": folder / "large.json"}
    save(generate(1000, 5000), large["1,000 x 5,000"])
    if data:
        large["rail507"] = data.absolute() / "data/orlib/rail507.txt"
    with private_sshd(folder) as ssh:
        trials = Trials(ssh, quick)
        yield from trials.start_and_idle()
        yield from trials.watching()
        yield from trials.keys_and_cut()
        for name, path in large.items():
            yield from trials.large(name, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, help="a folder with data/orlib/rail507.txt; else that is left out"
    )
    parser.add_argument("--quick", action="store_true")
    arguments = parser.parse_args()
    print(f"{machine()}, a terminal of {SIZE[0]}x{SIZE[1]}")
    compile_all()  # else the dashboard would compile them beside the measurements
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GSCP_TUI_HOME"] = str(Path(folder) / "home")
        table(("Over SSH", "measured"), rows(Path(folder), arguments.data, arguments.quick))


if __name__ == "__main__":
    main()
