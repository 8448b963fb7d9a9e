"""Checks that a wheel holds every tracked file of the package, the samples and the licence."""

import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main(wheel: str) -> None:
    tracked = subprocess.check_output(
        ["git", "ls-files", "gscp_tui", "sample_instances"], cwd=ROOT, text=True
    )
    wanted = {name if name.startswith("gscp_tui/") else f"gscp_tui/{name}" for name in tracked.splitlines()}
    with zipfile.ZipFile(wheel) as archive:
        held = set(archive.namelist())
    missing = sorted((wanted | {"gscp_tui/py.typed"}) - held)
    if not any(name.endswith(".dist-info/licenses/LICENSE") for name in held):
        missing.append("LICENSE")
    if missing:
        sys.exit(f"{wheel} lacks {', '.join(missing)}")
    print(f"{Path(wheel).name} holds all {len(wanted)} files and the licence")


if __name__ == "__main__":
    main(*sys.argv[1:])
